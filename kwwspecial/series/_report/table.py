"""A result as columns, and as a CSV file."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._escape import escaped
from ..._platform.system import replacing
from ...io import Sweep
from .._model.term import Rank
from .contents import Contents, model_of, technique_of
from .fit import Fit


def label_names(fits: Sequence[Fit]) -> list[str]:
    """Return the names of the labels in use, and of those needed to tell spectra apart."""
    spectra = [fit.spectrum for fit in fits if fit.spectrum]
    names = [spectrum.label_name for spectrum in spectra]
    if len({spectrum.label for spectrum in spectra}) < len(spectra):
        names += [name for spectrum in spectra for name in spectrum.labels]
    return list(dict.fromkeys(names))


def labels(fits: Sequence[Fit], name: str) -> Any:
    return np.array(
        [fit.spectrum.labels.get(name, np.nan) if fit.spectrum else np.nan for fit in fits]
    )


def columns(result: Contents) -> dict[str, Any]:
    fits, kind = result.fits, result.fits[0].kind
    spectra = [fit.spectrum for fit in fits]
    table: dict[str, Any] = {"file": [str(fit.file or "") for fit in fits]}
    table["label"] = np.array([spectrum.label if spectrum else np.nan for spectrum in spectra])
    model = model_of(result)

    def estimates(names: Iterable[str]) -> dict[str, Any]:
        found = {}
        for name in names:
            found[name] = np.array([fit.values.get(name, np.nan) for fit in fits])
            found[f"{name}_error"] = np.array([fit.errors.get(name, np.nan) for fit in fits])
        return found

    # A result of an earlier version lacks the newer entries.
    entries = [entry for entry in model.entries if entry.name in result.units]
    entries = [*model.processes[0].results, *entries]
    table |= estimates(entry.name for entry in entries if entry.rank < Rank.APPENDED)
    table[technique_of(result).goodness.column] = np.array([fit.goodness for fit in fits])
    table["points"] = np.array([fit.x.size or np.nan for fit in fits])
    table["label_name"] = [spectrum.label_name if spectrum else "" for spectrum in spectra]
    table |= {n: labels(fits, n) for n in label_names(fits) if n not in table["label_name"]}
    if kind == "modulus":
        table["unit"] = [sweep.unit if isinstance(sweep, Sweep) else "" for sweep in spectra]
    table["status"] = [fit.status for fit in fits]
    table |= estimates(entry.name for entry in entries if entry.rank is Rank.APPENDED)
    for name in dict.fromkeys(name for fit in fits for name in fit.model_errors):
        errors = [fit.model_errors.get(name, np.nan) for fit in fits]
        table[f"{name}_model_error"] = np.array(errors)
    return table


def _as_text(text: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    text = escaped(text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text


def write_csv(result: Contents, path: Path) -> None:
    table, rounded = columns(result), {"label", "points", *label_names(result.fits)}
    cells = [
        map(_as_text, column)
        if isinstance(column, list)
        else ["" if x != x else format(x, ".10g" * (name in rounded)) for x in column.tolist()]
        for name, column in table.items()
    ]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([table, *zip(*cells, strict=True)])
    with replacing(path) as file:
        file.write(text.getvalue().encode())
