"""A KWW line, a linear background and perhaps an elastic line, convolved with a resolution."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

import lmfit
import numpy as np

from ... import fitting, models
from ...io import InputError, NeutronSpectrum, read_neutron
from ...io._labels import ANGLE_NAME, NUMBER_NAME, Q_NAME, UNNAMED
from ...io._quantities import ENERGY
from ...io._text import Floats
from ..output import warn
from .problem import Fit, Measurement, Problem, Shown, is_systematic, line_parameters

HBAR = 0.6582119569  # meV ps. With E in meV for omega, tau comes out in units of hbar / meV.
_SAME_LABEL = 1e-3  # relative; programs round Q to three or four digits
_FOOT = 1e-3  # of the resolution's peak


class _Spectrum(Problem):
    def __init__(
        self, sample: NeutronSpectrum, partner: NeutronSpectrum | None, args: argparse.Namespace
    ) -> None:
        if partner is None:
            raise ValueError(f"{args.resolution} has no spectrum with this label")
        if not sample.energy.size:
            raise ValueError("no point has a number for S and a positive sigma")
        low, high = -args.emax if args.emin is None else args.emin, args.emax
        inside = (low < sample.energy) & (sample.energy < high)
        if (count := np.count_nonzero(inside)) < (least := 7 + args.elastic):
            raise ValueError(
                f"{count} points lie between {low:g} and {high:g} meV, and the fit needs {least}; "
                f"the data run from {sample.energy[0]:.4g} to {sample.energy[-1]:.4g} meV"
            )
        self.x, self.data = sample.energy[inside], sample.intensity[inside]
        self.weights = 1 / sample.error[inside]
        self.span = f"{count} points from {self.x[0]:.4g} to {self.x[-1]:.4g} meV"
        width = sample.width[inside]
        if not self.data @ width > 0:
            raise ValueError("the spectrum has no positive area")

        self.resolution = _within(partner, max(abs(low), abs(high)))
        try:
            smooth = models.SmoothResolution(*self.resolution)
        except ValueError as error:
            raise ValueError(f"resolution: {error}") from None
        self.has_elastic = args.elastic
        self.model = fitting.SpectrumModel(smooth, width=width) + lmfit.models.LinearModel()
        if args.elastic:
            self.model += fitting.ElasticModel(smooth, "elastic_", width=width)
            self.model.set_param_hint("elastic_amplitude", min=0)
            self.model.set_param_hint("elastic_center", expr="center")
            # The tiny term is for a step that puts both areas at their bound.
            fraction = "elastic_amplitude / (elastic_amplitude + amplitude + 1e-300)"
            self.model.set_param_hint("fraction", expr=fraction)
        self.model.set_param_hint("amplitude", min=0)

    def goodness(self, result: Any) -> float:
        return float(result.redchi)

    def advice_on_a_miss(self, result: Any) -> str:
        # The second test is for files whose sigma is a placeholder.
        is_far = np.abs(self.data - result.best_fit).max() > 0.1 * self.data.max()
        if not (result.redchi > 3 or (is_far and is_systematic(result.residual))):
            return ""
        advice = "check the columns and units, or narrow --emax"
        return advice if self.has_elastic else f"{advice}, or add --elastic"

    def draw(self, result: Any, top: Any, bottom: Any) -> None:
        x, data, error = self.x, self.data, 1 / self.weights
        top.fill_between(x, data - error, data + error, color="C0", alpha=0.25, linewidth=0)
        top.plot(x, data, ".", color="C0", markersize=3, label="data")
        positive = data[data > 0]
        lowest = max(np.quantile(positive, 0.02) / 2, 1e-5 * positive.max())
        top.set(yscale="log", ylim=(lowest, 2 * positive.max()), ylabel="S(Q, E)")
        bottom.set(xlim=(x[0], x[-1]), xlabel="energy transfer (meV)", ylabel="res. / sigma")
        energy, peak = self.resolution
        scaled = peak * data.max() / peak.max()
        top.plot(energy, scaled, color="0.7", linewidth=0.8, zorder=1, label="resolution, scaled")
        if result is None:
            return
        top.plot(x, result.best_fit, color="C1", label="fit")
        if self.has_elastic:
            rest = result.eval(elastic_amplitude=0)
            top.plot(x, rest, "--", color="C2", linewidth=1, label="without elastic line")
        bottom.plot(x, (data - result.best_fit) / error, ".", color="C0", markersize=3)


def _within(resolution: NeutronSpectrum, reach: float) -> tuple[Floats, Floats]:
    """Cut the resolution to the window of the fit, but never into its peak."""
    energy, intensity = resolution.energy, resolution.intensity
    if not intensity.max(initial=0) > 0:
        raise ValueError("resolution: no point has a positive S and sigma")
    stretch = np.cumsum(intensity < _FOOT * intensity.max())
    is_peak = stretch == stretch[intensity.argmax()]
    kept = is_peak | (np.abs(energy) < reach)
    return energy[kept], intensity[kept]


def _listing(values: Floats) -> str:
    return ", ".join(f"{value:.10g}" for value in values)


def _values(spectra: list[NeutronSpectrum], name: str) -> Floats:
    return np.array([spectrum.labels[name] for spectrum in spectra])


def _identity(spectra: list[NeutronSpectrum]) -> str:
    """Return the name of the label that stands for the detector."""
    names = (Q_NAME, ANGLE_NAME, UNNAMED, NUMBER_NAME)
    return next((name for name in names if name in spectra[0].labels), spectra[0].label_name)


def _nearest(values: Floats, wanted: float) -> list[int]:
    """Return the places of the value that stands for `wanted`."""
    distances = np.abs(values - wanted)
    reach = min(distances.min(), _SAME_LABEL * min(abs(wanted), 10))  # run numbers must be equal
    return [int(place) for place in np.flatnonzero(distances <= reach)]


def _places(
    path: Path, spectra: list[NeutronSpectrum], wanted: list[float], notes: list[str]
) -> list[int]:
    """Return the places of the spectra that --q selects, and note if it is not by Q."""
    name = Q_NAME if Q_NAME in spectra[0].labels else spectra[0].label_name
    values = _values(spectra, name)
    for value in wanted:
        if not _nearest(values, value):
            raise InputError(f"{path} has no Q = {value:g}; it has {name} = {_listing(values)}")
    if name not in (Q_NAME, UNNAMED):
        notes.append(f"{path.name} states no Q, so --q selects by {name}")
    return sorted({place for value in wanted for place in _nearest(values, value)})


def _are_comparable(ours: str, wanted: Floats, theirs: str) -> bool:
    """Whether equal values of the two labels mean the same detector."""
    if ours in (NUMBER_NAME, UNNAMED) and list(wanted) == [1]:
        return ours == theirs == UNNAMED  # any single spectrum has the number 1
    return ours == theirs or {ours, theirs} in ({UNNAMED, Q_NAME}, {UNNAMED, ANGLE_NAME})


def _require_same_detector(
    sample: NeutronSpectrum, resolutions: list[NeutronSpectrum], places: list[int]
) -> None:
    """--q may choose a resolution for a sample that has no Q, but not against its label."""
    ours, theirs = _identity([sample]), _identity(resolutions)
    own = _nearest(_values(resolutions, theirs), sample.labels[ours])
    if not own or own == places:
        return
    has = f"the sample has {ours} = {sample.labels[ours]:g}"
    if _are_comparable(ours, _values([sample], ours), theirs):
        raise InputError(f"--q selects nothing: {has}")
    if ours == UNNAMED:
        warn(f"{has}, which is taken for its number; if it is its Q, --q is wrong")


def _partners(
    samples: list[NeutronSpectrum], resolutions: list[NeutronSpectrum], args: argparse.Namespace
) -> list[NeutronSpectrum | None]:
    """Return the resolution for each spectrum of the sample."""
    if len(resolutions) == 1:
        return [resolutions[0]] * len(samples)
    ours, theirs = _identity(samples), _identity(resolutions)
    wanted, present = _values(samples, ours), _values(resolutions, theirs)
    if ours.startswith("T") and theirs in (Q_NAME, ANGLE_NAME):
        raise _mismatch(args, ours, wanted, theirs, present)
    if _are_comparable(ours, wanted, theirs):
        matches = [_nearest(present, value) for value in wanted]
        # Other labels must all match, since one file may count from 0 and the other from 1.
        is_measured = ours == theirs and ours in (Q_NAME, ANGLE_NAME)
        is_matched = any(matches) if is_measured else all(matches)
        if is_matched and all(len(match) <= 1 for match in matches):
            return [resolutions[match[0]] if match else None for match in matches]
        if is_measured and not np.array_equal(wanted, present):
            raise _mismatch(args, ours, wanted, theirs, present)
    if len(samples) != len(resolutions):
        raise _mismatch(args, ours, wanted, theirs, present)
    warn(
        f"the spectra of {args.sample} and {args.resolution} are paired in the order of the files, "
        "since their labels do not tell"
    )
    return list(resolutions)


def _mismatch(
    args: argparse.Namespace, ours: str, wanted: Floats, theirs: str, present: Floats
) -> InputError:
    advice = "; choose one with --q" if len(wanted) == 1 and ours != Q_NAME else ""
    return InputError(
        f"{args.resolution} must hold one spectrum, or one for each {ours} = {_listing(wanted)}, "
        f"but has {theirs} = {_listing(present)}{advice}"
    )


def load(args: argparse.Namespace) -> Measurement:
    paths = args.sample, args.resolution
    samples, resolutions = files = [read_neutron(path, args.columns, args.unit) for path in paths]
    sources = [f"{path.name}: {file[0].source}" for path, file in zip(paths, files, strict=True)]
    none, stated = sorted(file[0].stated_unit for file in files)
    if not none and ENERGY.size_of(stated) != 1:
        raise InputError(
            f"one file states {stated} and the other no unit; give --unit for that one"
        )

    places = list(range(len(samples)))
    sample_lacks_q = len(samples) == 1 and Q_NAME not in samples[0].labels
    if args.q and sample_lacks_q and (len(resolutions) > 1 or Q_NAME in resolutions[0].labels):
        chosen = _places(args.resolution, resolutions, args.q, sources)
        _require_same_detector(samples[0], resolutions, chosen)
        resolutions = [resolutions[n] for n in chosen]
    elif args.q:
        places = _places(args.sample, samples, args.q, sources)
    partners = _partners(samples, resolutions, args)

    parameters = [
        *line_parameters("", "", "ps", HBAR),
        Shown("area", "amplitude"),
        Shown("centre", "center", "meV"),
        Shown("background", "intercept"),
        Shown("slope", "slope", "per meV"),
    ]
    if args.elastic:
        parameters += [Shown("elastic", "elastic_amplitude"), Shown("fraction", "fraction")]
    fits = [
        Fit(args.sample, samples[n], partial(_Spectrum, samples[n], partners[n], args))
        for n in places
    ]
    in_table = ["tau", "beta", "mean_time", "fraction" if args.elastic else "area"]
    return Measurement(fits, [""], parameters, in_table, "reduced_chi_squared", sources)
