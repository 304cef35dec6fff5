"""The spline through a resolution's area, and constants of uniform B-splines."""

from math import comb, factorial

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray
from scipy.linalg import solve_banded

Floats = NDArray[np.float64]


def values_at_edges(widths: Floats, density: Floats) -> Floats:
    """Return C' at the edges, for the not-a-knot cubic spline C through the cumulative area.

    CubicSpline would take the areas' running sum, and lose a very narrow bin in its rounding.
    The equations are the usual ones for a spline's slopes, whose secants are the densities.
    """
    # At each inner edge, the shares of the two bins in their joint width
    left, right = (part / (widths[:-1] + widths[1:]) for part in (widths[:-1], widths[1:]))
    if widths.size == 2:  # C is a parabola
        rise = density[1] - density[0]
        return np.concatenate(
            [density[0] - left * rise, density[0] + left * rise, density[1] + right * rise]
        )
    # With v for the result, C'' is continuous at an inner edge i if
    #     right v[i - 1] + 2 v[i] + left v[i + 1] = 3 (right density[i - 1] + left density[i]).
    # The first and the last row say that C''' is continuous too at the outermost inner edges.
    # The bands are the diagonals, from the upper to the lower.
    bands = [
        np.r_[0, 1, left],
        np.r_[right[0], np.full(left.size, 2), left[-1]],
        np.r_[right, 1, 0],
    ]
    sums = np.r_[
        (2 + left[0]) * right[0] * density[0] + left[0] ** 2 * density[1],
        3 * (right * density[:-1] + left * density[1:]),
        (2 + right[-1]) * left[-1] * density[-1] + right[-1] ** 2 * density[-2],
    ]
    return np.asarray(solve_banded((1, 1), np.array(bands), sums), dtype=np.float64)


def basis(order: int, derivative: int = 0, origin: float = 0) -> list[list[float]]:
    """Return [p][i]: the coefficient of (t - origin)^p in the i-th B-spline over 0 <= t <= 1.

    The B-spline that starts at 0 is the sum over k <= x of
    (-1)^k comb(order, k) (x - k)^(order - 1) / (order - 1)!, and here x = t + shift.
    A derivative lowers both the power and the factorial.
    """
    degree = order - 1 - derivative

    def coefficient(power: int, shift: int) -> float:
        terms = (
            (-1) ** k * comb(order, k) * (shift + origin - k) ** (degree - power)
            for k in range(shift + 1)
        )
        return comb(degree, power) * sum(terms) / factorial(degree)

    return [
        [coefficient(power, order - 1 - i) if power <= degree else 0.0 for i in range(order)]
        for power in range(order)
    ]


def halves(order: int) -> list[float]:
    """Return the weights with which B-splines of half the width add up to a B-spline."""
    return [comb(order, k) / 2 ** (order - 1) for k in range(order + 1)]


def sharpening(order: int, reach: int) -> list[float]:
    """Return the filter that undoes two smoothings with a B-spline.

    One smoothing damps a wave of theta radians a cell by (s / arcsin(s))^order, where
    s = sin(theta / 2). So the filter's transform is (arcsin(s) / s)^(2 order), as a series in s^2
    up to s^(2 reach). The filter of s^(2 k) has the taps (-1)^m comb(2 k, k + m) / 4^k.
    """
    arcsine = [comb(2 * k, k) / 4**k / (2 * k + 1) for k in range(reach + 1)]  # arcsin(s) / s
    series = polynomial.polypow(arcsine, 2 * order)[: reach + 1]
    return [
        (-1) ** abs(m)
        * sum(series[k] * comb(2 * k, k + m) / 4**k for k in range(abs(m), reach + 1))
        for m in range(-reach, reach + 1)
    ]
