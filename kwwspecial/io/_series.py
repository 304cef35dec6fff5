"""Sort a text file's rows into spectra, by its blocks, its labels and the order of its axis."""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ._blocks import read_tables
from ._choice import Choice
from ._columns import find_columns, read_columns, read_labels
from ._errors import MOST_SPECTRA, InputError, require_at_most, warn
from ._labels import DRIFT, Q_NAME, rivals
from ._mslice import with_true_centres
from ._quantities import TANGENT, TEMPERATURE
from ._statements import with_columns
from ._text import Floats
from ._thousands import Used, warn_of_thousands
from ._titles import Layout

Indices = NDArray[np.intp]

_LEAST_ROWS = 4  # fewer are strays, and no sweep of their own
_SAME_FREQUENCY = 1e-3  # relative; an instrument may write the frequency that it measured


class Part(NamedTuple):
    """Rows of a file: in the end, those of one spectrum."""

    values: Floats
    """The axis and two rows of data."""
    labels: dict[str, float]
    choice: Choice


def read_parts(
    path: Path, layout: Layout, columns: list[str], unit: str | None, merge: bool
) -> list[Part]:
    """Return a part for each spectrum."""
    blocks: list[list[tuple[Part, dict[str, Floats]]]] = []
    choice, labels = None, dict[str, float]()
    used: list[Used] = []
    for table in read_tables(path, layout):
        choice = find_columns(table, layout, columns, unit, choice)
        values = read_columns(table, choice.data)
        temperatures = [column.place for column in choice.labels if column.quantity is TEMPERATURE]
        used.append(Used(table, [column.place for column in choice.data], temperatures))
        if layout.is_neutron:
            values[0] = with_true_centres(values[0], choice.unit.size, table.header)
        else:
            values = _both_parts(choice, values)
        label_columns = read_labels(table, choice.labels)
        if table.labels or not blocks or label_columns.keys() != blocks[-1][0][1].keys():
            labels = _still_valid(labels, table.labels) | table.labels
            blocks.append([])
        blocks[-1].append((Part(values, labels, choice), label_columns))

    warn_of_thousands(used)
    every_part = [part for block in blocks for part, _ in block]
    values = np.hstack([part.values for part in every_part])
    if not layout.is_neutron:
        _require_sweeps(path, values)
    if merge:
        return [Part(values, labels if len(blocks) == 1 else {}, every_part[0].choice)]
    parts = []
    for block in blocks:
        first, label_columns = block[0]
        whole = first._replace(values=np.hstack([part.values for part, _ in block]))
        joined = {name: np.hstack([own[name] for _, own in block]) for name in label_columns}
        parts += _spectra(path, layout, whole, joined)
        require_at_most(MOST_SPECTRA, len(parts), "spectra", path)
    return parts


def _both_parts(choice: Choice, values: Floats) -> Floats:
    """Return the frequency, the real part and the loss, from whichever columns a sweep has."""
    for row, column in zip(values[1:], choice.data[1:], strict=True):
        if column.quantity is not TANGENT and not column.title.unit:
            row *= choice.data_unit[1]
    if len(values) == 2:
        return np.array([values[0], np.zeros_like(values[0]), values[1]])
    frequency, first, second = values
    is_magnitude = choice.data[1].quantity.name.startswith("|")
    with np.errstate(all="ignore"):
        if choice.data[2].quantity is TANGENT:
            storage = first / np.hypot(1, second) if is_magnitude else first
            return np.array([frequency, storage, storage * second])
        if choice.data[1].quantity is TANGENT:
            first = second / first
        elif is_magnitude:
            first = np.sqrt((first - second) * (first + second))
    return np.array([frequency, first, second])


def _require_sweeps(path: Path, values: Floats) -> None:
    frequency = values[0, np.isfinite(values).all(axis=0)]
    if not frequency.size:
        raise InputError(f"{path} has no row in which all of the needed cells hold numbers")
    if frequency.min() < 0:
        raise InputError(
            f"{path}: a frequency is negative; if the column holds a logarithm, give it the "
            "header 'log f'"
        )
    if len(frequency) >= _LEAST_ROWS and np.ptp(frequency) < _SAME_FREQUENCY * frequency[0]:
        raise InputError(
            f"{path} has only one frequency, {frequency[0]:g} Hz, like a temperature scan; a fit "
            "needs a sweep over frequency at a constant temperature"
        )


def _still_valid(earlier: dict[str, float], new: dict[str, float]) -> dict[str, float]:
    """Several Q can follow one "T = 250", and several T one "Q = 1". Other labels do not last."""
    if Q_NAME in new:
        return {
            name: value
            for name, value in earlier.items()
            if name.startswith("T") and not rivals(name, new)
        }
    if Q_NAME in earlier and new and all(name.startswith("T") for name in new):
        return {Q_NAME: earlier[Q_NAME]}
    return {}


def _spectra(path: Path, layout: Layout, block: Part, columns: dict[str, Floats]) -> list[Part]:
    is_placed = ~np.isnan(block.values[0])
    if not is_placed.any():
        return [block._replace(values=block.values[:, :0])]
    values = block.values[:, is_placed]
    columns = {name: column[is_placed] for name, column in columns.items()}
    if Q_NAME in columns and np.isnan(columns[Q_NAME]).any():
        raise InputError(f"{path}: a row has no value of Q")
    columns = {name: column for name, column in columns.items() if not np.isnan(column).all()}

    groups, measured = [np.arange(values.shape[1])], None
    for name, column in list(columns.items()):
        is_temperature = name.startswith("T")
        if _is_nominal(column, values[0], DRIFT if is_temperature else 0):
            groups = [rows[part] for rows in groups for part in _clusters(column[rows], 0)]
        elif name == Q_NAME:
            raise InputError(
                f"{path}: Q changes from row to row, but a spectrum must be at one Q; "
                "to ignore that column, name all columns, as in --columns=-,E,S,sigma"
            )
        elif is_temperature:
            measured = column
        else:  # it counts rows
            del columns[name]
    require_at_most(MOST_SPECTRA, len(groups), "spectra", path)

    spectra: list[Indices] = []
    for rows in groups:
        sweeps = _sweeps(values[0, rows])
        if measured is None:
            spectra += [rows[sweep] for sweep in sweeps] if sweeps else [rows]
        elif sweeps:
            spectra += [part for sweep in sweeps for part in _at_jumps(measured, rows[sweep])]
        else:
            # If only the temperature tells the spectra apart, a row without one belongs to none.
            known = rows[~np.isnan(measured[rows])]
            clusters = _clusters(measured[known], DRIFT / 2)
            spectra += [known[part] for part in clusters] if len(clusters) > 1 else [rows]
    require_at_most(MOST_SPECTRA, len(spectra), "spectra", path)
    if all(rows[-1] - rows[0] + 1 == len(rows) for rows in spectra):
        spectra.sort(key=lambda rows: rows[0])  # as in the file, unless that mixes them

    stated = block.labels
    if len(spectra) > len(groups) == 1 and measured is None:
        axis = block.choice.data[0].quantity.name
        warn(
            f"{path}: a new spectrum is assumed to begin wherever {axis} starts again; "
            "if all rows belong to one spectrum, give --merge"
        )
        stated = {}  # they may hold for the first alone
    labels = []
    for rows in spectra:
        _check_repeats(path, layout, values[:, rows], block.choice)
        labels.append({name: _label(path, name, column[rows]) for name, column in columns.items()})
    return [
        Part(values[:, rows], own, block.choice)
        for rows, own in zip(spectra, with_columns(path, stated, labels), strict=True)
    ]


def _label(path: Path, name: str, column: Floats) -> float:
    known = column[~np.isnan(column)]
    if known.size and name.startswith("T") and np.ptp(known) > 2 * DRIFT:
        warn(f"{path}: {name} runs from {known.min():g} to {known.max():g} within one spectrum")
    return float(np.median(known)) if known.size else np.nan


def _clusters(column: Floats, gap: float) -> list[Indices]:
    """Group the rows whose values are no more than `gap`, or a float32's rounding, apart."""
    order = np.argsort(column, kind="stable")
    ascending = column[order]
    is_apart = np.diff(ascending) > gap + 1e-6 * np.abs(ascending[1:])
    return [np.sort(rows) for rows in np.split(order, np.flatnonzero(is_apart) + 1)]


def _at_jumps(temperature: Floats, rows: Indices) -> list[Indices]:
    """Part sweeps whose ranges hardly overlap. A stray reading or a ramp makes no jump."""
    if len(rows) < 2 * _LEAST_ROWS:
        return [rows]
    smooth = np.median(sliding_window_view(temperature[rows], 2 * _LEAST_ROWS - 1), axis=1)
    steps = np.abs(np.diff(smooth))
    is_jump = steps > max(DRIFT, 5 * np.median(np.abs(np.diff(temperature[rows]))))
    return np.split(rows, np.flatnonzero(is_jump) + _LEAST_ROWS)


def _is_nominal(column: Floats, axis: Floats, drift: float) -> bool:
    """Whether each value belongs to whole spectra, where a measured one belongs to a few rows."""
    if np.isnan(column).any():
        return False
    groups = _clusters(column, 0)
    if not drift:  # a count of rows, or a Q at constant angle, has a new value in nearly every row
        return len(groups) == 1 or len(groups) < len(column) * 0.7
    if len(groups) > max(1, len(column) / 3):
        return False
    # Temperatures that are close are those of two sweeps if both have the same frequencies.
    for low, high in pairwise(groups):
        if column[high[0]] - column[low[0]] <= drift:
            ours, theirs = set(axis[low]), set(axis[high])
            if len(ours & theirs) < 0.75 * max(len(ours), len(theirs)):
                return False
    return True


def _runs(axis: Floats) -> list[Indices]:
    """Cut the rows into stretches that only rise or only fall."""
    steps = np.sign(np.diff(axis))
    moves = np.flatnonzero(steps).tolist()
    starts, direction = [0], 0.0
    for move, following in zip(moves, [*moves[1:], *moves[-1:]], strict=True):
        if direction == 0:
            direction = steps[move]
        elif steps[move] != direction:
            # Where a sweep turns back and measures its last point again, that one is the next's.
            turns_back = steps[following] != direction and steps[move - 1] == 0
            starts.append(move if turns_back else move + 1)
            direction = 0.0
    return np.split(np.arange(len(axis)), starts[1:])


def _sweeps(axis: Floats) -> list[Indices] | None:
    """Part the rows where the axis covers its range again. None means that they are in no order."""
    runs = _runs(axis)
    if all(np.array_equal(axis[run], axis[runs[0]]) for run in runs):
        return None if len(runs) == 1 and _repeats(axis) else runs
    # Shuffled rows make runs of under 3 on average. If no value repeats, ask for more evidence.
    if len(axis) / len(runs) < (4 if _repeats(axis) else 8):
        return None
    starts, low, high = [0], axis[runs[0]].min(), axis[runs[0]].max()
    for run in runs[1:]:
        ours, earlier = axis[run], axis[starts[-1] : run[0]]
        inside = np.count_nonzero((low <= ours) & (ours <= high))
        covered = np.count_nonzero((ours.min() <= earlier) & (earlier <= ours.max()))
        overlaps = 2 * inside > len(ours) or 2 * covered > len(earlier)
        starts_again = len(ours) > 1 and ours[0] == earlier[0]
        if starts_again or (overlaps and min(len(ours), len(earlier)) >= _LEAST_ROWS):
            starts.append(run[0])
            low, high = np.inf, -np.inf
        low, high = min(low, ours.min()), max(high, ours.max())
    return np.split(np.arange(len(axis)), starts[1:])


def _repeats(axis: Floats) -> bool:
    """Whether more values repeat than the few where two ranges meet."""
    return len(np.unique(axis)) < 0.8 * len(axis)


def _check_repeats(path: Path, layout: Layout, values: Floats, choice: Choice) -> None:
    """Rows at the same point may be the same measurement again, but not several spectra."""
    axis, first, second = values[:, values[0].argsort()]
    if not _repeats(axis):
        return
    name = choice.data[0].quantity.name
    # Three standard deviations of a neutron spectrum, and 5 % of a loss.
    signal, noise = (first, 3 * second) if layout.is_neutron else (second, 0.05 * abs(second))
    is_pair = (np.diff(axis) == 0) & (noise[1:] > 0)
    differs = np.abs(np.diff(signal)) > noise[1:]
    if np.count_nonzero(differs & is_pair) > np.count_nonzero(is_pair) / 4:
        raise InputError(
            f"{path}: rows with the same {name} have different values, and nothing tells which "
            f"spectrum each belongs to; add a column with the header {layout.labels[0].name}, or "
            "give --merge if all rows belong to one spectrum"
        )
    warn(f"{path}: rows with the same {name} agree, so they are read as one spectrum")
