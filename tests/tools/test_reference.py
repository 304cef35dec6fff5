"""The high-precision reference, against closed forms and the convergent series."""

import math

import pytest
from flint import acb, arb, ctx

from support import laplace_in_closed_form, read_csv
from tools.reference import rates, ulps
from tools.reference.ray import NAMES, reference
from tools.reference.series import Series


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(1200):
        yield


def assert_digits(found, exact, digits=25):
    assert abs(found - exact) < 10.0**-digits * abs(exact)


def closed_form(w, b):
    return laplace_in_closed_form(acb(0, -w), b)


def convergent_series(w, b, m):
    """The transform of t^m exp(-t^b); for m = -1, less a real constant."""
    w, b, total = arb(w), arb(b), acb(0)
    for k in range(m < 0, 700):
        if b > 1:
            total += ((k + m + 1) / b).gamma() / b * acb(0, w) ** k / arb.fac_ui(k)
        else:
            order = k * b + m + 1
            total += (-1) ** k * order.gamma() / arb.fac_ui(k) * acb(0, -w) ** -order
    return total + acb(0, arb.pi() / 2) * (m < 0 and b < 1)


@pytest.mark.parametrize("b", [0.5, 1, 2])
@pytest.mark.parametrize("w", [1e-9, 0.02, 1.0, 7.0, 30.0])
def test_closed_forms(w, b):
    values, exact = reference(w, b), closed_form(w, b)
    assert_digits(values["Q"], exact.real)
    assert_digits(values["V"], exact.imag)
    assert_digits(values["chi_re"], 1 - w * exact.imag)
    assert_digits(values["chi_im"], w * exact.real)


@pytest.mark.parametrize(
    ("w", "b"), [(1e-15, 0.1), (1e-3, 0.3), (0.6, 0.7), (1e40, 0.9), (1.5, 1.3), (14, 2 - 2**-52)]
)
def test_convergent_series(w, b):
    values, step = reference(w, b), arb(2) ** -200
    f, p, f_w = (convergent_series(w, b, m) for m in (0, -1, 1))
    f_b = (f - convergent_series(w, b - step, 0)) / step
    p_b = (p - convergent_series(w, b - step, -1)) / step
    exact = {"Q": f.real, "V": f.imag, "P": p.imag, "Pc": arb.pi() / 2 - p.imag}
    exact |= {"Q_w": -f_w.imag, "V_w": f_w.real, "Q_b": f_b.real, "V_b": f_b.imag, "P_b": p_b.imag}
    for name, value in exact.items():
        assert_digits(values[name], value)


@pytest.mark.parametrize("row", read_csv("values.csv")[5::12], ids=lambda row: row["w"])
def test_stored_values_quadrature_and_series_agree(row):
    w, b = float(row["w"]), float(row["b"])
    values = reference(w, b)
    for name in NAMES:
        assert_digits(arb(row[name]), values[name], 19)
    for name in ("Q", "V", "P", "Pc", "Q_w", "chi_re"):
        assert_digits(Series(name, b)(w), values[name])


def test_reference_rejects_what_it_cannot_do():
    with pytest.raises(ValueError, match="w > 0"):
        reference(0.0, 1.0)


def test_fractional_ulps():
    assert ulps.split(1 + arb(2) ** -54) == (1.0, 0.25)
    assert ulps.split(1 - arb(2) ** -55) == (math.nextafter(1, 0), 0.75)
    assert ulps.split(7 * arb(2) ** -1075) == (3 * 5e-324, 0.5)
    assert ulps.errors(math.nextafter(1, 2), 1.0, 0.25) == 0.75
    assert ulps.errors(math.nan, 1.0, 0.25) > 1e300


@pytest.mark.parametrize("b", [0.1, 0.9, 1 - 2.0**-53])
def test_the_two_references_for_rates_agree(b):
    series, integral = (method(3 ** (1 / b), b) for method in (rates.by_series, rates.by_integral))
    assert abs(series - integral) < 1e-26 * series
