"""Warn if something in a header suggests that a column has another scale than it is read with."""

import re

from ._choice import Column
from ._errors import warn
from ._quantities import SIGMA, TANGENT
from ._spelling import is_scale, is_unit, plain
from ._text import Table, split
from ._titles import Layout
from ._units import as_title

_PERCENT = re.compile(r"(?i)\bin\s+(%|per\s?cent)|[(\[]%[)\]]")


def warn_of_scales(table: Table, layout: Layout, data: list[Column]) -> None:
    for column in data:
        lines = _unused_scales(table, column)
        if column.quantity in (SIGMA, TANGENT) and "%" not in data[1].title.unit:
            lines += _percentages(table, layout, column)
        if lines:
            warn(
                f"{table.path}: the line {lines[0].strip()!r} is not applied to {column.where}; if "
                "it should be, convert the numbers"
            )
    if layout.is_neutron and _differ(data[1].title.unit, data[2].title.unit):
        warn(
            f"{table.path}: {data[2].where} is read in the unit of {data[1].where}, although their "
            "units differ; convert the numbers or correct the header"
        )


def _unused_scales(table: Table, column: Column) -> list[str]:
    """Return the last line of the header if it has a cell such as "x1000" that no title took up."""
    if table.separator == " " or not table.header or column.title.is_derived:
        return []
    cells = split(table.header[-1], table.separator)
    cell = cells[column.place].strip("[]()") if column.place < len(cells) else ""
    is_unused = len(cells) > 2 and is_scale(cell) and cell not in column.title.unit
    return table.header[-1:] if is_unused else []


def _percentages(table: Table, layout: Layout, column: Column) -> list[str]:
    """Return the lines such as "errors in %" about a column that has no unit of its own."""
    lines = [] if column.title.unit else filter(_PERCENT.search, table.header)
    said = {line: as_title(_PERCENT.sub("(%)", line), layout) for line in lines}
    return [
        line for line, one in said.items() if (one.quantity, one.unit) == (column.quantity, "%")
    ]


def _differ(one: str, other: str) -> bool:
    """Whether two units clearly differ, as counts and counts/s do, or 1/meV and 1/ueV."""
    shorter, longer = sorted((plain(one), plain(other)), key=len)
    if not (is_unit(one) and is_unit(other)) or shorter in ("1", longer):
        return False
    without_prefix = {re.sub("[num]ev", "ev", unit) for unit in (shorter, longer)}
    return longer.startswith(f"{shorter}/") or len(without_prefix) == 1
