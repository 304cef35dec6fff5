"""The lines below the table: the shared parameters, the noise, the warnings and a suggestion."""

import math
from collections.abc import Sequence

from ..._escape import escaped
from ..._estimation.doubts import Doubt, Scope
from .contents import Contents, laws_of, model_of, technique_of
from .fit import Fit
from .words import as_percent, titles, with_error


def parameter_lines(result: Contents) -> list[str]:
    """List what the table of one fit has no room for. Programs rely on the form of the lines."""
    (fit,), model, technique, units = (
        result.fits,
        model_of(result),
        technique_of(result),
        result.units,
    )
    in_table = [process.mean_time.name for process in model.processes]
    remarks = units | {term.share: term.tag for term in model.terms}
    lines = [f"{fit.x.size} points from {technique.span.format(fit.x[0], fit.x[-1])}"]
    lines += [
        f"{name:10} = {value:.5g} +/- {fit.errors[name]:.2g} {remarks[name]}".rstrip()
        for name, value in fit.values.items()
        if name not in in_table
    ]
    if any(fit.model_errors.values()):
        sizes = (
            f"{name} {as_percent(error / fit.values[name]) if units[name] else f'{error:.2g}'}"
            for name, error in fit.model_errors.items()
        )
        lines.append(f"model errors: {', '.join(sizes)}")
    return [*lines, f"{technique.goodness.name} = {technique.goodness.text(fit.goodness)}"]


def finding_lines(result: Contents) -> list[str]:
    """Report the shared parameters and the noise."""
    laws = {key: (one.law, own) for one in laws_of(result) for key, own in one.constants.items()}
    lines = []
    for name, (value, error) in result.shared.items():
        (law, constant), unit = laws.get(name, (None, None)), result.units[name]
        is_logarithmic = constant is not None and constant.is_logarithmic
        text = f"{with_error(value, error)} {unit}".rstrip()
        if is_logarithmic and error > value / 2 > 0:
            factor = math.exp(min(error / value, 700))
            text = f"{value:.2g} {unit}, within a factor of {factor:.2g}"
        if (of_model := result.model_errors.get(name, 0)) > 0:
            size = f"{of_model:.2g} {unit}".rstrip()
            if is_logarithmic and of_model > value / 2 > 0:
                size = f"a factor of {1 + of_model / value:.2g}"
            text += f" (model error: {size})"
        if value == value:  # a law that never reaches a glass has no Tg
            lines.append(f"{law.title}: {name} = {text}" if law else f"shared {name} = {text}")
    return lines + ([f"noise: {result.noise}"] if result.noise else [])


def causes(fit: Fit) -> list[Doubt]:
    """Return the doubts that do not follow from others.

    Those of the fit itself run from causes to consequences, so the first one is enough.
    """
    general = [doubt for doubt in fit.doubts if doubt.scope in (Scope.INPUT, Scope.MEASUREMENT)]
    of_all = {doubt.kind for doubt in general if doubt.scope is Scope.MEASUREMENT}
    own = [doubt for doubt in fit.doubts if doubt not in general][:1]
    return general + [doubt for doubt in own if doubt.kind not in of_all]


def _alike(doubt: Doubt) -> object:
    """Doubts with the same key have one cause, although their figures differ."""
    is_general = doubt.scope in (Scope.INPUT, Scope.MEASUREMENT)
    return doubt.cause or (doubt.message if is_general else doubt.kind)


def _joined(names: list[str], count: int) -> str:
    """Write "Q = 1, 2" for "Q = 1" and "Q = 2"."""
    starts = {name.rpartition(" = ")[0] for name in names}
    if len(names) == count:
        return "all spectra"
    if len(starts) > 1 or not all(starts):
        return "; ".join(names)
    return f"{starts.pop()} = " + ", ".join(name.rpartition(" = ")[2] for name in names)


def problem_lines(fits: Sequence[Fit]) -> list[str]:
    """Say each cause of a doubt or a failure once, with the spectra that it concerns."""
    if not any(fit.failure or fit.doubts for fit in fits):
        return []
    groups: dict[tuple[str, object], list[tuple[str, str]]] = {}
    for fit, title in zip(fits, titles(fits), strict=True):
        found = {("warning", _alike(doubt)): doubt.message for doubt in causes(fit)}
        for key, message in (
            {("error", fit.failure): fit.failure} if fit.failure else found
        ).items():
            groups.setdefault(key, []).append((title, message))
    lines = []
    for (start, _), members in groups.items():
        (first, text), names = members[0], [title for title, _ in members]
        if any(message != text for _, message in members):
            text += f" (these numbers are for {first})"
        where = _joined(names if len(names) == len(fits) else list(dict.fromkeys(names)), len(fits))
        is_needed = len(fits) > 1 and where not in members[0][1]
        lines.append(escaped(f"{start}: {where}: {text}" if is_needed else f"{start}: {text}"))
    return lines


def suggestion_lines(result: Contents) -> list[str]:
    """This is the form for Python. The command prints a whole command in its place."""
    if result.suggestion is None:
        return []
    keywords = ", ".join(f"{key}={value!r}" for key, value in result.suggestion.options.items())
    return [f"suggestion: if {result.suggestion.condition}, fit again with {keywords}"]
