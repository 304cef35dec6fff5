"""Errors in fractions of an ulp."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from tools.reference.series import Series

Floats = NDArray[np.float64]

SYMBOLS = {"kwwc": "Q", "kwws": "V", "kwwp": "P", "kwwpc": "Pc", "kwwl": "L"}
"""The functions with a bound in ulps, and their names in the reference."""

LIMIT = 0.75


def split(value: arb) -> tuple[float, float]:
    """Return the double just below a value >= 0, and the rest in ulps, from 0 to 1."""
    if value.mid() < arb(2) ** -1100:
        return 0.0, 0.0
    mantissa, exponent = value.mid().man_exp()
    exact = int(mantissa) * Fraction(2) ** int(exponent)
    below = float(exact)
    if below > exact:
        below = math.nextafter(below, 0)
    return below, float((exact - Fraction(below)) / Fraction(math.ulp(below)))


def exact(name: str, w: Iterable[float], b: float) -> Floats:
    """Return a function's values, in the two parts of `split`. Only kwwpc takes w < 0."""
    series = Series(SYMBOLS[name], b)
    with ctx.workprec(128):
        return np.array([split(series(x) if x > 0 else arb.pi() - series(-x)) for x in w]).T


def errors(found: Floats, below: Floats, rest: Floats) -> Floats:
    """Return the distances from values given as by `split`. That of a NaN is infinite."""
    return np.nan_to_num(np.abs((found - below) / np.spacing(below) - rest), nan=np.inf)
