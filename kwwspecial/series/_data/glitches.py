"""Single bad points in a sweep, as from an analyser that overflows or changes its range."""

import numpy as np

from ..._estimation.doubts import Doubt, DoubtKind
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import MEDIAN_DEVIATE, TINY, median, running_median

# No response changes faster than this power of the frequency, apart from this further factor.
_STEEPEST, _MARGIN = 2.0, 1e3
# A bad point is off by this many standard deviations of the noise. It is also off by this share
# of the value, since a smaller fault hardly moves the fit, and is common in measured sweeps.
_SIGNIFICANT, _LEAST_SHARE = 8.0, 0.1
# It stands out from its neighbours by this many times their spread. At an end, the onset of a
# further process can look alike, so the limit is higher there.
_ISOLATED, _ISOLATED_AT_END = 4.0, 12.0
# Where the fit is near the data, no noise makes one point stand out by this many such spreads.
_BEYOND_DOUBT = 40.0
_NEIGHBOURS, _NOISE_REACH = 4, 5
_LEAST_POINTS = 8


def is_absurd(frequency: Array, parts: Array) -> Array:
    """Return which values are so large that they would spoil even the weights of a first fit."""
    size = np.abs(parts).max(axis=0)
    with np.errstate(over="ignore"):
        most = _MARGIN * (frequency[-1] / frequency[0]) ** _STEEPEST * np.quantile(size, 0.25)
    return size > most if most > 0 else np.zeros(size.shape, bool)


def _jumps(residuals: Array) -> tuple[Array, Array, Array]:
    """Return how far each residual lies from its neighbours, and their spread in two forms.

    The second form leaves out one neighbour, which may be bad too.
    """
    places = np.arange(size := residuals.shape[-1])
    first = np.clip(places - _NEIGHBOURS // 2, 0, size - _NEIGHBOURS - 1)[:, None]
    others = first + np.arange(_NEIGHBOURS)
    others += others >= places[:, None]
    low, second, third, high = np.moveaxis(np.sort(residuals[..., others]), -1, 0)
    jumps = np.abs(residuals - (second + third) / 2)
    return jumps, high - low, np.minimum(third - low, high - second)


def _is_significant(jumps: Array, least: Array | float = 0.0) -> Array:
    usual = np.maximum(running_median(jumps, _NOISE_REACH), least)
    return jumps > _SIGNIFICANT * usual / MEDIAN_DEVIATE


def find_glitches(data: Array, curve: Array) -> Array:
    """Return the frequencies that break the course of the residuals, which may hold a misfit.

    The axes of the arguments are sweep, part and frequency. The weights are not used, since they
    would have taken a bad point for noise.
    """
    scale = np.maximum(abs(curve), abs(data) / 2) + TINY
    is_far = abs(data - curve) > _LEAST_SHARE / 2 * scale
    if data.shape[-1] < _LEAST_POINTS or not is_far.any():
        return np.zeros_like(is_far[:, 0])
    relative = (data - curve) / scale
    jumps, spread, least_spread = _jumps(relative)
    is_bad = jumps > _ISOLATED * least_spread
    is_bad[..., [0, -1]] = (jumps > _ISOLATED_AT_END * spread)[..., [0, -1]]
    is_bad &= (jumps > _LEAST_SHARE) & _is_significant(jumps, median(jumps)[..., None])
    # With a phase noise, a small part has large relative residuals, which are small as angles.
    size = np.hypot.reduce(curve, axis=1, keepdims=True) if data.shape[1] == 2 else 1.0
    is_plain_to_see = (jumps > _BEYOND_DOUBT * spread) & (running_median(abs(relative), 2) < 0.5)
    is_bad &= _is_significant(_jumps((data - curve) / size)[0]) | is_plain_to_see
    return np.logical_or.reduce(is_bad, axis=1)


def doubt_of(frequencies: Array) -> Doubt:
    listing = ", ".join(f"{frequency:.3g} Hz" for frequency in frequencies)
    if frequencies.size == 1:
        message = f"the point at {listing} is far from its neighbours, and is left out; check it"
    else:
        message = f"the points at {listing} are far from the others, and are left out; check them"
    return Doubt(DoubtKind.INPUT, None, message)
