"""The likelihood of a sample, and its derivatives."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._constants import MOST_B
from .._ufuncs.registry import kwwc, kwwc_grad, log_kwwc

Floats = NDArray[np.float64]

# From here on the density is a power law to 1e-8 or better; farther out its slope underflows.
_POWER_LAW = 1e80
LEAST_SCALE = math.ulp(0)  # in place of one that underflows


class Point(NamedTuple):
    alpha: float
    loc: float
    scale: float


class Fixed(NamedTuple):
    """The value of each parameter that the user holds fixed, and None for a free one."""

    alpha: float | None = None
    loc: float | None = None
    scale: float | None = None


def standardised(x: Floats, loc: Any, scale: Any) -> Floats:
    z: Floats = np.clip((x - loc) / scale, -1e308, 1e308)  # an overflow stays finite
    return z


def height(x: Floats, point: Point) -> float:
    """Return the mean log density of the values, plus the constant ln pi."""
    z = standardised(x, point.loc, point.scale)
    return float(log_kwwc(z, point.alpha).mean()) - math.log(point.scale)


def scores(z: Floats, alpha: Any) -> Floats:
    """Return each value's derivatives of the log density by alpha, loc / scale and ln scale."""
    near = np.clip(z, -_POWER_LAW, _POWER_LAW)
    density, (by_z, by_alpha) = kwwc(near, alpha), kwwc_grad(near, alpha)
    by_z, by_alpha = by_z / density, by_alpha / density
    if (far := near != z).any():  # the density goes on as z^(-1 - alpha)
        by_alpha[far] -= np.log(z[far] / near[far])
    return np.array([by_alpha, -by_z, -1 - near * by_z])


def normal_maximum(x: Floats, fixed: Fixed) -> Point:
    """Return the maximum at alpha = 2, in closed form. Scaling keeps its sums from overflow."""
    loc, scale = fixed.loc, fixed.scale
    if loc is None:
        middle = float(x[x.size // 2])
        spread = float(x[-1] - x[0]) or 1.0
        loc = middle + spread * float(np.mean((x - middle) / spread))
    if scale is None:
        spread = float(np.abs(x - loc).max())
        scale = spread * math.sqrt(np.mean(((x - loc) / spread) ** 2) / 2)
    return Point(MOST_B, loc, max(scale, LEAST_SCALE))
