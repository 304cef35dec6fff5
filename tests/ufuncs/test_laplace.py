"""kwwl and kwwr: accuracy, the borders between their methods, and their special values."""

import ctypes
import sys

import numpy as np
import pytest
from flint import acb, arb, ctx
from scipy import special

import kwwspecial as kww
from support import (
    DELTA,
    LAST_B,
    assert_precise,
    assert_relative,
    assert_same_bits,
    compiled,
    laplace_in_closed_form,
    random_points,
)
from tools.reference import laplace_sweep, ray
from tools.reference.series import series

BELOW_ONE = np.nextafter(1.0, 0)
EDGES = [0.0, -0.0, 5e-324, 1e-310, 1.0, 1e308, np.inf, -1.0, -np.inf, np.nan]


def join(real, imag):
    """Unlike real + 1j * imag, this keeps signed zeros and infinities."""
    real, imag = np.broadcast_arrays(real, imag)
    return np.stack([real, imag], axis=-1).view(complex)[..., 0]


def complex_points(size):
    real, b = random_points(size)
    s = join(abs(real), random_points(size, seed=1)[0])
    s[: len(EDGES) ** 2] = join(np.array(EDGES)[:, None], EDGES).ravel()
    return np.random.default_rng(0).permutation(s), b


def assert_complex(s, b):
    for point in s:
        assert laplace_sweep.complex_error(complex(point), b) <= 1, (point, b)


def test_complex_arguments():
    for _, s, b in laplace_sweep.complex_points(160, seed=1):
        assert_complex([s], b)


@pytest.mark.parametrize("b", [0.1, 0.6, 1.0, np.nextafter(1, 2), 2.0])
def test_both_sides_of_the_limits_of_the_series(b):
    """The limits are those of laplace/expansions.pxi, which computes them to 0.2 %."""
    low = 0.7 * np.exp(0.88 + (np.log(b) - 2.423) / b)
    high = np.exp(max(b * (np.log(b) + 2.296) - 0.7, 0.92) / b)
    directions = np.array([1 + 1e-9j, 1 + 1j, 1e-9 + 1j])
    assert_complex(
        np.outer([0.997 * low, 1.003 * low, 0.997 * high, 1.003 * high], directions).flat, b
    )


@pytest.mark.parametrize("b", [0.5, 1.0, 2.0])
def test_every_square_against_a_closed_form(b):
    sizes = 2.0 ** np.arange(-14 if b < 1 else -6, 2)[:, None, None]
    corners = join(*np.meshgrid(*2 * [np.arange(10 if b > 1 else 6) + 0.499]))
    s = (sizes * corners).ravel()
    with ctx.workprec(400):
        exact = [laplace_in_closed_form(acb(x), b) for x in s.tolist()]
        pairs = zip(kww.kwwl(s, b).tolist(), exact, strict=True)
        assert max(float(abs(found / value - 1)) for found, value in pairs) <= 1e-15


@pytest.mark.parametrize("b", [0.1, 0.45, 1.0, 1.3, 2.0])
def test_long_double_loop(b):
    s = np.r_[np.geomspace(1e-3 ** (1 / b), 1e3, 40), 1e-300, 1e300]
    found = kww.kwwl(s, b, dtype=np.longdouble)
    assert_precise(found, [series("L", b)(x) for x in s.tolist()], DELTA)


def test_the_two_real_engines_agree():
    s, b = random_points(2000)
    assert_relative(kww.kwwl(abs(s), b), kww.kwwl(abs(s), b, dtype=np.longdouble), 2.3e-16)


def test_the_axes_have_the_bits_of_the_real_functions():
    w, b = random_points(1000)
    w[:4] = 0.0, -0.0, np.inf, -np.inf
    for exponent in (b, 0.6, 1.95):
        for zero in (0.0, -0.0):
            assert_same_bits(kww.kwwl(join(zero, -w), exponent), kww.kwwf(w, exponent))
        s, exponent = abs(w[2:]), np.broadcast_to(exponent, w.shape)[2:]
        assert_same_bits(kww.kwwl(join(s, 0.0), exponent), join(kww.kwwl(s, exponent), -0.0))


def test_conjugate_symmetry():
    s, b = complex_points(2000)
    is_valid = (s.real >= 0) & ~np.isnan(s)
    assert_same_bits(kww.kwwl(s.conj(), b)[is_valid], kww.kwwl(s, b).conj()[is_valid])


def test_the_spectrum_is_never_negative():
    w = np.linspace(0, 30, 1000)
    assert (kww.kwwl(1e-30 - 1j * w, 2.0).real >= 0).all()


def test_a_tiny_imaginary_part_gives_the_derivative():
    s = np.geomspace(1e-6, 1e6, 200)
    assert_relative(kww.kwwl(s + 1e-100j, 1.0).imag * 1e100, -1 / (1 + s) ** 2, 1e-14)


def test_the_far_wing_of_a_damped_line_keeps_its_digits():
    w = np.geomspace(1, 1e8, 200)
    assert_relative(kww.kwwl(0.5 - 1j * w, 1.0).real, 1.5 / (2.25 + w * w), 1e-15, 1 / w)
    for x in (1e4, 1e12):
        exact = ray.laplace(complex(0.5, -x), 0.6).real
        assert_precise(kww.kwwl(complex(0.5, -x), 0.6).real, exact, 1e-14)


@pytest.mark.parametrize("dtype", "fdgFD")
@pytest.mark.parametrize("b", [0.125, 1.0, 2.0])
def test_zero_and_infinity(dtype, b):
    found = kww.kwwl(np.array([0.0, -0.0, np.inf], dtype), b)
    assert found.dtype == dtype
    area = special.gamma(1 + 1 / b)
    np.testing.assert_allclose(found, [area, area, 0], rtol=1e-7 if dtype in "fF" else 1e-15)
    assert not np.signbit(found.real).any()


@pytest.mark.parametrize("b", [0.1, 1.0, LAST_B])
def test_complex_infinities(b):
    s = join([np.inf, 1, np.inf, 5e-324, np.inf], [1, np.inf, np.inf, -np.inf, -1e308])
    assert_same_bits(kww.kwwl(s, b), join(0.0, -np.copysign(0.0, s.imag)))


@pytest.mark.parametrize("s", [-5e-324, -np.inf, np.longdouble(-1), -1e-300 + 1j, np.complex64(-1)])
def test_a_negative_real_part_is_a_domain_error(s):
    found = kww.kwwl(s, 0.5)
    assert np.isnan(found.real)
    assert np.isnan(found.imag) == np.iscomplexobj(s)
    with (
        special.errstate(domain="raise"),
        pytest.raises(special.SpecialFunctionError, match=r"kwwl: .* real part of s"),
    ):
        kww.kwwl(s, 0.5)


def test_nan_in_any_part_is_silent():
    with special.errstate(all="raise"), np.errstate(all="raise"):
        found = kww.kwwl(
            join([np.nan, 1, -1, 0, 1], [1, np.nan, np.nan, np.nan, 1]), [1, 3, 1, 1, np.nan]
        )
        assert np.isnan(found.view(float)).all()
        assert np.isnan(kww.kwwr([np.nan, -1.0], [1.5, np.nan])).all()


def test_a_complex_value_depends_on_its_arguments_alone():
    s, b = complex_points(400)
    betas = np.array([0.1, 0.6, 1.0, 1.95, 3.0])
    for exponent in (b, *betas, betas[:, None]):
        one_by_one = np.vectorize(kww.kwwl, otypes="D")(s, exponent)
        assert_same_bits(kww.kwwl(s, exponent), one_by_one)
    assert_same_bits(kww.kwwl(s[:, None], betas), one_by_one.T.copy())
    assert_same_bits(kww.kwwl(s[::-3], 0.6), one_by_one[1, ::-3])
    assert_same_bits(kww.kwwl(s, 0.6, out=s), one_by_one[1])


@pytest.mark.parametrize("b", [0.1, 0.101, 0.3, np.nextafter(1, 2)])
def test_a_call_that_needs_every_expansion(b):
    """At b = 0.1, there are the most."""
    places = join(*np.meshgrid(*2 * [np.arange(10) + 0.1]))
    s = (2.0 ** np.arange(-75, 20)[:, None, None] * places).ravel()
    assert_same_bits(kww.kwwl(s, b)[::41], np.array([kww.kwwl(x, b) for x in s[::41]]))


def test_complex64_is_computed_in_double():
    with np.errstate(over="ignore"):
        s, b = (x.astype(kind) for x, kind in zip(complex_points(300), "Ff", strict=True))
    assert_same_bits(kww.kwwl(s, b), kww.kwwl(s.astype(complex), b).astype("F"))


def test_compiled_callers_get_the_bits_of_the_ufuncs():
    s, b = complex_points(300)
    parts, found = compiled("kwwl_parts"), np.empty_like(s)
    for i, point in enumerate(zip(s.real.tolist(), s.imag.tolist(), b.tolist(), strict=True)):
        parts(*point, found[i:].ctypes.data_as(ctypes.POINTER(ctypes.c_double)))
    assert_same_bits(found, kww.kwwl(s, b))


def test_density_of_rates():
    for _, u, b in laplace_sweep.rate_points(48, seed=1):
        assert laplace_sweep.rate_error(u, b) <= 1, (u, b)


@pytest.mark.parametrize("b", [0.1, 0.9, 1 - 1e-9])
def test_both_sides_of_the_borders_between_the_methods_for_rates(b):
    """The borders are those of laplace/rates.pxi, and between the rules of zolotarev.pxi."""
    z0 = np.outer([np.exp(-8), 1, 4, 64, 256], [0.999, 1.001]).ravel()
    high = np.exp(max(b * (np.log(b) + 2.296) - 0.7, 0.92) / b)
    for u in [*(b * (z0 / (1 - b)) ** (1 - 1 / b)).tolist(), 0.997 * high, 1.003 * high]:
        assert laplace_sweep.rate_error(u, b) <= 1, u


def test_levy_density_down_to_underflow():
    u = np.r_[np.geomspace(3e-4, 100, 2000), np.geomspace(100, sys.float_info.max / 2, 200)]
    with ctx.workprec(128):
        exact = [(-1 / (4 * x)).exp() / (2 * (arb.pi() * x**3).sqrt()) for x in map(arb, u)]
    for found, value, condition in zip(kww.kwwr(u, 0.5), exact, 0.5 / u, strict=True):
        assert_precise(found, value, 2e-15 + 2e-17 * condition)


@pytest.mark.parametrize("b", [0.1, 0.35, 0.8, 0.99])
def test_the_rates_add_up_to_the_laplace_transform(b):
    step = (1 - b) / 16
    u, s = np.exp(step * np.arange(-80 // step, 60 // step)), np.array([[0.0], [1.0], [0.1 - 3j]])
    assert_relative((step * u * kww.kwwr(u, b) / (u + s)).sum(1), kww.kwwl(s[:, 0], b), 1e-13)


@pytest.mark.parametrize("b", [0.1, 0.9, BELOW_ONE])
def test_no_rate_is_negative_or_infinite(b):
    with special.errstate(all="raise"):
        assert_same_bits(kww.kwwr([-np.inf, -1, -0.0, 0.0, 5e-324, np.inf], b), np.zeros(6))


@pytest.mark.parametrize("u", [-1.0, 1.0])
@pytest.mark.parametrize("b", [1.0, 1.5])
def test_rates_need_an_exponent_below_one(u, b):
    assert np.isnan(kww.kwwr(u, b))
    with (
        special.errstate(domain="raise"),
        pytest.raises(special.SpecialFunctionError, match=r"kwwr: .*0\.1 <= b < 1$"),
    ):
        kww.kwwr(u, b)
