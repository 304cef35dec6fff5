"""Fit the spectra of a measurement, of which some may fail, and make the result."""

from dataclasses import replace

import numpy as np

from .._estimation.doubts import Doubt, DoubtKind
from ._analysis import Analysis, analyse
from ._data.batch import Problem
from ._data.inputs import Entry, between_temperatures
from ._data.technique import Technique
from ._model.variables import TEMPERATURE, VARIABLES
from ._options import Options
from ._report.fit import Fit
from ._report.records import as_fits, suggestion
from ._report.result import Result
from ._solve.separate import Unfit
from ._solve.spectra import Spectra
from ._solve.ties import Ties

# Few samples relax below this many kelvin, but many at as many degrees Celsius.
_LOWEST_USUAL = 150


@np.errstate(all="ignore")
def fit_entries(
    entries: list[Entry],
    technique: Technique,
    options: Options,
    sources: list[str],
    files: list[list[Entry]],
) -> Result:
    """`sources` says how the files were read, and `files` has the entries of all of them."""
    model, entries = options.model, between_temperatures(entries, *options.temperatures)
    problems: dict[Entry, Problem] = {}
    for entry in entries:
        try:
            if not entry.failure:
                problem = problems[entry] = technique.problem(entry, model)
                problem.doubts += [Doubt(DoubtKind.INPUT, None, text) for text in entry.doubts]
        except (ValueError, ArithmeticError) as error:
            entry.failure = str(error)
    if any(law.variable is TEMPERATURE for _, law in options.laws):
        sources += _assume_kelvin(problems)

    analysis = _analyse(technique, problems, options)
    alive = list(problems)
    fitted = [as_fits(alive, outcome) for outcome in analysis.outcomes] if analysis else []
    failed = {
        entry: Fit(model.kind, entry.file, entry.spectrum, failure=entry.failure, terms=model.tags)
        for entry in entries
        if entry.failure
    }
    by_entry = [failed | dict(zip(alive, fits, strict=True)) for fits in fitted] or [failed]
    rows = [tuple(fits[entry] for entry in entries) for fits in by_entry]

    units, shared, noise = dict(model.units), analysis.shared if analysis else {}, ""
    for one in options.laws if analysis else []:
        for key, (_, unit, _) in one.constants.items():
            units[key] = model.time_unit.name if unit is None else unit
    if analysis and not options.is_plain:
        points = analysis.outcomes[0].solution.errors.points
        noise = technique.describe_noise([point.findings for point in points])
    paths = tuple(first.file.absolute() for first, *_ in files if first.file)
    tags = options.law_tags
    result = Result(rows[-1], shared, tags[0], rows[0], units, tuple(sources), noise, paths, tags)
    if not analysis:
        return result
    return replace(
        result, model_errors=analysis.model_errors, suggestion=suggestion(analysis.outcomes[-1])
    )


def _analyse(
    technique: Technique, problems: dict[Entry, Problem], options: Options
) -> Analysis | None:
    """Spectra that cannot be fitted get their failure, and are removed from `problems`."""
    model = options.model
    sharing = [process for process, beta in enumerate(options.betas) if beta == "shared"]
    while entries := list(problems):
        records, laws = [entry.spectrum for entry in entries], {}
        for process, form in options.laws:
            labels = form.variable.for_law(form.title, len(form.parameters), records)
            laws[process] = form(labels, model.time_unit, process)
        spectra = Spectra(technique, model, list(problems.values()), options.is_plain)
        order = np.lexsort([variable.values(records) for variable in VARIABLES[::-1]])
        try:
            return analyse(spectra, Ties(model, sharing, laws), order, options)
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
