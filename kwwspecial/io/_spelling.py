"""The many spellings of names, units and operators in a header."""

import re
import unicodedata

_PRIMES = str.maketrans(dict.fromkeys("′’‘`´ʹ", "'") | dict.fromkeys('"”“ʺ', "''"))  # noqa: RUF001
_OPERATORS = str.maketrans(dict.fromkeys("×·⋅∙", "*") | {"−": "-", "√": "sqrt "})  # noqa: RUF001
_OPERATORS |= str.maketrans(dict.fromkeys("πΠ", "pi"))
_SPELLED = {"ε": "eps", "δ": "delta", "σ": "sigma", "ω": "omega", "ν": "nu", "μ": "u", "å": "a"}  # noqa: RUF001
_SPELLED |= {"χ": "chi", "varepsilon": "eps", "epsilon": "eps", "θ": "theta"}

# What looks like a unit of frequency or energy. It includes some that are not converted, so that
# they are refused and not overlooked.
AXIS_UNIT = (
    r"(?i:(?:\w|milli|kilo|mega|giga)?(?:Hz|hertz)|(?:[munµμk]|(?:micro|milli|nano|mu)-?)?eV|rpm"
    r"|(?:rad|1|[km]c)\s?/\s?(?:[pn]?s|sec|cm|min)|(?:rad[\s.*]?s|[pn]?s|cm)(?:\^?-1|⁻¹))"
)
_SIMPLE_UNIT = (
    r"(?:[pnuμmckMG]?(?:Hz|eV|Pa|Nm|[smgNVAFSKJWPΩ]|[Oo]hms?|rad|bar|mol)|[°º]\s?[CFK]?|C|Å|%|1"
    r"|(?i:sec(?:ond)?s?|min(?:ute)?s?|h|hrs?|hours?|days?|deg(?:rees?)?\s?[CF]?|kelvin|cel(?:sius)?"
    r"|hertz|rpm|psi|dyne?s?|vrms|db|ang(?:stroms?)?|counts?|cts|cps|barns?|sr"
    r"|a\.?\s?u\.?|arb\.?(?:\s?units?)?|none))(?:\^?-?\d)?"
)
_is_unit = re.compile(rf"/?{_SIMPLE_UNIT}(?:[\s/*.-]{{1,3}}{_SIMPLE_UNIT}){{0,4}}").fullmatch
LOGARITHM = r"(?:log|lg|ln)(?:10)?+"
POWER_OF_TEN = r"10\^[({]?([+-]?\d{1,2})(?!\d)[)}]?"
# A number that multiplies or divides, as in "x1000", "10^3", "1e-3" and "2 pi"
FACTOR = (
    rf"{POWER_OF_TEN}|\b1e[+-]?\d+|(?<![a-z])x\s*\d+|\*\s*\d+|\d\s*[x*](?![a-z])|/\s*\d\d+"
    r"|(?<![a-z])pi(?![a-z])|2\s*pi|\b(?:thousands?|millions?)\b"
)

# Origin writes Greek with the letters of the font Symbol, as in \g(w) for omega.
_SYMBOL_FONT = str.maketrans("cdemnpqswDW", "χδεµνπθσωΔΩ")
_ORIGIN_ESCAPE = re.compile(r"\\([-+bgiu])\(([^()\\]*)\)")
_RUSSIAN_UNIT = re.compile(r"\b(?:(?:мк|[нмкМГ])?(?:Гц|эВ)|рад/с)\b")  # noqa: RUF001
_TO_LATIN = {"Гц": "Hz", "эВ": "eV", "рад/с": "rad/s", "мк": "u"}  # noqa: RUF001
_TO_LATIN |= dict(zip("нмкМГ", "nmkMG", strict=True))
_RUSSIAN_PART = re.compile("|".join(_TO_LATIN))


def in_usual_letters(text: str) -> str:
    """Resolve Origin's escapes, and write the Russian units of an axis in Latin letters."""
    for _ in range(2):  # one escape may stand inside another
        text = _ORIGIN_ESCAPE.sub(_without_escape, text)
    return _RUSSIAN_UNIT.sub(_in_latin, text)


def _in_latin(unit: re.Match[str]) -> str:
    return _RUSSIAN_PART.sub(lambda part: _TO_LATIN[part[0]], unit[0])


def _without_escape(escape: re.Match[str]) -> str:
    kind, inside = escape.groups()
    return inside.translate(_SYMBOL_FONT) if kind == "g" else "^" * (kind == "+") + inside


def with_operators(text: str) -> str:
    """Write powers with ^, products with *, and primes with apostrophes."""
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text).replace("**", "^").translate(_PRIMES)
    return unicodedata.normalize("NFKC", text).translate(_OPERATORS).translate(_PRIMES)


def plain(text: str, keep: str = "") -> str:
    """Spell out Greek and magnitudes, in lower case, without blanks and most punctuation."""
    text = with_operators(text).lower()
    for letter, name in _SPELLED.items():
        text = text.replace(letter, name)
    text = re.sub(r"^\s*(?:\|(?=.*\|)|(?=\w+\*\s*$))", "abs", text)  # |G| and G*
    return re.sub(rf"[^\w'/%‰{keep}]|_", "", text)


def plain_name(text: str) -> str:
    """Like `plain`, but keep the operators, so that neither G^2 nor G*2 becomes G2.

    The star of a complex quantity is no operator. Some products are names: h*omega and 2*pi*f.
    """
    text = with_operators(text)
    text = re.sub(
        r"(?i)(\bh|hbar|ħ|pi)\s*\*|\*\s*(?=pi|theta|θ)|\*(?=\s*(?:re|im|abs|mag))", r"\1", text
    )
    has_operator = re.search(r"\*\s*\(?\w|\^\W?-?\d|\+|-\s*\d", text)
    return plain(text, keep=r"*^+\-" if has_operator else "")


def words_of(title: str) -> list[str]:
    """Return the `plain` words of a title, and its whole name without the unit."""
    title = re.sub("[\u03a9\u2126]", "Ohm", title).translate(_PRIMES)  # in lower case, it is omega
    words = [*re.findall(r"[^\W_]+'*", title), re.split(r"[(\[/]", title)[0]]
    return [plain(word) for word in words]


def is_unit(text: str) -> bool:
    """Whether this is a unit of any dimension, such as "min", "mN.m" or "10^3 Pa"."""
    text = re.sub(rf"^(?:[x*]?{POWER_OF_TEN}|[x*]\s?10+)\s*", "", with_operators(text).strip())
    if re.match(r"\d+\s+(?!/)", text):  # an amount, as in "1 V"
        return False
    return bool(re.fullmatch(AXIS_UNIT, text) or _is_unit(re.sub("[()]", "", text)))


def logarithm_of_unit(text: str) -> tuple[str, str]:
    """Return the logarithm and the unit in "log(Hz)". Any other text counts as the unit."""
    found = re.fullmatch(rf"({LOGARITHM})(?![a-z])[\s(\[]*(.+?)[\s)\]]*", text, re.I)
    return (found[1], found[2]) if found and is_unit(found[2]) else ("", text)


def is_scale(text: str) -> bool:
    """Whether this stands in place of a unit and changes the numbers, like "x1000" or "log Hz"."""
    scale = rf"(?i)[x*]?\s*{POWER_OF_TEN}|[x*]\s*(?:10+|1e[+-]?\d+)|{LOGARITHM}"
    return bool(logarithm_of_unit(text)[0] or re.fullmatch(scale, with_operators(text).strip()))


def is_cell_of_units(cell: str) -> bool:
    """Whether this can stand in a row of units: a unit, a scale, or an empty cell."""
    return is_unit(cell) or is_scale(cell) or not plain(cell)
