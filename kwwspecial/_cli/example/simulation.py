"""The simulated measurements of the manual, which are the same bytes on every system.

NumPy may change its random numbers from one version to the next, but Python promises to keep those
of `random.random`. All noise is made from them by inverting its distribution. The files have six
digits, which hides the last bits in which the mathematical libraries of two systems differ.
"""

import bisect
import random
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri, pdtr

from ... import models

# These are spelled out, since the values in scipy.constants change with each adjustment.
_HBAR = 0.6582119569  # meV ps
_EPSILON_0 = 8.8541878e-12  # F/m
_GAS_CONSTANT = 8.314462618e-3  # kJ / (mol K)
_MOST_COUNTS = 2**20


class File(NamedTuple):
    name: str
    subject: str
    truth: str
    headers: str
    columns: Any

    def content(self) -> bytes:
        lines = [f"# Simulated: {self.subject}.", f"# Truth: {self.truth}.", self.headers]
        lines += [",".join(f"{x:.6g}" for x in row) for row in np.transpose(self.columns)]
        return "".join(f"{line}\n" for line in lines).encode("ascii")


class Noise(random.Random):
    def counts(self, means: Any) -> list[Any]:
        """Return Poisson counts and their error bars."""

        def draw(mean: float) -> int:
            share = self.random()
            return bisect.bisect(range(_MOST_COUNTS), share, key=lambda n: float(pdtr(n, mean)))

        counts = np.array([draw(mean) for mean in means], float)
        return [counts, np.sqrt(counts)]

    def parts(self, exact: Any, relative: float, phase: float) -> list[Any]:
        """Return both parts of a sweep, with a relative noise each, and a noise of the phase."""
        a, b, c = ndtri([[self.random() for _ in exact] for _ in range(3)])
        turned = exact * np.exp(1j * phase * c)
        return [turned.real * (1 + relative * a), turned.imag * (1 + relative * b)]


def neutron() -> Iterator[File]:
    noise, energy, headers = Noise(1), np.arange(-120, 121) / 100, "E (meV),counts,error"
    peak = np.exp(-0.5 * (energy / 0.02) ** 2) + 0.03 * np.exp(-0.5 * (energy / 0.04 + 1) ** 2)
    resolution, shifted = models.SmoothResolution(energy, peak), energy - 0.002

    def line(tau: float, beta: float) -> Any:
        return resolution.convolve(shifted, tau / _HBAR, beta)

    spectra = [
        [np.full(energy.size, q), energy, *noise.counts(1000 * line(8 / q**2, 0.7) + 20)]
        for q in (0.6, 0.8, 1.0, 1.2, 1.4, 1.6)
    ]
    yield File(
        "sample.csv",
        "a liquid at six values of Q",
        "tau is 8 ps / (Q Angstrom)^2, and beta is 0.7",
        f"Q (1/Angstrom),{headers}",
        np.hstack(spectra),
    )
    yield File(
        "vanadium.csv",
        "the resolution of the spectrometer",
        "the peak is about 0.05 meV wide at half its height, and has a shoulder",
        headers,
        [energy, *noise.counts(5e4 * peak)],
    )
    yield File(
        "polymer.csv",
        "one spectrum with an elastic line",
        "tau is 8 ps, beta is 0.7, and the elastic fraction is 0.3",
        headers,
        [energy, *noise.counts(1400 * line(8, 0.7) + 600 * resolution.elastic(shifted) + 20)],
    )
    yield File(
        "mixture.csv",
        "one spectrum with two lines",
        "one line has tau 40 ps and beta 0.8, and the other has tau 1.5 ps and beta 1",
        headers,
        [energy, *noise.counts(3000 * (line(40, 0.8) + line(1.5, 1)))],
    )
    cell, spectra = 500 * resolution.elastic(shifted) + 500 * line(60, 0.6) + 100, []
    for q in (0.5, 0.7, 0.9, 1.1, 1.3, 1.5):
        tau = (6 + 1 / (0.05 * q**2)) / models.mean_time(1.0, 0.8)
        means = 5000 * (line(tau, 0.8) + 0.3 * q * line(1.2, 1)) + 0.9 * cell
        spectra.append([np.full(energy.size, q), energy, *noise.counts(means)])
    yield File(
        "solution.csv",
        "a liquid with jump diffusion and a faster motion, in a cell",
        "D is 0.05 Angstrom^2/ps, tau0 is 6 ps, and beta is 0.8; the faster line is a Lorentzian "
        "with tau 1.2 ps; the cell counts with the factor 0.9",
        f"Q (1/Angstrom),{headers}",
        np.hstack(spectra),
    )
    yield File(
        "empty_cell.csv",
        "the empty cell of solution.csv",
        "it has an elastic line, a narrow quasi-elastic line and a flat background",
        headers,
        [energy, *noise.counts(cell)],
    )


def dielectric() -> Iterator[File]:
    noise, frequency, headers = Noise(2), np.geomspace(0.1, 1e7, 57), "f (Hz),eps',eps''"
    omega = 2 * np.pi * frequency

    def measured(eps: Any) -> list[Any]:
        return [frequency, *noise.parts(eps, relative=0.005, phase=1e-4)]

    def conduction(sigma: float) -> Any:
        return 1j * sigma / (_EPSILON_0 * omega)

    sweeps = []
    for temperature in range(220, 280, 10):
        tau = 1e-13 * np.exp(1500 / (temperature - 160))
        eps = 3 + 5 * models.susceptibility(omega, tau, 0.6) + conduction(1e-14 / tau)
        sweeps.append([np.full(omega.size, temperature), *measured(eps)])
    yield File(
        "sweeps.csv",
        "a supercooled liquid at six temperatures",
        "tau follows the VFT law with tau0 1e-13 s, B 1500 K and T0 160 K; beta is 0.6, "
        "eps_inf is 3, delta_eps is 5, and sigma_dc is 1e-14 S s/m divided by tau",
        f"T (K),{headers}",
        np.hstack(sweeps),
    )
    main = 3 + 5 * models.susceptibility(omega, 1e-2, 0.6)
    yield File(
        "two_processes.csv",
        "one sweep with two KWW processes and a conductivity",
        "one process has delta_eps 5, tau 0.01 s and beta 0.6, and the other has 0.4, 1e-6 s "
        "and 0.4; eps_inf is 3, and sigma_dc is 1e-11 S/m",
        headers,
        measured(main + 0.4 * models.susceptibility(omega, 1e-6, 0.4) + conduction(1e-11)),
    )
    yield File(
        "cole_cole.csv",
        "one sweep with a KWW process and a Cole-Cole process",
        "the KWW process has delta_eps 5, tau 0.01 s and beta 0.6, and the Cole-Cole process has "
        "delta_eps 0.8, tau 2e-6 s and alpha 0.45; eps_inf is 3",
        headers,
        measured(main + 0.8 / (1 + (-1j * omega * 2e-6) ** 0.45)),
    )
    yield File(
        "glass.csv",
        "one sweep of an ionic conductor with a dipolar permittivity",
        "the electric modulus of the ions has the amplitude 0.1, tau 1e-4 s and beta 1/3; "
        "the dipolar permittivity is 15",
        headers,
        measured(15 + 1 / (0.1 * models.modulus(omega, 1e-4, 1 / 3)).conj()),
    )
    sweeps = []
    for temperature in range(215, 255, 7):
        tau, fast = 1e-13 * np.exp(1500 / (temperature - 160)), 1e-15 * np.exp(4000 / temperature)
        eps = (
            3 + 5 * models.susceptibility(omega, tau, 0.5) + 0.8 / (1 + (-1j * omega * fast) ** 0.4)
        )
        sweeps.append(
            [np.full(omega.size, temperature), *measured(eps + 0.003 * (-1j * omega * tau) ** -0.8)]
        )
    yield File(
        "resin.csv",
        "a glass former with a secondary process and a fractional conductivity",
        "tau follows the VFT law with tau0 1e-13 s, B 1500 K and T0 160 K, so Tg is 203.4 K and "
        "the fragility is 70.3; beta is 0.5; the secondary process is a Cole-Cole one with alpha "
        "0.4, and the conductivity is a power law with the exponent 0.8",
        f"T (K),{headers}",
        np.hstack(sweeps),
    )


def modulus() -> Iterator[File]:
    noise, frequency = Noise(3), np.geomspace(0.01, 100, 29)
    for celsius in (0, 20, 40):
        tau = 1e-12 * np.exp(60 / (_GAS_CONSTANT * (celsius + 273.15)))
        exact = 20 + 900 * models.modulus(2 * np.pi * frequency, tau, 0.45)
        yield File(
            f"rubber_{celsius}C.csv",
            "a shear modulus, with the temperature only in the name",
            f"tau is {tau:.4g} s, by the Arrhenius law with tau0 1e-12 s and 60 kJ/mol; "
            "beta is 0.45, the constant is 20 MPa, and the amplitude is 900 MPa",
            "f (Hz),G' (MPa),G'' (MPa)",
            [frequency, *noise.parts(exact, relative=0.01, phase=1e-3)],
        )


SIMULATIONS = {"neutron": neutron, "dielectric": dielectric, "modulus": modulus}
