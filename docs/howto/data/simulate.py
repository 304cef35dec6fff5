"""Write the simulated measurements that the how-tos fit."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.constants import epsilon_0

from kwwspecial import models

HBAR = 0.6582119569  # meV ps
rng = np.random.default_rng(0)


def save(name: str, remark: str, titles: str, *columns: Any) -> None:
    header = f"# Simulated: {remark}\n{titles}"
    np.savetxt(
        Path(__file__).with_name(name), np.transpose(columns), "%.6g", ",", "\n", header, "", ""
    )


def neutron() -> None:
    energy = np.linspace(-1, 1, 201)
    peak = np.exp(-0.5 * (energy / 0.02) ** 2) + 0.03 * np.exp(-0.5 * (energy / 0.04 + 1) ** 2)
    resolution = models.SmoothResolution(energy, peak)

    def line(tau: float, beta: float) -> Any:
        return resolution.convolve(energy - 0.002, tau / HBAR, beta)

    elastic = resolution.elastic(energy - 0.002)
    spectra = {
        "vanadium.csv": ("the resolution", 1e5 * peak + 1e-9),
        "liquid.csv": ("tau 12 ps, beta 0.7", 3000 * line(12, 0.7) + 40),
        "polymer.csv": (
            "tau 8 ps, beta 0.7, 30 % elastic",
            7000 * line(8, 0.7) + 3000 * elastic + 40,
        ),
        "mixture.csv": (
            "tau 40 ps, beta 0.8; tau 1.5 ps, beta 1",
            1e4 * (line(40, 0.8) + line(1.5, 1)),
        ),
    }
    for name, (remark, exact) in spectra.items():
        counts = rng.poisson(exact)
        save(name, remark, "E (meV),counts,error", energy, counts, np.sqrt(np.maximum(counts, 1)))


def dielectric() -> None:
    frequency = np.geomspace(0.1, 1e7, 57)
    omega = 2 * np.pi * frequency
    main = 3 + 5 * models.susceptibility(omega, 1e-2, 0.6)
    more = 0.4 * models.susceptibility(omega, 1e-6, 0.4) + 1j * 1e-11 / (epsilon_0 * omega)
    spectra = {
        "one_process.csv": (
            "tau 0.1 ms, beta 0.6",
            3 + 5 * models.susceptibility(omega, 1e-4, 0.6),
        ),
        "two_processes.csv": ("tau 10 ms, beta 0.6; tau 1 us, beta 0.4; 1e-11 S/m", main + more),
        "glass.csv": (
            "electric modulus, tau 1 ms, beta 0.55",
            1 / (0.1 * models.modulus(omega, 1e-3, 0.55)).conj(),
        ),
    }
    for name, (remark, exact) in spectra.items():
        real, loss = rng.normal(1, 0.01, (2, frequency.size)) * [exact.real, exact.imag]
        save(name, remark, "f (Hz),eps',eps''", frequency, real, loss)


if __name__ == "__main__":
    neutron()
    dielectric()
