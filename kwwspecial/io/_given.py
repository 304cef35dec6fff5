"""The option --columns, which gives the columns titles in place of the file's."""

from ._errors import GIVEN, ColumnsDoNotFit, InputError, warn
from ._labels import is_label
from ._quantities import FREQUENCY, TANGENT, TEMPERATURE
from ._refusals import other_kind, refusal
from ._spelling import is_unit
from ._text import Table
from ._titles import Layout, Quantity, Title, parse

_SKIPPED = Title("-", is_foreign=True)


def _counted(table: Table, places: list[int]) -> list[int]:
    """Columns count as in a spreadsheet. Commands for version 0.3 skip those left empty by tabs."""
    if set(places) <= set(table.filled):
        return places
    if not (table.separator.isspace() and all(0 <= place < len(table.filled) for place in places)):
        filled = ", ".join(str(place + 1) for place in table.filled)[:300]
        raise ColumnsDoNotFit(
            f"--columns must choose from the columns 1 to {table.width} of {table.path} that are "
            f"not empty, which are {filled}"
        )
    shown = [table.filled[place] for place in places]
    warn(
        f"{table.path}: --columns points at an empty column, so empty columns are not counted; "
        f"a spreadsheet shows the chosen columns as {','.join(str(place + 1) for place in shown)}"
    )
    return shown


def given_titles(
    table: Table, layout: Layout, titles: list[Title], words: list[str]
) -> list[Title]:
    """Return titles that say what --columns says."""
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
        raise ColumnsDoNotFit(
            f"--columns has {len(words)} names, but {table.path} has {table.width} columns"
        )

    for place, title in zip(places, wanted, strict=True):
        stated, quantity = titles[place], title.quantity
        if quantity and quantity.default and stated.quantity is TEMPERATURE:
            raise refusal(table, layout, titles, f"column {place + 1} is {stated.text!r}")
        if quantity and not title.is_derived and _contradicts(stated, quantity, layout):
            warn(
                f"{table.path}: column {place + 1} is read as {quantity.name}, as --columns says, "
                f"although its header is {stated.text!r}"
            )
        given[place] = _completed(title, stated, layout)._replace(origin=GIVEN)
    return given


def _completed(title: Title, stated: Title, layout: Layout) -> Title:
    """The file's title still tells the unit and the formula, unless the given one does."""
    if not title.quantity:
        return title
    is_axis = title.quantity is FREQUENCY and stated.quantity in layout.needs[0]
    is_same = is_axis or title.quantity is stated.quantity
    if is_same and not (title.unit or title.formula or title.factor != 1):
        title = stated._replace(text=title.text, base=title.base)
    title = title._replace(unit=title.unit or stated.unit, base=title.base or stated.base)
    is_usable = title.size or title.quantity in layout.needs[0]
    return title if is_usable or title.unit != stated.unit else title._replace(unit="")


def _contradicts(stated: Title, quantity: Quantity, layout: Layout) -> bool:
    if stated.is_unconverted:
        return not (stated.quantity and quantity.default)  # then its unit is refused
    if stated.quantity is None:
        return "first convert" in other_kind(layout, [stated])
    if quantity in layout.labels and is_unit(stated.unit) and not is_label(stated, layout):
        return True
    are_axes = stated.quantity.default and quantity.default  # then the unit tells them apart
    return stated.quantity is not quantity and not are_axes
