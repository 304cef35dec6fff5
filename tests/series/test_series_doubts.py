"""Every kind of doubt, what it concerns, and how it passes through a joint fit."""

from dataclasses import replace

import numpy as np
import pytest

from kwwspecial import io, models, series
from kwwspecial.series import DoubtKind, Scope
from tools.error_bars import simulate as sim

OMEGA = 2 * np.pi * sim.FREQUENCY
T = np.linspace(200.0, 280.0, 8)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def arrhenius(rng, shifts=0.0, noise=0.01):
    """`shifts` are added to ln tau."""
    taus = 1e-18 * np.exp(70 / (sim.GAS_CONSTANT * T) + shifts)
    return [
        sim.sweep(rng, sim.permittivity(tau), noise, noise, temperature=t)
        for tau, t in zip(taus, T, strict=True)
    ]


def one_sweep(rng, eps, noise=0.01, **options):
    return series.fit_dielectric(sim.sweep(rng, eps, noise, noise), **options)


def chi(tau, beta):
    return models.susceptibility(OMEGA, tau, beta)


def with_a_stranger(rng, eps):
    return series.fit_dielectric([sim.sweep(rng, eps), *arrhenius(rng)], beta="shared")


def flank(rng):
    """In a few of these, the noise makes the flank look like the start of a peak."""
    copies = [sim.sweep(rng, 3 + 5 * chi(3e3, 0.95)) for _ in range(200)]
    return series.fit_dielectric(copies, conductivity=True, alternatives=False)


CASES = {
    DoubtKind.UNDETERMINED: lambda rng: one_sweep(rng, sim.permittivity(1e-12)),
    DoubtKind.POORLY_DETERMINED: lambda rng: one_sweep(rng, sim.permittivity(4e-8), 0.02),
    DoubtKind.PEAK_OUTSIDE: flank,
    DoubtKind.AT_LIMIT: lambda rng: one_sweep(rng, 3 + 5 / (1 + (-1e-3j * OMEGA) ** 0.05)),
    DoubtKind.MISFIT: lambda rng: one_sweep(rng, sim.permittivity(1) + chi(1e-5, 1)),
    DoubtKind.ELASTIC_LINE: lambda rng: series.fit_neutron(
        sim.neutron_spectrum(rng, 15, 1e5, elastic=0.3), sim.vanadium(rng)
    ),
    DoubtKind.MODEL_DEPENDENT: lambda rng: one_sweep(
        rng, sim.permittivity(1e-3, 0.3) + 6 / (1 + (-1j * OMEGA) ** 0.25), 0.002, fmin=3, fmax=3e3
    ),
    DoubtKind.REJECTS_SHARED_BETA: lambda rng: with_a_stranger(rng, sim.permittivity(1e-3, 0.7)),
    DoubtKind.REJECTS_LAW: lambda rng: series.fit_dielectric(
        arrhenius(rng, T[3] == T), law="arrhenius"
    ),
    DoubtKind.LEFT_OUT: lambda rng: with_a_stranger(rng, sim.permittivity(1) + 6 * chi(1e-5, 1)),
    DoubtKind.PROCESS_ORDER: lambda rng: one_sweep(
        rng, 3 + chi(1e-1, 0.9) + chi(1e-5, 0.4), processes=2, beta=[0.4, 0.9]
    ),
    DoubtKind.INPUT: lambda rng: one_sweep(
        rng, sim.permittivity(1e-3) * (1 + (np.arange(41) == 9))
    ),
}


@pytest.mark.parametrize(
    "kind",
    [kind for kind in DoubtKind if kind is not DoubtKind.NOT_CONVERGED],
    ids=lambda kind: kind.name,
)
def test_each_kind_of_doubt(rng, kind):
    assert any(doubt.kind is kind for fit in CASES[kind](rng).fits for doubt in fit.doubts)


def test_a_fit_that_stops_too_soon(rng, monkeypatch):
    monkeypatch.setattr("kwwspecial.series._solve.descent._LONGEST_STEP", 1e-3)
    monkeypatch.setattr("kwwspecial.series._solve.descent._MOST_STEPS", 1)
    samples = [sim.neutron_spectrum(rng, tau, 1e3, q=tau) for tau in (20, 30, 45, 60)]
    fits = series.fit_neutron(samples, sim.vanadium(rng), beta=sim.BETA, alternatives=False).fits
    assert any([d.kind for d in fit.doubts] == [DoubtKind.NOT_CONVERGED] for fit in fits)


def test_a_joint_fit_that_stops_too_soon(rng, monkeypatch):
    monkeypatch.setattr("kwwspecial.series._solve.joint._MOST_STEPS", 0)
    for fit in series.fit_dielectric(arrhenius(rng), beta="shared", alternatives=False).fits:
        assert [(d.kind, d.scope) for d in fit.doubts] == [
            (DoubtKind.NOT_CONVERGED, Scope.MEASUREMENT)
        ]


@pytest.mark.parametrize(("distance", "is_rejected"), [(2.5, False), (8, True)])
def test_a_law_is_rejected_from_five_standard_errors_on(rng, distance, is_rejected):
    error = series.fit_dielectric(arrhenius(rng, noise=0.05)[3]).fits[0].errors["tau"]
    shift = distance * error / (1e-18 * np.exp(70 / (sim.GAS_CONSTANT * T[3])))
    assert shift > 0.02  # or it would be too small to matter
    result = series.fit_dielectric(arrhenius(rng, shift * (T[3] == T), 0.05), law="arrhenius")
    assert [fit.verdict != "ok" for fit in result.fits] == list(is_rejected & (T[3] == T))


def test_scatter_about_a_law_enters_its_errors(rng):
    """It is three times the error of a tau, yet too small to show in the residuals of a sweep."""
    data = arrhenius(rng, 0.007 * np.array([1, -1, -1, 1, 1, -1, -1, 1]))
    result = series.fit_dielectric(data, law="arrhenius", alternatives=False)
    taus, errors = np.transpose([(f.values["tau"], f.errors["tau"]) for f in result.separate])
    line = 1 / (sim.GAS_CONSTANT * T), np.log(taus), 1
    from_scatter, from_errors = (
        np.polyfit(*line, w=taus / errors, cov=scaling)[1][0, 0] ** 0.5
        for scaling in (True, "unscaled")
    )
    assert from_scatter > 2 * from_errors
    assert result.shared["energy"][1] == pytest.approx(from_scatter, rel=0.2)


def on_a_flat_background(rng, counts):
    peak = 1e7 * sim.line(np.inf)
    measured = rng.poisson(peak + 0.002 * peak.max())
    samples = [sim.neutron_spectrum(rng, 15 / q**2, counts, q=q) for q in np.linspace(0.7, 1.3, 12)]
    resolution = io.NeutronSpectrum(sim.ENERGY, measured, np.sqrt(measured))
    return series.fit_neutron(samples, resolution, beta="shared", law="power", alternatives=False)


@pytest.mark.parametrize("counts", [1e6, 3e4])
def test_a_doubt_about_the_resolution_survives_a_law(rng, counts):
    """With few counts, only the joint fit is precise enough to be affected."""
    result = on_a_flat_background(rng, counts)
    assert any(fit.verdict == "ok" for fit in result.separate) == (counts < 1e5)
    assert abs(result.shared["tau1"][0] - 15) > 2 * result.shared["tau1"][1]
    for fit in result.fits:
        (doubt,) = [doubt for doubt in fit.doubts if "flat background" in doubt.message]
        assert doubt.scope is Scope.INPUT
    assert str(result).count("flat background") == 1


def test_a_shared_beta_of_two_is_sound():
    ends = []
    for seed in range(6):
        rng = np.random.default_rng(seed)
        samples = [sim.neutron_spectrum(rng, 30, 1e5, beta=2.0, q=q) for q in (1, 2, 3)]
        result = series.fit_neutron(samples, sim.vanadium(rng), beta="shared", alternatives=False)
        ends.append(result.shared["beta"][0] == 2)
        assert [fit.verdict for fit in result.fits] == ["ok"] * 3
    assert any(ends)


def test_a_shared_beta_that_would_exceed_two(rng):
    counts = rng.poisson(1e3 * np.exp(-((abs(sim.ENERGY) / 0.1) ** 2.5)) + 20, (3, 151))
    samples = [io.NeutronSpectrum(sim.ENERGY, n, np.sqrt(n)) for n in counts]
    for fit in series.fit_neutron(
        samples, sim.vanadium(rng), beta="shared", alternatives=False
    ).fits:
        assert (DoubtKind.AT_LIMIT, Scope.MEASUREMENT) in [(d.kind, d.scope) for d in fit.doubts]


@pytest.mark.parametrize("factor", [9.9e37, 1e6, 3, 0.4])
@pytest.mark.parametrize(
    ("weights", "place"),
    [("auto", 0), ("auto", 12), ("auto", 22), ("auto", 40), ("plain", 0), ("plain", 22)],
)
def test_one_bad_point_is_named_and_left_out(rng, weights, factor, place):
    data = sim.sweep(rng, sim.permittivity(1e-3), 0.003, 0.003)
    bad = replace(data, loss=np.where(np.arange(41) == place, factor, 1) * data.loss)
    clean, fit = series.fit_dielectric([data, bad], weights=weights, alternatives=False).fits
    (doubt,) = fit.doubts
    assert f"the point at {sim.FREQUENCY[place]:.3g} Hz" in doubt.message
    assert (clean.verdict, fit.x.size, doubt.scope) == ("ok", 40, Scope.INPUT)
    assert fit.values["tau"] == pytest.approx(clean.values["tau"], abs=clean.errors["tau"])


def test_a_run_of_overflows(rng):
    data = sim.sweep(rng, sim.permittivity(1e-3))
    bad = replace(data, storage=np.where(sim.FREQUENCY > 2e5, 9.9e37, data.storage))
    (fit,) = series.fit_dielectric(bad).fits
    assert "2.51e+05 Hz, 3.98e+05 Hz, 6.31e+05 Hz, 1e+06 Hz" in fit.status
    assert fit.values["tau"] == pytest.approx(1e-3, rel=0.02)


def test_a_doubt_that_a_user_makes_has_a_scope():
    assert series.Doubt(DoubtKind.MISFIT, None, "").scope is Scope.SPECTRUM
    assert series.Doubt(DoubtKind.AT_LIMIT, "tau", "").scope is Scope.PARAMETER
    assert series.Doubt(DoubtKind.INPUT, "tau", "").scope is Scope.INPUT


def test_a_flat_background_reaches_all_spectra_through_a_law():
    rng = np.random.default_rng(5)
    samples = [sim.neutron_spectrum(rng, 60 * q**-2.5, 1e6, q=q) for q in np.linspace(0.5, 1.5, 6)]
    peak = 1e8 * sim.line(np.inf)
    vanadium = io.NeutronSpectrum(sim.ENERGY, *sim.counted(rng, peak + 0.002 * peak.max()))
    result = series.fit_neutron(samples, vanadium, beta="shared", law="power")
    value, error = result.shared["tau1"]
    assert value - 60 > 5 * error
    assert any(fit.verdict == "ok" for fit in result.separate)
    assert all("flat background" in fit.status for fit in result.fits)
