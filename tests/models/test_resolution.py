import pickle
import tracemalloc

import numpy as np
import pytest

from exact_bins import exact_convolution, histogram
from kwwspecial.models import HistogramResolution, SmoothResolution, _histogram
from support import assert_relative

UNIFORM = np.linspace(-0.7, 0.7, 15)
UNEVEN = np.sinh(np.linspace(-1, 0.8, 15))
HEIGHTS = np.exp(-20 * (UNIFORM - 0.05) ** 2)
LINES = [(1e-6, 0.5), (3.0, 0.15), (10.0, 0.8), (12.0, 2.0), (1e7, 1.3), (1e17, 0.9)]
JITTER = np.random.default_rng(0).uniform(-1, 1, 21)


@pytest.mark.parametrize(("tau", "beta"), LINES)
@pytest.mark.parametrize(
    ("centres", "points"),
    [
        pytest.param(UNEVEN, np.array([0.3, -1e12, 0.0, 1e4, -2.0]), id="uneven"),
        pytest.param(UNIFORM, np.linspace(-1, 1, 21), id="matching"),
        pytest.param(UNIFORM, np.linspace(1, -1, 21)[[0, 1, 7, 8, 20]] + 0.0123, id="offset"),
        pytest.param(UNIFORM, np.linspace(-1, 1, 21) + 0.05, id="on the edges"),
        pytest.param(UNIFORM, np.linspace(-1, 1, 21) + 1e-10 * JITTER, id="almost matching"),
        pytest.param(UNIFORM, np.linspace(-1, 1, 21) + 1e-7 * JITTER, id="as from float32"),
        pytest.param(UNIFORM + 1e4, np.linspace(-1, 1, 21) + 1e4, id="far from zero"),
        pytest.param(UNIFORM, np.linspace(-1, 1, 21) + 1e5, id="far tail"),
    ],
)
def test_against_high_precision(centres, points, tau, beta):
    exact = exact_convolution(centres, HEIGHTS, points, tau, beta)
    assert_relative(HistogramResolution(centres, HEIGHTS).convolve(points, tau, beta), exact, 1e-10)
    descending = HistogramResolution(centres[::-1], HEIGHTS[::-1])
    assert_relative(descending.convolve(points, tau, beta), exact, 1e-10)


@pytest.mark.parametrize("centres", [UNIFORM, UNEVEN])
def test_a_narrow_line_reproduces_the_resolution_with_negative_bins(centres):
    heights = HEIGHTS - 0.01
    edges, areas = histogram(centres, heights)
    found = HistogramResolution(centres, 1e300 * heights).convolve(centres, 1e20, 0.9)
    assert found.min() < 0
    assert_relative(found, areas / np.diff(edges), 1e-10)


def test_an_infinitely_narrow_line_on_the_edges_is_shared_by_two_bins():
    found = HistogramResolution([0.0, 1.0, 2.0], [1.0, 2.0, 1.0]).convolve(
        [-0.5, 0.5, 1.5], 1e305, 1.0
    )
    assert_relative(found, np.array([1, 3, 3]) / 8, 1e-15)


def test_matching_grids_need_few_function_values(monkeypatch):
    counted = []

    def counting(function):
        return lambda w, *rest: (counted.append(np.size(w)), function(w, *rest))[1]

    for name in ("_spectrum", "_bin_mean"):
        monkeypatch.setattr(_histogram, name, counting(getattr(_histogram, name)))
    centres = np.linspace(-1, 1, 2001)
    found = HistogramResolution(centres, np.ones(2001)).convolve(
        np.linspace(-50, 50, 100_001) + 0.1234, 9, 1
    )
    assert 100_000 < sum(counted) < 10 * (100_001 + 2001)
    assert found.sum() * 1e-3 == pytest.approx(2 / np.pi * np.arctan(450), rel=1e-5)


def test_memory_grows_with_the_sum_of_the_lengths():
    centres = np.sinh(np.linspace(-1, 1, 1500))
    resolution = HistogramResolution(centres, np.ones(1500))
    tracemalloc.start()
    resolution.convolve(centres, 2.0, 0.5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_500_000  # all pairs would take 18 MB an array


def test_shapes_and_limits():
    resolution = HistogramResolution(UNIFORM, HEIGHTS)
    expected = resolution.convolve(UNIFORM, 2.0, 0.5)
    assert resolution.convolve([], 2.0, 0.5).shape == (0,)
    assert resolution.convolve(UNIFORM[3], 2.0, 0.5) == pytest.approx(expected[3], rel=1e-13)
    assert_relative(resolution.convolve(UNIFORM.reshape(3, 5), 2.0, 0.5).ravel(), expected, 1e-13)
    assert_relative(resolution.convolve(UNIFORM, np.full(15, 2.0), 0.5), expected, 1e-13)
    assert resolution.convolve([-np.inf, np.inf], 2.0, 0.5).tolist() == [0, 0]
    assert (pickle.loads(pickle.dumps(resolution)).convolve(UNIFORM, 2.0, 0.5) == expected).all()
    with pytest.raises(ValueError, match="omega is NaN"):
        resolution.convolve([0, np.nan], 2.0, 0.5)


@pytest.mark.parametrize(
    ("omega", "intensity", "cause"),
    [
        ([0, 2, 1], [1, 1, 1], "unsorted"),
        ([0, 1, 1], [1, 1, 1], "repeated"),
        ([0, 1, 2], [1, 1], "length"),
        ([0, np.nan, 2], [1, 1, 1], "omega is NaN"),
        ([0, 1, 2], [1, np.nan, 1], "intensity is NaN"),
        ([0, 1, 2], np.ma.array([1, 1, 1], mask=[0, 1, 0]), "masked"),
        ([0, 1, 2], [1, np.inf, 1], "finite"),
        ([0, 1, 2], [0, 0, 0], "no positive area"),
        ([0, 1, 2], [1, -3, 1], "no positive area"),
        ([0], [1], "at least 2"),
        ([[0, 1]], [[1, 1]], "one-dimensional"),
    ],
)
@pytest.mark.parametrize("kind", [HistogramResolution, SmoothResolution])
def test_bad_resolutions(kind, omega, intensity, cause):
    with pytest.raises(ValueError, match=cause):
        kind(omega, intensity)
