"""From the user's paths or records to the spectra of a measurement."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...io import InputError, NeutronSpectrum, Sweep
from ...io._arguments import checked_options
from ...io._labels import _TO_KELVIN, NUMBER_NAME, relabel

Record = NeutronSpectrum | Sweep
Source = str | os.PathLike[str] | Record
Sources = Source | Iterable[Source]
Labels = str | Sequence[str] | Mapping[str, Any] | None
_RECORDS = {
    NeutronSpectrum: "io.NeutronSpectrum(energy, intensity, error)",
    Sweep: "io.Sweep(frequency, storage, loss)",
}


@dataclass(eq=False)
class Entry:
    """A spectrum on its way to a row of the table."""

    file: Path | None
    spectrum: Any
    """None if the file cannot be read."""
    failure: str = ""
    partner: Any = None
    """The resolution of a neutron spectrum."""
    container: Any = None
    """The spectrum of the empty cell."""

    @property
    def doubts(self) -> list[str]:
        """Those of the readers."""
        records = self.spectrum, self.partner, self.container
        return [text for record in records if record for text in record.doubts]


def load(
    name: str, sources: Sources, kind: type[Record], read: Callable[[Path], Sequence[Record]]
) -> list[list[Entry]]:
    """Return the entries of each file. The records that are given count as one file.

    One of several files that cannot be read becomes a failed row.
    """
    # A table or an open file can be iterated over too, but its texts are no paths.
    is_whole = isinstance(sources, str | bytes | os.PathLike | Mapping) or hasattr(sources, "read")
    is_single = is_whole or hasattr(sources, "columns") or not isinstance(sources, Iterable)
    items: list[Any] = [sources] if is_single else list(sources)  # type: ignore[arg-type]
    if not items:
        raise InputError(f"{name} is empty; give a file, or a list of files or of records")
    files: list[list[Entry]] = []
    for item in items:
        if isinstance(item, kind):
            if not files or files[-1][0].file:
                files.append([])
            files[-1].append(Entry(None, item))
        elif isinstance(item, str | os.PathLike):
            path = Path(item)
            try:
                files.append([Entry(path, spectrum) for spectrum in read(path)])
            except InputError as error:
                if len(items) == 1:
                    raise
                files.append([Entry(path, None, str(error))])
        else:
            advice = "pass the name of the file"
            if not hasattr(item, "read"):
                advice = f"make a record from your numbers, as in {_RECORDS[kind]}"
            raise TypeError(
                f"{name} must hold paths or io.{kind.__name__} records, not "
                f"{type(item).__name__}; {advice}"
            )
    for entries in files:
        if not entries[0].file and all(e.spectrum.labels == {NUMBER_NAME: 1} for e in entries):
            for number, entry in enumerate(entries[1:], start=2):  # they have no labels
                entry.spectrum = replace(entry.spectrum, label=number, labels={})
    return files


def require_a_file(files: list[list[Entry]], unit: object, columns: object, merge: bool) -> None:
    """Options for reading must not be ignored without a word."""
    checked_options(columns, unit, merge)
    if (unit is not None or columns is not None or merge) and not any(e[0].file for e in files):
        raise InputError(
            "unit, columns and merge apply only to files; a record must already have its energies "
            "in meV or its frequencies in Hz"
        )


def apply_labels(files: list[list[Entry]], labels: Labels) -> None:
    if labels is not None and hasattr(labels, "items"):  # also a data frame
        labels = dict(labels.items())
    entries = [entry for file in files for entry in file]
    spectra = relabel([entry.spectrum for entry in entries], labels, list(map(len, files)))
    for entry, spectrum in zip(entries, spectra, strict=True):
        entry.spectrum = spectrum


def between_temperatures(entries: list[Entry], low: float, high: float) -> list[Entry]:
    """The limits are in the unit of the labels. A file that cannot be read keeps its row."""
    readable = [entry for entry in entries if entry.spectrum]
    if (low, high) == (-math.inf, math.inf) or not readable:
        return entries
    names = [n for n in (*_TO_KELVIN, "T") if all(n in e.spectrum.labels for e in readable)]
    if not names:
        raise InputError(
            "tmin and tmax need a temperature for every spectrum, all in the same unit; "
            "give the temperatures with --labels, as in T=250,260,270 (in K)"
        )
    labels = {entry: entry.spectrum.labels[names[0]] for entry in readable}
    if not any(low <= label <= high for label in labels.values()):
        raise InputError(
            f"no temperature lies between tmin = {low:g} and tmax = {high:g}; {names[0]} runs "
            f"from {min(labels.values()):g} to {max(labels.values()):g}"
        )
    return [entry for entry in entries if entry not in labels or low <= labels[entry] <= high]


def describe(files: list[list[Entry]]) -> list[str]:
    """Say how the files were read, in one line for all that were read alike."""
    readings: dict[str, list[str]] = {}
    for first, *_ in files:
        if first.file and first.spectrum:
            readings.setdefault(first.spectrum.source, []).append(first.file.name)
    return [f"{', '.join(names)}: {source}" for source, names in readings.items()]
