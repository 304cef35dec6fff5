"""Choose a table's columns, by their titles or the user's options, and convert their units."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ._errors import ASSUMED, GIVEN, STATED, InputError, warn
from ._labels import label_of, name_of
from ._quantities import ANGLE, NUMBER, OMEGA, TANGENT, TEMPERATURE, Q
from ._text import Floats, Table
from ._titles import Layout, Quantity, Title, parse, read_titles, splits, words_of
from ._units import Unit, in_prose, settle

Columns = str | Sequence[int | str] | None
"""The option: numbers or names, in a list or with commas between them."""

_SKIPPED = Title("-", is_foreign=True)
_MOST_DECADES = 30  # a column that reaches further from 1 cannot hold logarithms


class Column(NamedTuple):
    quantity: Quantity
    place: int
    title: Title
    size: float | None
    """The size of its unit, or None if the unit is unknown."""

    @property
    def where(self) -> str:
        return f"column {self.place + 1} ({self.title.text})".removesuffix(" ()")


def _column(quantity: Quantity, place: int, title: Title) -> Column:
    origin = title.origin if title.quantity else ASSUMED
    return Column(quantity, place, title._replace(origin=origin), quantity.size_of(title.unit))


class Choice(NamedTuple):
    data: list[Column]
    """The axis and two columns of data, or one if a sweep has only the loss."""
    labels: list[Column]
    unit: Unit
    """The unit of the axis."""
    table: Table
    """The table whose header decided this."""

    @property
    def data_unit(self) -> tuple[str, float]:
        """The unit of a sweep's data and its size. If the parts differ, it is that of the loss."""
        for column in reversed(self.data[1:]):
            if column.quantity is not TANGENT and column.title.unit:
                return column.title.unit, column.size or 1
        return "", 1

    @property
    def label_origin(self) -> str:
        return self.labels[0].title.origin if self.labels else self.table.label_origin

    def __str__(self) -> str:
        notes, places = [], dict[str, list[str]]()
        for column in self.labels + self.data:
            quantity, title = column.quantity, column.title
            unit = self.unit if quantity.default else quantity.sizes and title.unit
            logarithm = {0: "", 10: "log10 of "}.get(int(title.base), "ln of ")
            notes.append(f"{logarithm}{quantity.name} from {column.where}")
            notes[-1] += f" in {unit}" if unit else ""
            places.setdefault(title.origin, []).append(str(column.place + 1))
        for origin, numbers in places.items():
            notes.append(f"column{'s' * (len(numbers) > 1)} {', '.join(numbers)} {origin}")
        return "; ".join(notes)


def _other_kind(layout: Layout, titles: Sequence[Title]) -> str:
    """If the titles belong to another kind of measurement, say so and say what to do."""
    words = [word for title in titles for word in words_of(title.text)]
    named = [title.quantity for title in titles if title.text]
    has_temperature = any(t.quantity is TEMPERATURE and (t.unit or t.text != "t") for t in titles)
    has_axis = any(quantity in layout.needs[0] for quantity in named)
    has_data = any(map(layout.is_needed, named))
    if has_temperature and not has_axis and (has_data or named[0] is TEMPERATURE):
        axis = layout.needs[0][0].name
        return (
            f"the file looks like a temperature scan, but a fit needs a spectrum over {axis} at a "
            f"constant temperature; if a column does hold {axis}, give it the header '{axis}'"
        )
    loss = layout.needs[2][0]
    has_loss = any(title.quantity is loss and loss.size_of(title.unit) for title in titles)
    for expression, advice in layout.other_kinds.items():
        if not has_loss and any(re.fullmatch(expression, word) for word in words):
            return advice
    return ""


def _refusal(table: Table, layout: Layout, titles: Sequence[Title], problem: str) -> InputError:
    example = ",".join(need[0].name for need in layout.needs)
    advice = _other_kind(layout, titles) or (
        f'if the file has these data, name every column, as in --columns "{example}"; write - '
        "for a column that is not needed"
    )
    return InputError(f"{table.path}: {problem}; {advice}")


def _named(table: Table, layout: Layout, titles: list[Title], n: int, taken: int) -> Column | None:
    """Return the column of the first quantity in the n-th need that a title names."""
    for quantity in layout.needs[n]:
        named = [
            _column(quantity, place, title)
            for place, title in enumerate(titles)
            if title.quantity is quantity and place != taken
        ]
        named = [column for column in named if not column.title.base] or named
        named = [column for column in named if column.size] or named[:1]
        if len(named) > 1:
            problem = f"there are several columns of {quantity.name}"
            raise _refusal(table, layout, titles, problem)
        if named:
            return named[0]
    return None


def _by_title(
    table: Table, layout: Layout, titles: list[Title]
) -> tuple[list[Column], list[Column]]:
    """Return the columns of data and of labels.

    A column whose title says nothing counts by its place, if the table has no others.
    """
    places = [n for n in table.filled if table.has_numbers(n) or titles[n].quantity]
    if len(places) == 3:  # "spectrum of water" is no row of titles
        titles = [Title(t.text) if t.quantity in (NUMBER, ANGLE) else t for t in titles]
    # A Q in an unknown unit is kept, to be refused. Other columns are then just not labels.
    labels = [
        _column(title.quantity, place, title)
        for place, title in enumerate(titles)
        if title.quantity and (title.quantity is Q or label_of(title, layout))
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
        return [axis, last], labels

    data = []
    for n, (column, need) in enumerate(zip([axis, middle, last], layout.needs, strict=True)):
        if column is None and len(places) != 3:
            listed = ", ".join(title.text for title in titles if title.text)[:300] or "no headers"
            problem = f"found {table.needed} columns ({listed}), and none is named {need[0].name}"
            raise _refusal(table, layout, titles, problem)
        if column is None and (title := titles[places[n]]).says_something:
            problem = f"column {places[n] + 1} is {title.text!r}, where {need[0].name} belongs"
            raise _refusal(table, layout, titles, problem)
        data.append(column or _column(need[0], places[n], titles[places[n]]))
    return data, labels


def _check_unplaced(table: Table, layout: Layout, has_numbers: bool, has_unit: bool) -> None:
    """Titles that cannot be matched to the columns must not contradict what is assumed."""
    usual = [need[0] for need in layout.needs]
    for line in table.header[-2:]:  # a row of units may follow the titles
        words = [parse(word, layout) for word in splits(line)[0]]
        named = [word.quantity for word in words if layout.is_needed(word.quantity)]
        if has_numbers:  # they give the order, but do not say which column must be converted
            is_in_radians = "rad" in line.lower() and usual[0] not in named
            is_unclear = OMEGA in named and not (has_unit or is_in_radians)
            is_unclear |= TANGENT in named and not (usual[1] in named and usual[2] in named)
        else:
            is_unclear = named != [quantity for quantity in usual if quantity in named]
        is_unclear = len(named) > 1 and (is_unclear or any(word.base for word in words))
        if named and words[0].quantity is named[0] and line == table.header[-1] and not has_numbers:
            is_unclear |= len(words) < table.width + 3 and any(word.is_foreign for word in words)
        if is_unclear:
            problem = f"the headers {line.strip()!r} do not fit {table.width} columns"
            raise _refusal(table, layout, words, problem)


def _counted(table: Table, places: list[int]) -> list[int]:
    """Columns count as in a spreadsheet. Commands for version 0.3 skip those left empty by tabs."""
    if set(places) <= set(table.filled):
        return places
    if not (table.separator.isspace() and all(0 <= place < len(table.filled) for place in places)):
        filled = ", ".join(str(place + 1) for place in table.filled)[:300]
        raise InputError(
            f"--columns must choose from the columns 1 to {table.width} of {table.path} that are "
            f"not empty, which are {filled}"
        )
    shown = [table.filled[place] for place in places]
    warn(
        f"{table.path}: --columns points at an empty column, so empty columns are not counted; "
        f"a spreadsheet shows the chosen columns as {','.join(str(place + 1) for place in shown)}"
    )
    return shown


def _given_titles(
    table: Table, layout: Layout, titles: list[Title], words: list[str]
) -> list[Title]:
    """Return titles that say what --columns says. The file's titles still tell the units."""
    given = [_SKIPPED] * table.width
    if all(word.isdecimal() for word in words):
        axis, _, loss = layout.needs
        orders = {3: layout.needs, 4: [layout.labels, *layout.needs]}
        if not layout.is_neutron:
            orders[2] = [axis, [quantity for quantity in loss if quantity is not TANGENT]]
        if len(words) not in orders or len(set(map(int, words))) < len(words):
            needed = ", ".join(need[0].name for need in layout.needs)
            raise InputError(f"--columns needs different numbers, for {needed}")
        places = _counted(table, [int(word) - 1 for word in words])
        wanted = [
            Title(titles[n].text, titles[n].quantity if titles[n].quantity in need else need[0])
            for n, need in zip(places, orders[len(words)], strict=True)
        ]
        if len(words) < 4:
            given = [title if title.quantity in layout.labels else _SKIPPED for title in titles]
    elif len(words) == len(table.filled) or table.filled[-1] < len(words) <= table.width:
        places = table.filled
        names = words if len(words) == len(places) else [words[place] for place in places]
        wanted = [_SKIPPED if name == "-" else parse(name, layout) for name in names]
    else:
        raise InputError(
            f"--columns has {len(words)} names, but {table.path} has {table.width} columns"
        )

    for place, title in zip(places, wanted, strict=True):
        stated, quantity = titles[place], title.quantity
        if quantity and quantity.default and stated.quantity is TEMPERATURE:
            raise _refusal(table, layout, titles, f"column {place + 1} is {stated.text!r}")
        if quantity and _contradicts(stated, quantity, layout):
            warn(
                f"{table.path}: column {place + 1} is read as {quantity.name}, as --columns says, "
                f"although its header is {stated.text!r}"
            )
        unit = stated.unit or ("rad/s" if stated.quantity is OMEGA is not quantity else "")
        if quantity and not (quantity.default or quantity.size_of(unit)):
            unit = ""
        base = title.base or stated.base
        given[place] = title._replace(unit=title.unit or unit, base=base, origin=GIVEN)
    return given


def _contradicts(stated: Title, quantity: Quantity, layout: Layout) -> bool:
    if stated.quantity is None:
        return "impedance" in _other_kind(layout, [stated])
    are_axes = stated.quantity.default and quantity.default  # then the unit tells them apart
    return stated.quantity is not quantity and not are_axes


def _are_titles(table: Table, titles: list[Title], layout: Layout) -> bool:
    """Tell new titles between the rows from a remark."""
    named = [title for title in titles if layout.is_needed(title.quantity)]
    unknown = sum(not titles[place].says_something for place in table.filled)
    if any(title.quantity in layout.needs[0] for title in named):
        return len(named) > 1 or not unknown
    return len(named) > 1 and unknown <= 1


def find_columns(
    table: Table, layout: Layout, option: Columns, unit: str | None, before: Choice | None
) -> Choice:
    """A later table of a file keeps what was chosen `before`, unless its header says otherwise."""
    titles = read_titles(table, layout)
    items = option.split(",") if isinstance(option, str) else [] if option is None else option
    words = [str(item).strip() for item in items] if any(map(str, items)) else []
    if before and not _are_titles(table, titles, layout):
        if table.width != before.table.width and table.needed != before.table.needed:
            problem = f"found {table.needed} columns, but the rows above have {before.table.needed}"
            raise table.error(min(table.rows), problem)
        data, labels, stated, decisive = before.data, before.labels, "", before.table
    else:
        if not any(title.says_something for title in titles) and all(map(str.isdecimal, words)):
            _check_unplaced(table, layout, has_numbers=bool(words), has_unit=bool(unit))
        used = _given_titles(table, layout, titles, words) if words else titles
        data, labels = _by_title(table, layout, used)
        stated, decisive = data[0].title.unit, table
        for column in data[1:] + labels:
            if column.size is None:
                problem = f"{column.where} is in {column.title.unit!r}, which is no known unit"
                advice = _other_kind(layout, titles) or "convert the numbers or correct the header"
                raise InputError(f"{table.path}: {problem} of {column.quantity.name}; {advice}")

    axis = data[0]
    prose, mentioned = in_prose(table.header, axis.quantity)
    if before and not (stated or prose) and before.unit.origin != ASSUMED:
        settled = before.unit
    else:
        settled = settle(table.path, axis.quantity, stated or prose, unit, mentioned)
    if settled.origin == STATED and stated and stated != titles[axis.place].unit:
        settled = settled._replace(origin=GIVEN)  # in a name of --columns
    return Choice([axis._replace(size=settled.size), *data[1:]], labels, settled, decisive)


def read_columns(table: Table, columns: list[Column]) -> Floats:
    """Return the values, in units of size 1."""
    values = table.numbers([column.place for column in columns])
    for row, column in zip(values, columns, strict=True):
        if base := column.title.base:
            if (np.abs(row) * np.log10(base) > _MOST_DECADES).any():
                raise InputError(
                    f"{table.path}: the numbers in {column.where} are too large for logarithms; "
                    "correct the header"
                )
            row[:] = base**row
        row *= column.size or 1
    return values


def read_labels(table: Table, columns: list[Column]) -> dict[str, Floats]:
    """Of several columns for one label, the steadiest is the nominal one."""
    labels: dict[str, Floats] = {}
    for column in columns:
        try:
            values = read_columns(table, [column])[0]
        except InputError:
            if column.quantity is Q:
                raise
            continue  # such as "RT"; sweeps still part where the frequency starts again
        name = name_of(column.quantity, column.title.unit)
        if name not in labels or len(np.unique(values)) < len(np.unique(labels[name])):
            labels[name] = values
    return labels
