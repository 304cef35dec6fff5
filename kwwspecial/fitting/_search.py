"""Find the lines in the data: a coarse grid of shapes gives the starts for a few descents."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .. import models
from ._derived import at_unit_tau
from ._functions import Array
from ._picture import BETA, LOG_TAU, Curve, Picture, Placed, Plain, Setting, descend, project, score

Term = Curve | Plain

# A grid's exponents and its times for each decade: coarse for one line, and finer for several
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
) -> list[tuple[float, float]]:
    """Return pairs of ln tau and beta, whose half width or loss peak runs from low to high."""
    first, last = math.log(low), math.log(high)
    count = min(max(round(per_decade * (last - first) / math.log(10)), 2), _MOST_TIMES)
    logs = [first + (last - first) * step / count for step in range(count + 1)]
    frequency = models.half_width if is_spectrum else models.loss_peak
    return [(math.log(at_unit_tau(frequency, beta)) - log, beta) for beta in betas for log in logs]


class Grid:
    """A line in many shapes at one center."""

    def __init__(self, setting: Setting, line: Placed, shapes: list[tuple[float, float]]) -> None:
        self.lines = [line.at(line.center, *shape) for shape in shapes]
        samples = setting.samples
        rows = np.array([line.curve.values(samples, line.center, *shape) for shape in shapes])
        rows = samples.weighted(rows)
        self.rows = rows / (np.abs(rows).max(axis=1, keepdims=True) + 1e-300)
        self.target = samples.target

    def beside(self, others: Array) -> tuple[Array, Array]:
        """Return the target and the lines, less what the other rows can fit."""
        both = np.concatenate([self.target[None], self.rows])
        if len(others):
            both = project(others, both)[1]
        return both[0], both[1:]

    def fits(self, others: Array) -> tuple[Array, Array]:
        """Return each line's sum of squares beside the other rows, and its amplitude's sign."""
        target, lines = self.beside(others)
        overlaps = lines @ target
        return target @ target - overlaps**2 / ((lines**2).sum(axis=1) + 1e-16), np.sign(overlaps)


def _split(terms: Sequence[Term], center: float) -> tuple[list[Placed], list[Plain]]:
    curves = [Placed(term, center) for term in terms if isinstance(term, Curve)]
    return curves, [term for term in terms if isinstance(term, Plain)]


def _rows(setting: Setting, terms: Sequence[Term], center: float) -> dict[Term, Array]:
    samples = setting.samples
    return {
        term: term.rows
        if isinstance(term, Plain)
        else samples.weighted(term.values(samples, center, 0.0, 1.0))[None]
        for term in terms
    }


def _stack(setting: Setting, rows: dict[Term, Array], terms: Sequence[Term]) -> Array:
    return np.concatenate([np.empty((0, setting.samples.target.size)), *map(rows.get, terms)])


def choices(required: list[Term], optional: list[Term]) -> list[list[Term]]:
    """Return the required terms with each subset of the optional ones."""
    sizes = range(len(optional) + 1)
    return [[*required, *more] for n in sizes for more in itertools.combinations(optional, n)]


def without_lines(setting: Setting, center: float, candidates: list[list[Term]]) -> Picture:
    pictures = [descend(setting, *_split(terms, center)) for terms in candidates]
    return min(pictures, key=lambda picture: picture.score)


def one_line(setting: Setting, grids: list[Grid], candidates: list[list[Term]]) -> Picture:
    """Return the best line, beside the best of the candidate sets of other terms.

    A descent is made for the set that the grid favours, and then only for a set that promises
    to do better in the linear approximation.
    """
    everything = candidates[-1]
    starts = []
    for grid in grids:
        rows = _rows(setting, everything, grid.lines[0].center)
        for index, terms in enumerate(candidates):
            others = _stack(setting, rows, terms)
            squares = grid.fits(others)[0]
            nearest = squares.argmin()
            value = score(setting.samples, squares[nearest], 1 + len(others))
            starts.append((value, index, grid.lines[nearest]))
    starts.sort(key=lambda start: start[0])

    def from_line(line: Placed, index: int) -> Picture:
        curves, plain = _split(candidates[index], line.center)
        return descend(setting, [line, *curves], plain)

    _, first, line = starts[0]
    best, untried = from_line(line, first), set(range(len(candidates))) - {first}
    while untried:
        promises = _promises(best, {index: candidates[index] for index in untried}, everything)
        index = min(promises, key=lambda index: promises[index])
        if promises[index] >= best.score:
            break
        untried.remove(index)
        other = from_line(best.curves[0], index)
        best = min(best, other, key=lambda picture: picture.score)
    return best


def or_flank(picture: Picture) -> Picture:
    """Try the picture's one line as a peak far below the window, of which only the flank shows.

    That is a power law. No shape of a coarse grid follows it over many decades, so a peak in the
    window with a conductivity looks like the better start.
    """
    line, setting = picture.curves[0], picture.setting
    beta = line.beta if BETA in line.held else min(line.beta, _FLANK_BETA)
    start = line.at(line.center, setting.log_taus[1], beta)
    flank = descend(setting, [start._replace(held=(*line.held, LOG_TAU))], picture.plain)
    if flank.squares >= picture.squares:
        return picture
    return descend(setting, [flank.curves[0]._replace(held=line.held)], picture.plain)


def _promises(
    picture: Picture, candidates: dict[int, list[Term]], everything: list[Term]
) -> dict[int, float]:
    """Return the score that the picture's line could reach with each set of other terms."""
    setting = picture.setting
    rows = _rows(setting, everything, picture.curves[0].center)
    line = np.concatenate([picture.rows[:1], picture.moves() @ picture.slopes])
    promises = {}
    for index, terms in candidates.items():
        others = _stack(setting, rows, terms)
        rest = project(np.concatenate([line, others]), setting.samples.target[None])[1][0]
        promises[index] = score(setting.samples, float(rest @ rest), 1 + len(others))
    return promises


def with_further_line(picture: Picture, grid: Grid, apart: Grid | None) -> Picture:
    """Return the best picture with one more line, which is from `grid` or `apart`.

    Two lines of opposite sign can imitate almost anything, so all get the sign of the first.
    """
    setting, count = picture.setting, len(picture.lines)
    sign = np.sign(picture.amplitudes[0])
    elastic = picture.curves[count:]
    starts = [[*picture.lines, line] for line in _additions(picture, grid, sign)]
    starts += [[*picture.lines, line] for line in _additions(picture, apart, sign)][:1]
    starts += _splittings(picture, grid)
    starts += _replacements(picture, grid, sign)

    def rank(other: Picture) -> tuple[bool, float]:
        """A center of its own has to earn its place, like one more amplitude."""
        is_mixed = bool((other.amplitudes[: count + 1] * sign <= 0).any())
        centers = sum(line.is_apart for line in other.lines)
        return is_mixed, score(setting.samples, other.squares, 2 * centers)

    pictures = [Picture(setting, [*starts[0], *elastic], picture.plain)]
    pictures += [descend(setting, [*lines, *elastic], picture.plain) for lines in starts]
    return min(pictures, key=rank)


def _distinct_best(squares: Array, log_taus: Array) -> Iterator[Any]:
    """Yield the indices of the least squares, skipping times near to those already taken."""
    squares = squares.copy()
    for _ in range(_STARTS):
        index = squares.argmin()
        if not np.isfinite(squares[index]):
            return
        yield index
        squares[(abs(log_taus - log_taus[index]) < _DISTINCT).all(axis=-1)] = np.inf


def _additions(picture: Picture, grid: Grid | None, sign: float) -> list[Placed]:
    """The lines that add most, if those in the picture may give way a little."""
    if grid is None:
        return []
    squares, signs = grid.fits(np.concatenate([picture.rows, picture.moves() @ picture.slopes]))
    squares = np.where(signs == sign, squares, np.inf)
    log_taus = np.array([[line.log_tau] for line in grid.lines])
    return [grid.lines[index] for index in _distinct_best(squares, log_taus)]


def _splittings(picture: Picture, grid: Grid) -> list[list[Placed]]:
    """A broad line may be two narrower ones."""
    starts = []
    for index, line in enumerate(picture.lines):
        beta = line.beta if BETA in line.held else min(1.2 * line.beta, 1.0)
        slow = line._replace(log_tau=line.log_tau + 1, beta=beta)
        fast = slow._replace(curve=grid.lines[0].curve, log_tau=line.log_tau - 1)
        starts.append([*picture.lines[:index], slow, *picture.lines[index + 1 :], fast])
    return starts


def _replacements(picture: Picture, grid: Grid, sign: float) -> list[list[Placed]]:
    """Put the best pairs from the grid in the place of each line."""
    first, second = np.triu_indices(len(grid.lines), 1)
    log_taus = np.array([line.log_tau for line in grid.lines])
    pair_taus = np.sort([log_taus[first], log_taus[second]], axis=0).T
    starts = []
    for index, old in enumerate(picture.lines):
        target, lines = grid.beside(np.delete(picture.rows, index, axis=0))
        normal, overlaps = lines @ lines.T, sign * (lines @ target)
        # Cramer's rule for the two amplitudes, but for the determinant
        a, b, c = normal[first, first], normal[first, second], normal[second, second]
        u, v = (
            c * overlaps[first] - b * overlaps[second],
            a * overlaps[second] - b * overlaps[first],
        )
        gains = (u * overlaps[first] + v * overlaps[second]) / (a * c * (1 + 1e-9) - b * b + 1e-300)
        for pair in _distinct_best(np.where((u > 0) & (v > 0), -gains, np.inf), pair_taus):
            new = grid.lines[first[pair]]._replace(curve=old.curve)
            others = picture.lines[:index], picture.lines[index + 1 :]
            starts.append([*others[0], new, *others[1], grid.lines[second[pair]]])
    return starts
