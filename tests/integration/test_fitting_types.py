"""The lmfit models with quantities and pandas. Expected values are those at beta = 1."""

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
from lmfit.models import LinearModel

from kwwspecial import fitting, models

X = np.linspace(-4, 4, 81)
LORENTZIAN = 2 / np.pi / (1 + 4 * X**2)  # tau = 2
PEAK = np.exp(-30 * X**2)


@pytest.fixture(params=["astropy", "pint"])
def q(request):
    return u.Quantity if request.param == "astropy" else pint.Quantity


def test_x_keeps_its_own_unit_if_the_model_has_none(q):
    model, x = fitting.SpectrumModel() + LinearModel(), q(X, "1/ps")
    result = model.fit(LORENTZIAN, model.guess(LORENTZIAN, x), x=x)
    assert result.params["tau"].value == pytest.approx(2)
    assert result.eval(x=x) == pytest.approx(LORENTZIAN)
    assert sum(result.eval_components(x=x).values()) == pytest.approx(LORENTZIAN)
    with pytest.warns(UserWarning, match=r"x is in .* 2 pi"):
        model.fit(LORENTZIAN, result.params, x=q(X, "THz"))


def test_x_and_widths_are_converted_to_the_resolutions_unit(q):
    data = models.SmoothResolution(X, PEAK).convolve(X, 2, 1, width=0.2)
    resolution, x = models.SmoothResolution(q(X, "1/ps"), PEAK), q(1000 * X, "1/ns")
    for width in (q(200, "1/ns"), (x, q(np.full(X.size, 2e11), "1/s"))):
        model = fitting.SpectrumModel(resolution, width=width)
        result = model.fit(data, model.guess(data, x), x=x)
        assert list(result.best_values.values()) == pytest.approx([1, 0, 2, 1], abs=1e-6)
    with pytest.raises(ValueError, match=r"x is in .* hbar"):
        model.fit(data, x=q(X, "meV"))


def test_a_width_with_nothing_to_convert_to_is_refused(q):
    for resolution in (None, models.SmoothResolution(X, PEAK)):
        with pytest.raises(ValueError, match=r"width is in .* plain numbers"):
            fitting.SpectrumModel(resolution, width=q(200, "1/ns"))


def test_a_conductivity_takes_x_in_si_units(q):
    model = fitting.ConductivityModel(part="imag")
    assert model.eval(x=q(2, "rad/ms"), sigma=8.854187818e-9) == pytest.approx(0.5)


def test_a_quantity_as_tau_is_converted_too(q):
    found = fitting.SusceptibilityModel().eval(x=q(1, "1/ms"), tau=q(1e-3, "s"), beta=1)
    assert found == pytest.approx(0.5 + 0.5j)


def test_pandas_rows_are_matched_by_label():
    data = pd.Series(LORENTZIAN).mask(lambda series: series.index % 7 == 0)
    weights, x = (1 / data.dropna())[::-1], pd.Series(X)[::-1]
    model = fitting.SpectrumModel(nan_policy="omit")
    result = model.fit(data, model.guess(data, x, weights=weights), x=x, weights=weights)
    assert result.params["tau"].value == pytest.approx(2)
    assert result.weights * result.data == pytest.approx(1)


def test_pandas_rows_that_do_not_match_are_refused():
    data, shifted = pd.Series(LORENTZIAN), pd.Series(X, index=np.arange(X.size) + 5)
    with pytest.raises(ValueError, match="index of x lacks 0"):
        fitting.SpectrumModel(nan_policy="omit").fit(data, x=shifted)
    result = fitting.SpectrumModel().fit(data, x=X, weights=shifted**2 + 1)
    assert result.weights == pytest.approx(X**2 + 1)
