"""What tells spectra apart: its name in the records, and its value in a line of text."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ._errors import GIVEN, InputError, as_floats, warn
from ._quantities import ANGLE, NEUTRON, TEMPERATURE, Q
from ._text import NUMBER, as_float
from ._titles import Layout, Quantity, Title, parse, plain

Q_NAME, ANGLE_NAME, NUMBER_NAME = "Q (1/Angstrom)", "angle (deg)", "spectrum"
UNNAMED = "label"
"""A Q, an angle or a number, where the format does not say which."""
DRIFT = 1.0  # degrees; temperatures this close can be one, measured twice
_ROUNDING = 0.05  # relative; a notebook has Q or an angle to two digits
_TO_KELVIN: dict[str, Callable[[float], float]] = {
    "T (K)": lambda t: t,
    "T (C)": lambda t: t + 273.15,
    "T (F)": lambda t: (t + 459.67) / 1.8,
}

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


def label_of(title: Title, layout: Layout, value: Any = 1.0) -> dict[str, Any]:
    """Return the value under our name and in our unit, or nothing if the title names no label."""
    text, quantity, unit, *_ = title
    is_time = text == "t" and not unit
    if quantity and quantity in layout.labels and not is_time and (size := quantity.size_of(unit)):
        return {name_of(quantity, unit): size * value}
    return {}


def labels_in(line: str, header: list[str], layout: Layout) -> dict[str, float]:
    """Return the labels that a line states. The file's header says what DAVE's groups are."""
    if cut := re.match(rf"Integration axis: \|Q\|,({NUMBER}),({NUMBER})", line):  # MSlice
        return {Q_NAME: (as_float(cut[1]) + as_float(cut[2])) / 2}
    if group := re.match(rf"(?i)Group[\s,;]+Value[\s:=,;]+({NUMBER})", line):
        return _group_label(as_float(group[1]), "\n".join(header), layout)
    found: dict[str, float] = {}
    for statement in _STATEMENT.finditer(line):
        title = parse(statement["title"], layout)
        if title.quantity and not title.unit:  # it may follow the number, in one word or two
            words = statement["unit"], statement["unit"].partition(" ")[0]
            title = title._replace(unit=next(filter(title.quantity.size_of, words), ""))
        found |= label_of(title, layout, as_float(statement["value"]))
    return found


def _group_label(value: float, header: str, layout: Layout) -> dict[str, float]:
    name = re.search(r"(?im)^Group Label:\s*([^,;\n]*)", header)
    units = re.search(r"(?im)^Group Units:(?:[^:\n]*:)?\s*([^,;\n]*)", header)
    title = parse(name[1] if name else "", layout)
    title = title._replace(unit=title.unit or (units[1] if units else ""))
    return label_of(title, layout, value) or {UNNAMED: value}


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


def label_note(name: str, own: dict[str, float], origin: str) -> str:
    """Say where a spectrum's label comes from. `own` has the labels that the file gave it."""
    return f"label {origin}" if name in own else "no label"


def standard_label(name: str, value: Any) -> tuple[str, float]:
    """Give a label our name and unit. A quantity that we do not know keeps its name."""
    if not isinstance(name, str):
        raise InputError(f"the name of a label must be a text such as 'T (K)', not {name!r}")
    if not (isinstance(value, float) and math.isfinite(value)):
        value = as_floats(f"the label {name}", value)
        if value.ndim or math.isnan(value):
            raise InputError(f"the label {name} must be one number, not {value}")
    known = label_of(parse(name, NEUTRON), NEUTRON, float(value))
    return known.popitem() if known else (name, float(value))


def _given(title: str, values: Any) -> tuple[str, list[float]]:
    """Return our name and the values for one entry of ``--labels``."""
    _, quantity, unit, *_ = parse(str(title).strip(), NEUTRON)
    units = {unit}
    if isinstance(values, str):
        form = rf"\s*({NUMBER})\s*([^\s=]*(?: [^\s=\d]+)?)\s*"
        items = [re.fullmatch(form, item) for item in values.split(",")]
        values = [as_float(item[1]) if item else math.nan for item in items]
        units |= {item[2] for item in items if item}
    numbers = as_floats(f"--labels {title}", values).ravel().tolist()
    units = units - {""} or {"K" if quantity is TEMPERATURE else ""}
    meanings = {(name_of(quantity, u), quantity.size_of(u)) for u in units if quantity}
    name, size = meanings.pop() if len(meanings) == 1 else ("", None)
    if not size or quantity not in NEUTRON.labels or any(map(math.isnan, numbers)):
        raise InputError(
            f"--labels cannot use {title!r} as it is given; it needs T, Q or angle with numbers "
            "in one unit, as in T=250,260 (in K), T=20C,30C or Q=0.5,1 (in 1/Angstrom)"
        )
    if name == "T (K)" and min(numbers, default=1) <= 0:
        raise InputError("--labels has a temperature of 0 K or less; for Celsius, write T=-20C,0C")
    return name, [size * number for number in numbers]


def _agree(name: str, value: float, other_name: str, other: float) -> bool:
    """Whether two values of one quantity are the same, within what people round away."""
    if name not in _TO_KELVIN:
        return math.isclose(value, other, rel_tol=_ROUNDING)
    scales = _TO_KELVIN if other_name == "T" else [other_name]
    return any(abs(_TO_KELVIN[name](value) - _TO_KELVIN[s](other)) <= 2 * DRIFT for s in scales)


def relabel(
    records: Sequence[Any],
    labels: str | Sequence[str] | Mapping[str, Any] | None,
    per_file: Sequence[int] = (),
) -> list[Any]:
    """Return the records with the user's labels. A record that is None uses up one value.

    If `per_file` has the number of records of each file, a label may have one value for each file.
    """
    if isinstance(labels, Mapping):
        entries = list(labels.items())
    else:
        texts = labels if isinstance(labels, list | tuple) else [] if labels is None else [labels]
        entries = [str(text).partition("=")[::2] for text in texts]
    given = dict(_given(*entry) for entry in entries)
    if len({name.split()[0] for name in given}) < len(entries):
        raise InputError("--labels gives the same quantity twice")
    for name, values in given.items():
        if per_file and len(values) == len(per_file):
            given[name] = np.repeat(values, per_file).tolist()
        elif len(values) != len(records):
            files = (
                f" or for each file ({len(per_file)})" if 0 < len(per_file) < len(records) else ""
            )
            raise InputError(
                f"--labels needs one value of {name} for each spectrum{files}, in the order in "
                f"which they are read; the number of spectra is {len(records)}, but it has "
                f"{len(values)}"
            )
    if not given:
        return list(records)

    # The main label is one that tells the spectra apart, and if possible one that the user gave.
    varying = [name for name, values in given.items() if len(set(values)) > 1]
    present = [record for record in records if record is not None]
    if len({record.label_name for record in present}) == 1 < len({r.label for r in present}):
        varying += {present[0].label_name} - {NUMBER_NAME, UNNAMED, "T"}
    main = (varying or list(given))[0]

    relabelled = []
    for n, record in enumerate(records):
        if record is not None:
            own = _overridden(record.labels, {name: given[name][n] for name in given}, n + 1)
            name = main if main in own else next(iter(given))
            read = record.source.removesuffix("; no label")
            source = f"{read}; {' and '.join(given)} {GIVEN}".removeprefix("; ")
            record = replace(record, label=own[name], label_name=name, labels=own, source=source)
        relabelled.append(record)
    return relabelled


def _overridden(stated: dict[str, float], given: dict[str, float], number: int) -> dict[str, float]:
    kept = dict(stated)
    for name, value in given.items():
        for rival in stated.keys() & ({"T", *_TO_KELVIN} if name in _TO_KELVIN else {name}):
            if not _agree(name, value, rival, kept.pop(rival)):
                warn(
                    f"spectrum {number} gets {name} = {value:g} from --labels, although its file "
                    f"states {rival} = {stated[rival]:g}"
                )
    return kept | given
