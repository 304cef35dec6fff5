"""Read a header: which quantity each column's title names, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ._text import Table, split

_SPELLED = {"ε": "eps", "δ": "delta", "σ": "sigma", "ω": "omega", "ν": "nu", "μ": "u", "å": "a"}  # noqa: RUF001
_SPELLED |= {"′": "'", "’": "'", "`": "'", '"': "''", "”": "''", "epsilon": "eps", "θ": "theta"}  # noqa: RUF001
# What looks like a unit of frequency or energy. It includes some that are not converted, so that
# they are refused and not overlooked.
_AXIS_UNIT = (
    r"(?i:(?:\w|milli|kilo|mega|giga)?Hz|(?:[munµμk]|(?:micro|milli|nano|mu)-?)?eV|rpm"
    r"|(?:rad|1)\s?/\s?(?:[pn]?s|sec|cm|min)|(?:rad[\s.*]?s|[pn]?s|cm)(?:\^?-1|⁻¹))"
)
# A unit at the end of a title: alone, after a blank, or joined on as in "FrequencyMHz"
_LAST_UNIT = rf"(?:^|[\s_])({_AXIS_UNIT}|[kMG]?Pa)$|(?<=[a-zE])([mkMGT]?Hz|[mun]?eV)$"
# Where blanks separate titles, brackets and these words go on with the title before them.
_WORDS = re.compile(
    r"(?ix) (?<!\S) (?: (?:M|set|sample|measured) \s (?= temp\S*\s*[\[(/] ) )? \S+?"
    r" (?: \s*\[[^\]]*\] | \s*\([^)]*\) | \s*/\s*\S+ | \s+ (?: in\s+\S+ | transfer"
    r" | delta | δ | part | tangent | factor | modulus | (?<=angular\s)freq\S* | (?<=x\s)value"
    rf" | {_AXIS_UNIT} ) )* (?=\s|$)"
)
_IN_PARENTHESES = r"\(((?:[^()]|\([^()]*\))*)\)"


def plain(text: str) -> str:
    """Spell out Greek and magnitudes, in lower case, without blanks and most punctuation."""
    text = unicodedata.normalize("NFKC", text).lower()
    for letter, name in _SPELLED.items():
        text = text.replace(letter, name)
    text = re.sub(r"^\s*(?:\|(?=.*\|)|(?=\w+\*\s*$))", "abs", text)  # |G| and G*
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
        unit = re.sub("^M(?=[HP])", "mega", re.sub("^m(?=[HP])", "milli", unit or self.default))
        sizes = self.sizes or {".*": 1.0}
        return next((size for form, size in sizes.items() if re.fullmatch(form, plain(unit))), None)


@dataclass(frozen=True, eq=False)
class Layout:
    """What a reader looks for."""

    needs: list[list[Quantity]]
    """The axis and two columns of data, in the order of a file without titles, each with what
    can stand for it."""
    labels: list[Quantity]
    """What tells spectra apart. The first can be a fourth column, before the others."""
    foreign: str
    """An expression for words that name some other quantity."""
    is_neutron: bool = False


class Title(NamedTuple):
    text: str = ""
    quantity: Quantity | None = None
    unit: str = ""
    is_foreign: bool = False

    @property
    def says_something(self) -> bool:
        return bool(self.quantity or self.is_foreign)


@lru_cache(maxsize=1000)  # each block of a file repeats its titles
def parse(text: str, layout: Layout) -> Title:
    known = [quantity for need in (*layout.needs, layout.labels) for quantity in need]
    cuts = [match.start() for match in re.finditer(r"[\s_/,(\[{]|$", text)]
    for cut in reversed(cuts[:10]):  # no name has more words
        name, rest = plain(text[:cut]), text[cut:].lstrip(" ,")
        unit = re.sub(r"^[\s_/(\[{]*(in\s+)?|,.*|[\s\])}]*$", "", rest)
        for quantity in (q for q in known if re.fullmatch(q.titles, name)):
            # "Eps' error" is no eps', but "f rpm" is a frequency in an unknown unit.
            is_known = quantity.sizes and quantity.size_of(unit)
            if rest[:1] in "([{/" or quantity.default or is_known:
                return Title(text, quantity, unit)
    words = [*re.findall(r"[^\W_]+['\"]*", text), re.split(r"[(\[/]", text)[0]]
    stated = re.search(rf"{_LAST_UNIT}|[(\[{{/]\s*([^\])}}]*)", text)
    is_foreign = any(re.fullmatch(layout.foreign, plain(word)) for word in words)
    return Title(
        text, None, (stated[1] or stated[2] or stated[3] or "") if stated else "", is_foreign
    )


def splits(line: str) -> list[list[str]]:
    """Return the ways to cut a line into titles, the likeliest first."""
    line = re.sub(r"\s+Distribution=\w+", "", line.strip())  # Mantid's remark is no title
    if re.fullmatch(rf"(?:{_IN_PARENTHESES}[\s,;]*)+", line):  # MSlice: (E (meV)) (Signal) (Error)
        return [re.findall(_IN_PARENTHESES, line)]
    masked = re.sub(r"[(\[][^\])]*[\])]", lambda match: match[0].replace(",", "\1"), line)
    ways = [[cell.replace("\1", ",") for cell in split(masked, mark)] for mark in "\t;,"]
    if line.startswith('"'):
        ways.append(split(line, " "))
    ways = [cells for cells in ways if len(cells) > 1]
    return [*ways, _WORDS.findall(line), re.split(r"\s\s+|\t", line)]


def _row_of_units(line: str, layout: Layout) -> list[str]:
    """Some programs put the units in a row of their own. Return it, if this is one."""
    if "\t" in line:
        cells = line.split("\t")  # an empty cell counts
    else:
        cells = line.split() if line.lstrip().startswith(("[", "(")) else splits(line)[0]
    units = [cell.strip(' "[]()') for cell in cells]
    has_axis = any(re.fullmatch(_AXIS_UNIT, unit) for unit in units)
    has_title = any(parse(unit, layout).quantity in layout.needs[0] for unit in units)
    return units if has_axis and not has_title else []


def _with_unit(text: str, unit: str, layout: Layout) -> Title:
    title = parse(text, layout)
    return parse(f"{text} [{unit}]", layout) if unit and not title.unit else title


def _is_statement(line: str, layout: Layout) -> bool:
    """Whether a line is like "T = 250 K", whose three words are no titles."""
    if not re.search(r"[=:]|\s[+-]?\d", line):
        return False
    named = (parse(text, layout).quantity for way in splits(line) for text in way)
    return not any(quantity in need for quantity in named for need in layout.needs)


def read_titles(table: Table, layout: Layout) -> list[Title]:
    """Of the header's lines with a title for each column, take the one that names the most."""
    blank = [""] * table.width
    best, most, units = [Title()] * table.width, 1, blank
    header = [line for line in table.header if not _is_statement(line, layout)]
    for distance, line in enumerate(reversed(header)):
        texts = next((t for t in splits(line) if table.needed <= len(t) <= table.width), [])
        pairs = zip((texts + blank)[: table.width], units, strict=False)
        found = [_with_unit(text, unit, layout) for text, unit in pairs]
        named = sum(title.says_something for title in found)
        is_nearest = distance == 0 or (distance == 1 and any(units) and bool(texts))
        if is_nearest or named > most:
            best, most = found, max(named, 1)
        units = _row_of_units(line, layout) + blank
    if layout.is_neutron and {"y", "e"} <= {plain(title.text) for title in best}:
        # In Mantid's X, Y, E, the E is the error.
        roles = {letter: need[0] for letter, need in zip("xye", layout.needs, strict=True)}
        best = [t._replace(quantity=roles.get(plain(t.text), t.quantity)) for t in best]
    return best


def unit_in_prose(table: Table, axis: Quantity) -> str:
    """Find "energy in ueV" or "unit: kHz" in the header, but not "5 meV"."""
    text = "\n".join(reversed(table.header))
    if stated := re.search(r"(?im)^X Units:\s*energy[^:/\n]*[:/]\s*([^,;\t\n]+)", text):  # DAVE's
        return stated[1].strip()
    pattern = rf"(?<![^\s:=])([^\s:=]*)(?:\s+in)?[\s:=(\[/]+({_AXIS_UNIT})(?!\w)"
    for before, unit in re.findall(pattern, text):
        if re.fullmatch(f"transfers?|{axis.titles}", plain(before)):
            return str(unit)
        if re.search(r"\d", before) or axis.size_of(unit) is None:
            continue
        if re.fullmatch("units?|energies|frequencies", plain(before)):
            return str(unit)
        if axis.size_of(unit) != axis.size_of(""):
            return f"perhaps {unit}"
    return ""
