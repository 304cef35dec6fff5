"""What users stored still opens. Version 0.2.0 wrote these files; never write them anew."""

import pickle

import numpy as np
import pytest

from kwwspecial import models, stats
from support import ROOT


def stored(name):
    return pickle.loads((ROOT / "tests" / "data" / "released" / f"{name}.pickle").read_bytes())


def test_the_distribution():
    distribution = stored("symmetric_stable")
    assert type(distribution) is type(stats.symmetric_stable)
    assert distribution.pdf(0, 1) == pytest.approx(1 / np.pi)
    assert distribution.fit([1, 3], f0=2) == pytest.approx((2, 2, np.sqrt(0.5)))


def test_the_frozen_distribution():
    cauchy = stored("frozen_stable")  # symmetric_stable(1, loc=2, scale=3)
    assert cauchy.cdf([-1, 2, 5]) == pytest.approx([0.25, 0.5, 0.75])
    assert cauchy.rvs(size=3).shape == (3,)


def test_the_resolutions():
    """Both were made from the centres -1, 0, 1 and the heights 1, 2, 1."""
    histogram, smooth = stored("resolution"), stored("smooth_resolution")
    assert type(histogram) is models.HistogramResolution is models.Resolution
    assert type(smooth) is models.SmoothResolution
    for resolution in (histogram, smooth):
        assert resolution.convolve([-1, 0, 1], 1e20, 1) == pytest.approx([0.25, 0.5, 0.25], 1e-5)


def test_a_new_pickle_of_the_distribution_names_no_private_module():
    assert b"kwwspecial.stats._" not in pickle.dumps(stats.symmetric_stable(1.5))
