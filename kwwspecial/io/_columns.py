"""Choose a table's columns, by their titles or the user's options, and convert their units."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ._errors import InputError, warn
from ._labels import is_label, name_of
from ._quantities import ANGLE, NUMBER, Q
from ._text import Floats, Table
from ._titles import Layout, Quantity, Title, parse, read_titles, splits, unit_in_prose

Columns = str | Sequence[int | str] | None
"""The option: numbers or names, in a list or with commas between them."""


class Column(NamedTuple):
    quantity: Quantity
    place: int
    title: str
    unit: str
    """As the file states it, or empty."""

    @property
    def where(self) -> str:
        return f"column {self.place + 1} ({self.title})".removesuffix(" ()")


class Choice(NamedTuple):
    data: list[Column]
    """The axis and two columns of data, or one if a sweep has only the loss."""
    labels: list[Column]

    def __str__(self) -> str:
        notes = []
        for column in self.labels + self.data:
            quantity = column.quantity
            unit = column.unit or (quantity.default and f"{quantity.default} (assumed)")
            note = f"{quantity.name} from {column.where}"
            notes.append(f"{note} in {unit}" if unit and quantity.sizes else note)
        return "; ".join(notes)


def _labels(layout: Layout, titles: list[Title]) -> list[Column]:
    """A Q in an unknown unit is kept, to be refused. Other columns are then just not labels."""
    return [
        Column(quantity, place, text, unit)
        for place, (text, quantity, unit, _) in enumerate(titles)
        if quantity and (quantity is Q or is_label(quantity, text, unit, layout))
    ]


def _by_number(table: Table, layout: Layout, titles: list[Title], places: list[int]) -> Choice:
    """A title still tells a unit, and tan(delta) from eps''."""
    axis, first, second = layout.needs
    orders = {3: layout.needs, 4: [layout.labels, *layout.needs]}
    if not layout.is_neutron:
        orders[2] = [axis, second[:1]]
    if len(places) not in orders or len(set(places) & set(range(table.width))) < len(places):
        names = ", ".join(need[0].name for need in (axis, first, second))
        raise InputError(f"--columns needs different numbers from 1 to {table.width}, for {names}")
    columns = []
    for place, need in zip(places, orders[len(places)], strict=True):
        text, quantity, unit, _ = titles[place]
        if quantity is None or quantity not in need:
            quantity = need[0]
            if not (quantity.default or quantity.size_of(unit)):
                unit = ""
        columns.append(Column(quantity, place, text, unit))
    if len(columns) == 4:
        return Choice(columns[1:], columns[:1])
    return Choice(columns, [c for c in _labels(layout, titles) if c.place not in places])


def _named(table: Table, need: list[Quantity], titles: list[Title], taken: int) -> Column | None:
    """Return the column of the first quantity in `need` that a title names."""
    for quantity in need:
        named = [
            Column(quantity, place, title.text, title.unit)
            for place, title in enumerate(titles)
            if title.quantity is quantity and place != taken
        ]
        named = [column for column in named if quantity.size_of(column.unit)] or named[:1]
        if len(named) > 1:
            raise InputError(f"{table.path} has several columns of {need[0].name}; give --columns")
        if named:
            return named[0]
    return None


def _by_title(table: Table, layout: Layout, titles: list[Title]) -> Choice:
    """A column whose title says nothing counts by its place, if the table has no others."""
    places = [i for i, title in enumerate(titles) if table.has_numbers(i) or title.quantity]
    if len(places) == 3:  # "spectrum of water" is no row of titles
        titles = [Title(t.text) if t.quantity in (NUMBER, ANGLE) else t for t in titles]
    labels = _labels(layout, titles)
    if len(places) > 3:
        # Where no data are named, the "titles" may be prose; only the first column is then a label.
        names_data = any(title.quantity in need for title in titles for need in layout.needs)
        aside = {label.place for label in labels if names_data or label.place == places[0]}
        places = [place for place in places if place not in aside]
    if layout.is_neutron and len(places) == 4 and not labels:
        text, _, unit, _ = titles[places[0]]
        if not titles[places[0]].says_something:
            labels = [Column(Q, places[0], text, unit)]
        if not titles[places[0]].quantity:
            del places[0]

    last = _named(table, layout.needs[2], titles, -1)
    middle = _named(table, layout.needs[1], titles, last.place if last else -1)
    found = [_named(table, layout.needs[0], titles, -1), middle, last]
    has_loss = not layout.is_neutron and last and last.quantity is layout.needs[2][0]
    has_blank = len(places) == 3 and not all(titles[place].says_something for place in places)
    if has_loss and found[0] and last and not middle and not has_blank:
        return Choice([found[0], last], labels)

    columns = []
    for n, (column, need) in enumerate(zip(found, layout.needs, strict=True)):
        if column is None and len(places) != 3:
            listed = ", ".join(title.text for title in titles if title.text) or "no titles"
            raise InputError(
                f"{table.path}: found {table.needed} columns ({listed[:300]}), and none is named "
                f"{need[0].name}; if one holds it, give --columns"
            )
        if column is None:
            title = titles[places[n]]
            if title.says_something:
                raise InputError(
                    f"{table.path}: column {places[n] + 1} is {title.text!r}, where "
                    f"{need[0].name} belongs; if that is what it holds, give --columns"
                )
            column = Column(need[0], places[n], title.text, title.unit)
        columns.append(column)
    return Choice(columns, labels)


def _check_last_line(table: Table, layout: Layout) -> None:
    """Titles that cannot be matched to the columns must not contradict the usual order."""
    words = [parse(word, layout) for word in splits(table.header[-1])[0]]
    named = [w.quantity for w in words if w.quantity and w.quantity not in layout.labels]
    usual = [need[0] for need in layout.needs]
    out_of_order = len(named) > 1 and named != [q for q in usual if q in named]
    starts_with_title = bool(words and named) and words[0].quantity is named[0]
    has_foreign = len(words) < table.width + 3 and any(word.is_foreign for word in words)
    if out_of_order or (starts_with_title and has_foreign):
        raise InputError(
            f"{table.path}: the titles {table.header[-1]!r} do not fit {table.width} columns; "
            "give --columns"
        )


def _are_titles(titles: list[Title], layout: Layout) -> bool:
    """Tell new titles between the rows from a remark."""
    named = [t for t in titles if any(t.quantity in need for need in layout.needs)]
    has_axis = any(title.quantity in layout.needs[0] for title in named)
    unknown = sum(not title.says_something for title in titles)
    if has_axis:
        return len(named) > 1 or not unknown
    return len(named) > 1 and unknown <= 1


def find_columns(
    table: Table, layout: Layout, option: Columns, before: Choice | None, is_as_wide: bool
) -> Choice:
    """A later table of a file keeps what was chosen `before`, unless its header says otherwise."""
    titles = read_titles(table, layout)
    words = [
        str(w).strip() for w in (option.split(",") if isinstance(option, str) else option or [])
    ]
    if before and not _are_titles(titles, layout):
        if not is_as_wide:
            raise InputError(
                f"{table.path}, line {min(table.rows)}: found {table.needed} columns, and the "
                "rows above have another number"
            )
        choice = before
    elif not option:
        if table.header and not any(title.says_something for title in titles):
            _check_last_line(table, layout)
        choice = _by_title(table, layout, titles)
    elif all(word.isdecimal() for word in words):
        choice = _by_number(table, layout, titles, [int(word) - 1 for word in words])
    elif len(words) == table.width:
        skipped = Title("-", is_foreign=True)
        named = [skipped if word == "-" else parse(word, layout) for word in words]
        choice = _by_title(table, layout, named)
    else:
        raise InputError(
            f"--columns has {len(words)} names, but {table.path} {table.width} columns"
        )
    axis = choice.data[0]
    if choice is before:
        unit = unit_in_prose(table, axis.quantity)
    else:
        unit = axis.unit or titles[axis.place].unit or unit_in_prose(table, axis.quantity)
    if before and (not unit or unit.startswith("perhaps")):
        unit = before.data[0].unit
    return choice._replace(data=[axis._replace(unit=unit), *choice.data[1:]])


def unit_to_use(path: Path, axis: Quantity, stated: str, option: str | None) -> str:
    """The option counts where the file states no unit, or an unknown one."""
    if not option:
        return stated
    if axis.size_of(option) is None:
        raise InputError(f"--unit: {option!r} is no known unit of {axis.name}")
    if not stated or axis.size_of(stated) is None:
        return option
    if axis.size_of(stated) != axis.size_of(option):
        warn(f"{path} states {stated}, so --unit is not used")
    return stated


def size_of(path: Path, where: str, quantity: Quantity, unit: str) -> float:
    size = quantity.size_of(unit)
    if size is None:
        advice = "; give --unit" if quantity.default else ""
        raise InputError(
            f"{path}: {where} has the unit {unit!r}, which is no known unit of "
            f"{quantity.name}{advice}"
        )
    return size


def read_columns(table: Table, columns: list[Column]) -> Floats:
    """Return the values, in units of size 1."""
    sizes = [[size_of(table.path, c.where, c.quantity, c.unit)] for c in columns]
    return table.numbers([column.place for column in columns]) * sizes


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
        name = name_of(column.quantity, column.unit)
        if name not in labels or len(set(values)) < len(set(labels[name])):
            labels[name] = values
    return labels
