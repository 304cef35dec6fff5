"""Small files for the command and the examples, from closed forms at beta = 1."""

import numpy as np
from scipy import constants, special

HBAR = 0.6582119569  # meV ps
FREQUENCY = np.geomspace(1, 1e6, 25)


def debye(tau, frequency=FREQUENCY):
    return 1 / (1 - 2j * np.pi * frequency * tau)


def dc_loss(sigma):
    return 1j * sigma / (2 * np.pi * FREQUENCY * constants.epsilon_0)


def write_sweeps(path, sweeps, titles="T/K f eps' eps''", noise=0.0):
    """`sweeps` has complex data by temperature."""
    rng = np.random.default_rng(0)
    rows = []
    for temperature, values in sweeps.items():
        parts = np.array([values.real, values.imag]) * rng.normal(1, noise, (2, len(values)))
        rows.append(np.column_stack([0 * FREQUENCY + temperature, FREQUENCY, *parts]))
    np.savetxt(path, np.vstack(rows), header=titles)


def _voigt(energy, shift, sigma, gamma):
    """Its means over the bins."""
    nodes, weights = np.polynomial.legendre.leggauss(6)
    x = energy[:, None] + np.gradient(energy)[:, None] * nodes / 2
    return special.voigt_profile(x - shift, sigma, gamma) @ weights / 2


def neutron_rows(q, tau=5.0, elastic=0.0):
    """Return a sample in uneven bins, and a vanadium whose width depends on Q.

    The line has the area 3 and the centre 0.01, on a background of 0.1 + 0.02 E.
    Two rows are masked.
    """
    sigma = 0.04 + 0.0125 * q
    energy, fine = np.sinh(np.linspace(-1, 1, 61)), np.linspace(-0.6, 0.6, 121)
    signal = 3 * _voigt(energy, 0.01, sigma, HBAR / tau) + elastic * _voigt(energy, 0.01, sigma, 0)
    pair = []
    for x, y in ((energy, signal + 0.1 + 0.02 * energy), (fine, _voigt(fine, 0, sigma, 0))):
        pair.append(np.column_stack([q + 0 * x, x, y, 0.01 + 0 * x]))
        pair[-1][[0, 5], 2:] = 99, -1
    return pair


def write_neutron(folder, taus, elastic=0.0):
    """Write the files "sample" and "vanadium". `taus` is by Q."""
    pairs = [neutron_rows(q, tau, elastic) for q, tau in taus.items()]
    for name, spectra in zip(("sample", "vanadium"), zip(*pairs, strict=True), strict=True):
        np.savetxt(folder / name, np.vstack(spectra))
