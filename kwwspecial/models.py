"""KWW models in physical units.

Omega is an angular frequency, in the inverse unit of `tau`. Arguments broadcast and are
computed in float64. A `tau` that is not positive and finite, or a `beta` outside 0.1 to 2,
gives NaN and the ``domain`` error of ``scipy.special.errstate``.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from ._models import arguments as _arguments
from ._models.bins import bin_means as _bin_means
from ._models.resolution import Resolution
from ._ufuncs import registry as _kww

__all__ = [
    "Resolution",
    "binned_spectrum",
    "half_width",
    "loss_peak",
    "mean_time",
    "relaxation",
    "spectrum",
    "susceptibility",
]


def relaxation(t: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> NDArray[np.float64]:
    """Return the stretched exponential ``exp(-(abs(t) / tau)**beta)``.

    Parameters
    ----------
    t : array_like
        Time, in the unit of `tau`.
    tau, beta : array_like
        Relaxation time and exponent.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.relaxation([0.0, 2.0, 8.0], tau=2.0, beta=0.5)
    array([1.        , 0.36787944, 0.13533528])
    """
    tau, beta = _arguments.parameters("relaxation", tau, beta)
    with np.errstate(all="ignore"):
        power = (np.abs(_arguments.as_floats("t", t)) / tau) ** beta
        return np.exp(0 * beta - power)  # 1**NaN alone would be 1


def spectrum(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> NDArray[np.float64]:
    """Return the scattering law ``tau * kwwc(omega * tau, beta) / pi``, of unit area.

    These are point values. For data in bins that are not much narrower than the line,
    use `binned_spectrum` or `Resolution`.

    Parameters
    ----------
    omega : array_like
        Angular frequency.
    tau, beta : array_like
        Relaxation time and exponent.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.spectrum([0.0, 0.5], tau=2.0, beta=1.0)
    array([0.63661977, 0.31830989])
    """
    tau, beta = _arguments.parameters("spectrum", tau, beta)
    with np.errstate(all="ignore"):
        values: NDArray[np.float64] = _kww.kwwc(_arguments.as_floats("omega", omega) * tau, beta)
        return values * (tau / np.pi)


def binned_spectrum(edges: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> NDArray[np.float64]:
    """Return the exact mean of `spectrum` over each bin, to 1e-10 relative or better.

    Parameters
    ----------
    edges : array_like
        N + 1 bin edges along the last axis, ascending or descending, evenly spaced or not.
    tau, beta : array_like
        Relaxation time and exponent. They broadcast with the N bins.

    Raises
    ------
    ValueError
        If the edges are unsorted, repeated or not finite, or fewer than two.

    Examples
    --------
    A narrow line puts all its area into one bin:

    >>> from kwwspecial import models
    >>> models.binned_spectrum([-3.0, -1.0, 1.0, 3.0], tau=1e9, beta=1.0).round(6)
    array([0. , 0.5, 0. ])
    """
    grid = _arguments.as_floats("edges", edges)
    _arguments.require_grid("edges", grid)
    tau, beta = _arguments.parameters("binned_spectrum", tau, beta)
    with np.errstate(all="ignore"):
        widths = np.abs(np.diff(grid))
        np.broadcast_shapes(widths.shape, tau.shape, beta.shape)  # names the shapes that clash
        if np.broadcast(tau, beta).shape[-1:] in ((), (1,)):
            return _bin_means(grid, widths, tau, beta)
        # Neighbouring bins with different parameters cannot share an edge.
        pairs = np.stack([grid[..., :-1], grid[..., 1:]], axis=-1)
        return _bin_means(pairs, widths[..., None], tau[..., None], beta[..., None])[..., 0]


def susceptibility(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> NDArray[np.complex128]:
    """Return the complex susceptibility ``kwwchi(omega * tau, beta)``.

    It is 1 at ``omega = 0``. Its imaginary part, the loss, is positive for ``omega > 0``.

    Parameters
    ----------
    omega : array_like
        Angular frequency: 2 pi times the frequency.
    tau, beta : array_like
        Relaxation time and exponent.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.susceptibility([0.0, 0.5], tau=2.0, beta=1.0)
    array([1. +0.j , 0.5+0.5j])
    """
    tau, beta = _arguments.parameters("susceptibility", tau, beta)
    with np.errstate(all="ignore"):
        chi: NDArray[np.complex128] = _kww.kwwchi(_arguments.as_floats("omega", omega) * tau, beta)
        return chi


def mean_time(tau: ArrayLike, beta: ArrayLike) -> NDArray[np.float64]:
    """Return the mean relaxation time ``tau * gamma(1 + 1/beta)``.

    Parameters
    ----------
    tau, beta : array_like
        Relaxation time and exponent.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.mean_time(3.0, [0.5, 1.0])
    array([6., 3.])
    """
    tau, beta = _arguments.parameters("mean_time", tau, beta)
    with np.errstate(all="ignore"):
        time: NDArray[np.float64] = tau * _kww.kwwc(0.0, beta)
        return time


def half_width(tau: ArrayLike, beta: ArrayLike) -> NDArray[np.float64]:
    """Return the half width at half maximum of `spectrum`, as an angular frequency.

    Parameters
    ----------
    tau, beta : array_like
        Relaxation time and exponent.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.half_width(2.0, [0.5, 1.0, 2.0])
    array([0.11177601, 0.5       , 0.83255461])
    """

    def above_half(w: float, b: float) -> float:
        return float(_kww.kwwc(w, b) / _kww.kwwc(0.0, b) - 0.5)

    return _frequency_of_root(above_half, *_arguments.parameters("half_width", tau, beta))


def loss_peak(tau: ArrayLike, beta: ArrayLike) -> NDArray[np.float64]:
    """Return the angular frequency at which the imaginary part of `susceptibility` peaks.

    Parameters
    ----------
    tau, beta : array_like
        Relaxation time and exponent.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.loss_peak(2.0, [1.0, 2.0])
    array([0.5       , 0.70710678])
    """

    def log_slope(w: float, b: float) -> float:
        return float(1 + w * _kww.kwwc_grad(w, b)[0] / _kww.kwwc(w, b))

    return _frequency_of_root(log_slope, *_arguments.parameters("loss_peak", tau, beta))


def _frequency_of_root(
    function: Callable[[float, float], float], tau: _arguments.Floats, beta: _arguments.Floats
) -> _arguments.Floats:
    """Solve function(omega tau, beta) = 0. Both roots lie between 1e-14 and 2, for every beta."""

    def root(b: float) -> float:
        if np.isnan(b):
            return np.nan
        return float(np.exp(brentq(lambda x: function(np.exp(x), b), -33, 0.7, xtol=1e-16)))

    with np.errstate(all="ignore"):
        omega: _arguments.Floats = np.vectorize(root, otypes=[float])(beta) / tau
        return omega
