import numpy as np
import pytest
from scipy import special

import kwwspecial as kww
from support import EXACT, LAST_B, B, W, assert_relative, assert_same_bits
from tools.reference import derived, sweep

each_name = pytest.mark.parametrize("name", derived.FORWARD)


def test_stored_values():
    inside = EXACT["Q"] > 0
    w, b = W[inside], B[inside]
    q, p, pc = (EXACT[name][inside] for name in ("Q", "P", "Pc"))
    for found, exact in (
        (kww.log_kwwc(-w, b), np.log(q)),
        (kww.log_kwwpc(w, b), np.log(pc)),
        (kww.log_kwwpc(-w, b), np.log(pc + 2 * p)),
    ):
        assert_relative(found, exact, derived.BOUND, np.maximum(1, abs(exact)))
    for inverse, value in ((kww.kwwpinv, p), (kww.kwwpcinv, pc)):
        condition = value / (w * q)
        (clear,) = np.nonzero((condition < 1e6) & (value > 1e-300))
        root = w * (1 + (value.astype(float) / value - 1) * condition * (1 if value is p else -1))
        found = inverse(value.astype(float), b)
        assert clear.size > 150
        assert_relative(
            found[clear], root[clear], derived.BOUND, (w * np.maximum(1, condition))[clear]
        )


@each_name
def test_a_part_of_the_sweep(name):
    batches = list(sweep.batches(derived.FORWARD[name], 6000, seed=1))
    edges = [batch for batch in batches if batch[0] == "panel edges"]
    for _, b, w in edges[1::16] + batches[len(edges) :]:
        assert derived.errors(name, w[::4], b).max() <= 1, b


@each_name
@pytest.mark.parametrize("b", [1.90625, 2 - 1e-9, np.nextafter(LAST_B, 0), LAST_B, 2.0])
def test_from_the_gaussian_to_the_tail(name, b):
    w = np.r_[np.linspace(-15, 15, 60), np.linspace(20, 56, 25), 255.9, 256.1, 1e10, 2.6e154, 3e154]
    assert derived.errors(name, w, b).max() <= 1


def test_closed_forms():
    assert kww.log_kwwc(60, 2) == pytest.approx(np.log(np.pi) / 2 - np.log(2) - 900, rel=3e-16)
    assert kww.log_kwwc(1e300, 1) == pytest.approx(-600 * np.log(10), rel=3e-16)
    p = np.linspace(-1.5, 1.5, 30)
    assert_relative(kww.kwwpinv(p, 1), np.tan(p), 1e-14)
    assert_relative(kww.kwwpinv(p, 2), 2 * special.erfinv(2 * p / np.pi), 1e-14)
    assert_relative(kww.kwwpcinv(p + 1.55, 1), 1 / np.tan(p + 1.55), 1e-13)


@pytest.mark.parametrize("dtype", "fd")
@pytest.mark.parametrize("b", [0.1, 1.0, 1.95, 2.0])
def test_ends_of_the_ranges(dtype, b):
    def array(*values):
        return np.array(values, dtype)

    inf, half = np.inf, np.pi / 2
    assert_same_bits(kww.kwwpinv(array(-half, -0.0, 0, half), b), array(-inf, -0.0, 0, inf))
    assert_same_bits(kww.kwwpcinv(array(0, -0.0, half, np.pi), b), array(inf, inf, 0, -inf))
    assert_same_bits(kww.log_kwwc(array(-inf, inf), b), array(-inf, -inf))
    np.testing.assert_allclose(
        kww.log_kwwpc(array(-inf, 0, inf), b), [*np.log([np.pi, half]), -inf]
    )
    assert kww.kwwpcinv(1e-40, 0.1) == inf
