"""Read a header: which quantity each column's title names, and in which unit."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from ._errors import STATED
from ._text import Table, split

_SPELLED = {"ε": "eps", "δ": "delta", "σ": "sigma", "ω": "omega", "ν": "nu", "μ": "u", "å": "a"}  # noqa: RUF001
_SPELLED |= {"χ": "chi"}
_SPELLED |= {"′": "'", "’": "'", "`": "'", '"': "''", "”": "''", "epsilon": "eps", "θ": "theta"}  # noqa: RUF001
# What looks like a unit of frequency or energy. It includes some that are not converted, so that
# they are refused and not overlooked.
AXIS_UNIT = (
    r"(?i:(?:\w|milli|kilo|mega|giga)?Hz|(?:[munµμk]|(?:micro|milli|nano|mu)-?)?eV|rpm"
    r"|(?:rad|1)\s?/\s?(?:[pn]?s|sec|cm|min)|(?:rad[\s.*]?s|[pn]?s|cm)(?:\^?-1|⁻¹))"
)
# A unit at the end of a title: alone, after a blank, or joined on as in "FrequencyMHz"
_LAST_UNIT = rf"(?:^|[\s_])({AXIS_UNIT}|[kMG]?Pa)$|(?<=[a-zE])([mkMGT]?Hz|[mun]?eV)$"
# Where blanks separate titles, brackets and these words go on with the title before them.
_WORDS = re.compile(
    r"(?ix) (?<!\S) (?: (?:M|set|sample|measured) \s (?= temp\S*\s*[\[(/] )"
    r" | (?:log|lg|ln)(?:10)? \s (?![(\[]) )? \S+?"
    r" (?: \s*\[[^\]]*\] | \s*\([^)]*\) | \s*/\s*\S+ | \s+ (?: in\s+\S+ | transfer"
    r" | delta | δ | part | tangent | factor | modulus | (?<=angular\s)freq\S* | (?<=x\s)value"
    rf" | {AXIS_UNIT} ) )* (?=\s|$)"
)
_IN_PARENTHESES = r"\(((?:[^()]|\([^()]*\))*)\)"
_LOGARITHM = re.compile(rf"(?i)(log|lg|ln)(?:_?10|₁₀)?[\s_]*(?:{_IN_PARENTHESES}|\[(.*?)\])?(.*)")


def plain(text: str) -> str:
    """Spell out Greek and magnitudes, in lower case, without blanks and most punctuation."""
    text = unicodedata.normalize("NFKC", text).lower()
    for letter, name in _SPELLED.items():
        text = text.replace(letter, name)
    text = re.sub(r"^\s*(?:\|(?=.*\|)|(?=\w+\*\s*$))", "abs", text)  # |G| and G*
    return re.sub(r"[^\w'/%]|_", "", text)


def words_of(title: str) -> list[str]:
    """Return the `plain` words of a title, and its whole name without the unit."""
    title = re.sub("[\u03a9\u2126]", "Ohm", title)  # in lower case, it would be omega
    words = [*re.findall(r"[^\W_]+['\"]*", title), re.split(r"[(\[/]", title)[0]]
    return [plain(word) for word in words]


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
    other_kinds: dict[str, str]
    """Expressions for the titles of other kinds of measurement, and what to do with those."""
    is_neutron: bool = False

    def is_needed(self, quantity: Quantity | None) -> bool:
        return any(quantity in need for need in self.needs)


class Title(NamedTuple):
    text: str = ""
    quantity: Quantity | None = None
    unit: str = ""
    is_foreign: bool = False
    base: float = 0
    """The base of the logarithm, if the column holds one."""
    origin: str = STATED

    @property
    def says_something(self) -> bool:
        return bool(self.quantity or self.is_foreign)


@lru_cache(maxsize=1000)  # each block of a file repeats its titles
def parse(text: str, layout: Layout) -> Title:
    if (logarithm := _LOGARITHM.fullmatch(text)) and not layout.is_neutron:
        inner = parse("".join(filter(None, logarithm.groups()[1:]))[:100], layout)
        if layout.is_needed(inner.quantity) and not inner.base:
            return inner._replace(text=text, base=math.e if logarithm[1].lower() == "ln" else 10)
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
    stated = re.search(rf"{_LAST_UNIT}|[(\[{{/]\s*([^\])}}]*)", text)
    is_foreign = any(re.fullmatch(layout.foreign, word) for word in words_of(text))
    unit = (stated[1] or stated[2] or stated[3] or "") if stated else ""
    return Title(text, None, unit, is_foreign)


def splits(line: str) -> list[list[str]]:
    """Return the ways to cut a line into titles, the likeliest first."""
    line = re.sub(r"(?i)\s+Distribution=\w+", "", line)  # Mantid's remark is no title
    words = line.strip().rstrip(",; \t")
    if re.fullmatch(rf"(?:{_IN_PARENTHESES}[\s,;]*)+", words):  # MSlice: (E (meV)) (Signal) (Error)
        return [re.findall(_IN_PARENTHESES, words)]
    masked = re.sub(r"[(\[][^\])]*[\])]", lambda match: match[0].replace(",", "\1"), line)
    marks = ["\t", ";", ",", *[":"] * (" : " in line), *[" "] * words.startswith('"')]
    ways = [[cell.replace("\1", ",") for cell in split(masked, mark)] for mark in marks]
    ways = [cells for cells in ways if sum(map(bool, cells)) > 1]
    return [*ways, _WORDS.findall(words), re.split(r"\s\s+|\t", words)]


def _row_of_units(line: str, layout: Layout) -> list[str]:
    """Some programs put the units in a row of their own. Return it, if this is one."""
    if mark := next((mark for mark in "\t;," if mark in line), ""):
        cells = split(line, mark)
    elif re.search(rf"\s(in|at|\d+)\s+{AXIS_UNIT}", f" {line}"):  # a sentence
        return []
    else:
        cells = re.findall(rf"\[.*?\]|\(.*?\)|{AXIS_UNIT}(?!\S)|\S+", line)
    units = [cell.strip(' "[]()') for cell in cells]
    has_axis = any(re.fullmatch(AXIS_UNIT, unit) for unit in units)
    has_title = any(parse(unit, layout).quantity in layout.needs[0] for unit in units)
    return units if has_axis and not has_title else []


def _with_units(texts: list[str], units: list[str], layout: Layout) -> list[Title]:
    return [
        parse(f"{text} [{unit}]" if unit and not parse(text, layout).unit else text, layout)
        for text, unit in zip_longest(texts, units[: len(texts)], fillvalue="")
    ]


def _is_statement(line: str, layout: Layout) -> bool:
    """Whether a line is like "T = 250 K", whose three words are no titles."""
    if not re.search(r"[=:]|\s[+-]?\d", line):
        return False
    titles = (parse(text, layout) for way in splits(line) for text in way)
    return not any(layout.is_needed(title.quantity) for title in titles)


def _placed(table: Table, line: str, units: list[str], layout: Layout) -> dict[int, Title]:
    """Return the titles of a line by the places of their columns, or none if they do not fit."""
    is_delimited = table.separator != " " and table.separator in line.strip()
    essential = [need[0] for need in layout.needs]
    ways = [_with_units(texts, units, layout) for texts in splits(line)]
    if is_delimited and len(ways[0]) > table.width:
        del ways[1:]  # they could fit only by chance
    for titles in ways:
        texts = [title.text for title in titles if title.text]
        fits = table.needed <= len(titles) and not any(t.text for t in titles[table.width :])
        is_off = any(t.quantity in essential for n, t in enumerate(titles) if n not in table.filled)
        # Tabs and blanks may only align the titles, which then belong to the filled columns.
        may_align = table.separator == "\t" or not is_delimited
        has_enough = sum(n < table.needed for n in table.filled) <= len(texts) <= len(table.filled)
        if (is_off or not fits) and may_align and has_enough:
            closed_up = _with_units(texts, [unit for unit in units if unit], layout)
            return dict(zip(table.filled, closed_up, strict=False))
        if fits:
            return dict(enumerate(titles))

    # There may be more titles than columns, if those at the end are not needed.
    for titles in ways:
        inside, beyond = titles[: table.width], titles[table.width :]
        named = [n for n, title in enumerate(inside) if layout.is_needed(title.quantity)]
        if not beyond or any(title.quantity in essential for title in beyond):
            continue
        if is_delimited and len(ways) == 1:
            is_sure = all(inside[n].text for n in table.filled if table.has_numbers(n))
            is_sure &= len(named) > 1 or bool(units)
        else:  # an unknown word could be half of a title, or part of a sentence
            is_sure = len(named) >= min(3, table.width) and not re.search(r"\s(of|and)\s", line)
            is_sure = is_sure and all(title.quantity for title in inside[: named[-1]])
        if is_sure:
            return dict(enumerate(inside))
    return {}


def read_titles(table: Table, layout: Layout) -> list[Title]:
    """Of the header's lines with a title for each column, take the one that names the most."""
    best: dict[int, Title] = {}
    most, units = 1, list[str]()
    header = [line for line in table.header if not _is_statement(line, layout)]
    for distance, line in enumerate(reversed(header)):
        found = _placed(table, line, units, layout)
        named = sum(title.says_something for title in found.values())
        is_nearest = distance == 0 or (distance == 1 and any(units) and bool(found))
        if is_nearest or named > most:
            best, most = found, max(named, 1)
        units = _row_of_units(line, layout)
    titles = [best.get(n, Title()) if n in table.filled else Title() for n in range(table.width)]
    if layout.is_neutron and {"y", "e"} <= {plain(title.text) for title in titles}:
        # In Mantid's X, Y, E, the E is the error.
        roles = {letter: need[0] for letter, need in zip("xye", layout.needs, strict=True)}
        titles = [t._replace(quantity=roles.get(plain(t.text), t.quantity)) for t in titles]
    return titles
