"""Write the nodes of the Ooura-Mori quadrature; the build runs this.

A weight holds the sine of an argument up to several hundred. In long double that would
cost it two digits, which the cancelling sum cannot spare; so mpmath computes the nodes.
The layout is `Node` of kwwspecial/_paper/quadrature.pxd, by range of b, offset and level.
"""

import runpy
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

from mpmath import mp, mpf

_SHARED = runpy.run_path(str(Path(__file__).resolve().parents[2] / "kwwspecial" / "_constants.py"))
FIRST_N, LEVELS, TRUNCATION = (_SHARED[name] for name in ("FIRST_N", "LEVELS", "TRUNCATION"))

# The paper's (p, q), for b from 0.1, 0.15, 0.25, 1, 1.75 and 1.95 on
SHAPES = [(1.8, 0.2), (1.6, 0.4), (1.4, 0.6), (1.0, 0.2), (0.75, 0.2), (0.15, 0.4)]


def nodes(p: float, q: float, offset: float, n: int) -> Iterator[tuple[mpf, mpf]]:
    """Yield a_k and b_k for phi(x) = x / (1 - exp(-eta)), eta = 2p sinh(hx) + 2qhx."""
    h = mp.log(mp.log((mp.pi + 1) * n / TRUNCATION) / p) / n
    for k in range(-n, n + 1):
        x = mpf(k - offset)
        growth = mp.exp(h * x)
        eta_slope = h * (p * (growth + 1 / growth) + 2 * q)
        if x == 0:
            phi, phi_slope, excess = 1 / eta_slope, mpf(0.5), 1 / eta_slope
        else:
            decay = mp.exp(-p * (growth - 1 / growth) - 2 * q * h * x)
            phi = x / (1 - decay)
            excess = phi * decay  # phi - x
            phi_slope = (1 - excess * eta_slope) / (1 - decay)
        sine = (-1) ** k * mp.sinpi(excess) if k > 0 else mp.sinpi(phi + offset)
        yield mp.pi * phi, phi_slope * sine


def pack(a: mpf, weight: mpf) -> bytes:
    log_a = mp.log(a)
    short = round(float(log_a) * 2**23) / 2**23  # |ln a| < 2^9, so 32 bits
    return struct.pack("<4d", short, log_a - short, weight, weight - float(weight))


def main() -> None:
    mp.prec = 100
    Path(sys.argv[1]).write_bytes(
        b"".join(
            pack(*node)
            for p, q in SHAPES
            for offset in (0.5, 0.0)
            for level in range(LEVELS)
            for node in nodes(p, q, offset, FIRST_N << level)
        )
    )


if __name__ == "__main__":
    main()
