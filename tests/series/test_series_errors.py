"""The error bars tell the truth: a quick form of the table on the accuracy page."""

import numpy as np
import pytest

from kwwspecial import io, series
from tools.error_bars import simulate as sim
from tools.error_bars.cases import JOINT, SEPARATE, TERMS, overlapping


def assert_honest(pulls, copies):
    """The limits are a slight bias, plus three standard errors of the mean and of the spread."""
    for name, own in pulls.by_name.items():
        assert abs(own.mean()) < 0.15 + 3 / np.sqrt(copies), name
        assert abs(own.std() - 1) < 0.1 + 3 / np.sqrt(2 * copies), name
    assert pulls.share_ok > 0.9


@pytest.mark.parametrize("name", SEPARATE)
def test_separate_fits(name):
    assert_honest(SEPARATE[name](np.random.default_rng(0), 120, "auto"), 120)


@pytest.mark.parametrize("name", TERMS)
def test_further_terms(name):
    assert_honest(TERMS[name](np.random.default_rng(0), 60, "auto"), 60)


@pytest.mark.parametrize("name", ["VFT law, 8 sweeps", "power law, one noisy vanadium"])
def test_joint_fits(name):
    assert_honest(JOINT[name](np.random.default_rng(0), 25, "auto"), 25)


def test_an_overlapping_term():
    """The tangent of the valley puts beta over four errors from the truth in 5 of these copies."""
    pulls = overlapping(np.random.default_rng(0), 20, "auto")
    assert pulls.share_ok == 1
    for name, own in pulls.by_name.items():
        assert 1.5 < abs(own).max() < 3.5, name


@pytest.mark.parametrize(("seed", "skipped"), [(26, 0), (49, 0), (0, 43)])
def test_a_law_with_an_overlapping_term(seed, skipped):
    """In these copies, the tangent of the valley puts beta 9 to 17 errors from the truth.

    The last one ends in a second minimum of the joint fit.
    """
    rng = np.random.default_rng(seed)
    for _ in range(skipped):
        sim.polymer(rng)
    pulls = overlapping(rng, 1, "auto", law="vft")
    assert pulls.share_ok == 1
    assert abs(pulls.by_name["beta"][0]) < 3


def test_a_straight_valley_keeps_its_standard_errors(monkeypatch):
    data = sim.sweep(np.random.default_rng(0), sim.permittivity(1e-2) + sim.cole_cole(1e-5, 0.5))
    errors = series.fit_dielectric(data, extra="cole-cole").fits[0].errors
    monkeypatch.setattr("kwwspecial.series._solve.separate.cover_valleys", lambda *_: None)
    assert errors == series.fit_dielectric(data, extra="cole-cole").fits[0].errors


@pytest.mark.parametrize("name", ["3,000 counts", "noisy vanadium, narrow line"])
def test_these_cases_can_tell_plain_weights_from_right_ones(name):
    with pytest.raises(AssertionError):
        assert_honest(SEPARATE[name](np.random.default_rng(0), 60, "plain"), 60)


def test_counts_give_the_maximum_of_the_poisson_likelihood():
    """There, the sum of (n / curve - 1) times any derivative of the curve is 0."""
    rng = np.random.default_rng(0)
    sample = sim.neutron_spectrum(rng, 30, 3e3)
    (fit,) = series.fit_neutron(sample, sim.vanadium(rng)).fits
    assert (fit.data == 0).any()
    curve = fit.curve()
    for slope in (fit.components()["KWW line"], np.ones(curve.size), fit.x):
        assert abs((fit.data / curve - 1) @ slope) < 0.03 * np.sqrt(np.sum(slope**2 / curve))


def test_the_noise_of_one_resolution_does_not_average_out():
    rng = np.random.default_rng(0)
    samples = [sim.neutron_spectrum(rng, 300, 1e7, q=q) for q in range(1, 10)]
    own = [sim.vanadium(rng, 3e4, q) for q in range(1, 10)]
    common = series.fit_neutron(samples, own[0], beta="shared")
    each = series.fit_neutron(samples, own, beta="shared")
    single = common.separate[0].errors["beta"]
    assert common.shared["beta"][1] > 0.85 * single
    assert each.shared["beta"][1] < 0.6 * single
    tau_error = common.separate[0].errors["tau"]
    assert common.fits[0].errors["tau"] == pytest.approx(tau_error, rel=0.05)
    assert "noise of the resolution" in common.noise


def test_the_area_hardly_depends_on_the_noise_of_the_resolution():
    """A resolution is divided by its own area, so the 0.6 % of noise in that area cancel."""
    rng = np.random.default_rng(0)
    samples = [sim.neutron_spectrum(rng, 300, 1e6, q=q) for q in range(1, 31)]
    table = series.fit_neutron(samples, [sim.vanadium(rng, 3e4, q) for q in range(1, 31)]).table
    assert table["area_error"].mean() == pytest.approx(table["area"].std(), rel=0.4)


def test_a_smooth_resolution_adds_no_noise_whatever_its_error_bars():
    sample = sim.neutron_spectrum(np.random.default_rng(0), 300, 1e6)
    peak = 3e4 * np.exp(-0.5 * (np.linspace(-7, 7, 141)) ** 2)
    resolution = io.NeutronSpectrum(np.linspace(-0.056, 0.056, 141), peak, 10 * np.sqrt(peak))
    assert "resolution" not in series.fit_neutron(sample, resolution).noise


def test_the_resolution_is_allowed_for_in_chi_squared():
    rng = np.random.default_rng(0)
    samples = [sim.neutron_spectrum(rng, 15, 1e6, elastic=0.7, q=q) for q in range(1, 21)]
    resolutions = [sim.vanadium(rng, 5e4, q) for q in range(1, 21)]
    auto, plain = (
        series.fit_neutron(samples, resolutions, elastic=True, weights=weights).table
        for weights in ("auto", "plain")
    )
    assert auto["reduced_chi_squared"].mean() == pytest.approx(1, abs=0.1)
    assert plain["reduced_chi_squared"].mean() > 1.5


def test_phase_noise_does_not_take_over_the_fit():
    """The right weights determine tau to about 0.02 %."""
    rng = np.random.default_rng(0)
    data = [sim.sweep(rng, sim.permittivity(1e-5), 0, 0, phase=1e-4) for _ in range(30)]
    assert np.std(np.log(series.fit_dielectric(data).table["tau"])) < 4e-4


def test_the_kind_of_placeholder_does_not_matter():
    """A sigma in proportion to S is large at the peak, but those are no bad points."""
    fits = []
    for noise in (sim.sigma_of_one, sim.sigma_in_proportion):
        rng = np.random.default_rng(0)
        fits += series.fit_neutron(
            sim.neutron_spectrum(rng, 30, 1e5, noise), sim.vanadium(rng)
        ).fits
    assert fits[1].errors["tau"] == pytest.approx(fits[0].errors["tau"], rel=0.05)
    assert fits[1].values["tau"] == pytest.approx(fits[0].values["tau"], rel=1e-3)


def test_a_shared_beta_from_very_few_counts():
    """Most bins are empty, also at the ends of each spectrum."""
    rng = np.random.default_rng(0)
    samples = [sim.neutron_spectrum(rng, 30, 300, q=q) for q in range(1, 101)]
    value, error = series.fit_neutron(samples, sim.vanadium(rng), beta="shared").shared["beta"]
    assert abs(value - sim.BETA) < 2.5 * error < 0.06


def test_few_points_widen_the_errors():
    """With two degrees of freedom, the plain standard error covers only 58 %."""
    rng, f = np.random.default_rng(0), np.geomspace(10, 1e4, 5)
    loss = (1 / (1 - 2j * np.pi * f * 1e-3)).imag
    table = series.fit_dielectric(
        [io.Sweep(f, None, rng.normal(loss, 0.01 * loss)) for _ in range(600)]
    ).table
    assert np.mean(abs(table["tau"] - 1e-3) < table["tau_error"]) == pytest.approx(0.68, abs=0.05)


def test_the_quieter_part_gets_more_weight():
    rng = np.random.default_rng(0)
    (fit,) = series.fit_dielectric(sim.sweep(rng, sim.permittivity(1e-3), 0.005, 0.02)).fits
    assert np.median(fit.sigma.real / fit.data.real) < 0.01
    assert np.median(fit.sigma.imag / fit.data.imag) == pytest.approx(0.02, rel=0.3)


@pytest.mark.parametrize(
    ("noise", "finding"),
    [
        (sim.counted, "noise of counts"),
        (sim.normalised, "noise of counts"),
        (sim.sigma_of_one, "placeholders"),
        (sim.even_noise, "follow the error bars"),
        (sim.rebinned, "correlation"),
    ],
)
def test_one_line_says_what_was_found(noise, finding):
    rng = np.random.default_rng(0)
    result = series.fit_neutron(sim.neutron_spectrum(rng, 30, 1e5, noise), sim.vanadium(rng))
    assert finding in result.noise
    assert f"\nnoise: {result.noise}" in str(result)
