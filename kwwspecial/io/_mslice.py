"""What the header of an MSlice cut says about its axes."""

import math
import re

import numpy as np

from ._text import Floats

_VALUE = r"[\s,;]+([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_ROUNDING = 0.02  # of a bin
_FEW_DIGITS = 0.2  # of a bin; the centres or the edges would be off by nearly half a bin


def mean_q(line: str) -> float | None:
    found = re.match(rf"Integration axis:\s*\|Q\|{_VALUE}{_VALUE}", line)
    return (float(found[1]) + float(found[2])) / 2 if found else None


def with_true_centres(energy: Floats, size: float, header: list[str]) -> Floats:
    """MSlice spreads one value for each bin evenly from the lowest to the highest edge.

    Return the centres of the bins if the energies are such values, and otherwise the energies.
    `size` is the size of the file's unit.
    """
    found = re.search(rf"Cut axis:\s*DeltaE{_VALUE * 3}", "\n".join(header))
    if not found or np.isnan(energy).all():
        return energy
    start, end, step = (float(value) * size for value in found.groups())
    if not (step > 0 and 1 < (steps := (end - start) / step) < math.inf):
        return energy
    # If the step does not divide the range, the rest is a bin of its own or a part of the last.
    for bins in {math.floor(steps + _ROUNDING), math.ceil(steps - _ROUNDING)} - {1}:
        place = (energy - start) / (end - start) * (bins - 1)
        index = np.rint(place)
        has_ends = np.nanmin(index) == 0 and np.nanmax(index) == bins - 1
        if has_ends and np.nanmax(np.abs(place - index)) < _FEW_DIGITS:
            lower = start + index * step
            return (lower + np.where(index == bins - 1, end, lower + step)) / 2
    return energy
