"""A fit is the same in any units and by any method, or else it warns."""

import warnings

import lmfit
import numpy as np
import pytest
from lmfit.models import ConstantModel, GaussianModel, LinearModel
from scipy import special
from scipy.optimize import least_squares

from fits import assert_same_fit, reference, relative_noise
from kwwspecial import fitting, models

W = np.linspace(-8, 8, 81)
TRUTH = [2, 1, 0.65, 0.4, 0.03]
each_unit = pytest.mark.parametrize(("time", "size"), [(1, 1), (1e-12, 1e-20), (1e7, 1e9)])


def line(p):
    return p[0] * models.spectrum(W - p[3], p[1], p[2]) + p[4]


DATA, WEIGHTS = relative_noise(line(TRUTH))
EXPECTED = reference(line, DATA, WEIGHTS, TRUTH)


def units_of(time, size):
    return {"amplitude": size / time, "tau": time, "beta": 1, "center": 1 / time, "c": size}


def typed_start(time, size):
    return {"amplitude": size / time, "tau": 2 * time, "beta": 0.8, "center": 0, "c": 0}


def fit_in(time, size, params=None, model=None, **options):
    model = model or fitting.SpectrumModel() + ConstantModel()
    params = params or model.make_params(**typed_start(time, size))
    return model.fit(DATA * size, params, x=W / time, weights=WEIGHTS / size, **options)


@each_unit
@pytest.mark.parametrize("method", ["leastsq", "least_squares", "nelder", "powell", "lbfgsb"])
def test_every_local_method_in_any_units(time, size, method):
    within = 0.01 if method.startswith("least") else 0.1
    assert_same_fit(fit_in(time, size, method=method), units_of(time, size), EXPECTED, within)


@each_unit
def test_parameters_without_bounds(time, size):
    params = lmfit.create_params(**typed_start(time, size) | {"tau": 30 * time, "beta": 1.9})
    assert_same_fit(fit_in(time, size, params), units_of(time, size), EXPECTED)
    assert params["beta"].max == np.inf


def test_a_start_in_the_wrong_units():
    result = fit_in(1e-12, 1, lmfit.create_params(**typed_start(1, 1)))
    assert_same_fit(result, units_of(1e-12, 1), EXPECTED)
    assert result.params["tau"].init_value == result.init_params["tau"].value == 2


@each_unit
def test_a_start_at_the_bounds_and_bounds_that_are_far_too_wide(time, size):
    params = lmfit.create_params(**typed_start(time, size))
    params["beta"].set(value=2)
    params["c"].set(min=0)
    params["tau"].set(min=0, max=1e15 * time)
    assert_same_fit(fit_in(time, size, params), units_of(time, size), EXPECTED)


@pytest.mark.parametrize("method", ["leastsq", "least_squares"])
def test_a_parameter_ends_exactly_at_its_bound_and_all_keep_their_errors(method):
    params = lmfit.create_params(**typed_start(1, 1) | {"c": {"value": 0.05, "min": 0.031}})
    result = fit_in(1, 1, params, method=method)
    values, _ = reference(lambda p: line([*p, 0.031]), DATA, WEIGHTS, TRUTH[:4])
    assert result.params["c"].value == 0.031
    found = [result.params[name] for name in units_of(1, 1)]
    assert [p.value for p in found[:4]] == pytest.approx(values, rel=1e-5)
    assert result.errorbars
    assert all(0 < p.stderr < 0.1 * p.value for p in found)


@each_unit
def test_constraints_and_foreign_terms(time, size):
    """The rate is free in place of tau, and the line is multiplied and divided."""

    def curve(p):
        bump = p[4] * np.exp(-0.5 * ((W - 3) / p[5]) ** 2) / np.sqrt(2 * np.pi) / p[5]
        return p[0] * models.spectrum(W, 1 / p[1], p[2]) * (1 + p[3] * W) / 2 + bump

    truth = [2, 0.8, 0.7, 0.02, 0.1, 0.6]
    data, weights = relative_noise(curve(truth))
    model = fitting.SpectrumModel() * LinearModel() / ConstantModel() + GaussianModel(prefix="g_")
    params = model.make_params(amplitude=size / time, slope=0, g_amplitude=0.2 * size / time)
    params["g_sigma"].value = 1 / time
    for name, value in {"center": 0, "intercept": 1, "c": 2, "g_center": 3 / time}.items():
        params[name].set(value=value, vary=False)
    params.add("rate", 1 / time)
    params.add("double_tau", expr="2 / rate")
    params["tau"].expr = "double_tau / 2"
    result = model.fit(data * size, params, x=W / time, weights=weights / size)
    sizes = [size / time, 1 / time, 1, time, size / time, 1 / time]
    names = ["amplitude", "rate", "beta", "slope", "g_amplitude", "g_sigma"]
    expected = reference(curve, data, weights, truth)
    assert_same_fit(result, dict(zip(names, sizes, strict=True)), expected)
    tau_error = time * expected[1][1, 1] ** 0.5 / expected[0][1] ** 2
    errors = [result.params["tau"].stderr, result.uvars["tau"].s]
    assert errors == pytest.approx([tau_error, tau_error], rel=1e-3, abs=0)
    assert result.params["fwhm"].stderr == pytest.approx(result.uvars["fwhm"].s, rel=1e-4, abs=0)


def test_a_quotient_whose_divisor_is_fitted():
    def curve(p):
        return p[0] * models.spectrum(W, p[1], p[2]) / (1 + p[3] * W)

    truth = [2, 1, 0.7, 0.05]
    data, weights = relative_noise(curve(truth))
    model = fitting.SpectrumModel() / LinearModel()
    params = model.make_params(slope=0, intercept=1)
    params["center"].vary = params["intercept"].vary = False
    result, expected = model.fit(data, params, weights, x=W), reference(curve, data, weights, truth)
    assert_same_fit(result, dict.fromkeys(["amplitude", "tau", "beta", "slope"], 1), expected)


@pytest.mark.parametrize("width", [None, 0.3])
@pytest.mark.parametrize("kind", [None, models.SmoothResolution, models.HistogramResolution])
def test_the_jacobian_of_each_kind_of_line(kind, width):
    resolution = kind and kind(W + 0.03, np.exp(-2 * W**2))
    model = fitting.SpectrumModel(
        resolution, width=None if kind is models.HistogramResolution else width
    )
    names = ["amplitude", "center", "tau", "beta"]

    def curve(p):
        return model.eval(x=W, **dict(zip(names, p, strict=True)))

    data, weights = relative_noise(curve([2, 0.3, 1.5, 0.7]))
    result = model.fit(data, x=W, weights=weights)
    expected = reference(curve, data, weights, [2, 0.3, 1.5, 0.7])
    assert_same_fit(result, dict.fromkeys(names, 1), expected)


@pytest.mark.parametrize("time", [1e-12, 1e-15, 1e-9])
def test_a_robust_loss_keeps_its_own_minimum(time):
    data = DATA.copy()
    data[20] *= 3
    model, x = fitting.SpectrumModel() + ConstantModel(), W * 1e12
    params = model.make_params(**typed_start(1e-12, 1) | {"tau": time})
    options = {"loss": "cauchy", "f_scale": 0.02}
    result = model.fit(data, params, WEIGHTS, "least_squares", x=x, fit_kws=options)
    expected = least_squares(lambda p: (line(p) - data) * WEIGHTS, TRUTH, **options).x
    assert result.params["tau"].value == pytest.approx(expected[1] * 1e-12, rel=1e-4, abs=0)


def test_the_users_tolerance_and_jacobian_win():
    with pytest.warns(RuntimeWarning, match="stopped short of the minimum.*fit_kws"):
        assert fit_in(1, 1, fit_kws={"ftol": 0.9, "xtol": 0.9}).nfev < 4
    model, seen = fitting.SusceptibilityModel(part="real"), []

    def jacobian(params, data, weights, x):
        seen.append(params["tau"].value)
        return [-1 / (1 + (x * 2e-12) ** 2)]

    params = model.make_params(
        tau={"value": 2e-12, "vary": False}, beta={"value": 1, "vary": False}
    )
    options = {"Dfun": jacobian, "col_deriv": True}
    result = model.fit(3 / (1 + 4 * W**2), params, x=W * 1e12, fit_kws=options)
    assert set(seen) == {2e-12}
    assert result.params["amplitude"].value == pytest.approx(3)


@pytest.mark.parametrize("method", ["leastsq", "least_squares", "nelder"])
def test_a_callback_sees_the_real_parameters_and_can_stop_the_fit(method):
    taus = []

    def callback(params, iteration, residuals, *args, **kwargs):
        taus.append(params["tau"].value)
        return iteration > 2

    result = fit_in(1e-12, 1, method=method, iter_cb=callback)
    assert (result.aborted, result.success) == (True, False)
    assert 1e-13 < min(taus) <= max(taus) < 1e-11
    limited = fit_in(1e-12, 1, method=method, max_nfev=3)
    assert not limited.success
    assert limited.nfev <= 4


def test_a_global_method_that_misses_the_minimum_warns():
    params = lmfit.create_params(**typed_start(1, 1))
    for parameter in params.values():
        parameter.set(value=0.5, min=0.2, max=1.9)
    with pytest.warns(RuntimeWarning, match="stopped short"):
        fit_in(1, 1, params, method="brute", fit_kws={"Ns": 2})


@each_unit
@pytest.mark.parametrize("method", ["leastsq", "least_squares", "nelder"])
def test_with_lmfits_model_first_a_fit_is_right_or_warns(time, size, method):
    model = ConstantModel() + fitting.SpectrumModel()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = fit_in(time, size, model=model, method=method, max_nfev=1000)
    if time == 1 and method != "nelder":
        assert not caught
    if result.success and not any("kwwspecial model first" in str(w.message) for w in caught):
        assert_same_fit(result, units_of(time, size), EXPECTED, 0.1)
        assert result.uvars["mean_time"].s == pytest.approx(result.params["mean_time"].stderr)


def test_a_plain_lmfit_model_may_come_first():
    model = lmfit.Model(lambda x, c=0.0: c + 0 * x) + fitting.SpectrumModel()
    assert_same_fit(fit_in(1e-12, 1, model=model), units_of(1e-12, 1), EXPECTED)


def test_what_the_data_do_not_determine_is_named():
    model = fitting.SpectrumModel() + ConstantModel() + LinearModel()
    with pytest.warns(RuntimeWarning, match="do not determine c, intercept;") as caught:
        result = fit_in(1, 1, model.make_params(), model)
    assert caught[0].filename == __file__
    assert not result.errorbars
    assert result.params["tau"].stderr < 0.1

    x = np.geomspace(1e4, 1e6, 20)  # a power law, far above the peak
    loss, weights = relative_noise(models.susceptibility(x, 1, 0.7).imag)
    with pytest.warns(RuntimeWarning, match="do not determine.* tau"):
        fitting.SusceptibilityModel(part="imag").fit(loss, x=x, weights=weights)


def test_beta_at_its_limit_warns_only_if_the_data_want_more():
    model, noise = fitting.SpectrumModel(), np.random.default_rng(0).normal(0, 1e-3, W.size)
    result = model.fit(np.exp(-(W**2) / 4) / np.sqrt(4 * np.pi) + noise, x=W)
    assert result.params["beta"].value == pytest.approx(2, abs=0.02)
    with (
        pytest.warns(RuntimeWarning, match="misses the data"),
        pytest.warns(RuntimeWarning, match="beta has run into its upper bound, 2"),
    ):
        model.fit(np.exp(-(W**4) / 50) + noise, x=W)


@pytest.mark.parametrize("time", [1e-12, 3])
def test_derived_parameters_in_closed_form(time):
    def with_fixed_beta(model, data, x, beta):
        start = model.make_params(tau=time, amplitude=abs(data).max())
        start[model.prefix + "beta"].set(value=beta, vary=False)
        noisy, weights = relative_noise(data)
        return model.fit(noisy, start, x=x, weights=weights).params

    found = with_fixed_beta(fitting.SpectrumModel(prefix="a_"), time / (1 + W**2), W / time, 1)
    tau = found["a_tau"]
    assert found["a_fwhm"].value == pytest.approx(2 / tau.value, rel=1e-12, abs=0)
    assert found["a_fwhm"].stderr == pytest.approx(2 * tau.stderr / tau.value**2, 1e-9, 0)
    w = np.geomspace(0.01, 100, 30)
    found = with_fixed_beta(fitting.SusceptibilityModel(), 1 / (1 - 1j * w), w / time, 1)
    assert found["loss_peak"].value == pytest.approx(1 / found["tau"].value, rel=1e-9, abs=0)

    result = fit_in(time, 1)
    (_, tau, beta, *_), covariance = EXPECTED
    mean = tau * special.gamma(1 + 1 / beta)
    slopes = np.array([mean / tau, -mean * special.digamma(1 + 1 / beta) / beta**2])
    error = np.sqrt(slopes @ covariance[1:3, 1:3] @ slopes)
    assert result.params["mean_time"].value / time == pytest.approx(mean, rel=1e-4)
    assert result.params["mean_time"].stderr / time == pytest.approx(error, rel=1e-3)


def test_confidence_intervals_are_right_or_warn():
    (_, low), (_, best), (_, high) = fit_in(1e-3, 1e-20).conf_interval(p_names=["tau"], sigmas=[1])[
        "tau"
    ]
    assert [best - low, high - best] == pytest.approx(2 * [1e-3 * EXPECTED[1][1, 1] ** 0.5], 0.05)
    with pytest.warns(RuntimeWarning, match="too coarse for tau"):
        fit_in(1e-12, 1).conf_interval(p_names=["tau"], sigmas=[1])


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({"beta": 3}, "beta must lie in 0.1 to 2, but is 3"),
        ({"tau": -1}, "tau must be positive, but is -1"),
        ({"c": np.nan}, "need a starting value: c"),
    ],
)
def test_a_start_outside_the_domain_is_named(start, cause):
    with pytest.raises(ValueError, match=cause):
        fit_in(1, 1, lmfit.create_params(**typed_start(1, 1) | start))
