"""Select neutron spectra by Q, and find the resolution and the empty cell of each."""

from collections.abc import Sequence

import numpy as np

from ..._estimation.functions import Array
from ..._ufuncs.domain import warn_caller
from ...io import InputError, NeutronSpectrum
from ...io._labels import ANGLE_NAME, NUMBER_NAME, Q_NAME, UNNAMED
from ...io._quantities import ENERGY
from .inputs import Entry

_SAME_LABEL = 1e-3  # relative; programs round Q to three or four digits


def pair(
    files: list[list[Entry]],
    resolutions: list[Entry],
    containers: list[Entry],
    q: Sequence[float],
    notes: list[str],
) -> list[Entry]:
    """Return the entries that `q` selects, each with its resolution and any empty cell.

    `notes` gets any remarks.
    """
    for entry in resolutions + containers:
        if entry.failure:
            raise InputError(entry.failure)
    readable = [entries for entries in files if entries[0].spectrum]
    _require_same_unit([resolutions[0], *containers[:1], *(entries[0] for entries in readable)])
    # Files of one spectrum each may be the detectors of one measurement.
    if readable and all(len(entries) == 1 for entries in readable):
        readable = [[entries[0] for entries in readable]]
    selected = set[Entry]()
    for samples in readable:
        if q and not _q_chooses_among(resolutions, samples):
            selected.update(samples[place] for place in _places(samples, q, notes))
        else:
            selected.update(samples)
        for entry, partner in zip(samples, _matched(samples, resolutions, q, notes), strict=True):
            entry.partner = partner
        if containers:
            for entry, cell in zip(samples, _matched(samples, containers, q, notes), strict=True):
                entry.container = cell
    return [entry for file in files for entry in file if entry in selected or not entry.spectrum]


def _q_chooses_among(others: list[Entry], samples: list[Entry]) -> bool:
    """Whether the samples are of one detector, which only --q can name."""
    lacks_q = Q_NAME not in _names(samples) and (len(samples) == 1 or _is_one_detector(samples))
    return lacks_q and (len(others) > 1 or Q_NAME in _names(others))


def _matched(
    samples: list[Entry], others: list[Entry], q: Sequence[float], notes: list[str]
) -> list[NeutronSpectrum | None]:
    """Return one of the others for each sample. A sample that has none fails."""
    candidates = others
    if q and _q_chooses_among(others, samples):
        places = _places(others, q, notes)
        _require_same_detector(samples[:1], others, places)
        candidates = [others[place] for place in places]
    partners = _partners(samples, candidates)
    for entry, partner in zip(samples, partners, strict=True):
        if partner is None:
            entry.failure = f"{_title(others)} has no spectrum with this label"
    return partners


def _require_same_unit(entries: list[Entry]) -> None:
    units = {entry.spectrum.stated_unit for entry in entries if entry.file}
    for stated in sorted(units - {""}) if "" in units else []:
        if ENERGY.size_of(stated) != 1:
            raise InputError(
                f"one file states {stated} and the other no unit; give --unit for that one"
            )


def _title(entries: list[Entry]) -> str:
    files = {entry.file for entry in entries}
    return str(files.pop() or "the list of records") if len(files) == 1 else "the list of files"


def _listing(values: Array) -> str:
    return ", ".join(f"{value:.10g}" for value in values)


def _names(entries: list[Entry]) -> list[str]:
    """Return the names of the labels that all entries have, the main one first."""
    first = entries[0].spectrum
    names = [first.label_name, *first.labels]
    return [name for name in names if all(name in entry.spectrum.labels for entry in entries)]


def _values(entries: list[Entry], name: str) -> Array:
    return np.array([entry.spectrum.labels.get(name, 1) for entry in entries])


def _identity(entries: list[Entry]) -> str:
    """Return the name of the label that stands for the detector."""
    names, usual = _names(entries), (Q_NAME, ANGLE_NAME, UNNAMED, NUMBER_NAME)
    return next(name for name in (*usual, *names, "") if name in names or not name) or NUMBER_NAME


def _is_one_detector(entries: list[Entry]) -> bool:
    """Whether only their temperature tells the spectra apart."""
    name = _identity(entries)
    has_temperature = any(name.startswith("T") for name in _names(entries))
    return has_temperature and (name.startswith("T") or not np.ptp(_values(entries, name)))


def _nearest(values: Array, wanted: float) -> list[int]:
    """Return the places of the value that stands for `wanted`."""
    distances = np.abs(values - wanted)
    reach = min(distances.min(), _SAME_LABEL * min(abs(wanted), 10))  # run numbers must be equal
    return (distances <= reach).nonzero()[0].tolist()


def _places(entries: list[Entry], wanted: Sequence[float], notes: list[str]) -> list[int]:
    """Return the places of the spectra that --q selects, and note if it is not by Q."""
    names = _names(entries) or [NUMBER_NAME]
    name = Q_NAME if Q_NAME in names else names[0]
    values = _values(entries, name)
    for value in wanted:
        if not _nearest(values, value):
            raise InputError(
                f"{_title(entries)} has no Q = {value:g}; it has {name} = {_listing(values)}"
            )
    if name not in (Q_NAME, UNNAMED):
        notes.append(f"{_title(entries)} states no Q, so --q selects by {name}")
    return sorted({place for value in wanted for place in _nearest(values, value)})


def _are_comparable(ours: str, wanted: Array, theirs: str) -> bool:
    """Whether equal values of the two labels mean the same detector."""
    if ours in (NUMBER_NAME, UNNAMED) and (wanted == 1).all():
        return ours == theirs == UNNAMED  # any single spectrum has the number 1
    return ours == theirs or {ours, theirs} in ({UNNAMED, Q_NAME}, {UNNAMED, ANGLE_NAME})


def _require_same_detector(
    sample: list[Entry], resolutions: list[Entry], places: list[int]
) -> None:
    """--q may choose a resolution for a sample that has no Q, but not against its label."""
    ours, theirs = _identity(sample), _identity(resolutions)
    label = _values(sample, ours)
    own = _nearest(_values(resolutions, theirs), label[0])
    if not own or own == places:
        return
    has = f"the sample has {ours} = {label[0]:g}"
    if _are_comparable(ours, label, theirs):
        raise InputError(f"--q selects nothing: {has}")
    if ours == UNNAMED:
        warn_caller(f"{has}, which is taken for its number; if it is its Q, --q is wrong")


def _partners(samples: list[Entry], resolutions: list[Entry]) -> list[NeutronSpectrum | None]:
    """Return the resolution for each spectrum of the sample."""
    spectra = [entry.spectrum for entry in resolutions]
    if len(spectra) == 1:
        return spectra * len(samples)
    ours, theirs = _identity(samples), _identity(resolutions)
    wanted, present = _values(samples, ours), _values(resolutions, theirs)
    is_one_detector = _is_one_detector(samples) and ours not in (Q_NAME, ANGLE_NAME)
    if not (is_one_detector and theirs != ours) and _are_comparable(ours, wanted, theirs):
        matches = [_nearest(present, value) for value in wanted]
        # Other labels must all match, since one file may count from 0 and the other from 1.
        is_measured = ours == theirs and ours in (Q_NAME, ANGLE_NAME)
        is_matched = any(matches) if is_measured else all(matches)
        if is_matched and all(len(match) <= 1 for match in matches):
            return [spectra[match[0]] if match else None for match in matches]
        is_in_order = not is_measured or np.array_equal(wanted, present)
    else:
        is_in_order = not (is_one_detector and theirs in (Q_NAME, ANGLE_NAME))
    if not is_in_order or len(samples) != len(spectra):
        can_choose = (len(samples) == 1 or is_one_detector) and ours != Q_NAME
        raise InputError(
            f"{_title(resolutions)} must hold one spectrum, or one for each {ours} = "
            f"{_listing(wanted)}, but has {theirs} = {_listing(present)}"
            + ("; choose one with --q" if can_choose else "")
            + ("; or are the sample and the resolution exchanged?" if len(samples) == 1 else "")
        )
    if resolutions[0].file or samples[0].file:  # two lists are meant to be in the same order
        warn_caller(
            f"the spectra of {_title(samples)} and {_title(resolutions)} are paired in the order "
            "of the files, since their labels do not tell"
        )
    return list(spectra)
