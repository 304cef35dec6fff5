import itertools
import pickle

import numpy as np
import pytest
from flint import arb, ctx
from scipy import special, stats
from scipy.optimize import minimize
from scipy.stats.tests import common_tests

from kwwspecial import log_kwwc
from kwwspecial.stats import symmetric_stable as stable
from support import EXACT, B, W, assert_relative, long_double

PI = 4 * np.arctan(np.longdouble(1))
TAILS = np.r_[np.geomspace(1e-300, 0.4, 40), 0.5 - np.geomspace(1e-16, 0.1, 20)]


def test_against_the_reference():
    inside = EXACT["Q"] > 0
    x, alpha, density, tail = (
        W[inside],
        B[inside],
        EXACT["Q"][inside] / PI,
        EXACT["Pc"][inside] / PI,
    )
    assert_relative(stable.pdf(-x, alpha), density, 4.4e-16)
    assert_relative(stable.logpdf(x, alpha), np.log(density), 1e-15, 1 + abs(np.log(density)))
    for sign, near, far in ((1, "sf", "cdf"), (-1, "cdf", "sf")):
        assert_relative(getattr(stable, near)(sign * x, alpha), tail, 4.4e-16)
        assert_relative(getattr(stable, far)(sign * x, alpha), 1 - tail, 4.4e-16)
        assert_relative(getattr(stable, "log" + near)(sign * x, alpha), np.log(tail), 1e-15)
        assert_relative(getattr(stable, "log" + far)(sign * x, alpha), np.log1p(-tail), 1e-15)


def test_quantiles_in_the_tails_and_at_the_median():
    with ctx.workprec(200):
        cauchy = np.array([long_double(-arb(q).cot_pi()) for q in TAILS])
    assert_relative(stable.ppf(TAILS, 1), cauchy, 1e-15)
    assert_relative(stable.isf(TAILS, 1), -cauchy, 1e-15)
    upper = 1 - TAILS[TAILS > 1e-16]
    assert_relative(stable.ppf(upper, 2), 2 * special.erfinv(2 * upper - 1), 2e-15)
    assert_relative(stable.ppf(TAILS[:40], 2), np.sqrt(2) * special.ndtri(TAILS[:40]), 2e-15)
    assert stable.ppf([0, 0.5, 1], 0.7, loc=3).tolist() == [-np.inf, 3, np.inf]
    assert stable.logsf(100, 2) == pytest.approx(special.log_ndtr(-100 / np.sqrt(2)), rel=1e-15)


def test_it_is_levy_stable_without_skewness():
    x = np.array([-4.0, 0.3, 9.0])
    for method in ("pdf", "cdf"):
        exact = getattr(stats.levy_stable, method)(x, 1.4, 0, 1, 2)
        assert_relative(getattr(stable, method)(x, 1.4, 1, 2), exact, 1e-9)
    assert np.isnan(stable.pdf(0, [0.05, 2.1, np.nan])).all()


@pytest.mark.parametrize("alpha", [0.1, 0.6, 1, 1.5, 2])
def test_samples_have_the_characteristic_function(alpha):
    x, t = stable.rvs(alpha, size=200_000, random_state=0), np.array([[0.01], [0.5], [1.5]])
    error = np.exp(1j * t * x).mean(axis=1) - np.exp(-(t[:, 0] ** alpha))
    assert abs(error).max() < 4 / np.sqrt(x.size)
    assert stats.kstest(x, stable(alpha).cdf).pvalue > 0.01


def test_moments():
    nan, inf, alphas = np.nan, np.inf, np.array([0.5, 1, 1.5, 2])
    expected = [[nan, nan, 3, 3], [inf, inf, inf, 8], [nan, nan, nan, 0], [nan, nan, nan, 0]]
    np.testing.assert_array_equal(stable.stats(alphas, 3, 2, moments="mvsk"), expected)
    for order, normal in enumerate([1, 0, 2, 0, 12, 0, 120]):
        others = (
            [1] * 3
            if not order
            else [nan, nan, 0 if order == 1 else nan]
            if order % 2
            else [inf] * 3
        )
        np.testing.assert_allclose(stable.moment(order, alphas), [*others, normal])
    assert stable(0.5, loc=1).moment(2) == inf
    assert_relative(stable.entropy([1, 2]), np.log([4 * np.pi, np.sqrt(4 * np.pi * np.e)]), 1e-14)


@pytest.mark.parametrize("alpha", [0.6, 1.5, 2.0])
@pytest.mark.parametrize(
    "check", ["edge_support", "random_state_property", "pickling", "freezing", "normalization"]
)
def test_scipys_own_checks(check, alpha):
    names = ["symmetric_stable"] if check == "normalization" else []
    getattr(common_tests, "check_" + check)(stable, (alpha,), *names)


def test_scipys_checks_of_types_and_shapes():
    methods = [stable.pdf, stable.logpdf, stable.cdf, stable.logcdf, stable.logsf]
    common_tests.check_meth_dtype(stable, (1.5,), methods)
    common_tests.check_named_args(stable, 0.3, (1.5,), (0, 1), methods)
    common_tests.check_ppf_dtype(stable, (1.5,))
    assert stable.rvs([[0.5], [2]], [1, 2, 3]).shape == (2, 3)
    assert pickle.loads(pickle.dumps(stable(1, 2, 3))).cdf(5) == 0.75


def log_likelihood(x, *parameters):
    return stable.logpdf(x, *parameters).sum()


@pytest.mark.parametrize("alpha", [0.3, 0.6, 1, 1.6, 1.97, 2])
@pytest.mark.parametrize(("size", "loc", "scale"), [(200, 3e-8, 1e-9), (2000, -1e13, 1e9)])
def test_fit_finds_the_maximum(alpha, size, loc, scale):
    x = stable.rvs(alpha, loc, scale, size, random_state=1)
    found, z = stable.fit(x), (x - loc) / scale
    ours = log_likelihood(z, found[0], (found[1] - loc) / scale, found[2] / scale)
    for middle in [0, *np.sort(z)[size // 2 - 6 : size // 2 + 7 : 4]]:
        start = np.array([alpha, middle, 1])
        other = minimize(
            lambda p: -log_likelihood(z, *p),
            start,
            method="Nelder-Mead",
            bounds=[(0.1, 2), (None, None), (1e-3, None)],
            options={"initial_simplex": [start, *(start + np.diag([-0.05, 1e-3, 0.1]))]},
        )
        assert ours >= -other.fun - 1e-6
    assert found[0] == pytest.approx(alpha, abs=5 / np.sqrt(size))


def test_fit_at_and_near_the_normal_distribution():
    x = np.sqrt(2) * special.ndtri(np.linspace(0.01, 0.99, 500)) + 7
    assert stable.fit(x) == pytest.approx((2, 7, x.std() / np.sqrt(2)), rel=1e-14)
    assert stable.fit(x, f0=2, floc=6) == pytest.approx((2, 6, np.sqrt((x.var() + 1) / 2)))
    for outlier in (100, 1e6):
        assert 1.8 < stable.fit(np.r_[x, outlier])[0] < 2
    assert np.isfinite(stable.fit(np.r_[x, 1e300])).all()


@pytest.mark.parametrize("fixed", [(0,), (1,), (2,), (0, 1), (0, 2), (1, 2)])
def test_fixed_parameters(fixed):
    x, values = stable.rvs(1.3, 5, 2, 500, random_state=0), [1.1, 5.3, 1.7]
    found = np.array(stable.fit(x, **{("f0", "floc", "fscale")[i]: values[i] for i in fixed}))
    for i, step in enumerate(1e-4 * np.eye(3)):
        if i in fixed:
            assert found[i] == values[i]
        else:
            assert log_likelihood(x, *found) > max(
                log_likelihood(x, *found + s) for s in (step, -step)
            )


def test_fit_at_alpha_one_is_cauchys():
    x = stats.cauchy.rvs(2, 3, 300, random_state=0)
    _, loc, scale = stable.fit(x, fix_alpha=1)
    z = (x - loc) / scale
    assert [np.mean(z / (1 + z * z)), np.mean(1 / (1 + z * z))] == pytest.approx([0, 0.5], abs=1e-7)


def local_maxima(x):
    """The regular maxima that Nelder and Mead's method reaches from every value."""
    found = []
    for alpha, loc in itertools.product((0.6, 1.9), np.unique(x)):
        start = np.array([alpha, loc, np.log(np.median(abs(x - loc)[x != loc]))])
        end = minimize(
            lambda p: x.size * p[2] - log_kwwc((x - p[1]) / np.exp(p[2]), p[0]).sum(),
            start,
            method="Nelder-Mead",
            bounds=[(0.25, 2), (None, None), (-12, None)],
            options={"initial_simplex": [start, *(start + 0.01 * np.eye(3))], "fatol": 1e-9},
        )
        alpha, *rest = end.x[0], end.x[1], np.exp(end.x[2])
        is_collapsing = alpha < 0.26 or end.x[2] < -11
        is_stuck_at_two = log_likelihood(x, alpha - 1e-3, *rest) > log_likelihood(x, alpha, *rest)
        if end.success and not is_collapsing and not is_stuck_at_two:
            found.append((alpha, *rest))
    return found


SMALL_SAMPLES = {
    "only a normal maximum": np.array([0.1, 0.2, 0.25, 3, 100]),
    **{f"{n} values": stable.rvs(1.0, size=n, random_state=n) for n in (3, 5, 6, 7, 8, 10, 11, 20)},
    "a higher spike at alpha = 0.1": special.ndtri(np.linspace(0.05, 0.95, 12)),
    "rounded": np.round(stable.rvs(1.4, scale=3, size=25, random_state=0)),
}


@pytest.mark.parametrize("name", SMALL_SAMPLES)
def test_a_small_sample_gets_its_highest_local_maximum(name):
    x = SMALL_SAMPLES[name]
    best = max(local_maxima(x), key=lambda point: log_likelihood(x, *point))
    found = stable.fit(x)
    assert found == pytest.approx(best, rel=1e-3, abs=1e-3)
    assert log_likelihood(x, *found) >= log_likelihood(x, *best) - 1e-9
    for unit in (1e-200, -1e200):
        alpha, loc, scale = stable.fit(x * unit)
        assert (alpha, loc / unit, scale / abs(unit)) == pytest.approx(found, rel=1e-4, abs=1e-4)


def test_a_sharp_peak_is_tried_on_the_values_near_the_first_maximum():
    """A climb from the median ends on a value whose likelihood is ten times too low."""
    x = stable.rvs(0.4, size=35, random_state=12)
    best = max(log_likelihood(x, *point) for point in local_maxima(x))
    assert log_likelihood(x, *stable.fit(x)) >= best - 1e-6


@pytest.mark.parametrize(
    ("data", "fixed", "expected"),
    [
        ([1.0], {"f0": 1, "fscale": 1}, (1, 1, 1)),
        ([3, 3, 3], {"f0": 2, "fscale": 5}, (2, 3, 5)),
        ([3, 3], {"f0": 1, "floc": 1}, (1, 1, 2)),
        ([3], {"floc": 1}, (2, 1, np.sqrt(2))),
        ([3], {"fscale": 1}, (0.1, 3, 1)),  # the peak is highest at the least alpha
        ([1, 2], {}, (2, 1.5, np.sqrt(0.125))),
        ([1, 2, 6], {"f0": 2 - 1e-12}, (2, 3, np.sqrt(7 / 3))),
        ([-1, 0, 1], {"f0": 1}, (1, 0, np.sqrt(1 / 3))),
    ],
)
def test_tiny_samples_in_closed_form(data, fixed, expected):
    assert stable.fit(data, **fixed) == pytest.approx(expected, abs=1e-6)


def test_the_middle_between_two_maxima_is_not_taken():
    loc = stable.fit([-1, 1], f0=1, fscale=0.1)[1]
    assert abs(loc) == pytest.approx(np.sqrt(1 - 0.1**2))


def test_goodness_of_fit_of_a_small_sample():
    """It fits each of its own random samples, and one refusal would end it."""
    x = SMALL_SAMPLES["only a normal maximum"]
    assert stats.goodness_of_fit(stable, x, n_mc_samples=99, random_state=0).pvalue < 0.05


def test_other_ways_to_fit():
    x = stable.rvs(1.5, size=300, random_state=0)
    expected = stable.fit(x)
    assert stable.fit(stats.CensoredData(x), 1.0, loc=3, scale=9) == expected
    assert stable.fit(x, optimizer="powell") == pytest.approx(expected, abs=0.02)
    censored = stats.CensoredData.right_censored(np.minimum(x, 9), x > 9)
    assert stable.fit(censored) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(
    ("data", "options", "error", "cause"),
    [
        ([], {}, ValueError, "empty"),
        ([3, 3, 3], {}, ValueError, "constant"),
        ([3, 3, 3], {"floc": 3, "f0": 1}, ValueError, "constant"),
        ([3, 3, 3], {"optimizer": "powell"}, ValueError, "constant"),
        ([3], {}, ValueError, "single value"),
        ([1, 2], {"f0": 0.5}, ValueError, "2 values are too few.*alpha above 1 "),
        ([-1e6, -30, -1, 0, 0.01, 2, 500, 1e9], {}, ValueError, "8 values are too few"),
        ([0, 0, 1, 2], {"f0": 1}, ValueError, "2 of 4 values coincide"),  # a limit at scale 0
        ([0, 1, 5], {"f0": 0.3, "floc": 0}, ValueError, "fixed loc equals 1 of 3"),
        ([-1e308], {"floc": 1e308}, ValueError, "overflows"),
        ([1, np.nan, 2], {}, ValueError, "non-finite"),
        ([1, np.inf, 2], {}, ValueError, "non-finite"),
        ([1j, 2], {}, TypeError, "complex"),
        ([0] * 60 + list(range(40)), {}, ValueError, "61 of 100 values coincide"),
        ([1, 2], {"f0": 3}, ValueError, "0.1 <= alpha <= 2"),
        ([1, 2], {"fscale": 0}, ValueError, "positive"),
        ([1, 2], {"f0": 1, "falpha": 1}, ValueError, "more than once"),
        ([1, 2], {"f0": 1, "floc": 0, "fscale": 1}, ValueError, "All parameters fixed"),
        ([1, 2], {"f1": 1}, TypeError, "f1"),
    ],
)
def test_what_cannot_be_fitted(data, options, error, cause):
    with pytest.raises(error, match=cause):
        stable.fit(data, **options)
