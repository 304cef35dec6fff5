"""The times and frequencies of a line at tau = 1."""

import functools
from collections.abc import Callable
from typing import Any

from .._constants import LEAST_B, MOST_B


@functools.lru_cache(maxsize=32)
def at_unit_tau(scale: Callable[[float, float], Any], beta: float) -> float:
    """Return a time or a frequency of the line at tau = 1.

    Grids and error propagation ask for few beta many times, and the latter steps beyond the bounds.
    """
    nearest = min(max(beta, LEAST_B), MOST_B)
    if nearest == beta:
        return float(scale(1.0, beta))
    return float(2 * scale(1.0, nearest) - scale(1.0, 2 * nearest - beta))
