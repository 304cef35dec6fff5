"""Ratios of run times, from alternating measurements, and tables of them."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

Function = Callable[[Any, Any], object]

rng = np.random.default_rng(0)
LOG_WINDOW = np.logspace(-6, 6, 1000)


def yardstick(w: Any, b: Any) -> object:
    return np.exp(-(w**b))


def new_b(low: float = 0.3, high: float = 1.0, shape: tuple[int, ...] = ()) -> Callable[[], Any]:
    """Return a source of exponents. As in a fit, none is used twice."""
    return lambda: rng.uniform(low, high, shape or None)


def seconds(function: Function, w: Any, betas: Sequence[Any]) -> float:
    start = time.perf_counter()
    for b in betas:
        function(w, b)
    return time.perf_counter() - start


def ratio(
    function: Function,
    w: Any,
    draw: Callable[[], Any],
    against: Function = yardstick,
    least_rounds: int = 21,
) -> float:
    """Return the median ratio of the time of function(w, b) to that of against(|w|, b)."""
    positive = w if np.min(w) > 0 else np.abs(w)
    once = min(seconds(function, w, [draw()]) for _ in range(2))
    calls, rounds = max(1, int(1e-3 / once)), int(np.clip(0.5 / once, least_rounds, 150))
    ratios = []
    for _ in range(rounds):
        betas = [draw() for _ in range(calls)]
        ratios.append(seconds(function, w, betas) / seconds(against, positive, betas))
    return float(np.median(ratios))


def show(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio < 10 else f"{float(f'{ratio:.2g}'):,.0f}"


def print_table(title: str, rows: Sequence[Sequence[str]]) -> None:
    """Print a table whose first row is its header, in the manual's markup."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["=" * width for width in widths]
    print(f"\n{title}\n")
    for row in [rule, rows[0], rule, *rows[1:], rule]:
        print("  ".join(map(str.ljust, row, widths)).rstrip(), flush=True)
