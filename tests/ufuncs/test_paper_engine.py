"""The series, the quadrature, their limits, and the choice between them."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import kwwspecial as kww
from kwwspecial._cli.findlims import first_failure
from support import (
    DELTA,
    LAST_B,
    PRECISE,
    B,
    W,
    assert_precise,
    assert_relative,
    assert_same_bits,
    long_double,
    needs_wide_longdouble,
    to_arb,
)
from tools.reference.ray import reference

KINDS = [("kwwc", "Q"), ("kwws", "V"), ("kwwp", "P")]
each_kind = pytest.mark.parametrize(("name", "symbol"), KINDS)


@each_kind
def test_long_double_loop(name, symbol):
    found = getattr(kww, name)(W.astype("g"), B.astype("g"))
    assert found.dtype.char == "g"
    assert_precise(found, PRECISE[symbol], DELTA)
    paper = kww.kww_diagnose(W, B, KINDS.index((name, symbol)))[0]
    assert_same_bits(found.astype(float), paper)


@each_kind
def test_a_new_thread(name, symbol):
    """Windows starts the x87 unit of every thread at 53 bits."""
    with ThreadPoolExecutor(1) as pool:
        found = pool.submit(getattr(kww, name), W, B, dtype="g").result()
    assert_precise(found, PRECISE[symbol], DELTA)


@needs_wide_longdouble
@each_kind
@pytest.mark.parametrize(
    ("w", "b"),
    [
        ("1e-12", "0.1"),  # below the double 0.1
        ("1e-2000", "0.3"),
        ("1e1500", "0.7"),
        ("15.1", "1.9999999999999999999"),  # rounds to 2 as a double
        ("40.1", "1.9999999999999999999"),
        ("200.1", "2"),
    ],
)
def test_arguments_that_no_double_holds(name, symbol, w, b):
    w, b = np.longdouble(w), np.longdouble(b)
    exact = reference(to_arb(w), to_arb(b))[symbol]
    assert abs(getattr(kww, name)(w, b) / long_double(exact) - 1) <= DELTA


@each_kind
@pytest.mark.parametrize("method", ["low", "mid", "hig"])
def test_a_method_is_right_or_says_why_not(name, symbol, method):
    found = getattr(kww, f"{name}_{method}")(W, B)
    good = found >= 0
    assert good.sum() > 40
    assert_precise(found[good], PRECISE[symbol][good], DELTA)
    assert set(found[~good]) <= set(kww.Status)


@pytest.mark.parametrize("name", ["kwwc", "kwws", "kwwp"])
@pytest.mark.parametrize("method", ["low", "mid", "hig"])
def test_no_method_returns_a_wrong_value_far_from_home(name, method):
    w = np.concatenate([np.geomspace(1e-300, 1e300, 150), np.geomspace(1e-25, 1e3, 400), [np.inf]])
    b = np.array([0.1, 0.2, 0.5, 0.99, 1, 1.01, 4 / 3, 1.75, 1.99, LAST_B, 2])[:, None]
    found, table = getattr(kww, f"{name}_{method}")(w, b), getattr(kww, name)(w, b)
    good = ~(found < 0)
    assert_relative(found[good], table[good], DELTA + 0.75 * 2.0**-52)


@pytest.mark.parametrize("method", ["low", "mid", "hig"])
def test_wrappers(method):
    for third, name in enumerate(["kwwc", "kwws"]):
        core = getattr(kww, f"kww__{method}")(W, B, third)
        assert_same_bits(core, getattr(kww, f"{name}_{method}")(W, B))


def test_statuses():
    assert kww.kwwc_low(10.0, 0.5) == kww.Status.DIVERGENCE
    assert kww.kwwc_hig(1.0, 1.5) == kww.Status.DIVERGENCE
    assert kww.kwwc_low(8.0, 2.0) == kww.Status.CANCELLATION
    assert kww.kwwc_mid(1e9, 0.9) == kww.Status.CANCELLATION
    assert kww.kwwc_low(0.93, 1.0) == kww.Status.TOO_MANY_TERMS
    assert kww.kwwc_mid(1e-300, 1.0) == kww.Status.NOT_CONVERGED
    assert kww.kwwc_low(np.inf, 1.0) == kww.Status.TERM_OVERFLOW
    assert kww.kwwc_hig(1e300, 2.0) == kww.Status.TERM_UNDERFLOW


def test_a_partial_sum_of_zero_does_not_stop_the_series():
    # At b = 1/2 the first two terms of V cancel here.
    w = np.pi / 8
    assert 1 - np.cos(np.pi / 4) * np.sqrt(np.pi) / 2 / np.sqrt(w) == pytest.approx(0, abs=1e-15)
    assert_precise(kww.kwws_hig(w, 0.5), reference(w, 0.5)["V"], DELTA)


@each_kind
def test_diagnose(name, symbol):
    value, algorithm, terms = kww.kww_diagnose(W, B, KINDS.index((name, symbol)))
    assert_precise(value, PRECISE[symbol], DELTA)
    low, high = (getattr(kww, f"{name}_lim_{series}")(B) for series in ("low", "hig"))
    closed = (B == 2) & (name == "kwwc")
    np.testing.assert_array_equal(algorithm == 0, closed)
    np.testing.assert_array_equal(terms == 0, closed)
    assert (algorithm[(low < W) & (high > W) & ~closed] == 2).all()
    assert (algorithm[(low / 2 > W) & ~closed] == 1).all()
    assert (algorithm[(high * 2 < W) & ~closed] == 3).all()


@pytest.mark.parametrize("name", ["kwwc", "kwws", "kwwp"])
def test_the_quadrature_holds_where_it_cancels_most(name):
    """That is at the large-w limit, and just below each b at which its set-up changes."""
    switches = np.array([0.15, 0.25, 1, 1.5, 1.75, 1.95, 2])
    b = np.concatenate([np.linspace(0.1, 1.99, 100), np.nextafter(switches, 0), switches - 2e-3])
    w = getattr(kww, f"{name}_lim_hig")(b) * np.linspace(0.95, 1.05, 20)[:, None]
    found = getattr(kww, f"{name}_mid")(w.T, b[:, None]).T
    assert_relative(found, getattr(kww, name)(w, b), DELTA + 0.75 * 2.0**-52)


def test_a_failed_series_falls_back_to_the_quadrature():
    b = np.linspace(0.1, 1.99, 200)
    for number, series in ((1, "low"), (3, "hig")):
        w = getattr(kww, f"kwwc_lim_{series}")(b)
        failed = getattr(kww, f"kwwc_{series}")(w, b) < 0
        value, algorithm, _ = kww.kww_diagnose(w, b, 0)
        assert failed.any()
        np.testing.assert_array_equal(algorithm, np.where(failed, 2, number))
        assert_relative(value, kww.kwwc(w, b), DELTA + 0.75 * 2.0**-52)


@pytest.mark.parametrize("kind", "csp")
@pytest.mark.parametrize("series", ["low", "hig"])
def test_limits_follow_the_bisection(kind, series):
    for b in (0.1, 0.33, 0.87, 1.23, 1.97, 2 - 1e-10):
        limit = getattr(kww, f"kww{kind}_lim_{series}")(b)
        assert limit == pytest.approx(first_failure(kind, series, b), rel=0.05, abs=0)
