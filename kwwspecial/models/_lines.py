"""The relaxation and its spectra."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .._ufuncs.registry import _bin_mean, _modulus, _product, kwwc, kwwchi
from ._arguments import Complexes, Floats, as_floats, is_plain, require_grid
from ._dispatch import dispatch
from ._labels import bare, starts_and_ends
from ._units import split


def _relaxation(t: Any, tau: Any, beta: Any) -> Any:
    return np.exp(0 * beta - (np.abs(t) / tau) ** beta)  # 1**NaN alone would be 1


def _spectrum(omega: Any, tau: Any, beta: Any) -> Any:
    return _product(kwwc(_product(omega, tau), beta), tau / np.pi)


def _binned(starts: Any, ends: Any, tau: Any, beta: Any) -> Any:
    return _bin_mean(starts, ends, np.abs(ends - starts), tau, beta)


def _susceptibility(omega: Any, tau: Any, beta: Any) -> Any:
    return kwwchi(_product(omega, tau), beta)


def _complex_modulus(omega: Any, tau: Any, beta: Any) -> Any:
    return _modulus(_product(omega, tau), beta)


def centred_spectrum(omega: Any, width: Any, tau: Any, beta: Any) -> Any:
    """Return the mean of `spectrum` over a bin about each point; a width may be 0."""
    arguments = {"edges": omega - width / 2, "ends": omega + width / 2, "tau": tau, "beta": beta}
    return dispatch("spectrum", _binned, arguments, (1,))


@overload
def relaxation(t: float, tau: float, beta: float) -> np.float64: ...
@overload
def relaxation(t: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Floats: ...
def relaxation(t: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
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
    return dispatch("relaxation", _relaxation, {"t": t, "tau": tau, "beta": beta}, (0,))


@overload
def spectrum(omega: float, tau: float, beta: float) -> np.float64: ...
@overload
def spectrum(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Floats: ...
def spectrum(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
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
    if is_plain(omega, tau, beta):
        return _spectrum(omega, tau, beta)
    arguments = {"omega": omega, "tau": tau, "beta": beta}
    return dispatch("spectrum", _spectrum, arguments, (1,))


def binned_spectrum(edges: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Floats:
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
    grid: Any = edges
    if is_plain(grid, tau, beta) and grid.ndim == 1 and grid.size > 1:
        starts, ends = grid[:-1], grid[1:]
        if grid[0] > -1e300 and grid[-1] < 1e300 and (starts < ends).all():
            return _bin_mean(starts, ends, ends - starts, tau, beta)  # type: ignore[no-any-return]
    require_grid("edges", as_floats("edges", split(bare(edges))[0]))
    arguments = dict(zip(("edges", "ends"), starts_and_ends(edges), strict=True))
    means: Floats = dispatch(
        "binned_spectrum", _binned, arguments | {"tau": tau, "beta": beta}, (1,)
    )
    return means


@overload
def susceptibility(omega: float, tau: float, beta: float) -> np.complex128: ...
@overload
def susceptibility(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Complexes: ...
def susceptibility(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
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
    if is_plain(omega, tau, beta):
        return _susceptibility(omega, tau, beta)
    arguments = {"omega": omega, "tau": tau, "beta": beta}
    return dispatch("susceptibility", _susceptibility, arguments, (0,), dtype="D")


@overload
def modulus(omega: float, tau: float, beta: float) -> np.complex128: ...
@overload
def modulus(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Complexes: ...
def modulus(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
    """Return the complex modulus ``w * (kwws(w, beta) + 1j * kwwc(w, beta))`` at w = omega tau.

    Examples
    --------
    >>> from kwwspecial import models
    >>> models.modulus([0.0, 0.5], tau=2.0, beta=1.0)
    array([0. +0.j , 0.5+0.5j])
    """
    if is_plain(omega, tau, beta):
        return _complex_modulus(omega, tau, beta)
    arguments = {"omega": omega, "tau": tau, "beta": beta}
    return dispatch("modulus", _complex_modulus, arguments, (0,), dtype="D")
