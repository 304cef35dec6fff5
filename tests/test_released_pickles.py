"""What users stored still opens. Released versions wrote these files; never write them anew."""

import csv
import json
import pickle

import numpy as np
import pytest

from kwwspecial import models, stats
from support import ROOT

RELEASED = ROOT / "tests" / "data" / "released"
# What version 0.4.0 gave for its own results: the CSV file, and each term at the middle point
SERIES = json.loads((RELEASED / "series_0.4.json").read_text())


def stored(name):
    return pickle.loads((RELEASED / f"{name}.pickle").read_bytes())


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


@pytest.mark.parametrize("name", SERIES)
def test_a_result_keeps_its_table(name, tmp_path):
    stored("series_0.4")[name].to_csv(tmp_path / "table.csv")
    rows = csv.reader((tmp_path / "table.csv").read_text().splitlines())
    for row, old in zip(rows, csv.reader(SERIES[name]["csv"]), strict=True):
        assert row[: len(old)] == old


@pytest.mark.parametrize("name", SERIES)
def test_a_result_keeps_its_curves(name):
    fits = [fit for fit in stored("series_0.4")[name].fits if not fit.failure]
    for fit, old in zip(fits, SERIES[name]["components"], strict=True):
        middle = {term: curve[curve.size // 2] for term, curve in fit.components().items()}
        assert list(middle) == list(old)
        assert middle == pytest.approx({term: complex(*parts) for term, parts in old.items()})
        assert fit.curve() == pytest.approx(fit.data - fit.residuals, rel=1e-6)


@pytest.mark.parametrize("name", SERIES)
def test_a_result_can_be_printed_drawn_and_stored_again(name, tmp_path):
    result = stored("series_0.4")[name]
    assert result.fits[0].verdict in str(result)
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    assert result.fits[0].model_errors == result.model_errors == {}
    assert all(doubt.scope for fit in result.fits for doubt in fit.doubts)
    assert result.plot(tmp_path / "fits.png").axes
