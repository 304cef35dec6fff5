"""The figure of `kwwspecial fit`, for a simulated measurement at six Q."""

import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from kwwspecial import models
from kwwspecial._cli.main import main

HBAR = 0.6582119569  # meV ps
rng, energy = np.random.default_rng(0), np.linspace(-1.2, 1.2, 121)
peak = np.exp(-0.5 * (energy / 0.04) ** 2)
resolution = models.SmoothResolution(energy, peak)
rows: list[tuple[float, ...]] = []
for q in (0.6, 0.8, 1.0, 1.2, 1.4, 1.6):
    exact = 2 * resolution.convolve(energy, 8 / q**2 / HBAR, 0.7) + 0.02
    sigma = 0.02 * np.sqrt(exact)
    rows += zip(np.full_like(energy, q), energy, rng.normal(exact, sigma), sigma, strict=True)

with tempfile.TemporaryDirectory() as folder, plt.style.context("default"):
    sample, vanadium, picture = (str(Path(folder, name)) for name in ("s", "v", "fits.png"))
    np.savetxt(sample, rows)
    np.savetxt(vanadium, np.transpose([energy, peak, np.ones_like(peak)]))
    if main(["fit", "neutron", sample, vanadium, "--emax", "1", "--plot", picture]):
        raise RuntimeError("the command has failed")
    pixels = plt.imread(picture)
plt.figure(dpi=130).figimage(pixels, resize=True)
