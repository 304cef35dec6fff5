"""The simulated measurements, and the pulls of their fits: (fitted - true) / error."""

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


def _of_fits(result: series.Result, tau: float) -> Pulls:
    table = result.table
    pulls = {
        "tau": np.log(table["tau"] / tau) * table["tau"] / table["tau_error"],
        "beta": (table["beta"] - BETA) / table["beta_error"],
    }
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
    "5,000 counts, empty can subtracted": partial(_FEW, counts=5e3, noise=sim.less_a_can),
    "10,000 counts, short empty-can run subtracted": partial(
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
JOINT: dict[str, Case] = {
    "Arrhenius law, 8 sweeps": partial(temperature_law, law="arrhenius"),
    "VFT law, 8 sweeps": partial(temperature_law, law="vft"),
    "Arrhenius law, thermometer noise 0.02 K": partial(
        temperature_law, law="arrhenius", drift=0.02
    ),
    "power law, 6 spectra of 5,000 counts": partial(power_law, counts=5e3, vanadium=1e9),
    "power law, one noisy vanadium": partial(power_law, counts=1e6, vanadium=3e4),
}
