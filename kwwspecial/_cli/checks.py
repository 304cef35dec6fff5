"""Check continuity and monotonicity wherever the way of computing changes.

Scans in w and in b find each change of algorithm or number of terms in the paper's engine,
and of panel in the table engine. The jump is the relative step between the two neighbouring
doubles there, less the function's own slope. The violation is a step against that slope.
The exit status is 1 if either exceeds the tolerance.
"""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._ufuncs import registry
from .arguments import KINDS, add_scan_options, count, exponents, positive
from .output import print_row, with_progress
from .scan import Floats, find_changes

Evaluator = Callable[[Any, Any], tuple[Floats, NDArray[Any]]]
"""From (w, b) to values, and labels that change with the way of computing."""

_SLOPE_ULPS = 4096  # wide enough to average rounding away, too narrow to feel curvature
# Closer to 2, Q changes by a good share of itself from one double to the next.
_LAST_B = 2 - 1e-6


class Change(NamedTuple):
    jump: float
    violation: float
    w: float
    b: float


def evaluator(engine: str, kind: str) -> Evaluator:
    def paper(w: Any, b: Any) -> tuple[Floats, NDArray[Any]]:
        value, algorithm, terms = registry.kww_diagnose(w, b, KINDS[kind])
        return value, 4 * terms + algorithm

    def table(w: Any, b: Any) -> tuple[Floats, NDArray[Any]]:
        return getattr(registry, f"kww{kind}")(w, b), getattr(registry, f"_kww{kind}_cell")(w, b)

    return paper if engine == "paper" else table


def scan(evaluate: Evaluator, along: str, grid: Floats, fixed: float) -> list[Change]:
    """Measure each change along a grid of "w" or "b", with the other argument fixed."""

    def point(x: Any) -> tuple[Any, Any]:
        return (x, fixed) if along == "w" else (fixed, x)

    left = find_changes(lambda x: evaluate(*point(x))[1], grid)
    right = np.nextafter(left, np.inf)
    # The slope comes from the side that has more room.
    far = left + _SLOPE_ULPS * (right - left) * np.where(left < np.median(grid), 1, -1)
    at_far, at_left, at_right = (evaluate(*point(x))[0] for x in (far, left, right))
    size = np.maximum(np.maximum(at_left, at_right), np.finfo(float).tiny)
    step = (at_right - at_left) / size
    expected = (at_left - at_far) / size * ((right - left) / (left - far))
    jumps = np.nan_to_num(np.abs(step - expected), nan=np.inf)
    violations = np.where(step * expected <= 0, np.abs(step), 0)
    return [Change(jumps[i], violations[i], *point(x)) for i, x in enumerate(left)]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scan_options(parser, [*KINDS, "pc"])
    engines = ["paper", "table"]
    parser.add_argument(
        "--engine", nargs="+", choices=engines, default=engines, help="default: both"
    )
    parser.add_argument(
        "--points",
        type=count,
        default=1000,
        help="points of a scan, before bisection (default: 1000)",
    )
    parser.add_argument(
        "--tolerance",
        type=positive,
        default=4.4e-16,
        help="relative (default: 4.4e-16, the error bounds of two values)",
    )


def execute(args: argparse.Namespace) -> int:
    betas = exponents(args)
    # From the first panel edge to the last, and more densely where they crowd
    w_grid = np.exp(np.sinh(np.linspace(-5, 6.8, args.points + 1)))
    b_grid = np.linspace(min(args.b_min, _LAST_B), min(args.b_max, _LAST_B), args.points + 1)
    lines = {
        "w": [(w_grid, b) for b in betas],
        "b": [(b_grid, w) for w in np.exp(np.sinh(np.linspace(-3.5, 2.5, args.steps)))],
    }
    cases = [(e, k) for e in args.engine for k in args.kind if e == "table" or k in KINDS]
    if not cases:
        raise argparse.ArgumentError(None, "the paper's engine has no kind pc")

    print_row("# engine kind scan changes worst_jump worst_violation  at (w, b) of the jump")
    worst = 0.0
    for engine, kind in cases:
        for along, scans in lines.items():
            changes = [
                change
                for grid, fixed in with_progress(scans, f"{engine} {kind} in {along}")
                for change in scan(evaluator(engine, kind), along, grid, fixed)
            ]
            jump, _, w, b = max(changes, default=Change(0, 0, np.nan, np.nan))
            violation = max((change.violation for change in changes), default=0)
            worst = max(worst, jump, violation)
            print_row(
                f"{engine:8} {kind:4} {along:4} {len(changes):7} {jump:10.2e} {violation:15.2e}"
                f"  {w} {b}"
            )
    failed = worst > args.tolerance
    print(f"{'FAILED' if failed else 'passed'}: worst {worst:.2e}, tolerance {args.tolerance:.2e}")
    return int(failed)
