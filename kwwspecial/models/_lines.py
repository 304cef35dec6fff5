"""The relaxation and its spectra."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .._constants import LEAST_B
from .._ufuncs.registry import _bin_mean, _modulus, _product, kwwc, kwwchi
from ._arguments import POSITIVE, Complexes, Floats, as_floats, is_plain, require_grid
from ._dispatch import dispatch
from ._labels import bare, starts_and_ends
from ._units import split

_LEAST_NORMAL = np.finfo(float).smallest_normal


def _relaxation(t: Any, tau: Any, beta: Any) -> Any:
    ratio = np.abs(t) / tau
    power = ratio**beta
    # With a small beta, the power is moderate even where the ratio overflows or underflows.
    is_extreme = (beta < LEAST_B) & ((ratio < _LEAST_NORMAL) | (ratio == np.inf))
    if np.any(is_extreme):
        power = np.where(is_extreme, np.abs(t) ** beta / tau**beta, power)
    return np.exp(0 * beta - power)  # 1**NaN alone would be 1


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
        Relaxation time and stretching exponent. `beta` may be any positive number; above 1, the
        function is a compressed exponential.

    Returns
    -------
    scalar or ndarray
        It falls from 1 at ``t = 0``.

    See Also
    --------
    spectrum, susceptibility, modulus : Its spectra.
    mean_time : Its integral.

    Notes
    -----
    Section 2 of Wuttke [1]_ tells its history and uses.

    References
    ----------
    .. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
           https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.relaxation([0.0, 2.0, 8.0], tau=2.0, beta=0.5)
    array([1.        , 0.36787944, 0.13533528])
    >>> t = np.geomspace(1e-3, 1e3, 200)
    >>> for beta in (0.3, 0.6, 1.0):
    ...     _ = plt.semilogx(t, models.relaxation(t, 2.0, beta), label=f"beta = {beta}")
    >>> _ = plt.gca().set(xlabel="t", ylabel="relaxation")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """
    arguments = {"t": t, "tau": tau, "beta": beta}
    return dispatch("relaxation", _relaxation, arguments, (0,), betas=POSITIVE)


@overload
def spectrum(omega: float, tau: float, beta: float) -> np.float64: ...
@overload
def spectrum(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Floats: ...
def spectrum(omega: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Any:
    """Return the scattering law ``tau * kwwc(omega * tau, beta) / pi``, of unit area.

    These are point values. For data in bins that are not much narrower than the line,
    use `binned_spectrum` or `SmoothResolution`.

    Parameters
    ----------
    omega : array_like
        Angular frequency, in the inverse unit of `tau`: an energy transfer over hbar.
    tau, beta : array_like
        Relaxation time and stretching exponent.

    Returns
    -------
    scalar or ndarray
        A density in `omega`.

    See Also
    --------
    binned_spectrum, SmoothResolution : With bins, and with a resolution.
    half_width : Its width.
    kwwspecial.fitting.SpectrumModel : As an lmfit model.

    Notes
    -----
    It is the two-sided Fourier transform of `relaxation`, over 2 pi, as in the first appendix of
    Wuttke [1]_.

    References
    ----------
    .. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
           https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.spectrum([0.0, 0.5], tau=2.0, beta=0.5)
    array([1.27323954, 0.17221429])
    >>> omega = np.linspace(-3, 3, 601)
    >>> for beta in (0.3, 0.6, 1.0):
    ...     _ = plt.semilogy(omega, models.spectrum(omega, 2.0, beta), label=f"beta = {beta}")
    >>> _ = plt.gca().set(xlabel="omega", ylabel="spectrum")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """
    if is_plain(omega, tau, beta):
        return _spectrum(omega, tau, beta)
    arguments = {"omega": omega, "tau": tau, "beta": beta}
    return dispatch("spectrum", _spectrum, arguments, (1,))


def binned_spectrum(edges: ArrayLike, tau: ArrayLike, beta: ArrayLike) -> Floats:
    """Return the exact mean of `spectrum` over each bin.

    Parameters
    ----------
    edges : array_like
        N + 1 bin edges along the last axis, as angular frequencies in the inverse unit of `tau`;
        ascending or descending, evenly spaced or not.
    tau, beta : array_like
        Relaxation time and stretching exponent. They broadcast with the N bins.

    Returns
    -------
    ndarray
        N means, to 1e-10 relative or better.

    Raises
    ------
    ValueError
        If the edges are unsorted, repeated or not finite, or fewer than two.

    See Also
    --------
    spectrum : Point values.
    SmoothResolution : With a resolution.

    Notes
    -----
    A mean comes from the integral `kwwspecial.kwwp` at the bin's edges, so a line keeps its area
    however narrow it is.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> models.binned_spectrum([-3.0, -1.0, 1.0, 3.0], tau=1e15, beta=0.5).round(6)
    array([0. , 0.5, 0. ])
    >>> edges, omega = np.linspace(-3, 3, 16), np.linspace(-3, 3, 601)
    >>> _ = plt.stairs(models.binned_spectrum(edges, 2.0, 0.5), edges, label="bin means")
    >>> _ = plt.plot(omega, models.spectrum(omega, 2.0, 0.5), label="point values")
    >>> _ = plt.gca().set(xlabel="omega", ylabel="spectrum")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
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

    Parameters
    ----------
    omega : array_like
        Angular frequency, in the inverse unit of `tau`: 2 pi times the frequency.
    tau, beta : array_like
        Relaxation time and stretching exponent.

    Returns
    -------
    complex scalar or ndarray
        It is 1 at ``omega = 0``. Its imaginary part, the loss, is positive for ``omega > 0``.

    See Also
    --------
    modulus, loss_peak
    kwwspecial.fitting.SusceptibilityModel : As an lmfit model.

    Notes
    -----
    The first appendix of Wuttke [1]_ derives it from the relaxation function.

    References
    ----------
    .. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
           https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> print(f"{models.susceptibility(0.5, tau=2.0, beta=0.5):.4f}")
    0.5349+0.2705j
    >>> omega = np.geomspace(1e-3, 1e3, 200)
    >>> for beta in (0.3, 0.6, 1.0):
    ...     chi = models.susceptibility(omega, 2.0, beta)
    ...     _ = plt.loglog(omega, chi.imag, label=f"beta = {beta}")
    >>> _ = plt.gca().set(xlabel="omega", ylabel="loss")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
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
    """Return the complex modulus, of a stress that decays as `relaxation`.

    It is ``w * (kwws(w, beta) + 1j * kwwc(w, beta))``, with ``w = omega * tau``.

    Parameters
    ----------
    omega : array_like
        Angular frequency, in the inverse unit of `tau`: 2 pi times the frequency.
    tau, beta : array_like
        Relaxation time and stretching exponent.

    Returns
    -------
    complex scalar or ndarray
        The storage modulus, which rises from 0 to 1, plus i times the loss modulus.

    See Also
    --------
    susceptibility
    kwwspecial.fitting.ModulusModel : As an lmfit model.

    Notes
    -----
    It equals ``1 - conj(susceptibility)``. That form loses its digits at low frequencies; here
    each part is good to 4.4e-16 relative.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import models
    >>> print(f"{models.modulus(1e-9, tau=1.0, beta=0.5):.3g}")
    1.2e-17+2e-09j
    >>> omega = np.geomspace(1e-3, 1e3, 200)
    >>> for beta in (0.3, 0.6, 1.0):
    ...     _ = plt.loglog(omega, models.modulus(omega, 2.0, beta).real, label=f"beta = {beta}")
    >>> _ = plt.gca().set(xlabel="omega", ylabel="storage")
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """
    if is_plain(omega, tau, beta):
        return _complex_modulus(omega, tau, beta)
    arguments = {"omega": omega, "tau": tau, "beta": beta}
    return dispatch("modulus", _complex_modulus, arguments, (0,), dtype="D")
