"""The fit by maximum likelihood: which maximum it returns, and why there may be none.

Put loc on a value that occurs k times among n. As the scale shrinks, those k densities go with
1 / scale, and the others with scale^alpha. So the likelihood has no bound below the critical
alpha, k / (n - k). That lies within alpha's range if many values are equal; and with k = 1 too, in
a sample of eleven or fewer. The usual estimate is then the highest local maximum.
"""

import enum
import functools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._constants import LEAST_B, MOST_B
from .._ufuncs.domain import range_rule
from . import _starts
from ._climb import climb, is_maximum
from ._likelihood import Fixed, Floats, Point, height, normal_maximum

_SMALL = 30  # values. Up to here, maxima can lie far apart, and a survey is cheap.
_SMOOTH = 100  # values. From here on, only an alpha below 1 leaves maxima at single values.
_MOST_HOPS = 2  # from the best maximum to those at other values
_SAME_HEIGHT = 1e-9  # a climb is no more exact


class _Kind(enum.IntEnum):
    """Where a climb ended. Any end of a later kind is the better estimate."""

    NONE = 0  # on the way to a scale of zero
    SPIKE = 1  # on one value, where only the end of alpha's range has stopped the climb
    MAXIMUM = 2


class _Rank(NamedTuple):
    kind: _Kind
    height: float


def sorted_values(data: ArrayLike) -> Floats:
    if np.iscomplexobj(data):
        raise TypeError("the data are complex")
    values: Floats = np.sort(np.ma.asarray(data, dtype=float).compressed())
    if not values.size:
        raise ValueError("the data are empty")
    if not np.isfinite(values).all():
        raise ValueError("the data contain non-finite values")
    if math.isinf(float(values[-1]) - float(values[0])):
        raise ValueError("the data's range overflows")
    return values


def checked_fixed(*values: Any) -> Fixed:
    fixed = Fixed(*(None if value is None else float(value) for value in values))
    if None not in fixed:
        raise ValueError("All parameters fixed. There is nothing to optimize.")
    if fixed.alpha is not None and not LEAST_B <= fixed.alpha <= MOST_B:
        raise ValueError(f"{range_rule('alpha')}, but is fixed at {fixed.alpha}")
    if fixed.loc is not None and not math.isfinite(fixed.loc):
        raise ValueError(f"loc must be finite, but is fixed at {fixed.loc}")
    if fixed.scale is not None and not 0 < fixed.scale < math.inf:
        raise ValueError(f"scale must be positive and finite, but is fixed at {fixed.scale}")
    return fixed


def require_spread(x: Floats, loc: Any, scale: Any) -> None:
    """Constant data have a scale only if it is given, or as their distance from a given loc."""
    if x[0] == x[-1] and scale is None and (loc is None or loc == x[0]):
        cause = "are constant" if x.size > 1 else "are a single value"
        raise ValueError(f"the data {cause}, and so have no scale; fix it with fscale")


def maximise(x: Floats, fixed: Fixed) -> Point:
    """Return the highest maximum of the likelihood of sorted values."""
    require_spread(x, fixed.loc, fixed.scale)
    if fixed.loc is not None and math.isinf(max(fixed.loc - x[0].item(), x[-1].item() - fixed.loc)):
        raise ValueError("the data's distance from the fixed loc overflows")
    if fixed.alpha == MOST_B:
        return normal_maximum(x, fixed)
    ties = _most_ties(x, fixed)
    if fixed.alpha is None and fixed.scale is None and 2 * ties > x.size:
        # That is a point mass with some strays. A local maximum would say nothing about it.
        raise ValueError(_why_unbounded(x.size, ties, fixed))
    rank = functools.cache(functools.partial(_rank, x, ties, fixed))

    with np.errstate(all="ignore"):
        first = _starts.from_quantiles(x, fixed)
        ends = [climb(x, first, fixed)]
        if fixed.alpha is None:
            ends.append(normal_maximum(x, fixed))
        if fixed.alpha is None and fixed.scale is not None:
            # Where the scale does not suit the data, a sharp peak can make up for it.
            ends.append(climb(x, first._replace(alpha=0.5), fixed))
        if x.size <= _SMALL or rank(ends[0]).kind != _Kind.MAXIMUM:
            for start in _starts.from_survey(x, fixed):
                ends.append(climb(x, start, fixed, least_alpha=start.alpha))
        best = max(ends, key=rank)
        if rank(best).kind == _Kind.NONE:
            raise ValueError(_why_unbounded(x.size, ties, fixed))
        if fixed.loc is None and x.size > _SMALL and (best.alpha < 1 or x.size < _SMOOTH):
            for _ in range(_MOST_HOPS):
                ends = [climb(x, start, fixed) for start in _starts.at_other_values(x, best)]
                last, best = best, max([best, *ends], key=rank)
                if rank(best).height < rank(last).height + _SAME_HEIGHT:
                    break
    return best


def _rank(x: Floats, ties: int, fixed: Fixed, point: Point) -> _Rank:
    level = height(x, point)
    if math.isnan(level):
        return _Rank(_Kind.NONE, -math.inf)
    return _Rank(_kind_of(x, ties, fixed, point), level)


def _kind_of(x: Floats, ties: int, fixed: Fixed, point: Point) -> _Kind:
    critical = _critical_alpha(x.size, ties)
    least_alpha = LEAST_B if fixed.alpha is None else fixed.alpha
    if fixed.scale is None and least_alpha <= critical:  # the likelihood is unbounded
        # Below alpha = 1, any value has a small maximum of its own, beside the collapse.
        if point.alpha <= critical and point.alpha < 1:
            return _Kind.NONE
        return _Kind.MAXIMUM if is_maximum(x, point, fixed) else _Kind.NONE
    # Up to about twice the critical alpha, a spike on the ties can outweigh all the other values.
    # It can with a fixed scale too, as the density's peak is Gamma(1 + 1 / alpha) / pi.
    if fixed.alpha is None and least_alpha <= 2 * critical:
        is_regular = point.alpha > LEAST_B and is_maximum(x, point, fixed)
        return _Kind.MAXIMUM if is_regular else _Kind.SPIKE
    return _Kind.MAXIMUM


def _critical_alpha(size: int, ties: int) -> float:
    return ties / (size - ties) if ties < size else math.inf


def _most_ties(x: Floats, fixed: Fixed) -> int:
    """Return the most values that loc can meet at once."""
    if fixed.loc is None:
        return int(np.unique(x, return_counts=True)[1].max())
    return int(np.sum(x == fixed.loc))


def _why_unbounded(size: int, ties: int, fixed: Fixed) -> str:
    if fixed.loc is not None:
        cause = f"the fixed loc equals {ties} of {size} values"
    elif ties > 1:
        cause = f"{ties} of {size} values coincide"
    else:
        cause = f"{size} values are too few for tails this heavy"
    critical = _critical_alpha(size, ties)
    alpha = f"above {critical:.3g}" if critical < MOST_B else "at 2"
    return (
        f"the likelihood keeps rising as the scale shrinks about one value, since {cause}; "
        f"fix the scale with fscale, or alpha {alpha} with f0"
    )
