"""What tells spectra apart: its name in the records, and its value in a line of text."""

import math
import re

from ._quantities import ANGLE, TEMPERATURE, Q
from ._text import NUMBER, as_float
from ._titles import Layout, Quantity, parse, plain

Q_NAME, ANGLE_NAME, NUMBER_NAME = "Q (1/Angstrom)", "angle (deg)", "spectrum"
UNNAMED = "label"
"""A Q, an angle or a number, where the format does not say which."""

# "q(Angstrom^-1) = 0.8", "Temp. [°C]=25", "at T = 250 K" or "Spectrum No. 3", but neither
# "max Q = 2" nor a list, a range or a time of day.
_STATEMENT = re.compile(
    rf"""(?x)
    (?: ^ | (?<=[,;:\t]) | (?<=[\s\d]\s) | (?<=\bat\s) | (?<=\bfor\s) ) (?= [ ]?
    (?P<title> (?:[^\W\d]|2(?=[tTθ])|\|) [^=:,;\t]{{0,40}}? ) (?: \s*+[=:][\s,;]*+ | \s++ )
    (?P<value> {NUMBER} ) (?: \s* (?:\+/?-|±) \s* {NUMBER} )?+ (?! [\s,;:.+-]* (?!1/)\d | \s*to\b )
    \s* (?P<unit> [^\s,;]* (?:\ [^\s,;]+)? ) )"""
)


def name_of(quantity: Quantity, unit: str) -> str:
    """Q is converted to one unit, and a temperature stays in the file's."""
    if quantity is TEMPERATURE:
        scale = re.sub("^(deg|o|[^ -~]*)", "", plain(unit))[:1]
        return {"k": "T (K)", "c": "T (C)", "f": "T (F)"}.get(scale, "T")
    return Q_NAME if quantity is Q else ANGLE_NAME if quantity is ANGLE else NUMBER_NAME


def is_label(quantity: Quantity | None, text: str, unit: str, layout: Layout) -> bool:
    """A t is a time, unless its unit says otherwise."""
    if quantity is None or quantity not in layout.labels:
        return False
    return quantity.size_of(unit) is not None and bool(unit or text != "t")


def labels_in(line: str, header: list[str], layout: Layout) -> dict[str, float]:
    """Return the labels that a line states. The file's header says what DAVE's groups are."""
    if cut := re.match(rf"Integration axis: \|Q\|,({NUMBER}),({NUMBER})", line):  # MSlice
        return {Q_NAME: (as_float(cut[1]) + as_float(cut[2])) / 2}
    if group := re.match(rf"(?i)Group[\s,;]+Value[\s:=,;]+({NUMBER})", line):
        return _group_label(as_float(group[1]), "\n".join(header), layout)
    found = {}
    for statement in _STATEMENT.finditer(line):
        text, quantity, unit, _ = parse(statement["title"], layout)
        if quantity and not unit:  # it may follow the number, in one word or two
            words = statement["unit"], statement["unit"].partition(" ")[0]
            unit = next((word for word in words if quantity.size_of(word)), "")
        if quantity and is_label(quantity, text, unit, layout):
            size = quantity.size_of(unit) or 1
            found[name_of(quantity, unit)] = size * as_float(statement["value"])
    return found


def _group_label(value: float, header: str, layout: Layout) -> dict[str, float]:
    title = re.search(r"(?im)^Group Label:\s*([^,;\n]*)", header)
    units = re.search(r"(?im)^Group Units:(?:[^:\n]*:)?\s*([^,;\n]*)", header)
    text, quantity, unit, _ = parse(title[1] if title else "", layout)
    unit = unit or (units[1] if units else "")
    if quantity and is_label(quantity, text, unit, layout):
        return {name_of(quantity, unit): value * (quantity.size_of(unit) or 1)}
    return {UNNAMED: value}


def _rounded(value: float) -> float:
    """Many programs keep their labels as float32, and write 0.6 as 0.600000024."""
    return value if value.is_integer() else float(f"{value:.6g}")


def choose(labels: list[dict[str, float]]) -> tuple[str, list[dict[str, float]]]:
    """Return the name of the label that serves best, and the labels that all spectra have."""
    common = [n for n in labels[0] if all(math.isfinite(own.get(n, math.nan)) for own in labels)]
    labels = [{name: _rounded(own[name]) for name in common} for own in labels]
    order = {Q_NAME: 0, ANGLE_NAME: 1, UNNAMED: 2, NUMBER_NAME: 4}
    common.sort(key=lambda name: order.get(name, 3))
    varying = [name for name in common if len({own[name] for own in labels}) > 1]
    if varying:
        return varying[0], labels
    if common and (len(labels) == 1 or common[0] not in (UNNAMED, NUMBER_NAME)):
        return common[0], labels
    return NUMBER_NAME, [own | {NUMBER_NAME: n + 1.0} for n, own in enumerate(labels)]
