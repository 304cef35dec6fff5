"""The simulated measurements, and the pulls of their fits: (fitted - true) / error."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from kwwspecial import series

from . import simulate as sim
from .simulate import BETA, Floats


class Pulls(NamedTuple):
    by_name: dict[str, Floats]
    share_ok: float


def _of_fits(result: series.Result, tau: float, **further: float) -> Pulls:
    table = result.table
    pulls = {
        "tau": np.log(table["tau"] / tau) * table["tau"] / table["tau_error"],
        "beta": (table["beta"] - BETA) / table["beta_error"],
    }
    pulls |= {name: (table[name] - true) / table[f"{name}_error"] for name, true in further.items()}
    return Pulls(pulls, float(np.mean([fit.verdict == "ok" for fit in result.fits])))


def _of_shared(results: list[series.Result], truth: dict[str, float]) -> Pulls:
    pulls = {}
    for name, true in truth.items():
        values, errors = np.transpose([result.shared[name] for result in results])
        pulls[name] = (values - true) / errors
    verdicts = [fit.verdict == "ok" for result in results for fit in result.fits]
    return Pulls(pulls, float(np.mean(verdicts)))


def neutrons(
    rng: Generator, copies: int, weights: str, tau: float, vanadium: float = 1e9, **more: Any
) -> Pulls:
    """Each copy has a resolution of its own."""
    qs = np.arange(1.0, copies + 1)
    samples = [sim.neutron_spectrum(rng, tau, q=q, **more) for q in qs]
    resolutions = [sim.vanadium(rng, vanadium, q) for q in qs]
    result = series.fit_neutron(samples, resolutions, elastic="elastic" in more, weights=weights)
    return _of_fits(result, tau)


def sweeps(
    rng: Generator, copies: int, weights: str, is_modulus: bool = False, **noise: Any
) -> Pulls:
    tau = 1e-3
    exact = sim.modulus(tau) if is_modulus else sim.permittivity(tau)
    fit = series.fit_modulus if is_modulus else series.fit_dielectric
    return _of_fits(
        fit([sim.sweep(rng, exact, **noise) for _ in range(copies)], weights=weights), tau
    )


def faster_line(rng: Generator, copies: int, weights: str) -> Pulls:
    samples = [sim.neutron_spectrum(rng, 100, 1e6, faster=(0.6, 6)) for _ in range(copies)]
    result = series.fit_neutron(samples, sim.vanadium(rng), extra="lorentzian", weights=weights)
    return _of_fits(result, 100, lorentzian_tau=6)


def cell(rng: Generator, copies: int, weights: str, time: float, is_scale_known: bool) -> Pulls:
    """Each copy has an empty cell of its own."""
    pairs = [sim.in_a_cell(rng, 3e5, time, q) for q in range(1, copies + 1)]
    samples, cells = zip(*pairs, strict=True)
    result = series.fit_neutron(
        samples,
        sim.vanadium(rng),
        container=cells,
        container_scale=1 if is_scale_known else None,
        background="constant",
        weights=weights,
    )
    return _of_fits(result, 15, **({} if is_scale_known else {"container_scale": 1.0}))


def extra_term(
    rng: Generator, copies: int, weights: str, term: str, curve: Any, **truth: float
) -> Pulls:
    data = [sim.sweep(rng, sim.permittivity(1e-2) + curve) for _ in range(copies)]
    return _of_fits(series.fit_dielectric(data, extra=term, weights=weights), 1e-2, **truth)


def overlapping(rng: Generator, copies: int, weights: str, law: str | None = None) -> Pulls:
    """The errors of the coldest sweep, in which the two terms can best make up for each other."""
    results = [
        series.fit_dielectric(
            sim.polymer(rng)[: None if law else 1],
            extra="cole-cole",
            law=law,
            weights=weights,
            alternatives=False,
        )
        for _ in range(copies)
    ]
    tau = sim.polymer_tau(sim.POLYMER_TEMPERATURES[0])
    values, errors = (
        {
            name: np.array([getattr(one.fits[0], field)[name] for one in results])
            for name in ("tau", "beta")
        }
        for field in ("values", "errors")
    )
    pulls = {
        "tau": np.log(values["tau"] / tau) * values["tau"] / errors["tau"],
        "beta": (values["beta"] - sim.POLYMER_BETA) / errors["beta"],
    }
    if law:
        pulls |= _of_shared(results, {"T0": sim.POLYMER_T0}).by_name
    return Pulls(pulls, float(np.mean([one.fits[0].verdict == "ok" for one in results])))


def jump_law(rng: Generator, copies: int, weights: str) -> Pulls:
    truth, qs = {"D": 0.02, "tau0": 10.0}, np.linspace(0.5, 1.5, 6)
    taus = (truth["tau0"] + 1 / (truth["D"] * qs**2)) / math.gamma(1 + 1 / BETA)
    results = []
    for _ in range(copies):
        samples = [
            sim.neutron_spectrum(rng, tau, 5e4, q=q) for tau, q in zip(taus, qs, strict=True)
        ]
        results.append(
            series.fit_neutron(
                samples, sim.vanadium(rng), beta="shared", law="jump", weights=weights
            )
        )
    return _of_shared(results, truth | {"beta": BETA})


def two_laws(rng: Generator, copies: int, weights: str) -> Pulls:
    glass = 140 + 1700 / math.log(1e15)
    fragility = 1700 * glass / (glass - 140) ** 2 / math.log(10)
    temperatures = np.linspace(195, 230, 6)
    exact = [
        sim.permittivity(1e-13 * np.exp(1700 / (t - 140)))
        + 0.2 * sim.permittivity(1e-13 * np.exp(32 / (sim.GAS_CONSTANT * t)), 0.4)
        for t in temperatures
    ]
    options: dict[str, Any] = {"beta": "shared", "law": ["vft", "arrhenius"], "weights": weights}
    results = []
    for _ in range(copies):
        data = [
            sim.sweep(rng, eps, temperature=t) for eps, t in zip(exact, temperatures, strict=True)
        ]
        results.append(series.fit_dielectric(data, processes=2, **options))
    return _of_shared(results, {"Tg": glass, "fragility": fragility, "energy_2": 32})


def temperature_law(rng: Generator, copies: int, weights: str, law: str, drift: float = 0) -> Pulls:
    """The first and the last peak lie outside the window. `drift` is the thermometer's noise."""
    temperatures = np.linspace(200, 290, 8)
    if law == "vft":
        truth = {"B": 1800.0, "T0": 148.0}
        taus = 1e-13 * np.exp(truth["B"] / (temperatures - truth["T0"]))
    else:
        truth = {"energy": 115.0}
        taus = 1e-28 * np.exp(truth["energy"] / (sim.GAS_CONSTANT * temperatures))
    results = []
    for _ in range(copies):
        data = [
            sim.sweep(rng, sim.permittivity(tau), 0.003, 0.01, 1e-4, rng.normal(temperature, drift))
            for tau, temperature in zip(taus, temperatures, strict=True)
        ]
        results.append(series.fit_dielectric(data, beta="shared", law=law, weights=weights))
    return _of_shared(results, truth | {"beta": BETA})


def power_law(rng: Generator, copies: int, weights: str, counts: float, vanadium: float) -> Pulls:
    """All spectra of a copy share one resolution."""
    truth, results = {"tau1": 60.0, "exponent": 2.5}, []
    for _ in range(copies):
        samples = [
            sim.neutron_spectrum(rng, truth["tau1"] * q ** -truth["exponent"], counts, q=q)
            for q in np.linspace(0.5, 1.5, 6)
        ]
        resolution = sim.vanadium(rng, vanadium)
        results.append(
            series.fit_neutron(samples, resolution, beta="shared", law="power", weights=weights)
        )
    return _of_shared(results, truth | {"beta": BETA})


Case = Callable[[Generator, int, str], Pulls]
_FEW = partial(neutrons, tau=30, counts=3e3)
_MANY = partial(neutrons, tau=30, counts=1e5)
SEPARATE: dict[str, Case] = {
    "100,000 counts": _MANY,
    "3,000 counts": _FEW,
    "3,000 counts, sigma = sqrt(n + 1)": partial(_FEW, noise=sim.counted_plus_one),
    "3,000 counts, normalised": partial(_FEW, noise=sim.normalised),
    "5,000 counts, empty cell subtracted": partial(_FEW, counts=5e3, noise=sim.less_a_can),
    "10,000 counts, short empty-cell run subtracted": partial(
        _FEW, counts=1e4, noise=partial(sim.less_a_can, time=0.25)
    ),
    "counts, with sigma = 1": partial(_MANY, noise=sim.sigma_of_one),
    "counts, with sigma = 5 % of S": partial(_MANY, noise=sim.sigma_in_proportion),
    "the same noise in all bins": partial(_MANY, noise=sim.even_noise),
    "rebinned counts": partial(_MANY, noise=sim.rebinned),
    "noisy vanadium, narrow line": partial(neutrons, tau=300, counts=1e6, vanadium=3e4),
    "noisy vanadium, elastic line": partial(
        neutrons, tau=15, counts=1e6, vanadium=5e4, elastic=0.7
    ),
    "permittivity, noise 1 %": sweeps,
    "permittivity, noise 0.1 % in eps', 2 % in eps''": partial(sweeps, storage=0.001, loss=0.02),
    "permittivity, phase noise 1e-4 rad": partial(sweeps, storage=0.0, loss=0.0, phase=1e-4),
    "permittivity, noise 1 %, phase noise 1e-3 rad": partial(sweeps, phase=1e-3),
    "loss alone, noise 2 %": partial(sweeps, storage=None, loss=0.02),
    "loss alone, phase noise 1e-4 rad": partial(sweeps, storage=None, loss=0.001, phase=1e-4),
    "permittivity, smoothed": partial(sweeps, smoothing=3),
    "modulus, constant noise": partial(
        sweeps, is_modulus=True, storage=0.0, loss=0.0, constant=1.0
    ),
    "modulus, noise 2 %": partial(sweeps, is_modulus=True, storage=0.02, loss=0.02),
    "modulus, noise 1 %, phase noise 2e-3 rad": partial(sweeps, is_modulus=True, phase=2e-3),
}
TERMS: dict[str, Case] = {
    "Lorentzian": faster_line,
    "empty cell, short run, scale given": partial(cell, time=0.1, is_scale_known=True),
    "empty cell, scale fitted": partial(cell, time=1.0, is_scale_known=False),
    "Cole-Cole process": partial(
        extra_term, term="cole-cole", curve=sim.cole_cole(1e-5, 0.5), cole_cole_tau=1e-5
    ),
    "power law of the frequency": partial(
        extra_term,
        term="power-law",
        curve=2 * (-2j * np.pi * sim.FREQUENCY) ** -0.7,
        power_law_exponent=0.7,
    ),
}
JOINT: dict[str, Case] = {
    "Arrhenius law, 8 sweeps": partial(temperature_law, law="arrhenius"),
    "VFT law, 8 sweeps": partial(temperature_law, law="vft"),
    "Arrhenius law, thermometer noise 0.02 K": partial(
        temperature_law, law="arrhenius", drift=0.02
    ),
    "power law, 6 spectra of 5,000 counts": partial(power_law, counts=5e3, vanadium=1e9),
    "power law, one noisy vanadium": partial(power_law, counts=1e6, vanadium=3e4),
    "jump law, 6 spectra of 50,000 counts": jump_law,
    "VFT and Arrhenius law, 6 sweeps": two_laws,
}
OVERLAPPING: dict[str, Case] = {
    "overlapping terms, one sweep": overlapping,
    "overlapping terms, VFT law": partial(overlapping, law="vft"),
}
