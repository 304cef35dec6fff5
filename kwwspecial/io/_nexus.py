"""The NXdata groups of a NeXus file, as Mantid and LAMP write them, and as the standard has it."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ._columns import size_of, unit_to_use
from ._errors import FORMATS, MOST_POINTS, MOST_SPECTRA, InputError, require_at_most
from ._labels import ANGLE_NAME, NUMBER_NAME, Q_NAME, UNNAMED, is_label, name_of
from ._quantities import ENERGY, NEUTRON, Q
from ._text import Floats
from ._titles import Title, parse

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MANTID_LABELS = {"MomentumTransfer": Q_NAME, "Degrees": ANGLE_NAME, "spectraNumber": NUMBER_NAME}


class Histogram(NamedTuple):
    """A neutron spectrum as a file has it."""

    values: Floats
    """E in meV, S and sigma."""
    width: Floats | None
    is_counts: bool
    labels: dict[str, float]
    source: str
    unit: str


class _NoSpectra(InputError):
    """A group holds something else, such as a monitor's counts."""


def is_hdf5(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            start = file.read(4096)
    except OSError:
        return False
    return any(start.startswith(_SIGNATURE, offset) for offset in (0, 512, 1024, 2048))


def read(path: Path, unit: str | None) -> list[Histogram]:
    import h5py

    try:
        with h5py.File(path, "r", locking=False) as file, np.errstate(all="ignore"):
            return _read_groups(path, _data_groups(path, file, h5py), unit)
    except InputError:
        raise
    except Exception as error:  # h5py raises every kind
        raise InputError(f"{path} is a damaged HDF5 file: {error}") from None


def _text(value: Any) -> str:
    """An attribute can be a string, bytes, a number or an array of them."""
    items = np.ravel(value).tolist()
    texts = [x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in items]
    return ",".join(text.strip("\0 ") for text in texts)[:500]


def _attribute(node: Any, name: str) -> str:
    return _text(node.attrs.get(name, ""))


def _data_groups(path: Path, file: Any, h5py: Any) -> list[tuple[Any, dict[str, Any]]]:
    """Return each NXdata group with its arrays. Nothing outside the file is opened."""
    links: list[tuple[str, Any]] = []
    file.visititems_links(lambda name, link: links.append((name, link)))
    # The second workspace comes before the tenth.
    links.sort(key=lambda item: re.sub(r"\d+", lambda digits: digits[0].zfill(9), str(item[0])))
    outside = [name for name, link in links if isinstance(link, h5py.ExternalLink)]
    groups: list[tuple[Any, dict[str, Any]]] = []
    for name, link in [] if outside else links:
        is_group = isinstance(link, h5py.HardLink) and file.get(name, getclass=True) is h5py.Group
        group = file[name] if is_group else None
        if group and "NXdata" in (_attribute(group, "NX_class"), _attribute(group, "class")):
            arrays = {key: node for key, node in group.items() if isinstance(node, h5py.Dataset)}
            outside += [node.name for node in arrays.values() if node.is_virtual or node.external]
            if all(group != other for other, _ in groups):
                groups.append((group, arrays))
    if outside:
        raise InputError(f"{path} links to another file at {outside[0]}; save it as one file")
    return groups


def _read_groups(path: Path, groups: list[tuple[Any, Any]], unit: str | None) -> list[Histogram]:
    histograms: list[Histogram] = []
    refusals = []
    for group, arrays in groups:
        try:
            histograms += _read_group(path, group, arrays, unit)
        except _NoSpectra as refusal:
            refusals.append(f"{path}: {group.name} {refusal}")
        require_at_most(MOST_SPECTRA, len(histograms), "spectra", path)
        require_at_most(MOST_POINTS, sum(h.values.shape[1] for h in histograms), "points", path)
    if not histograms:
        raise InputError(refusals[0] if refusals else f"{path} has no NXdata group; {FORMATS}")
    return histograms


def _numbers(path: Path, array: Any) -> Floats:
    """A small file can declare a huge array, so look before reading."""
    require_at_most(MOST_POINTS, math.prod(array.shape), "points", path)
    if array.dtype.kind not in "fiu":
        raise _NoSpectra(f"has no numbers in {array.name}")
    return np.asarray(array[()], dtype=float)


def _axes(group: Any, arrays: dict[str, Any], signal: Any) -> list[Any]:
    """Return an array or None for each dimension of the signal."""
    if names := _attribute(group, "axes") or _attribute(signal, "axes"):
        axes = [arrays.get(name.strip(" []")) for name in re.split("[,:]", names)]
        return axes if len(axes) == signal.ndim else []
    by_number = {}
    for array in sorted(arrays.values(), key=lambda array: _attribute(array, "primary")):
        by_number[_attribute(array, "axis")] = array
    # Axis 1 is the dimension that varies fastest, but some programs count from the other end.
    axes = [by_number.get(str(number)) for number in range(signal.ndim, 0, -1)]
    return axes if _fit(axes, signal.shape) else axes[::-1]


def _fit(axes: list[Any], shape: tuple[int, ...]) -> bool:
    return len(axes) == len(shape) and all(
        axis is None or (axis.ndim and axis.shape[-1] - length in (0, 1))
        for axis, length in zip(axes, shape, strict=True)
    )


def _title(axis: Any) -> Title:
    """Return what an axis holds, by its units, its long name or its name."""
    units = _attribute(axis, "units")
    if units == "DeltaE":  # Mantid's units name the quantity
        return Title(units, ENERGY, "meV")
    long_name = re.sub("![UN]", "", _attribute(axis, "long_name"))  # LAMP's superscripts
    titles = [parse(text, NEUTRON) for text in (long_name, axis.name.rpartition("/")[2])]
    title = next((title for title in titles if title.says_something), titles[0])
    title = title._replace(unit=units or title.unit)
    if not title.says_something and title.unit and ENERGY.size_of(title.unit):
        return title._replace(quantity=ENERGY)
    return title


def _labels(path: Path, axis: Any, count: int) -> list[dict[str, float]]:
    if axis is None or axis.dtype.kind not in "fiu" or axis.ndim != 1:
        return [{}] * count
    values = _numbers(path, axis)
    if len(values) > count:
        values = (values[:-1] + values[1:]) / 2
    text, quantity, unit, _ = _title(axis)
    name = _MANTID_LABELS.get(unit, UNNAMED)
    if name == UNNAMED and quantity and (quantity is Q or is_label(quantity, text, unit, NEUTRON)):
        name, values = name_of(quantity, unit), values * size_of(path, axis.name, quantity, unit)
    return [{name: value} for value in values.tolist()]


def _read_group(
    path: Path, group: Any, arrays: dict[str, Any], unit: str | None
) -> list[Histogram]:
    marked = (name for name, array in arrays.items() if _attribute(array, "signal") == "1")
    name = _attribute(group, "signal") or next(marked, "")
    if name not in arrays:
        raise _NoSpectra("names no signal")
    signal = arrays[name]
    axes = _axes(group, arrays, signal)
    energies = [n for n, axis in enumerate(axes) if axis and _title(axis).quantity is ENERGY]
    if len(energies) != 1:
        held = ", ".join(_attribute(axis, "units") or axis.name for axis in axes if axis)
        raise _NoSpectra(f"needs one axis of energy transfer, and has: {held or 'no axes'}")
    (along,) = energies
    others = [n for n in range(signal.ndim) if n != along]
    others.sort(key=lambda n: signal.shape[n], reverse=True)
    if not (_fit(axes, signal.shape) and signal.size) or any(
        signal.shape[n] > 1 for n in others[1:]
    ):
        raise _NoSpectra(f"has the shape {signal.shape}, which is not spectra along its axes")
    candidates = f"{name}_errors", _attribute(signal, "uncertainties"), "errors"
    errors = next((arrays[key] for key in candidates if key in arrays), None)
    if errors is None or errors.shape != signal.shape:
        raise _NoSpectra("has no errors for its signal")

    axis, points = axes[along], signal.shape[along]
    require_at_most(MOST_SPECTRA, count := signal.size // points, "spectra", path)
    intensity, error = (
        np.moveaxis(_numbers(path, array), along, -1).reshape(count, points)
        for array in (signal, errors)
    )
    used = unit_to_use(path, ENERGY, _title(axis).unit, unit)
    energy = _numbers(path, axis) * size_of(path, axis.name, ENERGY, used)
    energy = np.broadcast_to(energy, (count, energy.shape[-1]))  # each spectrum may have its own
    widths: Any = [None] * count
    if energy.shape[1] > points:
        energy, widths = (energy[:, :-1] + energy[:, 1:]) / 2, np.abs(np.diff(energy))
    labels = _labels(path, axes[others[0]] if others else None, count)
    is_counts = _attribute(axis, "distribution") == "0"
    source = f"S from {signal.name}; E from {axis.name} in {used or 'meV (assumed)'}"
    return [
        Histogram(np.array(values), width, is_counts, own, source, used)
        for *values, width, own in zip(energy, intensity, error, widths, labels, strict=True)
    ]
