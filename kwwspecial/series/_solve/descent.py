"""Least squares for many spectra at once.

The amplitudes follow from the shapes by linear least squares within their bounds, so a descent
varies only the shapes. It is that of Levenberg and Marquardt, with a damping for each spectrum.
SciPy's solvers take one problem at a time, which costs several times as much for short spectra.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._estimation.functions import Array
from .._data.batch import Batch, Problem
from .._data.technique import Technique
from .._model.model import Model

# A batch with more points than this would not fit into the processor's cache.
_MOST_POINTS = 20_000
# The longest step, in the units that the guess gives for the shapes
LONGEST_STEP = 1.5
_MOST_STEPS = 150
# A descent ends within this many standard errors of the minimum: if its result is reported, and
# if it only prepares another one.
CLOSE, NEAR = 0.002, 0.1
# For exact data, the scatter is taken to be this share of their size.
_EXACT = 1e-7
_RIDGE = 1e-13


class Position(NamedTuple):
    """Parameters for some spectra, with the sums of squares and the normal equations there."""

    rows: Array
    """Which spectra these are."""
    values: Array
    squares: Array
    normal: Array
    downhill: Array

    def take(self, chosen: Array) -> "Position":
        return Position(*(array[chosen] for array in self))

    def put(self, chosen: Array, other: "Position") -> None:
        for array, new in zip(self, other, strict=True):
            array[chosen] = new


def solve(normal: Array, right: Array, is_free: Array | bool) -> Array:
    """Solve each system for its free unknowns; the others are 0. `right` has columns."""
    diagonal = np.diagonal(normal, axis1=1, axis2=2)
    scales = np.where(is_free & (diagonal > 0), diagonal, np.inf)[..., None] ** -0.5
    scaled = normal * scales * scales.mT
    np.einsum("nii->ni", scaled)[...] = 1 + _RIDGE
    return scales * np.linalg.solve(scaled, scales * right)


def solve_within(normal: Array, right: Array, low: Array, high: Array) -> Array:
    """Minimise each quadratic form within bounds, by holding and releasing its unknowns."""
    is_free, point = low < high, np.clip(0, low, high)
    for _ in range(2 * right.shape[1]):
        downhill = right[..., None] - normal @ point[..., None]
        wanted = point + solve(normal, downhill, is_free)[..., 0]
        point = np.clip(wanted, low, high)
        is_clipped = point != wanted
        downhill = right - (normal @ wanted[..., None])[..., 0]
        is_released = ~is_free & np.where(
            downhill > 0, point < high, (downhill < 0) & (point > low)
        )
        is_released &= ~is_clipped.any(axis=1, keepdims=True)
        if not (is_clipped | is_released).any():
            break
        is_free = (is_free & ~is_clipped) | is_released
    return point


class Spectra:
    """All spectra of a measurement, with a row for each in every array."""

    def __init__(
        self, technique: Technique, model: Model, problems: Sequence[Problem], is_plain: bool
    ) -> None:
        self.technique, self.problems, self.is_plain = technique, problems, is_plain
        self.rows = np.arange(len(problems))
        by_size: dict[object, list[int]] = {}
        for row, problem in enumerate(problems):
            by_size.setdefault(problem.size, []).append(row)
        self.batches: list[Batch] = []
        self.batch_of, self.place_of = np.zeros((2, len(problems)), int)
        for rows in by_size.values():
            count = max(_MOST_POINTS // problems[rows[0]].data.size, 1)
            for start in range(0, len(rows), count):
                some = rows[start : start + count]
                self.batch_of[some], self.place_of[some] = len(self.batches), range(len(some))
                self.batches.append(technique.batch([problems[row] for row in some], is_plain))

        self.sizes = np.array([problem.data.size for problem in problems])
        self.weights = {batch: batch.first_weights for batch in self.batches}
        self.scale = np.ones(len(problems))  # of the weights, for a joint fit
        self.floor = np.zeros(len(problems))  # of the variance, for the present weights
        self._adopt(model)

    def _adopt(self, model: Model) -> None:
        """Find the bounds of the model's parameters in each spectrum."""
        self.model, count = model, len(self.rows)
        self.units = np.ones((count, model.shapes))  # of a step; the guess fills them in
        self.low = np.tile([parameter.low for parameter in model.parameters], (count, 1))
        self.high = np.tile([parameter.high for parameter in model.parameters], (count, 1))
        self._kept: dict[Batch, tuple[Array, Array]] = {}
        for batch, _, rows in self.by_batch(self.rows):
            self.low[rows[:, None], model.times] += batch.resolved[:, :1]
            self.high[rows[:, None], model.times] += batch.resolved[:, 1:]
            for column, term in enumerate(model.terms, start=model.shapes):
                self.low[rows, column] = (
                    np.nan if term.tag in model.dormant else term.least(batch.points)
                )
            size = len(rows), len(model.terms) + len(model.links), batch.data.shape[1]
            self._kept[batch] = np.full((len(rows), model.shapes), np.nan), np.zeros(size)
        self.is_absent = np.isnan(self.low)
        self.low[self.is_absent] = 0

    def curves(self, batch: Batch, places: Array, values: Array) -> Array:
        """Return `Model.curves`. The last ones are kept, as a fit comes back with new weights."""
        shapes, (kept_shapes, kept) = values[:, : self.model.shapes], self._kept[batch]
        is_new = (kept_shapes[places] != shapes).any(axis=1)
        if is_new.any():
            new = self.model.curves(batch.points.take(places[is_new]), shapes[is_new])
            kept[places[is_new]], kept_shapes[places] = batch.as_data(new), shapes
        return kept[places]

    def by_batch(self, rows: Array) -> Iterator[tuple[Batch, Array, Array]]:
        """Yield each batch, the places of these rows in it, and their places among `rows`."""
        order = self.batch_of[rows].argsort(kind="stable")
        numbers = self.batch_of[rows[order]]
        ends = [*(np.flatnonzero(numbers[1:] != numbers[:-1]) + 1).tolist(), len(rows)]
        for start, end in zip([0, *ends], ends if len(rows) else [], strict=False):
            chosen = order[start:end]
            yield self.batches[numbers[start]], self.place_of[rows[chosen]], chosen

    def variance(self, here: Position) -> Array:
        """Return that of one weighted residual, roughly."""
        freedom = np.maximum(self.sizes[here.rows] - here.values.shape[1], 1)
        return here.squares / freedom + self.floor[here.rows]

    def curve(self, batch: Batch, places: Array, values: Array) -> Array:
        amplitudes = values[:, self.model.shapes :]
        basis = self.curves(batch, places, values)[:, : amplitudes.shape[1]]
        return (amplitudes[:, None] @ basis)[:, 0]

    def position(self, rows: Array, values: Array, is_held: Array) -> Position:
        """Return the position with these shapes, and the amplitudes that suit them best.

        Its sum of squares is infinite where the numbers are out of range.
        """
        first, count = self.model.shapes, values.shape[1]
        values, products = values.copy(), np.empty((len(rows), count + 1, count + 1))
        low = self.low[rows, first:]
        high = np.where(is_held[:, first:], low, np.inf)
        for batch, places, chosen in self.by_batch(rows):
            weights = self.weights[batch][places]
            terms = self.curves(batch, places, values[chosen]) * weights[:, None]
            target, basis = batch.data[places] * weights, terms[:, : count - first]
            normal, right = basis @ basis.mT, (basis @ target[..., None])[..., 0]
            amplitudes = solve_within(_finite(normal), right, low[chosen], high[chosen])
            values[chosen, first:] = amplitudes
            residuals = target[:, None] - amplitudes[:, None] @ basis
            both = np.concatenate([self.model.jacobian(terms, values[chosen]), residuals], axis=1)
            products[chosen] = both @ both.mT
            self.floor[rows[chosen]] = _EXACT**2 * np.mean(target**2, axis=1)
        is_finite = np.isfinite(products).all(axis=(1, 2))
        products[~is_finite] = 0
        squares = np.where(is_finite, products[:, -1, -1], np.inf)
        return Position(rows.copy(), values, squares, products[:, :-1, :-1], products[:, :-1, -1])

    def is_movable(self, here: Position, is_held: Array) -> Array:
        """Return which parameters are neither held nor pressed against a bound."""
        at_low, at_high = here.values <= self.low[here.rows], here.values >= self.high[here.rows]
        return ~is_held & ~np.where(here.downhill > 0, at_high, at_low)

    def moved(self, here: Position, step: Array) -> Array:
        """Return the values after a step, which is shortened if necessary."""
        length = np.abs(step[:, : self.model.shapes] / self.units[here.rows]).max(axis=1)
        values = here.values + step * (LONGEST_STEP / np.maximum(length, LONGEST_STEP))[:, None]
        bounded = np.clip(values, self.low[here.rows], self.high[here.rows])
        return np.where(step == 0, here.values, bounded)

    def descend(
        self, rows: Array, values: Array, is_held: Array, close: float = CLOSE
    ) -> tuple[Position, Array]:
        """Return the nearest minimum for each spectrum, and whether it has been reached."""
        best, shapes = self.position(rows, values, is_held), self.model.shapes
        active, damping = np.flatnonzero(np.isfinite(best.squares)), np.full(len(rows), 0.1)
        promises = np.zeros(len(rows))
        for _ in range(_MOST_STEPS):
            # The damping is relative to the variance, so it fades as the fit gets right.
            here, units = best.take(active), self.units[rows[active]]
            variance, normal = self.variance(here), here.normal.copy()
            np.einsum("nii->ni", normal)[:, :shapes] += (damping[active] * variance)[
                :, None
            ] / units**2
            is_free = self.is_movable(here, is_held[active])
            step = solve(normal, here.downhill[..., None], is_free)[..., 0]
            promise = promises[active] = np.sum(step * here.downhill, axis=1) / variance
            goes_on = promise > close**2
            if not goes_on.any():
                break
            # After a failure, enough damping to halve this step at least
            halving = (promise / np.sum((step[:, :shapes] / units) ** 2, axis=1))[goes_on]
            here, active = here.take(goes_on), active[goes_on]
            trial = self.position(here.rows, self.moved(here, step[goes_on]), is_held[active])
            is_better = trial.squares < here.squares
            best.put(active[is_better], trial.take(is_better))
            damping[active] = np.where(
                is_better, damping[active] / 5, np.maximum(10 * damping[active], halving)
            )
        return best, promises <= NEAR**2


def _finite(normal: Array) -> Array:
    """LAPACK would refuse all systems for the sake of one."""
    return np.where(np.isfinite(normal), normal, 0)
