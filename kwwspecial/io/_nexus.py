"""The NXdata groups of a NeXus file, as Mantid and LAMP write them, and as the standard has it."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ._errors import FORMATS, MOST_POINTS, MOST_SPECTRA, STATED, InputError, require_at_most, warn
from ._hdf5 import Group, Step, Unreadable, attribute
from ._labels import ANGLE_NAME, NUMBER_NAME, Q_NAME, UNNAMED, label_of
from ._quantities import ENERGY, NEUTRON, Q
from ._text import Floats
from ._titles import Title, parse
from ._units import Unit, settle

_MANTID_LABELS = {"MomentumTransfer": Q_NAME, "Degrees": ANGLE_NAME, "spectraNumber": NUMBER_NAME}
_MANTID_METADATA = re.compile(r"/mantid_workspace[^/]*/(logs|instrument|sample|process)")


class Histogram(NamedTuple):
    """A neutron spectrum as a file has it."""

    values: Floats
    """E in meV, S and sigma."""
    width: Floats | None
    is_counts: bool
    labels: dict[str, float]
    source: str
    unit: Unit
    label_origin: str = STATED


class _NoSpectra(Unreadable):
    """A group holds something else, such as a monitor's counts."""


def read(path: Path, unit: str | None, step: Step) -> list[Histogram]:
    import h5py

    step(0)
    search = _Search(unit)
    try:
        with h5py.File(path, "r", locking=False) as file, np.errstate(all="ignore"):
            root = Group(path, file, step)
            for name in root.names:
                search.visit(root, name)
    except InputError:
        raise
    except Exception as error:  # h5py raises every kind
        raise InputError(f"{path} is a damaged HDF5 file: {error}") from None
    if not search.histograms:
        reasons = [*search.left_out, *search.others, f"the file has no NXdata group; {FORMATS}"]
        raise InputError(f"{path}: {reasons[0]}")
    for reason in search.left_out:
        warn(f"{path}: a part of the file is left out, because {reason}")
    return search.histograms


class _Search:
    """Collect the spectra of all entries, without opening the many groups of their logs."""

    def __init__(self, unit: str | None) -> None:
        self.unit = unit
        self.seen: set[Any] = set()
        self.histograms: list[Histogram] = []
        self.left_out: list[str] = []
        """Why an entry, or a group of spectra, could not be read."""
        self.others: list[str] = []
        """Why other groups gave no spectra. This matters only if their entry has none."""

    def visit(self, parent: Group, name: str) -> None:
        """Read a member, or note why that fails."""
        where = f"{parent.node.name.rstrip('/')}/{name}"
        if _MANTID_METADATA.fullmatch(where):
            return
        before, remarks = (len(self.histograms), len(self.left_out)), len(self.others)
        is_entry, kind = bool(re.fullmatch(r"/(mantid_workspace|entry)[^/]*", where)), ""
        try:
            node = parent.member(name)
            if not hasattr(node, "keys") or node in self.seen:
                return
            self.seen.add(node)
            kind = attribute(node, "NX_class") or attribute(node, "class")
            is_entry |= kind == "NXentry"
            if kind == "NXdata":
                self._add(Group(parent.path, node, parent.step))
            elif kind != "NXlog":
                self._descend(Group(parent.path, node, parent.step))
        except InputError:
            raise
        except Exception as error:  # h5py raises every kind
            damage = f"cannot be read from this damaged HDF5 file ({error})"
            is_loss = kind == "NXdata" and not isinstance(error, _NoSpectra)
            reasons = self.left_out if is_loss else self.others
            reasons.append(f"{where} {error if isinstance(error, Unreadable) else damage}")
        if is_entry and before == (len(self.histograms), len(self.left_out)):
            self.left_out.append([*self.others[remarks:], f"{where} has no NXdata group"][0])

    def _descend(self, group: Group) -> None:
        """Read the preferred member, or all members if that one has no spectra."""
        definition = group.array("definition")
        text = str(definition[()]) if definition and definition.size == 1 else ""
        if "NXSPE_info" in group.names or "NXSPE" in text.upper():
            raise Unreadable(
                "is in the NXSPE format, with a spectrum for each detector; first convert it to "
                "S(Q, E), for example with SofQW in Mantid or with cuts in MSlice"
            )
        before, preferred = len(self.histograms), attribute(group.node, "default")
        if preferred in group.names:
            self.visit(group, preferred)
        if len(self.histograms) == before:
            for name in group.names:
                self.visit(group, name)

    def _add(self, group: Group) -> None:
        self.histograms += _read_data(group, self.unit)
        points = sum(histogram.values.shape[1] for histogram in self.histograms)
        require_at_most(MOST_SPECTRA, len(self.histograms), "spectra", group.path)
        require_at_most(MOST_POINTS, points, "points", group.path)


def _values(group: Group, name: str, offset: Any = 0, factor: Any = 1) -> Floats:
    """Read an array and scale it. The arguments apply if it has no offset or factor of its own."""
    shifted = group.numbers(name) + group.numbers(f"{name}_offset", offset)
    return np.asarray(shifted * group.numbers(f"{name}_scaling_factor", factor))


def _fits(axis: Any, length: int, along: int = -1) -> bool:
    """Whether an array has the centres or the edges of that many bins."""
    return bool(axis and axis.ndim and axis.shape[along] - length in (0, 1))


def _indices(group: Group, name: str) -> list[int]:
    """Return the dimension of the signal for each dimension of an axis, if the file states it."""
    return [int(index) for index in re.findall(r"\d+", attribute(group.node, f"{name}_indices"))]


def _own_dimension(group: Group, name: str, dimension: int) -> int:
    """Return the dimension of an axis that runs along this one of the signal."""
    indices = _indices(group, name)
    if dimension in indices and len(indices) == group.array(name).ndim:
        return indices.index(dimension)
    return _varying_dimension(group, name)


def _along(group: Group, name: str, dimension: int) -> Floats:
    """Return an axis as rows that run along this dimension of the signal."""
    values = np.moveaxis(_values(group, name), _own_dimension(group, name, dimension), -1)
    return values.reshape(-1, values.shape[-1])


def _varying_dimension(group: Group, name: str) -> int:
    """Return the dimension along which the values of an axis change the most."""
    axis = group.array(name)
    if axis.ndim < 2 or axis.dtype.kind not in "fiu" or not axis.size:
        return 0
    values = np.ma.masked_invalid(group.numbers(name))
    return int(np.argmax([values.ptp(axis=n).filled(0).mean() for n in range(values.ndim)]))


def _axes(group: Group, signal: Any) -> dict[str, int]:
    """Return the names of the axes, each with its dimension of the signal."""
    if listed := attribute(group.node, "axes") or attribute(signal, "axes"):
        names = [name.strip(" []") for name in re.split("[,:]", listed)]
    else:
        # Axis 1 is the dimension that varies fastest, but some programs count from the other end.
        by_number = group.marked("axis")
        names = [by_number.get(str(number), "") for number in range(signal.ndim, 0, -1)]
        if not all(_fits(group.array(n), k) for n, k in zip(names, signal.shape, strict=True) if n):
            names.reverse()
    axes = {name: n for n, name in enumerate(names)} if len(names) == signal.ndim else {}
    for name in group.names:
        indices = _indices(group, name)
        if len(indices) == 1:
            axes[name] = indices[0]
        elif indices and axes.get(name) not in indices and group.array(name):
            axes[name] = indices[_varying_dimension(group, name) % len(indices)]
    return {name: n for name, n in axes.items() if n < signal.ndim and group.array(name)}


def _title(group: Group, name: str) -> Title:
    """Return what an axis holds, by its units, its long name or its name."""
    axis = group.array(name)
    units = attribute(axis, "units")
    if units == "DeltaE":  # Mantid's units name the quantity
        return Title(units, ENERGY, "meV")
    long_name = re.sub("![UN]", "", attribute(axis, "long_name"))  # LAMP's superscripts
    titles = [parse(text, NEUTRON) for text in (long_name, name)]
    title = next((title for title in titles if title.says_something), titles[0])
    title = title._replace(unit=units or title.unit)
    if not title.says_something and title.unit and ENERGY.size_of(title.unit):
        return title._replace(quantity=ENERGY)
    return title


def _energy_axis(group: Group, axes: dict[str, int], unit: str | None) -> str:
    """If no axis is named as the energy, --unit chooses a nameless one that has both signs."""
    titles = {name: _title(group, name) for name in axes}
    named = [name for name, title in titles.items() if title.quantity is ENERGY]
    if len({axes[name] for name in named}) == 1:
        return named[0]
    bare = [name for name, title in titles.items() if not (title.says_something or title.unit)]
    bare = [name for name in bare if group.array(name).dtype.kind in "fiu"]
    bare = [name for name in bare if (values := _values(group, name)).min() < 0 < values.max()]
    if len(bare) == 1 and unit and not named:
        return bare[0]
    held = ", ".join(title.unit or name for name, title in titles.items()) or "no axes"
    advice = f"; if {bare[0]} is that axis, give its unit with --unit" if len(bare) == 1 else ""
    raise _NoSpectra(f"needs one axis of energy transfer, and has: {held}{advice}")


def _labels(group: Group, axes: dict[str, int], count: int) -> list[dict[str, float]]:
    columns: dict[str, Floats] = {}
    for name, dimension in axes.items():
        title = _title(group, name)
        if group.array(name).dtype.kind not in "fiu":
            continue
        values, *other_rows = _along(group, name, dimension)
        if not all(
            np.allclose(row, values, rtol=1e-6, atol=0, equal_nan=True) for row in other_rows
        ):
            continue  # it changes within a spectrum, as Q does at a fixed angle
        if len(values) > count:
            values = (values[:-1] + values[1:]) / 2
        known = label_of(title, NEUTRON, values)
        if title.unit in _MANTID_LABELS:
            known = {_MANTID_LABELS[title.unit]: values}
        if title.quantity is Q and not known:
            raise Unreadable(f"has Q in {title.unit!r}, which is no known unit of Q")
        columns.setdefault(*(known or {UNNAMED: values}).popitem())
    return [{label: float(values[n]) for label, values in columns.items()} for n in range(count)]


def _read_data(group: Group, given_unit: str | None) -> list[Histogram]:
    name = attribute(group.node, "signal") or group.marked("signal").get("1", "")
    if not (signal := group.array(name)):
        for member in group.names:
            group.member(member)  # if one is a link to another file, that is the reason
        raise _NoSpectra("names no signal")
    axes = _axes(group, signal)
    axis = _energy_axis(group, axes, given_unit)
    along, points = axes[axis], signal.shape[axes[axis]]
    others = sorted(set(range(signal.ndim)) - {along}, key=lambda n: -signal.shape[n])
    do_fit = all(
        _fits(group.array(key), signal.shape[n], _own_dimension(group, key, n))
        for key, n in axes.items()
    )
    if not (do_fit and signal.size) or any(signal.shape[n] > 1 for n in others[1:]):
        raise Unreadable(f"has the shape {signal.shape}, which is not spectra along its axes")
    candidates = f"{name}_errors", attribute(signal, "uncertainties"), "errors"
    errors = next((key for key in candidates if group.array(key)), "")
    if not errors or group.array(errors).shape != signal.shape:
        raise Unreadable("has no errors for its signal")

    require_at_most(MOST_SPECTRA, count := signal.size // points, "spectra", group.path)
    # Older files do not put the name of the signal before its offset and factor.
    factor = group.numbers(f"{name}_scaling_factor", group.numbers("scaling_factor", 1))
    intensity = _values(group, name, group.numbers("offset", 0), factor)
    error = group.numbers(errors) * np.abs(group.numbers(f"{errors}_scaling_factor", factor))
    intensity = np.moveaxis(intensity, along, -1).reshape(count, points)
    error = np.moveaxis(error, along, -1).reshape(count, points)
    # Mantid sets masked bins to zero. Its list does not reliably tell in which spectrum they are.
    is_listed = np.isin(np.arange(points), group.numbers("masked_bins"))
    intensity[is_listed & (intensity == 0) & (error == 0)] = np.nan

    title = _title(group, axis)
    unit = settle(group.path, ENERGY, title.unit, given_unit)
    energy = title.convert(_along(group, axis, along), unit.size)
    energy = np.broadcast_to(energy, (count, energy.shape[-1]))  # each spectrum may have its own
    widths: Any = [None] * count
    if energy.shape[1] > points:
        energy, widths = (energy[:, :-1] + energy[:, 1:]) / 2, np.abs(np.diff(energy))
    labels = _labels(group, {key: n for key, n in axes.items() if n in others[:1]}, count)
    # In the standard, distribution=0 only says that each point is a single value.
    is_mantid = "/mantid_workspace" in signal.name or title.text == "DeltaE"
    is_counts = is_mantid and attribute(group.array(axis), "distribution") == "0"
    assumed = "" if title.quantity else " (assumed)"
    source = f"S from {signal.name}; E from {group.array(axis).name}{assumed} in {unit}"
    return [
        Histogram(np.array(values), width, is_counts, own, source, unit)
        for *values, width, own in zip(energy, intensity, error, widths, labels, strict=True)
    ]
