"""Fit eps = eps_inf + delta_eps * chi(2 pi f tau, beta) to a dielectric spectrum.

The file has three columns: frequency in Hz, eps', and the loss eps'' as a positive number.
Relative residuals of eps' and eps'' are minimised together.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import fitting
from columns import InputError, read_columns
from fitting import Floats
from kwwspecial import models


def permittivity(
    frequency: Floats, eps_inf: float, delta_eps: float, tau: float, beta: float
) -> NDArray[np.complex128]:
    return eps_inf + delta_eps * models.susceptibility(2 * np.pi * frequency, tau, beta)


def simulate() -> Floats:
    truth = {"eps_inf": 3.0, "delta_eps": 5.0, "tau": 1e-4, "beta": 0.6}
    print("no file given; simulating 1 % noise on", truth)
    frequency = np.geomspace(1, 1e7, 57)
    eps = permittivity(frequency, **truth)
    noise = np.random.default_rng(1).normal(1, 0.01, (2, frequency.size))
    return np.array([frequency, eps.real * noise[0], eps.imag * noise[1]])


def select(data: Floats, f_min: float, f_max: float) -> Floats:
    if not (data[0] >= 0).all():
        raise InputError("a frequency, in the first column, is negative or NaN")
    chosen = data[:, (data[0] > 0) & (data[0] >= f_min) & (data[0] <= f_max)]
    if (count := np.unique(chosen[0]).size) < 3:
        raise InputError(
            f"the fit needs 3 or more frequencies, and {count} lie between {f_min:g} and "
            f"{f_max:g} Hz; the data run from {data[0].min():g} to {data[0].max():g} Hz"
        )
    for name, values in (("eps'", chosen[1]), ("eps''", chosen[2])):
        if (bad := ~(values > 0)).any():
            raise InputError(
                f"{name} is {values[bad][0]:g} at {chosen[0, bad][0]:g} Hz, but relative residuals "
                "need positive values; check its sign, or leave it out with --fmin and --fmax"
            )
    return chosen


def fit_spectrum(frequency: Floats, storage: Floats, loss: Floats) -> fitting.Fit:
    def residuals(**parameters: float) -> Floats:
        eps = permittivity(frequency, **parameters)
        return np.concatenate([eps.real / storage - 1, eps.imag / loss - 1])

    start = {
        "eps_inf": storage.min(),
        "delta_eps": 3 * loss.max(),
        "tau": 1 / (2 * np.pi * frequency[loss.argmax()]),
        "beta": 0.6,
    }
    return fitting.fit(residuals, start, sizes=start)


def plot(data: Floats, chosen: Floats, result: fitting.Fit) -> fitting.Figure:
    figure = fitting.Figure(figsize=(6, 6), layout="constrained")
    axes = figure.subplots(2, sharex=True)
    frequency = np.geomspace(chosen[0].min(), chosen[0].max(), 400)
    eps = permittivity(frequency, **result.values)
    for column, (ax, curve) in enumerate(zip(axes, (eps.real, eps.imag), strict=True), start=1):
        if data.size > chosen.size:
            ax.plot(data[0], data[column], ".", color="0.7", label="not fitted")
        ax.plot(chosen[0], chosen[column], "o", markersize=4, label="data")
        ax.plot(frequency, curve, label="KWW fit")
    axes[0].set(xscale="log", ylabel=r"$\varepsilon'$")
    axes[1].set(yscale="log", ylabel=r"$\varepsilon''$", xlabel="frequency (Hz)")
    axes[0].legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="default: simulated noisy data")
    parser.add_argument("--fmin", type=float, default=0, help="lowest frequency to fit, in Hz")
    parser.add_argument("--fmax", type=float, default=np.inf, help="highest frequency to fit")
    parser.add_argument(
        "--plot", type=Path, default="dielectric_fit.png", help="default: %(default)s"
    )
    args = parser.parse_args()

    data = read_columns(args.file, {3: "frequency, eps', eps''"}) if args.file else simulate()
    chosen = select(data, args.fmin, args.fmax)
    result = fit_spectrum(*chosen)
    print(f"{chosen.shape[1]} points from {chosen[0].min():g} to {chosen[0].max():g} Hz")
    fitting.print_parameters(result, {"tau": "s"})
    print(f"rms relative residual = {100 * np.sqrt(np.mean(result.residuals**2)):.3f} %")
    fitting.save(plot(data, chosen, result), args.plot)


if __name__ == "__main__":
    fitting.run(main)
