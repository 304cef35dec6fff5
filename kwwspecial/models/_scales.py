"""Times and frequencies that characterise a line."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from .._ufuncs.registry import kwwc, kwwc_grad
from ._arguments import Floats, parameters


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
    tau, beta = parameters("mean_time", tau, beta)
    with np.errstate(all="ignore"):
        time: NDArray[np.float64] = tau * kwwc(0.0, beta)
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
        return float(kwwc(w, b) / kwwc(0.0, b) - 0.5)

    return _frequency_of_root(above_half, *parameters("half_width", tau, beta))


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
        return float(1 + w * kwwc_grad(w, b)[0] / kwwc(w, b))

    return _frequency_of_root(log_slope, *parameters("loss_peak", tau, beta))


def _frequency_of_root(
    function: Callable[[float, float], float], tau: Floats, beta: Floats
) -> Floats:
    """Solve function(omega tau, beta) = 0. Both roots lie between 1e-14 and 2, for every beta."""

    def root(b: float) -> float:
        if np.isnan(b):
            return np.nan
        return float(np.exp(brentq(lambda x: function(np.exp(x), b), -33, 0.7, xtol=1e-16)))

    with np.errstate(all="ignore"):
        omega: Floats = np.vectorize(root, otypes=[float])(beta) / tau
        return omega
