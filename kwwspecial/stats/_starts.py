"""Where to start climbing. The likelihood can have many local maxima."""

import math
from typing import Any

import numpy as np

from .._constants import LEAST_B
from .._ufuncs.registry import kwwpinv, log_kwwc
from ._likelihood import LEAST_SCALE, Fixed, Floats, Point, height, scores, standardised

# Neighbours differ by 8 %. A maximum with a minimum in the same interval goes unseen.
_SURVEYED_ALPHAS = np.geomspace(LEAST_B, 1.99, 40)
_SURVEY_STEPS = 16
_MOST_SURVEYED = 3  # starts that a survey returns


def _distance_quantile(share: float, alpha: Any) -> Any:
    """Return the distance from loc, in scales, within which this share of the values lies."""
    return kwwpinv(share * np.pi / 2, alpha)


def _distances(x: Floats, loc: float) -> Floats:
    """Return the distances from loc that are not zero. If there are none, any will do."""
    distances = np.abs(x[x != loc] - loc)
    return distances if distances.size else np.ones(1)


def from_quantiles(x: Floats, fixed: Fixed) -> Point:
    """Match the median, and two quantiles of the distance from it."""
    alpha, loc, scale = fixed
    if loc is None:
        lower, upper = float(x[(x.size - 1) // 2]), float(x[x.size // 2])
        loc = lower + (upper - lower) / 2
    inner, outer = np.quantile(_distances(x, loc), [0.5, 0.9])
    if alpha is None:
        alphas = np.geomspace(1.9, 0.15, 24)
        ratios = _distance_quantile(0.9, alphas) / _distance_quantile(0.5, alphas)
        alpha = float(np.interp(np.log(outer) - np.log(inner), np.log(ratios), alphas))
    if scale is None:
        scale = max(float(inner / _distance_quantile(0.5, alpha)), LEAST_SCALE)
    return Point(alpha, loc, scale)


def at_other_values(x: Floats, point: Point) -> list[Point]:
    """A density with a sharp peak gives the likelihood a local maximum at many a value.

    Return the likeliest among the values within four standard errors of the point's rank.
    """
    reach, middle = 2 * math.sqrt(x.size) + 2, np.searchsorted(x, point.loc)
    many = 1 + min(200_000 // x.size, 200)  # in a large sample, the peaks merge
    ranks = np.linspace(middle - reach, middle + reach, max(many, 9)).round().astype(int)
    points = [point._replace(loc=loc) for loc in np.unique(x[ranks.clip(0, x.size - 1)]).tolist()]
    return sorted(points, key=lambda other: -height(x, other))[: 1 + many // 40]


def from_survey(x: Floats, fixed: Fixed) -> list[Point]:
    """Return starts near the highest local maxima, each at an alpha no larger than its maximum's.

    This finds a shallow maximum that a climb would step across. For each alpha of a grid, and from
    values all over the sample, loc and scale move uphill at once. Where the slope in alpha then
    turns from rising to falling, a maximum lies between.
    """
    alphas = _SURVEYED_ALPHAS if fixed.alpha is None else np.array([fixed.alpha])
    # The axes are alpha, the start and the values.
    alpha = alphas[:, None, None]
    loc, scale = _settled(x, alpha, fixed)
    z = standardised(x, loc, scale)
    heights = log_kwwc(z, alpha).mean(axis=2) - np.log(scale[..., 0])
    rises = scores(z, alpha)[0].mean(axis=2) > 0

    has_peak = np.isfinite(heights)
    if fixed.alpha is None:  # it rises here, and at the next alpha no longer
        has_peak &= rises
        has_peak[:-1] &= ~rises[1:]
    rows, columns = np.nonzero(has_peak)
    # Starts that have met have the same height.
    _, distinct = np.unique(-heights[rows, columns].round(6), return_index=True)
    peaks = [(rows[i], columns[i]) for i in distinct[:_MOST_SURVEYED]]
    if fixed.alpha is None and not rises[0].all():  # the lower end of alpha's range
        peaks.append((0, np.where(rises[0], -np.inf, heights[0]).argmax()))
    return [Point(alphas[i].item(), loc[i, j].item(), scale[i, j].item()) for i, j in peaks]


def _settled(x: Floats, alpha: Floats, fixed: Fixed) -> tuple[Floats, Floats]:
    """Return loc and scale near a maximum, for each alpha and each of some starts."""
    if fixed.loc is None:
        many = max(1, min(x.size, 2000 // x.size))
        locs = np.unique(x[((np.arange(many) + 0.5) * x.size / many).astype(int)])
    else:
        locs = np.array([fixed.loc])
    medians = np.array([np.median(_distances(x, loc)) for loc in locs])
    loc, scale = np.broadcast_arrays(
        locs[:, None], medians[:, None] / _distance_quantile(0.5, alpha)
    )
    if fixed.scale is not None:
        scale = np.full(scale.shape, fixed.scale)
    for _ in range(_SURVEY_STEPS):
        z = standardised(x, loc, scale)
        z = np.where(z == 0, 1e-100, z)  # the weight below has a limit there
        _, by_loc, by_scale = scores(z, alpha)
        if fixed.loc is None:
            # A weighted mean. It never leads down, as the law is a mixture of normal ones.
            weights = by_loc / z
            loc = loc + scale * _mean(by_loc) / _mean(weights)
        if fixed.scale is None:
            # The curvature in ln scale is about alpha^2 / 2; the density changes within 1 / alpha.
            step = np.clip(_mean(by_scale) / (0.7 * alpha**2), -1 / alpha, 1 / alpha)
            scale = np.maximum(scale * np.exp(step), LEAST_SCALE)
    return loc, scale


def _mean(values: Floats) -> Any:
    return values.mean(axis=-1, keepdims=True)
