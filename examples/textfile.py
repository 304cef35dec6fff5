"""Split a text file, as instruments and spreadsheets write them, into a header and cells."""

import codecs
import csv
import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # it starts like the mark of UTF-16
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_is_number = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?|nan|inf)", re.I).fullmatch
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #N/A or #DIV/0!


class InputError(Exception):
    """The input cannot be used; the message says why."""


class Table(NamedTuple):
    path: Path
    header: list[str]
    """The lines above the data."""
    rows: dict[int, list[str]]
    """The cells, by the number of their line."""

    @property
    def width(self) -> int:
        return max(map(len, self.rows.values()))

    @property
    def needed(self) -> int:
        """The width without text at the end, which a row may lack."""
        return max(filter(self.has_numbers, range(self.width)), default=0) + 1

    def has_numbers(self, column: int) -> bool:
        return any(column < len(row) and _is_number(row[column]) for row in self.rows.values())

    def numbers(self, columns: list[int]) -> Floats:
        """Return some columns. NaN is let through."""
        # A row that lacks a cell could have the others in the wrong places.
        needed, values, marks = self.needed, [], set()
        for line, row in self.rows.items():
            where = f"{self.path}, line {line}"
            if len(row) <= max(needed - 1, *columns):
                raise InputError(f"{where}: found {len(row)} columns, and other rows have {needed}")
            cells = [row[column] for column in columns]
            if words := [cell for cell in cells if not _is_number(cell)]:
                raise InputError(f"{where}: {words[0][:40]!r} is not a number")
            marks |= set("".join(cells)) & set(".,")
            if len(marks) > 1:
                raise InputError(
                    f"{where}: numbers have both '.' and ','; drop thousands separators"
                )
            values.append(
                [float(cell.lower().replace(",", ".").replace("d", "e")) for cell in cells]
            )
            if any(map(math.isinf, values[-1])):
                raise InputError(f"{where}: a value is infinite")
        return np.array(values).T


def _text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    try:
        text = data.decode(
            next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
        )
    except UnicodeError:  # if this garbles a unit, that unit is unknown, which is an error
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as UTF-8 text or CSV")
    return text.replace("\N{MINUS SIGN}", "-").replace("\x1a", "")


def split(line: str, separator: str) -> list[str]:
    """Split at a separator outside quotes. Runs of blanks or tabs count as one."""
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells if cell.strip() or not separator.isspace()]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _cells(line: str) -> list[str]:
    """Split a row of data in the way that gives the most numbers."""
    line = _COMMENT.sub("", line).strip().rstrip(",; \t")
    if ";" in line:
        return split(line, ";")
    ways = [split(" ".join(line.split()), " "), split(line, ",")]
    if "\t" in line:  # then blanks belong to a text, unless they stand between numbers
        cells = split(line, "\t")
        if not any(" " in cell and all(map(_is_number, cell.split())) for cell in cells):
            ways[0] = cells
    return max(ways, key=lambda cells: sum(bool(_is_number(c)) and c[-1] != "," for c in cells))


def _starts_data(cells: list[str], last: list[str]) -> bool:
    """Tell a title from a first row, which even if damaged is like the last, or mostly numbers."""
    words = re.split(r"[\s,]+", " ".join(cells).strip())
    ours, usual = ({i for i, cell in enumerate(row) if _is_number(cell)} for row in (cells, last))
    mostly = 2 * sum(bool(_is_number(word)) for word in words) > len(words)
    is_damaged = len(cells) == len(last) and len(usual - ours) == 1
    return mostly or (len(ours) > 1 and ours <= usual and (ours == usual or is_damaged))


def _grouped(table: Table, lines: list[str]) -> Table:
    """Unfold DAVE's grouped ASCII: two counts, two axes, and S and sigma group by group."""
    numbers, rows = list(table.rows), list(table.rows.values())
    size, groups = int(rows[0][0]), int(rows[1][0])
    data = 2 + size + groups
    if [len(row) for row in rows] != [1] * data + [2] * size * groups:
        raise InputError(
            f"{table.path} starts as a DAVE file of {groups} groups of {size} points, "
            "but does not hold just those"
        )
    axes = [lines[numbers[first] - 2] for first in (2 + size, 2)]
    names = [re.sub(r"(?i)values?:?", "", x).strip(" #:") if "#" in x else "-" for x in axes]
    unfolded = {
        line: rows[2 + size + i // size] + rows[2 + i % size] + rows[data + i]
        for i, line in enumerate(numbers[data:])
    }
    return Table(table.path, ["\t".join([*names, "S", "sigma"])], unfolded)


def read_table(path: Path) -> Table:
    """Blank lines and comments after '#' are skipped."""
    lines = _text(path).splitlines()
    rows = {n: cells for n, line in enumerate(lines, start=1) if (cells := _cells(line))}
    last = next(reversed(rows.values()), [])
    first = next((n for n, cells in rows.items() if _starts_data(cells, last)), None)
    if first is None:
        raise InputError(f"{path} has no rows of numbers")
    header = [line.strip().lstrip("#%!").strip() for line in lines[: first - 1]]
    rows = {n: cells for n, cells in rows.items() if n >= first}
    table = Table(path, [line for line in header if re.search(r"\w", line)], rows)
    counts = [" ".join(row) for row in list(rows.values())[:2]]
    if len(rows) > 4 and all(count.isdecimal() and 0 < int(count) < 1e7 for count in counts):
        return _grouped(table, lines)
    return table
