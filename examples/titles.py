"""Read a header: which quantity each column's title names, and in which unit."""

import re
import unicodedata
from typing import NamedTuple

from textfile import Table, split

_SPELLED = {"ε": "eps", "δ": "delta", "σ": "sigma", "ω": "omega", "ν": "nu", "μ": "u", "å": "a"}  # noqa: RUF001
_SPELLED |= {"′": "'", "’": "'", "`": "'", '"': "''", "”": "''", "epsilon": "eps"}  # noqa: RUF001
_AXIS_UNIT = r"(?:\w?Hz|\w?eV|rad/s)"
# Where blanks separate titles, brackets and these words go on with the title before them.
_WORDS = re.compile(
    r"(?ix) \S+? (?: \s*\[[^\]]*\] | \s*\([^)]*\) | \s*/\s*\S+ | \s+ (?: in\s+\S+ | transfer"
    r" | delta | δ | part | tangent | factor | modulus | (?<=angular\s)freq\S*"
    rf" | {_AXIS_UNIT} ) )* (?=\s|$)"
)


def plain(text: str) -> str:
    """Spell out Greek, in lower case, without blanks and most punctuation."""
    text = unicodedata.normalize("NFKC", text).lower()
    for letter, name in _SPELLED.items():
        text = text.replace(letter, name)
    return re.sub(r"[^\w'/%]|_", "", text)


class Quantity(NamedTuple):
    name: str
    titles: str
    """A regular expression for its `plain` titles."""
    sizes: dict[str, float] | None = None
    """Expressions for its `plain` units, and their sizes. None: the unit does not matter."""
    default: str = ""
    """The unit of an axis that states none."""

    def size_of(self, unit: str) -> float | None:
        unit = re.sub("^M(?=H)", "mega", re.sub("^m(?=H)", "milli", unit or self.default))
        sizes = self.sizes or {".*": 1.0}
        return next((size for form, size in sizes.items() if re.fullmatch(form, plain(unit))), None)


class Layout(NamedTuple):
    """What a program reads."""

    needs: list[list[Quantity]]
    """In the order of a file without titles, each with what can stand for it. The last three are
    the axis and the data; one before them may be missing."""
    foreign: str
    """An expression for words that name some other quantity."""


class Title(NamedTuple):
    text: str = ""
    quantity: Quantity | None = None
    unit: str = ""
    is_foreign: bool = False

    @property
    def says_something(self) -> bool:
        return bool(self.quantity or self.is_foreign)


def parse(text: str, layout: Layout) -> Title:
    words = [*re.findall(r"[^\W_]+['\"]*", text), re.split(r"[(\[/]", text)[0]]
    cuts = [match.start() for match in re.finditer(r"[\s_/,(\[{]|$", text)]
    for cut in reversed(cuts):
        rest = text[cut:].lstrip(" ,")
        unit = re.sub(r"^[\s_/(\[{]*(in\s+)?|,.*|[\s\])}]*$", "", rest)
        for quantity in (q for need in layout.needs for q in need):
            # "Eps' error" is no eps', but "f rpm" is a frequency in an unknown unit.
            is_known = quantity.sizes and quantity.size_of(unit)
            is_unit = rest[:1] in "([{/" or quantity.default or is_known
            if is_unit and re.fullmatch(quantity.titles, plain(text[:cut])):
                return Title(text, quantity, unit)
    stated = re.search(rf"[(\[{{/]\s*([^\])}}]*)|[\s_]({_AXIS_UNIT})$", text)
    is_foreign = any(re.fullmatch(layout.foreign, plain(word)) for word in words)
    return Title(text, None, (stated[1] or stated[2] or "") if stated else "", is_foreign)


def splits(line: str) -> list[list[str]]:
    """Return the ways to cut a line into titles, the likeliest first."""
    masked = re.sub(r"[(\[][^\])]*[\])]", lambda match: match[0].replace(",", "\1"), line)
    ways = [[cell.replace("\1", ",") for cell in split(masked, mark)] for mark in "\t;,"]
    ways += [split(line, " ")] * line.startswith('"')
    ways = [cells for cells in ways if len(cells) > 1]
    return [*ways, _WORDS.findall(line), re.split(r"\s\s+", line)]


def read_titles(table: Table, layout: Layout) -> list[Title]:
    """Of the header's lines with a title for each column, take the one that names the most."""
    width, needed = table.width, table.needed  # each takes a pass over the rows
    best, units = [Title()] * width, [""]
    for line in reversed(table.header):
        ways = splits(line)
        texts = next((t for t in ways if needed <= len(t) <= width), [])
        texts = texts + [""] * (width - len(texts))
        units += [""] * (width - len(units))
        pairs = zip(texts, units, strict=True)
        found = [parse(t if u in t else f"{t} [{u}]", layout) for t, u in pairs]
        named = sum(title.says_something for title in found)
        if line is table.header[-1] or named > max(1, sum(t.says_something for t in best)):
            best = found
        # Some programs put the units in a row of their own.
        units = [cell.strip("[]()") for cell in ways[0]][:width]
        units *= any(re.fullmatch(_AXIS_UNIT, unit) for unit in units)
    if {"y", "e"} <= {plain(title.text) for title in best} and len(layout.needs) == 4:
        # In Mantid's X, Y, E, the E is the error.
        roles = {letter: need[0] for letter, need in zip("xye", layout.needs[1:], strict=True)}
        best = [t._replace(quantity=roles.get(plain(t.text), t.quantity)) for t in best]
    return best


def unit_in_prose(table: Table, axis: Quantity) -> str:
    """Find "energy in ueV" or "unit: kHz" in the header, but not "5 meV"."""
    pattern = rf"([^\s:=]*)(?:\s+in)?[\s:=(\[]+({_AXIS_UNIT})\b"
    for before, unit in re.findall(pattern, "\n".join(reversed(table.header))):
        if re.search(r"\d", before) or axis.size_of(unit) is None:
            continue
        if re.fullmatch(f"units?|transfers?|energies|frequencies|{axis.titles}", plain(before)):
            return str(unit)
        if axis.size_of(unit) != axis.size_of(""):
            return f"perhaps {unit}"
    return ""
