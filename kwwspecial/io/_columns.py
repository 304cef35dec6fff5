"""Choose a table's columns, by their titles or the user's options, and convert their units."""

import numpy as np

from ._arguments import Columns as Columns
from ._checks import check_units, check_unplaced, warn_of_unknown
from ._choice import Choice, Column
from ._errors import ASSUMED, GIVEN, STATED, InputError, warn
from ._given import given_titles
from ._header import read_titles
from ._labels import is_label, name_of
from ._quantities import ANGLE, NUMBER, TANGENT, Q
from ._refusals import refusal
from ._scales import warn_of_scales
from ._text import Floats, Table
from ._titles import Layout, Quantity, Title
from ._units import compare_with_prose, in_prose, settle

_MOST_DECADES = 30  # a column that reaches further from 1 cannot hold logarithms


def _column(quantity: Quantity, place: int, title: Title) -> Column:
    origin = title.origin if title.quantity else ASSUMED
    size = (title.held or quantity).size_of(title.unit)
    return Column(quantity, place, title._replace(origin=origin), size)


def _named(table: Table, layout: Layout, titles: list[Title], n: int, taken: int) -> Column | None:
    """Return the column of the first quantity in the n-th need that a title names.

    A title with a wrong unit is returned only if there is no other, so that it is refused.
    """
    named = [
        _column(quantity, place, title)
        for quantity in layout.needs[n]
        for place, title in enumerate(titles)
        if title.quantity is quantity and place != taken
    ]
    named = [column for column in named if column.size] or named[:1]
    named = _simplest([column for column in named if column.quantity is named[0].quantity])
    if len(named) > 1:
        raise refusal(
            table, layout, titles, f"there are several columns of {named[0].quantity.name}"
        )
    return named[0] if named else None


def _simplest(columns: list[Column]) -> list[Column]:
    """Leave out a column such as log f or 1000/T if another one holds the quantity itself."""
    direct = [column.quantity for column in columns if not column.title.is_derived]
    return [c for c in columns if not (c.title.is_derived and c.quantity in direct)]


def _by_title(
    table: Table, layout: Layout, titles: list[Title]
) -> tuple[list[Column], list[Column]]:
    """Return the columns of data and of labels.

    A column whose title says nothing counts by its place, if the table has no others.
    """
    places = [n for n in table.filled if table.has_numbers(n) or titles[n].quantity]
    if len(places) == 3:  # "Spectrum" can be the title of the signal
        titles = [Title(t.text) if t.quantity in (NUMBER, ANGLE) else t for t in titles]
    # A Q in an unknown unit is kept, to be refused. Other columns are then just not labels.
    labels = [
        _column(title.quantity, place, title)
        for place, title in enumerate(titles)
        if title.quantity and (title.quantity is Q or is_label(title, layout))
    ]
    if len(places) > 3:
        # Where no data are named, the "titles" may be prose; only the first column is then a label.
        names_data = any(layout.is_needed(title.quantity) for title in titles)
        aside = {label.place for label in labels if names_data or label.place == places[0]}
        places = [place for place in places if place not in aside]
    if layout.is_neutron and len(places) == 4 and not labels:
        if not titles[places[0]].says_something:
            labels = [_column(Q, places[0], titles[places[0]])]
        if not titles[places[0]].quantity:
            del places[0]

    last = _named(table, layout, titles, 2, -1)
    middle = _named(table, layout, titles, 1, last.place if last else -1)
    axis = _named(table, layout, titles, 0, -1)
    has_blank = len(places) == 3 and not all(titles[place].says_something for place in places)
    lacks_real_part = not (middle or has_blank or layout.is_neutron)
    if axis and last and last.quantity is not TANGENT and lacks_real_part:
        return [axis, last], _simplest(labels)

    data = []
    for n, (column, need) in enumerate(zip([axis, middle, last], layout.needs, strict=True)):
        if column is None and len(places) != 3:
            listed = ", ".join(title.text for title in titles if title.text)[:300] or "no headers"
            problem = f"found {table.needed} columns ({listed}), and none is named {need[0].name}"
            raise refusal(table, layout, titles, problem)
        if column is None and (title := titles[places[n]]).says_something:
            problem = f"column {places[n] + 1} is {title.text!r}, where {need[0].name} belongs"
            raise refusal(table, layout, titles, problem)
        data.append(column or _column(need[0], places[n], titles[places[n]]))
    return data, _simplest(labels)


def _are_titles(table: Table, titles: list[Title], layout: Layout) -> bool:
    """Tell new titles between the rows from a remark."""
    named = [title for title in titles if layout.is_needed(title.quantity)]
    unknown = sum(not titles[place].says_something for place in table.filled)
    if any(title.quantity in layout.needs[0] for title in named):
        return len(named) > 1 or not unknown
    return len(named) > 1 and unknown <= 1


def find_columns(
    table: Table, layout: Layout, words: list[str], unit: str | None, before: Choice | None
) -> Choice:
    """A later table of a file keeps what was chosen `before`, unless its header says otherwise."""
    titles = read_titles(table, layout)
    if before and not _are_titles(table, titles, layout):
        if table.width != before.table.width and table.needed != before.table.needed:
            problem = f"found {table.needed} columns, but the rows above have {before.table.needed}"
            raise table.error(min(table.rows), problem)
        data, labels, stated, decisive = before.data, before.labels, "", before.table
    else:
        if not any(title.says_something for title in titles) and all(map(str.isdecimal, words)):
            check_unplaced(table, layout, has_numbers=bool(words), has_unit=bool(unit))
        used = given_titles(table, layout, titles, words) if words else titles
        data, labels = _by_title(table, layout, used)
        stated, decisive = data[0].title.unit, table
        check_units(table, layout, titles, data, labels)
        warn_of_unknown(table, layout, data, labels)
        warn_of_scales(table, layout, data)

    axis = data[0]
    prose, mentioned = in_prose(table.header, axis.quantity)
    held = axis.title.held or axis.quantity
    if before and not (stated or prose) and before.unit.origin != ASSUMED:
        settled = before.unit
    else:
        settled = settle(table.path, held, stated or prose, unit, mentioned)
    if stated and settled.origin == STATED:
        compare_with_prose(table, layout, axis.quantity, settled)
    if settled.origin == STATED and stated and stated != titles[axis.place].unit:
        settled = settled._replace(origin=GIVEN)  # in a name of --columns
    return Choice([axis._replace(size=settled.size), *data[1:]], labels, settled, decisive)


def read_columns(table: Table, columns: list[Column]) -> Floats:
    """Return the values, in units of size 1."""
    values = table.numbers([column.place for column in columns])
    for row, column in zip(values, columns, strict=True):
        base = column.title.base
        if base and (np.abs(row) * np.log10(base) > _MOST_DECADES).any():
            raise InputError(
                f"{table.path}: the numbers in {column.where} are too large for logarithms; "
                "correct the header"
            )
        row[:] = column.title.convert(row, column.size or 1)
    return values


def read_labels(table: Table, columns: list[Column]) -> dict[str, Floats]:
    """Of several columns for one label, the steadiest is the nominal one."""
    labels: dict[str, Floats] = {}
    for column in columns:
        try:
            values = read_columns(table, [column])[0]
        except InputError as error:
            if column.quantity is Q:
                raise
            if column.quantity is NUMBER or not table.has_numbers(column.place):
                continue  # such as "RT"; sweeps still part where the frequency starts again
            warn(f"{error}; the label is taken from the other cells of {column.where}")
            values = column.title.convert(table.readable(column.place), column.size or 1)
        name = name_of(column.title._replace(quantity=column.quantity))
        if name not in labels or len(np.unique(values)) < len(np.unique(labels[name])):
            labels[name] = values
    return labels
