"""Find by bisection where each series first fails.

"low" is the smallest w at which the small-w series fails, and "hig" the largest at which
the large-w series does. The built-in limits, printed beside them, interpolate such values.
"""

import argparse
import math

import numpy as np

from .._ufuncs import registry
from .arguments import KINDS, add_scan_options, exponents
from .output import print_row, with_progress
from .scan import find_changes

# Both series work at their own end of this range, for every b. A step is 1 %.
_GRID = np.geomspace(1e-26, 1e3, 6700)


def first_failure(kind: str, series: str, b: float) -> float:
    """Return the first w, seen from its own side, at which the series "low" or "hig" fails."""
    method = getattr(registry, f"kww{kind}_{series}")
    failures = np.flatnonzero(method(_GRID, b) < 0)
    if series == "hig" and failures[-1] == _GRID.size - 1:
        return math.inf  # the Gaussian has no power-law tail
    start = failures[0] - 1 if series == "low" else failures[-1]
    change = find_changes(lambda w: method(w, b) < 0, _GRID[start : start + 2])[0]
    return float(np.nextafter(change, math.inf) if series == "low" else change)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scan_options(parser, list(KINDS))


def execute(args: argparse.Namespace) -> int:
    cases = [(kind, b) for kind in args.kind for b in exponents(args)]
    print_row(f"{'# kind':6} {'b':>12} {'low':>12} {'hig':>12} {'lim_low':>12} {'lim_hig':>12}")
    for kind, b in with_progress(cases, "findlims"):
        limits = [first_failure(kind, series, b) for series in ("low", "hig")]
        limits += [getattr(registry, f"kww{kind}_lim_{series}")(b) for series in ("low", "hig")]
        print_row(f"{kind:6} {b:12.10g} " + " ".join(f"{limit:12.6g}" for limit in limits))
    return 0
