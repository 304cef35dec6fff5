"""Independent fits in variables of order 1, for the tests of the lmfit models."""

import numpy as np
from scipy.optimize import least_squares


def relative_noise(exact, size=0.01, seed=0):
    """Return noisy data, and the weights that make their residuals relative part by part."""
    first, second = np.random.default_rng(seed).normal(1, size, (2, exact.size))
    if not np.iscomplexobj(exact):
        return first * exact, 1 / exact
    return first * exact.real + 1j * second * exact.imag, 1 / exact.real + 1j / exact.imag


def reference(curve, data, weights, truth, bounds=(-np.inf, np.inf)):
    """Return the values and the covariance of a fit that starts at the truth."""

    def residuals(p):
        miss = curve(p) - data
        if np.iscomplexobj(weights):
            return np.r_[miss.real * weights.real, miss.imag * weights.imag]
        return (miss * weights).view(float)

    fit = least_squares(residuals, truth, "3-point", bounds, xtol=1e-14, ftol=1e-14, gtol=1e-14)
    variance = 2 * fit.cost / (fit.fun.size - fit.x.size)
    return fit.x, np.linalg.inv(fit.jac.T @ fit.jac) * variance


def assert_same_fit(result, units, expected, within=0.01):
    """`units` has each parameter's name and size. `within` is in standard errors."""
    values, covariance = expected
    for (name, unit), value, variance in zip(
        units.items(), values, np.diag(covariance), strict=True
    ):
        found = result.params[name]
        assert abs(found.value / unit - value) < within * variance**0.5, name
        assert abs(found.stderr / unit / variance**0.5 - 1) < 0.02, name
