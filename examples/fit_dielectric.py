"""Fit eps = eps_inf + delta_eps * chi(2 pi f tau, beta) to a dielectric spectrum.

The file's titles tell where the frequency, eps', and eps'' or tan(delta) are. Without titles the
columns are frequency, eps', eps''. Relative residuals of eps' and eps'' are minimised together.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from scipy.constants import epsilon_0

import columns
import report
from kwwspecial import models
from report import fitting, lmfit
from textfile import Floats, InputError, read_table
from titles import Layout, Quantity

_EPS = r"(rel(ative)?)?(eps|e|permittivity|perm)r?"
_PURE = {"1?|au|arb(units?)?|none|dimensionless|unitless": 1.0}
_RADIANS = {"rad/?s(ec)?1?": 0.5 / np.pi}
_HERTZ = {"hz|hertz|1/s|s1": 1, "millihz": 1e-3, "khz": 1e3, "megahz": 1e6, "ghz": 1e9, "thz": 1e12}
FREQUENCY = Quantity("frequency", "f|nu|fre?q(uenc[ey]|uenz)?", _HERTZ | _RADIANS, "Hz")
OMEGA = Quantity(
    "omega", "w|omega|ang(ular)?freq(uency)?", _RADIANS | {"1/s|s1": 0.5 / np.pi}, "rad/s"
)
STORAGE = Quantity(
    "eps'",
    rf"{_EPS}('|1|re|real|p|prime)|(eps|permittivity)r?|er|re(al)?(part)?(of)?({_EPS})?|storage"
    "|dk|dielectricconstant",
    _PURE,
)
LOSS = Quantity(
    "eps''",
    rf"{_EPS}(''|2|i|im|imag|imaginary|pp|doubleprime)|im(ag(inary)?)?(part)?(of)?({_EPS})?"
    "|(dielectric)?loss",
    _PURE,
)
TANGENT = Quantity(
    "tan(delta)",
    "t(an|g)(d|del|delta)?|losstan(gent)?|dissipation(factor)?|df",
    _PURE | {"%": 0.01},
)
LAYOUT = Layout(
    [[FREQUENCY, OMEGA], [STORAGE], [LOSS, TANGENT]],
    foreign=r"(sig(ma)?|cond\w*|kappa|mod\w*|[mg]|imped\w*|admitt\w*|capac\w*|resist\w*"
    r"|rho|chi|mu|[czyr][ps]|suscept\w*|compliance|visc\w*|eta)[12']*|[czyrju]'+"
    r"|[zy](re|im)\w*|phase|phi|theta|delta|angle|t|temp\w*|time|volt\w*|current|wavelength"
    r"|(log|lg|ln)\w*'*|lossfactor|err\w*|abs",
)


def load(path: Path, names: str | None = None, unit: str | None = None) -> Floats:
    """Return the frequency in Hz, eps' and eps''."""
    table = read_table(path)
    found = columns.find_columns(table, LAYOUT, names)
    data = columns.read_columns(table, found, unit)
    if found[2].quantity is TANGENT:
        data[2] *= data[1]
    return data


def simulate() -> Floats:
    truth = {"eps_inf": 3.0, "delta_eps": 5.0, "tau": 1e-4, "beta": 0.6}
    print("no file given; simulating 1 % noise on", truth)
    frequency = np.geomspace(1, 1e7, 57)
    chi = models.susceptibility(2 * np.pi * frequency, truth["tau"], truth["beta"])
    eps = truth["eps_inf"] + truth["delta_eps"] * chi
    noise = np.random.default_rng(1).normal(1, 0.01, (2, frequency.size))
    return np.array([frequency, eps.real * noise[0], eps.imag * noise[1]])


def select(data: Floats, f_min: float, f_max: float) -> Floats:
    if not (data[0] >= 0).all():
        raise InputError("a frequency is negative or NaN")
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
    return chosen[:, chosen[0].argsort()]


def dc_loss(x: Floats, sigma_dc: float = 0.0) -> Any:
    return 1j * sigma_dc / (epsilon_0 * x)


def fit_spectrum(data: Floats, conductivity: bool) -> tuple[Any, Any]:
    """Return the model and the result."""
    omega, storage, loss = 2 * np.pi * data[0], data[1], data[2]
    line = fitting.SusceptibilityModel()
    model = line + lmfit.models.ConstantModel()
    try:
        params = line.guess(storage + 1j * loss, omega)
    except ValueError as error:
        raise InputError(str(error)) from None
    params.add("c", storage.min())
    if conductivity:
        model += lmfit.Model(dc_loss)
        params.add("sigma_dc", epsilon_0 * (omega * loss).min() / 2)

    def residuals(params: Any) -> Floats:  # Model.fit cannot weight the two parts differently
        eps = model.eval(params, x=omega)
        return np.concatenate([eps.real / storage - 1, eps.imag / loss - 1])

    return model, lmfit.minimize(residuals, params)


def plot(data: Floats, chosen: Floats, model: Any, params: Any) -> report.Figure:
    figure = report.Figure(figsize=(6, 6), layout="constrained")
    axes = figure.subplots(2, sharex=True)
    frequency = np.geomspace(chosen[0].min(), chosen[0].max(), 400)
    eps = model.eval(params, x=2 * np.pi * frequency)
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
        "--conductivity", action="store_true", help="add sigma_dc / (2 pi f eps_0) to eps''"
    )
    columns.add_options(
        parser, LAYOUT, "mHz, Hz, kHz, MHz, GHz, THz or rad/s", "f,-,eps',tan_delta"
    )
    parser.add_argument(
        "--plot", type=Path, default="dielectric_fit.png", help="default: %(default)s"
    )
    args = parser.parse_args()

    data = load(args.file, args.columns, args.unit) if args.file else simulate()
    chosen = select(data, args.fmin, args.fmax)
    model, result = fit_spectrum(chosen, args.conductivity)
    print(f"{chosen.shape[1]} points from {chosen[0].min():g} to {chosen[0].max():g} Hz")
    shown = {
        "eps_inf": ("c", 1.0, ""),
        "delta_eps": ("amplitude", 1.0, ""),
        "tau": ("tau", 1.0, "s"),
        "beta": ("beta", 1.0, ""),
        "sigma_dc": ("sigma_dc", 1.0, "S/m"),
    }
    report.print_parameters(result, shown)
    rms = np.sqrt(np.mean(result.residual**2))
    print(f"rms relative residual = {100 * rms:.3f} %")
    if rms > 0.2 or (rms > 0.03 and report.is_systematic(result.residual.reshape(2, -1))):
        report.warn(
            "the fit misses the data; check the columns, and choose one relaxation with --fmin "
            "and --fmax" + ", or add --conductivity" * (not args.conductivity)
        )
    report.save(plot(data, chosen, model, result.params), args.plot)


if __name__ == "__main__":
    report.run(main)
