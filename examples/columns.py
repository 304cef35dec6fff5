"""Read columns of numbers from a text file, as instruments and spreadsheets write them."""

import codecs
import math
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # it starts like the mark of UTF-16
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?|nan|inf)", re.IGNORECASE)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #N/A or #DIV/0!


class InputError(Exception):
    """The input cannot be used; the message says why."""


def _text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    # A legacy code page can garble only the titles, which are skipped.
    text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as UTF-8 text or CSV")
    return text.replace("\N{MINUS SIGN}", "-").replace("\x1a", "")


def _fields(line: str) -> list[str]:
    """Split a line. Commas separate fields only if nothing else does."""
    line = _COMMENT.sub("", line).replace('"', "").strip().strip(",;").strip()
    if ";" in line:
        return [field.strip() for field in line.split(";")]
    words = line.split()
    if len(words) > 1 and not any(word[0] == "," or word[-1] == "," for word in words):
        return words
    return [field.strip() for field in line.split(",")] if line else []


def _is_title(fields: list[str]) -> bool:
    """Tell a title from a damaged first row, which is still mostly numbers."""
    words = re.split(r"[\s,]+", " ".join(fields))
    return 2 * sum(bool(_NUMBER.fullmatch(word)) for word in words) <= len(words)


def _check_order(path: Path, titles: list[str], layout: str) -> None:
    """Stop if a title names one of the columns, but stands above another."""
    names = layout.lower().split(", ")
    # In the neutron programs' "X, Y, E", E is the error and not the energy.
    if len(titles) != len(names) or [title.lower() for title in titles[-3:]] == ["x", "y", "e"]:
        return
    for position, title in enumerate(titles):
        stem = re.split(r"[^a-z']", title.lower())[0]
        named = [i for i, name in enumerate(names) if name.startswith(stem)]
        if named and position not in named:
            raise InputError(
                f"{path}: column {position + 1} is {title!r}; the order must be {layout}"
            )


def read_columns(path: Path, layouts: dict[int, str]) -> NDArray[np.float64]:
    """Return the columns. `layouts` names them, for each number of columns that is allowed.

    Blank lines, comments after '#' and titles above the data are skipped. NaN is let through.
    """
    rows: list[list[float]] = []
    marks: set[str] = set()
    titles: list[str] = []
    for number, line in enumerate(_text(path).splitlines(), start=1):
        fields, where = _fields(line), f"{path}, line {number}"
        words = [field for field in fields if not _NUMBER.fullmatch(field)]
        if not rows and _is_title(fields):
            titles = fields or _fields(line.lstrip(" #")) or titles
            continue
        if not fields:
            continue
        if words:
            raise InputError(f"{where}: {words[0][:40]!r} is not a number")
        if len(fields) not in layouts:
            expected = " or ".join(f"{count} ({names})" for count, names in layouts.items())
            raise InputError(f"{where}: found {len(fields)} columns, expected {expected}")
        marks |= set("".join(fields)) & set(".,")
        if len(marks) > 1:
            raise InputError(f"{where}: numbers have both '.' and ','; drop thousands separators")
        rows.append([float(field.lower().replace(",", ".").replace("d", "e")) for field in fields])
        if any(map(math.isinf, rows[-1])):
            raise InputError(f"{where}: a value is infinite")
        layouts = {len(fields): layouts[len(fields)]}
    if not rows:
        raise InputError(f"{path} has no rows of numbers ({' or '.join(layouts.values())})")
    _check_order(path, titles, layouts[len(rows[0])])
    return np.array(rows).T
