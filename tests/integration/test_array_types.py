"""The models with quantities, labelled arrays and masks. Expected values are those at beta = 1."""

import pickle

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from numpy.testing import assert_allclose

from kwwspecial import models

X = np.linspace(-4, 4, 41)
PEAK = np.exp(-3 * X**2)
SMOOTH = models.SmoothResolution(X, PEAK)
CURVES = [
    models.relaxation,
    models.spectrum,
    models.susceptibility,
    models.modulus,
    models.laplace,
    models.time_distribution,
    models.HistogramResolution(X, PEAK).convolve,
    SMOOTH.convolve,
]
each_resolution = pytest.mark.parametrize(
    "kind", [models.HistogramResolution, models.SmoothResolution]
)


@pytest.fixture(params=["astropy", "pint"])
def q(request):
    return u.Quantity if request.param == "astropy" else pint.Quantity


def number(quantity, unit):
    converted = quantity.to(unit)
    return converted.value if isinstance(quantity, u.Quantity) else converted.magnitude


def test_quantities_are_converted(q):
    tau = q(1, "ms")
    for omega in (q(1000, "1/s"), q(1, "1/ms"), q(1000, "rad/s"), q(6e4, "1/min")):
        assert models.susceptibility(omega, tau, 1) == pytest.approx(0.5 + 0.5j)
        assert models.modulus(omega, tau, q(100, "%")) == pytest.approx(0.5 + 0.5j)
        assert number(models.spectrum(omega, tau, 1), "s") == pytest.approx(5e-4 / np.pi)
    assert models.relaxation(q(2, "s"), q(500, "ms"), 1) == pytest.approx(np.exp(-4))
    assert_allclose(number(models.binned_spectrum(q([0, 1000], "1/s"), tau, 1), "ms"), [0.25])
    assert number(models.mean_time(tau, 0.5), "us") == pytest.approx(2000)
    assert number(models.half_width(tau, 1), "1/s") == pytest.approx(1000)
    assert number(models.loss_peak(tau, 1), "1/s") == pytest.approx(1000)


def test_quantities_in_the_laplace_transform_and_the_distribution_of_times(q):
    tau = q(1, "ms")
    assert number(models.laplace(q(1000, "1/s"), tau, 1), "us") == pytest.approx(500)
    s = q(np.array([1000 - 2000j]), "1/s")
    assert_allclose(number(models.laplace(s, tau, 1), "ms"), [0.25 + 0.25j])
    found = models.time_distribution(q(4000, "us"), tau, 0.5)
    assert found == pytest.approx(np.exp(-1) / np.sqrt(np.pi))


def test_a_complex_rate_keeps_its_labels():
    s, expected = np.array([1j, 1 + 2j]), [0.5 - 0.5j, 0.25 - 0.25j]
    series = models.laplace(pd.Series(s, ["a", "b"]), 1, 1)
    assert series.to_dict() == pytest.approx({"a": expected[0], "b": expected[1]})
    array = xr.DataArray(s, {"place": ["a", "b"]})
    for given in (array, array.chunk(1)):
        found = models.laplace(given, 1, 1)
        assert found.dtype == complex
        xr.testing.assert_allclose(found, array.copy(data=expected))
    found = models.laplace(xr.Dataset({"s": array}), 1, 1)
    xr.testing.assert_allclose(found["s"], array.copy(data=expected))


@pytest.mark.parametrize(("unit", "size"), [("Hz", 1), ("kHz", 1e3), ("mHz", 1e-3)])
def test_a_hertz_counts_as_a_radian_per_second_and_warns(q, unit, size):
    omega = q(np.array([10 / size, 20 / size]), unit)
    with pytest.warns(UserWarning, match=r"omega is in .* 2 pi") as caught:
        found = models.susceptibility(omega, q(0.1, "s"), 1)
    assert found[0] == pytest.approx(0.5 + 0.5j)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(UserWarning, match=r"edges is in .* 2 pi"):
        models.binned_spectrum(omega, q(0.1, "s"), 1)
    with pytest.warns(UserWarning, match=r"SmoothResolution: omega is in .* 2 pi"):
        models.SmoothResolution(omega, [1, 1])


def test_a_cycle_is_two_pi_and_an_energy_no_frequency():
    found = models.susceptibility(1 * u.cycle / u.s, 1 / (2 * np.pi) * u.s, 1)
    assert found == pytest.approx(0.5 + 0.5j)
    for q in (u.Quantity, pint.Quantity):
        with pytest.raises(ValueError, match=r"omega is in .* hbar"):
            models.spectrum(q(1, "meV"), q(1, "ps"), 1)
    with pytest.raises(ValueError, match="does not convert"):
        models.spectrum(1 / u.s, pint.Quantity(1, "s"), 1)
    assert models.modulus(Column([1.0], unit="1/ms"), 1 * u.ms, 1) == pytest.approx([0.5 + 0.5j])


@each_resolution
def test_a_resolution_with_a_unit(q, kind):
    resolution = pickle.loads(pickle.dumps(kind(q(X, "1/ms"), q(PEAK, "count"))))
    expected = kind(X, PEAK).convolve(X, 2, 0.6)
    found = resolution.convolve(q(1000 * X, "rad/s"), q(2000, "us"), 0.6)
    assert_allclose(number(found, "ms"), expected, rtol=1e-9)
    assert (resolution.convolve(X, 2, 0.6) == expected).all()


def test_widths_and_gradients_with_units(q):
    resolution = models.SmoothResolution(q(X, "1/ms"), PEAK)
    omega, width = q(1000 * X, "1/s"), q(3e-4, "1/us")
    found = resolution.convolve_grad(omega, q(2e-3, "s"), 0.6, width=width)
    found = number(found[0], "ms"), number(found[1], "ms**2"), found[2], number(found[3], "ms")
    assert_allclose(found, SMOOTH.convolve_grad(X, 2, 0.6, width=0.3), atol=1e-12)
    assert_allclose(number(resolution.elastic(omega, width=0), "ms"), SMOOTH.elastic(X, width=0))
    with pytest.raises(ValueError, match="width needs one too"):
        resolution.elastic(omega, width=0.3)


@pytest.mark.parametrize("function", [*CURVES[:4], models.binned_spectrum])
def test_one_unit_alone_keeps_the_number_and_warns(q, function):
    for arguments, cause in (((q(X, "1/s"), 2), "tau has no"), ((X, q(2, "ms")), "tau is in")):
        with pytest.warns(UserWarning, match=cause) as caught:
            found = function(*arguments, 0.6)
        assert [warning.filename for warning in caught] == [__file__]
        np.testing.assert_array_equal(found, function(X, 2, 0.6), strict=True)


@each_resolution
def test_a_resolution_without_a_unit_warns(q, kind):
    with pytest.warns(UserWarning, match="the resolution has no unit"):
        found = kind(X, PEAK).convolve(q(X, "1/ms"), q(2, "s"), 0.6)
    assert (found == kind(X, PEAK).convolve(X, 2, 0.6)).all()


@pytest.mark.parametrize("function", CURVES)
@pytest.mark.parametrize("lazy", [False, True])
def test_xarray_broadcasts_by_name_and_aligns(function, lazy):
    omega = xr.DataArray(X[:3], coords={"x": [0, 1, 2]}, attrs={"units": "meV"})
    tau = xr.DataArray([1.0, 2.0, 3.0], coords={"q": [4, 5, 6]})
    beta = xr.DataArray([0.9, 0.5, 0.7], coords={"q": [6, 5, 7]})
    found = function(omega.chunk(2) if lazy else omega, tau, beta)
    assert (found.dims, found.q.values.tolist(), found.attrs) == (("x", "q"), [5, 6], {})
    assert (found.chunks is not None) == lazy
    assert_allclose(found, function(X[:3, None], [2, 3], [0.5, 0.9]), rtol=1e-9)


def test_the_other_functions_with_xarray():
    tau, omega = (
        xr.DataArray([1.0, 2.0], dims="q"),
        xr.DataArray([0.0, 1, 3], coords={"x": [1, 2, 3]}),
    )
    found = models.binned_spectrum(omega, tau, 1).transpose("q", "x")
    assert_allclose(found, np.diff(np.arctan(np.outer(tau, omega))) / np.pi / [1, 2])
    assert models.half_width(tau, xr.DataArray([1.0, 1, 1], dims="b")).dims == ("q", "b")
    assert [x.dims for x in SMOOTH.convolve_grad(omega, tau, 1)] == [("x", "q")] * 4
    assert SMOOTH.elastic(omega, width=tau).dims == ("x", "q")
    assert models.spectrum(omega, [[1], [2]], 1).shape == (2, 3)
    found = models.susceptibility(
        xr.DataArray(pint.Quantity([1.0], "1/ms")), pint.Quantity(1, "ms"), 1
    )
    assert found.values == pytest.approx([0.5 + 0.5j])


@pytest.mark.parametrize("function", CURVES)
def test_pandas_aligns(function):
    omega, tau = pd.Series([0.5, 1.0, 2.0], list("abc")), pd.Series([3, 1], list("ca"), "Int64")
    found = function(omega, tau, 0.6)
    assert found.index.tolist() == list("abc")
    assert_allclose(found, function([0.5, 1, 2], [1, np.nan, 3], 0.6), rtol=1e-9)
    table = function(pd.DataFrame({"a": [1.0, 2.0], "c": [3.0, 4.0]}, index=[7, 7]), tau, 0.6)
    assert (table.index.tolist(), table.columns.tolist()) == ([7, 7], ["a", "c"])
    assert_allclose(table, function([[1, 3], [2, 4]], [1, 3], 0.6), rtol=1e-9)


def test_the_other_functions_with_pandas():
    assert models.mean_time(
        pd.Series({"a": 1, "b": 2}), pd.Series({"b": 0.5, "a": 1})
    ).to_dict() == {"a": 1, "b": 4}
    assert models.binned_spectrum(
        pd.Series([0.0, 1.0], ["a", "b"]), 1, 1
    ).to_dict() == pytest.approx({"a": 0.25})
    assert models.spectrum(pd.Series(X), [[1], [2]], 1).shape == (2, 41)


@each_resolution
def test_a_resolution_aligns_its_intensity(kind):
    heights, expected = PEAK * (5 + X), kind(X, PEAK * (5 + X)).convolve(X, 2, 1)
    for labelled in (pd.Series, lambda x: xr.DataArray(x, coords={"i": range(41)})):
        assert (kind(labelled(X), labelled(heights)[::-1]).convolve(X, 2, 1) == expected).all()


@pytest.mark.parametrize("function", CURVES)
def test_masks(function):
    expected = function(0.5, [1, np.nan], 0.6)
    found = function(0.5, Masked([1.0, 2.0], [False, True]), 0.6)
    assert found.mask.tolist() == [False, True]
    assert_allclose(found.unmasked, expected)
    assert_allclose(function(0.5, MaskedColumn([1.0, 2.0], mask=[False, True]), 0.6), expected)


def test_masked_quantities_and_grids():
    found = models.spectrum(Masked([1, 2] / u.ms, [False, True]), 1 * u.ms, 1)
    assert found.mask.tolist() == [False, True]
    assert found.unmasked[0].to_value("ms") == pytest.approx(0.5 / np.pi)
    assert models.binned_spectrum(Masked([0.0, 1.0]), 1, 1).unmasked == pytest.approx([0.25])
    with pytest.raises(ValueError, match="masked at index 1"):
        models.binned_spectrum(Masked([0.0, 1.0], [False, True]), 1, 1)
