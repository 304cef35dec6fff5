"""The Laplace transform of the relaxation, and the distribution of times behind it."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._ufuncs.registry import _density_per_log, _product, kwwl
from ._arguments import BELOW_ONE, Floats, is_plain
from ._dispatch import dispatch


def _scaled(values: Any, factor: Any) -> Any:
    """Multiply each part by itself. A complex product would turn an infinite part into NaN."""
    if not np.iscomplexobj(values):
        return _product(values, factor)
    result = np.empty(np.broadcast(values, factor).shape, complex)
    _product(values.real, factor, out=result.real)
    _product(values.imag, factor, out=result.imag)
    return result[()]


def _laplace(s: Any, tau: Any, beta: Any) -> Any:
    return _scaled(kwwl(_scaled(s, tau), beta), tau)


def _time_distribution(time: Any, tau: Any, beta: Any) -> Any:
    return _density_per_log(tau / time, beta)


@overload
def laplace(s: float, tau: float, beta: float) -> np.float64: ...
@overload
def laplace(s: complex, tau: float, beta: float) -> np.float64 | np.complex128: ...
@overload
def laplace(s: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> NDArray[Any]: ...
def laplace(s: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
    """Return the Laplace transform of `relaxation`, which is ``tau * kwwl(s * tau, beta)``.

    Parameters
    ----------
    s : array_like
        A real or complex rate, in the inverse unit of `tau`. A negative real part gives NaN
        and a domain error.
    tau, beta : array_like
        Relaxation time and stretching exponent.

    Returns
    -------
    scalar or ndarray
        A time, which is complex if `s` is. At ``s = 0`` it is `mean_time`.

    See Also
    --------
    spectrum : The real part at ``s = -1j * omega``, over pi.
    kwwspecial.kwwl : The same without units, and its accuracy.

    Notes
    -----
    ``laplace(rate - 1j * omega, tau, beta).real / pi`` is the spectrum, of unit area, of
    `relaxation` times ``exp(-rate * abs(t))``. That is `spectrum` convolved with a Lorentzian
    whose half width is the rate.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.laplace([0.0, 0.5], tau=2.0, beta=0.5)
    array([4.        , 0.90871728])
    >>> omega = np.linspace(-3, 3, 601)
    >>> for rate in (0.0, 0.1, 0.5):
    ...     line = models.laplace(rate - 1j * omega, 2.0, 0.5).real / np.pi
    ...     _ = plt.semilogy(omega, line, label=f"rate = {rate}")
    >>> _ = plt.gca().set(xlabel="omega", ylabel="spectrum")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """
    if is_plain(s.real if type(s) is np.ndarray else s, tau, beta):
        return _laplace(s, tau, beta)
    arguments = {"s": s, "tau": tau, "beta": beta}
    return dispatch("laplace", _laplace, arguments, (1,), dtype=None)


@overload
def time_distribution(time: float, tau: float, beta: float) -> np.float64: ...
@overload
def time_distribution(time: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Floats: ...
def time_distribution(time: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
    """Return the density of relaxation times, per unit of ``ln(time)``.

    `relaxation` at ``t`` is the integral of this density times ``exp(-t / time)`` over
    ``ln(time)``. It is ``u * kwwr(u, beta)`` with ``u = tau / time``.

    Parameters
    ----------
    time : array_like
        The time constant of an exponential decay, in the unit of `tau`.
    tau, beta : array_like
        Relaxation time and stretching exponent. `beta` must be below 1: at 1 there is a single
        time, and above 1 no distribution exists.

    Returns
    -------
    scalar or ndarray
        It has unit area over ``ln(time)``, and is 0 for ``time <= 0``. Multiply it by
        ``ln(10)`` for the density per decade, or divide it by `time` for that per unit of time.

    See Also
    --------
    mean_time : The mean of this distribution.
    kwwspecial.kwwr : The density of the rates, and its accuracy.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.time_distribution([0.2, 2.0, 20.0], tau=2.0, beta=0.5).round(4)
    array([0.087 , 0.2197, 0.0732])
    >>> time = np.geomspace(1e-3, 1e3, 400)
    >>> for beta in (0.3, 0.6, 0.8):
    ...     density = models.time_distribution(time, 2.0, beta)
    ...     _ = plt.semilogx(time, density, label=f"beta = {beta}")
    >>> _ = plt.gca().set(xlabel="time", ylabel="density per ln(time)")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """
    arguments = {"time": time, "tau": tau, "beta": beta}
    return dispatch("time_distribution", _time_distribution, arguments, (0,), betas=BELOW_ONE)
