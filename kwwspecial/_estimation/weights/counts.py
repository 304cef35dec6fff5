"""The variance of a neutron spectrum, as it would be on the fitted curve.

If sigma comes from the counts, a bin that is low by chance has a small sigma, and so too much
weight. The variance sigma^2 + k (curve - S) is free of that, where k is the slope of sigma^2 over
the noise in S. For raw counts, it leads to the maximum of the Poisson likelihood.
"""

import numpy as np

from ..functions import Array
from .scatter import TINY, median, rate_variances, running_median, running_sum

# A bin is given at least the variance of this many counts, so that a stray one cannot dominate.
_LEAST_COUNTS = 0.1
# Where S is no plain count, a variance may fall to this share of the file's.
_LEAST_SHARE = 0.25
# k is then fitted to this many neighbours on each side.
_REACH = 15
# A placeholder is replaced by (curve / peak + level)^power, for the likeliest power and level.
_POWERS, _LEVELS = np.array([[0, 0], [1, 1e-4], [1, 0.01], [1, 0.1], [2, 1e-4], [2, 0.03]]).T
# The file's sigma gives way only to a variance that is this much likelier, in -2 ln(likelihood).
_SIGNIFICANT = 12


def _is_constant(values: Array) -> Array:
    """Some points may differ, such as empty bins. Files have three digits or more."""
    middle = median(values)[..., None]
    return np.mean(np.abs(values - middle) < 5e-3 * middle, axis=-1) > 0.9


def is_placeholder(intensity: Array, error: Array) -> Array:
    """Whether sigma is a constant, or a constant share of S, as programs write for lack of one."""
    return _is_constant(error) | _is_constant(np.abs(intensity) / error)


def _size_of_a_count(intensity: Array, variance: Array) -> tuple[Array, Array]:
    """Return what one count adds to S in each bin, and whether the spectrum is such a count.

    It is if sigma^2 / S is a smooth curve, although S is noisy.
    """
    is_filled = intensity > 0
    places = np.maximum.accumulate(np.where(is_filled, np.arange(intensity.shape[-1]), 0), axis=-1)
    places = np.maximum(places, is_filled.argmax(axis=-1, keepdims=True))
    filled = np.take_along_axis(intensity, places, -1)  # an empty bin repeats its neighbour
    sizes = np.take_along_axis(variance, places, -1) / filled
    rough, noisy = (np.abs(np.diff(np.log(values), 2)) for values in (sizes, filled))
    is_smooth = np.mean(rough > 0.05 * noisy + 1e-3, axis=-1) < 0.25 * np.mean(
        noisy > 0.01, axis=-1
    )
    # The median passes over a bad point that the file has given a large sigma.
    return running_median(sizes, 2), is_smooth & (intensity >= 0).all(axis=-1)


def _slope_over_noise(intensity: Array, variance: Array, curve: Array) -> Array:
    """Fit k locally. sigma^2 may also follow the curve, which must not pass for noise."""
    usual = running_median(variance, 2)
    variance = np.where(variance > 10 * usual, usual, variance)  # a bad point
    sigma = np.sqrt(usual)
    change, noise, bend = np.diff([variance, intensity - curve, curve], 2) / sigma[:, 1:-1]
    products = np.array([noise * noise, noise * bend, bend * bend, change * noise, change * bend])
    nn, nb, bb, cn, cb = running_sum(products, _REACH)
    bb = bb + 1e-6 * nn
    largest = np.sqrt(running_sum(variance, _REACH))
    slope = (cn * bb - cb * nb) / (nn * bb - nb * nb + TINY)
    # No count exceeds the noise of all these bins. The counts of an empty can make k negative.
    return np.clip(np.concatenate([slope[:, :1], slope, slope[:, -1:]], axis=1), -largest, largest)


class SpectrumNoise:
    """The noise of several spectra, from their error bars and the residuals of their fits."""

    def __init__(self, intensity: Array, error: Array, curve: Array) -> None:
        variance = error**2
        self.slope, self.is_counts = _size_of_a_count(intensity, variance)
        counts = self.is_counts[:, None]
        self.floor = np.where(counts, _LEAST_COUNTS * self.slope**2, _LEAST_SHARE * variance)
        # An empty bin has been given the error of one count, but its variance is 0.
        is_empty = counts & (intensity == 0) & (variance < 2 * self.slope**2)
        if (rest := ~self.is_counts).any():
            self.slope[rest] = _slope_over_noise(intensity[rest], variance[rest], curve[rest])
        self.base = np.where(is_empty, 0, variance - self.slope * intensity)
        # A bin whose sigma is too small for its count must not take over the fit.
        self.base = np.where(counts, np.maximum(self.base, 0), self.base)
        self.square = np.zeros((len(curve), 1))

        self.is_replaced = np.zeros(len(curve), bool)
        rows = np.flatnonzero(is_placeholder(intensity, error) & ~self.is_counts)
        if rows.size:
            self._replace(rows, intensity[rows], variance[rows], curve[rows])

    def _replace(self, rows: Array, intensity: Array, variance: Array, curve: Array) -> None:
        """Find the variance from the residuals, where sigma may be a placeholder."""
        peak = np.abs(curve).max(axis=1, keepdims=True)
        height = np.maximum(curve / peak, 0)
        candidates = (height[:, None] + _LEVELS[:, None]) ** _POWERS[:, None]
        costs = rate_variances((intensity - curve) / peak, candidates)[0]
        # The file's own form is the constant or the share of S.
        own = np.where(_is_constant(variance**0.5), 0, _POWERS.argmax())
        costs[np.arange(rows.size), own] -= _SIGNIFICANT
        best = costs.argmin(axis=1)
        self.is_replaced[rows] = best != own

        power, level = _POWERS[best, None], _LEVELS[best, None]
        chosen = candidates[np.arange(rows.size), best]
        unit = median(variance / chosen)[:, None]
        usual = candidates[np.arange(rows.size), own]
        usual *= median(variance / usual)[:, None]
        bad_points = np.where(variance > 10 * np.maximum(usual, unit * chosen), variance, 0)
        self.floor[rows] = self.base[rows] = unit * level**power + bad_points
        self.slope[rows] = unit * np.where(power == 2, 2 * level, power) / peak
        self.square[rows] = unit * (power == 2) / peak**2

    def variance(self, curve: Array) -> Array:
        height = np.maximum(curve, 0)
        return np.maximum(self.base + (self.slope + self.square * height) * height, self.floor)
