"""Warn of numbers in which a comma, a point or a blank could separate thousands."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ._errors import warn
from ._text import Table, as_float, is_number

# A temperature above 4,000 degrees is not plausible, so "293,150" has a decimal comma.
_HOT = re.compile(r"(?<![\d.,])[1-3],\d{3}(?!\d)")
_may_be_thousands = re.compile(r"[+-]?[1-9]\d{0,2}[,.]\d{3}").fullmatch
_GROUPED = r"[+-]?(?:\d+|[1-9]\d{0,2}(?: \d{3})+)"
_may_be_grouped_csv = re.compile(rf"{_GROUPED}(?:,{_GROUPED}){{2,}}").fullmatch


class Used(NamedTuple):
    """A table, and the places of the columns that are read."""

    table: Table
    data: list[int]
    temperatures: list[int]


def warn_of_thousands(used: list[Used]) -> None:
    """`used` has all tables of a file, because one number anywhere can settle the question."""
    if problem := _doubt_of_blanks([one.table for one in used]) or _doubt_of_marks(used):
        warn(f"{used[0].table.path}: {problem}")


def _doubt_of_blanks(tables: list[Table]) -> str:
    """Below "f,G',G''", the row "2,85 293,1 200" may be 2, 85293 and 1200."""
    first = tables[0]
    commas = first.header[-1].count(",") if first.header else 0
    lines = (" ".join(row) for table in tables for row in table.rows.values())
    is_grouped = (line.count(",") == commas and _may_be_grouped_csv(line) for line in lines)
    if first.separator != " " or not all(is_grouped):
        return ""
    return (
        f"the blanks in {' '.join(first.rows[min(first.rows)])!r} are taken to separate the "
        "columns; if they separate thousands, remove them from all numbers"
    )


def _doubt_of_marks(used: list[Used]) -> str:
    number = next(filter(_may_be_thousands, _suspects(used)), "")
    return number and (
        f"{number} is read as {as_float(number):g}; if {number[-4]!r} separates thousands in this "
        "file, remove it from all numbers"
    )


def _suspects(used: list[Used]) -> Iterator[str]:
    """Yield the numbers whose mark is not shown to be the decimal one, as by 0,293 or 85,29.

    A point is suspect only beside decimal commas, or in a table that `_has_grouping_points`.
    """
    tables = [one.table for one in used]
    has_commas = any(_numbers_with(",", tables))
    if not has_commas:
        yield from (number for table in tables for number in _stated_temperatures(table))
    elif all(map(_may_be_thousands, _numbers_with(",", tables))):
        for table, data, temperatures in used:
            yield from _stated_temperatures(table)
            yield from filter(_HOT.fullmatch, _cells(table, temperatures))
            yield from (cell for cell in _cells(table, data) if "," in cell)
    are_points_open = all(map(_may_be_thousands, _numbers_with(".", tables)))
    if are_points_open and (has_commas or any(map(_has_grouping_points, used))):
        yield from (cell for one in used for cell in _cells(one.table, one.data) if "." in cell)


def _has_grouping_points(used: Used) -> bool:
    """Whether a column is like 500, 1.000 and 5.000, with a point in all but the small numbers.

    Semicolons separate the columns in those countries where a point separates thousands.
    """
    if used.table.separator != ";":
        return False
    for place in used.data:
        numbers = list(filter(is_number, _cells(used.table, [place])))
        whole = [number for number in numbers if "." not in number]
        if 0 < len(whole) < len(numbers) and all(re.fullmatch(r"-?\d{1,3}", one) for one in whole):
            return True
    return False


def _numbers_with(mark: str, tables: list[Table]) -> Iterator[str]:
    rows = (row for table in tables for row in table.rows.values() if mark in "".join(row))
    return (cell for row in rows for cell in row if mark in cell and is_number(cell))


def _cells(table: Table, places: list[int]) -> list[str]:
    return [row[n] for row in table.rows.values() for n in places if n < len(row)]


def _stated_temperatures(table: Table) -> list[str]:
    """Return a number such as that in "T = 1,250 K", if it has become a label of the table."""
    temperatures = [value for name, value in table.labels.items() if name.startswith("T")]
    stated = _HOT.findall("\n".join(table.header))
    return [number for number in stated if as_float(number) in temperatures]
