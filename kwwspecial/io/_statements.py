"""Labels that the text of a file states, such as "T = 250 K", and statements that disagree."""

import re
from pathlib import Path
from typing import NamedTuple

from ._errors import warn
from ._labels import Q_NAME, UNNAMED, agree, label_of, rivals
from ._mslice import mean_q
from ._quantities import NUMBER as SPECTRUM
from ._spelling import FACTOR, is_unit, with_operators
from ._text import NUMBER, as_float
from ._titles import Layout, Title, parse

# "q(Angstrom^-1) = 0.8", "Temp. [°C]=25", "at T = 250 K" or "Spectrum No. 3", but neither
# "max Q = 2" nor a list, a range or a time of day.
_STATEMENT = re.compile(
    rf"""(?x)
    (?: ^ | (?<=[,;:\t]) | (?<=[\s\d]\s) | (?<=\bat\s) | (?<=\bfor\s) ) (?= [ ]?
    (?P<title> (?:[^\W\d]|2(?=[tTθ])|\||10*/(?=T)) [^=:,;\t]{{0,40}}? )
    (?: \s*+(?P<sign>[=:])[\s,;]*+ | \s++ )
    (?P<value> {NUMBER} ) (?: \s* (?:\+/?-|±) \s* {NUMBER} | \(\d+\) )?+
    (?! [\s,;:.+'\u2019-]* (?!1/)\d | \s*to\b )
    \s* (?P<unit> [^\s,;"]* (?:\ [^\s,;"]+)? ) )"""
)
# The clause before a statement that is not about this measurement, as in "dried in vacuum at".
# In "dried film at" and "polymer melt at", the words only describe the sample.
_ASIDE = re.compile(
    r"(?i)\b((anneal|cur|quench|age?|stor|press|melt|sinter|prepar|calibrat|normali[sz])"
    r"(ed|ing|ion|ation)|dried|drying)(?!.*measur)(\s+(for|in|under|to|with|overnight)\b[^,;]*)?"
    r"(\s+(at|for)\s+|(?<!ed):\s*)$"
)
# In a sentence, this is a melting point more often than a measured temperature.
_is_melting_point = re.compile(r"T_?m\b").match


class _Statement(NamedTuple):
    name: str
    value: float
    line: str
    is_aside: bool = False


def labels_in(line: str, header: list[str], layout: Layout) -> list[_Statement]:
    """Return the labels that a line states. The file's header says what DAVE's groups are."""
    if (q := mean_q(line)) is not None:
        return [_Statement(Q_NAME, q, line)]
    if group := re.match(rf"(?i)Group[\s,;]+Value[\s:=,;]+({NUMBER})", line):
        return [_Statement(*_group_label(as_float(group[1]), "\n".join(header), layout), line)]
    found = []
    with_minus = re.sub(r"\u2013(?=\d)", "-", line)  # Word writes a dash in its place
    for statement in _STATEMENT.finditer(with_minus):
        title = _with_unit(statement, layout)
        before = line[: statement.start("title")]
        is_aside = bool(_ASIDE.search(before) or _is_melting_point(statement["title"]))
        for name, value in label_of(title, layout, as_float(statement["value"])).items():
            found.append(_Statement(name, float(value), line, is_aside))
    return found


def _with_unit(statement: re.Match[str], layout: Layout) -> Title:
    """The unit may follow the number, in one word or two. Other words there do not matter."""
    title, after = parse(statement["title"], layout), statement["unit"]
    first, _, second = after.partition(" ")
    if not title.quantity or title.quantity is SPECTRUM:
        return title
    readings = [title._replace(unit=words) for words in (after, first)]
    # The number may be a part of "2.5 x 10^2", or of a title, as in "T  1000/T" and "Q 2 = 0.6".
    is_joined = statement.end("value") == statement.start("unit") or after.startswith("/")
    is_part = is_joined and not (statement["sign"] or any(one.size for one in readings))
    is_part |= after.startswith("=") and not statement["sign"]
    if is_part or re.match(FACTOR, with_operators(after)):
        return Title()
    if title.unit:  # "T (K) = 25 °C" contradicts itself
        own = label_of(readings[1], layout, 1) if is_unit(first) else {}
        return title if own in ({}, {"T": 1}, label_of(title, layout, 1)) else Title()
    is_other_unit = is_unit(first) and not second.startswith(("=", ":"))
    return next((one for one in readings if one.size), readings[1] if is_other_unit else title)


def _group_label(value: float, header: str, layout: Layout) -> tuple[str, float]:
    name = re.search(r"(?im)^Group Label:\s*([^,;\n]*)", header)
    units = re.search(r"(?im)^Group Units:(?:[^:\n]*:)?\s*([^,;\n]*)", header)
    title = parse(name[1] if name else "", layout)
    title = title._replace(unit=title.unit or (units[1] if units else ""))
    label, value = (label_of(title, layout, value) or {UNNAMED: value}).popitem()
    return label, float(value)


def stated_labels(
    path: Path, lines: list[str], header: list[str], layout: Layout
) -> dict[str, float]:
    """Return the labels in the lines above a table. Of two that disagree, the later one counts."""
    found = [one for line in lines for one in labels_in(line.strip(), header, layout)]
    direct = {one.name: one.value for one in found if not one.is_aside}
    labels: dict[str, float] = {}
    for name, value, line, is_aside in found:
        if is_aside and rivals(name, direct):
            continue
        if is_aside:
            warn(
                f"{path}: {name} = {value:g} is taken from {line!r}; if it is wrong, give --labels"
            )
        for rival in rivals(name, labels):
            if not agree(name, value, rival, labels[rival]):
                _warn(path, f"{rival} = {labels.pop(rival):g}", f"{name} = {value:g}")
        labels[name] = value
    return labels


def with_columns(
    path: Path, stated: dict[str, float], spectra: list[dict[str, float]]
) -> list[dict[str, float]]:
    """Add what the text states to the labels that the columns of a table give to its spectra.

    A column counts more. Above several temperatures, the text may well state only one of them.
    """
    kept = dict(stated)
    for name, value in stated.items():
        for rival in rivals(name, spectra[0]):
            column = [own[rival] for own in spectra]
            do_agree = [agree(name, value, rival, other) for other in column]
            if not all(do_agree):
                kept.pop(name, None)
            is_steady = all(agree(rival, column[0], rival, other) for other in column)
            if is_steady and not any(do_agree):
                _warn(path, f"{name} = {value:g}", f"{rival} = {column[0]:g} in a column")
    return [kept | own for own in spectra]


def _warn(path: Path, dropped: str, used: str) -> None:
    warn(
        f"{path} states {dropped} and also {used}; the second is used, and if it is wrong, give "
        "--labels"
    )
