"""Refuse a table, and say what to do about it."""

import re
from collections.abc import Sequence

from ._errors import InputError
from ._labels import is_label
from ._quantities import TEMPERATURE
from ._spelling import words_of
from ._text import Table
from ._titles import Layout, Title


def other_kind(layout: Layout, titles: Sequence[Title]) -> str:
    """If the titles belong to another kind of measurement, say so and say what to do."""
    named = [title.quantity for title in titles if title.text]
    has_temperature = any(t.quantity is TEMPERATURE and is_label(t, layout) for t in titles)
    has_axis = any(quantity in layout.needs[0] for quantity in named)
    has_data = any(map(layout.is_needed, named))
    if any(title.is_unconverted for title in titles) and has_data:
        return ""
    if has_temperature and not has_axis and (has_data or named[0] is TEMPERATURE):
        axis = layout.needs[0][0].name
        return (
            f"the file looks like a temperature scan, but a fit needs a spectrum over {axis} at a "
            f"constant temperature; if a column does hold {axis}, give it the header '{axis}'"
        )
    words = [word for t in titles if t.quantity not in layout.labels for word in words_of(t.text)]
    loss = layout.needs[2][0]
    has_loss = any(title.quantity is loss and title.size for title in titles)
    for expression, advice in layout.other_kinds.items():
        if not has_loss and any(re.fullmatch(expression, word) for word in words):
            return advice
    return ""


def how_to_name(layout: Layout) -> str:
    example = ",".join(need[0].name for need in layout.needs)
    return (
        f'name every column, as in --columns "{example}"; write - for a column that is not needed'
    )


def refusal(table: Table, layout: Layout, titles: Sequence[Title], problem: str) -> InputError:
    advice = other_kind(layout, titles) or f"if the file has these data, {how_to_name(layout)}"
    if formula := next((title.text for title in titles if title.is_unconverted), ""):
        advice = (
            f"the factor, power or function in {formula!r} cannot be undone, so if that column is "
            f"needed, convert its numbers and correct its header; otherwise, {advice}"
        )
    return InputError(f"{table.path}: {problem}; {advice}")
