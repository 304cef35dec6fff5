"""Recognise a measurement that cannot be read, so that it is not overwritten."""

from contextlib import suppress
from pathlib import Path

from ._blocks import read_tables
from ._errors import InputError
from ._header import read_titles
from ._quantities import DIELECTRIC, MODULUS, NEUTRON


def looks_like_data(path: Path) -> bool:
    """Whether a text file has rows of numbers, and the titles or the shape of a spectrum.

    Titles must name two of its columns. Without any, the readers take three or four columns.
    """
    for layout in (DIELECTRIC, MODULUS, NEUTRON):
        with suppress(InputError):
            table = read_tables(path, layout)[0]
            titles = read_titles(table, layout)
            named = [any(title.quantity in need for title in titles) for need in layout.needs]
            is_bare = not any(title.text for title in titles)
            if sum(named) > 1 or (is_bare and table.needed in (3, 4)):
                return True
    return False
