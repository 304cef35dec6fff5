"""models.laplace and models.time_distribution, against closed forms and the other models."""

import numpy as np
import pytest
from scipy import special

from kwwspecial import models
from support import assert_relative


@pytest.mark.parametrize("s", [0.5, 0.5 - 2j, [0, 1, 7], np.array([0.5j, 3]), np.complex64(2 + 1j)])
def test_laplace_of_an_exponential(s):
    found = models.laplace(s, 3.0, 1.0)
    assert np.shape(found) == np.shape(s)
    assert np.isscalar(found) == np.isscalar(s)
    assert found.dtype == (complex if np.iscomplexobj(s) else float)
    assert_relative(found, 3 / (1 + 3 * np.asarray(s, complex)), 1e-15)


def test_laplace_holds_the_spectrum_and_the_mean_time():
    omega, tau, beta = np.linspace(-5, 5, 41), np.array([[0.3], [8.0]]), 0.6
    found = models.laplace(-1j * omega, tau, beta).real / np.pi
    assert_relative(found, models.spectrum(omega, tau, beta), 1e-15)
    assert_relative(models.laplace(0, tau, beta), models.mean_time(tau, beta), 1e-15)


def test_a_damped_gaussian_decay_has_a_voigt_profile():
    omega = np.linspace(-5, 5, 41)
    found = models.laplace(0.3 - 1j * omega, 2.0, 2.0).real / np.pi
    assert_relative(found, special.voigt_profile(omega, np.sqrt(0.5), 0.3), 1e-13)


def test_laplace_at_infinity_and_at_bad_arguments():
    s = np.array([complex(np.inf, 1), complex(1, -np.inf), 1e300 + 1e300j])
    np.testing.assert_array_equal(models.laplace(s, 1e10, 0.5)[:2], 0)
    assert np.isnan(models.laplace([-1, 1, 1, 1j], [1, -1, 1, 0], [1, 1, 3, 1])).all()
    masked = np.ma.array([1j, 1j], mask=[True, False])
    np.testing.assert_array_equal(models.laplace(masked, 1, 1), [np.nan, 0.5 - 0.5j])
    with pytest.raises(TypeError, match="tau must hold real numbers"):
        models.laplace(1, 1j, 1)


def test_times_of_the_square_root_exponent():
    ratio = np.geomspace(1e-300, 10, 500)
    exact = np.sqrt(ratio / (4 * np.pi)) * np.exp(-ratio / 4)
    assert_relative(models.time_distribution(4 * ratio, 4.0, 0.5), exact, 3e-15)


@pytest.mark.parametrize("beta", [0.2, 0.6, 0.95])
def test_the_times_add_up_to_the_relaxation(beta):
    step = 2.0**-7
    time, t = np.exp(np.arange(-200, 25, step)), np.array([0, 0.01, 1, 30])
    weights = step * models.time_distribution(time, 3.0, beta)
    assert_relative(np.exp(-t[:, None] / time) @ weights, models.relaxation(t, 3.0, beta), 1e-13)
    assert_relative(time @ weights, models.mean_time(3.0, beta), 1e-13)


def test_no_time_is_negative_or_infinite():
    found = models.time_distribution([-np.inf, -1, -0.0, 0, np.inf, np.nan], 2, 0.5)
    np.testing.assert_array_equal(found, [0, 0, 0, 0, 0, np.nan])


def test_a_distribution_needs_beta_below_one():
    assert np.isnan(models.time_distribution(1.0, 1.0, [0.05, 1.0, 1.5])).all()
    with (
        special.errstate(domain="raise"),
        pytest.raises(special.SpecialFunctionError, match=r"time_distribution: .* beta < 1$"),
    ):
        models.time_distribution(1.0, 1.0, 1.0)
