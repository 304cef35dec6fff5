"""The tables that are printed: the fits, and their comparison with the alternatives."""

import math
import os
import shutil
import sys
from collections.abc import Sequence
from typing import NamedTuple

from ..._escape import escaped
from .contents import Contents, model_of, technique_of
from .fit import Fit
from .words import as_percent, has_several_files, label_texts, with_error

# In a narrow terminal, the name of a file keeps this many of its last characters.
_SHORT_NAME = 20

Columns = dict[str, list[str]]


class Table(NamedTuple):
    columns: Columns
    """The cells by header."""
    naming: int
    """So many of the first columns name the spectrum."""
    narrowings: list[tuple[str, list[str] | None]]
    """What to do for lack of room, in this order: a header, and shorter cells or None for none."""


def _naming(fits: Sequence[Fit]) -> Columns:
    files = {"file": [escaped(str(fit.file or "")) for fit in fits]}
    return (files if has_several_files(fits) else {}) | label_texts(fits)


def _header(result: Contents, name: str) -> str:
    return f"{name} ({result.units[name]})".removesuffix(" ()")


def _status(fit: Fit) -> str:
    bounds = (f"{name} at its bound" for name in fit.at_bound)
    kinds = ", ".join(dict.fromkeys(doubt.kind.value for doubt in fit.doubts))
    return "; ".join(filter(None, [fit.verdict, *bounds, kinds]))


def main_table(result: Contents) -> Table:
    fits, model, goodness = result.fits, model_of(result), technique_of(result).goodness
    table = _naming(fits)
    naming, minor = len(table), []

    def add(name: str, amplitude: str = "") -> str:
        """The shape of a term that has no amplitude means nothing."""
        table[_header(result, name)] = [
            "-"
            if fit.failure or amplitude in fit.at_bound
            else with_error(fit.values[name], fit.errors[name])
            for fit in fits
        ]
        return _header(result, name)

    shares, is_alone = [term.share for term in model.terms if term.share], len(model.processes) == 1
    for process in model.processes:
        add(tau := process.tau.name)
        if any(fit.model_errors.get(tau) for fit in fits):
            table[f"model error{process.suffix}"] = [
                "-" if fit.failure else as_percent(fit.model_errors[tau] / fit.values[tau])
                for fit in fits
            ]
        add(process.beta.name)
        minor += [add(process.mean_time.name)] if is_alone else []
        minor += [] if shares else [add(process.amplitude.name)][:is_alone]
    for share in shares:
        add(share)
    minor += [
        add(n, term.amplitude.name * term.is_extra) for term in model.terms for n in term.printed
    ][::-1]
    table[goodness.header] = ["-" if fit.failure else goodness.text(fit.goodness) for fit in fits]
    table["status"] = list(map(_status, fits))

    narrowings: list[tuple[str, list[str] | None]] = [("status", [fit.verdict for fit in fits])]
    narrowings += [(header, None) for header in minor]
    if names := table.get("file"):
        short = [n if len(n) <= _SHORT_NAME else "..." + n[3 - _SHORT_NAME :] for n in names]
        narrowings.append(("file", short))
    return Table(table, naming, narrowings + [(goodness.header, None)] * is_alone)


def comparison_table(result: Contents) -> Table:
    """It has a row for each spectrum under each model."""
    model, goodness = model_of(result), technique_of(result).goodness
    names = [name for process in model.processes for name in (process.tau.name, process.beta.name)]
    naming, rows = _naming(result.fits), []
    for row, fit in enumerate(result.fits):
        if fit.failure:
            continue
        values = (f"{fit.values[name]:.4g}" for name in names)
        labels = (column[row] for column in naming.values())
        rows.append([*labels, "as given", *values, goodness.text(fit.goodness), "", ""])
        for one in fit.alternatives:
            values = (f"{one.values[name]:.4g}" for name in names)
            verdict = f"{one.gain:z.1f}", "yes" if one.counts else "no"
            rows.append(
                [*[""] * len(naming), one.flags, *values, goodness.text(one.goodness), *verdict]
            )
    headers = [
        *naming,
        "model",
        *(_header(result, n) for n in names),
        goodness.header,
        "gain",
        "counts",
    ]
    columns = {header: [row[n] for row in rows] for n, header in enumerate(headers)}
    return Table(columns, len(naming) + 1, [])


def terminal_width() -> float:
    """Output that goes to a file or to a program has no limit."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    return (
        shutil.get_terminal_size().columns if is_terminal or "COLUMNS" in os.environ else math.inf
    )


def table_lines(table: Table, width: float) -> list[str]:
    """A table that is too wide loses its minor columns, and is then continued in further blocks."""
    columns, naming = dict(table.columns), table.naming

    def span(names: Sequence[str]) -> int:
        return sum(max(map(len, [name, *columns[name]])) + 2 for name in names) - 2

    for header, cells in table.narrowings:
        if span(list(columns)) <= width:
            break
        if cells is None:
            del columns[header]
        else:
            columns[header] = cells
    names = list(columns)
    blocks = [names[: naming + 1]]
    for name in names[naming + 1 :]:
        if span([*blocks[-1], name]) > width:
            blocks.append(names[:naming])
        blocks[-1].append(name)
    lines = []
    for block in blocks:
        widths = [span([name]) for name in block]
        rows = [block, *zip(*(columns[name] for name in block), strict=True)]
        lines += ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]
    return lines[1:]
