"""Complex data: the parts alone, weights by part, the conductivity, bands and plots."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from lmfit.models import ConstantModel
from scipy import stats

from fits import assert_same_fit, reference, relative_noise
from kwwspecial import fitting, models
from support import assert_relative

X = np.geomspace(1e-3, 1e3, 41)
EPSILON_0 = 8.854187818e-12  # F/m
LINE = dict.fromkeys(["amplitude", "tau", "beta"], 1)
each_kind = pytest.mark.parametrize(
    ("kind", "function"),
    [(fitting.SusceptibilityModel, models.susceptibility), (fitting.ModulusModel, models.modulus)],
)


def permittivity(p):
    return p[0] * models.susceptibility(X, p[1], p[2]) + p[3]


WEAK = [0.05, 1, 0.5, 3]
EPS, WEIGHTS = relative_noise(permittivity(WEAK), 0.003)


@pytest.fixture
def result():
    model = fitting.SusceptibilityModel() + ConstantModel()
    plt.switch_backend("agg")
    yield model.fit(EPS, model.guess(EPS, X), x=X, weights=WEIGHTS)
    plt.close("all")


def test_closed_forms():
    line = {"x": X, "amplitude": 3, "tau": 2, "beta": 1}
    debye = 3 / (1 + 4 * X**2)
    real, loss = (fitting.SusceptibilityModel(part=part).eval(**line) for part in ("real", "imag"))
    assert_relative(real + 1j * loss, debye + 2j * X * debye, 2e-15)  # as kwwchi promises
    assert_relative(loss, 2 * X * debye, 2e-15)
    assert_relative(fitting.ModulusModel(part="real").eval(**line), 4 * X**2 * debye, 2e-15)
    loss = 1e-9 / EPSILON_0 / X
    assert_relative(fitting.ConductivityModel().eval(x=X, sigma=1e-9), 1j * loss, 1e-8)
    assert_relative(fitting.ConductivityModel(part="imag").eval(x=X, sigma=1e-9), loss, 1e-8)
    assert not fitting.ConductivityModel(part="real").eval(x=X, sigma=1e-9).any()


@each_kind
@pytest.mark.parametrize("part", ["real", "imag"])
@pytest.mark.parametrize("time", [1, 1e-11])
def test_one_part_alone(kind, function, part, time):
    def curve(p):
        return p[0] * getattr(function(X, p[1], p[2]), part)

    data, weights = relative_noise(curve([4, 1, 0.6]))
    model = kind(part=part)
    result = model.fit(data, model.guess(data, X / time), x=X / time, weights=weights)
    assert_same_fit(result, LINE | {"tau": time}, reference(curve, data, weights, [4, 1, 0.6]))


@each_kind
@pytest.mark.parametrize("factor", [1, 1j, 1 + 0j])
def test_the_complex_model_refuses_one_part(kind, function, factor):
    data = factor * function(X, 1, 0.5).imag
    for call in (
        lambda: kind().fit(data, x=X),
        lambda: kind().guess(data, X),
        lambda: (kind() + ConstantModel()).fit(data, x=X),
        lambda: (ConstantModel() + kind()).fit(data, x=X),
    ):
        with pytest.raises((TypeError, ValueError), match="part='imag'"):
            call()


def test_weights_apply_part_by_part(result):
    assert_same_fit(result, LINE | {"c": 1}, reference(permittivity, EPS, WEIGHTS, WEAK))
    assert result.params["beta"].stderr < 0.001
    miss = EPS - result.best_fit
    assert result.residual[1::2] == pytest.approx(miss.imag * WEIGHTS.imag)
    assert result.rsquared == pytest.approx(1 - np.mean(abs(miss) ** 2) / EPS.var())


def test_weights_and_signs_that_cannot_be_meant():
    line, start = fitting.SusceptibilityModel(), {"x": X, "amplitude": 0.05, "c": 3}
    with pytest.warns(RuntimeWarning, match="not applied part by part"):
        (ConstantModel() + line).fit(EPS, weights=WEIGHTS, **start)
    vague = {"expected_warning": RuntimeWarning, "match": "tau is poorly determined"}
    with pytest.warns(**vague), pytest.warns(RuntimeWarning, match="look like 1 / data"):
        (line + ConstantModel()).fit(EPS, weights=1 / EPS, **start)
    with pytest.warns(**vague), pytest.warns(RuntimeWarning, match="leave one part out"):
        (line + ConstantModel()).fit(EPS, weights=np.ones_like(EPS), tau=1, beta=0.5, **start)
    with pytest.warns(RuntimeWarning, match="complex conjugate"):
        line.fit(models.susceptibility(X, 1, 0.5).conj(), x=X)


def test_the_band_of_each_part(result):
    values, covariance = reference(permittivity, EPS, WEIGHTS, WEAK)
    steps = 1e-6 * np.eye(4)
    slopes = np.array([permittivity(values + h) - permittivity(values - h) for h in steps]) / 2e-6
    factor = stats.t.ppf(stats.norm.cdf(2), 2 * X.size - 4)
    band = result.eval_uncertainty(sigma=2)
    for part in (np.real, np.imag):
        variance = np.einsum("in,ij,jn->n", part(slopes), covariance, part(slopes))
        assert part(band) == pytest.approx(factor * np.sqrt(variance), rel=1e-3)
        noise = np.sum(result.residual**2) / (2 * X.size - 4) / part(WEIGHTS) ** 2
        predicted = factor * np.sqrt(variance + noise)
        assert part(result.dely_predicted) == pytest.approx(predicted, rel=1e-3)
    assert result.dely_comps["constant"] == pytest.approx(factor * covariance[3, 3] ** 0.5, 1e-3)
    predicted = result.dely_predicted
    assert result.eval_uncertainty(sigma=2, x=X[:3]) == pytest.approx(band[:3])
    assert result.dely_predicted == pytest.approx(predicted[:3])


@pytest.mark.parametrize("weights", [None, 1e-3, 1e6])
def test_the_prediction_band_holds_two_thirds_of_the_points(weights):
    x = np.geomspace(1e3, 1e-3, 1000)
    data = 1 / (1 - 1j * x) + np.random.default_rng(0).normal(0, 0.01, 2000).view(complex)
    result = fitting.SusceptibilityModel().fit(data, x=x, weights=weights)
    result.eval_uncertainty(x=np.array([0.5, 2.0]))
    assert result.dely_predicted.view(float) == pytest.approx(4 * [0.01], rel=0.05)


def test_the_plot_shows_both_parts_on_logarithmic_axes(result):
    ax = result.plot_fit(numpoints=100)
    curves = {line.get_label(): line for line in ax.lines}
    dense = np.geomspace(1e-3, 1e3, 100)
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert curves["best fit, imag"].get_ydata() == pytest.approx(result.eval(x=dense).imag)
    assert curves["best fit, real"].get_ydata() == pytest.approx(result.eval(x=dense).real)
    points = {bars.get_label(): bars.lines[0].get_ydata() for bars in ax.containers}
    assert list(points["data, imag"]) == list(EPS.imag)
    above, below = result.plot(fitfmt="k-").axes
    assert (len(above.containers), len(below.containers), above.get_xscale()) == (2, 2, "log")
    assert len(result.plot_fit(plt.subplots()[1], parse_complex="abs").containers) == 1


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: fitting.ModulusModel(part="loss"), ValueError, "not 'loss'"),
        (lambda: fitting.ModulusModel(part="imag").fit(EPS, x=X), TypeError, "data are complex"),
        (
            lambda: fitting.ModulusModel(part="real").fit(X, x=X, weights=EPS),
            TypeError,
            "weights are complex",
        ),
        (
            lambda: (fitting.ModulusModel(part="imag") + fitting.ConductivityModel()).fit(EPS, x=X),
            ValueError,
            "same part",
        ),
        (lambda: fitting.ModulusModel().fit(EPS, x=X[1:]), ValueError, "differ in shape"),
        (lambda: fitting.ModulusModel().fit(EPS, x=X, weights=X[1:]), ValueError, "weights have"),
        (lambda: fitting.SpectrumModel().fit([1, np.nan], x=[0, 1]), ValueError, "data .* index 1"),
        (
            lambda: fitting.ConductivityModel().fit([1j, 2j], x=[1, 0]),
            ValueError,
            "model .* index 1",
        ),
        (lambda: fitting.SpectrumModel().fit([], x=[]), ValueError, "no data"),
        (lambda: fitting.SpectrumModel().fit(X), ValueError, "'x' is missing"),
    ],
)
def test_misuse_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
