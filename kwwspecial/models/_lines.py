"""The relaxation and its spectra."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._ufuncs.registry import _modulus, kwwc, kwwchi
from ._arguments import as_floats, parameters, require_grid
from ._bins import bin_means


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
    tau, beta = parameters("relaxation", tau, beta)
    with np.errstate(all="ignore"):
        power = (np.abs(as_floats("t", t)) / tau) ** beta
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
    tau, beta = parameters("spectrum", tau, beta)
    with np.errstate(all="ignore"):
        values: NDArray[np.float64] = kwwc(as_floats("omega", omega) * tau, beta)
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
    grid = as_floats("edges", edges)
    require_grid("edges", grid)
    tau, beta = parameters("binned_spectrum", tau, beta)
    with np.errstate(all="ignore"):
        widths = np.abs(np.diff(grid))
        np.broadcast_shapes(widths.shape, tau.shape, beta.shape)  # names the shapes that clash
        if np.broadcast(tau, beta).shape[-1:] in ((), (1,)):
            return bin_means(grid, widths, tau, beta)
        # Neighbouring bins with different parameters cannot share an edge.
        pairs = np.stack([grid[..., :-1], grid[..., 1:]], axis=-1)
        return bin_means(pairs, widths[..., None], tau[..., None], beta[..., None])[..., 0]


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
    tau, beta = parameters("susceptibility", tau, beta)
    with np.errstate(all="ignore"):
        chi: NDArray[np.complex128] = kwwchi(as_floats("omega", omega) * tau, beta)
        return chi


def modulus(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> NDArray[np.complex128]:
    """Return the complex modulus ``w * (kwws(w, beta) + 1j * kwwc(w, beta))`` at w = omega tau.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.modulus([0.0, 0.5], tau=2.0, beta=1.0)
    array([0. +0.j , 0.5+0.5j])
    """
    tau, beta = parameters("modulus", tau, beta)
    with np.errstate(all="ignore"):
        values: NDArray[np.complex128] = _modulus(as_floats("omega", omega) * tau, beta)
        return values
