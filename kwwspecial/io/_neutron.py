"""Neutron spectra."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ._arguments import Columns, checked
from ._errors import ASSUMED, ColumnsDoNotFit, warn
from ._hdf5 import is_hdf5
from ._isolated import read_nexus
from ._labels import choose, label_note
from ._nexus import Histogram
from ._quantities import NEUTRON
from ._records import NeutronSpectrum
from ._series import Part, read_parts
from ._text import NUMBER, as_float

_LEAST_POINTS = 10  # fewer have no peak


def _doubt_of_unit(part: Part) -> str:
    """A neutron cannot lose more than its incident energy, whichever sign stands for a loss."""
    table, energy = part.choice.table, part.values[0, ~np.isnan(part.values[0])]
    found = re.search(rf"\bE_?i *[=:] *({NUMBER}) *meV", "\n".join(table.header))
    if not (found and energy.size and part.choice.unit.origin == ASSUMED):
        return ""
    if not 0 < as_float(found[1]) < min(-energy.min(), energy.max()):
        return ""
    return (
        f"{table.path.name} states no unit of energy, and meV was assumed, but the energy "
        f"transfers then exceed the incident energy of {as_float(found[1]):g} meV on both sides; "
        "give their unit, which is probably --unit ueV"
    )


def _doubt_of_sigma(part: Part) -> str:
    """At the peak of a spectrum, sigma is much smaller than S, but a fitted curve is not."""
    _, signal, sigma = part.values[:, np.isfinite(part.values).all(axis=0)]
    column = part.choice.data[2]
    if column.title.origin != ASSUMED or len(signal) < _LEAST_POINTS or not np.ptp(sigma):
        return ""
    height, bar = signal.max(), sigma[signal.argmax()]
    if not (height > 2 * np.median(signal) and 0.8 * height < bar < 1.25 * height):
        return ""
    return (
        f"{column.where} of {part.choice.table.path.name} was assumed to be sigma, but it is as "
        "large as S at the peak, like a fitted curve; a fit needs the error bars of S"
    )


def _histograms(parts: list[Part]) -> list[Histogram]:
    header = "\n".join(parts[0].choice.table.header)
    is_counts = bool(re.search(r"(?i)\bDistribution=false", header))  # as Mantid writes it
    return [
        Histogram(values, None, is_counts, labels, str(choice), choice.unit, choice.label_origin)
        for values, labels, choice in parts
    ]


def read_neutron(
    path: str | os.PathLike[str],
    columns: Columns = None,
    unit: str | None = None,
    *,
    merge: bool = False,
) -> list[NeutronSpectrum]:
    """Read S(Q, E), with a `NeutronSpectrum` for each Q.

    Parameters
    ----------
    path : path-like
        A text table, which may be in blocks, or a DAVE, ``.inx`` or NeXus file. The format is
        recognised by the content of the file.
    columns : str or list, optional
        Use this if the headers of a table are not recognised. Give the numbers of the columns for
        Q, E, S and sigma, or for the last three, as in ``"2,3,5"`` or ``[2, 3, 5]``, or a name for
        every column, as in ``"E,-,S,sigma"``. The first column has the number 1.
    unit : str, optional
        The unit of the energy, if the file states none: neV, ueV, meV or eV. The default is meV.
    merge : bool, optional
        Whether to read all rows of a text file as one spectrum.

    Returns
    -------
    list of NeutronSpectrum
        If all points of a spectrum are masked, its arrays are empty.

    Raises
    ------
    InputError
        If the file cannot be read, or if it is not clear what it holds.
    ModuleNotFoundError
        If the file is a NeXus file and h5py is not installed.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from kwwspecial import io
    >>> text = '''E (ueV), S, error
    ... # Q = 0.8
    ... -50, 3, 0.1
    ... 50, 4, 0.1
    ... # Q = 1.2
    ... -50, 2, 0.1
    ... 50, nan, nan'''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "water.csv")
    ...     _ = path.write_text(text)
    ...     for spectrum in io.read_neutron(path):
    ...         print(spectrum.label, spectrum.energy, spectrum.intensity)
    0.8 [-0.05  0.05] [3. 4.]
    1.2 [-0.05] [2.]
    """
    path, words = checked(path, columns, unit, merge)
    parts = [] if is_hdf5(path) else read_parts(path, NEUTRON, words, unit, merge)
    histograms = _histograms(parts) if parts else read_nexus(path, unit)
    name, labels = choose([histogram.labels for histogram in histograms])
    # If one spectrum contradicts the assumed unit, the unit is in doubt for all of them.
    found = [next(filter(None, map(_doubt_of_unit, parts)), "")]
    if parts:  # a weak spectrum may have a single count at its peak
        found.append(_doubt_of_sigma(max(parts, key=lambda part: np.nansum(part.values[1]))))
    doubts = tuple(filter(None, found))
    for doubt in doubts:
        warn(doubt)
    spectra = []
    for histogram, own in zip(histograms, labels, strict=True):
        energy, intensity, error = np.where(np.isinf(histogram.values), np.nan, histogram.values)
        counts = "; counts, divided by the widths of the bins" if histogram.is_counts else ""
        note = label_note(name, histogram.labels, histogram.label_origin)
        source = f"{histogram.source}{counts}; {note}"
        stated_unit = "" if histogram.unit.origin == ASSUMED else histogram.unit.name
        fields = energy, intensity, error, histogram.width, own[name], name, own, source
        one = NeutronSpectrum(*fields, stated_unit, doubts=doubts)  # type: ignore[arg-type]
        if histogram.is_counts:
            one = replace(one, intensity=one.intensity / one.width, error=one.error / one.width)
        spectra.append(one)
    return spectra


def read_resolution(
    path: Path, columns: Columns, unit: str | None, *, merge: bool
) -> list[NeutronSpectrum]:
    """Read with the sample's options, but without `columns` if the file lacks those columns."""
    try:
        return read_neutron(path, columns, unit, merge=merge)
    except ColumnsDoNotFit:
        return read_neutron(path, None, unit, merge=merge)
