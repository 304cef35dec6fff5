"""Decode a text file, and split its lines into cells. An empty cell keeps its place."""

import codecs
import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._platform.system import why_unreadable
from ._errors import FORMATS, MOST_BYTES, MOST_POINTS, STATED, InputError, require_at_most

Floats = NDArray[np.float64]
Rows = dict[int, list[str]]
"""Cells, by the number of their line."""

# How a file starts: with a byte-order mark, or else with zero bytes between its letters.
_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([^\0]\0){4}": "utf-16-le",
    rb"(\0[^\0]){4}": "utf-16-be",
}
# A minus sign, wide brackets, a byte-order mark, and the mark that ends a file in DOS
_SIMPLER = {"\u2212": "-", "\uff08": "(", "\uff09": ")", "\ufeff": "", "\x1a": ""}
_SPREADSHEETS = b"PK\3\4", b"\xd0\xcf\x11\xe0"  # .xlsx and .ods; .xls
_SAMPLED_LINES = 50  # this many lines tell the separator of a file

NUMBER = r"[+-]?(?:\d++[.,]?+\d*+|[.,]\d++)(?:[eEdD][+-]?\d++)?+"
is_number = re.compile(rf"{NUMBER}|[+-]?(nan|inf)", re.I).fullmatch
_CELL_ERROR = r"N/A|NV\b|[A-Z/0]+[!?]"  # what follows a spreadsheet's #, as in #DIV/0!
is_missing = re.compile(rf"[-\u2013\u2014?]*|n[/.]?a\.?|none|null|#({_CELL_ERROR})", re.I).fullmatch
_COMMENT = re.compile(rf"#(?!{_CELL_ERROR}).*")
_is_plain = re.compile(r"[-+.\deE ]*").fullmatch
_has_numbers_in_one_cell = re.compile(rf"(?:^|\t) *+{NUMBER}(?: ++{NUMBER})++ *+(?:\t|$)").search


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
    separator: str = " "
    label_origin: str = STATED

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows.values()))

    @cached_property
    def filled(self) -> list[int]:
        """The places of the columns that are not empty."""
        rows = self.rows.values()
        return [n for n in range(self.width) if any(n < len(row) and row[n] for row in rows)]

    @cached_property
    def needed(self) -> int:
        """The width without text at the end, which a row may lack."""
        return max(filter(self.has_numbers, self.filled), default=0) + 1

    def has_numbers(self, place: int) -> bool:
        return any(place < len(row) and is_number(row[place]) for row in self.rows.values())

    def numbers(self, places: list[int]) -> Floats:
        """Return some columns, with NaN for a missing value."""
        needed = max(self.needed, max(places) + 1)
        for line, row in self.rows.items():
            # A row that lacks a cell could have the others in the wrong places.
            if len(row) < needed and any(row[n] for n in places if n < len(row)):
                raise self.error(line, f"found {len(row)} columns, but other rows have {needed}")
        cells = [row[n] if n < len(row) else "" for row in self.rows.values() for n in places]
        try:
            values = list(map(float, cells)) if _is_plain("".join(cells)) else None
        except ValueError:
            values = None
        array = np.reshape(values or self._one_by_one(cells, len(places)), (-1, len(places)))
        if (infinite := np.isinf(array).any(axis=1)).any():
            raise self.error(list(self.rows)[infinite.argmax()], "a value is infinite")
        return array.T

    def readable(self, place: int) -> Floats:
        """Return a column, with NaN for each cell that is no finite number."""
        cells = (row[place] if place < len(row) else "" for row in self.rows.values())
        values = np.array([as_float(cell) if is_number(cell) else np.nan for cell in cells])
        return np.where(np.isfinite(values), values, np.nan)

    def _one_by_one(self, cells: list[str], per_row: int) -> list[float]:
        values, marks = [], set[str]()
        for cell, line in zip(cells, np.repeat(list(self.rows), per_row), strict=True):
            if is_number(cell):
                values.append(as_float(cell))
                marks.update(mark for mark in ".," if mark in cell)
            elif is_missing(cell):
                values.append(np.nan)
            else:
                raise self.error(line, f"{cell[:40]!r} is not a number")
            if len(marks) > 1:
                raise self.error(line, "numbers have both '.' and ','; remove thousands separators")
        return values

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {problem}")


def read_lines(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {why_unreadable(error)}") from None
    if data.startswith(_SPREADSHEETS):
        raise InputError(
            f"{path} is a spreadsheet or an archive; save the sheet as a CSV file, or unpack the "
            "archive, and read the result"
        )
    encoding = next((name for start, name in _ENCODINGS.items() if re.match(start, data)), "utf-8")
    try:  # this decoder leaves out an incomplete character at the end
        text = codecs.getincrementaldecoder(encoding)().decode(data).rstrip("\0")
    except UnicodeError:  # if this garbles a unit, that unit is unknown, which is an error
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; {FORMATS}")
    require_at_most(MOST_BYTES, len(data), "bytes", path)
    require_at_most(MOST_POINTS, max(text.count("\n"), text.count("\r")), "lines", path)
    for special, simple in _SIMPLER.items():
        text = text.replace(special, simple)
    return text.splitlines()


def split(line: str, separator: str) -> list[str]:
    """Split at a separator outside quotes. Only runs of blanks count as one separator."""
    if separator == " ":
        line = " ".join(line.split())
    line = line.rstrip(",;".replace(separator, "") + " ")
    try:
        reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
        cells = next(reader) if '"' in line else line.split(separator)
    except csv.Error:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def _count_numbers(line: str, separator: str) -> int:
    return sum(bool(is_number(cell)) and cell[-1] != "," for cell in split(line, separator))


def _separator(line: str) -> str:
    """Return the separator that gives the most numbers in this line."""
    if ";" in line.rstrip(",; \t"):
        return ";"
    if "." in line and ":" in line and all(map(is_number, split(line, ":"))):  # no time of day
        return ":"
    blank = "\t" if "\t" in line.strip() and not _has_numbers_in_one_cell(line) else " "
    ways = (",", blank) if " , " in line else (blank, ",")  # the first wins a tie
    return max(ways, key=lambda way: _count_numbers(line, way))


def split_rows(lines: list[str]) -> tuple[Rows, str]:
    """Return the cells of each line that is not empty or a comment, and the usual separator."""
    texts = [_COMMENT.sub("", line) if "#" in line else line for line in lines]
    votes = Counter({" ": 0})
    for text in texts[:: -1 - len(texts) // _SAMPLED_LINES]:
        separator = _separator(text)
        votes[separator] += max(0, _count_numbers(text, separator) - 1)
    ((usual, _),) = votes.most_common(1)

    rows = {}
    for number, text in enumerate(texts, start=1):
        if _is_plain(text):  # the most frequent case, quickly
            cells = text.split()
        elif usual == " " or usual not in text or (" " in text and _has_numbers_in_one_cell(text)):
            cells = split(text, _separator(text))
        else:
            cells = split(text, usual)
        if any(cells):
            rows[number] = cells
    return rows, usual
