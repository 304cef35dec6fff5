"""Statistics of the scatter between neighbouring points, along the last axis.

A difference between neighbours holds the noise, but little of a smooth curve or of a misfit.
"""

import numpy as np

from ..functions import Array

TINY = 1e-300
MEDIAN_DEVIATE = 0.6745  # the median size of a normal deviate, in standard deviations
_MEAN_DEVIATE = 0.7979  # and its mean size
# A local variance is a mean over this many points on each side.
_LOCAL_REACH = 7


def running_sum(values: Array, reach: int) -> Array:
    """Sum over `reach` points on each side, as far as there are any."""
    size = values.shape[-1]
    sums = np.zeros((*values.shape[:-1], size + 1))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    places = np.arange(size)
    ends, starts = np.minimum(places + reach + 1, size), np.maximum(places - reach, 0)
    return sums[..., ends] - sums[..., starts]


def running_median(values: Array, reach: int) -> Array:
    """Near the ends, the window stays whole and does not move."""
    size = values.shape[-1]
    length = min(2 * reach + 1, size)
    starts = np.clip(np.arange(size) - reach, 0, size - length)
    return median(values[..., starts[:, None] + np.arange(length)])


def median(values: Array) -> Array:
    """The upper median, in a fifth of the time that NumPy takes for short rows."""
    return np.sort(values, axis=-1)[..., values.shape[-1] // 2]


def typical_variance(values: Array) -> Array:
    """The variance of independent noise, from the median of the second differences."""
    return (median(np.abs(np.diff(values, 2))) / MEDIAN_DEVIATE) ** 2 / 6


def is_systematic(residuals: Array) -> Array:
    """Whether neighbours are off together, which noise is not."""
    steps = np.mean(np.diff(residuals) ** 2, axis=-1)
    return steps < np.mean(residuals**2, axis=-1)


def rate_variances(residuals: Array, variances: Array) -> tuple[Array, Array]:
    """Compare candidates for how the variance changes along a spectrum.

    `variances` has a row for each candidate. Return minus twice the logarithm of the likelihood of
    each, and the factor on its standard deviations that fits best. The likelihood is that of the
    second differences, with exponential tails, so that a few outliers do not decide.
    """
    sizes = np.abs(np.diff(residuals, 2))[..., None, :]
    sigma = np.sqrt(variances[..., 2:] + 4 * variances[..., 1:-1] + variances[..., :-2])
    factors = np.mean(sizes / sigma, axis=-1) / _MEAN_DEVIATE
    return 2 * (np.log(sigma).sum(axis=-1) + sizes.shape[-1] * np.log(factors + TINY)), factors


def local_variance(squares: Array, expected: Array) -> Array:
    """Return the factor by which the squared residuals exceed their expectation at each point.

    It is the same along a spectrum, except so far as it changes by more than chance would make it.
    """
    overall = squares.sum(axis=-1, keepdims=True) / (expected.sum(axis=-1, keepdims=True) + TINY)
    counts = running_sum(expected, _LOCAL_REACH) + TINY
    excess = running_sum(squares, _LOCAL_REACH) / (counts * overall + TINY) - 1
    # A mean of n squares has the relative variance 2 / n. So by chance alone, this is near 1.
    unevenness = np.mean(excess**2 * counts / 2, axis=-1, keepdims=True)
    return overall * (1 + excess * (1 - 1 / np.maximum(unevenness, 1)))


def correlation_factor(residuals: Array, freedom: Array, most_lags: int = 3) -> Array:
    """Return by how much a correlation of neighbours raises the variance of a smooth sum.

    That is 1 plus twice the sum of the autocorrelations. Rebinning, smoothing and a misfit cause
    such a correlation. The sum ends at the first one that may be chance. `freedom` is the share of
    each point's variance that the fit leaves in its residual.
    """
    size, lags = residuals.shape[-1], range(1, most_lags + 1)
    limit = 2.5 * np.sqrt(np.mean(residuals**2, axis=-1, keepdims=True))
    values = np.clip(residuals, -limit, limit)  # so that a few points cannot decide
    products = [np.sum(values[..., lag:] * values[..., :-lag], axis=-1) for lag in lags]
    correlations = np.transpose(products / (np.sum(values**2, axis=-1) + TINY))
    by_chance = np.array([3 if lag == 1 else 1.5 for lag in lags]) / np.sqrt(size)
    is_real = np.cumprod(correlations > by_chance, axis=-1)
    # The fit has absorbed the smoothest noise, and with it this share of the sum for each lag.
    absorbed = 2 * (1 - freedom.mean(axis=-1)) * is_real.sum(axis=-1)
    return (1 + 2 * np.sum(correlations * is_real, axis=-1)) / (1 - np.minimum(absorbed, 1 / 3))


def student_factor(freedom: Array) -> Array:
    """Return the factor on a variance from few residuals, so that one error still covers 68 %."""
    return (1 + 0.5 / freedom + 0.33 / freedom**2) ** 2  # fits Student's quantile to 1 %
