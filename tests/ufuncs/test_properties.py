"""What the mathematics demands, at seeded random points."""

import numpy as np
import pytest
from flint import arb, ctx
from scipy import special

import kwwspecial as kww
from support import (
    DELTA,
    assert_precise,
    assert_relative,
    assert_same_bits,
    long_double,
    random_points,
)

BETAS = [0.1, *np.random.default_rng(0).uniform(0.1, 2, 6), 1.99, 2.0]
each_b = pytest.mark.parametrize("b", BETAS)

# The trapezoid rule in ln w, for integrands that decay at both ends
STEP = 1 / 32
LOG_GRID = np.exp(np.arange(-80, 420, STEP))


def test_parity():
    w, b = random_points(5000)
    assert_same_bits(kww.kwwc(-w, b), kww.kwwc(w, b))
    for odd in (kww.kwws, kww.kwwp):
        assert_same_bits(odd(-w, b), -odd(w, b))
    for hermitian in (kww.kwwf, kww.kwwchi):
        assert_same_bits(hermitian(-w, b), hermitian(w, b).conj())
    for gradient, sign in ((kww.kwwc_grad, 1), (kww.kwws_grad, -1), (kww.kwwp_grad, -1)):
        d_w, d_b = gradient(w, b)
        assert_same_bits(gradient(-w, b), (-sign * d_w, sign * d_b))
    d_w, d_b = kww.kwwchi_grad(w, b)
    assert_same_bits(kww.kwwchi_grad(-w, b), (-d_w.conj(), d_b.conj()))


@pytest.mark.parametrize(
    ("function", "direction"), [(kww.kwwc, -1), (kww.kwwp, 1), (kww.kwwpc, -1)]
)
def test_monotonicity(function, direction):
    w, b = random_points(200_000)
    here = function(abs(w), b)
    for further in (np.nextafter(abs(w), np.inf), abs(w) * 1.01):
        assert (direction * (function(further, b) - here) >= -np.spacing(here)).all()


@each_b
def test_p_is_the_primitive_of_q(b):
    start = 10 ** np.random.default_rng(1).uniform(-8, 1, 100)
    # In doubles, the rule's own rounding would show in the Gaussian's steep tail.
    with ctx.workprec(128):
        rule = [arb.legendre_p_root(30, k, weight=True) for k in range(30)]
    nodes, weights = np.array([[long_double(x) for x in r] for r in rule]).T
    area = start / 2 * (kww.kwwc(start[:, None] * (1.5 + nodes / 2), b) @ weights)
    for sign, primitive in ((1, kww.kwwp), (-1, kww.kwwpc)):
        before, after = primitive(start, b), primitive(2 * start, b)
        assert_relative(sign * (after - before), area, 1e-15, np.maximum(before, after))
    assert_same_bits(kww.kwwp_grad(start, b)[0], kww.kwwc(start, b))


@each_b
def test_unit_area(b):
    assert STEP * (LOG_GRID * kww.kwwc(LOG_GRID, b)).sum() == pytest.approx(
        np.pi / 2, rel=1e-14, abs=0
    )


@each_b
@pytest.mark.parametrize("w", [1e-3, 0.7, 9.0])
def test_kramers_kronig(w, b):
    # With the pole halfway between two nodes, the rule gives the principal value.
    ratio = LOG_GRID * np.exp(STEP / 2)
    v = 2 / np.pi * STEP * (kww.kwwc(w * ratio, b) / (1 / ratio - ratio)).sum()
    assert v == pytest.approx(kww.kwws(w, b), rel=1e-11, abs=0)
    loss = kww.kwwchi(w * ratio, b).imag
    storage = 2 / np.pi * STEP * (loss / (1 - ratio**-2.0)).sum()
    assert abs(storage - kww.kwwchi(w, b).real) < 1e-12 * abs(kww.kwwchi(w, b))


def test_lorentzian():
    w = 10 ** np.random.default_rng(2).uniform(-100, 100, 4000) ** np.tile([1, 0], 2000)
    w *= np.random.default_rng(3).uniform(0, 1, 4000)
    with ctx.workprec(128):
        points = [arb(x) for x in w]
        assert_precise(kww.kwwc(w, 1), [1 / (1 + x * x) for x in points], DELTA)
        assert_precise(kww.kwws(w, 1), [x / (1 + x * x) for x in points], DELTA)
        assert_precise(kww.kwwp(w, 1), [x.atan() for x in points], DELTA)
        assert_precise(kww.kwwpc(w, 1), [(1 / x).atan() for x in points], DELTA)
    assert_relative(kww.kwwchi(w, 1), 1 / (1 - 1j * w.astype(np.longdouble)), 1e-15)


def test_gaussian():
    w = np.random.default_rng(4).integers(1, 50 * 2**20, 2000) / 2**20
    with ctx.workprec(128):
        exact = [arb.pi().sqrt() / 2 * (-(arb(x) ** 2) / 4).exp() for x in w]
    assert_precise(kww.kwwc(w, 2), exact, DELTA)
    # These limits are SciPy's.
    assert_relative(kww.kwws(w, 2), special.dawsn(w / 2), 1e-13)
    assert_relative(kww.kwwp(w, 2), np.pi / 2 * special.erf(w / 2), 1e-15)
    assert_relative(kww.kwwpc(w, 2), np.pi / 2 * special.erfc(w / 2), 1e-14)


def test_square_root_exponent():
    w = 10 ** np.random.default_rng(5).uniform(-1.5, 6, 2000)
    z = 1 / (2 * np.sqrt(-1j * w))
    chi = np.sqrt(np.pi) * z * special.erfcx(z)  # good to about 1e-13
    assert_relative(kww.kwwchi(w, 0.5), chi, 1e-12)
    assert_relative(kww.kwwf(w, 0.5), (chi - 1) / (1j * w), 1e-12)
