"""Recognise a measurement that cannot be read, so that it is not overwritten."""

from contextlib import suppress
from pathlib import Path

from ._blocks import read_tables
from ._errors import InputError
from ._header import read_titles
from ._quantities import DIELECTRIC, MODULUS, NEUTRON


def has_titles_of_data(path: Path) -> bool:
    """Whether a text file has rows of numbers, and titles for two of the columns of a spectrum."""
    for layout in (DIELECTRIC, MODULUS, NEUTRON):
        with suppress(InputError):
            titles = read_titles(read_tables(path, layout)[0], layout)
            named = [any(title.quantity in need for title in titles) for need in layout.needs]
            if sum(named) > 1:
                return True
    return False
