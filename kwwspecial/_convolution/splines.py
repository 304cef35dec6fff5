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
    """
    left, right = (part / (widths[:-1] + widths[1:]) for part in (widths[:-1], widths[1:]))
    if widths.size == 2:  # C is a parabola
        rise = density[1] - density[0]
        return np.concatenate(
            [density[0] - left * rise, density[0] + left * rise, density[1] + right * rise]
        )
    # C'' is continuous at the inner edges, and C''' at the first and the last of them.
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


def basis(order: int, derivative: int = 0) -> list[list[float]]:
    """Return [p][i]: the coefficient of t^p in the i-th B-spline that covers 0 <= t <= 1."""
    degree = order - 1 - derivative

    def coefficient(power: int, shift: int) -> float:
        terms = (
            (-1) ** k * comb(order, k) * (shift - k) ** (degree - power) for k in range(shift + 1)
        )
        return comb(degree, power) * sum(terms) / factorial(degree)

    return [
        [coefficient(power, order - 1 - i) if power <= degree else 0.0 for i in range(order)]
        for power in range(order)
    ]


def sharpening(order: int, reach: int) -> list[float]:
    """Return the filter that undoes two smoothings with a B-spline.

    Its transform is (arcsin(s) / s)^(2 order) with s = sin(theta / 2), up to s^(2 reach).
    """
    arcsine = [comb(2 * k, k) / 4**k / (2 * k + 1) for k in range(reach + 1)]
    series = polynomial.polypow(arcsine, 2 * order)[: reach + 1]
    return [
        (-1) ** abs(m)
        * sum(series[k] * comb(2 * k, k + m) / 4**k for k in range(abs(m), reach + 1))
        for m in range(-reach, reach + 1)
    ]
