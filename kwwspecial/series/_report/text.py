"""A result in words: the table that is printed, the shared parameters, and the doubts."""

import html
import math
import os
import shutil
import sys
from collections.abc import Sequence

from ..._escape import escaped
from .contents import Contents, laws_of, model_of, technique_of
from .fit import Fit
from .table import label_names, labels

# A value is printed with at most this many digits, which only exact data would exceed.
_MOST_DIGITS = 6
# Of the doubts of one kind, this many are printed in full.
_MOST_ALIKE = 3
_ALIKE = "the warning above also applies to these spectra, with other numbers"
# A title states the unit of a temperature unless it is K.
_SCALES = {"T (C)": " C", "T (F)": " F"}
# In a narrow terminal, the name of a file keeps this many of its last characters.
_SHORT_NAME = 20


def with_error(value: float, error: float) -> str:
    """Round the error to two digits, and give the value the same decimals and exponent."""
    if not (0 < error < math.inf and math.isfinite(value)):
        return f"{value:.5g} +/- {error:.2g}" if error else f"{value:.5g}"
    first = int(f"{max(abs(value), error):.5e}".partition("e")[2])
    last = max(int(f"{error:.1e}".partition("e")[2]) - 1, first + 1 - _MOST_DIGITS)
    if first >= -3 and last <= 0:
        return f"{value:z.{-last}f} +/- {error:.{-last}f}"
    if error > abs(value):  # the error's exponent would hide the value
        return f"{value:.1e} +/- {error:.1e}"
    decimals, unit = max(first - last, 1), 10.0**first
    return f"{value / unit:z.{decimals}f}e{first:+03} +/- {error / unit:.{decimals}f}e{first:+03}"


def _label_texts(fits: Sequence[Fit]) -> dict[str, list[str]]:
    return {
        name: ["" if x != x else f"{x:.10g}" for x in labels(fits, name).tolist()]
        for name in label_names(fits)
    }


def _has_several_files(fits: Sequence[Fit]) -> bool:
    return len({fit.file for fit in fits}) > 1


def titles(fits: Sequence[Fit]) -> list[str]:
    """Name each spectrum briefly, as in "Q = 0.8"."""
    texts, with_file, found = _label_texts(fits), _has_several_files(fits), []
    for row, fit in enumerate(fits):
        words = [
            f"{name.split()[0]} = {own[row]}{_SCALES.get(name, '')}"
            for name, own in texts.items()
            if own[row]
        ]
        if fit.file and (with_file or words == ["spectrum = 1"] * len(fits)):
            words = [fit.file.name, *(word for word in words if word != "spectrum = 1")]
        found.append(escaped(", ".join(words)))
    return found


def _columns(result: Contents) -> tuple[dict[str, list[str]], int, list[str]]:
    """Return the columns by header, how many of them name the spectrum, and the minor ones."""
    fits, units = result.fits, result.units
    table = (
        {"file": [escaped(str(fit.file or "")) for fit in fits]} if _has_several_files(fits) else {}
    )
    table |= _label_texts(fits)
    naming = len(table)
    model, goodness = model_of(result), technique_of(result).goodness
    shares, minor = [term.share for term in model.terms if term.share], []

    def add(name: str) -> str:
        header = f"{name} ({units[name]})".removesuffix(" ()")
        table[header] = [
            "-" if fit.failure else with_error(fit.values[name], fit.errors[name]) for fit in fits
        ]
        return header

    for process in model.processes:
        add(process.tau.name)
        add(process.beta.name)
        if len(model.processes) > 1:
            add(process.amplitude.name)
        else:
            minor.append(add(process.mean_time.name))
            if not shares:
                minor.append(add(process.amplitude.name))
    for share in shares:
        add(share)
    further = [add(name) for term in model.terms for name in term.printed]
    table[goodness.header] = ["-" if fit.failure else goodness.text(fit.goodness) for fit in fits]
    minor += [*further[::-1], "file"] + [goodness.header] * (len(model.processes) == 1)
    bounds = ([f"{name} at its bound" for name in fit.at_bound] for fit in fits)
    table["status"] = [
        "; ".join([fit.verdict, *own]) for fit, own in zip(fits, bounds, strict=True)
    ]
    return table, naming, minor


def terminal_width() -> float:
    """Output that goes to a file or to a program has no limit."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    return (
        shutil.get_terminal_size().columns if is_terminal or "COLUMNS" in os.environ else math.inf
    )


def table_lines(result: Contents, width: float) -> list[str]:
    """A table that is too wide loses its minor columns, and is then continued in further blocks."""
    table, naming, minor = _columns(result)

    def span(names: Sequence[str]) -> int:
        return sum(max(map(len, [name, *table[name]])) + 2 for name in names) - 2

    if span(list(table)) > width:
        table["status"] = [fit.verdict for fit in result.fits]
    for name in minor:
        if name in table and span(list(table)) > width:
            if name == "file":
                table[name] = [
                    t if len(t) <= _SHORT_NAME else "..." + t[3 - _SHORT_NAME :]
                    for t in table[name]
                ]
            else:
                del table[name]
    names = list(table)
    blocks = [names[: naming + 1]]
    for name in names[naming + 1 :]:
        if span([*blocks[-1], name]) > width:
            blocks.append(names[:naming])
        blocks[-1].append(name)
    lines = []
    for block in blocks:
        widths = [span([name]) for name in block]
        rows = [block, *zip(*(table[name] for name in block), strict=True)]
        lines += ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]
    return lines[1:]


def finding_lines(result: Contents) -> list[str]:
    """Report the shared parameters and the noise."""
    lines, laws = (
        [],
        {key: (one.law, c) for one in laws_of(result) for key, c in one.constants.items()},
    )
    for name, (value, error) in result.shared.items():
        law, constant = laws.get(name, (None, None))
        text = f"{with_error(value, error)} {result.units[name]}".rstrip()
        if constant and constant.is_logarithmic and error > value / 2 > 0:
            factor = math.exp(min(error / value, 700))
            text = f"{value:.2g} {result.units[name]}, within a factor of {factor:.2g}"
        if value == value:  # a law that never reaches a glass has no Tg
            lines.append(f"{law.title}: {name} = {text}" if law else f"shared {name} = {text}")
    return lines + ([f"noise: {result.noise}"] if result.noise else [])


def _joined(names: list[str], count: int) -> str:
    """Write "Q = 1, 2" for "Q = 1" and "Q = 2"."""
    starts = {name.rpartition(" = ")[0] for name in names}
    if len(names) == count:
        return "all spectra"
    if len(starts) > 1 or not all(starts):
        return "; ".join(names)
    return f"{starts.pop()} = " + ", ".join(name.rpartition(" = ")[2] for name in names)


def problem_lines(fits: Sequence[Fit]) -> list[str]:
    """Say each doubt and failure once, with the spectra that it concerns."""
    if not any(fit.failure or fit.doubts for fit in fits):
        return []
    by_kind: dict[object, dict[str, list[str]]] = {}
    for fit, title in zip(fits, titles(fits), strict=True):
        # A doubt of the whole measurement has no parameter, and must not drown among the others.
        kinds: dict[str, object] = {d.message: (d.kind, d.parameter is None) for d in fit.doubts}
        if fit.failure:
            kinds = {fit.failure: fit.failure}
        for message, kind in kinds.items():
            by_kind.setdefault(kind, {}).setdefault(message, []).append(title)
    lines = []
    for kind, concerned in by_kind.items():
        start, groups = "error" if isinstance(kind, str) else "warning", list(concerned.items())
        if len(groups) > _MOST_ALIKE + 1:
            shown = {name for _, names in groups[:_MOST_ALIKE] for name in names}
            rest = [name for _, names in groups for name in names if name not in shown]
            groups[_MOST_ALIKE:] = [(_ALIKE, rest)] if rest else []
        for text, names in groups:
            where = _joined(list(dict.fromkeys(names)), len(fits))
            is_needed = len(fits) > 1 and where not in text
            lines.append(escaped(f"{start}: {where}: {text}" if is_needed else f"{start}: {text}"))
    return lines


def _remarks(result: Contents) -> list[str]:
    return finding_lines(result) + problem_lines(result.fits)


def as_text(result: Contents) -> str:
    return "\n".join([*table_lines(result, terminal_width()), "", *_remarks(result)]).rstrip()


def as_html(result: Contents) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        texts = (html.escape(cell).replace(" +/- ", "&nbsp;&plusmn;&nbsp;") for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    table = _columns(result)[0]
    body = "\n".join(row(cells, "td") for cells in zip(*table.values(), strict=True))
    remarks = "<br>\n".join(map(html.escape, _remarks(result)))
    head = row(list(table), "th")
    return f"<table>\n<thead>{head}</thead>\n<tbody>\n{body}\n</tbody>\n</table>\n<p>{remarks}</p>"
