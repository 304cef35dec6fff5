"""A constant, KWW processes and perhaps a conductivity, fitted with relative residuals."""

import argparse
from functools import partial
from typing import Any, NoReturn

import lmfit
import numpy as np

from ... import fitting
from ...io import InputError, Sweep, read_dielectric, read_modulus
from .problem import Fit, Measurement, Problem, Shown, is_systematic, line_parameters

_PREFIXES, _SUFFIXES = ["", "second_", "third_"], ["", "2", "3"]


class _Sweep(Problem):
    def __init__(self, sweep: Sweep, args: argparse.Namespace) -> None:
        self.sweep, self.is_dielectric = sweep, args.kind == "dielectric"
        self.has_conductivity = self.is_dielectric and args.conductivity
        symbol = "eps" if self.is_dielectric else "modulus"
        self.parts = {f"{symbol}''": sweep.loss}
        if sweep.storage is not None:
            self.parts = {f"{symbol}'": sweep.storage} | self.parts
        self.chosen = self._choose(args)
        frequency, loss = sweep.frequency[self.chosen], sweep.loss[self.chosen]
        self.span = f"{len(frequency)} points from {frequency[0]:g} to {frequency[-1]:g} Hz"
        self.x, self.data, self.weights = 2 * np.pi * frequency, loss, 1 / loss

        part = "imag" if sweep.storage is None else "complex"
        line = fitting.SusceptibilityModel if self.is_dielectric else fitting.ModulusModel
        terms = [line(prefix, part=part) for prefix in _PREFIXES[: args.processes]]
        for term in terms:
            term.set_param_hint("amplitude", min=0)
        if self.has_conductivity:
            terms.append(fitting.ConductivityModel(part=part))
            terms[-1].set_param_hint("sigma", min=0)
        if sweep.storage is not None:
            storage = sweep.storage[self.chosen]
            self.data, self.weights = storage + 1j * loss, 1 / storage + 1j / loss
            terms.append(lmfit.models.ConstantModel())
            # Data below 1 are no relative permittivity, but a susceptibility or a capacitance.
            terms[-1].set_param_hint("c", min=int(self.is_dielectric and storage.min() >= 1))
        self.model = sum(terms[1:], terms[0])

    def _choose(self, args: argparse.Namespace) -> Any:
        """Return which points are fitted."""
        frequency = self.sweep.frequency
        if not frequency.size:
            raise ValueError("every row has NaN")
        chosen = (frequency > 0) & (args.fmin <= frequency) & (frequency <= args.fmax)
        for name, values in self.parts.items():
            bad = chosen & (values <= 0)
            if not bad.any():
                continue
            first = f"{name} is {values[bad][0]:g} at {frequency[bad][0]:g} Hz"
            if bad.sum() > chosen.sum() / 4:
                raise ValueError(
                    f"{first}, but relative residuals need positive values; check its sign, or "
                    "leave it out with --fmin and --fmax"
                )
            self.doubts += (f"{first}; points that are not positive are left out ({bad.sum()})",)
            chosen &= ~bad
        unknowns = 3 * args.processes + self.has_conductivity + len(self.parts) - 1
        least = unknowns // len(self.parts) + 1
        if (count := len(np.unique(frequency[chosen]))) < least:
            raise ValueError(
                f"the fit needs {least} or more frequencies, and {count} lie between "
                f"{args.fmin:g} and {args.fmax:g} Hz; the data run from {frequency[0]:g} to "
                f"{frequency[-1]:g} Hz"
            )
        return chosen

    def _curves(self, values: Any) -> Any:
        return np.array([values.real, values.imag] if len(self.parts) == 2 else [values])

    def _residuals(self, result: Any) -> Any:
        return 1 - self._curves(result.best_fit) / self._curves(self.data)

    def far_out(self, tau: float) -> float | None:
        slowest, fastest = 1 / float(self.x[0]), 1 / float(self.x[-1])  # peaks at the ends
        return 30 * max(tau, slowest) if tau**2 > slowest * fastest else min(tau, fastest) / 30

    def goodness(self, result: Any) -> float:
        return float(np.sqrt(np.mean(self._residuals(result) ** 2)))

    def advice_on_a_miss(self, result: Any) -> str:
        rms = self.goodness(result)
        if not (rms > 0.2 or (rms > 0.03 and is_systematic(self._residuals(result)))):
            return ""
        advice = "check the columns, choose a range with --fmin and --fmax, or raise --processes"
        lacks_conductivity = self.is_dielectric and not self.has_conductivity
        return f"{advice}, or add --conductivity" if lacks_conductivity else advice

    def draw(self, result: Any, top: Any, bottom: Any) -> None:
        frequency, chosen = self.sweep.frequency, self.chosen
        fine = np.geomspace(self.x[0], self.x[-1], 200)
        unit = self.sweep.unit or ("permittivity" if self.is_dielectric else "modulus")
        top.set(xscale="log", yscale="log", ylabel=unit)
        bottom.set(xlabel="frequency (Hz)", ylabel="res. (%)")
        for n, (name, values) in enumerate(self.parts.items()):
            style = {"color": "C0" if name.endswith("''") else "C2", "markersize": 4}
            top.plot(frequency[chosen], values[chosen], ".", label=name, **style)
            if (rest := ~chosen & (frequency > 0) & (values > 0)).any():
                top.plot(frequency[rest], values[rest], ".", color="0.75", ms=4, label="not fitted")
            if result is not None:
                curve = self._curves(result.eval(x=fine))[n]
                top.plot(fine / (2 * np.pi), curve, color="C1", linewidth=1, label="fit")
                bottom.plot(frequency[chosen], 100 * self._residuals(result)[n], ".", **style)


def _refuse(error: InputError) -> NoReturn:
    raise error


def load(args: argparse.Namespace) -> Measurement:
    is_dielectric = args.kind == "dielectric"
    read = read_dielectric if is_dielectric else read_modulus
    fits, readings = [], dict[str, list[str]]()
    for path in args.files:
        try:
            sweeps = read(path, args.columns, args.unit)
        except InputError as error:
            if len(args.files) == 1:
                raise
            fits.append(Fit(path, None, partial(_refuse, error)))
            continue
        readings.setdefault(sweeps[0].source, []).append(path.name)
        fits += [Fit(path, sweep, partial(_Sweep, sweep, args)) for sweep in sweeps]
    sources = [f"{', '.join(names)}: {source}" for source, names in readings.items()]

    constant, strength = ("eps_inf", "delta_eps") if is_dielectric else ("constant", "amplitude")
    parameters, in_table = [Shown(constant, "c")], []
    for prefix, suffix in zip(_PREFIXES[: args.processes], _SUFFIXES, strict=False):
        parameters.append(Shown(strength + suffix, prefix + "amplitude"))
        parameters += line_parameters(prefix, suffix, "s")
        in_table += [f"tau{suffix}", f"beta{suffix}", strength + suffix]
    if args.processes == 1:
        in_table.insert(2, "mean_time")
    if is_dielectric and args.conductivity:
        parameters.append(Shown("sigma_dc", "sigma", "S/m"))
    prefixes = _PREFIXES[: args.processes]
    return Measurement(fits, prefixes, parameters, in_table, "rms_relative_residual", sources)
