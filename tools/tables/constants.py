"""The constants of the kernel's logarithm and exponential, as a C header."""

from collections.abc import Callable

from flint import arb, arb_mat

from tools.tables.fit import chebyshev_nodes, to_chebyshev, to_powers
from tools.tables.targets import CORE_DAMPING, GAUSSIAN_FROM

_STEPS = 16  # two AVX-512 registers, so that a look-up is one instruction


def _polynomial(function: Callable[[arb], arb], radius: float, terms: int) -> list[float]:
    values = arb_mat([[function(radius * arb(node))] for node in chebyshev_nodes(terms)])
    return [float(c) for c in (to_powers(terms, radius) * to_chebyshev(terms) * values).entries()]


def _split(value: arb, bits: int) -> list[float]:
    """Return a multiple of 2^-bits, and the rest."""
    short = round(float(value) * 2**bits) / 2**bits
    return [short, float(value - short)]


def header() -> str:
    # With a multiple of 1/32, r = m * inverse - 1 is exact, as long as |r| < 1/16.
    inverses = [round(32 / (1 + (i + 0.5) / _STEPS)) / 32 for i in range(_STEPS)]
    reach = max(abs((1 + (i + j) / _STEPS) * c - 1) for i, c in enumerate(inverses) for j in (0, 1))
    assert reach < 1 / 16
    log_high, log_low = zip(*(_split(-arb(c).log(), 36) for c in inverses), strict=True)
    powers = [arb(2) ** (arb(i) / _STEPS) for i in range(_STEPS)]
    ln2 = arb.const_log2()
    arrays = {
        "LN2": ("ln 2 in two parts; the first times a 17-bit integer is exact", _split(ln2, 36)),
        "LOG_INVERSE": ("near 1 / m for 1 + i/16 <= m < 1 + (i+1)/16", inverses),
        "LOG_HIGH": ("-ln LOG_INVERSE, first part", log_high),
        "LOG_LOW": ("-ln LOG_INVERSE, second part", log_low),
        "LOG_POLY": (
            f"(ln(1 + r) - r) / r^2 for |r| <= {reach:.4f}",
            _polynomial(lambda r: (r.log1p() - r) / r**2, reach, 10),
        ),
        "EXP_POWER": ("2^(i/16), rounded", [float(p) for p in powers]),
        "EXP_REST": ("the relative rest of that", [float(p / float(p) - 1) for p in powers]),
        "EXP_POLY": (
            "(exp(r) - 1 - r) / r^2 for |r| <= 0.0217, just over (ln 2) / 32",
            _polynomial(lambda r: (r.expm1() - r) / r**2, 0.0217, 6),
        ),
    }
    lines = ["/* Written by tools/tables/generate.py. Do not edit. */", "#pragma once", ""]
    lines += [
        f"#define CORE_DAMPING {CORE_DAMPING:.1f}",
        f"#define GAUSSIAN_FROM {GAUSSIAN_FROM}",
        "",
    ]
    for name, (meaning, values) in arrays.items():
        lines += [
            f"/* {meaning} */",
            f"static const _Alignas(64) double {name}[{len(values)}] = {{",
        ]
        for i in range(0, len(values), 3):
            lines.append("    " + " ".join(f"{value.hex()}," for value in values[i : i + 3]))
        lines += ["};", ""]
    return "\n".join(lines)
