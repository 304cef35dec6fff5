"""Find the lines in the data: a coarse grid of shapes gives the starts for a few descents."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ... import models
from ..derived import at_unit_tau
from ..functions import Array
from .trial import (
    BETA,
    LOG_TAU,
    LinearTerm,
    LineShape,
    Peak,
    SearchSpace,
    TrialFit,
    project,
    refine,
    score,
)

Term = LineShape | LinearTerm

# A grid's exponents and its times for each decade. One line needs only a coarse grid.
COARSE = (0.3, 0.6, 1.0), 1.3
FINE = (0.3, 0.5, 0.75, 1.0, 1.5), 3.0
_MOST_TIMES = 60
# Starts for a further line count as different if their ln tau are this far apart.
_DISTINCT = 1.5
_STARTS = 3
# At beta = 1, a flank is the same as a conductivity.
_FLANK_BETA = 0.7


def grid_shapes(
    is_spectrum: bool, low: float, high: float, betas: Sequence[float], per_decade: float
) -> Array:
    """Return rows of ln tau and beta, whose half width or loss peak runs from low to high."""
    first, last = math.log(low), math.log(high)
    count = min(max(round(per_decade * (last - first) / math.log(10)), 2), _MOST_TIMES)
    logs = [first + (last - first) * step / count for step in range(count + 1)]
    frequency = models.half_width if is_spectrum else models.loss_peak
    offsets = {beta: math.log(at_unit_tau(frequency, beta)) for beta in betas}
    return np.array([(offset - log, beta) for beta, offset in offsets.items() for log in logs])


class Grid:
    """A line in many shapes at one center."""

    def __init__(self, space: SearchSpace, line: Peak, shapes: Array) -> None:
        self.center, self.shapes, self._line = line.center, shapes, line
        rows = line.form.values(space.samples, line.center, shapes)
        self.rows = rows / (np.abs(rows).max(axis=1, keepdims=True) + 1e-300)
        self.target = space.samples.target

    def line(self, index: int) -> Peak:
        return self._line.at(self.center, *self.shapes[index].tolist())

    def fits(self, others: Array) -> tuple[Array, Array]:
        """Return each line's sum of squares beside the other rows, and its amplitude's sign."""
        both = np.concatenate([self.target[None], self.rows])
        if len(others):
            both = project(others, both)[1]  # what the other rows cannot fit
        target, lines = both[0], both[1:]
        overlaps = lines @ target
        return target @ target - overlaps**2 / ((lines**2).sum(axis=1) + 1e-16), np.sign(overlaps)


def _split(terms: Sequence[Term], center: float) -> tuple[list[Peak], list[LinearTerm]]:
    peaks = [Peak(term, center) for term in terms if isinstance(term, LineShape)]
    return peaks, [term for term in terms if isinstance(term, LinearTerm)]


def _rows(space: SearchSpace, terms: Sequence[Term], center: float) -> dict[Term, Array]:
    samples, any_shape = space.samples, np.array([[0.0, 1.0]])
    return {
        term: term.rows if isinstance(term, LinearTerm) else term.values(samples, center, any_shape)
        for term in terms
    }


def _stack(space: SearchSpace, rows: dict[Term, Array], terms: Sequence[Term]) -> Array:
    return np.concatenate([np.empty((0, space.samples.target.size)), *map(rows.get, terms)])


def choices(required: list[Term], optional: list[Term]) -> list[list[Term]]:
    """Return the required terms with each subset of the optional ones."""
    sizes = range(len(optional) + 1)
    return [[*required, *more] for n in sizes for more in itertools.combinations(optional, n)]


def without_lines(space: SearchSpace, center: float, candidates: list[list[Term]]) -> TrialFit:
    trials = [refine(space, *_split(terms, center)) for terms in candidates]
    return min(trials, key=lambda trial: trial.score)


def one_line(space: SearchSpace, grids: list[Grid], candidates: list[list[Term]]) -> TrialFit:
    """Return the best line, beside the best of the candidate sets of other terms.

    A descent is made for the set that the grid favours, and then only for a set that promises
    to do better in the linear approximation.
    """
    everything = candidates[-1]
    starts = []
    for grid in grids:
        rows = _rows(space, everything, grid.center)
        for index, terms in enumerate(candidates):
            others = _stack(space, rows, terms)
            squares = grid.fits(others)[0]
            nearest = int(squares.argmin())
            value = score(space.samples, squares[nearest], 1 + len(others))
            starts.append((value, index, grid.line(nearest)))
    starts.sort(key=lambda start: start[0])

    def from_line(line: Peak, index: int) -> TrialFit:
        peaks, linear = _split(candidates[index], line.center)
        return refine(space, [line, *peaks], linear)

    _, first, line = starts[0]
    best, untried = from_line(line, first), set(range(len(candidates))) - {first}
    while untried:
        promises = _promises(best, {index: candidates[index] for index in untried}, everything)
        index = min(promises, key=lambda index: promises[index])
        if promises[index] >= best.score:
            break
        untried.remove(index)
        other = from_line(best.peaks[0], index)
        best = min(best, other, key=lambda trial: trial.score)
    return best


def or_flank(trial: TrialFit) -> TrialFit:
    """Try the trial's one line as a peak far below the window, of which only the flank shows.

    That is a power law. No shape of a coarse grid follows it over many decades, so a peak in the
    window with a conductivity looks like the better start.
    """
    line, space = trial.peaks[0], trial.space
    beta = line.beta if BETA in line.held else min(line.beta, _FLANK_BETA)
    start = line.at(line.center, space.log_taus[1], beta)
    flank = refine(space, [start._replace(held=(*line.held, LOG_TAU))], trial.linear)
    if flank.squares >= trial.squares:
        return trial
    return refine(space, [flank.peaks[0]._replace(held=line.held)], trial.linear)


def _promises(
    trial: TrialFit, candidates: dict[int, list[Term]], everything: list[Term]
) -> dict[int, float]:
    """Return the score that the trial's line could reach with each set of other terms."""
    space = trial.space
    rows = _rows(space, everything, trial.peaks[0].center)
    line = np.concatenate([trial.rows[:1], trial.moves() @ trial.slopes])
    promises = {}
    for index, terms in candidates.items():
        others = _stack(space, rows, terms)
        rest = project(np.concatenate([line, others]), space.samples.target[None])[1][0]
        promises[index] = score(space.samples, float(rest @ rest), 1 + len(others))
    return promises


def with_further_line(trial: TrialFit, grid: Grid, apart: Grid | None) -> TrialFit:
    """Return the best trial with one more line, which is from `grid` or `apart`.

    Two lines of opposite sign can imitate almost anything, so all get the sign of the first.
    """
    space, count = trial.space, len(trial.lines)
    sign = np.sign(trial.amplitudes[0])
    elastic = trial.peaks[count:]
    starts = [[*trial.lines, line] for line in _additions(trial, grid, sign)]
    starts += [[*trial.lines, line] for line in _additions(trial, apart, sign)][:1]
    starts += _splittings(trial, grid)

    def rank(other: TrialFit) -> tuple[bool, float]:
        """A center of its own has to earn its place, like one more amplitude."""
        is_mixed = bool((other.amplitudes[: count + 1] * sign <= 0).any())
        centers = sum(line.is_apart for line in other.lines)
        return is_mixed, score(space.samples, other.squares, 2 * centers)

    trials = [TrialFit(space, [*starts[0], *elastic], trial.linear)]
    trials += [refine(space, [*lines, *elastic], trial.linear) for lines in starts]
    return min(trials, key=rank)


def _additions(trial: TrialFit, grid: Grid | None, sign: float) -> list[Peak]:
    """The lines that add most, if those in the trial may give way a little."""
    if grid is None:
        return []
    squares, signs = grid.fits(np.concatenate([trial.rows, trial.moves() @ trial.slopes]))
    squares = np.where(signs == sign, squares, np.inf)
    log_taus = grid.shapes[:, 0]
    lines: list[Peak] = []
    while len(lines) < _STARTS and np.isfinite(squares).any():
        index = int(squares.argmin())
        lines.append(grid.line(index))
        squares[abs(log_taus - log_taus[index]) < _DISTINCT] = np.inf
    return lines


def _splittings(trial: TrialFit, grid: Grid) -> list[list[Peak]]:
    """A broad line may be two narrower ones."""
    starts = []
    for index, line in enumerate(trial.lines):
        beta = line.beta if BETA in line.held else min(1.2 * line.beta, 1.0)
        slow = line._replace(log_tau=line.log_tau + 1, beta=beta)
        fast = slow._replace(form=grid.line(0).form, log_tau=line.log_tau - 1)
        starts.append([*trial.lines[:index], slow, *trial.lines[index + 1 :], fast])
    return starts
