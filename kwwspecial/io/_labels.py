"""What tells spectra apart: its name in the records, and its value in a line of text."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ._errors import GIVEN, InputError, as_floats, warn
from ._quantities import ANGLE, DEGREES, NEUTRON, TEMPERATURE, Q
from ._spelling import plain
from ._text import NUMBER, as_float
from ._titles import Layout, Title, parse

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
_NAMES = {Q_NAME, ANGLE_NAME, "T", *_TO_KELVIN}  # of the labels that are measured


def name_of(title: Title) -> str:
    """Q is converted to one unit, and a temperature stays in the file's."""
    if title.quantity is TEMPERATURE:
        unit = "k" if title.formula else plain(title.unit)
        scale = re.sub(rf"^\d*({DEGREES}|m|[^ -~]*)", "", unit)[:1]
        return {"k": "T (K)", "c": "T (C)", "f": "T (F)"}.get(scale, "T")
    return Q_NAME if title.quantity is Q else ANGLE_NAME if title.quantity is ANGLE else NUMBER_NAME


def is_label(title: Title, layout: Layout) -> bool:
    """A small t or the French "temps" is a time, unless it has the unit of a temperature."""
    is_time = not title.unit and re.search(r"(?<![a-zA-Z])(t[_ ,]*[sm]?|(?i:temps))$", title.text)
    return title.quantity in layout.labels and bool(title.size) and not is_time


def label_of(title: Title, layout: Layout, value: Any) -> dict[str, Any]:
    """Return the value under our name and in our unit, or nothing if the title names no label."""
    if not is_label(title, layout):
        return {}
    return {name_of(title): title.convert(value, title.size or 1)}


def rivals(name: str, labels: Mapping[str, float]) -> list[str]:
    """Return the names of the labels that state the same quantity, in whichever unit."""
    return [other for other in labels if other.split()[:1] == name.split()[:1] and other in _NAMES]


def agree(name: str, value: float, other_name: str, other: float) -> bool:
    """Whether two values of one quantity are the same, within what people round away."""
    if name != "T" and name not in _TO_KELVIN:
        return math.isclose(value, other, rel_tol=_ROUNDING)
    if name == other_name:
        return abs(value - other) <= 2 * DRIFT * (1.8 if name == "T (F)" else 1)
    ours, theirs = (_TO_KELVIN if own == "T" else [own] for own in (name, other_name))
    differences = (_TO_KELVIN[a](value) - _TO_KELVIN[b](other) for a in ours for b in theirs)
    return any(abs(difference) <= 2 * DRIFT for difference in differences)


def _rounded(value: float) -> float:
    """Many programs keep their labels as float32, and write 0.6 as 0.600000024."""
    return value if value.is_integer() else float(f"{value:.6g}")


def choose(labels: list[dict[str, float]]) -> tuple[str, list[dict[str, float]]]:
    """Return the name of the label that serves best, and the labels that all spectra have."""
    common = [n for n in labels[0] if all(math.isfinite(own.get(n, math.nan)) for own in labels)]
    # Of two temperatures that agree, the one with a unit counts.
    scales = [name for name in common if name in _TO_KELVIN] if "T" in common else []
    if any(all(agree(name, own[name], "T", own["T"]) for own in labels) for name in scales):
        common.remove("T")
    labels = [{name: _rounded(float(own[name])) for name in common} for own in labels]
    # A temperature with a unit comes before a bare "T", which could be a time.
    order = {Q_NAME: 0, ANGLE_NAME: 1, UNNAMED: 2, "T": 4, NUMBER_NAME: 5}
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
    title = parse(name, NEUTRON)
    known = {} if title.is_derived else label_of(title, NEUTRON, float(value))
    return known.popitem() if known else (name, float(value))


def _given(title: str, values: Any) -> tuple[str, list[float]]:
    """Return our name and the values for one entry of ``--labels``."""
    parsed = parse(str(title).strip(), NEUTRON)
    quantity, units = None if parsed.is_derived else parsed.quantity, {parsed.unit}
    if isinstance(values, str):
        form = rf"\s*({NUMBER})\s*([^\s=]*(?: [^\s=\d]+)?)\s*"
        items = [re.fullmatch(form, item) for item in values.split(",")]
        values = [as_float(item[1]) if item else math.nan for item in items]
        units |= {item[2] for item in items if item}
    numbers = as_floats(f"--labels {title}", values).ravel().tolist()
    units = units - {""} or {"K" if quantity is TEMPERATURE else ""}
    meanings = {
        (name_of(Title(title, quantity, u)), quantity.size_of(u)) for u in units if quantity
    }
    name, size = meanings.pop() if len(meanings) == 1 else ("", None)
    if not size or quantity not in NEUTRON.labels or any(map(math.isnan, numbers)):
        raise InputError(
            f"--labels cannot use {title!r} as it is given; it needs T, Q or angle with numbers "
            "in one unit, as in T=250,260 (in K), T=20C,30C or Q=0.5,1 (in 1/Angstrom)"
        )
    if name == "T (K)" and min(numbers, default=1) <= 0:
        raise InputError("--labels has a temperature of 0 K or less; for Celsius, write T=-20C,0C")
    return name, [size * number for number in numbers]


def _with_meaning(records: Sequence[Any], title: str) -> list[Any]:
    """Apply ``--labels Q``, which says what the label is that the file leaves unnamed."""
    name, (size,) = _given(title, [1])
    present = [record for record in records if record is not None]
    if not all({name, UNNAMED} & record.labels.keys() for record in present):
        raise InputError(
            f"--labels {title} without values needs a file whose labels have no name, such as an "
            f".inx file; otherwise give one value for each spectrum, as in {title}=1,2"
        )

    def renamed(record: Any) -> Any:
        if record is None or name in record.labels:
            return record
        own = dict(record.labels)
        own[name] = _rounded(own.pop(UNNAMED) * size)
        main = name if record.label_name == UNNAMED else record.label_name
        source = f"{record.source}; its meaning {name} {GIVEN}".removeprefix("; ")
        return replace(record, label=own[main], label_name=main, labels=own, source=source)

    return list(map(renamed, records))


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
        texts: Any = [] if labels is None else labels
        texts = texts if isinstance(texts, list | tuple) else [texts]
        if not all(isinstance(text, str) for text in texts):
            raise TypeError(
                'labels must name their quantity, as in T=250,260 or labels={"T": [250, 260]}'
            )
        for text in (text for text in texts if "=" not in text):
            records = _with_meaning(records, text)
        entries = [text.partition("=")[::2] for text in texts if "=" in text]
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
        for rival in rivals(name, stated) or stated.keys() & {name}:
            if not agree(name, value, rival, kept.pop(rival)):
                warn(
                    f"spectrum {number} gets {name} = {value:g} from --labels, although its file "
                    f"states {rival} = {stated[rival]:g}"
                )
    return kept | given
