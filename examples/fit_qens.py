"""Fit a KWW line, convolved with a measured resolution, to quasi-elastic neutron spectra.

This runs `kwwspecial fit neutron`, which has more options, on two files or on simulated data.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from kwwspecial import models
from kwwspecial.__main__ import main as kwwspecial

HBAR = 0.6582119569  # meV ps


def simulate(sample: Path, vanadium: Path) -> None:
    truth = {"tau": 6.0, "beta": 0.7, "area": 2.0, "centre": 0.005, "background": 0.02, "slope": 0}
    print("no files given; simulating counting noise on", truth)
    energy = np.linspace(-1, 1, 101)
    peak = np.exp(-0.5 * (energy / 0.04) ** 2) + 0.02 * np.exp(-0.5 * (energy / 0.08 + 1) ** 2)
    resolution = models.SmoothResolution(energy, peak)
    line = resolution.convolve(energy - truth["centre"], truth["tau"] / HBAR, truth["beta"])
    exact = truth["area"] * line + truth["background"]
    sigma = 0.01 * np.sqrt(exact)
    noisy = np.random.default_rng(1).normal(exact, sigma)
    for path, columns in ((sample, [noisy, sigma]), (vanadium, [peak, np.ones_like(peak)])):
        np.savetxt(path, np.transpose([energy, *columns]), header="E/meV S sigma")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sample", nargs="?", type=Path, help="default: simulated noisy data")
    parser.add_argument("resolution", nargs="?", type=Path, help="vanadium, or the cold sample")
    parser.add_argument("--q", help="which Q to fit (default: all)")
    parser.add_argument("--emax", help="use |E| < EMAX, in meV")
    parser.add_argument("--elastic", action="store_true", help="add an elastic line")
    parser.add_argument("--columns", help="the numbers of the columns for Q, E, S, sigma")
    parser.add_argument("--unit", help="of the energy, where a file states none")
    parser.add_argument("--plot", default="qens_fit.png", help="default: %(default)s")
    options = vars(parser.parse_args())
    sample, resolution = options.pop("sample"), options.pop("resolution")
    if sample and not resolution:
        sys.exit("error: the resolution file is missing; give it after the sample's")
    words = [f"--{name}" if x is True else f"--{name}={x}" for name, x in options.items() if x]

    with tempfile.TemporaryDirectory() as folder:
        if sample is None:
            sample, resolution = Path(folder, "sample"), Path(folder, "vanadium")
            simulate(sample, resolution)
        return kwwspecial(["fit", "neutron", *words, "--", str(sample), str(resolution)])


if __name__ == "__main__":
    sys.exit(main())
