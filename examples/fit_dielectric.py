"""Fit eps = eps_inf + delta_eps * chi(2 pi f tau, beta) to a dielectric spectrum.

This runs `kwwspecial fit dielectric`, which has more options, on a file or on simulated data.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from kwwspecial import models
from kwwspecial.__main__ import main as kwwspecial


def simulate(path: Path) -> None:
    truth = {"eps_inf": 3.0, "delta_eps": 5.0, "tau": 1e-4, "beta": 0.6}
    print("no file given; simulating 1 % noise on", truth)
    frequency = np.geomspace(1, 1e7, 57)
    chi = models.susceptibility(2 * np.pi * frequency, truth["tau"], truth["beta"])
    eps = truth["eps_inf"] + truth["delta_eps"] * chi
    noise = np.random.default_rng(1).normal(1, 0.01, (2, frequency.size))
    rows = np.transpose([frequency, eps.real * noise[0], eps.imag * noise[1]])
    np.savetxt(path, rows, header="f/Hz eps' eps''")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="default: simulated noisy data")
    parser.add_argument("--fmin", help="lowest frequency to fit, in Hz")
    parser.add_argument("--fmax", help="highest frequency to fit")
    parser.add_argument("--conductivity", action="store_true", help="add a dc conductivity")
    parser.add_argument("--columns", help="the numbers of the columns for frequency, eps', eps''")
    parser.add_argument("--unit", help="of the frequency, where the file states none")
    parser.add_argument("--plot", default="dielectric_fit.png", help="default: %(default)s")
    options = vars(parser.parse_args())
    file = options.pop("file")
    words = [f"--{name}" if x is True else f"--{name}={x}" for name, x in options.items() if x]

    with tempfile.TemporaryDirectory() as folder:
        if file is None:
            file = Path(folder, "simulated")
            simulate(file)
        return kwwspecial(["fit", "dielectric", *words, "--", str(file)])


if __name__ == "__main__":
    sys.exit(main())
