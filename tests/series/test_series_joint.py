"""Joint fits of `kwwspecial.series`: a shared beta and the three laws."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from kwwspecial import io, models, series
from kwwspecial.series import DoubtKind
from tools.error_bars import simulate as sim

R = 8.314462618e-3  # kJ / (mol K)
T = np.linspace(200.0, 280.0, 6)
LAWS = {
    "arrhenius": (lambda t, log_tau0, energy: log_tau0 + energy / (R * t), [-41.0, 70.0]),
    "vft": (lambda t, log_tau0, b, t0: log_tau0 + b / (t - t0), [-30.0, 1800.0, 140.0]),
}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def sweeps(rng, law, temperatures=T, noise=0.01):
    log_tau, truth = LAWS[law]
    return [
        sim.sweep(rng, sim.permittivity(np.exp(log_tau(t, *truth))), noise, noise, temperature=t)
        for t in temperatures
    ]


def pulls(result, **truth):
    return np.array(
        [(result.shared[n][0] - true) / result.shared[n][1] for n, true in truth.items()]
    )


def verdicts(result):
    return [fit.verdict for fit in result.fits]


@pytest.mark.parametrize("law", LAWS)
def test_a_law_is_the_least_squares_fit_of_all_spectra(rng, law):
    data, (log_tau, truth) = sweeps(rng, law), LAWS[law]
    storage, loss = np.array([[sweep.storage, sweep.loss] for sweep in data]).transpose(1, 0, 2)

    def residuals(p):
        taus = np.exp(log_tau(T, *p[13:]))[:, None]
        chi = models.susceptibility(2 * np.pi * sim.FREQUENCY, taus, p[12])
        eps = p[:6, None] + p[6:12, None] * chi
        return np.hstack([eps.real / storage - 1, eps.imag / loss - 1]).ravel()

    start = np.r_[[3] * 6, [6] * 6, sim.BETA, truth]
    best = least_squares(residuals, start, "3-point", x_scale=abs(start), ftol=1e-14, xtol=1e-14)
    covariance = np.linalg.inv(best.jac.T @ best.jac) * 2 * best.cost / (best.fun.size - start.size)
    expected, errors = best.x[12:].copy(), np.sqrt(np.diag(covariance))[12:]
    expected[1] = np.exp(expected[1])
    errors[1] *= expected[1]

    result = series.fit_dielectric(data, beta="shared", law=law, weights="plain")
    values, found_errors = np.transpose(list(result.shared.values())[:-2])  # not Tg and m
    assert (abs(values - expected) < 0.03 * errors).all()
    assert found_errors == pytest.approx(errors, rel=0.01, abs=0)
    assert np.log(result.table["tau"]) == pytest.approx(log_tau(T, *best.x[13:]), abs=2e-4)
    # The law's error is all that a tau has.
    steps = 1e-6 * np.diag(best.x[13:])
    slopes = [(log_tau(T, *best.x[13:] + h) - log_tau(T, *best.x[13:])) / h.sum() for h in steps]
    relative = np.sqrt(np.diag(np.transpose(slopes) @ covariance[13:, 13:] @ slopes))
    assert result.table["tau_error"] / result.table["tau"] == pytest.approx(relative, rel=0.02)


@pytest.mark.parametrize("beta", [None, "shared", sim.BETA])
def test_peaks_far_outside_the_window_follow_the_law(rng, beta):
    temperatures = np.linspace(180, 300, 7)
    result = series.fit_dielectric(sweeps(rng, "vft", temperatures, 0.02), law="vft", beta=beta)
    assert (abs(pulls(result, B=1800, T0=140)) < 3).all()
    assert result.separate[0].verdict == "doubtful"
    assert verdicts(result)[:-1] == ["ok"] * 6


def test_the_power_law_with_lines_too_narrow_and_too_wide(rng):
    samples = [sim.neutron_spectrum(rng, 40 / q**3, 3e4, q=q) for q in (0.1, 0.4, 0.8, 1.2, 4)]
    result = series.fit_neutron(samples, sim.vanadium(rng), law="power", beta="shared")
    assert (abs(pulls(result, tau1=40, exponent=3, beta=sim.BETA)) < 3).all()
    assert [fit.verdict for fit in result.separate] == ["doubtful", "ok", "ok", "ok", "doubtful"]
    assert result.units["tau1"] == "ps"


def test_a_series_that_does_not_follow_the_law(rng):
    result = series.fit_dielectric(sweeps(rng, "vft"), law="arrhenius")
    for fit in result.fits:
        assert {doubt.kind for doubt in fit.doubts} == {DoubtKind.REJECTS_LAW}
        assert "does not describe this measurement" in fit.status
    # The local slope runs from 60 to 166 kJ/mol, and the error must show that.
    assert 3 < result.shared["energy"][1] < 30


@pytest.mark.parametrize("fault", ["label", "noise", "sign"])
def test_one_bad_spectrum_does_not_spoil_the_law(rng, fault):
    data = sweeps(rng, "arrhenius")
    changes = {
        "label": {"label": 250, "labels": {}},
        "noise": {"loss": rng.uniform(0.1, 2, 41), "storage": rng.uniform(3, 9, 41)},
        "sign": {"loss": -data[2].loss},
    }
    data[2] = replace(data[2], **changes[fault])
    result = series.fit_dielectric(data, law="arrhenius", beta="shared")
    assert [verdict == "ok" for verdict in verdicts(result)] == [1, 1, 0, 1, 1, 1]
    assert (abs(pulls(result, energy=70, beta=sim.BETA)) < 3).all()
    assert result.shared["energy"][1] < 0.04


def test_the_vft_law_is_doubted_where_it_is_not_needed(rng):
    for fit in series.fit_dielectric(sweeps(rng, "arrhenius"), law="vft").fits:
        assert [doubt.parameter for doubt in fit.doubts] == ["T0"]


def test_a_noisier_spectrum_counts_less(rng):
    quiet = sweeps(rng, "arrhenius", T[1:4], 0.002)
    noisy = sweeps(rng, "arrhenius", T[4:], 0.05)
    alone, both = (series.fit_dielectric(d, beta="shared").shared for d in (quiet, quiet + noisy))
    assert both["beta"][1] < 1.1 * alone["beta"][1]


def test_two_processes_that_merge(rng):
    omega, data = 2 * np.pi * sim.FREQUENCY, []
    for t in T[:4]:
        fast = models.susceptibility(omega, 1e-13 * np.exp(4000 / t), 0.4)
        slow = sim.permittivity(np.exp(-30 + 1800 / (t - 140)))
        data.append(sim.sweep(rng, slow + fast, 0.003, 0.003, temperature=t))
    result = series.fit_dielectric(data, processes=2, beta="shared", law="vft")
    assert (abs(pulls(result, B=1800, beta=sim.BETA, beta2=0.4)) < 3).all()
    assert verdicts(result) == ["ok"] * 4


def test_a_lone_peak_may_belong_to_either_process():
    """Where one process has left the window, the shared betas must not be rejected."""
    rng, omega = np.random.default_rng(17), 2 * np.pi * sim.FREQUENCY
    betas, strengths = rng.uniform(0.35, 0.9, 2), 10 ** rng.uniform(-0.3, 0.8, 2)
    slow = np.geomspace(10 ** rng.uniform(1, 5), 10 ** rng.uniform(-8, -4), 7)
    fast = slow * np.geomspace(10 ** rng.uniform(-8, -5), 10 ** rng.uniform(-4, -2), 7)
    chi = models.susceptibility(omega, np.transpose([slow, fast])[..., None], betas[:, None])
    data = [sim.sweep(rng, 3 + strengths @ both, 0.005, 0.005) for both in chi]
    result = series.fit_dielectric(data, processes=2, beta="shared")
    assert (abs(pulls(result, beta=betas[0], beta2=betas[1])) < 3).all()
    assert not any("reject" in fit.status for fit in result.fits)


def test_a_spectrum_that_misses_its_own_fit_has_no_say(rng):
    good = sweeps(rng, "arrhenius", T[1:4])
    bad = sim.sweep(rng, sim.permittivity(1e-1) + sim.permittivity(1e-4))
    alone, both = (
        series.fit_dielectric(data, beta="shared", weights="plain") for data in (good, [*good, bad])
    )
    assert both.shared["beta"] == pytest.approx(alone.shared["beta"], rel=1e-5)
    assert DoubtKind.LEFT_OUT in {doubt.kind for doubt in both.fits[3].doubts}


def test_many_spectra_that_reject_a_law_are_no_outliers(rng):
    data = sweeps(rng, "arrhenius", np.linspace(200, 280, 8))
    for place, shift in ((2, 5), (4, -3), (5, 1)):
        data[place] = replace(data[place], label=data[place].label + shift, labels={})
    assert verdicts(series.fit_dielectric(data, law="arrhenius")) == ["doubtful"] * 8


def test_temperatures_in_celsius(rng):
    data = sweeps(rng, "arrhenius")
    in_kelvin = series.fit_dielectric(data, law="arrhenius").shared["energy"]
    labels = "T=" + ",".join(f"{t - 273.15:.2f}C" for t in T)
    unlabelled = [io.Sweep(sweep.frequency, sweep.storage, sweep.loss) for sweep in data]
    result = series.fit_dielectric(unlabelled, law="arrhenius", labels=labels)
    assert result.shared["energy"] == pytest.approx(in_kelvin, rel=1e-6)
    assert abs(pulls(result, energy=70)) < 3


def test_low_temperatures_without_a_unit_are_doubted(rng):
    data = sweeps(rng, "arrhenius")
    bare = [replace(s, label=s.label - 180, label_name="T", labels={}) for s in data]
    for fit in series.fit_dielectric(bare, law="vft").fits:
        assert "may be in Celsius" in fit.status


def test_a_law_needs_its_labels(rng):
    data = sweeps(rng, "vft")
    with pytest.raises(io.InputError, match=r"no Q.*--labels Q="):
        series.fit_dielectric(data, law="power")
    with pytest.raises(io.InputError, match=r"no temperature.*--labels T="):
        series.fit_dielectric([io.Sweep(s.frequency, s.storage, s.loss) for s in data], law="vft")
    with pytest.raises(io.InputError, match="3 or more"):
        series.fit_dielectric(data[:2], law="vft")
    samples = [
        replace(
            sim.neutron_spectrum(rng, 30, 1e5), labels={"Q (1/Angstrom)": q, "T (K)": t}, label=q
        )
        for q, t in ((0.5, 280), (1.0, 300))
    ]
    for law, cause in (("power", "same temperature"), ("arrhenius", "same Q")):
        with pytest.raises(io.InputError, match=cause):
            series.fit_neutron(samples, sim.vanadium(rng), law=law)


def test_a_law_that_rests_on_too_few_peaks_is_doubted(rng):
    result = series.fit_dielectric(sweeps(rng, "vft", [225, 240, 400, 420]), law="vft")
    assert all("fewer spectra than that" in fit.status for fit in result.fits)
