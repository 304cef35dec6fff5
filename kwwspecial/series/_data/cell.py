"""The spectrum of an empty cell, in the bins of a sample."""

import numpy as np

from ..._estimation.functions import Array
from ..._estimation.weights.resolution import credible_errors
from ...io import NeutronSpectrum
from ...models import SmoothResolution

# The cell may end this share of a bin short of the sample, since files round their energies.
_SLACK = 0.5


def _sums_between(edges: Array, ends: Array, amounts: Array) -> Array:
    """Share out the amounts among the bins between the `edges`. `ends` has two rows of limits."""
    knots = np.maximum.accumulate(ends.T.ravel())
    before = np.cumsum(amounts) - amounts
    totals = np.transpose([before, before + amounts]).ravel()
    return np.diff(np.interp(edges, knots, totals))


class Cell:
    """`values` has its means over the sample's bins, and `variance` their noise."""

    def __init__(self, measured: NeutronSpectrum, x: Array, width: Array) -> None:
        """A ValueError says why the cell cannot serve for these bins."""
        energy, intensity = measured.energy, measured.intensity
        self.source = energy.tobytes() + intensity.tobytes()  # equal copies share their noise
        try:
            smooth = SmoothResolution(energy, intensity)
        except ValueError as reason:
            raise ValueError(f"the spectrum of the empty cell cannot be used: {reason}") from None
        self._edges, widths = smooth._edges, smooth._widths
        self._ends = np.clip([x - width / 2, x + width / 2], self._edges[0], self._edges[-1])
        self._inside = self._ends[1] - self._ends[0]
        if (self._inside < (1 - _SLACK) * width).any():
            raise ValueError(
                f"the empty cell was measured only from {energy[0]:.4g} to {energy[-1]:.4g} meV; "
                "limit the fit to that range with --emin and --emax"
            )
        own = np.minimum(energy.searchsorted(x - 1e-3 * width), energy.size - 1)
        self._sigma = error = credible_errors(intensity, measured.error)
        # For few counts, a bin's own sigma follows its noise, so its neighbours give the weight.
        squares = np.pad(error**2, 1, mode="reflect")
        variance = (squares[:-2] + squares[2:]) / 2
        variance = np.where(error**2 > 10 * variance, error**2, variance)  # but for a bad point
        if np.allclose([energy[own] - x, measured.width[own] - width], 0, atol=1e-3 * width.min()):
            self._own: Array | None = own
            self.values, self.variance = intensity[own], variance[own]
        else:
            self._own, middles = None, self._ends.mean(axis=0)
            self.values = smooth.elastic(middles, width=self._inside) * (intensity @ widths)
            local_width = np.interp(x, energy, widths)
            self.variance = np.interp(x, energy, variance) * np.minimum(local_width / width, 1)

    def response(self, scores: Array) -> Array:
        """Return how the noise of each of the cell's bins changes `scores` @ `values`."""
        if self._own is None:
            sums = [_sums_between(self._edges, self._ends, row) for row in scores]
            return np.array(sums) * self._sigma
        response = np.zeros((len(scores), self._sigma.size))
        np.add.at(response.T, self._own, scores.T)
        return response * self._sigma
