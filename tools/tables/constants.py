"""The constants of the kernel's elementary functions and quadratures, as a C header."""

from collections.abc import Callable

from flint import arb, arb_mat

from tools.tables.fit import chebyshev_nodes, to_chebyshev, to_powers
from tools.tables.targets import CORE_DAMPING, GAUSSIAN_FROM

_STEPS = 16  # two AVX-512 registers, so that a look-up is one instruction
_FIXED_NODES = 64
_SINC_TERMS = 18  # enough for p < 1


def _polynomial(function: Callable[[arb], arb], radius: float, terms: int) -> list[float]:
    values = arb_mat([[function(radius * arb(node))] for node in chebyshev_nodes(terms)])
    return [float(c) for c in (to_powers(terms, radius) * to_chebyshev(terms) * values).entries()]


def _even_polynomial(function: Callable[[arb], arb], radius: float, terms: int) -> list[float]:
    """Return the coefficients of an even function, in powers of the square."""
    return _polynomial(function, radius, 2 * terms)[::2]


def _split(value: arb, bits: int) -> list[float]:
    """Return a multiple of 2^-bits, and the rest."""
    short = round(float(value) * 2**bits) / 2**bits
    return [short, float(value - short)]


def _laplace_arrays() -> dict[str, tuple[str, list[float]]]:
    """Return the constants of the folder `laplace`."""
    # The trapezoid rule in x, with ln t = x - exp(-1/2 - x), for 1e-18 < t < 100
    step = arb(9) / 64
    grid = [step * k - 4.125 for k in range(_FIXED_NODES)]
    logs = [x - (-0.5 - x).exp() for x in grid]
    times = [y.exp() for y in logs]
    weights = [step * (1 + x - y) * y.exp() for x, y in zip(grid, logs, strict=True)]
    damped = [weight * (-t).exp() for weight, t in zip(weights, times, strict=True)]
    sinc = [arb(2 * n).zeta() / (n * arb.pi() ** (2 * n)) for n in range(1, _SINC_TERMS + 1)]
    return {
        "HALF_PI": ("pi/2 in two parts, like LN2", _split(arb.pi() / 2, 36)),
        "SINE_POLY": (
            "(sin r - r) / r^3 in powers of r^2, for |r| <= 0.786, just over pi/4",
            _even_polynomial(lambda r: (r.sin() - r) / r**3, 0.786, 6),
        ),
        "COSINE_POLY": (
            "(cos r - 1 + r^2 / 2) / r^4, likewise",
            _even_polynomial(lambda r: (r.cos() - 1 + r**2 / 2) / r**4, 0.786, 6),
        ),
        "ARCTAN_POLY": (
            "(arctan r - r) / r^3 in powers of r^2, for |r| <= 0.415, just over tan(pi/8)",
            _even_polynomial(lambda r: (r.atan() - r) / r**3, 0.415, 12),
        ),
        "LOG_SINC": ("the Taylor series of -ln(sin(p) / p) / p^2 in p^2", list(map(float, sinc))),
        "INVERSE_FACTORIAL": ("1 / n!", [float(1 / arb.fac_ui(n)) for n in range(27)]),
        "FIXED_TIME": ("nodes t, for integrands that fall like exp(-t)", list(map(float, times))),
        "FIXED_LOG": ("ln t", list(map(float, logs))),
        "FIXED_WEIGHT": ("their weights", list(map(float, weights))),
        "FIXED_DAMPED": ("the weights times exp(-t)", list(map(float, damped))),
    }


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
        **_laplace_arrays(),
    }
    lines = ["/* Written by tools/tables/generate.py. Do not edit. */", "#pragma once", ""]
    lines += [
        f"#define CORE_DAMPING {CORE_DAMPING:.1f}",
        f"#define GAUSSIAN_FROM {GAUSSIAN_FROM}",
        f"#define FIXED_NODES {_FIXED_NODES}",
        f"#define SINC_TERMS {_SINC_TERMS}",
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
