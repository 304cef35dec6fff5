"""Cut a text file into tables, at the lines that open a spectrum in each of the layouts."""

import re
from pathlib import Path

from ._errors import FORMATS, MOST_SPECTRA, InputError, require_at_most
from ._labels import NUMBER_NAME, UNNAMED, labels_in
from ._text import Rows, Table, as_float, cells_of, is_number, read_lines
from ._titles import Layout

# Titles and labels are looked for in this much of a header, so that no text takes long.
_HEADER_LINES, _HEADER_COLUMNS = 500, 2000


def read_tables(path: Path, layout: Layout) -> list[Table]:
    lines = read_lines(path)
    rows = {n: cells for n, line in enumerate(lines, start=1) if (cells := cells_of(line))}
    if layout.is_neutron and rows and _opens_inx(next(iter(rows.values()))):
        return _inx(path, lines, rows)
    last = next(reversed(rows.values()), [])
    first = next((n for n, cells in rows.items() if _is_data(cells, last)), None)
    if first is None:
        raise InputError(f"{path} has no rows of numbers; {FORMATS}")
    rows = {n: cells for n, cells in rows.items() if n >= first}
    counts = [" ".join(rows[n]) for n in list(rows)[:2]]
    if len(rows) > 4 and all(re.fullmatch(r"[1-9]\d{0,6}", count) for count in counts):
        return [_dave(path, lines, rows)]
    return _blocks(path, lines, rows, layout)


def _is_data(cells: list[str], last: list[str]) -> bool:
    """Tell text from a row of data, which even if damaged is like the last, or mostly numbers."""
    words = re.split(r"[\s,]+", " ".join(cells).strip())
    ours, usual = ({i for i, cell in enumerate(row) if is_number(cell)} for row in (cells, last))
    mostly = 2 * sum(bool(is_number(word)) for word in words) > len(words)
    is_damaged = len(cells) == len(last) and len(usual - ours) == 1
    return mostly or (len(ours) > 1 and ours <= usual and (ours == usual or is_damaged))


def _as_header(lines: list[str]) -> list[str]:
    """Drop the marks of comments. A leading tab stays, for it may stand for an empty cell."""
    texts = [re.sub(r'^\s*("?)[#%!]+\s*', r"\1", line[:_HEADER_COLUMNS]).rstrip() for line in lines]
    return [text for text in texts if re.search(r"\w", text)][-_HEADER_LINES:]


def _with_gaps(line: str, width: int) -> list[str]:
    """Return the cells of a row in which some are empty, which is how pandas writes NaN."""
    for separator in ";\t,":
        cells = [cell.strip() for cell in line.split(separator)]
        if len(cells) == width and cells[0] and all(is_number(cell or "nan") for cell in cells):
            return [cell or "nan" for cell in cells]
    return []


def _blocks(path: Path, lines: list[str], rows: Rows, layout: Layout) -> list[Table]:
    """Start a table wherever comments, a label or the header again stand between the rows."""
    first, last = next(iter(rows)), next(reversed(rows.values()))
    header = _as_header(lines[: first - 1])
    forms = {re.sub(r"[\d\s.+-]", "", line) for line in header}

    def is_text(line: str) -> bool:
        return any(
            re.sub(r"[\d\s.+-]", "", text) in forms or labels_in(text.strip(), header, layout)
            for text in _as_header([line])
        )

    def opens_like_mantid(cells: list[str]) -> bool:
        """A spectrum's number, and perhaps its Q or angle."""
        is_short = len(cells) == len(rows[first]) <= 2 < len(last)
        return is_short and all(map(is_number, cells)) and as_float(cells[0]).is_integer()

    is_mantid = layout.is_neutron and opens_like_mantid(rows[first])
    tables: list[Table] = []
    labels: dict[str, float] = {}
    previous = 0
    for number, cells in rows.items():
        if is_mantid and opens_like_mantid(cells):
            labels = dict(zip((NUMBER_NAME, UNNAMED), map(as_float, cells), strict=False))
            continue
        if not is_mantid and (len(cells) < len(rows[first]) or "" in cells):
            cells = _with_gaps(lines[number - 1], len(rows[first])) or cells
        if not (is_number(cells[0]) or _is_data(cells, last)) and is_text(lines[number - 1]):
            continue
        above = _as_header(lines[previous : number - 1]) if number > previous + 1 else []
        if above or not tables:
            if is_mantid:
                above = [line for line in above if not opens_like_mantid(cells_of(line) or [""])]
            stated: dict[str, float] = {}
            for line in above:
                stated |= labels_in(line.strip(), header, layout)
            tables.append(Table(path, above, {}, stated | labels))
            require_at_most(MOST_SPECTRA, len(tables), "blocks", path)
        tables[-1].rows[number] = cells
        labels, previous = {}, number
    return tables


def _dave(path: Path, lines: list[str], rows: Rows) -> Table:
    """Unfold DAVE's grouped ASCII: two counts, two axes, and S and sigma group by group."""
    numbers, cells = list(rows), list(rows.values())
    size, groups = int(cells[0][0]), int(cells[1][0])
    data = 2 + size + groups
    is_whole = len(cells) == data + size * groups
    if not is_whole or [len(row) for row in cells] != [1] * data + [2] * size * groups:
        raise InputError(
            f"{path} starts as a DAVE file of {groups} groups of {size} points, "
            "but does not hold just those"
        )
    names = []
    for first in (2 + size, 2):
        comments = _as_header(lines[numbers[first - 1] : numbers[first] - 1]) or ["-"]
        names.append(re.sub(r"(?i)values?:?", "", comments[-1]).strip(' \t":,;') or "-")
    unfolded = {
        line: cells[2 + size + i // size] + cells[2 + i % size] + cells[data + i]
        for i, line in enumerate(numbers[data:])
    }
    return Table(path, ["\t".join([*names, "S", "sigma"])], unfolded)


def _opens_inx(cells: list[str]) -> bool:
    """Eight integers: the first counts the lines that follow, and the last the points in them."""
    if len(cells) != 8 or not all(re.fullmatch(r"\d{1,9}", cell) for cell in cells):
        return False
    return int(cells[0]) == int(cells[-1]) + 3


def _inx(path: Path, lines: list[str], rows: Rows) -> list[Table]:
    """Each spectrum has that line, a title, two lines of parameters, and rows of E, S, sigma."""
    tables, end = [], 0
    for start, cells in rows.items():
        if start <= end:
            continue
        if not _opens_inx(cells):
            raise InputError(f"{path}, line {start}: an .inx spectrum should start here")
        end = start + int(cells[0])
        points = {n: rows.get(n, []) for n in range(start + 4, min(end, len(lines) + 1) + 1)}
        label = rows.get(start + 2, [""])[0]
        if not (is_number(label) and points and all(len(row) == 3 for row in points.values())):
            raise InputError(
                f"{path}, line {start}: this .inx spectrum should have a title, two lines of "
                f"parameters and {cells[-1]} rows of three numbers"
            )
        tables.append(Table(path, ["E [meV]\tS\tsigma"], points, {UNNAMED: as_float(label)}))
        require_at_most(MOST_SPECTRA, len(tables), "spectra", path)
    return tables
