"""Read the title of one column. It counts only if all of it is understood.

A title is a name, perhaps with a logarithm or a power of ten before it, and a unit after it. The
unit must be one of the quantity that is named. Anything else makes the title unknown, or foreign if
it is clear that the column holds none of the quantities that are looked for.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ._errors import STATED
from ._spelling import (
    AXIS_UNIT,
    FACTOR,
    POWER_OF_TEN,
    is_unit,
    plain,
    plain_name,
    with_operators,
    words_of,
)

BALANCED = r"(?:[^()]|\([^()]*\))*"  # a text whose parentheses come in pairs
IN_PARENTHESES = rf"\(({BALANCED})\)"
_LOGARITHM = re.compile(
    rf"(?i)(log|lg|ln)(?:[_ ]?10(?![\d^])|₁₀)?[\s_]*(?:{IN_PARENTHESES}|\[(.*?)\])?(.*)"
)
# A unit at the end of a title: alone, after a blank, or joined on as in "FrequencyMHz"
_LAST_UNIT = rf"(?:^|[\s_])({AXIS_UNIT}|[kMG]?Pa)$|(?<=[a-zE])([mkMGT]?Hz|[mun]?eV)$"
_ANY_UNIT = re.compile(rf"{_LAST_UNIT}|[(\[{{/]\s*([^\])}}]*)")
_ENDS_IN_UNIT = re.compile(rf"(.+?)([\W_]{{1,4}})({AXIS_UNIT})[.>]?")
# Only a factor before the name is converted. "f x 10^3" is used for both 1000 f and f / 1000.
_LEADING_FACTOR = re.compile(rf"(?:{POWER_OF_TEN}|1[eE]([+-]?\d\d?)|1(0+)(?=\s*K?\s*[*/]))\s*\*?")
_FUNCTION = r"(?<![a-z])(?:log|lg|ln|db|sqrt|sq|squared?|inv|inverse|reciprocal)(?![a-z])"
COMPUTED = r"\b(?:fit|fitted|model|calc\w*|theor\w*|resid\w*|var|variance)\b"
_SHIFT = r"\*?\s*(?<![a-z])[ab]_?t(?![a-z])\s*\*?"  # a master curve's aT and bT belong to the name
# Names that say nothing, and additions that do not change the meaning of a name
_PLACEHOLDER = r"[abcuvz]|(c|col|column|v|var|field|unnamed)?\d*"
_NEUTRAL = (
    r"exp(erimental)?|meas(ured)?|obs(erved)?|raw|data|sample|test|values?|vals?|mean|avg|average"
    r"|corr(ected)?|tot(al)?|stat(istical)?|cent(er|re)s?|bin|axis|neutron|osc(illation)?|applied|drive"
    r"|set|sweep|actual|nominal|detector|[ie]n"
    r"|reduced|red|shifted|master|[ab]t|[tq]\d+[kc]?|\d+[kc]"
)


class Quantity(NamedTuple):
    name: str
    titles: str
    """A regular expression for its `plain_name`."""
    sizes: dict[str, float] | None = None
    """Expressions for its `plain` units, and their sizes. None: the unit does not matter."""
    default: str = ""
    """The unit of an axis that states none."""
    hints: str = ""
    """Names that are too vague to find a column by, but fit one that stands in the usual place."""

    def size_of(self, unit: str) -> float | None:
        unit, power = with_operators(unit or self.default), 0
        if self.sizes and (found := re.match(rf"{POWER_OF_TEN}\s*(?=\w)", unit)):
            unit, power = unit[found.end() :], int(found[1])
        unit = plain(re.sub("^M(?=[HP])", "mega", re.sub("^m(?=[HP])", "milli", unit)))
        sizes = (self.sizes or {".*": 1.0}).items()
        return next((size * 10**power for form, size in sizes if re.fullmatch(form, unit)), None)


class Formula(NamedTuple):
    """A quantity, such as Q^2, that a column may hold in place of another."""

    held: Quantity
    meant: Quantity
    power: int = 1


@dataclass(frozen=True, eq=False)
class Layout:
    """What a reader looks for."""

    needs: list[list[Quantity]]
    """The axis and two columns of data, in the order of a file without titles, each with what
    can stand for it."""
    labels: list[Quantity]
    """What tells spectra apart. The first can be a fourth column, before the others."""
    formulas: list[Formula]
    foreign: str
    """An expression for words that name some other quantity."""
    other_kinds: dict[str, str]
    """Expressions for the titles of other kinds of measurement, and what to do with those."""
    is_neutron: bool = False

    @property
    def quantities(self) -> list[Quantity]:
        return [quantity for need in (*self.needs, self.labels) for quantity in need]

    def is_needed(self, quantity: Quantity | None) -> bool:
        return any(quantity in need for need in self.needs)


class Title(NamedTuple):
    """The column holds the logarithm to `base` of `factor` times the `formula` or the quantity."""

    text: str = ""
    quantity: Quantity | None = None
    unit: str = ""
    is_foreign: bool = False
    base: float = 0
    """0 if the column holds no logarithm."""
    factor: float = 1
    formula: Formula | None = None
    is_unconverted: bool = False
    """Whether the title has a factor, a power or a function that is not understood."""
    origin: str = STATED

    @property
    def says_something(self) -> bool:
        return bool(self.quantity or self.is_foreign)

    @property
    def is_derived(self) -> bool:
        return bool(self.base or self.formula or self.factor != 1)

    @property
    def held(self) -> Quantity | None:
        """The quantity to which the unit belongs."""
        return self.formula.held if self.formula else self.quantity

    @property
    def size(self) -> float | None:
        """The size of the unit, or None if it is no unit of what the title names."""
        return self.held.size_of(self.unit) if self.held else None

    def convert(self, values: Any, size: float) -> Any:
        """Return the quantity in its unit of size 1, from the numbers in the column."""
        values = (self.base**values if self.base else values) * size / self.factor
        if not self.formula or self.formula.power == 1:
            return values
        return np.where(values > 0, values, np.nan) ** (1 / self.formula.power)


@lru_cache(maxsize=1000)  # each block of a file repeats its titles
def parse(text: str, layout: Layout) -> Title:
    if title := _logarithm(text, layout) or next(_readings(text, layout), None):
        return title
    if (bracketed := _with_brackets(text)) != text:
        return parse(bracketed, layout)._replace(text=text)
    stated = _ANY_UNIT.search(text)
    unit = (stated[1] or stated[2] or stated[3] or "") if stated else ""
    is_formula = _is_formula(text, layout)
    is_foreign = is_formula or any(re.fullmatch(layout.foreign, word) for word in words_of(text))
    return Title(text, None, unit, is_foreign, is_unconverted=is_formula)


def _with_brackets(text: str) -> str:
    """Write "f (kHz)" for a unit that other punctuation sets off, as in "f-kHz" or R's "f.kHz."."""
    found = _ENDS_IN_UNIT.fullmatch(text)
    is_set_off = found and re.fullmatch(r"\s*[-.:<]+\s*", found[2]) and not is_unit(text)
    return f"{found[1]} ({found[3]})" if found and is_set_off else text


def _logarithm(text: str, layout: Layout) -> Title | None:
    if (logarithm := _LOGARITHM.fullmatch(text)) and not layout.is_neutron:
        inner = parse("".join(filter(None, logarithm.groups()[1:]))[:100], layout)
        if layout.is_needed(inner.quantity) and not inner.base and inner.factor == 1:
            return inner._replace(text=text, base=math.e if logarithm[1].lower() == "ln" else 10)
    return None


def _readings(text: str, layout: Layout) -> Iterator[Title]:
    """Yield the ways to read a title as a name and a unit, the likeliest first."""
    cuts = [match.start() for match in re.finditer(r"[\s_/,(\[{]|$", text)][:10]  # words of a name
    # The longest name comes first, but a unit in brackets is no part of it: "t (s)" is not "Ts".
    for cut in sorted(cuts, key=lambda cut: (not _is_bracketed_unit(text[cut:]), -cut)):
        name, factor = _without_factor(text[:cut])
        rest = text[cut:].lstrip(" ,")
        unit = re.sub(r"^[\s_/(\[{]*(in\s+)?|[\s\])}]*$", "", rest)
        known = [(quantity, None) for quantity in layout.quantities]
        for quantity, formula in [*known, *((one.meant, one) for one in layout.formulas)]:
            held = formula.held if formula else quantity
            if not re.fullmatch(held.titles, name):
                continue
            title = Title(text, quantity, _without_remark(unit), factor=factor, formula=formula)
            if not held.sizes:  # any unit will do, but not everything in its place is one
                if rest[:1] in "([{/" and not _alters(rest, held, layout):
                    yield title
            # "Eps' error" is no eps', but "f rpm" is a frequency in an unknown unit.
            elif rest[:1] in "([{/" or held.default or title.size:
                has_factor = bool(re.search(FACTOR, with_operators(title.unit).lower()))
                if not (has_factor and factor != 1):
                    yield title._replace(is_unconverted=has_factor and not title.size)


def _is_bracketed_unit(text: str) -> bool:
    inside = re.fullmatch(r"\s*[(\[{](.*)[)\]}]\s*", text)
    return bool(inside and is_unit(inside[1]))


def _without_factor(name: str) -> tuple[str, float]:
    """Return the `plain_name`, and the power of ten before it."""
    name = with_operators(name)
    if not (found := _LEADING_FACTOR.match(name)):
        return plain_name(name), 1
    exponent = int(found[1] or found[2] or len(found[3]))
    return plain_name(name[found.end() :]), 10.0**exponent


def _without_remark(unit: str) -> str:
    """Drop the end of "Hz, nominal" or "Hz (set)", but not that of "Hz, x1000"."""
    unit = re.sub(rf"(?i)(?<=\w)[)\]]?\s+[(\[]({_NEUTRAL})$", "", unit)
    bare, _, remark = unit.partition(",")
    matters = re.search(f"{FACTOR}|{_FUNCTION}|{COMPUTED}", with_operators(remark).lower())
    return unit if matters else bare


def _alters(rest: str, quantity: Quantity, layout: Layout) -> bool:
    """Whether the text after a name makes it another quantity, as in "S (log)" and "dI/I"."""
    if rest[:1] in "([" and re.fullmatch(quantity.titles, plain_name(rest)):
        return False  # it names the quantity again, as in "error (sqrt(N))"
    divisor = re.match(r"/\s*(?!s\b|counts?\b)(\w+)", rest)
    is_quotient = divisor and (divisor[1].isdecimal() or _is_name(plain(divisor[1]), layout))
    has_power = re.search(r"[)\]]\s*\^", with_operators(rest))
    is_other = re.search(f"{_FUNCTION}|{COMPUTED}", with_operators(rest).lower())
    return bool(is_quotient or has_power or is_other)


def _is_name(word: str, layout: Layout) -> bool:
    return any(re.fullmatch(quantity.titles, word) for quantity in layout.quantities)


def _is_formula(text: str, layout: Layout) -> bool:
    """Whether a title does arithmetic with a known name, as in "1/f", "sqrt(Q)" and "eps''*100"."""
    text = re.sub(_SHIFT, " ", with_operators(text).lower())
    name = re.sub(r"(?<=\s)\(.*|\[.*", "", text)  # a unit has powers and quotients of its own
    if re.match(r"[^(]*[=:]", name):  # a statement
        return False
    if not re.search(rf"{FACTOR}|{_FUNCTION}|\^\W?-?\d|[\w')]\s*[*+]\s*\w|^\W*\d", name):
        return False
    words = re.findall(r"[^\W\d_]+'*", re.sub("pi|sqrt", " ", name))
    return any(_is_name(plain(word), layout) for word in words)


def resembles(title: Title, quantity: Quantity, layout: Layout, partner: str = "") -> bool:
    """Whether an unknown title agrees with the quantity that its place suggests, or says nothing.

    What it has in common with the title of its `partner`, as in "I_water" and "err_water", is the
    name of the sample.
    """
    bare = title.text.strip("[]()")
    is_own_unit = is_unit(bare) and quantity.size_of(bare)
    if bare in ("+/-", "+-", "±") or (is_own_unit and not re.fullmatch(r"\w|[a-zA-Z]+\d", bare)):
        return True  # but "N" and "S2" are names rather than units
    text = re.sub(_LAST_UNIT, "", _with_brackets(title.text))
    name = re.sub(r"(?<=.)[(\[{/].*", "", text)
    if _alters(text[len(name) :], quantity, layout):
        return False
    name = re.sub(f"(?i){_SHIFT}", "", with_operators(name))
    if re.fullmatch(_PLACEHOLDER, plain_name(name)):
        return True
    word = r"[^\W\d_]+'*|\d+"
    shared = set(re.findall(word, with_operators(partner)))
    own = re.sub(word, lambda found: "" if found[0] in shared else found[0], name)
    is_computed = re.search(f"{_FUNCTION}|{COMPUTED}", name.lower().replace("_", " "))
    names = "|".join(filter(None, [quantity.titles, quantity.hints]))
    form = f"({_NEUTRAL}){{0,3}}({names})({_NEUTRAL}){{0,3}}"
    return not is_computed and any(re.fullmatch(form, plain_name(one)) for one in (name, own))
