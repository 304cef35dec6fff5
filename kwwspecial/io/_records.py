"""The records of spectra. The readers and the user make them alike, from arrays."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arguments import described
from ._errors import InputError, as_floats
from ._labels import NUMBER_NAME, standard_label
from ._text import Floats

# Beside a bin with more counts than this, an empty one is hardly chance.
_FEW_COUNTS = 5
# A run of empty bins is a mask if its neighbours let one expect more counts than this in it.
_MISSED_COUNTS = 20
# At an end of the spectrum, a mask is likelier. The last few bins with counts tell what to expect.
_MISSED_AT_END, _LAST_BINS = 10, 5


@dataclass(frozen=True, eq=False)
class NeutronSpectrum:
    """S(Q, E) at one Q, as `read_neutron` returns it or as you make it from arrays.

    The points are sorted by energy. Points that are masked, are NaN or have no positive error are
    left out. An empty bin beside bins with few counts is kept, with the error of one count.

    Attributes
    ----------
    energy : ndarray
        The centres of the bins, in meV.
    intensity, error : ndarray
        S and its standard deviation, in any unit. Mantid's counts are divided by `width`.
    width : ndarray
        The widths of the bins. By default, the edges lie halfway between the centres, except at
        a gap.
    label : float
        Q, or else an angle, a temperature or the spectrum's number. A reader takes the first of
        these that differs between the spectra of the file.
    label_name : str
        "Q (1/Angstrom)", "angle (deg)", "T (K)" and the like, or "spectrum". Other spellings, such
        as "Q", are converted. It is "label" if the format does not say what the number means.
    labels : dict
        All labels of the spectrum, by name.
    source : str
        The columns, units and label that were used, and whether each was stated, given or assumed.
    stated_unit : str
        The unit that the file or ``unit=`` gave for the energy, or "" if meV was assumed.
    energy_unit : str
        The unit of `energy` and `width`, which is always "meV".
    doubts : tuple of str
        What in the file contradicts an assumption of the reader. It makes a fit doubtful.

    Examples
    --------
    >>> from kwwspecial import io
    >>> energy, counts, error = [0.1, 0, -0.1], [4, 9, 1], [2, 3, 1]
    >>> spectrum = io.NeutronSpectrum(energy, counts, error, label=0.8, label_name="Q")
    >>> print(spectrum.intensity, spectrum.width, spectrum.labels)
    [1. 9. 4.] [0.1 0.1 0.1] {'Q (1/Angstrom)': 0.8}
    """

    energy: Floats
    intensity: Floats
    error: Floats
    width: Floats = None  # type: ignore[assignment]  # until __post_init__
    label: float = 1.0
    label_name: str = NUMBER_NAME
    labels: dict[str, float] = field(default_factory=dict)
    source: str = ""
    stated_unit: str = ""
    energy_unit: str = "meV"
    doubts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _require_unit("energy", self.energy_unit, "meV")
        optional = [] if self.width is None else ["width"]
        rows = _ascending_rows(self, "energy", "intensity", "error", *optional)
        energy, intensity, error = rows[:3]
        width = rows[3] if optional else _widths(energy)
        if optional and len(energy) > 1 and not (width >= 0).all():
            raise InputError("width has a value that is negative or NaN")
        error = _with_empty_bins(intensity, error)
        kept = (error > 0) & ~np.isnan(intensity)
        arrays = {"energy": energy, "intensity": intensity, "error": error, "width": width}
        _complete(self, {name: array[kept] for name, array in arrays.items()})


@dataclass(frozen=True, eq=False)
class Sweep:
    """A permittivity or a modulus over frequency, from a reader or made from your arrays.

    The points are sorted by frequency. Points that are masked or NaN are left out.

    Attributes
    ----------
    frequency : ndarray
        In Hz. The readers convert an angular frequency.
    storage, loss : ndarray
        The real and the imaginary part. `storage` is None if there is only the loss.
    label : float
        The temperature or, without one, the spectrum's number. If the temperature was measured at
        each point, it is the median.
    label_name : str
        Such as "T (K)", "T (C)" or "spectrum". It is "T" if the unit is not known.
    labels : dict
        All labels of the sweep, by name.
    source : str
        The columns, units and label that were used, and whether each was stated, given or assumed.
    unit : str
        The unit of `storage` and `loss`, as the file states it, or "".
    frequency_unit : str
        Always "Hz".
    is_susceptibility : bool
        Whether the data are a susceptibility, whose real part can fall below 1.
    doubts : tuple of str
        What in the file contradicts an assumption of the reader. It makes a fit doubtful.

    Examples
    --------
    >>> from kwwspecial import io
    >>> sweep = io.Sweep([100, 10], [3, 5], [0.4, 0.7], label=20, label_name="T [°C]")
    >>> print(sweep.frequency, sweep.loss, sweep.labels)
    [ 10. 100.] [0.7 0.4] {'T (C)': 20.0}
    """

    frequency: Floats
    storage: Floats | None
    loss: Floats
    label: float = 1.0
    label_name: str = NUMBER_NAME
    labels: dict[str, float] = field(default_factory=dict)
    source: str = ""
    unit: str = ""
    frequency_unit: str = "Hz"
    is_susceptibility: bool = False
    doubts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _require_unit("frequency", self.frequency_unit, "Hz")
        names = ["frequency", "loss"] if self.storage is None else ["frequency", "storage", "loss"]
        rows = _ascending_rows(self, *names)
        if rows.size and rows[0, 0] < 0:
            raise InputError(f"a frequency is negative ({rows[0, 0]:g}); is it a logarithm?")
        _complete(self, dict(zip(names, rows.compress(~np.isnan(rows).any(0), 1), strict=True)))


def _require_unit(axis: str, unit: str, ours: str) -> None:
    if unit != ours:
        raise InputError(f"{axis}_unit must be {ours!r}, not {unit!r}; convert the {axis} first")


def _ascending_rows(record: Any, *names: str) -> Floats:
    """Return a copy of these fields, sorted by the first, and without the points that lack it."""
    arrays = [as_floats(name, getattr(record, name)) for name in names]
    for name, array in zip(names, arrays, strict=True):
        if array.ndim != 1:
            raise InputError(f"{name} must have one dimension, but has the shape {array.shape}")
        if len(array) != len(arrays[0]):
            raise InputError(f"{name} has {len(array)} values, but {names[0]} has {len(arrays[0])}")
    count = np.count_nonzero(~np.isnan(arrays[0]))  # NaN is sorted to the end
    return np.array(arrays).take(arrays[0].argsort(kind="stable")[:count], axis=1)


def _complete(record: Any, arrays: dict[str, Floats]) -> None:
    """Store the arrays in a frozen record, and give its labels our names and units."""
    if not (hasattr(record.labels, "items")):
        raise InputError(
            "labels must be a dict of names and numbers, as in labels={'T (K)': 250}, not "
            f"{described(record.labels)}"
        )
    name, label = standard_label(record.label_name, record.label)
    labels = dict(standard_label(*pair) for pair in record.labels.items()) | {name: label}
    doubts = (record.doubts,) if isinstance(record.doubts, str) else tuple(record.doubts)
    vars(record).update(arrays, label=label, label_name=name, labels=labels, doubts=doubts)


def _widths(energy: Floats) -> Floats:
    """Put the edges halfway between the centres. A step of over twice the next one is a gap."""
    steps = np.diff(energy)
    places = np.concatenate([[0], np.cumsum(steps > 0)])  # equal energies share a bin
    steps = steps[steps > 0]
    if not steps.size:
        return np.full_like(energy, np.nan)
    left, right = np.concatenate([steps[:1], steps]), np.concatenate([steps, steps[-1:]])
    widths = np.minimum((left + right) / 2, 1.5 * np.minimum(left, right))
    return np.asarray(widths[places])


def _with_empty_bins(intensity: Floats, error: Floats) -> Floats:
    """Return the errors, with that of one count for empty bins, which are otherwise masked.

    The error of n counts is their root, and so 0 for none. Without such bins, the wings of a
    resolution would be at least one count high. Their neighbours tell them from masked ones, by
    holding a small whole number of counts.
    """
    empty = np.flatnonzero((intensity == 0) & (error == 0))
    counted = np.flatnonzero((intensity > 0) & (error > 0))
    if not (empty.size and counted.size):
        return error
    counts = (intensity[counted] / error[counted]) ** 2
    is_few = np.isclose(counts, np.rint(counts).clip(1, _FEW_COUNTS), rtol=2e-3)
    # Run n lies between the counted bins n - 1 and n.
    inner = (np.diff(counted) - 1) * (np.minimum(counts[:-1], counts[1:]) - 1) <= _MISSED_COUNTS
    first = _is_start_by_chance(counted, counts)
    last = _is_start_by_chance(len(error) - 1 - counted[::-1], counts[::-1])
    run = np.searchsorted(counted, empty)
    below, above = np.maximum(run - 1, 0), np.minimum(run, counted.size - 1)
    neighbour = np.where(is_few[below], below, above)
    is_empty = is_few[neighbour] & np.concatenate([[first], inner, [last]])[run]
    error = error.copy()
    error[empty] = np.where(is_empty, intensity[counted][neighbour] / counts[neighbour], 0)
    return error


def _is_start_by_chance(places: Any, counts: Floats) -> bool:
    """Whether the bins before the first count can be empty by chance."""
    if len(places) < _LAST_BINS:
        return False
    counts_per_bin = counts[1:_LAST_BINS].sum() / (places[_LAST_BINS - 1] - places[0])
    return bool(places[0] * counts_per_bin <= _MISSED_AT_END)
