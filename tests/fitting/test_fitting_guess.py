"""One guess for a whole sum, and what a guess does with prefixes, keywords and hints."""

import lmfit
import numpy as np
import pytest
from lmfit.models import ConstantModel, GaussianModel, LinearModel

from fits import relative_noise
from kwwspecial import fitting, models

X = np.linspace(-2, 2, 201)
RESOLUTION = models.SmoothResolution(X, np.exp(-0.5 * (X / 0.04) ** 2))


def assert_found(model, x, truth, noise=0.003, seed=0, **keywords):
    """From the guess, the fit must be as good as the truth, and within its errors of it."""
    exact = model.eval(x=x, **truth)
    data, weights = relative_noise(exact, noise, seed)
    result = model.fit(data, model.guess(data, x, **keywords), x=x, weights=weights)
    miss = data - exact
    parts = [miss.real * weights.real, miss.imag * weights.imag]
    assert result.chisqr <= np.sum(np.square(parts))
    for name, value in truth.items():
        found = result.params[name]
        assert abs(found.value - value) <= 4 * found.stderr, name
    return result


def lines(*shapes):
    names = ("amplitude", "tau", "beta", "center")
    return {
        f"{prefix}_{name}": value
        for prefix, shape in zip("abc", shapes, strict=False)
        for name, value in zip(names, shape, strict=False)
    }


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("part", ["complex", "imag"])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_processes_and_a_conductivity(count, part, seed):
    time = 1e-4**seed
    shapes = [(0.8, time, 0.9), (4, 2e-3 * time, 0.6), (0.5, 1e-6 * time, 0.4)][:count]
    truth = lines(*shapes) | {"sigma": 1e-13 / time}
    model = fitting.ConductivityModel(part=part)
    for prefix in ("a_", "b_", "c_")[:count]:
        model += fitting.SusceptibilityModel(prefix, part=part)
    if part == "complex":
        model, truth["c"] = model + ConstantModel(), 3
    assert_found(model, np.geomspace(1e-3, 1e9, 85) / time, truth, 0.01, seed)


@pytest.mark.parametrize("size", [60, 20_000])
def test_two_moduli(size):
    model = fitting.ModulusModel("a_") + fitting.ModulusModel("b_") + ConstantModel()
    truth = lines((1e6, 30, 0.8), (1e9, 1e-3, 0.4)) | {"c": 2e5}
    assert_found(model, np.geomspace(1e-3, 1e5, size)[::-1], truth)


@pytest.mark.parametrize("seed", range(3))
def test_two_lines_an_elastic_line_and_a_background(seed):
    slow, fast = (fitting.SpectrumModel(RESOLUTION, prefix) for prefix in ("a_", "b_"))
    model = fitting.ElasticModel(RESOLUTION, "e_") + LinearModel() + slow + fast
    truth = lines((1, 12, 0.8, 0.013), (1, 1.2, 1, 0.013))
    truth |= {"e_amplitude": 0.4, "e_center": 0.013, "intercept": 0.02, "slope": 0.002}
    assert_found(model, X, truth, 0.001, seed)


def test_a_line_that_must_be_split_in_two():
    """Adding a second line to the best single one ends in a false minimum here."""
    slow, fast = (fitting.SpectrumModel(RESOLUTION, prefix) for prefix in ("a_", "b_"))
    model = slow + fast + LinearModel()
    truth = lines((0.941, 8.166, 0.661, 0), (1.953, 0.5566, 0.983, 0))
    exact = model.eval(x=X, intercept=0.02, slope=0, **truth)
    data, weights = relative_noise(exact, 0.01, 32)
    start = model.guess(data, X, weights=weights)
    assert np.linalg.norm((data - model.eval(start, x=X)) * weights) < 1.1 * 0.01 * X.size**0.5


@pytest.mark.parametrize("beta", [0.4, 0.88])
def test_a_flank_is_not_taken_for_a_peak_with_a_conductivity(beta):
    x = np.geomspace(1, 1e6, 37)
    data, weights = relative_noise(3 + 5 * models.susceptibility(x, 1e4, beta))
    model = fitting.SusceptibilityModel() + fitting.ConductivityModel() + ConstantModel()
    params = model.guess(data, x, weights=weights)
    assert params["tau"].value > 10
    assert params["beta"].value == pytest.approx(beta, abs=0.02)


def test_lines_at_different_places():
    model = fitting.SpectrumModel(prefix="a_") + fitting.SpectrumModel(prefix="b_")
    assert_found(model, X, lines((1, 20, 1, 0.9), (3, 8, 0.7, -0.5)))


def test_half_a_line_and_a_dip():
    truth = {"amplitude": 2, "tau": 5, "beta": 0.6, "center": 0}
    assert_found(fitting.SpectrumModel(), X[100:], truth)
    model = fitting.SpectrumModel() - ConstantModel()
    assert_found(model, X, truth | {"amplitude": -0.1, "center": 0.3, "c": -1}, 1e-4)


def test_terms_that_are_subtracted_start_with_their_own_sign():
    line = fitting.SpectrumModel(prefix="a_")
    model = fitting.ElasticModel(RESOLUTION, "e_") - line - ConstantModel()
    truth = {"e_amplitude": 1, "a_amplitude": 0.5, "c": -2}
    start = model.guess(model.eval(x=X, a_tau=3, **truth), X).valuesdict()
    assert {name: start[name] for name in truth} == pytest.approx(truth, rel=0.05)


def test_terms_without_a_line():
    model = fitting.ElasticModel(RESOLUTION) + ConstantModel()
    assert_found(model, X, {"amplitude": 2, "center": 0.31, "c": 0.1})
    x = np.geomspace(1e-2, 1e6, 40)
    assert_found(fitting.ConductivityModel() + ConstantModel(), x, {"sigma": 1e-9, "c": 5})
    eps = 3 + 5 * models.susceptibility(x, 1e-3, 0.6) + 1j / x
    assert fitting.ConductivityModel().guess(eps, x)["sigma"].value == pytest.approx(
        8.854e-12, rel=0.01, abs=0
    )


def test_an_unknown_term_keeps_its_start():
    bump = GaussianModel(prefix="g_")
    bump.set_param_hint("center", value=1.2)
    model = fitting.SpectrumModel(RESOLUTION) + bump
    truth = {"amplitude": 1, "tau": 9, "beta": 0.7, "g_amplitude": 0.2, "g_sigma": 0.1}
    start = assert_found(model, X, truth | {"g_center": 1.21}, g_sigma=0.12).init_params
    assert [start[f"g_{name}"].value for name in ("amplitude", "center", "sigma")] == [1, 1.2, 0.12]


def test_a_line_too_many_still_gets_a_usable_start():
    model = fitting.SusceptibilityModel("a_") + fitting.SusceptibilityModel("b_")
    x = np.geomspace(1e-3, 1e3, 40)
    data = models.susceptibility(x, 1, 0.6)
    params = model.guess(data, x)
    assert params["a_tau"].value >= params["b_tau"].value
    assert model.eval(params, x=x) == pytest.approx(data, rel=0.01)


def test_fixed_values_are_kept_and_the_rest_suits_them():
    slow, fast = (fitting.SpectrumModel(RESOLUTION, prefix) for prefix in ("a_", "b_"))
    for line in (slow, fast):
        line.set_param_hint("beta", value=1, vary=False)
    fast.set_param_hint("center", expr="a_center")
    result = assert_found(slow + fast, X, lines((1, 20, 1, 0.01), (2, 2, 1, 0.01)))
    assert result.var_names == ["a_amplitude", "a_center", "a_tau", "b_amplitude", "b_tau"]
    assert result.init_params["b_tau"].value == pytest.approx(2, rel=0.02)

    data = RESOLUTION.convolve(X, 5, 0.6)
    assert slow.guess(data, X)["a_beta"].value == 1
    params = slow.guess(data, X) + fast.guess(data, X)
    assert params["b_center"].expr == "a_center"


def test_a_new_prefix_and_keywords_with_or_without_it():
    model, data = fitting.SpectrumModel(prefix="a_"), 3 * models.spectrum(X, 5, 0.6)
    model.prefix = "b_"
    assert model.make_params().valuesdict() == {
        "b_amplitude": 1,
        "b_center": 0,
        "b_tau": 1,
        "b_beta": 0.7,
    }
    found = model.guess(data, X, b_tau=7, center=0, beta={"max": 1}).valuesdict()
    assert found == pytest.approx(
        {"b_amplitude": 3, "b_center": 0, "b_tau": 7, "b_beta": 0.6}, 0.01
    )
    total = (model + ConstantModel()).guess(data, X, b_tau=7, c=0.5)
    assert (total["b_tau"].value, total["c"].value) == (7, 0.5)


def test_bounds_from_the_constructor_are_kept():
    model = fitting.SpectrumModel(beta=lmfit.Parameter("beta", 0.6, min=0, max=0.9))
    beta = model.guess(models.spectrum(X, 5, 1.5), X)["beta"]
    assert (beta.min, beta.value, beta.max) == (0.1, 0.9, 0.9)


def test_weights_and_masks_keep_bad_points_out():
    model, data = fitting.SpectrumModel() + ConstantModel(), models.spectrum(X, 5, 0.6)
    data[150], weights = 100, np.arange(X.size) != 150
    masked = np.ma.masked_greater(data, 99)
    for params in (model.guess(data, X, weights=weights), model.guess(masked, X)):
        assert params["tau"].value == pytest.approx(5, rel=0.02)
    assert model.fit(masked, params, x=X).best_values["tau"] == pytest.approx(5)
    result = model.fit(models.spectrum(X, 4, 0.6), params, x=X)
    result.fit(masked)
    assert result.best_values["tau"] == pytest.approx(5)


def test_a_guess_serves_lmfit_minimize_in_si_units():
    model, x = fitting.SpectrumModel(), X * 1e12
    data, weights = relative_noise(models.spectrum(x, 5e-12, 0.6), 1e-4)
    found = lmfit.minimize(lambda p: (model.eval(p, x=x) - data) * weights, model.guess(data, x))
    assert abs(found.params["tau"].value - 5e-12) < 4 * found.params["tau"].stderr < 5e-15


def fixed_at(params, tau):
    params = params.copy()
    params["tau"].set(value=tau, vary=False)
    return params


@pytest.mark.parametrize("seed", range(12))
def test_two_lines_from_poor_starts_do_not_end_with_opposite_signs(seed):
    model = fitting.SusceptibilityModel("a_") + fitting.SusceptibilityModel("b_") + ConstantModel()
    x, truth = np.geomspace(1e-2, 1e7, 60), lines((5, 1, 0.7), (1, 1e-4, 0.5)) | {"c": 3}
    data, weights = relative_noise(model.eval(x=x, **truth))
    factors = 10 ** np.random.default_rng(seed).uniform(-3, 3, 2)
    start = model.make_params(a_tau=factors[0], b_tau=1e-4 * factors[1], c=1)
    found = model.fit(data, start, weights, x=x).best_values
    assert sorted([found["a_amplitude"], found["b_amplitude"]]) == pytest.approx([1, 5], rel=0.03)


@pytest.mark.parametrize("slow", ["a_", "b_"])
def test_a_restart_keeps_the_order_of_the_users_times(slow):
    model = fitting.SusceptibilityModel("a_") + fitting.SusceptibilityModel("b_")
    x, fast = np.geomspace(1e-2, 1e7, 60), "b_" if slow == "a_" else "a_"
    data, weights = relative_noise(model.eval(x=x, **lines((5, 1, 0.7), (1, 1e-4, 0.5))))
    # Neither line has any effect this far from the data, so only the restart finds them.
    start = model.make_params(**{slow + "tau": 1e-60, fast + "tau": 1e-70})
    found = model.fit(data, start, weights, x=x).best_values
    assert [found[slow + "tau"], found[fast + "tau"]] == pytest.approx([1, 1e-4], rel=0.05)


def test_the_bound_that_a_guess_sets_for_lmfit_does_not_hold_our_fit():
    model, x = fitting.SusceptibilityModel(), np.geomspace(1e6, 1e14, 50)
    params = model.guess(1 / (1 - 1e-13j * x), x) + lmfit.Parameters()
    assert params["tau"].max < 2e-9
    result = model.fit(1 / (1 - 1e-7j * x), params, x=x)
    assert result.params["tau"].value == pytest.approx(1e-7, rel=1e-6)
    with pytest.raises(ValueError, match="clipped tau to 1e-09"):
        model.fit(1 / (1 - 1e-7j * x), fixed_at(params, 1e-7), x=x)
    params["tau"].max = 1e-8
    with (
        pytest.warns(RuntimeWarning, match="misses the data"),
        pytest.warns(RuntimeWarning, match="tau has run into its upper bound, 1e-08"),
    ):
        model.fit(1 / (1 - 1e-7j * x), params, x=x)


def test_what_cannot_be_guessed_says_why():
    four = [fitting.SpectrumModel(prefix=prefix) for prefix in ("a_", "b_", "c_", "d_")]
    with pytest.raises(NotImplementedError, match="up to 3 lines"):
        sum(four[1:], four[0]).guess(X**2, X)
    with pytest.raises(NotImplementedError, match="for sums only"):
        (four[0] * ConstantModel()).guess(X**2, X)
