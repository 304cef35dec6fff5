"""Ticks on a logarithmic axis."""

from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator


def label_log_axis(axis: Any, most: int) -> None:
    """Keep to few ticks, since they take most of the time, but never just one."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    axis.set_minor_locator(NullLocator())
    if decades > 2.5:
        axis.set_major_locator(LogLocator(numticks=most))
        return
    steps: tuple[int, ...] = (1, 3) if decades > 1.5 and most < 6 else (1, 2, 5)
    if decades < 1.3 and most >= 6:
        steps = (1, 2, 3, 5, 7)
    even = MaxNLocator(most, steps=(1, 2, 5, 10))
    axis.set_major_locator(LogLocator(subs=steps) if decades > 0.8 else even)
    axis.set_major_formatter("{x:g}")
