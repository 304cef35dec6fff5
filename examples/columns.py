"""Choose a table's columns, by their titles or the user's options, and convert their units."""

import argparse
import sys
from typing import NamedTuple

from textfile import Floats, InputError, Table
from titles import Layout, Quantity, Title, parse, read_titles, splits, unit_in_prose


class Column(NamedTuple):
    quantity: Quantity
    place: int
    title: str
    unit: str
    """As the file states it, or empty."""


def add_options(parser: argparse.ArgumentParser, layout: Layout, units: str, example: str) -> None:
    order = ", ".join(need[0].name for need in layout.needs)
    parser.add_argument(
        "--columns",
        help=f"where titles do not tell: the numbers of the columns for {order}, with commas; "
        f'or a name for every column, as in "{example}"',
    )
    default = layout.needs[-3][0].default
    parser.add_argument("--unit", help=f"where the file states none: {units} (default: {default})")


def _by_number(
    table: Table, layout: Layout, titles: list[Title], places: list[int]
) -> list[Column]:
    """A title still tells a unit, and tan(delta) from eps''."""
    if not 3 <= len(set(places) & set(range(table.width))) == len(places) <= len(layout.needs):
        names = ", ".join(need[0].name for need in layout.needs)
        raise InputError(f"--columns needs different numbers from 1 to {table.width}, for {names}")
    columns = []
    for place, need in zip(places, layout.needs[-len(places) :], strict=True):
        text, quantity, unit, _ = titles[place]
        if quantity not in need:
            quantity, unit = need[0], unit if need[0].default else ""
        columns.append(Column(quantity or need[0], place, text, unit))
    return columns


def _by_title(table: Table, layout: Layout, titles: list[Title]) -> list[Column]:
    """A column whose title says nothing counts by its place, if the table has no others."""
    places = [i for i, title in enumerate(titles) if table.has_numbers(i) or title.quantity]
    usual = [None, *places][-len(layout.needs) :] if 3 <= len(places) <= len(layout.needs) else []
    columns = []
    for n, need in enumerate(layout.needs):
        named = [
            Column(q, i, t.text, t.unit)
            for q in need
            for i, t in enumerate(titles)
            if t.quantity is q
        ]
        named = [column for column in named if column.quantity is named[0].quantity]
        named = [column for column in named if column.quantity.size_of(column.unit)] or named[:1]
        place, name = usual[n] if usual else None, need[0].name
        is_optional = n < len(layout.needs) - 3
        if len(named) > 1:
            raise InputError(f"{table.path} has several columns of {name}; give --columns")
        if named:
            columns += named
        elif place is not None and not titles[place].says_something:
            columns.append(Column(need[0], place, titles[place].text, titles[place].unit))
        elif place is not None and not (is_optional and titles[place].quantity):
            raise InputError(
                f"{table.path}: column {place + 1} is {titles[place].text!r}, where {name} "
                "belongs; if that is what it holds, give --columns"
            )
        elif not is_optional:
            listed = ", ".join(title.text for title in titles if title.text) or "no titles"
            raise InputError(
                f"{table.path}: found {len(places)} columns ({listed}), and none is named {name}"
                + ("; give --columns" if len(places) > 2 else "; the fit needs 3")
            )
    return columns


def _check_last_line(table: Table, layout: Layout) -> None:
    """Titles that cannot be matched to the columns must not contradict the usual order."""
    words = [parse(word, layout) for word in splits(table.header[-1])[0]]
    named, usual = [w.quantity for w in words if w.quantity], [need[0] for need in layout.needs]
    out_of_order = len(named) > 1 and named != [q for q in usual if q in named]
    foreign = (
        words[0].quantity and len(words) < table.width + 3 and any(w.is_foreign for w in words)
    )
    if out_of_order or foreign:
        raise InputError(
            f"{table.path}: the titles {table.header[-1]!r} do not fit {table.width} columns; "
            "give --columns"
        )


def find_columns(table: Table, layout: Layout, option: str | None) -> list[Column]:
    titles, words = read_titles(table, layout), [w.strip() for w in (option or "").split(",")]
    if not option:
        if table.header and not any(title.says_something for title in titles):
            _check_last_line(table, layout)
        columns = _by_title(table, layout, titles)
    elif all(word.isdecimal() for word in words):
        columns = _by_number(table, layout, titles, [int(word) - 1 for word in words])
    elif len(words) == table.width:
        columns = _by_title(table, layout, [parse(word, layout) for word in words])
    else:
        raise InputError(
            f"--columns has {len(words)} names, but {table.path} {table.width} columns"
        )
    axis = columns[-3]
    unit = axis.unit or titles[axis.place].unit or unit_in_prose(table, axis.quantity)
    columns[-3] = axis._replace(unit=unit)
    return columns


def _with_unit(table: Table, axis: Column, unit: str) -> Column:
    size, stated = axis.quantity.size_of(unit), axis.unit and axis.quantity.size_of(axis.unit)
    if size is None:
        raise InputError(f"--unit: {unit!r} is no known unit of {axis.quantity.name}")
    if stated and stated != size:
        print(f"warning: {table.path} states {axis.unit}, so --unit is not used", file=sys.stderr)
    return axis if stated else axis._replace(unit=unit)


def read_columns(table: Table, columns: list[Column], unit: str | None) -> Floats:
    """Return the values in units of size 1, and print what was taken for what."""
    if unit:
        columns = [*columns[:-3], _with_unit(table, columns[-3], unit), *columns[-2:]]
    values, notes = table.numbers([column.place for column in columns]), []
    for row, (quantity, place, title, stated) in zip(values, columns, strict=True):
        where = f"column {place + 1}" + f" ({title})" * bool(title)
        if (size := quantity.size_of(stated)) is None:
            raise InputError(
                f"{table.path}: {where} has the unit {stated!r}, which is no known unit of "
                + quantity.name
                + "; give --unit" * bool(quantity.default)
            )
        row *= size
        used = stated or (quantity.default and f"{quantity.default} (assumed)")
        notes.append(
            f"{quantity.name} from {where}" + f" in {used}" * bool(used and quantity.sizes)
        )
    print(f"{table.path.name}: {'; '.join(notes)}")
    return values
