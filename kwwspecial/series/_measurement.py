"""Fit the spectra of a measurement, of which some may fail, and make the result."""

import numbers
from dataclasses import dataclass

import numpy as np

from .._constants import LEAST_B, MOST_B
from .._estimation.doubts import Doubt, DoubtKind
from .._ufuncs.domain import range_rule
from ._analysis import Analysis
from ._data.batch import Problem
from ._data.inputs import Entry
from ._data.technique import Technique
from ._model.laws import LAWS
from ._model.model import Model
from ._model.variables import TEMPERATURE
from ._report.fit import Fit
from ._report.records import as_fits
from ._report.result import Result
from ._solve.descent import Spectra
from ._solve.separate import Progress, Unfit, silently

WEIGHTS = ("auto", "plain")
# Few samples relax below this many kelvin, but many at as many degrees Celsius.
_LOWEST_USUAL = 150


@dataclass
class Options:
    """Those that all kinds of measurement have."""

    beta: float | str | None
    law: str | None
    weights: str
    progress: Progress | None

    def __post_init__(self) -> None:
        is_number = isinstance(self.beta, numbers.Real) and not isinstance(self.beta, bool)
        if is_number and self.beta is not None and LEAST_B <= float(self.beta) <= MOST_B:
            self.beta = float(self.beta)
        elif self.beta is not None and not (isinstance(self.beta, str) and self.beta == "shared"):
            raise ValueError(f"{range_rule('beta')}, or be 'shared' or None, not {self.beta!r}")
        if self.law not in (None, *LAWS):
            raise ValueError(f"law must be one of {', '.join(LAWS)}, not {self.law!r}")
        if not (self.progress is None or callable(self.progress)):
            raise TypeError("progress must be a function such as tqdm.tqdm, or None")
        if self.weights not in WEIGHTS:
            raise ValueError(f"weights must be 'auto' or 'plain', not {self.weights!r}")


def fit_entries(
    entries: list[Entry],
    model: Model,
    technique: Technique,
    options: Options,
    sources: list[str],
    files: list[list[Entry]],
) -> Result:
    problems: dict[Entry, Problem] = {}
    for entry in entries:
        try:
            if not entry.failure:
                problem = problems[entry] = technique.problem(entry, model)
                texts = entry.spectrum.doubts + (entry.partner.doubts if entry.partner else ())
                problem.doubts += [Doubt(DoubtKind.INPUT, None, text) for text in texts]
        except (ValueError, ArithmeticError) as error:
            entry.failure = str(error)
    if options.law and LAWS[options.law].variable is TEMPERATURE:
        sources += _assume_kelvin(problems)

    with np.errstate(all="ignore"):
        analysis = _analyse(technique, model, problems, options)
        alive, fitted = list(problems), []
        if analysis:
            fitted.append(as_fits(alive, analysis.spectra, analysis.separate))
            if analysis.shared:
                fitted.append(as_fits(alive, analysis.spectra, analysis.final))
    failed = {
        e: Fit(model.kind, e.file, e.spectrum, failure=e.failure) for e in entries if e.failure
    }
    by_entry = [failed | dict(zip(alive, fits, strict=True)) for fits in fitted] or [failed]
    rows = [tuple(fits[entry] for entry in entries) for fits in by_entry]

    units, shared, noise = dict(model.units), analysis.shared if analysis else {}, ""
    if analysis and options.law:
        for name, unit, _ in LAWS[options.law].parameters:
            units[name] = model.time_name if unit is None else unit
    if analysis and options.weights != "plain":
        findings = [point.findings for point in analysis.separate.errors.points]
        noise = technique.describe_noise(findings)
    paths = tuple(first.file.absolute() for first, *_ in files if first.file)
    return Result(rows[-1], shared, options.law, rows[0], units, tuple(sources), noise, paths)


def _analyse(
    technique: Technique, model: Model, problems: dict[Entry, Problem], options: Options
) -> Analysis | None:
    """Spectra that cannot be fitted get their failure, and are removed from `problems`."""
    while entries := list(problems):
        law = None
        if options.law:
            form, spectra_alive = LAWS[options.law], [entry.spectrum for entry in entries]
            labels = form.variable.for_law(form.title, len(form.parameters), spectra_alive)
            law = form(labels, model.time_unit)
        spectra = Spectra(technique, model, list(problems.values()), options.weights == "plain")
        try:
            return Analysis(spectra, options.beta, law, options.progress or silently)
        except Unfit as error:
            for row, reason in error.args[0].items():
                entries[row].failure = reason
                del problems[entries[row]]
    return None


def _assume_kelvin(problems: dict[Entry, Problem]) -> list[str]:
    """Return a note if a temperature has no unit. If it looks like Celsius, doubt all fits."""
    bare = [entry.spectrum.labels["T"] for entry in problems if "T" in entry.spectrum.labels]
    if not bare:
        return []
    note = "T has no unit and is taken to be in K"
    if min(bare) < _LOWEST_USUAL:
        message = (
            f"{note}, but {min(bare):g} may be in Celsius; give the temperatures with their unit, "
            "as in --labels T=20C,30C or T=20K,30K"
        )
        for problem in problems.values():
            problem.doubts.append(Doubt(DoubtKind.INPUT, None, message))
    return [note]
