"""What the noise of a measured resolution does to a fit.

The model is linear in the resolution's bins: a change u_j of the area of bin j changes it by
K(x - y_j) u_j, where the kernel K is the sum of the lines before their convolution. The sums over
x and y are taken on an even grid, whose step is the width of the bins at the resolution's peak.
"""

from collections.abc import Callable

import numpy as np

from ..functions import Array
from .counts import is_placeholder
from .scatter import TINY, median

# A grid with more nodes than this gets a wider step.
_MOST_NODES = 2**16
# Error bars are no measure of a resolution that scatters by less than this share of them.
_TOO_SMOOTH = 0.2
# A wing is flat if its last tenth keeps this share of the tenth before.
_FLAT = 0.8


def credible_errors(intensity: Array, error: Array) -> Array:
    """Return the file's errors, or where these are placeholders, what the scatter shows."""
    if intensity.size < 9:  # all of it is peak, so there is no telling noise from shape
        return np.zeros(error.size)
    scatter = np.abs(np.diff(intensity, 4)) / (0.6745 * np.sqrt(70))  # its median is sigma
    if is_placeholder(intensity, error):
        # Counts cannot be negative, and other noise is taken to be the same in all bins.
        form = np.ones(error.size) if (intensity < 0).any() else np.sqrt(intensity)
        return form * median(scatter / (form[2:-2] + TINY))
    error = np.where(intensity == 0, 0, error)  # an empty bin has been given that of one count
    is_filled = error[2:-2] > 0
    ratio = median(scatter[is_filled] / error[2:-2][is_filled]) if is_filled.any() else 1
    return error * ratio if ratio < _TOO_SMOOTH else error


def _background(intensity: Array) -> float:
    """Return the level of a flat background, as the lower of the two wings, or else 0."""
    count = intensity.size // 10
    if count < 2:
        return 0.0
    level = min(intensity[:count].mean(), intensity[-count:].mean())
    further_in = min(intensity[count : 2 * count].mean(), intensity[-2 * count : -count].mean())
    return float(level) if 0 < _FLAT * further_in < level else 0.0


class ResolutionNoise:
    """The noise of a resolution's bins, as shares of its area."""

    def __init__(self, centres: Array, intensity: Array, error: Array) -> None:
        self.centres, self.widths = centres, np.gradient(centres)
        self.peak = int(intensity.argmax())
        shares = self.widths / (intensity @ self.widths)
        self.sigma = credible_errors(intensity, error) * shares
        self.background = _background(intensity) * shares

    def propagate(
        self,
        x: Array,
        width: Array,
        centre: float,
        lines: Callable[[Array, Array], Array],
        scores: Array,
        fitted: Array,
    ) -> tuple[Array, Array]:
        """Return how the fit's normal equations respond, and the variance of its residuals.

        `lines` returns the means of the kernel over boxes, from their distances and widths. A
        change d of the data changes the right side of the normal equations by `scores` @ d, and the
        fitted curve by (`scores` @ d) @ `fitted`. The first result has a column for each bin of the
        resolution, with the change of the fitted side of those equations for each unit of its area.
        """
        y = self.centres + centre
        low, high = min(x[0], y[0]), max(x[-1], y[-1])
        step = max(self.widths[self.peak], (high - low) / _MOST_NODES)
        before, after = int((y[self.peak] - low) / step + 1), int((high - y[self.peak]) / step + 1)
        grid = y[self.peak] + step * np.arange(-before, after + 1)
        of_data, in_data = _bins_at(grid, x, width)
        of_bins, in_bins = _bins_at(grid, y, self.widths)
        at_data, at_bins = (np.rint((points - grid[0]) / step).astype(int) for points in (x, y))

        # The kernel as a mean over a step, and over a bin of the data if that is wider
        size = 1 << (2 * grid.size - 1).bit_length()
        boxes = np.array([[step], [max(step, width[of_data[before]])]])
        distances = step * np.arange(size // 2 + 1)
        kernels = lines(distances, boxes)
        kernels[1] **= 2
        kernel, squared = np.fft.hfft(kernels)[:, : size // 2 + 1] * step

        def convolve(rows: Array, transform: Array) -> Array:
            return np.fft.irfft(np.fft.rfft(rows, size) * transform)[..., : grid.size]

        response = convolve((scores / width)[:, of_data] * in_data, kernel)
        effects = response[:, at_bins] * self.sigma
        density = (self.sigma**2 / self.widths)[of_bins] * in_bins
        total = convolve(density, squared)[at_data]
        # The fit takes up a part of the change.
        taken = convolve(response * density, kernel)[:, at_data]
        rest = total + np.sum(fitted * (effects @ effects.T @ fitted - 2 * taken), axis=0)
        # Wider bins in the wings have less noise than the grid would give them.
        widest = np.maximum(width, self.widths[of_bins[at_data]])
        return response[:, at_bins], np.maximum(rest, 0) * np.minimum(boxes[1] / widest, 1)


def _bins_at(grid: Array, centres: Array, widths: Array) -> tuple[Array, Array]:
    """Return the bin that is nearest to each node, and whether the node lies in it."""
    bins = np.searchsorted((centres[:-1] + centres[1:]) / 2, grid)
    return bins, np.abs(grid - centres[bins]) < 0.6 * widths[bins]  # uneven bins are off centre
