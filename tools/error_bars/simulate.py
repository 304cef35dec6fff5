"""Noisy spectra of known parameters."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from kwwspecial import io, models

Floats = NDArray[np.float64]
Noise = Callable[[Generator, Floats], tuple[Any, Any]]
"""From the expected counts to S and sigma."""

BETA = 0.65
HBAR = 0.6582119569  # meV ps
GAS_CONSTANT = 8.314462618e-3  # kJ / (mol K)
ENERGY = np.linspace(-0.3, 0.3, 151)  # meV
FREQUENCY = np.geomspace(1e-2, 1e6, 41)  # Hz
POLYMER_TEMPERATURES = np.linspace(200, 220, 6)  # K
POLYMER_BETA, POLYMER_T0 = 0.27, 165.0
_RESOLUTION = 0.008  # meV, the standard deviation of a Gaussian


@functools.cache
def line(tau: float, beta: float = BETA) -> Floats:
    """Return the share of the counts in each bin, from a sum over time. tau is in ps."""
    bin_width = ENERGY[1] - ENERGY[0]
    # Even steps in the root of the time resolve the cusp of the decay at 0.
    roots, step = np.linspace(0, np.sqrt(9 / _RESOLUTION), 4000, retstep=True)
    t = roots**2
    decay = np.exp(-((t * HBAR / tau) ** beta) - (_RESOLUTION * t) ** 2 / 2)
    in_bin = np.sinc(bin_width * t / (2 * np.pi)) * bin_width / np.pi
    shares: Floats = np.cos(np.outer(ENERGY, t)) @ (decay * in_bin * 2 * roots * step)
    return np.maximum(shares, 0)


def counted(rng: Generator, expected: Floats) -> tuple[Any, Any]:
    counts = rng.poisson(expected)
    return counts, np.sqrt(counts)


def counted_plus_one(rng: Generator, expected: Floats) -> tuple[Any, Any]:
    counts = rng.poisson(expected)
    return counts, np.sqrt(counts + 1)


def normalised(rng: Generator, expected: Floats) -> tuple[Any, Any]:
    """A detector whose efficiency depends on the energy, and S in other units."""
    efficiency = np.linspace(0.5, 1.5, ENERGY.size)
    counts = rng.poisson(expected * efficiency)
    return 1e-4 * counts / efficiency, 1e-4 * np.sqrt(counts) / efficiency


def less_a_can(rng: Generator, expected: Floats, time: float = 3.0) -> tuple[Any, Any]:
    """The can adds a fifth to the counts, and is measured for `time` times as long."""
    can = 0.1 * expected.sum() * (line(np.inf) + 1 / ENERGY.size)
    both, alone = rng.poisson(expected + can), rng.poisson(time * can)
    return both - alone / time, np.sqrt(both + alone / time**2)


def sigma_of_one(rng: Generator, expected: Floats) -> tuple[Any, Any]:
    return rng.poisson(expected), np.ones(ENERGY.size)


def sigma_in_proportion(rng: Generator, expected: Floats) -> tuple[Any, Any]:
    counts = rng.poisson(expected)
    return counts, 0.05 * counts


def even_noise(rng: Generator, expected: Floats) -> tuple[Any, Any]:
    sigma = np.full(ENERGY.size, 0.01 * expected.max())
    return rng.normal(expected, sigma), sigma


def rebinned(rng: Generator, expected: Floats) -> tuple[Any, Any]:
    """Each bin shares half of its noise with either neighbour."""
    deviates = np.convolve(rng.standard_normal(ENERGY.size + 1), [0.5, 0.5], "valid")
    return expected + deviates * np.sqrt(expected), np.sqrt(expected / 2)


def neutron_spectrum(
    rng: Generator,
    tau: float,
    counts: float,
    noise: Noise = counted,
    elastic: float = 0.0,
    q: float = 1.0,
    beta: float = BETA,
    faster: tuple[float, float] = (0.0, 1.0),
) -> io.NeutronSpectrum:
    """A fiftieth of the counts is a flat background. `faster` is a Lorentzian's area and tau."""
    shares = (1 - elastic) * line(tau, beta) + elastic * line(np.inf) + 0.02 / ENERGY.size
    shares = shares + faster[0] * line(faster[1], 1.0)
    intensity, error = noise(rng, counts * shares)
    return io.NeutronSpectrum(ENERGY, intensity, error, label=q, label_name="Q (1/Angstrom)")


def in_a_cell(
    rng: Generator, counts: float, time: float, q: float = 1.0
) -> list[io.NeutronSpectrum]:
    """Return a sample with tau = 15 ps in a cell, and the cell, measured `time` times as long."""
    cell = 0.3 * counts * (line(200, 0.5) + 0.3 / ENERGY.size)
    both, alone = rng.poisson([counts * line(15) + cell, time * cell])
    return [
        io.NeutronSpectrum(ENERGY, n / t, np.sqrt(n) / t, label=q, label_name="Q (1/Angstrom)")
        for n, t in ((both, 1), (alone, time))
    ]


def vanadium(rng: Generator, counts: float = 1e9, q: float = 1.0) -> io.NeutronSpectrum:
    intensity, error = counted(rng, counts * line(np.inf))
    return io.NeutronSpectrum(ENERGY, intensity, error, label=q, label_name="Q (1/Angstrom)")


def permittivity(tau: float, beta: float = BETA) -> Any:
    return 3 + 6 * models.susceptibility(2 * np.pi * FREQUENCY, tau, beta)


def cole_cole(tau: float, alpha: float) -> Any:
    return 1 / (1 + (-2j * np.pi * FREQUENCY * tau) ** alpha)


def modulus(tau: float) -> Any:
    return 1 + 1000 * models.modulus(2 * np.pi * FREQUENCY, tau, BETA)


def sweep(
    rng: Generator,
    exact: Any,
    storage: float | None = 0.01,
    loss: float = 0.01,
    phase: float = 0.0,
    temperature: float = 300.0,
    constant: float = 0.0,
    smoothing: int = 1,
) -> io.Sweep:
    """`storage` and `loss` are the relative noise of each part. None leaves out the real part.

    The noise is a running mean over `smoothing` points.
    """

    def noisy(part: Floats, relative: float) -> Floats:
        sigma = np.sqrt((relative * part) ** 2 + np.abs(phase * exact) ** 2 + constant**2)
        deviates = rng.standard_normal(part.size + smoothing - 1)
        values: Floats = part + sigma * np.convolve(
            deviates, np.ones(smoothing) / smoothing, "valid"
        )
        return values

    real = None if storage is None else noisy(exact.real, storage)
    return io.Sweep(FREQUENCY, real, noisy(exact.imag, loss), label=temperature, label_name="T (K)")


def polymer_tau(temperature: float) -> float:
    return float(1e-14 * np.exp(900 / (temperature - POLYMER_T0)))


def polymer(rng: Generator) -> list[io.Sweep]:
    """A broad peak on the flank of a slower Cole-Cole process, which is broader and stronger."""
    sweeps = []
    for temperature in POLYMER_TEMPERATURES:
        tau = polymer_tau(temperature)
        exact = 50 + permittivity(tau, POLYMER_BETA) + 9 * cole_cole(4e3 * tau, 0.22)
        sweeps.append(sweep(rng, exact, 0.002, 0.007, temperature=temperature))
    return sweeps
