"""Choose the strips in b, and in each the panels in ln w: as wide as their errors allow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from tools.tables.fit import Cell, Strip, fit_inner, fit_outer, linear_from
from tools.tables.targets import Target

B_STEPS = 1024
"""Strips end at multiples of 1 / B_STEPS."""

BINS = 2048
"""Panels end at the edges of this many equal bins."""

MAX_PANELS = 64
"""The kernel has room for this many rows."""


@dataclass(frozen=True)
class FittedStrip:
    """A strip and its cells. Bin i starts at t = (i - zero_bin) / bins_per_unit."""

    strip: Strip
    bins_per_unit: int
    zero_bin: int
    panel_of_bin: list[int]
    cells: list[Cell]


def strips(target: Target) -> Iterator[Strip]:
    """Cover the target's range of b."""
    edge, last = math.floor(target.b_range[0] * B_STEPS), math.ceil(target.b_range[1] * B_STEPS)
    while edge < last:
        end = edge + math.floor(B_STEPS * target.strip_width(edge / B_STEPS))
        end = last if end > last - 4 else end
        yield Strip(edge / B_STEPS, end / B_STEPS, target.shear((edge + end) / (2 * B_STEPS)))
        edge = end


def _widest_panel(
    target: Target, strip: Strip, scale: int, bins: range, guess: int
) -> tuple[int, Cell]:
    """Fit as many of the bins as one cell can take, to within a few per cent."""
    best: tuple[int, Cell] | None = None
    width, too_wide = min(guess, len(bins)), len(bins) + 1
    while width >= 1:
        cell = fit_inner(target, strip, bins.start / scale, (bins.start + width) / scale)
        if cell.load <= 1:
            best = width, cell
        else:
            too_wide = width
        factor = min(2.0, max(0.5, (0.9 / max(cell.load, 1e-30)) ** (1 / 12)))
        width = min(math.floor(width * factor), too_wide - 1)
        if best and width <= 1.03 * best[0]:
            return best
    raise ArithmeticError(f"no panel of {strip} at t = {bins.start / scale} meets the limits")


def fit_strip(target: Target, strip: Strip) -> FittedStrip:
    """Cover a strip with panels; the first and the last are unbounded."""
    if target.constant:
        return FittedStrip(strip, 0, 0, [0] * BINS, [fit_outer(target, strip, 0, False)])
    low, high = (linear_from(target, strip, side) for side in (False, True))
    scale = (BINS - 2) // (high - low)
    edge, last = low * scale, high * scale
    cells, panel_of_bin, width = [fit_outer(target, strip, low, False)], [0], 2 * scale
    while edge < last:
        stop = 0 if target.kinked and edge < 0 else last
        width, cell = _widest_panel(target, strip, scale, range(edge, stop), width)
        panel_of_bin += [len(cells)] * width
        cells.append(cell)
        edge += width
    panel_of_bin += [len(cells)] * (BINS - len(panel_of_bin))
    cells.append(fit_outer(target, strip, high, True))
    if len(cells) > MAX_PANELS or max(cell.load for cell in cells) > 1:
        raise ArithmeticError(f"{strip} does not meet the limits with {len(cells)} panels")
    return FittedStrip(strip, scale, 1 - low * scale, panel_of_bin, cells)
