"""Neutron spectra."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ._columns import Choice, Columns
from ._isolated import read_nexus
from ._labels import choose
from ._nexus import Histogram, is_hdf5
from ._quantities import NEUTRON
from ._records import NeutronSpectrum
from ._series import read_parts
from ._text import Floats, Table


def _from_text(path: Path, columns: Columns, unit: str | None, merge: bool) -> list[Histogram]:
    header: list[str] = []

    def note_header(table: Table, choice: Choice, values: Floats) -> Floats:
        header.extend(table.header)
        return values

    parts = read_parts(path, NEUTRON, columns, unit, merge, note_header)
    is_counts = any(re.search(r"(?i)\bDistribution=false", line) for line in header)  # Mantid
    return [
        Histogram(values, None, is_counts, labels, str(choice), choice.data[0].unit)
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
        A text table, which may be in blocks, or a DAVE, ``.inx`` or NeXus file. The content
        tells which.
    columns : str, optional
        For a table whose titles do not tell: the numbers of the columns for Q, E, S and sigma, or
        for the last three, as in ``"2,3,5"``; or a name for every column, as in
        ``"E,-,S,sigma"``.
    unit : str, optional
        That of the energy, if the file states none: neV, ueV, meV or eV. The default is meV.

    Returns
    -------
    list of NeutronSpectrum
        A spectrum that is all masked has empty arrays.

    Raises
    ------
    InputError
        If the file cannot be read, or leaves in doubt what it holds.
    ModuleNotFoundError
        For a NeXus file, without h5py.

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
    path = Path(path)
    histograms = read_nexus(path, unit) if is_hdf5(path) else _from_text(path, columns, unit, merge)
    name, labels = choose([histogram.labels for histogram in histograms])
    spectra = []
    for histogram, own in zip(histograms, labels, strict=True):
        energy, intensity, error = np.where(np.isinf(histogram.values), np.nan, histogram.values)
        spectrum = NeutronSpectrum(
            energy,
            intensity,
            error,
            histogram.width,
            own[name],
            name,
            own,
            histogram.source,
            histogram.unit,  # type: ignore[arg-type]
        )
        if histogram.is_counts:
            spectrum = replace(
                spectrum,
                intensity=spectrum.intensity / spectrum.width,
                error=spectrum.error / spectrum.width,
                source=f"{spectrum.source}; counts, divided by the widths of the bins",
            )
        spectra.append(spectrum)
    return spectra
