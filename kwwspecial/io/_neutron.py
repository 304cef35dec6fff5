"""Neutron spectra."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ._columns import Choice
from ._isolated import read_nexus
from ._labels import choose
from ._nexus import Histogram, is_hdf5
from ._quantities import NEUTRON
from ._series import read_parts
from ._text import Floats, Table

# Beside a bin with more counts than this, an empty one is hardly chance.
_FEW_COUNTS = 5


@dataclass(frozen=True, eq=False)
class NeutronSpectrum:
    """S(Q, E) at one Q. Masked points, which have NaN or no positive error, are left out.

    Attributes
    ----------
    energy : ndarray
        The centres of the bins, ascending.
    intensity, error : ndarray
        S and its standard deviation, in the file's unit. Mantid's counts are divided by `width`.
    width : ndarray
        The widths of the bins. If the file has no edges, they lie halfway between its centres,
        except at a gap.
    label : float
        Q, or else an angle, a temperature or the spectrum's number: the first of these that
        differs between the file's spectra.
    label_name : str
        "Q (1/Angstrom)", "angle (deg)", "T (K)" and the like, or "spectrum". It is "label"
        where the format does not say which of them it holds.
    labels : dict
        All that the file has, by name.
    source : str
        Which columns and units were used, in words.
    stated_unit : str
        The unit that the file or ``unit=`` gave for the energy, or "" if meV was assumed.
    energy_unit : str
        That of `energy` and `width`: always "meV".

    Examples
    --------
    >>> from kwwspecial import io
    >>> io.NeutronSpectrum.energy_unit
    'meV'
    """

    energy: Floats
    intensity: Floats
    error: Floats
    width: Floats
    label: float
    label_name: str
    labels: dict[str, float]
    source: str
    stated_unit: str
    energy_unit: str = "meV"


def _widths(energy: Floats) -> Floats:
    """Put the edges halfway between the centres. A step of over twice the next one is a gap."""
    centres, places = np.unique(energy, return_inverse=True)
    if len(centres) < 2:
        return np.full_like(energy, np.nan)
    steps = np.pad(np.diff(centres), 1, mode="edge")
    left, right = steps[:-1], steps[1:]
    widths: Floats = np.minimum((left + right) / 2, 1.5 * np.minimum(left, right))
    return widths[places]


def _with_empty_bins(values: Floats) -> Floats:
    """Give bins without a count the error of one count, so that they are not taken for masked.

    The error of n counts is their root, and so 0 for none. Without such bins, the wings of a
    resolution would be at least one count high. Their neighbours tell them from masked ones, by
    holding a small whole number of counts.
    """
    energy, intensity, error = values
    is_empty = (intensity == 0) & (error == 0) & np.isfinite(energy)
    counted = np.flatnonzero((intensity > 0) & (error > 0) & np.isfinite(values).all(axis=0))
    if not (is_empty.any() and counted.size):
        return values
    counted = counted[energy[counted].argsort()]
    counts = (intensity[counted] / error[counted]) ** 2
    is_few = np.isclose(counts, np.rint(counts).clip(1, _FEW_COUNTS), rtol=2e-3)
    above = np.searchsorted(energy[counted], energy[is_empty])
    is_between = (above > 0) & (above < counted.size)
    below, above = (above - 1).clip(0), above.clip(max=counted.size - 1)
    neighbour = np.where(is_few[below], below, above)
    error = error.copy()
    one_count = intensity[counted][neighbour] / counts[neighbour]
    error[is_empty] = np.where(is_between & is_few[neighbour], one_count, 0)
    return np.array([energy, intensity, error])


def _from_text(path: Path, columns: str | None, unit: str | None) -> list[Histogram]:
    header: list[str] = []

    def note_header(table: Table, choice: Choice, values: Floats) -> Floats:
        header.extend(table.header)
        return values

    parts = read_parts(path, NEUTRON, columns, unit, note_header)
    is_counts = any(re.search(r"(?i)\bDistribution=false", line) for line in header)  # Mantid
    return [
        Histogram(values, None, is_counts, labels, str(choice), choice.data[0].unit)
        for values, labels, choice in parts
    ]


def read_neutron(
    path: str | os.PathLike[str], columns: str | None = None, unit: str | None = None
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
    histograms = read_nexus(path, unit) if is_hdf5(path) else _from_text(path, columns, unit)
    name, labels = choose([histogram.labels for histogram in histograms])
    spectra = []
    for histogram, own in zip(histograms, labels, strict=True):
        values, source = _with_empty_bins(histogram.values), histogram.source
        width = _widths(values[0]) if histogram.width is None else histogram.width
        if histogram.is_counts:
            values = np.array([values[0], values[1] / width, values[2] / width])
            source += "; counts, divided by the widths of the bins"
        kept = np.flatnonzero(np.isfinite(values).all(axis=0) & (values[2] > 0))
        kept = kept[values[0, kept].argsort(kind="stable")]
        energy, intensity, error = values[:, kept]
        spectra.append(
            NeutronSpectrum(
                energy, intensity, error, width[kept], own[name], name, own, source, histogram.unit
            )
        )
    return spectra
