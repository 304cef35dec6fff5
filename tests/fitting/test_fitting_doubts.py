"""The doubts about a fit with an lmfit model: each is raised where it should be, and only there."""

import pickle
import warnings

import lmfit
import numpy as np
import pytest
from lmfit.models import ConstantModel

from fits import reference, relative_noise
from kwwspecial import fitting, models
from kwwspecial._estimation.doubts import DoubtKind

OMEGA = np.geomspace(1e-2, 1e6, 49)
ENERGY = np.linspace(-10, 10, 101)
TWO_PROCESSES = 3 + 5 / (1 - 1j * OMEGA) + 2 / (1 - 1e-4j * OMEGA)
TWO_LINES = 1 / (1 + (ENERGY - 3) ** 2) + 0.5 / (1 + (ENERGY + 4) ** 2)


def judged(model, data, x, weights, params=None, **options):
    """Return the result, whose doubts must be the same as its warnings."""
    params = params or model.guess(data, x, weights=weights)
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = model.fit(data, params, weights, x=x, **options)
    assert all(warning.category is RuntimeWarning for warning in caught)
    assert [str(w.message) for w in caught] == list(dict.fromkeys(map(str, result.doubts)))
    return result


def kinds(result):
    return [(doubt.kind, doubt.parameter) for doubt in result.doubts]


def test_a_poorly_determined_tau_is_named_with_its_error():
    x = np.geomspace(1e4, 1e7, 16)  # the peak lies beyond the upper end

    def loss(p):
        return p[0] * models.susceptibility(x, 1e-8 * p[1], p[2]).imag

    data, weights = relative_noise(loss([2, 5, 0.6]), 0.05)
    values, covariance = reference(loss, data, weights, [2, 5, 0.6])
    share = covariance[1, 1] ** 0.5 / values[1]
    assert 0.3 < share < 1
    result = judged(fitting.SusceptibilityModel(part="imag"), data, x, weights)
    assert kinds(result) == [(DoubtKind.POORLY_DETERMINED, "tau")]
    assert f"its error is {100 * share:.0f} % of its value" in result.doubts[0].message


def test_errors_that_are_not_scaled_are_judged_as_they_are_reported():
    data, weights = relative_noise(1 / (1 + ENERGY**2), 1e-3)
    result = judged(fitting.SpectrumModel(), data, ENERGY, weights / 2, scale_covar=False)
    assert result.params["tau"].stderr > 0.3
    assert "tau" in [doubt.parameter for doubt in result.doubts]


@pytest.mark.parametrize("seed", [10, 36])
def test_a_flank_that_noise_has_bent_does_not_pass_for_a_peak(seed):
    x, model = np.geomspace(1, 1e3, 19), fitting.SusceptibilityModel(part="imag")
    data, weights = relative_noise(1e4 * x / (1 + (1e4 * x) ** 2), 0.03, seed)
    result = judged(model, data, x, weights)
    assert kinds(result) == [(DoubtKind.PEAK_OUTSIDE, "tau")]
    assert result.params["tau"].stderr < 0.3 * result.params["tau"].value < 10
    assert result.params["tau"].vary
    # A bound says that the user knows better.
    bounded = judged(model, data, x, weights, model.guess(data, x, tau={"max": 50}))
    assert (DoubtKind.PEAK_OUTSIDE, "tau") not in kinds(bounded)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("is_sweep", [True, False])
def test_a_missing_term_gives_one_doubt_for_any_weights_and_order(is_sweep, scale):
    model = (fitting.SusceptibilityModel if is_sweep else fitting.SpectrumModel)() + ConstantModel()
    x, exact = (OMEGA, TWO_PROCESSES) if is_sweep else (ENERGY, TWO_LINES)
    data, weights = relative_noise(exact)
    weights = scale * (weights if is_sweep else np.ones(x.size))
    weights[7], order = 0, np.random.default_rng(0).permutation(x.size)
    result = judged(model, data[order], x[order], weights[order])
    assert kinds(result) == [(DoubtKind.MISFIT, None)]
    miss = np.delete(data - result.eval(x=x), 7)
    if is_sweep:
        kept = np.delete(data, 7).view(float) * np.delete(weights, 7).view(float)
        figure = f"{100 * (result.chisqr / (kept @ kept)) ** 0.5:.1f} %"
    else:
        figure = f"{100 * abs(miss).max() / data.max():.0f} % of the peak"
    assert figure in result.doubts[0].message


def test_errors_that_a_misfit_has_inflated_are_no_second_doubt():
    x = ENERGY[::2]
    data = 1 / (1 + (x - 3) ** 2) + 0.6 / (1 + (x + 4) ** 2)
    result = judged(fitting.SpectrumModel() + ConstantModel(), data, x, None)
    assert any(result.params[n].stderr > 0.3 * result.params[n].value for n in ("tau", "beta"))
    assert kinds(result) == [(DoubtKind.MISFIT, None)]


@pytest.mark.parametrize("noise", [0, 0.01, 0.25])
@pytest.mark.parametrize("has_weights", [True, False])
def test_noise_is_no_misfit(noise, has_weights):
    for model, x, exact in (
        (fitting.SusceptibilityModel(), OMEGA, 1 / (1 - 0.01j * OMEGA)),
        (fitting.SpectrumModel(), ENERGY, 1 / (1 + ENERGY**2)),
    ):
        data, weights = relative_noise(exact, noise)
        assert not judged(model, data, x, weights if has_weights else None).doubts


def test_correlated_noise_in_a_weak_spectrum_is_no_misfit():
    noise = np.convolve(np.random.default_rng(0).normal(0, 0.04, 103), [1, 0.8, 0.3], "valid")
    data = 1 / (1 + ENERGY**2) + noise
    assert not judged(fitting.SpectrumModel(), data, ENERGY, None).doubts


def test_a_fit_that_the_user_has_stopped_has_a_doubt_but_no_warning():
    result = fitting.SpectrumModel().fit(TWO_LINES, x=ENERGY, max_nfev=2)
    assert kinds(result) == [(DoubtKind.NOT_CONVERGED, None)]


def test_doubts_are_pickled_and_follow_a_new_fit(tmp_path):
    result = judged(fitting.SpectrumModel(), TWO_LINES, ENERGY, None)
    assert pickle.loads(pickle.dumps(result)).doubts == result.doubts != []
    lmfit.model.save_modelresult(result, tmp_path / "fit")
    assert lmfit.model.load_modelresult(tmp_path / "fit").chisqr == result.chisqr
    result.fit(1 / (1 + ENERGY**2))
    assert result.doubts == []


def test_a_sum_that_lmfit_fits_alone_has_doubts_too():
    model = ConstantModel() + fitting.SpectrumModel()
    result = judged(model, TWO_LINES, ENERGY, None, model.make_params(center=3, amplitude=3))
    assert kinds(result) == [(DoubtKind.MISFIT, None)]
