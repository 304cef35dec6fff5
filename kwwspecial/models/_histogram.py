"""A resolution as a histogram, and its convolution with the spectrum."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .._ufuncs.registry import _bin_mean
from ._arguments import Floats, require_no_nan
from ._dispatch import dispatch
from ._lines import _spectrum
from ._measured import Measured, each_line

_PAIRS_AT_ONCE = 8192  # of a point and a bin; the temporaries then stay in the cache

# Points this close to a lattice, in steps, are corrected for to first order. The second
# order is below 1e-10 even in the steepest tail, the Gaussian's.
_LATTICE_TOLERANCE = 2e-9
# A lattice may have this many sites for each point and bin, which keeps the memory linear.
_MOST_SITES = 4


def _means(edges: Floats, widths: Floats, tau: Floats, beta: Floats) -> Any:
    """Return the spectrum's mean between neighbouring edges."""
    return _bin_mean(edges[..., :-1], edges[..., 1:], widths, tau, beta)


class HistogramResolution(Measured):
    """Not for fitting: a resolution function as a histogram of unit area.

    To fit measured data, use `SmoothResolution`. ``Resolution`` is another name of this class.

    Parameters
    ----------
    omega : array_like
        Bin centres as angular frequencies (energy / hbar), ascending or descending, evenly spaced
        or not. Edges lie halfway between centres, and the outer bins are symmetric about theirs.
    intensity : array_like
        Height of each bin, in any unit: a density, not counts per bin. Single bins may be
        negative, as after a background subtraction.

    Raises
    ------
    ValueError
        For unsorted or repeated centres, mismatched lengths, NaN, or no positive area.

    See Also
    --------
    SmoothResolution : The one to fit with.

    Notes
    -----
    A measured resolution is already a mean over each bin, and a histogram averages it again. In a
    fit, that biases tau for any line narrower than the resolution: by per cents at a tenth of its
    width, and by far more below; the accuracy page has figures. The centre of such a line can
    also stick at half a bin. Use this class only where the resolution is a true histogram.

    Examples
    --------
    A line far narrower than a bin reproduces the staircase:

    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial.models import HistogramResolution
    >>> resolution = HistogramResolution([-1.0, 0.0, 1.0], [10.0, 20.0, 10.0])
    >>> resolution.convolve([-1.0, 0.0, 1.0], tau=1e20, beta=0.6).round(6)
    array([0.25, 0.5 , 0.25])
    >>> omega = np.linspace(-3, 3, 400)
    >>> for tau in (1000, 3):
    ...     _ = plt.plot(omega, resolution.convolve(omega, tau, 0.6), label=f"tau = {tau}")
    >>> _ = plt.gca().set(xlabel="omega", ylabel="spectrum")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """

    @overload
    def convolve(self, omega: float, tau: float, beta: float) -> np.float64: ...
    @overload
    def convolve(self, omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Floats: ...
    def convolve(self, omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
        """Return the exact convolution of the histogram with `spectrum`.

        Parameters
        ----------
        omega : array_like
            Where to evaluate it: any points, in any order, but no NaN.
        tau, beta : array_like
            Relaxation time and stretching exponent. They broadcast with `omega`.

        Returns
        -------
        scalar or ndarray
            A density of unit area, to 1e-10 relative or better. Where negative bins cancel
            positive ones, that is relative to the result for ``abs(intensity)``.

        Notes
        -----
        N points and M bins need O(N + M) memory. They need O(N + M) function values if the
        bins are uniform and the points have the same spacing, at any offset; otherwise N M.
        """
        arguments = {"omega": omega, "tau": tau, "beta": beta}
        return dispatch("convolve", self._convolve, arguments, (1,), resolution=self)

    def _convolve(self, points: Floats, tau: Floats, beta: Floats) -> Floats:
        require_no_nan("omega", points)
        return each_line(self._line, 1, tau, beta, points)[0]

    def _line(self, tau: float, beta: float, points: Floats) -> Floats:
        line = points, np.asarray(tau), np.asarray(beta)
        values = self._on_lattice(*line)
        return self._pair_by_pair(*line) if values is None else values

    def _pair_by_pair(self, points: Floats, tau: Floats, beta: Floats) -> Floats:
        result, areas = np.empty(points.size), self._density * self._widths
        rows = max(1, _PAIRS_AT_ONCE // self._edges.size)
        for start in range(0, points.size, rows):
            offsets = points[start : start + rows, None] - self._edges
            result[start : start + rows] = _means(offsets, self._widths, tau, beta) @ areas
        return result

    def _on_lattice(self, points: Floats, tau: Floats, beta: Floats) -> Floats | None:
        """Convolve as sequences, if points and edges lie on lattices of one step; else None.

        The sums are direct: an FFT would drown the tails in the rounding of the peak.
        """
        edges, bins = self._edges, self._widths.size
        if points.size < 2:
            return None
        # Long double shows how far the rounded grids lie off their lattices.
        step, origin = (np.longdouble(edges[-1]) - edges[0]) / bins, np.longdouble(points.min())
        span = np.rint((points.max() - origin) / step)
        if not span <= _MOST_SITES * (points.size + bins):
            return None
        sites = np.rint((points - origin) / step).astype(np.intp)
        point_shifts = (points - origin - sites * step).astype(np.float64)
        edge_shifts = (edges - (edges[0] + np.arange(bins + 1) * step)).astype(np.float64)
        if np.abs(point_shifts).max() + np.abs(edge_shifts).max() > _LATTICE_TOLERANCE * step:
            return None

        # offsets[i - j + bins] is from edge j to site i.
        offsets = (origin - edges[0] + np.arange(-bins, int(span) + 1) * step).astype(np.float64)
        width = np.array(step, dtype=np.float64)
        means = _means(offsets, width, tau, beta)
        result: Floats = np.convolve(means, self._density * width, "valid")[sites]

        # To shift a point against an edge adds the spectrum there, times the histogram's jump.
        jumps = np.diff(self._density, prepend=0, append=0)
        slopes = _spectrum(offsets, tau, beta)
        nearest = np.abs(offsets).argmin()
        slopes[nearest] = 0
        result += point_shifts * np.convolve(slopes, jumps, "valid")[sites]
        result -= np.convolve(slopes, jumps * edge_shifts, "valid")[sites]

        # At the offset nearest zero the line can be narrower than the shift, so integrate.
        edge_of = sites + bins - nearest
        (near,) = np.nonzero((edge_of >= 0) & (edge_of <= bins))
        actual = points[near] - edges[edge_of[near]]
        ends = np.column_stack([np.full(near.size, offsets[nearest]), actual])
        shifts = np.diff(ends)
        areas = _means(ends, np.abs(shifts), tau, beta) * shifts
        result[near] += jumps[edge_of[near]] * areas[:, 0]
        return result
