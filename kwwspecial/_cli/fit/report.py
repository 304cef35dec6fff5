"""The results as a printed table, as warnings, and as a CSV file."""

import csv
import math
import sys
from pathlib import Path

from ...io import InputError, Sweep
from ..output import escaped, printable, warn
from .problem import Fit, Measurement


def has_several_files(fits: list[Fit]) -> bool:
    return len({fit.file for fit in fits}) > 1


def _labels(fit: Fit, names: list[str]) -> list[str]:
    labels = fit.spectrum.labels if fit.spectrum else {}
    return [f"{labels[name]:.10g}" if name in labels else "" for name in names]


def _label_names(fits: list[Fit]) -> list[str]:
    """Return the names of the labels in use, and of those needed to tell spectra apart."""
    spectra = [(fit.file, fit.spectrum) for fit in fits if fit.spectrum]
    names = [spectrum.label_name for _, spectrum in spectra]
    if len({(file, spectrum.label) for file, spectrum in spectra}) < len(spectra):
        names += [name for _, spectrum in spectra for name in spectrum.labels]
    return list(dict.fromkeys(names))


def titles(fits: list[Fit]) -> list[str]:
    """Name each spectrum briefly, as in "Q = 0.8"."""
    names, with_file, found = _label_names(fits), has_several_files(fits), []
    for fit in fits:
        pairs = zip(names, _labels(fit, names), strict=True)
        words = [f"{name.split()[0]} = {value}" for name, value in pairs if value]
        if with_file or words == ["spectrum = 1"] * len(fits):
            words = [fit.file.name, *(word for word in words if word != "spectrum = 1")]
        found.append(printable(", ".join(words)))
    return found


def with_error(value: float, error: float) -> str:
    """Round the error to two digits and the value to match, within two to five digits."""
    if not 0 < error < math.inf or value == 0:
        return f"{value:.5g} +/- {error:.2g}" if error else f"{value:.5g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
    texts = f"{value:#.{min(max(digits, 2), 5)}g}", f"{error:#.2g}"
    return " +/- ".join(text.replace(".e", "e").rstrip(".") for text in texts)


def _goodness(measurement: Measurement, value: float) -> tuple[str, str, str]:
    """Return its short name, its long name and its value."""
    if measurement.goodness == "reduced_chi_squared":
        return "chi2", "reduced chi-squared", f"{value:.3f}"
    return "rms", "rms relative residual", f"{100 * value:.3f} %"


def print_table(measurement: Measurement) -> None:
    fits, units = measurement.fits, {p.name: p.unit for p in measurement.parameters}
    names, columns = _label_names(fits), measurement.in_table
    header = [f"{name} ({units[name]})".removesuffix(" ()") for name in columns]
    rows = [["file", *names, *header, _goodness(measurement, 0)[0], "status"]]
    for fit in fits:
        numbers = ["-"] * (len(columns) + 1)
        if not fit.failure:
            numbers = [with_error(*fit.values[name]) for name in columns]
            numbers.append(_goodness(measurement, fit.goodness)[2])
        rows.append([printable(str(fit.file)), *_labels(fit, names), *numbers, fit.verdict])
    if not has_several_files(fits):
        rows = [row[1:] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print()
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print()


def print_parameters(measurement: Measurement, fit: Fit) -> None:
    """List what the table has no room for. Programs read these lines."""
    assert fit.problem
    print(fit.problem.span)
    for name, _, unit, _ in measurement.parameters:
        if name in fit.values and not name.startswith("mean_time"):
            value, error = fit.values[name]
            remark = "elastic" if name == "fraction" else unit
            print(f"{name:10} = {value:.5g} +/- {error:.2g} {remark}".rstrip())
    print("{1} = {2}".format(*_goodness(measurement, fit.goodness)))


def _joined(names: list[str]) -> str:
    """Write "Q = 1, 2" for "Q = 1" and "Q = 2"."""
    starts = {name.rpartition(" = ")[0] for name in names}
    if len(starts) > 1 or not all(starts):
        return "; ".join(names)
    return f"{starts.pop()} = " + ", ".join(name.rpartition(" = ")[2] for name in names)


def print_doubts(fits: list[Fit]) -> None:
    """Say each thing once, with the spectra that it concerns."""
    concerned: dict[tuple[bool, str], list[str]] = {}
    for fit, title in zip(fits, titles(fits), strict=True):
        for text in [fit.failure] if fit.failure else fit.doubts:
            concerned.setdefault((bool(fit.failure), text), []).append(title)
    for (is_failure, text), names in concerned.items():
        where = "all spectra" if len(names) == len(fits) else _joined(names)
        message = f"{where}: {text}" if len(fits) > 1 and where not in text else text
        if is_failure:
            print(printable(f"error: {message}"), file=sys.stderr)
        else:
            warn(message)


def _as_text(text: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    text = escaped(text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text


def write_csv(measurement: Measurement, path: Path) -> None:
    fits = measurement.fits
    names = [parameter.name for parameter in measurement.parameters]
    names = list(dict.fromkeys(["tau", "beta", "mean_time", *names]))
    used = {fit.spectrum.label_name for fit in fits if fit.spectrum}
    other_labels = [name for name in _label_names(fits) if name not in used]
    rows = []
    for fit in fits:
        spectrum = fit.spectrum
        row: dict[str, object] = {"file": _as_text(str(fit.file))}
        row["label"] = f"{spectrum.label:.10g}" if spectrum else ""
        for name in names:
            row[name], row[f"{name}_error"] = fit.values.get(name, ("", ""))
        row[measurement.goodness] = "" if fit.failure else fit.goodness
        row["points"] = len(fit.problem.x) if fit.problem else ""
        row["label_name"] = spectrum.label_name if spectrum else ""
        row |= zip(other_labels, _labels(fit, other_labels), strict=True)
        if "amplitude" in names:
            row["unit"] = _as_text(spectrum.unit) if isinstance(spectrum, Sweep) else ""
        rows.append(row | {"status": _as_text(fit.status)})
    try:
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
