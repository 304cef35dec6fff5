import inspect

import flint
import lmfit
import numpy as np
import pytest
from scipy import special
from scipy.optimize import curve_fit

from exact_bins import exact_means
from kwwspecial import models
from support import EXACT, LAST_B, B, W, assert_relative
from tools.reference.ray import reference

OMEGA = np.linspace(-2, 2, 81)
RESOLUTION = models.HistogramResolution(OMEGA, np.exp(-50 * OMEGA**2))
CURVES = [
    models.relaxation,
    models.spectrum,
    models.binned_spectrum,
    models.susceptibility,
    models.modulus,
    RESOLUTION.convolve,
    models.SmoothResolution(OMEGA, np.exp(-50 * OMEGA**2)).convolve,
]
SCALES = [models.mean_time, models.half_width, models.loss_peak]


def call(function, tau, beta):
    return function(tau, beta) if function in SCALES else function(OMEGA, tau, beta)


def test_closed_forms():
    tau = 3.0
    assert_relative(models.relaxation(OMEGA, tau, 2), np.exp(-((OMEGA / tau) ** 2)), 1e-15)
    assert_relative(models.spectrum(OMEGA, tau, 1), tau / np.pi / (1 + (OMEGA * tau) ** 2), 1e-15)
    assert_relative(models.susceptibility(OMEGA, tau, 1), 1 / (1 - 1j * OMEGA * tau), 2e-15)
    assert_relative(
        models.mean_time(tau, [0.25, 0.5, 2]), tau * np.array([24, 2, np.pi**0.5 / 2]), 1e-15
    )
    assert_relative(models.half_width(tau, [1, 2]), np.sqrt([1, np.log(16)]) / tau, 1e-14)
    assert_relative(models.loss_peak(tau, [1, 2]), np.sqrt([1, 2]) / tau, 1e-12)


@pytest.mark.parametrize("beta", [0.004, 0.007, 0.05, 0.0999, 2.001, 2.5, 7, 300, 1e20])
def test_the_time_domain_takes_any_positive_beta(beta):
    tau = 1e-250 if beta < 0.005 else 3.0  # there, gamma alone overflows
    times = [1e-320, 0.4 * tau, tau, 1.001 * tau, 1e100]
    with flint.ctx.workprec(300):
        b = flint.arb(beta)
        mean = float(tau * (1 + 1 / b).gamma())
        logs = [min(float(b * (flint.arb(t) / tau).log()), 10) for t in times]
    # A rounding error of 1 / beta, or of t / tau, is magnified by the function itself.
    with special.errstate(all="raise"):
        assert_relative(models.mean_time(tau, beta), mean, 1e-15 * max(1, 1 / beta))
        assert models.relaxation(times, tau, beta) == pytest.approx(
            np.exp(-np.exp(logs)), rel=1e-12, abs=0
        )
        assert list(models.relaxation([0, np.inf], tau, beta)) == [1, 0]
    assert type(models.mean_time(tau, beta)) is type(models.relaxation(1, tau, beta)) is np.float64


@pytest.mark.parametrize(("tau", "beta"), [(1, 0.005), (1e-300, 1e-320), (1e305, 0.1)])
def test_a_mean_time_that_overflows(tau, beta):
    with np.errstate(all="raise"):
        found = models.mean_time([tau, 3, 3], [beta, 0.5, np.nan])
    np.testing.assert_equal(found, [np.inf, 6, np.nan])
    with special.errstate(overflow="raise"), pytest.raises(special.SpecialFunctionError):
        models.mean_time(tau, beta)


def test_the_modulus_does_not_cancel():
    found = models.modulus(W / 4, 4, B)
    assert_relative(found.real, W * EXACT["V"], 4.4e-16)
    assert_relative(found.imag, W * EXACT["Q"], 4.4e-16)
    assert models.modulus(1e-9, 1, 0.5).real == pytest.approx(12e-18, rel=1e-14, abs=0)
    assert (models.modulus(-W / 4, 4, B) == found.conj()).all()
    limits = models.modulus([[0], [np.inf], [-np.inf]], 1, B)
    assert_relative(limits, np.array([[0], [1], [1]]), 2.2e-16)


@pytest.mark.parametrize("beta", [0.1, 0.35, 1.5, LAST_B])
def test_half_width_and_loss_peak(beta):
    half = float(reference(2 * float(models.half_width(2, beta)), beta)["Q"])
    assert half == pytest.approx(special.gamma(1 + 1 / beta) / 2, rel=1e-13, abs=0)
    peak = 2 * float(models.loss_peak(2, beta))
    values = reference(peak, beta)
    assert float(peak * values["Q_w"] / values["Q"]) == pytest.approx(-1, rel=1e-12)


@pytest.mark.parametrize("beta", [0.1, 0.6, 1.0, 1.7, LAST_B, 2.0])
def test_bin_means_in_tails_and_narrow_bins(beta):
    starts = [1e-40, 1e-13, 1e-3, 0.4, 2.0, 4.2, 16.0] + [1e4, 1e15] * bool(beta < 2)
    shares = np.array([0, 1e-14, 1e-8, 9e-5, 2e-4, 1.1e-3, 2.2e-3, 0.05])
    for edges in [start * (1 + shares) for start in starts] + [[-1e-9, 2e-9, 1], [-5, 0, 1e9]]:
        exact = exact_means(edges, 3.0, beta)
        assert_relative(models.binned_spectrum(edges, 3.0, beta), exact, 1e-10)
        assert_relative(models.binned_spectrum(edges[::-1], 3.0, beta), exact[::-1], 1e-10)
        assert_relative(models.binned_spectrum(np.negative(edges), 3.0, beta), exact, 1e-10)


@pytest.mark.parametrize("tau", [1e9, 1e300])
def test_a_narrow_line_keeps_its_area(tau):
    edges = np.sinh(np.linspace(-3, 4, 30))
    areas = models.binned_spectrum(edges, tau, 1.5) * np.diff(edges)
    assert areas.sum() == pytest.approx(1, rel=1e-13)
    assert areas.max() == pytest.approx(1, rel=1e-10)


@pytest.mark.parametrize("function", CURVES + SCALES)
def test_parameters_broadcast(function):
    taus, betas = np.array([0.5, 4.0]), np.array([0.3, 1.0, 1.95])
    extra = (None,) * (function in CURVES)
    found = call(function, taus[:, None, *extra], betas[:, *extra])
    expected = [[call(function, tau, beta) for beta in betas] for tau in taus]
    np.testing.assert_allclose(found, expected, rtol=1e-14, strict=True)


def test_each_bin_can_have_its_own_parameters():
    edges, taus = [0.0, 1.0, 3.0, 3.000001], [1.0, 2.0, 5.0]
    exact = [exact_means(edges[i : i + 2], tau, 0.7)[0] for i, tau in enumerate(taus)]
    assert_relative(models.binned_spectrum(edges, taus, 0.7), exact, 1e-10)
    with pytest.raises(ValueError, match="shape"):
        models.binned_spectrum(edges, [1.0, 2.0], 0.7)


@pytest.mark.parametrize("function", CURVES + SCALES)
@pytest.mark.parametrize(
    ("tau", "beta", "cause"),
    [(0, 1, "tau"), (-1, 1, "tau"), (np.inf, 1, "tau"), (1, 0.05, "beta"), (1, 2.5, "beta")],
)
def test_bad_parameters_give_nan(function, tau, beta, cause):
    if function in (models.relaxation, models.mean_time):
        beta = {0.05: 0, 2.5: np.inf}.get(beta, beta)
    with np.errstate(all="raise"):
        assert np.isnan(call(function, tau, beta)).all()
    with special.errstate(domain="raise"):
        assert np.isnan(call(function, np.nan, 1)).all()
        with pytest.raises(special.SpecialFunctionError, match=f"{cause} must"):
            call(function, tau, beta)


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([0, 2, 1], "unsorted"),
        ([0, 1, 1], "repeated"),
        ([0, np.nan], "NaN"),
        ([0, np.inf], "finite"),
        ([0], "at least 2"),
        (1.0, "at least 2"),
    ],
)
def test_bad_edges(edges, cause):
    with pytest.raises(ValueError, match=cause):
        models.binned_spectrum(edges, 1, 1)


def test_complex_input_is_a_type_error():
    with pytest.raises(TypeError, match="omega must hold real"):
        models.spectrum(1j, 1, 1)


def test_float32_data_do_not_round_beta():
    omega = OMEGA.astype(np.float32)
    assert (models.spectrum(omega, 3, 0.3) == models.spectrum(omega.astype(float), 3, 0.3)).all()


@pytest.mark.parametrize(
    "function", [f for f in CURVES if f not in (models.susceptibility, models.modulus)]
)
def test_curve_fit(function):
    found, _ = curve_fit(function, OMEGA, function(OMEGA, 3.0, 0.6), p0=(2, 0.8))
    np.testing.assert_allclose(found, [3.0, 0.6], rtol=1e-7)


@pytest.mark.parametrize("function", CURVES)
def test_lmfit(function):
    model = lmfit.Model(function, independent_vars=list(inspect.signature(function).parameters)[:1])
    assert model.param_names == ["tau", "beta"]
    x = {model.independent_vars[0]: OMEGA}
    result = model.fit(function(OMEGA, 3.0, 0.6), tau=2.0, beta=0.8, **x)
    assert result.best_values == pytest.approx({"tau": 3.0, "beta": 0.6}, rel=1e-7)
