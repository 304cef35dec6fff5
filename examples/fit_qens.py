"""Fit a KWW line, convolved with a measured resolution, to a quasi-elastic neutron spectrum.

The files are DAVE .grp files, or tables whose titles tell where Q, E, S and sigma are. Without
titles the columns are in that order, and Q may be missing. Rows with sigma <= 0 are masked.
Area, centre and a linear background are free; tau is in ps.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

import columns
import report
from kwwspecial import models
from report import fitting, lmfit
from textfile import Floats, InputError, read_table
from titles import Layout, Quantity

HBAR = 0.6582119569  # meV ps

Q = Quantity(
    "Q",
    "q|modq|momentum(transfer)?|wavevector",
    {"|(1/|inv(erse)?)?a(a|ng(stroe?ms?)?)?1?": 1, "1/nm|nm1": 0.1},
)
ENERGY = Quantity(
    "E",
    "(d|delta)?e|en|energy(transfers?)?|(h|hbar|ħ)?(w|omega)",
    {"mev": 1, "(u|mu|micro)ev": 1e-3, "nev": 1e-6, "ev": 1e3},
    "meV",
)
SIGNAL = Quantity("S", "s(qe|qw|qomega|e|w)?|i|int(ensity)?|counts?|signal")
SIGMA = Quantity("sigma", "sig(ma)?[si]?|[si]?err(ors?)?(bars?)?|d[si]|st?d(dev)?|uncertainty")
LAYOUT = Layout(
    [[Q], [ENERGY], [SIGNAL], [SIGMA]],
    foreign=r"var(iance)?|weights?|t|temp\w*|time|tof|channel|wavelength|lambda|freq\w*|f|nu"
    r"|(log|lg|ln)\w*|chi'*|suscept\w*|fit|model|resid\w*",
)


def simulate() -> tuple[Floats, Floats]:
    truth = {"tau": 6.0, "beta": 0.7, "area": 2.0, "centre": 0.005, "background": 0.02, "slope": 0}
    print("no files given; simulating counting noise on", truth)
    energy = np.linspace(-1, 1, 101)
    peak = np.exp(-0.5 * (energy / 0.04) ** 2) + 0.02 * np.exp(-0.5 * (energy / 0.08 + 1) ** 2)
    resolution = models.SmoothResolution(energy, peak)
    line = resolution.convolve(energy - truth["centre"], truth["tau"] / HBAR, truth["beta"])
    exact = truth["area"] * line + truth["background"]
    sigma = 0.01 * np.sqrt(exact)
    noisy = np.random.default_rng(1).normal(exact, sigma)
    return np.array([energy, noisy, sigma]), np.array([energy, peak, np.ones_like(peak)])


def load(paths: list[Path], q: float | None, names: str | None, unit: str | None) -> list[Floats]:
    """Return E in meV, S and sigma of each file, at one Q."""
    tables = [read_table(path) for path in paths]
    found = [columns.find_columns(table, LAYOUT, names) for table in tables]
    none, stated = sorted(chosen[-3].unit for chosen in found)
    if not (unit or none) and ENERGY.size_of(stated) not in (None, 1):
        raise InputError(
            f"one file states {stated} and the other no unit; give --unit for that one"
        )
    return [
        at_q(table.path, columns.read_columns(table, chosen, unit), q)
        for table, chosen in zip(tables, found, strict=True)
    ]


def at_q(path: Path, data: Floats, q: float | None) -> Floats:
    if len(data) == 3:
        return data
    present = np.unique(data[0])
    matches = present if q is None else present[np.isclose(present, q, rtol=1e-4)]
    if matches.size != 1:
        cause = "has several Q" if q is None else f"has no Q = {q:g}"
        raise InputError(f"{path} {cause}; give --q one of {', '.join(f'{x:g}' for x in present)}")
    return data[1:, data[0] == matches[0]]


def bin_widths(energy: Floats) -> tuple[Floats, Floats]:
    """Return centres and widths. Edges lie halfway between centres, except at a gap."""
    centres = np.unique(energy[np.isfinite(energy)])
    steps = np.pad(np.diff(centres), 1, mode="edge")
    return centres, np.minimum(
        (steps[1:] + steps[:-1]) / 2, 1.5 * np.minimum(steps[1:], steps[:-1])
    )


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
    resolution: models.SmoothResolution, sample: Floats, bins: Any, elastic: bool
) -> Any:
    """With x in meV, tau comes out in units of hbar / meV."""
    energy, signal, sigma = sample
    if not np.trapezoid(signal, energy) > 0:
        raise InputError("the spectrum has no positive area")
    line = fitting.SpectrumModel(resolution, width=bins)
    model = line + lmfit.models.LinearModel()
    params = line.guess(signal, energy) + lmfit.create_params(intercept=0, slope=0)
    if elastic:
        peak = fitting.ElasticModel(resolution, "elastic_", width=bins)
        model, params = model + peak, params + peak.guess(signal, energy)
        params["elastic_center"].expr = "center"
        params.add("fraction", expr="elastic_amplitude / (elastic_amplitude + amplitude)")
    return model.fit(signal, params, x=energy, weights=1 / sigma)


def plot(sample: Floats, vanadium: Floats, result: Any) -> report.Figure:
    figure = report.Figure(figsize=(6, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    energy, signal, sigma = sample
    top.errorbar(energy, signal, sigma, fmt="o", markersize=3, label="data")
    top.plot(energy, result.best_fit, label="fit", zorder=3)
    if "elastic_" in (parts := result.eval_components()):
        top.plot(
            energy, parts["kww_spectrum"] + parts["linear"], "--", label="without elastic line"
        )
    scaled = vanadium[1] * signal.max() / vanadium[1].max()
    top.step(vanadium[0], scaled, where="mid", color="0.6", label="resolution, scaled")
    top.set(ylabel="S(Q, E)", yscale="log", ylim=(signal[signal > 0].min() / 2, signal.max() * 1.5))
    top.legend()
    bottom.axhline(0, color="0.6")
    bottom.plot(energy, (signal - result.best_fit) / sigma, "o", markersize=3)
    bottom.set(xlabel="energy transfer (meV)", ylabel=r"(data $-$ fit) / $\sigma$")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sample", nargs="?", type=Path, help="default: simulated noisy data")
    parser.add_argument("resolution", nargs="?", type=Path, help="vanadium, or the cold sample")
    parser.add_argument("--q", type=float, help="which Q to fit, if the files have several")
    parser.add_argument("--emax", type=float, default=np.inf, help="use |E| < EMAX, in meV")
    parser.add_argument("--elastic", action="store_true", help="add an elastic line")
    columns.add_options(parser, LAYOUT, "neV, ueV, meV or eV", "E,-,S,sigma")
    parser.add_argument("--plot", type=Path, default="qens_fit.png", help="default: %(default)s")
    args = parser.parse_args()
    if args.sample and not args.resolution:
        raise InputError("the resolution file is missing; give it after the sample's")

    if args.sample:
        sample, vanadium = load([args.sample, args.resolution], args.q, args.columns, args.unit)
    else:
        sample, vanadium = simulate()
    chosen = select("sample", sample, args.emax, least=7 + args.elastic)
    vanadium = select("resolution", vanadium, args.emax, least=2)
    try:
        resolution = models.SmoothResolution(vanadium[0], vanadium[1])
    except ValueError as error:
        raise InputError(f"resolution: {error}") from None
    try:
        result = fit_spectrum(resolution, chosen, bin_widths(sample[0]), args.elastic)
    except ValueError as error:
        raise InputError(f"sample: {error}") from None

    print(f"{chosen.shape[1]} points from {chosen[0, 0]:.4g} to {chosen[0, -1]:.4g} meV")
    shown = {
        "tau": ("tau", HBAR, "ps"),
        "beta": ("beta", 1.0, ""),
        "area": ("amplitude", 1.0, ""),
        "centre": ("center", 1.0, "meV"),
        "background": ("intercept", 1.0, ""),
        "slope": ("slope", 1.0, "per meV"),
        "elastic": ("elastic_amplitude", 1.0, ""),
        "fraction": ("fraction", 1.0, "elastic"),
    }
    report.print_parameters(result, shown)
    print(f"reduced chi-squared = {result.redchi:.3f}")
    miss = chosen[1] - result.best_fit  # for files whose sigma is a placeholder
    if result.redchi > 3 or (
        abs(miss).max() > 0.1 * chosen[1].max() and report.is_systematic(miss)
    ):
        report.warn(
            "the fit misses the data; check the columns and units, or narrow --emax"
            + ", or add --elastic" * (not args.elastic)
        )
    report.save(plot(chosen, vanadium, result), args.plot)


if __name__ == "__main__":
    report.run(main)
