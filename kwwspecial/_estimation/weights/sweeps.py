"""The noise of a permittivity or a modulus: the variance (a part)^2 + (b |value|)^2.

An analyser resolves the phase only to an angle b, so a small part is noisy, or even negative.
b comes from the scatter between neighbours, and a from all residuals. So a misfit raises a, and a
measured spectrum keeps the usual relative weights. The axes are spectrum, part and frequency.
"""

import numpy as np

from ..functions import Array
from .scatter import (
    MEDIAN_DEVIATE,
    TINY,
    is_systematic,
    local_variance,
    rate_variances,
    running_median,
)

# Before any fit, the relative noise is taken to be at least this.
_RELATIVE_NOISE = 0.01
# It is estimated from this many neighbours on each side.
_REACH = 4
# A value is clear of its noise at this many standard deviations.
_CLEAR = 20
# The values of b / a that are tried.
_RATIOS = np.concatenate([[0], np.geomspace(1e-8, 10, 28)])
# A finding counts if it lowers minus twice the logarithm of the likelihood by this.
_SIGNIFICANT = 10
# A part with few points borrows this many degrees of freedom from the whole sweep.
_BORROWED = 2
_ITERATIONS = 5
# No instrument resolves the phase worse than this, so a larger b does not excuse a misfit.
# Neither does a constant noise of more than this share of the highest loss.
_MOST_PHASE = 0.02
_NO_PHASE = 0.2  # such a b is itself a gross misfit
# A part that is smaller than this share of the whole value has only the rounding of a fit.
_LEAST_SHARE = 1e-30


def scatter_of_part(values: Array, data: Array) -> Array:
    """Estimate each point's error in one part of the data, without a fit.

    Relative errors alone would give all weight to a loss that crosses zero within its noise.
    A fourth difference holds little of a smooth curve, and sqrt(70) times the noise.
    """
    size = np.abs(data)
    least = _LEAST_SHARE * size.max(axis=-1, keepdims=True)
    if values.shape[-1] < 2 * _REACH + 5:  # too few to tell
        return np.ones(values.shape) * (
            size + 1e-3 * np.median(size, axis=-1, keepdims=True) + least
        )
    scatter = running_median(np.abs(np.diff(values, 4)), _REACH) / (MEDIAN_DEVIATE * np.sqrt(70))
    places = np.clip(np.arange(values.shape[-1]) - 2, 0, scatter.shape[-1] - 1)
    return np.maximum(scatter[..., places], _RELATIVE_NOISE * np.abs(values) + least)


def is_above_noise(values: Array) -> Array:
    """Return where the positive values nearby are so smooth that noise cannot reach zero."""
    places = np.flatnonzero(values > 0)
    if places.size < 2 * _REACH:  # too few to tell
        return np.zeros(values.size, bool)
    positive, everywhere = values[places], np.arange(values.size)
    sizes = np.abs(np.diff(np.log(positive), 4)) * positive[2:-2]
    roughness = running_median(sizes, 2 * _REACH)
    noise = np.interp(everywhere, places[2:-2], roughness) / (MEDIAN_DEVIATE * np.sqrt(70))
    return np.interp(everywhere, places, running_median(positive, 1)) > _CLEAR * noise


def _cost(squares: Array, variances: Array) -> Array:
    """Minus twice the logarithm of a sweep's likelihood."""
    return np.sum(np.log(variances + TINY) + squares / (variances + TINY), axis=(-2, -1))


def _likeliest(
    squares: Array,
    floor: Array,
    freedom: Array | float,
    start: Array,
    axes: tuple[int, ...],
    borrowed: float,
) -> Array:
    """Return the likeliest a^2 for the variances a^2 + `floor`, by a fixed-point iteration.

    `start` counts as much as `borrowed` further points.
    """
    square = start
    for _ in range(_ITERATIONS):
        shares = square / (square + floor)  # of a in the variance of each point
        found = np.sum(squares * shares**2, axis=axes, keepdims=True) + borrowed * start
        expected = np.sum(freedom * shares, axis=axes, keepdims=True) + borrowed
        square = np.fmax(found / expected, _LEAST_SHARE**2)
    return square


class SweepNoise:
    """The noise of several sweeps, from the residuals of their fits."""

    def __init__(self, data: Array, curve: Array, strength: Array) -> None:
        """`strength` is the sum of the amplitudes of the processes, for each sweep."""
        self.data, rows = data, np.arange(len(data))
        # A rheometer can also have a constant noise, as if |value| had a large further part. The
        # loss alone does not tell |value|, so it is tried with a small and a large real part.
        has_both = data.shape[1] == 2
        scale = np.abs(curve).max(axis=(1, 2)) if has_both else strength
        choices = scale[:, None] * np.array([0.0, 3.0] if has_both else [0.01, 1.0])
        trials = [self._find_phase(curve, unseen[:, None, None]) for unseen in choices.T]
        gains, phases = np.transpose(trials, (1, 2, 0))
        choice = (gains[:, 1] > gains[:, 0] + _SIGNIFICANT * has_both).astype(int)
        is_found = (gains[rows, choice] > _SIGNIFICANT) & (phases[rows, choice] < _NO_PHASE)
        self.unseen = choices[rows, choice, None, None]
        self.phase = np.where(is_found, phases[rows, choice], 0)
        self.constant = self.phase * choices[rows, choice] * has_both
        """The constant noise, where that has been found in place of a phase noise."""

        # The likeliest a, for this b and all residuals: first on a grid, and then exactly
        squares, floor = self._relative_squares(curve)
        floor = floor * self.phase[:, None, None] ** 2
        candidates = (self.phase[:, None] / _RATIOS[1:]) ** 2
        costs = _cost(squares[:, None], candidates[..., None, None] + floor[:, None])
        start = np.where(is_found, candidates[rows, costs.argmin(axis=1)], 1)[:, None, None]
        common = _likeliest(squares, floor, 1.0, start, (1, 2), 0)
        # Each part gets an a of its own if the two differ clearly, and not by a misfit.
        own = _likeliest(squares, floor, 1.0, common, (2,), _BORROWED)
        differs = _cost(squares, common + floor) - _cost(squares, own + floor) > _SIGNIFICANT
        differs &= ~is_systematic((data - curve) / self._part(curve) / np.sqrt(own + floor)).any(
            axis=1
        )
        self.a = np.sqrt(common)
        self.factors = np.where(differs[:, None, None], np.sqrt(own / common), 1)

    def _find_phase(self, curve: Array, unseen: Array) -> tuple[Array, Array]:
        """Return the gain in likelihood and b, from the part that shows b most clearly."""
        size, rows = self._size_with(curve, unseen), np.arange(len(curve))
        part = np.maximum(np.abs(curve), _LEAST_SHARE * size)
        variances = 1 + (_RATIOS[:, None] * (size / part)[..., None, :]) ** 2
        costs, factors = rate_variances((self.data - curve) / part, variances)
        gains = (costs[..., :1] - costs).reshape(len(curve), -1)
        which, ratio = np.divmod(gains.argmax(axis=1), _RATIOS.size)
        return gains.max(axis=1), _RATIOS[ratio] * factors[rows, which, ratio]

    def _relative_squares(self, curve: Array) -> tuple[Array, Array]:
        """Return the squares of the residuals and of |value|, both over that of the part."""
        part = self._part(curve)
        return ((self.data - curve) / part) ** 2, (self._size(curve) / part) ** 2

    def _size(self, curve: Array) -> Array:
        return self._size_with(curve, self.unseen)

    def _size_with(self, curve: Array, unseen: Array) -> Array:
        size = np.hypot(np.hypot.reduce(curve, axis=1, keepdims=True), unseen)
        return size + _LEAST_SHARE * np.abs(self.data).max(axis=(1, 2), keepdims=True)

    def _part(self, curve: Array) -> Array:
        """Where a fit lies far below the data, its own size would give those all the weight."""
        least = _LEAST_SHARE * self._size(curve)
        return np.maximum(np.abs(curve), np.abs(self.data) / 2) + least

    def sigma(self, curve: Array) -> Array:
        """Return the standard deviations on the curve, over a."""
        ratio = self.phase[:, None, None] / self.a
        return np.hypot(self.factors * self._part(curve), ratio * self._size(curve))

    def variance(self, curve: Array, freedom: Array) -> Array:
        """Return the variances for the error bars, whatever the weights have been.

        `freedom` is the share of each point's variance that the fit leaves in its residual.
        """
        squares, floor = self._relative_squares(curve)
        floor = floor * self.phase[:, None, None] ** 2
        start = (self.a * self.factors) ** 2
        model = _likeliest(squares, floor, freedom, start, (2,), _BORROWED) + floor
        prior = _BORROWED / curve.shape[-1]
        local = local_variance(squares / model + prior, freedom + prior)
        return local * model * self._part(curve) ** 2

    def is_resolved(self, curve: Array) -> Array:
        """Return where the part, as fitted or as measured, is ten times the phase noise."""
        noise = np.minimum(self.phase, _MOST_PHASE)[:, None, None] * self._size(curve)
        highest_loss = np.abs(curve[:, -1]).max(axis=-1)
        most = np.where(self.constant > 0, _MOST_PHASE * highest_loss, np.inf)[:, None, None]
        return np.maximum(np.abs(curve), np.abs(self.data)) > 10 * np.minimum(noise, most)
