"""The table engine against the high-precision reference, and against the paper's engine."""

import numpy as np
import pytest
from flint import ctx

import kwwspecial as kww
from support import (
    DELTA,
    EXACT,
    LAST_B,
    PRECISE,
    B,
    W,
    assert_precise,
    assert_relative,
    assert_same_bits,
    long_double,
    read_csv,
)
from tools.reference import compare_engines, sweep, ulps
from tools.reference.ray import reference


def assert_last_bit(name, w, b):
    assert ulps.errors(getattr(kww, name)(w, b), *ulps.exact(name, w, b)).max() <= 0.75


@pytest.mark.parametrize(("name", "symbol"), ulps.SYMBOLS.items())
def test_stored_values(name, symbol):
    found, exact = getattr(kww, name)(W, B), PRECISE[symbol]
    assert_precise(found, exact, DELTA)
    assert ulps.errors(found, *np.transpose([ulps.split(value) for value in exact])).max() <= 0.75


@pytest.mark.parametrize("name", ulps.SYMBOLS)
def test_worst_known_inputs(name):
    rows = [row for row in read_csv("hard_cases.csv") if row["function"] == name]
    assert len(rows) >= 10
    for row in rows:
        assert_last_bit(name, [float(row["w"])], float(row["b"]))


@pytest.mark.parametrize("name", ulps.SYMBOLS)
def test_a_part_of_the_sweep(name):
    batches = list(sweep.batches(name, 6000, seed=1))
    edges = [batch for batch in batches if batch[0] == "panel edges"]
    for _, b, w in edges[1::16] + batches[len(edges) :]:
        assert_last_bit(name, w[::3], b)


def test_complement_at_negative_w():
    with ctx.workprec(128):
        exact = 2 * PRECISE["P"] + PRECISE["Pc"]
    assert_precise(kww.kwwpc(-W, B), exact, DELTA)


def test_transform_has_the_bits_of_its_parts():
    f = kww.kwwf(W, B)
    assert_same_bits((f.real, f.imag), (kww.kwwc(W, B), kww.kwws(W, B)))


def assert_susceptibility(w, b, exact):
    chi = kww.kwwchi(w, b)
    assert_relative(chi.real, exact["chi_re"], 1e-15, np.hypot(exact["chi_re"], exact["chi_im"]))
    assert_relative(chi.imag, exact["chi_im"], 2 * DELTA)


def assert_gradients(w, b, exact):
    scales = {"V": np.maximum(abs(exact["V_w"]), exact["V"] / w)}
    for function, symbol in ((kww.kwwc_grad, "Q"), (kww.kwws_grad, "V"), (kww.kwwp_grad, "P")):
        d_w, d_b = function(w, b)
        assert_relative(d_w, exact.get(symbol + "_w", exact["Q"]), 1e-11, scales.get(symbol))
        by_b = exact[symbol + "_b"]
        assert_relative(d_b, by_b, 1e-11, np.maximum(abs(by_b), exact[symbol]))


def test_susceptibility():
    assert_susceptibility(W, B, EXACT)


def test_gradients():
    assert_gradients(W, B, EXACT)


@pytest.mark.parametrize("b", [0.1, 0.7, 1.95, LAST_B])
@pytest.mark.parametrize("w", [5e-324, 1e-310, 1 - 2.0**-13, 1.0, 1e105, 1e160, 1e290, 1.7e308])
def test_derived_functions_survive_the_underflow_of_their_factors(w, b):
    exact = {name: long_double(v) for name, v in reference(w, b).items()}
    assert_susceptibility(w, b, exact)
    assert_gradients(w, b, exact)


@pytest.mark.parametrize("name", ["kwwc", "kwws", "kwwp"])
def test_the_engines_agree(name):
    difference, w, b = compare_engines.worst_difference(name, 50_000, seed=1)
    assert difference <= compare_engines.LIMIT, (w, b)
