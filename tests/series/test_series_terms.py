"""The terms and the laws: their formulas, their derivatives, and the options that add them."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import voigt_profile

from kwwspecial import io, models, series
from kwwspecial.series._model.laws import LAWS
from kwwspecial.series._model.model import Model
from kwwspecial.series._model.term import TERMS, Points, Role, TimeUnit
from kwwspecial.series._solve.ties import Ties
from tools.error_bars import simulate as sim

OMEGA = 2 * np.pi * sim.FREQUENCY
TYPICAL = {Role.TIME: -1.0, Role.EXPONENT: 0.6, Role.POSITION: 0.01, Role.AMPLITUDE: 2.0}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def differences(function, values, step=1e-5):
    steps = step * np.eye(len(values))
    return np.array([(function(values + h) - function(values - h)) / (2 * step) for h in steps])


def assert_near(found, errors, **truth):
    for name, true in truth.items():
        assert abs(found[name] - true) < 3.5 * errors[name] < 0.5 * abs(true), name


def assert_fit(fit, **truth):
    assert_near(fit.values, fit.errors, **truth)
    assert fit.curve() == pytest.approx(fit.data - fit.residuals, rel=1e-9)


def assert_shared(result, **truth):
    assert_near(*({n: pair[k] for n, pair in result.shared.items()} for k in (0, 1)), **truth)


@pytest.mark.parametrize(("kind", "tag"), TERMS)
def test_the_jacobian_of_each_term(kind, tag):
    model = Model(kind, ["kww", tag] if tag != "kww" else [tag])
    x = np.linspace(-5, 5, 61)[None]
    resolution = models.SmoothResolution(x[0], np.exp(-(x[0] ** 2)))
    points = Points(x, [resolution], 0 * x + 1 / 6, cell=np.cos(x))
    if kind != "neutron":
        points = Points(np.geomspace(1e-4, 1e5, 37)[None])
    values = np.array([TYPICAL[parameter.role] for parameter in model.parameters])
    values[model.times] += np.arange(len(model.times))

    def own_curve(values):
        return (
            values[-1] * model.curves(points, values[None, : model.shapes])[0, len(model.terms) - 1]
        )

    values[model.shapes : -1] = 0  # the KWW term is there only for the centre
    curves = model.curves(points, values[None, : model.shapes])
    for part in (np.real, np.imag):
        found, expected = (
            model.jacobian(part(curves), values[None])[0],
            differences(own_curve, values),
        )
        # A convolution is good to 1e-5 of its peak, and a sweep to the size of each part.
        size = np.abs(part(own_curve(values)))
        scale = 30 * size.max() if kind == "neutron" else size + 1e-4 * abs(own_curve(values))
        columns = [*range(model.shapes), -1]
        assert (abs(found - part(expected))[columns] <= 1e-5 * scale).all()
    shapes = model.natural(values)[model.shapes_of(model.terms[-1]), None, None]
    assert values[-1] * model.terms[-1].values(points, *shapes)[0] == pytest.approx(
        own_curve(values)
    )


@pytest.mark.parametrize(
    ("kind", "tags"), [("neutron", "kww elastic lorentzian"), ("modulus", "kww kww cole-cole")]
)
def test_the_derivatives_of_the_reported_entries(kind, tags):
    model = Model(kind, tags.split())
    values = np.array([TYPICAL[parameter.role] for parameter in model.parameters])
    expected = differences(lambda values: model.reported(values[None])[0][0], values)
    assert model.reported(values[None])[1][0] == pytest.approx(expected.T, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize("tag", LAWS)
def test_the_jacobian_of_each_law(tag):
    labels, model = np.linspace(200, 280, 5), Model("neutron", ["kww"])
    law = LAWS[tag](labels, TimeUnit("ps", 1e-12, 0.7), 0)
    ties, rows = Ties(model, [0], {0: law}), np.arange(5)
    coordinates = np.array([3.0, {"vft": -30, "jump": 0.3}.get(tag, 20), 2.0])[: law.size]
    shared, values = np.r_[0.6, coordinates], np.ones((5, len(model.names)))
    expected = differences(lambda shared: ties.imposed(shared, rows, values), shared)
    assert ties.slopes(shared, rows) == pytest.approx(expected.transpose(1, 2, 0), rel=1e-6)
    expected = differences(lambda c: np.array(law.reported(c)[0]), coordinates)
    assert np.array(law.reported(coordinates)[1]) == pytest.approx(expected.T, rel=1e-6, abs=1e-12)
    found = [value for value, _ in law.estimates(coordinates, np.eye(law.size)).values()]
    assert law.tau(found, labels) == pytest.approx(0.7 * np.exp(law.log_tau(coordinates)[0]))


@pytest.mark.parametrize("tau", [1e-6, 30.0])
def test_a_cole_cole_process_on_either_side(rng, tau):
    eps = sim.permittivity(1e-2) + 2 / (1 + (-1j * OMEGA * tau) ** 0.45)
    (fit,) = series.fit_dielectric(sim.sweep(rng, eps, 0.002, 0.002), extra=["cole-cole"]).fits
    assert_fit(fit, tau=1e-2, beta=sim.BETA, cole_cole_tau=tau, cole_cole_alpha=0.45)
    assert fit.status == "ok"


def test_the_extra_terms_of_a_modulus(rng):
    z = (1j * OMEGA * 1e-5) ** 0.7
    exact = sim.modulus(1e-1) + 3000 * z / (1 + z) + 20 * (1j * OMEGA) ** 0.2
    data = sim.sweep(rng, exact, 0.001, 0.001)
    (fit,) = series.fit_modulus(data, extra=["cole-cole", "power-law"]).fits
    assert_fit(
        fit, tau=0.1, cole_cole_strength=3000, power_law_amplitude=20, power_law_exponent=0.2
    )


def test_a_repeated_term_gets_a_number(rng):
    eps = sim.permittivity(1e-3) + 3 * (-1j * OMEGA) ** -0.9 + 0.3 * (-1j * OMEGA) ** -0.1
    result = series.fit_dielectric(sim.sweep(rng, eps, None, 0.002), extra=["power-law"] * 2)
    exponents = [result.fits[0].values[f"power_law_exponent{n}"] for n in ("", "2")]
    assert exponents == pytest.approx([0.9, 0.1], abs=0.02)
    assert list(result.fits[0].components()) == ["process 1", "power law", "power law 2"]


def test_the_extra_terms_do_not_take_each_others_places(rng):
    """A Cole-Cole process can pass for the conductivity, and the power law for the fast process."""
    for tau in np.geomspace(1e-4, 1e-1, 6):
        eps = (
            sim.permittivity(tau)
            + 0.6 * sim.cole_cole(tau / 2e4, 0.35)
            + 0.02 * (-1j * OMEGA * tau) ** -0.85
        )
        options = {"extra": ["cole-cole", "power-law"], "alternatives": False}
        (fit,) = series.fit_dielectric(sim.sweep(rng, eps, 0.003, 0.003), **options).fits
        assert_fit(fit, tau=tau, power_law_exponent=0.85)


def test_an_undetermined_extra_term_is_no_doubt(rng):
    eps = sim.permittivity(1e-1) + 0.1 * sim.cole_cole(1e-10, 0.4)
    (fit,) = series.fit_dielectric(sim.sweep(rng, eps, 0.003, 0.003), extra="cole-cole").fits
    assert fit.errors["cole_cole_tau"] > fit.values["cole_cole_tau"]
    assert fit.status.startswith("ok")


def test_the_peak_frequency_of_a_debye_process():
    (fit,) = series.fit_dielectric(
        io.Sweep(sim.FREQUENCY, None, (1 / (1 - 1e-3j * OMEGA)).imag)
    ).fits
    assert fit.values["peak_frequency"] == pytest.approx(1e3 / (2 * np.pi), rel=1e-5)


def test_new_columns_follow_the_old_ones(rng):
    data = sim.sweep(rng, sim.permittivity(1e-3))
    plain, more = (list(series.fit_dielectric(data, extra=e).table) for e in ([], ["power-law"]))
    end = plain.index("status") + 1
    assert more[:end] == plain[:end]
    assert more[end : end + 3] == ["peak_frequency", "peak_frequency_error", "power_law_amplitude"]
    assert more[-3:] == ["tau_model_error", "beta_model_error", "mean_time_model_error"]


def test_a_lorentzian_is_the_voigt_profile(rng):
    (fit,) = series.fit_neutron(
        sim.neutron_spectrum(rng, 100, 1e7, faster=(0.5, 6)),
        sim.vanadium(rng),
        extra=["lorentzian"],
    ).fits
    assert_fit(fit, tau=100, beta=sim.BETA, lorentzian_tau=6)
    width = sim.HBAR / fit.values["lorentzian_tau"]
    voigt = fit.values["lorentzian_area"] * voigt_profile(
        fit.x - fit.values["centre"], 0.008, width
    )
    assert fit.components()["Lorentzian"] == pytest.approx(voigt, rel=1e-3)


def test_a_lorentzian_stays_the_wider_line(rng):
    """Here the narrow line is the Lorentzian, and must not be reported as the extra term."""
    counts = rng.poisson(1e6 * (sim.line(200, 1.0) + sim.line(8, 0.6)))
    sample = io.NeutronSpectrum(sim.ENERGY, counts, np.sqrt(counts))
    (fit,) = series.fit_neutron(sample, sim.vanadium(rng), extra=["lorentzian"]).fits
    assert fit.values["lorentzian_tau"] <= fit.values["tau"] / 2


@pytest.mark.parametrize(
    ("background", "names"),
    [("constant", ["background"]), ("none", []), ("linear", ["background", "slope"])],
)
def test_the_form_of_the_background(rng, background, names):
    counts = rng.poisson(1e6 * sim.line(30))
    sample = io.NeutronSpectrum(sim.ENERGY, counts, np.sqrt(counts))
    (fit,) = series.fit_neutron(sample, sim.vanadium(rng), background=background).fits
    assert list(fit.values)[5:] == names
    assert_fit(fit, tau=30)


def cell_on(energy, shift=0.0):
    """A noise-free cell in other bins than the sample's."""
    curve = 400 * voigt_profile(energy - shift, 0.008, 0.01) + 50
    return io.NeutronSpectrum(energy, curve, 1e-3 * curve)


@pytest.mark.parametrize("energy", [sim.ENERGY, np.linspace(-0.32, 0.35, 700), sim.ENERGY + 0.001])
@pytest.mark.parametrize("scale", [None, 0.8])
def test_the_empty_cell_is_rebinned_to_the_sample(rng, energy, scale):
    nodes = sim.ENERGY[:, None] + 0.004 * np.linspace(-0.45, 0.45, 10)
    in_bins = (400 * voigt_profile(nodes, 0.008, 0.01) + 50).mean(axis=1)
    counts = rng.poisson(1e6 * sim.line(10) + 0.8 * in_bins)
    sample = io.NeutronSpectrum(sim.ENERGY, counts, np.sqrt(counts))
    result = series.fit_neutron(
        sample, sim.vanadium(rng), container=cell_on(energy), container_scale=scale
    )
    (fit,) = pickle.loads(pickle.dumps(result)).fits
    assert_fit(fit, tau=10, beta=sim.BETA)
    found = fit.values["container_scale"]
    assert fit.components()["empty cell"] == pytest.approx(found * in_bins, rel=0.02)
    assert abs(found - 0.8) <= 3 * fit.errors["container_scale"]
    assert (fit.errors["container_scale"] == 0) == (scale is not None)


def test_each_q_gets_its_own_cell(rng):
    cells = [
        replace(cell_on(sim.ENERGY, q / 10), label=q, label_name="Q", labels={}) for q in (2, 1)
    ]
    samples = [sim.neutron_spectrum(rng, 10, 1e6, q=q) for q in (1, 2, 3)]
    fits = series.fit_neutron(samples, sim.vanadium(rng), container=cells, container_scale=1).fits
    assert [fit.x[fit.container.argmax()] for fit in fits[:2]] == pytest.approx([0.1, 0.2])
    assert "no spectrum with this label" in fits[2].failure


def test_a_cell_that_ends_too_soon(rng):
    data = sim.neutron_spectrum(rng, 10, 1e6), sim.vanadium(rng)
    (fit,) = series.fit_neutron(*data, container=cell_on(sim.ENERGY[25:])).fits
    assert "only from -0.2 to 0.3 meV; limit the fit" in fit.failure


def test_the_noise_of_one_cell_does_not_average_out(rng):
    pairs = [sim.in_a_cell(rng, 1e6, 0.02, q) for q in range(1, 10)]
    samples, cells = map(list, zip(*pairs, strict=True))
    common, each = (
        series.fit_neutron(
            samples,
            sim.vanadium(rng),
            container=c,
            container_scale=1,
            beta="shared",
            alternatives=False,
        )
        for c in (cells[0], cells)
    )
    assert common.shared["beta"][1] > 2 * each.shared["beta"][1]
    assert "the noise of the empty cell" in common.noise


def test_a_cell_that_looks_like_the_sample(rng):
    cell = io.NeutronSpectrum(sim.ENERGY, 1e4 * sim.line(60, 0.6), 1 + 0 * sim.ENERGY)
    (fit,) = series.fit_neutron(
        sim.neutron_spectrum(rng, 30, 1e4), sim.vanadium(rng), container=cell
    ).fits
    assert "--container-scale" in fit.doubts[0].message


@pytest.mark.parametrize("beta", ["shared", sim.BETA])
def test_jump_diffusion(rng, beta):
    qs = np.linspace(0.5, 1.5, 6)
    mean_times = 8 + 1 / (0.03 * qs**2)
    taus = mean_times / math.gamma(1 + 1 / sim.BETA)
    samples = [sim.neutron_spectrum(rng, tau, 3e5, q=q) for tau, q in zip(taus, qs, strict=True)]
    result = series.fit_neutron(samples, sim.vanadium(rng), beta=beta, law="jump")
    assert_shared(result, D=0.03, tau0=8)
    assert result.table["mean_time"] == pytest.approx(mean_times, rel=0.02)
    assert (result.units["D"], result.units["tau0"]) == ("Angstrom^2/ps", "ps")


def test_the_residence_time_is_not_negative(rng):
    samples = [sim.neutron_spectrum(rng, 30 / q**2.05, 1e4, q=q) for q in (0.6, 0.9, 1.2, 1.5)]
    result = series.fit_neutron(samples, sim.vanadium(rng), beta=sim.BETA, law="jump")
    assert result.shared["tau0"][0] == 0
    assert [fit.verdict for fit in result.fits] == ["ok"] * 4


def two_processes(rng):
    for t in np.linspace(195, 240, 6):
        fast = models.susceptibility(OMEGA, 1e-13 * np.exp(30 / (sim.GAS_CONSTANT * t)), 0.35)
        slow = sim.permittivity(1e-13 * np.exp(1700 / (t - 140)))
        yield sim.sweep(rng, slow + fast, 0.003, 0.003, temperature=t)


def test_a_beta_and_a_law_for_each_process(rng):
    data = list(two_processes(rng))
    result = series.fit_dielectric(
        data, processes=2, beta=["shared", 0.35], law=["vft", "arrhenius"]
    )
    glass = 140 + 1700 / math.log(1e15)
    fragility = 1700 * glass / (glass - 140) ** 2 / math.log(10)
    assert_shared(result, beta=sim.BETA, B=1700, energy_2=30, Tg=glass, fragility=fragility)
    assert_shared(result, Tg_2=30 / (sim.GAS_CONSTANT * math.log(1e15)), fragility_2=15)
    assert (result.law, result.laws) == ("vft", ("vft", "arrhenius"))
    assert "Arrhenius law: energy_2 = " in str(result)
    assert list(result.table["beta2"]) == [0.35] * 6

    result = series.fit_dielectric(
        data, processes=2, beta=[None, "shared"], law=[None, "arrhenius"]
    )
    assert list(result.shared)[:3] == ["beta2", "tau0_2", "energy_2"]
    assert_shared(result, beta2=0.35, energy_2=30)


def test_a_law_that_never_reaches_a_glass(rng):
    data = [sim.sweep(rng, sim.permittivity(1e-9 * t**2), temperature=t) for t in (200, 250, 300)]
    result = series.fit_dielectric(data, law="arrhenius")
    assert np.isnan(result.shared["Tg"][0])
    assert "Tg" not in str(result)


def test_a_process_keeps_its_column_when_the_other_one_has_left(rng):
    """At the lowest temperatures, the slow process leaves no trace. The order is not that of T."""
    slow, data = {200: 1e14, 210: 1e12, 220: 3.0, 230: 1e-1, 240: 1e-2}, []
    for t in (230, 200, 240, 210, 220):
        fast = models.susceptibility(OMEGA, 1e-4 * 2 ** (20 - t / 10), 0.4)
        data.append(
            sim.sweep(rng, sim.permittivity(slow[t], 0.9) + fast, 0.003, 0.003, temperature=t)
        )
    table = series.fit_dielectric(data, processes=2, alternatives=False).table
    assert table["tau2"] == pytest.approx(1e-4 * 2 ** (20 - table["label"] / 10), rel=0.1)


@pytest.mark.parametrize(
    ("labels", "limits"), [(None, (205, 231)), ("T=-9C,0C,1C,2C,3C,9C", (1, 3))]
)
def test_a_range_of_temperatures(rng, labels, limits):
    data, (low, high) = list(two_processes(rng)), limits
    data = [replace(s, label=1, label_name="spectrum", labels={}) for s in data] if labels else data
    result = series.fit_dielectric(data, labels=labels, tmin=low, tmax=high, alternatives=False)
    assert [fit.spectrum.loss[0] for fit in result.fits] == [sweep.loss[0] for sweep in data[2:5]]


@pytest.mark.parametrize(
    ("kind", "options", "cause"),
    [
        (
            "neutron",
            {"extra": ["cole-cole"]},
            "in a neutron fit, an extra term must be 'lorentzian'",
        ),
        ("modulus", {"extra": "lorentzian"}, "must be 'cole-cole' or 'power-law'"),
        ("modulus", {"extra": ["power-law"] * 4}, "at most 3"),
        ("neutron", {"background": "flat"}, "background must be 'linear', 'constant' or 'none'"),
        ("neutron", {"container_scale": 1}, "needs the spectrum of the empty cell"),
        ("neutron", {"container": cell_on(sim.ENERGY), "container_scale": -1}, "0 or a positive"),
        ("neutron", {"law": "jump"}, "depends on beta.*--beta shared"),
        ("neutron", {"tmax": 300}, "need a temperature for every spectrum"),
        ("neutron", {"weights": np.ones(151)}, "weights must be 'auto' or 'plain', not ndarray"),
        ("dielectric", {"law": "jump", "beta": 1}, "does not apply to a dielectric"),
        ("dielectric", {"beta": ["shared", 1]}, "one entry for each KWW process, but it has 2"),
        ("dielectric", {"processes": 2, "law": ["vft"]}, "one entry for each KWW process"),
        ("dielectric", {"tmin": 310}, "no temperature lies between.*from 300 to 300"),
        ("dielectric", {"alternatives": "no"}, "alternatives must be True or False"),
    ],
)
def test_a_combination_that_makes_no_sense(rng, kind, options, cause):
    data = [sim.sweep(rng, sim.permittivity(1e-3))]
    if kind == "neutron":
        data = [sim.neutron_spectrum(rng, 10, 1e4), sim.vanadium(rng)]
    with pytest.raises(io.InputError, match=cause):
        getattr(series, f"fit_{kind}")(*data, **options)
