"""Bisection down to neighbouring doubles."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def find_changes(label: Callable[[Floats], NDArray[Any]], grid: Floats) -> Floats:
    """Return each x, in order, whose label differs from that of the next double.

    The grid is positive and ascending. A change that is undone before the next point of
    the grid goes unseen.
    """
    # Positive doubles are ordered like their bits.
    points, labels = grid.view(np.int64), label(grid)
    while True:
        changes = np.flatnonzero(labels[:-1] != labels[1:])
        wide = changes[points[changes + 1] - points[changes] > 1]
        if not wide.size:
            return points[changes].view(np.float64)
        middles = points[wide] + (points[wide + 1] - points[wide]) // 2
        points = np.insert(points, wide + 1, middles)
        labels = np.insert(labels, wide + 1, label(middles.view(np.float64)))
