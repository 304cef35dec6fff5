"""High-precision values of the density of rates, the one-sided stable density.

Large u take the convergent series. The others take Zolotarev's integral, whose integrand is
positive, by Gauss-Legendre rules on intervals that are halved until they agree.
"""

import functools
import itertools
from collections.abc import Callable

from flint import arb, ctx

from tools.reference.ray import DIGITS

_PRECISION = 256
"""Bits. Next to b = 1, the exponent 1 / (1 - b) takes 53 of them."""
_TOLERANCE = 10.0 ** -(DIGITS + 2)


def by_series(rate: float, beta: float) -> arb:
    """Sum (-1)^(k+1) Gamma(kb + 1) sin(pi k b) u^(-kb-1) / (pi k!). It is short for u^b > 1.5."""
    with ctx.workprec(_PRECISION):
        u, b, total = arb(rate), arb(beta), arb(0)
        for k in itertools.count(1):
            size = (k * b + 1).gamma() / arb.fac_ui(k) * u ** (-k * b)
            total += size * (k * (1 - b)).sin_pi()
            if size < _TOLERANCE * abs(total):
                break
        return (total / (arb.pi() * u)).mid()


@functools.cache
def _rule() -> list[tuple[arb, arb]]:
    return [arb.legendre_p_root(24, k, weight=True) for k in range(24)]


def _gauss(function: Callable[[arb], arb], start: arb, end: arb) -> arb:
    middle, radius = (start + end) / 2, (end - start) / 2
    return (radius * sum(weight * function(middle + radius * x) for x, weight in _rule())).mid()


def _refined(function: Callable[[arb], arb], start: arb, end: arb, whole: arb, error: arb) -> arb:
    middle = (start + end) / 2
    left, right = _gauss(function, start, middle), _gauss(function, middle, end)
    if abs(left + right - whole) < error:
        return left + right
    left = _refined(function, start, middle, left, error)
    return left + _refined(function, middle, end, right, error)


def by_integral(rate: float, beta: float) -> arb:
    """Integrate z exp(-z) over 0 < p < pi, in the variable x with p = pi tanh x."""
    with ctx.workprec(_PRECISION):
        u, b = arb(rate), arb(beta)
        least_z = (1 - b) * (b / u) ** (b / (1 - b))
        if least_z > 1e4:  # far below every floating-point type
            return arb(0)

        def log_z(x: arb) -> arb:
            p = arb.pi() * x.tanh()
            ratio = (b * p).sin() / (u * p.sin())
            return b / (1 - b) * ratio.log() + (((1 - b) * p).sin() / p.sin()).log()

        def where(level: arb) -> arb:
            """Return an x at which ln z is near the level; z rises with x."""
            low, high = arb(0), arb(32)
            while abs(miss := log_z(x := (low + high) / 2) - level) > 1e-3:
                low, high = (x, high) if miss < 0 else (low, x)
            return x

        def integrand(x: arb) -> arb:
            exponent = log_z(x)
            return (exponent - exponent.exp()).exp() / x.cosh() ** 2

        # These edges surround the peak, however narrow it is.
        edges = [arb(0), *(where((least_z + z).log()) for z in (1e-50, 1e-8, 1, 100))]
        pieces = list(itertools.pairwise(edges))
        rough = [_gauss(integrand, *piece) for piece in pieces]
        error = _TOLERANCE * sum(rough, arb(0))
        total = arb(0)
        for (start, end), whole in zip(pieces, rough, strict=True):
            total += _refined(integrand, start, end, whole, error)
        return (b / ((1 - b) * u) * total).mid()


def density(rate: float, beta: float) -> arb:
    """Return the density at a finite rate > 0, for 0 < beta < 1."""
    return (by_series if rate**beta > 2 else by_integral)(rate, beta)
