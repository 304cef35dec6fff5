"""Settle the unit of an axis, which is stated by the file, given by the user, or assumed."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ._errors import ASSUMED, GIVEN, STATED, InputError, warn
from ._quantities import ENERGY, FREQUENCY, OMEGA
from ._spelling import AXIS_UNIT, plain
from ._text import Table
from ._titles import Layout, Quantity, Title, parse

# A unit and the word before it in its line, if there is one
_MENTION = re.compile(
    rf'(?<![^\s:=,;])(?:([^\s:=,;]*)(?:\s+in)?[\s:=(\[/,;"_]++)?({AXIS_UNIT})(?!\w)'
)


class Unit(NamedTuple):
    name: str
    size: float
    origin: str

    def __str__(self) -> str:
        return f"{self.name} ({self.origin})"


def in_prose(header: Sequence[str], axis: Quantity) -> tuple[str, list[str]]:
    """Return a unit that the header states, as in "energy in ueV", and all that it mentions.

    A unit after a number, as in "5 meV", belongs to that number.
    """
    if dave := re.search(r"(?im)^X Units:\s*energy[^:/\n]*[:/]\s*([^,;\t\n]+)", "\n".join(header)):
        return dave[1].strip(), []
    stated, mentioned = {}, []
    name = "energy" if axis is ENERGY else "frequency"
    lines = (
        re.sub(rf"(?i)\b({name}\s+units?|units?\s+of\s+{name})\b", name, one) for one in header
    )
    for before, unit in (pair for line in lines for pair in _MENTION.findall(line)):
        size = axis.size_of(unit)
        names_axis = re.fullmatch(f"transfers?|{axis.titles}", plain(before))
        if names_axis or (size and re.fullmatch("units?|energies|frequencies", plain(before))):
            stated[size] = unit
        if names_axis or (size and not re.search(r"\d", before)):
            mentioned.append(unit)
    return stated.popitem()[1] if len(stated) == 1 else "", mentioned


def as_title(line: str, layout: Layout) -> Title:
    """Read a sentence such as "all errors are given in %" like the title of a column."""
    text = re.sub(r"(?i)^\s*(all|the)\s|\s*[:=]|\s+(is|are|given|units?)\b", "", line)
    return parse(text.strip(" .,;\t"), layout)


def compare_with_prose(table: Table, layout: Layout, axis: Quantity, used: Unit) -> None:
    """Warn if a whole line, such as "frequency in kHz", disagrees with the title of the axis."""
    for line in table.header:
        text = re.sub(r"(?i)^\s*(x\s+)?units?\b|energies|frequencies", axis.name, line)
        said = as_title(text, layout)
        is_statement = said.quantity is axis and re.fullmatch(AXIS_UNIT, said.unit)
        if is_statement and not said.is_derived and said.size not in (None, used.size):
            warn(
                f"{table.path}: {line.strip()!r} disagrees with the header of the column; "
                f"{used.name} is used"
            )


def settle(
    path: Path, axis: Quantity, stated: str, given: str | None, mentioned: Sequence[str] = ()
) -> Unit:
    """A known unit in the file comes first, then the user's unit, and then the usual one."""
    known = "neV, ueV, meV or eV" if axis is ENERGY else "mHz to THz, or rad/s"
    given_size = given and (axis.size_of(given) or (axis is OMEGA and FREQUENCY.size_of(given)))
    if given and not given_size:
        raise InputError(f"--unit {given!r} is not a known unit of {axis.name}; use {known}")
    if stated and (size := axis.size_of(stated)):
        if given and given_size != size:
            warn(f"{path} states {stated}, so --unit is not used")
        return Unit(stated, size, STATED)
    if given and given_size:
        if re.fullmatch(AXIS_UNIT, stated) and stated.lower() != given.lower():
            warn(f"{path} states {stated}, but its numbers are read as {given}, as --unit says")
        return Unit(given, given_size, GIVEN)
    if stated and axis is OMEGA and FREQUENCY.size_of(stated):
        raise InputError(
            f"{path} states omega in {stated}, which may be a frequency or an angular frequency; "
            f"say which with --unit {stated} or --unit rad/s"
        )
    if stated:
        raise InputError(
            f"{path} states {stated!r}, which is no known unit of {axis.name}; if it means "
            f"{known}, say which with --unit, and otherwise convert the numbers first"
        )
    usual = Unit(axis.default, axis.size_of("") or 1, ASSUMED)
    if other := next((unit for unit in mentioned if axis.size_of(unit) != usual.size), ""):
        raise InputError(
            f"{path}: the unit of {axis.name} is perhaps {other}, which the header mentions; "
            "give the right unit with --unit"
        )
    return usual
