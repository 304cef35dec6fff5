import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import special
from scipy.optimize import least_squares

import exact_splines
import fp_state
from exact_bins import histogram
from kwwspecial.models import SmoothResolution, half_width
from support import assert_relative, assert_same_bits

_rng = np.random.default_rng(0)
EVEN, UNEVEN = np.linspace(-1.4, 1.4, 15), np.sinh(np.linspace(-1.2, 1.1, 15))
_decades = np.geomspace(1e-6, 1, 7)
_decades, _close = np.r_[-_decades[::-1], _decades], EVEN[[6, 6, 14]] + [1e-12, 2e-12, 1e-12]
ORDINARY = {
    "triangle": (EVEN, np.maximum(0, 1 - abs(EVEN) / 0.6)),
    "box": (EVEN, 1.0 * (abs(EVEN) < 0.5)),
    "noisy, with negative bins": (UNEVEN, np.exp(-6 * UNEVEN**2) + _rng.normal(0, 0.05, 15)),
    "not zero at its ends": (EVEN[5:11], np.exp(-3 * EVEN[5:11] ** 2)),
    "random": (np.sort(_rng.uniform(-1.4, 1.4, 15)), _rng.random(15)),
    "two bins": (EVEN[7:9], np.array([1.0, 3.0])),
    "three bins": (UNEVEN[6:9], np.array([1.0, 3.0, 2.0])),
}
ALL = ORDINARY | {
    "six decades": (_decades, 1 / (1e-4 + abs(_decades)) ** 2),
    "close centres": (np.sort(np.r_[EVEN, _close]), 1 + _rng.random(18)),
}
FAR = np.array([4.1, -7.9, 30, -1e4])


def near_points(centres, heights):
    """Random points, and those just beside the ends and the centres."""
    edges = histogram(centres, heights)[0]
    beside = [*(edges[[0, -1]] + 1e-7), *(edges[[0, -1]] - 1e-4), *(centres + np.diff(edges) / 9)]
    return np.r_[np.random.default_rng(1).uniform(edges[0] - 1, edges[-1] + 1, 8), beside]


def assert_of_peak(found, exact, limit=1e-6):
    assert_relative(found, exact, limit, np.abs(exact).max())


@pytest.mark.parametrize("name", ALL)
def test_lorentzian_in_closed_form(name):
    resolution, exact = SmoothResolution(*ALL[name]), exact_splines.Lorentzian(*ALL[name])
    points = np.r_[near_points(*ALL[name]), FAR, 1e12, -1e100]
    for tau, width in [(1e-3, 0.2), (1, 50), (10, 0), (10, 0.2), (100, 1e-6), (1e4, 3), (1e9, 0)]:
        found, right = resolution.convolve(points, tau, 1, width=width), exact(points, width, tau)
        assert_of_peak(found, right)
        assert_relative(found[-6:], right[-6:], 1e-6)


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("width", [0, 2.0**-30, 0.3, 50])
def test_elastic_is_the_limit_of_a_narrow_line(name, width):
    resolution, points = SmoothResolution(*ALL[name]), near_points(*ALL[name])
    exact = exact_splines.Lorentzian(*ALL[name])(points, width, 1e100)
    assert_of_peak(resolution.elastic(points, width=width), exact, 1e-12)
    assert_of_peak(resolution.convolve(points, 1e300, 0.5, width=width), exact)


@pytest.mark.parametrize("name", ORDINARY)
@pytest.mark.parametrize(("tau", "beta", "width"), [(0.2, 0.5, 0.2), (3, 0.8, 0), (20, 2, 0.5)])
def test_against_the_time_domain(name, tau, beta, width):
    points = np.linspace(-5, 5, 41) + 0.03
    exact = exact_splines.from_time_domain(*ALL[name], points, width, tau, beta)
    assert_of_peak(SmoothResolution(*ALL[name]).convolve(points, tau, beta, width=width), exact)


@pytest.mark.parametrize("name", ORDINARY)
@pytest.mark.parametrize("beta", [0.1, 0.4, 1.5, 1.9])
def test_peak_and_wings_at_any_line_width(name, beta):
    resolution, points = SmoothResolution(*ALL[name]), np.r_[near_points(*ALL[name]), FAR]
    for hwhm, width in [(1e-5, 0.2), (0.01, 0), (0.1, 0.2), (0.7, 0.05), (5, 0.2)]:
        tau = half_width(1.0, beta) / hwhm
        exact = exact_splines.by_quadrature(*ALL[name], points, width, tau, beta)
        found = resolution.convolve(points, tau, beta, width=width)
        assert_of_peak(found, exact)
        assert_relative(found[-4:], exact[-4:], 1e-4)


def gaussian_bins(centres, sigma):
    return np.diff(special.ndtr(histogram(centres, np.ones(centres.size))[0] / sigma))


@pytest.mark.parametrize("gamma", [1e-4, 0.1, 3])
def test_voigt_profile(gamma):
    centres, points = np.linspace(-8, 8, 321), np.r_[np.linspace(-20, 20, 77), 1e6]
    resolution = SmoothResolution(centres, gaussian_bins(centres, 1))
    exact = special.voigt_profile(points, 1, gamma)
    found = resolution.convolve(points, 1 / gamma, 1, width=0)
    assert_of_peak(found, exact, 1e-5)
    assert_relative(found[abs(points) > 9], exact[abs(points) > 9], 1e-6)


@pytest.mark.parametrize("gamma", [0.01, 0.1, 2])
def test_a_fit_at_five_bins_per_fwhm_is_right_to_half_a_per_cent(gamma):
    sigma, centres, shift = 1 / 2.3548, np.linspace(-8, 8, 81), 0.07
    x, weights = exact_splines.gauss(np.linspace(-8.1, 8.1, 82), 8)
    data = (special.voigt_profile(x - shift, sigma, gamma) * weights).reshape(-1, 8).sum(1) / 0.2
    resolution = SmoothResolution(centres, gaussian_bins(centres, sigma))

    def residuals(p):
        return (p[0] * resolution.convolve(centres - p[1], p[2] / gamma, p[3]) - data) / data**0.5

    found = least_squares(residuals, [0.8, 0, 1.5, 0.8], bounds=([0, -1, 0.01, 0.1], [2, 1, 9, 2]))
    np.testing.assert_allclose(found.x, [1, shift, 1, 1], atol=5e-3)


@pytest.mark.parametrize("name", ORDINARY)
@pytest.mark.parametrize("width", [0, 1e-5, 0.2, 9])
def test_gradients_are_those_of_the_value(name, width):
    resolution, x = SmoothResolution(*ALL[name]), np.r_[np.linspace(-3, 3, 50) + 0.011, FAR]
    for tau, beta in [(0.3, 0.9), (7, 1), (5, 0.3), (300, 0.6), (4, 1.95)]:
        value, *slopes = resolution.convolve_grad(x, tau, beta, width=width)
        assert_of_peak(value, resolution.convolve(x, tau, beta, width=width), 1e-14)
        for slope, h in zip(slopes, np.diag([1e-5, 1e-4 * tau, 1e-4]), strict=True):
            up, down = (
                resolution.convolve(x + s[0], tau + s[1], beta + s[2], width=width) for s in (h, -h)
            )
            assert_of_peak((up - down) / (2 * h.sum()), slope, 1e-4)
    value, slope = resolution.elastic_grad(x, width=width)
    up, down = (resolution.elastic(x + h, width=width) for h in (1e-6, -1e-6))
    assert_same_bits(value, resolution.elastic(x, width=width))
    assert_relative((up - down) / 2e-6, slope, 1e-6, max(1, abs(slope).max()))


def test_finite_differences_work_with_tiny_steps_everywhere():
    resolution, x = SmoothResolution(*ALL["random"]), np.linspace(-9, 9, 20_001)
    slope = resolution.convolve_grad(x, 7.0, 0.6)[1]
    up, down = (resolution.convolve(x + h, 7.0, 0.6) for h in (1e-8, -1e-8))
    assert_of_peak((up - down) / 2e-8, slope, 1e-5)


def test_each_bin_of_the_resolution_keeps_its_value():
    centres, heights = ALL["noisy, with negative bins"]
    edges, areas = histogram(centres, heights)
    resolution, widths = SmoothResolution(centres[::-1], heights[::-1]), np.diff(edges)
    assert areas.min() < 0
    assert_of_peak(resolution.elastic(edges[1:] - widths / 2, width=widths), areas / widths, 1e-14)
    highest = widths[heights.argmax()]
    assert_same_bits(resolution.elastic(EVEN), resolution.elastic(EVEN, width=highest))


def test_the_undershoot_that_the_docstring_states():
    x = np.linspace(-1.5, 1.5, 3001)
    for name, share in (("triangle", 0.05), ("box", 0.2)):
        curve = SmoothResolution(*ALL[name]).elastic(x, width=0)
        assert 0.5 * share < -curve.min() / curve.max() < share


@pytest.mark.parametrize("scale", [1e-55, 1e-9, 1e12, 1e55])
def test_any_unit_and_origin(scale):
    centres, heights = ALL["box"]
    exact = exact_splines.Lorentzian(centres, heights)(UNEVEN, 0.2, 9)
    resolution = SmoothResolution((centres + 1e4) * scale, heights)
    assert_of_peak(resolution.convolve((UNEVEN + 1e4) * scale, 9 / scale, 1) * scale, exact)


def test_extreme_points_widths_and_times():
    resolution = SmoothResolution(*ALL["box"])
    x = np.array([1e300, -1e300, 1.7e308, -np.inf, np.inf])
    with np.errstate(all="raise"):
        flat = resolution.convolve(x, 1e-300, 1.0)
        assert resolution.elastic(x).tolist() == [0] * 5
        assert resolution.convolve(0.3, 2.0, 0.5, width=1e300) * 1e300 == pytest.approx(1, rel=1e-6)
        for tau in (5e-324, 1e-300, 1.0, 1.7e308):
            assert np.isfinite(resolution.convolve_grad(np.r_[x, EVEN], tau, 0.1)).all()
    assert_relative(flat, np.array([0.5, 0.5, 0, 0, 0]) * 1e-300 / np.pi, 1e-6)


def test_shapes_and_broadcasting():
    resolution, widths = SmoothResolution(*ALL["random"]), np.linspace(0, 1, 15)
    expected = [
        resolution.convolve_grad(x, 2, 0.5, width=w) for x, w in zip(EVEN, widths, strict=True)
    ]
    assert isinstance(expected[0][0], np.float64)
    assert isinstance(resolution.elastic(0.1), np.float64)
    rows = tuple(np.transpose(expected))
    assert_same_bits(resolution.convolve_grad(EVEN, 2.0, 0.5, width=widths), rows)
    assert_same_bits(resolution.convolve(EVEN[::-2], 2.0, 0.5, width=widths[::-2]), rows[0][::-2])
    table = resolution.convolve(EVEN.reshape(3, 5).T, 2.0, 0.5, width=widths.reshape(3, 5).T)
    assert_same_bits(table, rows[0].reshape(3, 5).T)
    assert_same_bits(resolution.convolve(EVEN, 2.0, 0.5, width=widths[:, None]).diagonal(), rows[0])
    assert resolution.elastic_grad(EVEN, width=widths[:3, None])[1].shape == (3, 15)
    assert resolution.convolve([], 2.0, 0.5).shape == resolution.elastic([]).shape == (0,)
    assert resolution.convolve(np.zeros((0, 2)), 2.0, 0.5).shape == (0, 2)
    assert np.isnan(resolution.convolve_grad(EVEN, [[-1.0], [np.nan]], 0.5)).all()


@pytest.mark.parametrize(
    ("name", "rounding"), [("box", 0), ("noisy, with negative bins", 0), ("close centres", 1e-15)]
)
def test_a_result_does_not_depend_on_the_other_points(name, rounding):
    """Points in step with the bins share the near field's pieces, and shuffled ones do not.

    Around close centres, a bin spans many patches, and the order of their sum may differ.
    """
    resolution, rng = SmoothResolution(*ALL[name]), np.random.default_rng(2)
    x = np.add.outer(np.linspace(0, 0.2, 24), np.arange(-3, 3, 0.2)).ravel()
    widths = np.repeat([0, 1e-5, 0.2, 1.7, 0.01, 0.2], x.size // 6)

    def rows(chosen):
        arguments = {"omega": x[chosen], "width": widths[chosen]}
        value = resolution.convolve(tau=30.0, beta=0.6, **arguments)
        gradient = resolution.convolve_grad(tau=30.0, beta=0.6, **arguments)
        return np.array([value, *gradient, *resolution.elastic_grad(**arguments)])

    expected = rows(slice(None))
    for chosen in [rng.permutation(x.size), *rng.integers(x.size, size=(30, 1))]:
        np.testing.assert_allclose(rows(chosen), expected[:, chosen], rtol=0, atol=rounding)


@pytest.mark.parametrize("state", fp_state.STATES)
def test_any_rounding_mode(state):
    resolution, x = SmoothResolution(*ALL["random"]), np.linspace(-3, 3, 200)
    expected = resolution.convolve_grad(x, 7.0, 0.6)
    with fp_state.changed(fp_state.STATES[state]):
        found = resolution.convolve_grad(x, 7.0, 0.6)
    assert_same_bits(found, expected)


def test_unaligned_and_swapped_arrays():
    resolution, widths = SmoothResolution(*ALL["random"]), np.linspace(0, 1, 15)
    expected = resolution.convolve(EVEN, 2, 1, width=widths)
    for convert in (
        lambda a: np.frombuffer(b"-" + a.tobytes(), offset=1),
        lambda a: a.astype(">d"),
    ):
        assert_same_bits(resolution.convolve(convert(EVEN), 2, 1, width=convert(widths)), expected)


@pytest.mark.parametrize(
    ("omega", "width", "cause"),
    [
        ([0.0, np.nan], None, "omega is NaN or masked at index 1"),
        ([0.0, 1.0], -1.0, "width is negative"),
        ([0.0, 1.0], [1.0, np.nan], "width is NaN"),
        ([0.0, 1.0], np.inf, "width must be finite"),
        ([0.0, 1.0], [1.0, 1.0, 1.0], "shape"),
    ],
)
def test_bad_points(omega, width, cause):
    resolution = SmoothResolution(*ALL["box"])
    with pytest.raises(ValueError, match=cause):
        resolution.convolve(np.array(omega), 1.0, 1.0, width=width)
    with pytest.raises(ValueError, match=cause):
        resolution.elastic(np.array(omega), width=width)


def test_limits_name_their_cause():
    for centres in ([0, 1, 1e300], [0, 1e-70, 1]):
        with pytest.raises(ValueError, match="widths must lie between"):
            SmoothResolution(centres, [1, 1, 1])
    clusters = (np.arange(40_000)[:, None] + [0, 1e-10, 2e-10]).ravel()
    with pytest.raises(ValueError, match="far narrower than their neighbours"):
        SmoothResolution(clusters, np.ones(clusters.size))


def test_many_bins_and_many_points():
    centres, points = 8 * np.sinh(np.linspace(-3, 3, 50_001)) / np.sinh(3), _rng.normal(0, 9, 10**6)
    resolution = SmoothResolution(centres, np.exp(-(centres**2) / 2))
    tracemalloc.start()
    found = resolution.convolve(points, 10.0, 1.0, width=0.0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * points.nbytes
    assert_relative(found, special.voigt_profile(points, 1, 0.1), 1e-5)


def test_threads_and_earlier_calls_change_nothing():
    resolution, x = SmoothResolution(*ALL["six decades"]), np.linspace(-5, 5, 3000)
    lines = [(x * 10.0 ** (i % 5 - 2), 3.0**i, 0.3 + 0.05 * i) for i in range(24)]
    expected = [SmoothResolution(*ALL["six decades"]).convolve(*line) for line in lines]
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda line: resolution.convolve(*line), lines * 4))
    assert_same_bits(tuple(found), tuple(expected * 4))


def test_pickle():
    resolution = SmoothResolution(*ALL["random"])
    stored = pickle.dumps(resolution)
    assert b"kwwspecial.models._" not in stored
    assert_same_bits(pickle.loads(stored).convolve(EVEN, 2, 0.5), resolution.convolve(EVEN, 2, 0.5))
