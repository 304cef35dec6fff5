"""The lmfit models, on seeded noisy data."""

import pickle

import lmfit
import numpy as np
import pytest
from lmfit.models import ConstantModel, LinearModel
from scipy import special

from kwwspecial import fitting, models
from support import ROOT, assert_relative, run_python

X = np.linspace(-5, 5, 101)
RESOLUTION = models.SmoothResolution(X, np.exp(-8 * X**2))
each_line = pytest.mark.parametrize(
    ("tau", "beta"), [(1e-12, 0.2), (1e-12, 2), (3e-9, 0.5), (1e-5, 1.4), (2, 0.8), (1e6, 0.3)]
)


def assert_converged(model, params, truth, x, sigma, seed=0):
    """The fit must be at least as good as the truth, and within its own errors of it."""
    rng, exact = np.random.default_rng(seed), model.eval(x=x, **truth)
    noise = rng.normal(size=x.size) + (1j * rng.normal(size=x.size) if exact.dtype == "D" else 0)
    data = exact + sigma(exact) * noise
    result = model.fit(data, params(data), x=x, weights=1 / sigma(exact))
    assert result.chisqr <= np.sum(abs(noise) ** 2)
    for name in ("amplitude", "tau", "beta"):
        found = result.params[name]
        assert abs(found.value - truth[name]) < max(4 * found.stderr, 1e-3 * truth[name]), name
        assert found.stderr < 0.5 * truth[name]


def counting(exact):
    return 3e-3 * np.sqrt(exact.max() * (abs(exact) + 0.01 * exact.max()))


def spectrometer(tau, beta, convolved):
    hwhm = models.half_width(tau, beta)
    x = np.linspace(-20, 20, 201) * hwhm
    resolution = models.SmoothResolution(x, np.exp(-2 * (x / hwhm) ** 2)) if convolved else None
    return x, resolution, {"amplitude": 7.0, "center": 0.23 * hwhm, "tau": tau, "beta": beta}


@each_line
@pytest.mark.parametrize("convolved", [False, True])
@pytest.mark.parametrize("background", [False, True])
def test_a_spectrum_from_its_guess(tau, beta, convolved, background):
    x, resolution, truth = spectrometer(tau, beta, convolved)
    line = model = fitting.SpectrumModel(resolution)
    more = lmfit.Parameters()
    if background:
        model, more = line + ConstantModel(), lmfit.create_params(c=0)
        truth["c"] = line.eval(x=x, **truth).max() / 10
    assert_converged(model, lambda data: line.guess(data, x) + more, truth, x, counting)


@each_line
@pytest.mark.parametrize("tied", [False, True])
def test_a_spectrum_and_an_elastic_line_from_their_guesses(tau, beta, tied):
    x, resolution, truth = spectrometer(tau, beta, True)
    line, elastic = fitting.SpectrumModel(resolution), fitting.ElasticModel(resolution, "el_")

    def params(data):
        params = line.guess(data, x) + elastic.guess(data, x)
        params["el_center"].set(expr="center" if tied else None)
        return params

    truth |= {"el_amplitude": 0.5, "el_center": truth["center"]}
    assert_converged(line + elastic, params, truth, x, counting)


@pytest.mark.parametrize("unit", [1e-6, 1e12])
def test_an_elastic_line_from_its_guess(unit):
    x = X * unit
    model = fitting.ElasticModel(models.SmoothResolution(x, np.exp(-8 * X**2)))
    exact = 3 * np.diff(special.erf(np.sqrt(8) * (np.r_[X - 0.05, 5.05] - 1.23))) / 0.2 / unit
    data = np.random.default_rng(0).normal(exact + 0.1 / unit, 0.002 / unit)
    result = (model + ConstantModel()).fit(
        data, model.guess(data, x) + lmfit.create_params(c=0), x=x
    )
    found = [result.params[name].value for name in ("amplitude", "center")]
    assert found == pytest.approx([3, 1.23 * unit], rel=5e-3)


@each_line
@pytest.mark.parametrize("kind", [fitting.SusceptibilityModel, fitting.ModulusModel])
@pytest.mark.parametrize("constant", [0, 4])
def test_a_relaxation_from_its_guess(tau, beta, kind, constant):
    x, line = np.geomspace(1e-3, 1e4, 50) / tau, kind()
    truth = {"amplitude": 5.0, "tau": tau, "beta": beta, "c": constant}
    model, more = (line + ConstantModel(), lmfit.create_params(c=0)) if constant else (line, None)

    def params(data):
        return line.guess(data, x) + (more or lmfit.Parameters())

    assert_converged(model, params, truth, x, lambda exact: 0.01 * abs(exact))


@each_line
@pytest.mark.parametrize("convolved", [False, True])
@pytest.mark.parametrize("factor", [1 / 30, 30])
def test_starts_that_are_far_off(tau, beta, convolved, factor):
    x, resolution, truth = spectrometer(tau, beta, convolved)
    model = fitting.SpectrumModel(resolution)
    for start in (0.4, 1.0):
        params = model.make_params(tau=tau * factor, beta=start)
        assert_converged(model, lambda _, params=params: params, truth, x, counting)
        assert params["tau"].value == tau * factor


def test_keywords_start_a_fit():
    result = fitting.SpectrumModel().fit(models.spectrum(X, 2, 0.5), x=X, tau=1, beta=1)
    assert [result.best_values[name] for name in ("tau", "beta")] == pytest.approx([2, 0.5])


@pytest.mark.parametrize("tau", [1e-12, 2.0])
@pytest.mark.parametrize("kind", ["spectrum", "susceptibility"])
def test_error_bars_cover_the_truth_as_often_as_they_claim(kind, tau):
    if kind == "spectrum":
        x, resolution, truth = spectrometer(tau, 0.6, True)
        model = fitting.SpectrumModel(resolution)
    else:
        x, truth = np.geomspace(1e-3, 1e3, 50) / tau, {"amplitude": 5, "tau": tau, "beta": 0.6}
        model = fitting.SusceptibilityModel()
    rng, exact, pulls = np.random.default_rng(0), model.eval(x=x, **truth), []
    sigma, params = counting(abs(exact)), model.guess(exact, x)
    for _ in range(300):
        noise = rng.normal(size=2 * x.size).view("D")
        data = exact + sigma * (noise if exact.dtype == "D" else noise.real)
        found = model.fit(data, params, x=x, weights=1 / sigma).params
        pulls.append([abs(found[name] - truth[name]) / found[name].stderr for name in truth])
    # Three binomial standard deviations are 0.08 and 0.036.
    np.testing.assert_allclose(np.mean(np.less(pulls, 1), axis=0), 0.683, atol=0.08)
    np.testing.assert_allclose(np.mean(np.less(pulls, 2), axis=0), 0.954, atol=0.036)


def test_closed_forms():
    line = {"x": X, "amplitude": 3, "tau": 2, "beta": 1}
    lorentzian = 6 / np.pi / (1 + 4 * (X - 1) ** 2)
    assert_relative(fitting.SpectrumModel().eval(center=1, **line), lorentzian, 1e-15)
    assert_relative(fitting.SusceptibilityModel().eval(**line), 3 / (1 - 2j * X), 2e-15)
    assert_relative(fitting.ModulusModel().eval(**line), 6j * X / (1 + 2j * X), 1e-15)


def test_widths_in_three_forms():
    widths, line = np.linspace(0.1, 0.9, 101), {"tau": 2, "beta": 1}

    def exact(x, w):
        return (np.arctan(2 * x + w) - np.arctan(2 * x - w)) / np.pi / w

    for width, expected in ((0.3, 0.3), (widths, widths), ((X[::-1], widths[::-1]), widths)):
        found = fitting.SpectrumModel(width=width).eval(x=X, **line)
        assert_relative(found, exact(X, expected), 1e-12)
    assert fitting.SpectrumModel(width=0).eval(x=0.5, **line) == pytest.approx(1 / np.pi)
    found = fitting.ElasticModel(RESOLUTION, width=(X, widths)).eval(x=X[::3])
    assert (found == RESOLUTION.elastic(X[::3], width=widths[::3])).all()
    with pytest.raises(ValueError, match=r"width=\(x, widths\)"):
        fitting.SpectrumModel(RESOLUTION, width=widths).eval(x=X[::3])


def test_omitted_points_and_a_histogram():
    for model in (
        fitting.SpectrumModel(RESOLUTION, nan_policy="omit", width=(X, np.linspace(0.1, 1, 101))),
        fitting.SpectrumModel(models.HistogramResolution(X, np.exp(-8 * X**2)), nan_policy="omit"),
    ):
        data = model.eval(x=X, amplitude=2, center=0.13, tau=3, beta=0.6)
        data[::7] = np.nan
        result = model.fit(data, model.guess(data, X), x=X)
        assert list(result.best_values.values()) == pytest.approx([2, 0.13, 3, 0.6], rel=1e-6)


def test_composites_constraints_reports_and_storage(tmp_path):
    slow, fast = (fitting.SpectrumModel(RESOLUTION, prefix=p) for p in ("slow_", "fast_"))
    model = LinearModel() + slow + fast + fitting.ElasticModel(RESOLUTION, prefix="el_")
    params = model.make_params(slope=0, intercept=0.1, slow_tau=5, fast_tau=0.4)
    for name in ("fast_center", "el_center"):
        params[name].expr = "slow_center"
    params["fast_beta"].expr = "slow_beta"
    data = model.eval(params, x=X, slow_tau=7, slow_beta=0.9, slow_center=0.1)
    result = model.fit(np.random.default_rng(0).normal(data, 1e-7), params, x=X)
    assert result.params["fast_beta"].value == pytest.approx(0.9, abs=1e-3)
    assert "== 'slow_beta'" in result.fit_report()
    parts = result.eval_components()
    assert list(parts) == ["linear", "slow_", "fast_", "el_"]
    assert_relative(sum(parts.values()), result.best_fit, 1e-15)
    assert (pickle.loads(pickle.dumps(fast)).eval(result.params, x=X) == parts["fast_"]).all()
    lmfit.model.save_modelresult(result, tmp_path / "fit")
    assert (lmfit.model.load_modelresult(tmp_path / "fit").eval() == result.best_fit).all()


@pytest.mark.parametrize("kind", [fitting.SusceptibilityModel, fitting.ModulusModel])
def test_complex_models_are_stored(kind, tmp_path):
    model = kind(prefix="a_")
    lmfit.model.save_model(model, tmp_path / "model")
    for copy in (pickle.loads(pickle.dumps(model)), lmfit.model.load_model(tmp_path / "model")):
        assert copy.make_params()["a_beta"].max == 2
        assert (copy.eval(x=X, a_tau=3) == model.eval(x=X, a_tau=3)).all()


def test_bounds_give_no_nan_and_keywords_replace_a_guess():
    model = fitting.SpectrumModel(RESOLUTION, prefix="a_")
    params = model.guess(model.eval(x=X), X, beta=0.5)
    assert params["a_beta"].value == 0.5
    for beta in (-1, 9):
        params["a_tau"].value, params["a_beta"].value = -1, beta
        assert np.isfinite(model.eval(params, x=X)).all()


def test_a_tau_that_lmfit_cannot_move_gets_a_warning():
    model = ConstantModel() + fitting.SpectrumModel()
    params, x = model.make_params(tau=1e-12), X * 1e12
    data = models.spectrum(x, 2e-12, 0.5)
    with pytest.warns(RuntimeWarning, match="tau is too small for lmfit"):
        model.fit(data, params, x=x)
    params["tau"].max = 1.5e-12
    params["beta"].set(value=0.5, vary=False)
    with pytest.warns(RuntimeWarning, match="upper bound, 1.5e-12"):
        model.fit(data, params, x=x)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: fitting.SpectrumModel(X), TypeError, "not ndarray"),
        (
            lambda: fitting.ElasticModel(models.HistogramResolution(X, X + 9)),
            TypeError,
            "not HistogramResolution",
        ),
        (lambda: fitting.SpectrumModel(width=-1), ValueError, "negative"),
        (lambda: fitting.SpectrumModel().guess(X, X[1:]), ValueError, "shape"),
        (lambda: fitting.SpectrumModel().guess([], []), ValueError, "3 or more"),
        (lambda: fitting.SpectrumModel().guess(0 * X, X), ValueError, "constant"),
        (lambda: fitting.SpectrumModel().guess(1j * X, X), TypeError, "complex"),
        (lambda: fitting.ModulusModel().guess(X, X), TypeError, "complex"),
        (lambda: fitting.SusceptibilityModel().guess(1 / (1 + 1j * X), X), ValueError, "conjugate"),
    ],
)
def test_misuse_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_without_lmfit_the_import_says_what_to_install(tmp_path):
    program = "import sys; sys.modules['lmfit'] = None; import kwwspecial.fitting"
    assert "pip install lmfit" in run_python("-c", program, cwd=tmp_path, check=False).stderr


def test_models_that_version_0_2_stored():
    line, elastic, chi, modulus = pickle.loads(
        (ROOT / "tests/data/released/models_0.2.pickle").read_bytes()
    )
    loaded = lmfit.model.load_model(ROOT / "tests/data/released/susceptibility_0.2.json")
    mean = (np.arctan(2 * X + 0.5) - np.arctan(2 * X - 0.5)) / np.pi / 0.5
    assert elastic.eval(x=0.2) == pytest.approx(1 / 3)
    assert_relative(loaded.eval(x=X, s_tau=2, s_beta=1), 1 / (1 - 2j * X), 2e-15)
    for model, data in ((line, mean), (chi, 1 / (1 - 2j * X)), (modulus, 2j * X / (1 + 2j * X))):
        result = model.fit(data, model.guess(data, X), x=X)
        assert result.params[model.prefix + "mean_time"].value == pytest.approx(2)


def test_a_result_is_stored_with_its_derived_parameters(tmp_path):
    model, x = fitting.SusceptibilityModel(part="imag"), np.geomspace(1e9, 1e15, 30)
    loss = np.random.default_rng(0).normal(1, 0.01, 30) * 2e-12 * x / (1 + (2e-12 * x) ** 2)
    result = model.fit(loss, model.guess(loss, x), x=x, weights=1 / loss)
    lmfit.model.save_modelresult(result, tmp_path / "fit")
    for copy in (
        lmfit.model.load_modelresult(tmp_path / "fit"),
        pickle.loads(pickle.dumps(result)),
    ):
        assert (copy.eval() == result.best_fit).all()
        again = model.fit(2 * loss, copy.params, x=x / 10, weights=1 / loss).params["loss_peak"]
        assert abs(again.value - 5e10) < 4 * again.stderr < 2e9


def test_a_results_parameters_can_be_moved_and_reused():
    model, data = fitting.SpectrumModel(), 2 / np.pi / (1 + 4 * X**2)
    result = model.fit(data, x=X)
    moved, assigned = lmfit.Parameters(), lmfit.Parameters()
    moved.add_many(*result.params.values())
    for name, parameter in model.fit(data, moved, x=X).params.items():
        assigned[name] = parameter
    assert assigned["fwhm"].value == pytest.approx(1)
    assert model.fit(data, x=X, **result.params.valuesdict()).params["fwhm"].value == pytest.approx(
        1
    )
