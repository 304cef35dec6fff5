"""Decode a text file, as instruments and spreadsheets write them, and cut its lines into cells."""

import codecs
import csv
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ._errors import FORMATS, MOST_BYTES, MOST_POINTS, InputError, require_at_most

Floats = NDArray[np.float64]
Rows = dict[int, list[str]]
"""Cells, by the number of their line."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # it starts like the mark of UTF-16
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
NUMBER = r"[+-]?(?:\d++[.,]?+\d*+|[.,]\d++)(?:[eEdD][+-]?\d++)?+"
is_number = re.compile(rf"{NUMBER}|[+-]?(nan|inf)", re.I).fullmatch
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #N/A or #DIV/0!
_has_only_blanks = re.compile(r"[-+.\deE \t]*").fullmatch
_has_only_commas = re.compile(r"[-+.\deE]+(,[-+.\deE]+)+").fullmatch


def as_float(cell: str) -> float:
    return float(cell.lower().replace(",", ".").replace("d", "e"))


@dataclass
class Table:
    """Rows that follow each other, and the text above them."""

    path: Path
    header: list[str]
    rows: Rows
    labels: dict[str, float] = field(default_factory=dict)
    """What that text says of the spectrum, such as its Q. If anything, a new one starts here."""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows.values()))

    @cached_property
    def needed(self) -> int:
        """The width without text at the end, which a row may lack."""
        return max(filter(self.has_numbers, range(self.width)), default=0) + 1

    def has_numbers(self, column: int) -> bool:
        return any(column < len(row) and is_number(row[column]) for row in self.rows.values())

    def numbers(self, columns: list[int]) -> Floats:
        """Return some columns. NaN is let through."""
        # A row that lacks a cell could have the others in the wrong places.
        needed = max(self.needed, max(columns) + 1)
        values, marks = np.empty((len(self.rows), len(columns))), set[str]()
        for index, (line, row) in enumerate(self.rows.items()):
            if len(row) < needed:
                raise self._error(line, f"found {len(row)} columns, and other rows have {needed}")
            cells = [row[column] for column in columns]
            if not all(map(is_number, cells)):
                word = next(cell for cell in cells if not is_number(cell))
                raise self._error(line, f"{word[:40]!r} is not a number")
            marks.update(filter("".join(cells).__contains__, ".,"))
            if len(marks) > 1:
                raise self._error(line, "numbers have both '.' and ','; drop thousands separators")
            values[index] = [as_float(cell) for cell in cells]
        if (infinite := np.isinf(values).any(axis=1)).any():
            raise self._error(list(self.rows)[infinite.argmax()], "a value is infinite")
        return values.T

    def _error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {problem}")


def read_lines(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeError:  # if this garbles a unit, that unit is unknown, which is an error
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; {FORMATS}")
    require_at_most(MOST_BYTES, len(data), "bytes", path)
    require_at_most(MOST_POINTS, max(text.count("\n"), text.count("\r")), "lines", path)
    return text.replace("\N{MINUS SIGN}", "-").replace("\x1a", "").splitlines()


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


def cells_of(line: str) -> list[str]:
    """Split a row of data in the way that gives the most numbers. A comment has no cells."""
    if _has_only_blanks(line):  # the two usual cases, quickly
        return line.split()
    if _has_only_commas(line):
        return line.split(",")
    line = _COMMENT.sub("", line).strip().rstrip(",; \t")
    if ";" in line:
        return split(line, ";")
    ways = [split(" ".join(line.split()), " "), split(line, ",")]
    if "\t" in line:  # then blanks belong to a text, unless they stand between numbers
        cells = split(line, "\t")
        if not any(" " in cell and all(map(is_number, cell.split())) for cell in cells):
            ways[0] = cells
    return max(ways, key=lambda cells: sum(bool(is_number(c)) and c[-1] != "," for c in cells))
