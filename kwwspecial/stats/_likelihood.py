"""The maximum of the symmetric stable distribution's likelihood."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize

from .._constants import LEAST_B, MOST_B
from .._ufuncs.domain import range_rule
from .._ufuncs.registry import kwwc, kwwc_grad, kwwpinv, log_kwwc

Floats = NDArray[np.float64]

# At alpha = 2 the derivative by alpha overflows; that end is a candidate of its own.
_LAST_ALPHA = MOST_B - 1e-10
# From here on the density is a power law to 1e-8 or better; farther out its slope underflows.
_POWER_LAW = 1e80
# The scale stays within this of its start, in ln; on equal values it would shrink without end.
_COLLAPSE = 30.0


class Point(NamedTuple):
    alpha: float
    loc: float
    scale: float


def checked(data: ArrayLike) -> Floats:
    """Return the data, sorted."""
    if np.iscomplexobj(data):
        raise TypeError("the data are complex")
    values: Floats = np.sort(np.ma.asarray(data, dtype=float).compressed())
    if not values.size:
        raise ValueError("the data are empty")
    if not np.isfinite(values).all():
        raise ValueError("the data contain non-finite values")
    if values[0] == values[-1]:
        raise ValueError("the data are constant")
    if math.isinf(float(values[-1]) - float(values[0])):
        raise ValueError("the data's range overflows")
    return values


def start(x: Floats, alpha: float | None, loc: float | None, scale: float | None) -> Point:
    """Match the median, and two quantiles of the distance from it."""
    loc = float(x[(x.size - 1) // 2] / 2 + x[x.size // 2] / 2) if loc is None else loc
    distances = np.abs(x - loc)
    inner, outer = np.quantile(distances[distances > 0], [0.5, 0.9])
    if alpha is None:
        alphas = np.geomspace(1.9, 0.15, 24)
        ratios = kwwpinv(0.9 * np.pi / 2, alphas) / kwwpinv(np.pi / 4, alphas)
        alpha = float(np.interp(np.log(outer) - np.log(inner), np.log(ratios), alphas))
    return Point(alpha, loc, float(inner / kwwpinv(np.pi / 4, alpha)) if scale is None else scale)


def _standard(x: Floats, point: Point) -> Floats:
    return np.clip((x - point.loc) / point.scale, -1e308, 1e308)


def _mean_log(x: Floats, point: Point) -> float:
    return float(log_kwwc(_standard(x, point), point.alpha).mean()) - math.log(point.scale)


def _scores(x: Floats, point: Point) -> Floats:
    """Each value's derivatives of ln f by alpha, by loc / scale and by ln scale."""
    z = _standard(x, point)
    near = np.clip(z, -_POWER_LAW, _POWER_LAW)
    density, (by_z, by_alpha) = kwwc(near, point.alpha), kwwc_grad(near, point.alpha)
    by_z, by_alpha = by_z / density, by_alpha / density
    if (far := near != z).any():
        by_alpha[far] -= np.log(z[far] / near[far])
    return np.array([by_alpha, -by_z, -1 - near * by_z])


def _climb(x: Floats, first: Point, free: NDArray[np.bool_], least_scale: float) -> Point:
    """L-BFGS, in units of each parameter's spread as the scores estimate it."""
    units = 1 / np.sqrt(np.mean(np.minimum(_scores(x, first) ** 2, 1e30), axis=1) + 0.1)
    top, reach = _mean_log(x, first), math.log(first.scale / least_scale)
    ranges = [(LEAST_B - first.alpha, _LAST_ALPHA - first.alpha), (-np.inf, np.inf), (-reach, 600)]

    def point_at(p: Floats) -> Point:
        alpha, shift, growth = (np.where(free, p, 0) * units).tolist()
        alpha = min(max(first.alpha + alpha, LEAST_B), _LAST_ALPHA) if free[0] else first.alpha
        return Point(alpha, first.loc + shift * first.scale, first.scale * math.exp(growth))

    def cost(p: Floats) -> tuple[float, Floats]:
        point = point_at(p)
        slopes = _scores(x, point).mean(axis=1) * [1, first.scale / point.scale, 1]
        return top - _mean_log(x, point), -np.where(free, slopes * units, 0)

    bounds = [(low / unit, high / unit) for (low, high), unit in zip(ranges, units, strict=True)]
    options: Any = {"ftol": 1e-14, "gtol": 1e-7, "maxiter": 300, "maxls": 40}
    found = minimize(cost, np.zeros(3), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return point_at(found.x)


def _other_peaks(x: Floats, point: Point) -> list[Point]:
    """A density with a sharp peak gives the likelihood a local maximum at many a value.

    These are the likeliest among the values within four standard errors of the median's rank.
    """
    reach, middle = 2 * math.sqrt(x.size) + 2, np.searchsorted(x, point.loc)
    many = 1 + min(200_000 // x.size, 200)  # in a large sample, the peaks merge
    ranks = np.linspace(middle - reach, middle + reach, max(many, 9)).round().astype(int)
    points = [point._replace(loc=loc) for loc in np.unique(x[ranks.clip(0, x.size - 1)]).tolist()]
    return sorted(points, key=lambda other: -_mean_log(x, other))[: 1 + many // 40]


def _normal(x: Floats, loc: float | None, scale: float | None) -> Point:
    middle, spread = float(x[x.size // 2]), float(x[-1] - x[0])
    loc = middle + spread * float(np.mean((x - middle) / spread)) if loc is None else loc
    spread = float(np.abs(x - loc).max())
    return Point(MOST_B, loc, scale or spread * math.sqrt(np.mean(((x - loc) / spread) ** 2) / 2))


def maximise(x: Floats, *fixed: Any) -> tuple[float, float, float]:
    """Return alpha, loc and scale for sorted data. Those in `fixed` that are not None stay."""
    alpha, loc, scale = (None if value is None else float(value) for value in fixed)
    free = np.array([value is None for value in fixed])
    if not free.any():
        raise ValueError("All parameters fixed. There is nothing to optimize.")
    if alpha is not None and not LEAST_B <= alpha <= MOST_B:
        raise ValueError(f"{range_rule('alpha')}, but is fixed at {alpha}")
    if not (math.isfinite(loc or 0) and (scale is None or 0 < scale < math.inf)):
        raise ValueError("a fixed loc must be finite, and a fixed scale positive and finite")
    if alpha == MOST_B:
        return (*_normal(x, loc, scale),)

    # About the median, a location far larger than the scale keeps its digits.
    first = start(x, alpha, loc, scale)
    centred, least = x - first.loc, first.scale * math.exp(-_COLLAPSE)

    ties = np.unique(x, return_counts=True)[1].max() if free[1] else np.sum(x == loc)

    def height(point: Point) -> float:
        """About k equal values, the likelihood goes with scale^(alpha (n - k) - k)."""
        is_unbounded = free[2] and point.alpha * (x.size - ties) < ties and point.alpha < MOST_B
        return -math.inf if is_unbounded else _mean_log(centred, point)

    with np.errstate(all="ignore"):
        best = _climb(centred, first._replace(loc=0.0), free, least)
        if height(best) == -math.inf or (free[0] and free[2] and 2 * ties > x.size):
            raise ValueError(
                f"the likelihood grows without bound as the scale shrinks, since {ties} of "
                f"{x.size} values coincide; fix the scale or alpha"
            )
        for _ in range(2 if free[1] and (best.alpha < 1 or x.size < 100) else 0):
            others = [_climb(centred, peak, free, least) for peak in _other_peaks(centred, best)]
            last, best = best, max([best, *others], key=height)
            if not height(best) > height(last) + 1e-9:
                break
        if free[0]:
            best = max([_normal(centred, None if free[1] else 0.0, scale), best], key=height)
    return best.alpha, first.loc + best.loc, best.scale
