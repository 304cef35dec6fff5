"""The distribution's methods, as ``scipy.stats`` asks for them."""

from typing import Any

import numpy as np
from scipy import special, stats
from scipy.stats._distn_infrastructure import _ShapeInfo

from .._constants import LEAST_B, MOST_B
from .._ufuncs.registry import kwwc, kwwpc, kwwpcinv, kwwpinv, log_kwwc, log_kwwpc
from . import _fit
from ._likelihood import Fixed, Floats
from ._starts import from_quantiles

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
    The exponent ``alpha`` sets the tails: the smaller, the heavier. With ``loc = 0`` and
    ``scale = 1``, the density is ``kwwc(x, alpha) / pi``. At ``alpha = 1`` this is Cauchy's
    distribution, and at 2 the normal one of variance 2. Probabilities, their logarithms and
    quantiles keep their relative accuracy in both tails and at the median. ``rvs`` uses the direct
    method of Chambers, Mallows and Stuck.

    For ``alpha < 2`` even moments are infinite, and odd ones NaN from the order ``alpha`` on.

    ``fit`` maximises the likelihood, and needs no starting values. ``f0``, ``floc`` and ``fscale``
    hold alpha, loc and scale fixed.

    In a sample of eleven or fewer, or with many equal values, the likelihood keeps rising as the
    density collapses onto one value. ``fit`` then returns the highest local maximum. It raises
    ``ValueError`` if there is none, or if most values are equal; and for empty or non-finite data.
    Up to about twenty values, it also prefers any other maximum to such a spike at ``alpha = 0.1``.

    References
    ----------
    J. M. Chambers, C. L. Mallows and B. W. Stuck, "A method for simulating stable random
    variables", J. Am. Stat. Assoc. 71, 340 (1976).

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
        return from_quantiles(_values_of(data), Fixed())

    def fit(self, data: Any, *args: Any, **kwds: Any) -> Any:
        """Return alpha, loc and scale at the highest maximum of the likelihood.

        The arguments are those of ``rv_continuous.fit``, which takes over for censored data,
        another method or an optimizer. Otherwise starting values are not used.
        """
        values = _values_of(data)
        is_censored = isinstance(data, stats.CensoredData) and data.num_censored() > 0
        if is_censored or "optimizer" in kwds or str(kwds.get("method", "mle")).lower() != "mle":
            _fit.require_spread(values, kwds.get("floc"), kwds.get("fscale"))
            return super().fit(data, *args, **kwds)
        if len(args) > 1:
            raise TypeError("Too many input arguments.")
        alphas = [kwds.pop(name, None) for name in ("f0", "falpha", "fix_alpha")]
        alphas = [alpha for alpha in alphas if alpha is not None]
        if len(alphas) > 1:
            raise ValueError("alpha is fixed more than once")
        fixed = alphas[0] if alphas else None, kwds.pop("floc", None), kwds.pop("fscale", None)
        if unknown := set(kwds) - {"loc", "scale", "method"}:
            raise TypeError(f"Unknown arguments: {', '.join(sorted(unknown))}.")
        return tuple(_fit.maximise(values, _fit.checked_fixed(*fixed)))


def _values_of(data: Any) -> Floats:
    return _fit.sorted_values(data._uncensor() if isinstance(data, stats.CensoredData) else data)


symmetric_stable = symmetric_stable_gen(name="symmetric_stable")
