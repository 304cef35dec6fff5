"""Find the titles of a table's columns, and their units, in the lines above it."""

import re
from itertools import zip_longest

from ._errors import warn
from ._neighbours import read_together
from ._quantities import NUMBER
from ._spelling import (
    AXIS_UNIT,
    LOGARITHM,
    is_cell_of_units,
    is_scale,
    is_unit,
    logarithm_of_unit,
    plain,
)
from ._text import Table, is_number, split
from ._titles import BALANCED, COMPUTED, IN_PARENTHESES, Layout, Title, parse, resembles

# Where blanks separate titles, brackets, operators and these words join on to a title.
_WORDS = re.compile(
    r"(?ix) (?<!\S) (?: (?:M|set|sample|measured) \s (?= temp\S*\s*[\[(/] ) | (?-i: M \s (?=Temp) )"
    rf" | {LOGARITHM} \s (?![(\[]) | 2 \s? (?:π|pi) \s | delta \s (?=[SI]\b) )? \S+?"
    rf" (?: \s*\[[^\]]*\] | \s*\({BALANCED}\) | \s*/\s*\S+ | \s+ (?: in\s+\S+ | transfer"
    r" | (?<=energy\s)(?:loss|gain) | (?<=loss\s)angle | delta (?!\s[SI]\b)"
    r" | [*\u00d7·^]\s*\S+ | x\s?10\S* | squared | %"
    r" | δ | part | tangent | factor | modulus | (?<=angular\s)freq\S* | (?<=x\s)value"
    rf" | [<{{]? {AXIS_UNIT} [>}}]? ) )* (?=\s|$)"
)
_may_be_of_axis = re.compile(rf"{AXIS_UNIT}|\w+/(s|sec|min|h)").fullmatch
# "Energy spectrum water" is written like a sentence. "Energy data theory" names columns.
_is_sentence = re.compile(
    rf"(?!.*(?:{COMPUTED}|background|monitor))[A-Z][a-z]{{3,}}( [a-z]{{4,}})+\.?"
).fullmatch
_TITLE_ROWS = 4  # a title of two rows is looked for in this many above the data
is_prose_word = re.compile(
    r"(?i)of|at|the|and|for|with|on|from|by|is|was|vs\.?|versus"
    r"|sweep|scan|dependen\w+|response|calibration|function"
).fullmatch


def splits(line: str) -> list[list[str]]:
    """Return the ways to cut a line into titles, the likeliest first."""
    line = re.sub(r"(?i)\s+Distribution=\w+", "", line)  # Mantid's remark is no title
    line = re.sub(r"(?i)^\s*(columns?|format|units): +", "", line)
    words = line.strip().rstrip(",; \t")
    if re.fullmatch(rf"(?:{IN_PARENTHESES}[\s,;]*)+", words):  # MSlice: (E (meV)) (Signal) (Error)
        return [re.findall(IN_PARENTHESES, words)]
    masked = re.sub(r"[(\[][^\])]*[\])]", lambda match: match[0].replace(",", "\1"), line)
    marks = ["\t", ";", ",", *[":"] * (" : " in line), *[" "] * words.startswith('"')]
    ways = [[cell.replace("\1", ",") for cell in split(masked, mark)] for mark in marks]
    ways = [cells for cells in ways if sum(map(bool, cells)) > 1]
    return [*ways, _WORDS.findall(words), re.split(r"\s\s+|\t", words)]


def _row_of_units(line: str, layout: Layout) -> list[str]:
    """Some programs put the units in a row of their own. Return it, if this is one."""
    line = re.sub(r"(?i)^\s*units: +(?=\S+[\s,;]+\S+[\s,;]+\S)", "", line)
    # A clock counts as a unit of time.
    line = re.sub(r"(?i)\b(hh?:mm?(:ss?)?|mm?:ss?)\b", "h", line)
    if re.match(r"[^\t;,]*[=:]", line):  # a statement
        return []
    if mark := next((mark for mark in "\t;," if mark in line), ""):
        cells = split(line, mark)
    elif re.search(rf"\s(in|at|\d+)\s+{AXIS_UNIT}", f" {line}".replace(" 1 ", " - ")):  # a sentence
        return []
    else:
        cells = re.findall(rf"\[.*?\]|\(.*?\)|{AXIS_UNIT}(?!\S)|(?:10\^\S+\s+)?\S+", line)
    units = [re.sub(r"^[\[(](.*)[\])]$", r"\1", cell.strip(' "')).strip() for cell in cells]
    # Beside the unit of an axis, F and W are farads and watts. Otherwise they name the axis.
    has_axis = any(re.fullmatch(AXIS_UNIT, unit) for unit in units)
    names = [unit for unit in units if not (has_axis and is_unit(unit))]
    if any(parse(name, layout).quantity in layout.needs[0] for name in names):
        return []
    # "A, B, C" are no units, and the unit of an axis outweighs any that are not known.
    stated = [unit for unit in units if plain(unit) not in ("", "1")]
    known = [unit for unit in stated if is_unit(unit) or is_scale(unit)]
    are_most = 2 * len(known) > len(stated) and len(units) > 2
    if are_most and not all(re.fullmatch("[A-C]", unit) for unit in known):
        return units
    return units if has_axis and not _is_statement(line, layout) else []


def _with_units(texts: list[str], units: list[str], layout: Layout) -> list[tuple[Title, str]]:
    """Return each title with its cell in the row of units."""
    cells = zip_longest(texts, units[: len(texts)], fillvalue="")
    return [(_with_unit(text, unit, layout), unit) for text, unit in cells]


def _with_unit(text: str, cell: str, layout: Layout) -> Title:
    """A unit or a logarithm in the title itself is kept. A scale is added, and then refused."""
    own = parse(text, layout)
    logarithm, unit = logarithm_of_unit(cell)
    if own.base and re.match(LOGARITHM, plain(unit)):
        return own
    if unit and (is_scale(unit) or not own.unit):
        text = f"{text} [{unit}]"
    return parse(f"{logarithm} {text}" if logarithm and not own.base else text, layout)


def _are_its_units(line: str, units: list[str], layout: Layout, is_above: bool) -> bool:
    """Tell the row of units of these titles from a comment that happens to consist of units.

    Below the titles, one cell that may fit is enough. Above them, the axis or all cells must fit.
    """
    held = [parse(text, layout).held for text in splits(line)[0]]
    named = [(quantity, unit) for quantity, unit in zip(held, units, strict=False) if quantity]
    fit = [quantity.size_of(unit) for quantity, unit in named]
    if not is_above:
        has_scale = any(is_scale(unit) for _, unit in named)
        return any(fit) or has_scale or not named or any(map(_may_be_of_axis, units))
    has_axis = any(quantity.default and _may_be_of_axis(unit) for quantity, unit in named)
    is_whole = len(held) == len(units) and all(map(is_cell_of_units, units))
    return is_whole and (has_axis or all(fit))


def _is_statement(line: str, layout: Layout) -> bool:
    """Whether a line is like "T = 250 K", whose three words are no titles."""
    if not re.search(r"[=:]|\s[+-]?\d", line):
        return False
    titles = (parse(text, layout) for way in splits(line) for text in way)
    return not any(layout.is_needed(title.quantity) or title.is_unconverted for title in titles)


def _placed(
    table: Table, line: str, units: list[str], layout: Layout
) -> dict[int, tuple[Title, str]]:
    """Return the titles of a line by the places of their columns, or none if they do not fit."""
    is_delimited = table.separator != " " and table.separator in line.strip()
    essential = [need[0] for need in layout.needs]
    ways = [_with_units(texts, units, layout) for texts in splits(line)]
    if is_delimited and len(ways[0]) > table.width:
        del ways[1:]  # they could fit only by chance
    for way in ways:
        titles = [title for title, _ in way]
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
            return dict(enumerate(way))

    # There may be more titles than columns, if those at the end are not needed.
    for way in ways:
        titles = [title for title, _ in way]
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
            is_sure &= not beyond[0].text.lower().startswith("deriv")  # "eps'' derivative"
        if is_sure:
            return dict(enumerate(way[: table.width]))
    return {}


def _is_prose(table: Table, line: str, titles: list[Title], layout: Layout) -> bool:
    """Whether a line has a word for each column only by chance, as in "spectrum of water"."""
    if "\t" in line.strip() or (table.separator != " " and table.separator in line):
        return False
    if any(is_prose_word(title.text) for title in titles):
        return True
    first = next((title for title in titles if title.text), Title())
    if is_number(first.text) and not any(layout.is_needed(title.quantity) for title in titles):
        return True  # an amount, as in "25 mm plates"
    has_axis = resembles(first, layout.needs[0][0], layout)
    is_named = [bool(layout.is_needed(title.quantity) or title.unit) for title in titles]
    return not any(is_named[1:]) if _is_sentence(line.strip()) else not (has_axis or any(is_named))


def _counts_in_prose(title: Title) -> bool:
    """The name of a quantity must not contradict its column even in a sentence."""
    return title.says_something and not (title.quantity is NUMBER or title.is_derived)


def _compare_units(table: Table, title: Title, below: str) -> None:
    size = title.held.size_of(below) if title.held and plain(below) else None
    if title.size and size and size != title.size:
        warn(
            f"{table.path}: the header {title.text!r} disagrees with {below} in the row of units; "
            f"{title.unit} is used"
        )


def _with_whole_titles(table: Table, layout: Layout) -> list[str]:
    """Return the header, with two rows joined if a title such as "Loss Factor" runs over both."""
    lines = list(table.header)
    if table.separator == " ":
        return lines
    for n in range(len(lines) - 1, max(0, len(lines) - _TITLE_ROWS), -1):
        both = lines[n - 1 : n + 1]
        rows = [split(line, table.separator) for line in both]
        if min(map(len, rows)) < 3 or any(_row_of_units(line, layout) for line in both):
            continue
        pairs = list(zip_longest(*rows, fillvalue=""))
        if any(_changes_meaning(upper, lower, layout) for upper, lower in pairs if upper and lower):
            lines[n - 1 : n + 1] = [table.separator.join(" ".join(two).strip() for two in pairs)]
    return lines


def _changes_meaning(upper: str, lower: str, layout: Layout) -> bool:
    """Whether one of two words names a needed quantity, and both together name another one."""
    halves = [parse(text, layout).quantity for text in (upper, lower)]
    whole = parse(f"{upper} {lower}", layout)
    is_foreign, was_foreign = (re.fullmatch(layout.foreign, plain(t)) for t in (whole.text, upper))
    is_another = whole.quantity not in (None, *halves) or (is_foreign and not was_foreign)
    return bool(is_another) and any(map(layout.is_needed, halves))


def read_titles(table: Table, layout: Layout) -> list[Title]:
    """Of the header's lines with a title for each column, take the one that names the most."""
    rows = [
        (line, _row_of_units(line, layout)) for line in reversed(_with_whole_titles(table, layout))
    ]
    rows = [(line, units) for line, units in rows if units or not _is_statement(line, layout)]
    best: dict[int, tuple[Title, str]] = {}
    most, below, best_line = 1, list[str](), ""
    for distance, (line, own) in enumerate(rows):
        above = rows[distance + 1][1] if distance + 1 < len(rows) else []
        units = []
        if below and _are_its_units(line, below, layout, is_above=False):
            units = below
        elif above and not own and _are_its_units(line, above, layout, is_above=True):
            units = above
        found = _placed(table, line, units, layout)
        named = sum(title.says_something for title, _ in found.values())
        is_nearest = distance == 0 or (distance == 1 and any(below) and bool(found))
        if is_nearest or named > most:
            best, most, best_line = found, max(named, 1), line
        below = own or (below if all(map(is_cell_of_units, below)) else [])

    titles = [Title()] * table.width
    for place in best.keys() & table.filled:
        titles[place] = best[place][0]
        _compare_units(table, *best[place])
    if _is_prose(table, best_line, titles, layout):
        titles = [title if _counts_in_prose(title) else Title(unit=title.unit) for title in titles]
    return read_together(titles, layout) if layout.is_neutron else titles
