"""Times and frequencies that characterise a line."""

import functools
from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .._constants import LEAST_B, MOST_B
from .._ufuncs.domain import warn_caller
from .._ufuncs.registry import kwwc, kwwc_grad
from ._arguments import POSITIVE, Floats
from ._dispatch import dispatch

_LARGEST_FACTORIAL = 170  # that a float can hold

_Falling = Callable[[Any, Any], Any]
"""A function of (w, b) that falls through zero once."""


def _mean_time(tau: Floats, beta: Floats) -> Any:
    """Within the transform's range, gamma(1 + 1/beta) is its value at zero, to the last bit."""
    is_beyond = (beta < LEAST_B) | (beta > MOST_B)
    mean = tau * kwwc(0.0, np.where(is_beyond, 1.0, beta))
    if is_beyond.any():
        mean = np.where(is_beyond, _times_factorial(tau, 1 / beta), mean)[()]
    if np.isinf(mean).any():
        _report_overflow()
    return mean


def _times_factorial(tau: Floats, n: Floats) -> Any:
    """Return tau * gamma(1 + n), which a small tau can keep finite where gamma overflows."""
    from scipy import special  # only here, since it takes long to import

    directly = tau * special.gamma(1 + np.minimum(n, _LARGEST_FACTORIAL))
    by_logarithms = np.exp(np.log(tau) + special.gammaln(1 + n))
    return np.where(n > _LARGEST_FACTORIAL, by_logarithms, directly)


def _report_overflow() -> None:
    from scipy import special

    message = "kwwspecial/mean_time: overflow: the result is too large for a float"
    if special.geterr()["overflow"] == "raise":
        raise special.SpecialFunctionError(message)
    if special.geterr()["overflow"] == "warn":
        warn_caller(message, special.SpecialFunctionWarning)


def _above_half(w: Any, b: Any) -> Any:
    return kwwc(w, b) / kwwc(0.0, b) - 0.5


def _log_slope_of_loss(w: Any, b: Any) -> Any:
    return 1 + w * kwwc_grad(w, b)[0] / kwwc(w, b)


@functools.cache
def _roots(function: _Falling) -> tuple[Floats, Floats, Floats]:
    """Return b on a grid, ln w at the root, and the function's slope in ln w there."""
    b = np.geomspace(LEAST_B, MOST_B, 1000)
    x, step = np.full(b.size, -16.0), 8.5  # both roots lie between 1e-14 and 2
    while step > 1e-7:
        x, step = x + np.copysign(step, function(np.exp(x), b)), step / 2
    return b, x, (function(np.exp(x + 1e-3), b) - function(np.exp(x - 1e-3), b)) / 2e-3


def _frequency_of_root(function: _Falling, tau: Floats, beta: Floats) -> Any:
    """The interpolated root and slope are good to 2e-4, so each step gains as many digits."""
    grid, roots, slopes = _roots(function)
    w, slope = np.exp(np.interp(beta, grid, roots)), np.interp(beta, grid, slopes)
    for _ in range(4):
        w = w - w * function(w, beta) / slope
    return w / tau


@overload
def mean_time(tau: float, beta: float) -> np.float64: ...
@overload
def mean_time(tau: ArrayLike, beta: ArrayLike) -> Floats: ...
def mean_time(tau: ArrayLike, beta: ArrayLike) -> Any:
    """Return the mean relaxation time ``tau * gamma(1 + 1/beta)``.

    Parameters
    ----------
    tau, beta : array_like
        Relaxation time and stretching exponent. `beta` may be any positive number.

    Returns
    -------
    scalar or ndarray
        The mean time, in the unit of `tau`. If it is too large for a float, the result is
        infinite, with the ``overflow`` error of ``scipy.special.errstate``.

    See Also
    --------
    half_width, loss_peak

    Notes
    -----
    It is the integral of `relaxation` over all positive times.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.mean_time(3.0, [0.5, 1.0])
    array([6., 3.])
    >>> beta = np.linspace(0.3, 2, 100)
    >>> _ = plt.plot(beta, models.mean_time(1.0, beta))
    >>> _ = plt.gca().set(xlabel="beta", ylabel="mean time / tau")
    >>> plt.show()  # doctest: +SKIP
    """
    return dispatch("mean_time", _mean_time, {"tau": tau, "beta": beta}, (1,), betas=POSITIVE)


@overload
def half_width(tau: float, beta: float) -> np.float64: ...
@overload
def half_width(tau: ArrayLike, beta: ArrayLike) -> Floats: ...
def half_width(tau: ArrayLike, beta: ArrayLike) -> Any:
    """Return the half width at half maximum of `spectrum`, as an angular frequency.

    Parameters
    ----------
    tau, beta : array_like
        Relaxation time and stretching exponent.

    Returns
    -------
    scalar or ndarray
        In the inverse unit of `tau`, to 1e-14 relative.

    See Also
    --------
    spectrum, loss_peak, mean_time

    Notes
    -----
    For a small `beta` it is far below ``1 / tau``; at ``beta = 1`` the two are equal.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.half_width(2.0, [0.5, 1.0, 2.0])
    array([0.11177601, 0.5       , 0.83255461])
    >>> beta = np.linspace(0.3, 2, 100)
    >>> _ = plt.semilogy(beta, models.half_width(1.0, beta))
    >>> _ = plt.gca().set(xlabel="beta", ylabel="half width times tau")
    >>> plt.show()  # doctest: +SKIP
    """
    root = functools.partial(_frequency_of_root, _above_half)
    return dispatch("half_width", root, {"tau": tau, "beta": beta}, (-1,))


@overload
def loss_peak(tau: float, beta: float) -> np.float64: ...
@overload
def loss_peak(tau: ArrayLike, beta: ArrayLike) -> Floats: ...
def loss_peak(tau: ArrayLike, beta: ArrayLike) -> Any:
    """Return the angular frequency at which the imaginary part of `susceptibility` peaks.

    Parameters
    ----------
    tau, beta : array_like
        Relaxation time and stretching exponent.

    Returns
    -------
    scalar or ndarray
        In the inverse unit of `tau`, to 1e-10 relative.

    See Also
    --------
    susceptibility, half_width, mean_time

    Notes
    -----
    The loss of `modulus` peaks there too. Divide by 2 pi for the frequency.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.loss_peak(2.0, [0.5, 1.0, 2.0]).round(4)
    array([0.3685, 0.5   , 0.7071])
    >>> beta = np.linspace(0.3, 2, 100)
    >>> _ = plt.plot(beta, models.loss_peak(1.0, beta))
    >>> _ = plt.gca().set(xlabel="beta", ylabel="peak frequency times tau")
    >>> plt.show()  # doctest: +SKIP
    """
    root = functools.partial(_frequency_of_root, _log_slope_of_loss)
    return dispatch("loss_peak", root, {"tau": tau, "beta": beta}, (-1,))
