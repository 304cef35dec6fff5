"""`kwwspecial.series`: its inputs, its result, and its doubts about single fits."""

import csv
import pickle
import re
from dataclasses import replace
from io import StringIO

import numpy as np
import pytest
from scipy.optimize import least_squares

from kwwspecial import io, models, series
from kwwspecial.series import DoubtKind
from kwwspecial.series._report.words import with_error
from measurements import FREQUENCY, dc_loss, debye, neutron_rows, write_neutron, write_sweeps
from support import run_python
from tools.error_bars import simulate as sim


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def sweep(eps, frequency=FREQUENCY, **more):
    return io.Sweep(frequency, eps.real, eps.imag, **more)


def kinds(fit):
    return {doubt.kind for doubt in fit.doubts}


def records(q, tau, elastic=0.0):
    both = (rows[rows[:, 3] > 0] for rows in neutron_rows(q, tau, elastic))
    return [io.NeutronSpectrum(*rows[:, 1:].T, label=q, label_name="Q") for rows in both]


def test_paths_and_records_give_the_same_table(tmp_path):
    write_neutron(tmp_path, {0.5: 8.0, 1.0: 5.0})
    paths = tmp_path / "sample", str(tmp_path / "vanadium")
    from_paths = series.fit_neutron(*paths).table
    from_records = series.fit_neutron(*map(io.read_neutron, paths)).table
    assert from_paths["tau"] == pytest.approx([8, 5], rel=2e-4)
    assert np.array_equal(from_paths["tau"], from_records["tau"])
    assert from_records["file"] == ["", ""]


def test_the_table_is_the_csv(tmp_path):
    write_sweeps(tmp_path / "data", {250: 2 + 7 * debye(1e-2), 260: -debye(1)}, noise=0.01)
    result = series.fit_dielectric(tmp_path / "data")
    result.to_csv(tmp_path / "fits.csv")
    rows = list(csv.DictReader((tmp_path / "fits.csv").read_text().splitlines()))
    assert list(rows[0]) == list(result.table)
    assert float(rows[0]["tau_error"]) == result.table["tau_error"][0]
    assert (rows[1]["tau"], np.isnan(result.table["tau"][1])) == ("", True)
    with pytest.raises(ValueError, match="has failed"):
        result.fits[1].curve()


def test_outputs_that_would_do_harm(tmp_path):
    write_neutron(tmp_path, {1.0: 5.0})
    result = series.fit_neutron(tmp_path / "sample", tmp_path / "vanadium")
    for write in (result.to_csv, result.plot):
        with pytest.raises(io.InputError, match="would overwrite"):
            write(tmp_path / "vanadium")
    with pytest.raises(io.InputError, match=r"name it fits\.csv"):
        result.to_csv(tmp_path / "fits.xlsx")
    with (tmp_path / "open").open("w") as file:
        for write, advice in ((result.to_csv, "DataFrame"), (result.plot, "savefig")):
            with pytest.raises(TypeError, match=f"^path must be the name of a file.*{advice}"):
                write(file)


def test_curves_at_any_x():
    (fit,) = series.fit_dielectric(
        sweep(2 + debye(1e-2) + 7 * debye(1e-5) + dc_loss(1e-11)), processes=2, conductivity=True
    ).fits
    f = np.array([0.3, 77.0, 5e7])
    terms = fit.components(f)
    assert terms["process 1"] == pytest.approx(debye(1e-2, f), rel=1e-4)
    assert terms["process 2"] == pytest.approx(7 * debye(1e-5, f), rel=1e-4)
    assert fit.curve() == pytest.approx(fit.data - fit.residuals, rel=1e-12)
    assert np.array_equal(fit.x, FREQUENCY)
    (fit,) = series.fit_neutron(*records(1.0, 5.0, elastic=1), elastic=True).fits
    assert fit.curve() == pytest.approx(fit.data, rel=1e-3)
    assert fit.components([0.5])["background"] == pytest.approx(0.11, rel=1e-3)


def test_plain_weights_give_the_errors_of_least_squares(rng):
    """The covariance includes the derived mean time."""
    data = sim.sweep(rng, sim.permittivity(1e-3))
    (fit,) = series.fit_dielectric(data, weights="plain").fits

    def residuals(p):
        eps = p[0] + p[1] * models.susceptibility(2 * np.pi * data.frequency, *p[2:])
        return np.r_[eps.real / data.storage - 1, eps.imag / data.loss - 1]

    start = np.array([3, 6, 1e-3, 0.65])
    best = least_squares(residuals, start, "3-point", x_scale=start, diff_step=1e-6, ftol=1e-14)
    covariance = np.linalg.inv(best.jac.T @ best.jac) * 2 * best.cost / (best.fun.size - 4)
    assert list(fit.values) == [
        "eps_inf",
        "delta_eps",
        "tau",
        "beta",
        "mean_time",
        "peak_frequency",
    ]
    assert list(fit.values.values())[:4] == pytest.approx(best.x, rel=1e-5)
    assert fit.covariance[:4, :4] == pytest.approx(covariance, rel=2e-3)
    tau, beta = best.x[2:]
    by_beta = (models.mean_time(tau, beta + 1e-6) - models.mean_time(tau, beta - 1e-6)) / 2e-6
    slopes = np.array([0, 0, models.mean_time(1.0, beta), by_beta])
    assert fit.errors["mean_time"] == pytest.approx(np.sqrt(slopes @ covariance @ slopes), rel=2e-3)


def test_the_error_of_the_elastic_fraction(rng):
    sample = sim.neutron_spectrum(rng, 15, 1e5, elastic=0.4)
    (fit,) = series.fit_neutron(sample, sim.vanadium(rng), elastic=True).fits
    area, elastic = fit.values["area"], fit.values["elastic"]
    slopes = np.array([{"area": -elastic, "elastic": area}.get(name, 0) for name in fit.values])
    expected = np.sqrt(slopes @ fit.covariance @ slopes) / (area + elastic) ** 2
    assert fit.errors["fraction"] == pytest.approx(expected)


@pytest.mark.parametrize("unit", [1e-12, 1e9])
def test_the_unit_of_the_data_does_not_matter(rng, unit):
    data = sim.sweep(rng, sim.modulus(1e-2), phase=1e-3)
    scaled = replace(data, storage=unit * data.storage, loss=unit * data.loss)
    first, second = series.fit_modulus([data, scaled]).fits
    assert second.values["tau"] == pytest.approx(first.values["tau"], rel=1e-4)
    assert second.errors["amplitude"] == pytest.approx(unit * first.errors["amplitude"], rel=1e-3)


@pytest.mark.parametrize("points", [3, 5, 8, 12, 13])
def test_short_sweeps(points):
    f = np.geomspace(10, 1e4, points)
    (fit,) = series.fit_dielectric(sweep(2 + 7 * debye(1e-3, f), f)).fits
    assert fit.values["tau"] == pytest.approx(1e-3, rel=1e-4)


def test_a_peak_that_the_quick_start_misses(rng):
    """It is narrower than any in the small grid, and stands on a conductivity."""
    data = sim.sweep(rng, sim.permittivity(0.1, 1.5) + 1j / sim.FREQUENCY, 0.003, 0.003)
    (fit,) = series.fit_dielectric(data, conductivity=True).fits
    assert [fit.values["tau"], fit.values["beta"]] == pytest.approx([0.1, 1.5], rel=0.01)


def test_a_susceptibility_may_fall_below_one_outside_the_window():
    f = np.geomspace(0.1, 20, 15)
    data = sweep(0.2 + 7 * debye(1e-2, f), f, is_susceptibility=True)
    assert data.storage.min() > 1
    assert series.fit_dielectric(data).fits[0].values["eps_inf"] == pytest.approx(0.2, rel=1e-4)


def test_a_doubt_of_the_reader_makes_the_fit_doubtful():
    sample, vanadium = records(1.0, 5.0)
    both = replace(sample, doubts=("one",)), replace(vanadium, doubts=("two",))
    (fit,) = series.fit_neutron(*both).fits
    assert (fit.status, kinds(fit)) == ("doubtful; one; two", {DoubtKind.INPUT})


@pytest.mark.parametrize("strengths", [(1, 7), (7, 1)])
def test_processes_are_numbered_from_the_slowest(strengths):
    eps = 2 + strengths[0] * debye(1e-2) + strengths[1] * debye(1e-5)
    (fit,) = series.fit_dielectric(sweep(eps), processes=2).fits
    found = [fit.values[name] for name in ("tau", "tau2", "delta_eps", "delta_eps2")]
    assert found == pytest.approx([1e-2, 1e-5, *strengths], rel=1e-4)


def test_a_result_pickles_and_prints(rng):
    samples = [sim.neutron_spectrum(rng, 30 / q**2, 1e5, q=q) for q in (0.5, 1.0, 1.5)]
    result = series.fit_neutron(samples, sim.vanadium(rng), beta="shared", law="power")
    stored = pickle.dumps(result)
    assert b"series._" not in stored
    copy = pickle.loads(stored)
    assert (str(copy), copy.shared) == (str(result), result.shared)
    assert np.array_equal(copy.fits[1].curve([0.01]), result.fits[1].curve([0.01]))
    assert re.search(r"(?m)^power law: exponent = [12]\.\d+ \+/- 0\.0", str(result))
    assert result._repr_html_().count("<tr>") == 4


@pytest.mark.parametrize("width", [50, 80])
def test_the_table_fits_the_terminal(monkeypatch, width):
    data = sweep(2 + debye(1e-2) + 7 * debye(1e-5), label=250, label_name="T (K)")
    monkeypatch.setenv("COLUMNS", str(width))
    text = str(series.fit_dielectric(data, processes=2, weights="plain"))
    assert max(map(len, text.splitlines())) <= width
    assert all(name in text for name in ("tau (s)", "tau2 (s)", "beta2", "status"))


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.0, 0.1, "1.00 +/- 0.10"),
        (4.5876, 0.0996, "4.59 +/- 0.10"),
        (353.2, 12.0, "353 +/- 12"),
        (2.0912e-5, 1.7e-7, "2.091e-05 +/- 0.017e-05"),
        (9.9999999e-5, 1e-20, "1.00000e-04 +/- 0.00000e-04"),
        (-0.00001, 0.02, "0.000 +/- 0.020"),
        (3e-5, 3.4e-4, "3.0e-05 +/- 3.4e-04"),
        (0.52, 0, "0.52"),
        (786.0, 133.0, "790 +/- 130"),
    ],
)
def test_a_value_has_the_decimals_of_its_error(value, error, text):
    assert with_error(value, error) == text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"beta": "common"}, "beta must.*'shared'"),
        ({"beta": 3}, "beta must"),
        ({"beta": True}, "beta must"),
        ({"conductivity": "False"}, "must be True or False"),
        ({"unit": "rad/s"}, "apply only to files"),
        ({"law": "Vogel"}, "law must be one of arrhenius, vft, power"),
        ({"weights": None}, "weights must"),
        ({"processes": 4}, "processes must"),
        ({"fmin": "1 Hz"}, "fmin must be a plain number"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        series.fit_dielectric(sweep(2 + debye(1e-3)), **options)


def test_bad_inputs():
    with pytest.raises(TypeError, match=r"io\.Sweep records, not float64"):
        series.fit_dielectric(FREQUENCY)
    with pytest.raises(TypeError, match="labels must name their quantity"):
        series.fit_dielectric(sweep(2 + debye(1e-3)), labels=[250])
    with pytest.raises(io.InputError, match="is empty"):
        series.fit_modulus([])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"sweeps": StringIO("1 2 3")}, "sweeps must hold .* not StringIO; pass the name"),
        ({"sweeps": {"f": [1, 2]}}, r"sweeps must hold .* not dict; .*io\.Sweep\(frequency"),
        ({"merge": "no"}, "merge must be True or False"),
        ({"columns": 3}, "columns must be a list"),
        ({"unit": 1e3}, "unit must be the name of a unit"),
    ],
)
def test_an_argument_of_the_wrong_type(given, cause):
    with pytest.raises(TypeError, match=cause):
        series.fit_dielectric(**{"sweeps": sweep(2 + debye(1e-3))} | given)


def test_a_data_frame_is_no_list_of_files():
    frame = pytest.importorskip("pandas").DataFrame({"f": [1, 2], "eps": [3, 4]})
    with pytest.raises(TypeError, match=r"sweeps must hold .* not DataFrame; make a record"):
        series.fit_dielectric(frame)


def test_only_numpy_and_scipy_are_loaded(tmp_path):
    program = """
import sys, kwwspecial
kwwspecial.series.fit_dielectric(kwwspecial.io.Sweep([1, 2, 4, 8, 16], None, [1, 2, 3, 2, 1]))
print(sorted({"lmfit", "matplotlib", "pandas", "h5py"} & set(sys.modules)))
"""
    assert run_python("-c", program, cwd=tmp_path).stdout.strip() == "[]"


def test_a_doubt_is_a_record_with_its_figure(rng):
    (fit,) = series.fit_dielectric(sim.sweep(rng, sim.permittivity(4e-8), 0.02, 0.02)).fits
    doubt = next(doubt for doubt in fit.doubts if doubt.parameter == "tau")
    share = 100 * fit.errors["tau"] / fit.values["tau"]
    assert doubt.kind is DoubtKind.POORLY_DETERMINED
    assert doubt.message == f"tau is poorly determined: its error is {share:.0f} % of its value"


def test_a_tau_in_a_curved_valley_is_not_ok():
    """A narrow line beside an elastic one. Its error bar can be far too short on one side."""
    rng = np.random.default_rng(1)
    samples = [sim.neutron_spectrum(rng, 150, 1e5, elastic=0.7) for _ in range(40)]
    fits = series.fit_neutron(samples, sim.vanadium(rng), elastic=True).fits
    assert any("less certain than its error bar" in fit.status for fit in fits)
    for fit in fits:
        tau, error = fit.values["tau"], fit.errors["tau"]
        assert fit.doubts or abs(np.log(tau / 150)) < 4 * error / tau


@pytest.mark.parametrize(
    ("tau", "elastic", "counts", "options"),
    [(120, 0.75, 1e5, {}), (1.5, 0.004, 3e6, {"emax": 0.1, "beta": sim.BETA})],
)
def test_a_missing_elastic_line_is_noticed(rng, tau, elastic, counts, options):
    sample = sim.neutron_spectrum(rng, tau, counts, elastic=elastic)
    (fit,) = series.fit_neutron(sample, sim.vanadium(rng), **options).fits
    assert fit.values["tau"] > 2 * tau
    (doubt,) = [doubt for doubt in fit.doubts if doubt.kind is DoubtKind.ELASTIC_LINE]
    assert "--elastic" in doubt.message


def test_a_flat_background_in_the_resolution(rng):
    sample, peak = sim.neutron_spectrum(rng, 10, 1e6), 1e7 * sim.line(np.inf)
    counts = rng.poisson(peak + 0.002 * peak.max())
    resolution = io.NeutronSpectrum(sim.ENERGY, counts, np.sqrt(counts))
    (fit,) = series.fit_neutron(sample, resolution).fits
    change = float(re.search(r"flat background.* by (\S+) %", fit.status)[1]) / 100
    assert change == pytest.approx(np.log(10 / fit.values["tau"]), rel=0.3)
    mended = replace(resolution, intensity=counts - 0.002 * peak.max())
    assert series.fit_neutron(sample, mended).fits[0].status == "ok"


def test_a_far_point_within_its_error_is_no_miss(rng):
    sample = sim.neutron_spectrum(rng, 30, 1e5, noise=sim.rebinned)
    intensity, error = sample.intensity.copy(), sample.error.copy()
    error[20] = 0.3 * intensity.max()
    intensity[20] += error[20]
    spoilt = replace(sample, intensity=intensity, error=error)
    clean, fit = series.fit_neutron([sample, spoilt], sim.vanadium(rng)).fits
    assert fit.status == "ok"
    assert fit.values["tau"] == pytest.approx(clean.values["tau"], abs=0.1 * clean.errors["tau"])


def test_the_advice_for_a_spectrum_follows_from_its_residuals(rng):
    sample, vanadium = sim.neutron_spectrum(rng, 100, 1e6), sim.vanadium(rng)
    spike = 3e3 * (np.arange(sim.ENERGY.size) == 25)
    bump = 1e3 * np.exp(-(((sim.ENERGY - 0.22) / 0.02) ** 2))
    for added, advice in ((spike, "one point, at -0.2 meV"), (bump, r"wings.*--emax 0\.2")):
        spoilt = replace(sample, intensity=sample.intensity + added)
        assert re.search(advice, series.fit_neutron(spoilt, vanadium).fits[0].status)
    wide = replace(vanadium, energy=1.6 * vanadium.energy, width=1.6 * vanadium.width)
    status = series.fit_neutron(sample, wide).fits[0].status
    assert "check that the resolution" in status
    assert "--emax" not in status


def test_the_advice_for_a_sweep_follows_from_its_residuals(rng):
    rising = sim.permittivity(1e-1) + 1j * 3e-7 * sim.FREQUENCY
    (fit,) = series.fit_dielectric(sim.sweep(rng, rising), alternatives=False).fits
    limit = float(re.search(r"highest frequencies, so try --fmax (\S+),", fit.status)[1])
    assert 1e3 < limit < 1e6
    assert "--conductivity" not in fit.status


def test_a_very_noisy_loss_is_not_excused_as_phase_noise(rng):
    data = sim.sweep(rng, sim.permittivity(5e-3))
    data = replace(data, loss=data.loss + rng.uniform(0, 1, 41))
    assert DoubtKind.MISFIT in kinds(series.fit_dielectric(data).fits[0])


def test_a_missing_conductivity_is_no_phase_noise(rng):
    result = series.fit_dielectric(sim.sweep(rng, sim.permittivity(1e-4) + 100j / sim.FREQUENCY))
    assert "no phase noise" in result.noise
    assert "--conductivity" in result.fits[0].doubts[0].message


def test_too_few_points_for_the_errors():
    def status(points, **options):
        f = np.geomspace(10, 1e4, points)
        loss = (1 / (1 - 2j * np.pi * f * 1e-3)).imag * (1 + 1e-3 * np.cos(np.arange(points) ** 2))
        return series.fit_dielectric(io.Sweep(f, None, loss), **options).fits[0].status

    assert "only 5 values for 3 parameters" in status(5)
    assert status(6) == status(5, beta=1) == status(5, weights="plain") == "ok"


def test_one_cause_is_said_once(rng):
    exact = {t: sim.permittivity(1e-4) + t * 1j / sim.FREQUENCY for t in (100, 200, 300)}
    exact[400] = sim.permittivity(1e-4)
    result = series.fit_dielectric([sim.sweep(rng, eps, temperature=t) for t, eps in exact.items()])
    assert len(result.fits[0].doubts) > 1
    warning, suggestion = str(result).splitlines()[-2:]
    assert str(result).count("warning") == 1
    assert re.fullmatch(r"warning: T = 100, 200, 300: the fit misses .* for T = 100\)", warning)
    assert suggestion == "suggestion: if the sample conducts, fit again with conductivity=True"


def test_a_slight_misfit_is_mentioned(rng):
    wing = 0.03 * models.susceptibility(2 * np.pi * sim.FREQUENCY, 1e-4, 0.4)
    exact = sim.permittivity(1e-1)
    noises = [
        series.fit_dielectric(sim.sweep(rng, eps, 1e-3, 1e-3)).noise
        for eps in (exact, exact + wing)
    ]
    assert ["only approximate" in noise for noise in noises] == [False, True]


def test_negative_losses_within_the_phase_noise_stay_in_the_fit(rng):
    data = sim.sweep(rng, sim.permittivity(1e-5), 0.001, 0.001, phase=1e-3)
    assert (data.loss < 0).any()
    result = series.fit_dielectric(data)
    assert (result.fits[0].status, result.fits[0].x.size) == ("ok", 41)
    phase = float(re.search(r"phase noise of (\S+) rad", result.noise)[1])
    assert 0.6e-3 < phase < 1.5e-3
    plain = series.fit_dielectric(data, weights="plain")
    assert (plain.noise, plain.fits[0].x.size) == ("", np.sum(data.loss > 0))
