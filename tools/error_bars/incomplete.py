"""Series whose model leaves a term out, to check the model errors of the shared parameters."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from kwwspecial import series

from . import simulate as sim
from .simulate import BETA

Case = Callable[[Generator, bool], tuple[series.Result, dict[str, float]]]
"""It returns a joint fit and its true parameters. With False, the data lack the further term."""


def with_an_elastic_line(rng: Generator, has_term: bool) -> tuple[series.Result, dict[str, float]]:
    samples = [
        sim.neutron_spectrum(rng, 20 / q**2, 3e5, elastic=0.02 * has_term, q=q)
        for q in np.linspace(0.6, 1.4, 6)
    ]
    result = series.fit_neutron(samples, sim.vanadium(rng), beta="shared", law="power")
    return result, {"beta": BETA, "tau1": 20, "exponent": 2}


def with_a_faster_line(rng: Generator, has_term: bool) -> tuple[series.Result, dict[str, float]]:
    samples = []
    for q in np.linspace(0.6, 1.4, 6):
        tau = (20 + 1 / (0.015 * q**2)) / math.gamma(1 + 1 / BETA)
        samples.append(sim.neutron_spectrum(rng, tau, 3e5, faster=(0.15 * q * has_term, 5), q=q))
    result = series.fit_neutron(samples, sim.vanadium(rng), beta="shared", law="jump")
    return result, {"beta": BETA, "D": 0.015, "tau0": 20}


def with_a_slow_process(rng: Generator, has_term: bool) -> tuple[series.Result, dict[str, float]]:
    """Each sweep has only the frequencies near its peak."""
    sweeps = []
    for temperature in np.linspace(205, 235, 6):
        tau = 1e-13 * np.exp(1700 / (temperature - 145))
        eps = sim.permittivity(tau, 0.35) + has_term * 2 * sim.cole_cole(1e4 * tau, 0.25)
        whole = sim.sweep(rng, eps, 0.003, 0.003, temperature=temperature)
        is_near = abs(np.log10(2 * np.pi * whole.frequency * tau)) < 1.7
        sweeps.append(replace(whole, loss=np.where(is_near, whole.loss, np.nan)))
    result = series.fit_dielectric(sweeps, beta="shared", law="vft")
    return result, {"beta": 0.35, "B": 1700, "T0": 145, "Tg": 145 + 1700 / math.log(1e15)}


CASES: dict[str, Case] = {
    "power law, elastic line left out": with_an_elastic_line,
    "jump law, faster line left out": with_a_faster_line,
    "VFT law, slower process left out": with_a_slow_process,
}
