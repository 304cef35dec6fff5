"""Fit a KWW line, convolved with a measured resolution, to a quasi-elastic neutron spectrum.

Both files have the columns Q (1/Angstrom), E (meV), S, sigma, or only the last three. Rows
with sigma <= 0 are masked. Area, centre and a linear background are free; tau is in ps.
"""

import argparse
from pathlib import Path

import numpy as np

import fitting
from columns import InputError, read_columns
from fitting import Floats
from kwwspecial import models

HBAR = 0.6582119569  # meV ps


def scattering(
    resolution: models.Resolution,
    energy: Floats,
    tau: float,
    beta: float,
    area: float,
    centre: float,
    background: float,
    slope: float,
) -> Floats:
    line = resolution.convolve((energy - centre) / HBAR, tau, beta) / HBAR  # unit area in meV
    return area * line + background + slope * energy


def simulate() -> tuple[Floats, Floats]:
    truth = {"tau": 6.0, "beta": 0.7, "area": 2.0, "centre": 0.005, "background": 0.02, "slope": 0}
    print("no files given; simulating counting noise on", truth)
    energy = np.linspace(-1, 1, 101)
    peak = np.exp(-0.5 * (energy / 0.04) ** 2) + 0.02 * np.exp(-0.5 * (energy / 0.08 + 1) ** 2)
    exact = scattering(models.Resolution(energy / HBAR, peak), energy, **truth)
    sigma = 0.01 * np.sqrt(exact)
    noisy = np.random.default_rng(1).normal(exact, sigma)
    return np.array([energy, noisy, sigma]), np.array([energy, peak, np.ones_like(peak)])


def load(path: Path, q: float | None) -> Floats:
    """Return E, S and sigma at one Q."""
    data = read_columns(path, {4: "Q, E, S, sigma", 3: "E, S, sigma"})
    if len(data) == 3:
        return data
    present = np.unique(data[0])
    matches = present if q is None else present[np.isclose(present, q, rtol=1e-4)]
    if matches.size != 1:
        cause = "has several Q" if q is None else f"has no Q = {q:g}"
        raise InputError(f"{path} {cause}; give --q one of {', '.join(f'{x:g}' for x in present)}")
    return data[1:, data[0] == matches[0]]


def select(name: str, data: Floats, e_max: float, least: int) -> Floats:
    """Drop masked rows and those outside the window, and sort by energy."""
    chosen = data[:, ~(data[2] <= 0) & ~(np.abs(data[0]) >= e_max)]
    if (bad := np.isnan(chosen).any(axis=0)).any():
        raise InputError(
            f"{name}: the row with E = {chosen[0, bad][0]:g} has NaN but is not masked"
        )
    if chosen.shape[1] < least:
        raise InputError(
            f"{name}: {chosen.shape[1]} rows have sigma > 0 and |E| < {e_max:g} meV, "
            f"and the fit needs {least}"
        )
    return chosen[:, chosen[0].argsort()]


def fit_spectrum(
    resolution: models.Resolution, energy: Floats, signal: Floats, sigma: Floats
) -> fitting.Fit:
    def residuals(**parameters: float) -> Floats:
        return (scattering(resolution, energy, **parameters) - signal) / sigma

    area, height = float(np.trapezoid(signal, energy)), signal.max()
    if not area > 0:
        raise InputError("the spectrum has no positive area")
    width = area / (np.pi * height)  # of a Lorentzian with this area and height
    line = {"tau": HBAR / width, "beta": 0.8, "area": area}
    start = line | {"centre": 0.0, "background": 0.0, "slope": 0.0}
    sizes = line | {"centre": width, "background": height, "slope": height / np.ptp(energy)}
    return fitting.fit(residuals, start, sizes)


def plot(sample: Floats, vanadium: Floats, result: fitting.Fit) -> fitting.Figure:
    figure = fitting.Figure(figsize=(6, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    energy, signal, sigma = sample
    top.errorbar(energy, signal, sigma, fmt="o", markersize=3, label="data")
    top.plot(energy, signal + result.residuals * sigma, label="KWW fit", zorder=3)
    scaled = vanadium[1] * signal.max() / vanadium[1].max()
    top.step(vanadium[0], scaled, where="mid", color="0.6", label="resolution, scaled")
    top.set(ylabel="S(Q, E)", yscale="log", ylim=(signal[signal > 0].min() / 2, signal.max() * 1.5))
    top.legend()
    bottom.axhline(0, color="0.6")
    bottom.plot(energy, -result.residuals, "o", markersize=3)
    bottom.set(xlabel="energy transfer (meV)", ylabel=r"(data $-$ fit) / $\sigma$")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sample", nargs="?", type=Path, help="default: simulated noisy data")
    parser.add_argument("resolution", nargs="?", type=Path, help="vanadium, or the cold sample")
    parser.add_argument("--q", type=float, help="which Q to fit, if the files have several")
    parser.add_argument("--emax", type=float, default=np.inf, help="use |E| < EMAX of both files")
    parser.add_argument("--plot", type=Path, default="qens_fit.png", help="default: %(default)s")
    args = parser.parse_args()
    if args.sample and not args.resolution:
        raise InputError("the resolution file is missing; give it after the sample's")

    if args.sample:
        sample, vanadium = load(args.sample, args.q), load(args.resolution, args.q)
    else:
        sample, vanadium = simulate()
    sample = select("sample", sample, args.emax, least=7)
    vanadium = select("resolution", vanadium, args.emax, least=2)
    try:
        resolution = models.Resolution(vanadium[0] / HBAR, vanadium[1])
    except ValueError as error:
        raise InputError(f"resolution: {error}") from None

    result = fit_spectrum(resolution, *sample)
    print(f"{sample.shape[1]} points from {sample[0, 0]:.4g} to {sample[0, -1]:.4g} meV")
    fitting.print_parameters(result, {"tau": "ps", "centre": "meV", "slope": "per meV"})
    print(f"reduced chi-squared = {result.reduced_chi_squared:.3f}")
    fitting.save(plot(sample, vanadium, result), args.plot)


if __name__ == "__main__":
    fitting.run(main)
