"""Check that nothing in a header contradicts the choice of columns, or is left unexplained."""

import re
from itertools import combinations, pairwise, takewhile

from ._choice import Column
from ._errors import ASSUMED, InputError, warn
from ._header import is_prose_word, splits
from ._neighbours import is_of_another
from ._quantities import FREQUENCY, OMEGA, SIGMA, TANGENT
from ._refusals import how_to_name, other_kind, refusal
from ._spelling import FACTOR, with_operators
from ._text import Table
from ._titles import Layout, Quantity, Title, parse, resembles

# What makes an error bar something other than one standard deviation in the unit of the signal
_SCALE = re.compile(
    rf"{FACTOR}|%|‰|percent|\brel|\bfrac|\bk(?=c)|[2-9]\s*(?:sigma|\u03c3|sd)|s\^2|^\w?ev$"
)
_ONE_SIGMA = r"\b68([.,]\d+)?\s?%"  # its level of confidence
_MOST_WORDS = 12  # a longer line is not taken for three titles


def check_units(
    table: Table, layout: Layout, titles: list[Title], data: list[Column], labels: list[Column]
) -> None:
    problems = [
        f"{column.where} is in {column.title.unit!r}, which is no known unit of "
        f"{(column.title.held or column.quantity).name}"
        for column in data[1:] + labels
        if column.size is None
    ]
    if layout.is_neutron and data[2].title.unit and _scale(data[1]) != _scale(data[2]):
        problems.append(
            f"{data[2].where} is in {data[2].title.unit!r}, but sigma must be one standard "
            f"deviation in the unit of {data[1].where}"
        )
    if problems:
        advice = other_kind(layout, titles) or "convert the numbers or correct the header"
        raise InputError(f"{table.path}: {problems[0]}; {advice}")


def _scale(column: Column) -> list[str]:
    unit = re.sub(_ONE_SIGMA, "", with_operators(column.title.unit).lower())
    return [found[0] for found in _SCALE.finditer(unit)]


def _fits(title: Title, quantity: Quantity, layout: Layout, partner: str = "") -> bool:
    """Whether a title allows its column to be read as this quantity, without a conversion."""
    allowed = [quantity, OMEGA] if quantity is FREQUENCY and "rad" in title.unit else [quantity]
    if title.says_something:
        return title.quantity in allowed and bool(title.size) and not title.is_derived
    if quantity is SIGMA and is_of_another(title.text, quantity, partner, layout):
        return False
    return any(resembles(title, one, layout, partner) for one in allowed)


def warn_of_unknown(table: Table, layout: Layout, data: list[Column], labels: list[Column]) -> None:
    """A column that counts by its place must not have a title that could mean something else."""
    partners = {data[-2].place: data[-1].title.text, data[-1].place: data[-2].title.text}
    unknown = [
        f"{column.where} is {column.quantity.name}"
        for column in labels + data
        if column.title.origin == ASSUMED
        and not _fits(column.title, column.quantity, layout, partners.get(column.place, ""))
    ]
    if unknown:
        warn(
            f"{table.path}: it is assumed that {' and '.join(unknown)}, because the header is not "
            f"understood; to confirm or change this, {how_to_name(layout)}"
        )


def check_unplaced(table: Table, layout: Layout, has_numbers: bool, has_unit: bool) -> None:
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
        formulas = [word for word in words if word.is_derived or word.is_unconverted]
        has_factor = any(re.fullmatch(FACTOR, with_operators(word.text)) for word in words)
        is_unclear |= has_factor or bool(formulas)
        is_unclear &= len(named) + sum(not word.quantity for word in formulas) > 1
        if named and words[0].quantity is named[0] and line == table.header[-1] and not has_numbers:
            is_unclear |= len(words) < table.width + 3 and any(word.is_foreign for word in words)
        problem = f"the headers {line.strip()!r} do not fit {table.width} columns"
        if is_unclear:
            raise refusal(table, layout, words, problem)
        is_assumed = not has_numbers and table.needed <= 3 + layout.is_neutron
        if is_assumed and len(named) > 1 and not _may_be_usual(words, layout):
            warn(
                f"{table.path}: {problem}, so the usual order is assumed; to confirm or change "
                f"this, {how_to_name(layout)}"
            )


def _may_be_usual(words: list[Title], layout: Layout) -> bool:
    """Whether the words can be joined to the usual three titles, perhaps within a sentence."""
    colons = [n + 1 for n, word in enumerate(words) if word.text.endswith(":")]
    texts = [word.text for word in words[max(colons, default=0) :]]
    texts = list(takewhile(lambda text: not is_prose_word(text), texts))
    if texts and (texts[0] == "L" or parse(texts[0], layout).quantity in layout.labels):
        del texts[0]  # SPEC's titles start with #L
    named = sum(layout.is_needed(parse(text, layout).quantity) for text in texts)
    if named < 2 or not 3 <= len(texts) <= _MOST_WORDS:
        return True
    for cuts in combinations(range(1, len(texts)), 2):
        titles = [parse(" ".join(texts[a:b]), layout) for a, b in pairwise([0, *cuts, len(texts)])]
        partners = ["", titles[2].text, titles[1].text]
        if all(_fits(titles[n], layout.needs[n][0], layout, partners[n]) for n in range(3)):
            return True
    return False
