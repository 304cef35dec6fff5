"""The alternatives of a fit, and the model errors that follow from them."""

from dataclasses import replace

import numpy as np
import pytest

from kwwspecial import io, series
from kwwspecial.series import DoubtKind
from tools.error_bars import simulate as sim
from tools.error_bars.incomplete import CASES

OMEGA = 2 * np.pi * sim.FREQUENCY


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def counted(rng, means):
    counts = rng.poisson(means)
    return io.NeutronSpectrum(sim.ENERGY, counts, np.sqrt(counts))


def kinds(fit):
    return [doubt.kind for doubt in fit.doubts]


def test_the_alternatives_of_each_kind(rng):
    neutrons, sweep = (
        (sim.neutron_spectrum(rng, 30, 1e5), sim.vanadium(rng)),
        sim.sweep(rng, sim.modulus(1)),
    )

    def options(result):
        assert set(result.fits[0].model_errors.values()) == {0}
        return [alternative.options for alternative in result.fits[0].alternatives]

    ends, elastic = {"emin": -0.238, "emax": 0.24}, {"elastic": True}
    lorentzian = {"extra": ["lorentzian"]}
    assert options(series.fit_neutron(*neutrons)) == [
        lorentzian,
        elastic,
        ends,
        elastic | {"beta": 1},
    ]
    assert options(series.fit_neutron(*neutrons, elastic=True)) == [lorentzian, ends]
    assert options(series.fit_modulus(sweep)) == [
        {"extra": ["cole-cole"]},
        {"extra": ["power-law"]},
    ]
    for few in ({"alternatives": False}, {"weights": "plain"}):
        assert options(series.fit_neutron(*neutrons, **few)) == [elastic]
        assert options(series.fit_modulus(sweep, **few)) == []


@pytest.mark.parametrize("inflation", [1, 5])
def test_a_faster_process_whatever_the_size_of_the_error_bars(rng, inflation):
    sample, vanadium = sim.neutron_spectrum(rng, 60, 1e6, faster=(0.6, 5)), sim.vanadium(rng)
    sample = replace(sample, error=inflation * sample.error)
    result = series.fit_neutron(sample, vanadium)
    (fit,), (right,) = (
        result.fits,
        series.fit_neutron(sample, vanadium, **result.suggestion.options).fits,
    )
    assert DoubtKind.MODEL_DEPENDENT in kinds(fit)
    assert (right.verdict, right.values["tau"]) == ("ok", pytest.approx(60, rel=0.05))
    other = fit.alternatives[0]
    assert (other.counts, other.values["tau"]) == (
        True,
        pytest.approx(right.values["tau"], rel=0.01),
    )
    assert f"it is {other.values['tau']:.3g} ps and not {fit.values['tau']:.3g} ps" in fit.status


@pytest.mark.parametrize("time", [1e-6, 10.0])
def test_the_model_error_of_a_time_takes_the_ratio_above_one(rng, time):
    eps = sim.permittivity(1e-3, 0.4) + 0.4 / (1 + (-1j * OMEGA * time) ** 0.3)
    data = sim.sweep(rng, eps, 0.001, 0.001)
    (fit,) = series.fit_dielectric(data, fmin=3, fmax=3e4).fits
    others = [one.values for one in fit.alternatives if one.counts]
    tau = fit.values["tau"]
    ratio = max(max(one["tau"] / tau, tau / one["tau"]) for one in others)
    assert fit.model_errors["tau"] == pytest.approx(tau * (ratio - 1))
    assert fit.model_errors["beta"] == max(abs(one["beta"] - fit.values["beta"]) for one in others)
    assert 3 * fit.errors["tau"] < abs(tau - 1e-3) < 2 * fit.model_errors["tau"]
    assert (fit.verdict == "ok") == (ratio < 1.3)


def test_an_alternative_is_found_even_if_the_fit_has_gone_astray(rng):
    sample = counted(rng, 3e5 * (sim.line(160, 0.8) + sim.line(6, 1.0)))
    (fit,) = series.fit_neutron(sample, sim.vanadium(rng)).fits
    assert fit.values["tau"] < 1
    assert fit.alternatives[0].values["tau"] == pytest.approx(160, rel=0.05)


def test_an_edge_that_turns_up(rng):
    edge = 1500 * np.exp((sim.ENERGY[0] - sim.ENERGY) / 0.012)
    result = series.fit_neutron(counted(rng, 1e6 * sim.line(5) + edge), sim.vanadium(rng))
    (ends,) = [one for one in result.fits[0].alternatives if "emin" in one.options]
    assert (ends.counts, ends.values["tau"]) == (True, pytest.approx(5, rel=0.1))
    assert result.suggestion == ends


def test_a_mostly_elastic_spectrum_with_few_counts(rng):
    means = 5e3 * (0.85 * sim.line(np.inf) + 0.15 * sim.line(60, 1.0)) + 5
    (fit,) = series.fit_neutron(counted(rng, means), sim.vanadium(rng)).fits
    assert fit.values["tau"] > 600
    assert DoubtKind.ELASTIC_LINE in kinds(fit)
    assert fit.alternatives[-1].counts
    assert fit.alternatives[-1].gain < 9


def test_a_term_that_takes_the_place_of_the_process_does_not_count(rng):
    """The peak is a Cole-Cole process, which describes it far better."""
    data = sim.sweep(rng, 3 + 5 / (1 + (-1e-3j * OMEGA) ** 0.8), 0.002, 0.002)
    (fit,) = series.fit_dielectric(data, fmin=10, fmax=3e3).fits
    for one in fit.alternatives:
        assert not one.counts or one.values["delta_eps"] > 0.25 * fit.values["delta_eps"]
    assert fit.model_errors["tau"] < fit.values["tau"]


def test_noise_alone_seldom_gives_a_model_error(rng):
    spectra = [sim.neutron_spectrum(rng, 30, 1e5, sim.rebinned, q=q) for q in range(1, 41)]
    sweeps = [sim.sweep(rng, sim.permittivity(1e-3), phase=1e-3) for _ in range(40)]
    for result in (series.fit_neutron(spectra, sim.vanadium(rng)), series.fit_dielectric(sweeps)):
        assert np.mean(result.table["tau_model_error"] > 0) < 0.15


@pytest.mark.parametrize("name", CASES)
def test_the_model_errors_of_a_series_that_leaves_a_term_out(rng, name):
    result, truth = CASES[name](rng, True)
    misses = {key: abs(result.shared[key][0] - true) for key, true in truth.items()}
    assert max(miss / result.shared[key][1] for key, miss in misses.items()) > 4
    for key, miss in misses.items():
        assert miss < 3 * result.shared[key][1] + 2 * result.model_errors[key], key
    assert "(model error: " in str(result)
    assert set(CASES[name](rng, False)[0].model_errors.values()) == {0}


def test_the_gains_by_chance_of_a_long_series_do_not_add_up_to_a_model_error(rng):
    sweeps = [sim.sweep(rng, sim.permittivity(1e-3)) for _ in range(400)]
    assert series.fit_dielectric(sweeps, beta="shared").model_errors == {"beta": 0}


def test_a_term_that_is_too_faint_for_any_one_spectrum(rng):
    samples = [sim.neutron_spectrum(rng, 20, 3e4, elastic=0.012, q=q) for q in range(1, 61)]
    result = series.fit_neutron(samples, sim.vanadium(rng), beta="shared")
    assert np.mean([fit.model_errors["beta"] > 0 for fit in result.separate]) < 0.3
    (value, error), of_model = result.shared["beta"], result.model_errors["beta"]
    assert 4 * error < abs(value - sim.BETA) < 1.5 * of_model


def test_the_tables_show_the_model_error(rng):
    sample = sim.neutron_spectrum(rng, 15, 1e6, elastic=0.02)
    result = series.fit_neutron(sample, sim.vanadium(rng))
    (fit,) = result.fits
    assert f"  {100 * fit.model_errors['tau'] / fit.values['tau']:.2g} %  " in str(result)
    assert result.table["tau_model_error"] == [fit.model_errors["tau"]]
    (line,) = [line for line in result.comparison().splitlines() if "--elastic  " in line]
    assert float(line.split()[1]) == pytest.approx(15, rel=0.02)
    assert line.endswith("yes")
