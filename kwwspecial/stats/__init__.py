"""The symmetric stable distribution, for ``scipy.stats``."""

from typing import Any

import numpy as np
from scipy import special, stats
from scipy.stats._distn_infrastructure import _ShapeInfo

from .._constants import LEAST_B, MOST_B
from .._ufuncs.registry import kwwc, kwwpc, kwwpcinv, kwwpinv, log_kwwc, log_kwwpc
from . import _likelihood

__all__ = ["symmetric_stable"]

_LOG_PI = np.log(np.pi)


class symmetric_stable_gen(stats.rv_continuous):
    r"""The symmetric stable distribution, with the characteristic function exp(-abs(t)**alpha).

    It equals ``scipy.stats.levy_stable(alpha, 0)`` for ``0.1 <= alpha <= 2``, and has the methods
    of any ``rv_continuous``, with ``loc`` and ``scale``. There is no skewness.

    See Also
    --------
    kwwspecial.kwwc, kwwspecial.kwwpc, kwwspecial.kwwpcinv

    Notes
    -----
    The density is ``kwwc(x, alpha) / pi``. At ``alpha = 1`` this is Cauchy's distribution, and at
    2 the normal one of variance 2. Probabilities, their logarithms and quantiles keep their
    relative accuracy in both tails and at the median. ``rvs`` uses the direct method of Chambers,
    Mallows and Stuck.

    For ``alpha < 2`` even moments are infinite, and odd ones NaN from the order ``alpha`` on.

    ``fit`` maximises the likelihood, and takes ``f0``, ``floc`` and ``fscale``. It needs no
    starting values. It raises ``ValueError`` for empty, constant or non-finite data, and for data
    with so many equal values that the likelihood has no maximum.

    References
    ----------
    J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
    https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial.stats import symmetric_stable
    >>> print(f"{symmetric_stable.sf(1e30, 1.5):.6e}")
    1.994711e-46
    >>> x = np.linspace(-10, 10, 401)
    >>> for alpha in (0.6, 1.0, 1.6, 2.0):
    ...     _ = plt.semilogy(x, symmetric_stable.pdf(x, alpha), label=f"alpha = {alpha}")
    >>> _ = plt.gca().set(xlabel="x", ylabel="density", ylim=(1e-4, 1))
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """

    def _shape_info(self) -> list[_ShapeInfo]:
        return [_ShapeInfo("alpha", False, (LEAST_B, MOST_B), (True, True))]

    def _argcheck(self, alpha: Any) -> Any:
        return (alpha >= LEAST_B) & (alpha <= MOST_B)

    def _pdf(self, x: Any, alpha: Any) -> Any:
        return kwwc(x, alpha, dtype=float) / np.pi

    def _logpdf(self, x: Any, alpha: Any) -> Any:
        return log_kwwc(x, alpha, dtype=float) - _LOG_PI

    def _sf(self, x: Any, alpha: Any) -> Any:
        return kwwpc(x, alpha, dtype=float) / np.pi

    def _cdf(self, x: Any, alpha: Any) -> Any:
        return self._sf(-x, alpha)

    def _logsf(self, x: Any, alpha: Any) -> Any:
        near_zero = np.log1p(-self._sf(np.abs(x), alpha))
        return np.where(x < 0, near_zero, log_kwwpc(np.abs(x), alpha, dtype=float) - _LOG_PI)

    def _logcdf(self, x: Any, alpha: Any) -> Any:
        return self._logsf(-x, alpha)

    def _ppf(self, q: Any, alpha: Any) -> Any:
        q, alpha = np.broadcast_arrays(np.asarray(q, float), np.asarray(alpha, float))
        # Both q - 1/2 and 1 - q are exact where they are used.
        middle, x = np.abs(q - 0.5) < 0.25, np.empty(q.shape)
        x[middle] = kwwpinv(np.pi * (q[middle] - 0.5), alpha[middle])
        x[~middle] = kwwpcinv(np.pi * np.minimum(q, 1 - q)[~middle], alpha[~middle])
        return np.copysign(x, q - 0.5)

    def _isf(self, q: Any, alpha: Any) -> Any:
        return 0.0 - self._ppf(q, alpha)

    def _rvs(self, alpha: Any, size: Any = (), random_state: Any = None) -> Any:
        pairs = random_state.uniform(size=(*size, 2))  # so that a value is the same in any shape
        angle, wait = np.pi * (pairs[..., 0] - 0.5), -np.log1p(-pairs[..., 1])
        alpha = np.asarray(alpha, float)
        cosine = np.cos(angle)
        base = np.cos((1 - alpha) * angle) / (cosine * wait)
        return np.sin(alpha * angle) / cosine * base ** ((1 - alpha) / alpha)

    def _stats(self, alpha: Any) -> Any:
        shape = np.where(alpha == 2, 0.0, np.nan)
        return np.where(alpha > 1, 0.0, np.nan), np.where(alpha == 2, 2.0, np.inf), shape, shape

    def _munp(self, n: Any, alpha: Any) -> Any:
        odd = np.where((n < alpha) | (alpha == 2), 0.0, np.nan)
        even = np.where((n == 0) | (alpha == 2), special.poch(n / 2 + 1, n / 2), np.inf)
        return np.where(n % 2, odd, even)

    def moment(self, order: Any, *args: Any, **kwds: Any) -> Any:
        """Return the non-central moment of the given order."""
        with np.errstate(invalid="ignore"):
            value = super().moment(order, *args, **kwds)
        # SciPy builds even moments from odd ones, which need not exist.
        is_infinite = np.isinf(self.var(*args, **kwds)) & (order > 0 and order % 2 == 0)
        return np.where(is_infinite, np.inf, value)[()]

    def _entropy(self, alpha: Any) -> Any:
        """The trapezoid rule in ln x; what lies beyond its ends is below 1e-17."""
        x = np.exp(np.arange(-70, 45 / alpha, 1 / 32))
        log_density = self._logpdf(x, alpha)
        return -2 / 32 * np.sum(x * np.exp(log_density) * log_density)

    def _fitstart(self, data: Any, args: Any = None) -> Any:
        values = data._uncensor() if isinstance(data, stats.CensoredData) else data
        return _likelihood.start(_likelihood.checked(values), None, None, None)

    def fit(self, data: Any, *args: Any, **kwds: Any) -> Any:
        """Return alpha, loc and scale of the greatest likelihood.

        The arguments are those of ``rv_continuous.fit``, which takes over for censored data,
        another method or an optimizer. Otherwise starting values are not used.
        """
        if isinstance(data, stats.CensoredData) and not data.num_censored():
            data = data._uncensor()
        is_plain = str(kwds.get("method", "mle")).lower() == "mle" and "optimizer" not in kwds
        if isinstance(data, stats.CensoredData) or not is_plain:
            return super().fit(data, *args, **kwds)
        if len(args) > 1:
            raise TypeError("Too many input arguments.")
        shapes = [kwds.pop(name, None) for name in ("f0", "falpha", "fix_alpha")]
        shapes = [shape for shape in shapes if shape is not None]
        if len(shapes) > 1:
            raise ValueError("alpha is fixed more than once")
        fixed = shapes[0] if shapes else None, kwds.pop("floc", None), kwds.pop("fscale", None)
        if unknown := set(kwds) - {"loc", "scale", "method"}:
            raise TypeError(f"Unknown arguments: {', '.join(sorted(unknown))}.")
        return _likelihood.maximise(_likelihood.checked(data), *fixed)


symmetric_stable = symmetric_stable_gen(name="symmetric_stable")
