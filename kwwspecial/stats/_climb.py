"""From a start up to a maximum of the likelihood, and the check that it is one."""

import math
from typing import Any

import numpy as np
from scipy.optimize import minimize

from .._constants import LEAST_B, MOST_B
from ._likelihood import (
    LEAST_SCALE,
    Fixed,
    Floats,
    Point,
    height,
    normal_maximum,
    scores,
    standardised,
)

# At alpha = 2 the derivative by alpha overflows; that end has a closed form instead.
_LAST_ALPHA = MOST_B - 1e-10
# In one ascent, the scale changes by at most this, in ln. Where the likelihood is unbounded, it
# would shrink without end.
_SCALE_REACH = 30.0
_MOST_RETRIES = 3
_LBFGS: Any = {"ftol": 1e-14, "gtol": 1e-7, "maxiter": 300, "maxls": 40}
_ROUNDING = 1e-12  # of a height or an alpha, with a margin


def climb(x: Floats, start: Point, fixed: Fixed, least_alpha: float = LEAST_B) -> Point:
    """Return where the way uphill ends. That need not be a maximum; `is_maximum` tells."""
    point, is_level = _ascend(x, start, fixed, least_alpha)
    for _ in range(_MOST_RETRIES):
        if is_level or (fixed.scale is None and _has_collapsed(x, point)):
            break
        before = height(x, point)
        if fixed.loc is None:
            # At a small alpha the density's peak is a cusp, on which L-BFGS stalls. So put loc on
            # the value that it is heading for, and move the others alone.
            nearest = point._replace(loc=x[np.abs(x - point.loc).argmin()].item())
            if height(x, nearest) > before:
                point = nearest
            point, _ = _ascend(x, point, fixed._replace(loc=point.loc), least_alpha)
        point, is_level = _ascend(x, point, fixed, least_alpha)
        if not height(x, point) > before + _ROUNDING:
            break
    if fixed.alpha is None and point.alpha > _LAST_ALPHA - _ROUNDING:
        return normal_maximum(x, fixed)
    if fixed.alpha is None and point.alpha < LEAST_B + _ROUNDING:
        return point._replace(alpha=LEAST_B)
    return point


def _has_collapsed(x: Floats, point: Point) -> bool:
    """Whether loc is on one value, all others lie far out, and a smaller scale is always better."""
    distances = np.abs(x - point.loc)
    is_nearest = x == x[distances.argmin()]
    ties, others = is_nearest.sum(), distances[~is_nearest]
    is_alone = distances.min() < point.scale and (others > 1e6 * point.scale).all()
    return bool(is_alone and point.alpha * others.size < ties)


def _ascend(x: Floats, start: Point, fixed: Fixed, least_alpha: float) -> tuple[Point, bool]:
    """Run L-BFGS. Return its end, and whether the slopes have vanished there.

    The variables are the changes of alpha, of loc / scale and of ln scale, each in units of its
    standard error for one value, as the scores at the start estimate it.
    """
    free = np.array([value is None for value in fixed])
    centred = x - start.loc  # so that a loc far larger than the scale keeps its digits
    # The cap keeps the sum finite, and the addend the unit, where all scores vanish.
    squares = np.minimum(scores(standardised(x, start.loc, start.scale), start.alpha) ** 2, 1e30)
    units = 1 / np.sqrt(squares.mean(axis=1) + 0.1)
    start_height = height(x, start)

    def point_at(variables: Floats) -> Point:
        change, shift, growth = (np.where(free, variables, 0) * units).tolist()
        alpha = start.alpha
        if fixed.alpha is None:
            alpha = min(max(alpha + change, least_alpha), _LAST_ALPHA)
        return Point(alpha, shift * start.scale, max(start.scale * math.exp(growth), LEAST_SCALE))

    def cost(variables: Floats) -> tuple[float, Floats]:
        point = point_at(variables)
        slopes = scores(standardised(centred, point.loc, point.scale), point.alpha).mean(axis=1)
        slopes[1] *= start.scale / point.scale
        return start_height - height(centred, point), -np.where(free, slopes * units, 0)

    lows = np.array([least_alpha - start.alpha, -np.inf, -_SCALE_REACH]) / units
    highs = np.array([_LAST_ALPHA - start.alpha, np.inf, _SCALE_REACH]) / units
    if fixed.alpha is not None:  # it may lie beyond _LAST_ALPHA
        lows[0], highs[0] = -np.inf, np.inf
    bounds = list(zip(lows, highs, strict=True))
    found = minimize(cost, np.zeros(3), jac=True, method="L-BFGS-B", bounds=bounds, options=_LBFGS)
    end = point_at(found.x)
    slopes = found.jac
    if found.x[0] <= lows[0] or found.x[0] >= highs[0]:  # alpha rests against a bound
        slopes = slopes[1:]
    return end._replace(loc=start.loc + end.loc), bool(np.abs(slopes).max() < 1e-5)


def is_maximum(x: Floats, point: Point, fixed: Fixed) -> bool:
    """Whether a small step of any free parameter leads down.

    For the scale, level ground is not enough: the likelihood can creep up to a limit at scale 0.
    """
    top = height(x, point)
    for sign in (-1, 1):
        steps = []
        if fixed.alpha is None:
            steps.append(point._replace(alpha=min(max(point.alpha + sign * 1e-4, LEAST_B), MOST_B)))
        if fixed.loc is None:
            steps.append(point._replace(loc=point.loc + sign * 1e-3 * point.scale))
        if not all(height(x, step) <= top + _ROUNDING for step in steps):
            return False
        rescaled = point._replace(scale=point.scale * (1 + sign * 1e-2))
        if fixed.scale is None and not height(x, rescaled) < top - _ROUNDING:
            return False
    return True
