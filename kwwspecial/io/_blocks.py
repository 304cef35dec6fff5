"""Cut a text file into tables, at the lines that open a spectrum in each of the layouts."""

import re
from itertools import islice
from pathlib import Path

from ._errors import ASSUMED, FORMATS, MOST_SPECTRA, STATED, InputError, require_at_most
from ._labels import ANGLE_NAME, NUMBER_NAME, Q_NAME, UNNAMED
from ._spelling import in_usual_letters, is_cell_of_units
from ._statements import labels_in, stated_labels
from ._text import NUMBER, Rows, Table, as_float, is_missing, is_number, read_lines, split_rows
from ._titles import Layout, parse

# Titles and labels are looked for in this much of a header, so that no text takes long.
_HEADER_LINES, _HEADER_COLUMNS = 500, 2000
_QUOTED = re.compile(r'(?m)(?P<before>^|[,;\t])"(?:[^"]|""){0,100}"(?=(?P<after>[,;\t]|$))')
_SAYS_SOMETHING = re.compile(r"\w|[,;\t][ \"(\[]*%(?!%)|- +%|[(\[]%[)\]]")
_LAST_ROWS = 20  # one of this many rows at the end of a file is a complete row of data
_LARGEST_Q = 10  # in 1/Angstrom; quasielastic spectra stay below this, and their angles do not


def read_tables(path: Path, layout: Layout) -> list[Table]:
    lines = read_lines(path)
    rows, separator = split_rows(lines)
    if layout.is_neutron and rows and _opens_inx(next(iter(rows.values()))):
        return _inx(path, lines, rows)
    last_rows = islice(reversed(rows.values()), _LAST_ROWS)
    typical = max(last_rows, key=lambda cells: len(_numeric(cells)), default=[])
    first = next((n for n, cells in rows.items() if _is_data(cells, typical)), None)
    if first is None:
        raise InputError(f"{path} has no rows of numbers; {FORMATS}")
    last = next(n for n in reversed(rows) if is_number(rows[n][0]) or _is_data(rows[n], typical))
    rows = {n: cells for n, cells in rows.items() if first <= n <= last}
    counts = ["".join(cells) for cells in islice(rows.values(), 2) if sum(map(bool, cells)) == 1]
    if len(rows) > 4 and len(counts) == 2 and all(re.fullmatch(r"[1-9]\d{0,6}", n) for n in counts):
        return [_dave(path, lines, _without_gaps(rows), layout)]
    return _blocks(path, lines, rows, typical, separator, layout)


def _numeric(cells: list[str]) -> set[int]:
    return {place for place, cell in enumerate(cells) if is_number(cell)}


def _is_data(cells: list[str], typical: list[str]) -> bool:
    """A row of data is mostly numbers, or is like a typical row, even if one cell is damaged."""
    words = [word for word in re.split(r"[\s,]+", " ".join(cells)) if not is_missing(word)]
    if 2 * len(_numeric(words)) > len(words):
        return True
    ours, usual = _numeric(cells), _numeric(typical)
    is_damaged = len(cells) == len(typical) and len(usual - ours) == 1
    return len(ours) > 1 and ours <= usual and (ours == usual or is_damaged)


def _has_aligning_tabs(rows: Rows) -> bool:
    """Tabs only align the numbers if all rows have as many numbers, but not as many tabs."""
    if len(set(map(len, rows.values()))) == 1:
        return False
    places = [places for places in map(_numeric, rows.values()) if len(places) > 1]
    return len(set(map(len, places))) == 1 and any(other != places[0] for other in places)


def _without_gaps(rows: Rows) -> Rows:
    return {number: [cell for cell in cells if cell] for number, cells in rows.items()}


def _as_header(lines: list[str]) -> list[str]:
    """Drop the marks of comments. Tabs stay, because they may stand for empty cells.

    A line without a word is dropped too, unless it is a row of units such as ",,%".
    """
    whole = _QUOTED.sub(_in_one_line, "\n".join(line[:_HEADER_COLUMNS] for line in lines))
    texts = (_without_mark(line[:_HEADER_COLUMNS]) for line in whole.split("\n"))
    kept = [text for text in texts if _SAYS_SOMETHING.search(text)][-_HEADER_LINES:]
    return list(map(in_usual_letters, kept))


def _without_mark(line: str) -> str:
    """After empty cells, and before nothing but units, % is a unit and starts no comment."""
    if re.match(r"\t+%", line) and all(map(is_cell_of_units, line.split("\t"))):
        return line
    return re.sub(r'^\s*("?)[#%!]+ *', r"\1", line)


def _in_one_line(quoted: re.Match[str]) -> str:
    """A spreadsheet's cell may hold line breaks. A text without neighbours keeps its lines."""
    has_neighbour = quoted["before"] or quoted["after"]
    return quoted[0].replace("\n", "  ") if has_neighbour else quoted[0]


def _mantid_openings(
    lines: list[str], rows: Rows, typical: list[str], separator: str
) -> dict[int, dict[str, float]]:
    """Return the labels in the lines that open Mantid's spectra, by the number of the line.

    Such a line has a spectrum's number, Q and angle, or some of them. Unlike the rows of data, it
    has blanks around its separators, as in "1 , 0.52".
    """
    is_padded = re.compile(rf"{NUMBER}( {separator} {NUMBER})+\s*").fullmatch
    first = next(iter(rows))
    size = sum(map(bool, rows[first]))
    is_compact = lines[max(rows) - 1].rstrip() == separator.join(rows[max(rows)])
    has_padding = is_compact and bool(is_padded(lines[first - 1]))

    def opens(number: int) -> bool:
        cells = rows[number]
        if has_padding:
            return bool(is_padded(lines[number - 1]))
        is_short = size <= 2 < len(typical) and not any(cells[size:])
        is_start = is_short and (len(cells) == 1 or bool(re.fullmatch(r"\d+\.?0*", cells[0])))
        return is_start and len(_numeric(cells)) == size

    if not opens(first) or opens(max(rows)):
        return {}
    values = {n: list(map(as_float, rows[n][:size])) for n in filter(opens, rows)}
    may_have_q = has_padding or (size > 1 and separator != " ")  # a spreadsheet drops the blanks
    names: list[str] = []
    for column in zip(*values.values(), strict=False):
        if not names and all(value.is_integer() for value in column):
            names.append(NUMBER_NAME)
        elif Q_NAME in names:
            names.append(ANGLE_NAME)
        else:
            names.append(Q_NAME if may_have_q and max(column) < _LARGEST_Q else UNNAMED)
    return {n: dict(zip(names, row, strict=False)) for n, row in values.items()}


def _blocks(
    path: Path, lines: list[str], rows: Rows, typical: list[str], separator: str, layout: Layout
) -> list[Table]:
    """Start a table wherever comments, a label or the header again stand between the rows."""
    header = _as_header(lines[: min(rows) - 1])
    openings = _mantid_openings(lines, rows, typical, separator) if layout.is_neutron else {}
    rows = {n: cells for n, cells in rows.items() if n not in openings}
    if separator.isspace() and _has_aligning_tabs(rows):
        rows = _without_gaps(rows)
    forms = {re.sub(r"[\d\s.+-]", "", line) for line in header}

    def is_text(line: str, cells: list[str]) -> bool:
        if is_number(cells[0]) or _is_data(cells, typical):
            return False
        return ("" in cells and not _numeric(cells)) or any(
            re.sub(r"[\d\s.+-]", "", text) in forms or labels_in(text.strip(), header, layout)
            for text in _as_header([line])
        )

    tables: list[Table] = []
    previous = 0
    for number, cells in rows.items():
        if is_text(lines[number - 1], cells):
            continue
        if number > previous + 1 or not tables:
            between = range(previous + 1, number)
            above = _as_header([lines[n - 1] for n in between if n not in openings])
            opened = next((openings[n] for n in reversed(between) if n in openings), {})
            if above or opened or not tables:
                labels = opened | stated_labels(path, above, header, layout)
                origin = ASSUMED if Q_NAME in opened else STATED
                tables.append(Table(path, above, {}, labels, separator, origin))
                require_at_most(MOST_SPECTRA, len(tables), "blocks", path)
        tables[-1].rows[number] = cells
        previous = number
    return tables


def _dave(path: Path, lines: list[str], rows: Rows, layout: Layout) -> Table:
    """Unfold DAVE's grouped ASCII: two counts, two axes, and S and sigma group by group."""
    numbers, cells = list(rows), list(rows.values())
    size, groups = int(cells[0][0]), int(cells[1][0])
    data = 2 + size + groups
    is_whole = len(cells) == data + size * groups
    if not is_whole or [len(row) for row in cells] != [1] * data + [2] * size * groups:
        raise InputError(
            f"{path} starts as a DAVE file of {groups} groups of {size} points, "
            "but its rows do not match these numbers"
        )
    names = []
    for first in (2 + size, 2):
        comments = _as_header(lines[numbers[first - 1] : numbers[first] - 1]) or ["-"]
        names.append(re.sub(r"(?i)values?:?|\t", " ", comments[-1]).strip(' ":,;') or "-")
    are_counted = all(re.fullmatch(r"\d+\.?0*", row[0]) for row in cells[2 + size : data])
    title = parse(names[0], layout)
    if not (title.says_something or title.unit) and (are_counted or title.text.startswith("Y")):
        names[0] = NUMBER_NAME  # Mantid writes "Y ()" above the numbers of its spectra
    unfolded = {
        line: cells[2 + size + i // size] + cells[2 + i % size] + cells[data + i]
        for i, line in enumerate(numbers[data:])
    }
    return Table(path, ["\t".join([*names, "S", "sigma"])], unfolded)


def _opens_inx(cells: list[str]) -> bool:
    """Eight integers: the first counts the lines that follow, and the last the points in them."""
    cells = [cell for cell in cells if cell]
    if len(cells) != 8 or not all(re.fullmatch(r"\d{1,9}", cell) for cell in cells):
        return False
    return int(cells[0]) == int(cells[-1]) + 3


def _inx(path: Path, lines: list[str], rows: Rows) -> list[Table]:
    """Each spectrum has that line, a title, two lines of parameters, and rows of E, S, sigma."""
    tables, end, rows = [], 0, _without_gaps(rows)
    for start, cells in rows.items():
        if start <= end:
            continue
        if not _opens_inx(cells):
            raise InputError(f"{path}, line {start}: an .inx spectrum should start here")
        end = start + int(cells[0])
        points = {n: rows.get(n, []) for n in range(start + 4, min(end, len(lines) + 1) + 1)}
        label, incident, *_ = [*rows.get(start + 2, []), "", ""]
        if not (is_number(label) and points and all(len(row) == 3 for row in points.values())):
            raise InputError(
                f"{path}, line {start}: this .inx spectrum should have a title, two lines of "
                f"parameters and {cells[-1]} rows of three numbers"
            )
        header = [f"Ei = {incident} meV", "E\tS\tsigma"]  # the format states no unit of E
        tables.append(Table(path, header, points, {UNNAMED: as_float(label)}))
        require_at_most(MOST_SPECTRA, len(tables), "spectra", path)
    return tables
