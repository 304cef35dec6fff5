"""A model on all spectra of a measurement: its bounds, its weights and its normal equations."""

import copy
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._estimation.functions import Array
from ..._estimation.weights.scatter import TINY, correlation_factor
from .._data.batch import Batch, Problem
from .._data.technique import Technique
from .._model.model import Model
from .._model.term import Role
from .linear import solve_within

# A batch with more points than this would not fit into the processor's cache.
_MOST_POINTS = 20_000
# For exact data, the scatter is taken to be this share of their size.
_EXACT = 1e-7
# A typical change of a parameter. An amplitude follows from the others, and needs none.
_UNITS = {Role.TIME: 1.0, Role.EXPONENT: 0.3, Role.POSITION: np.nan, Role.AMPLITUDE: np.inf}
# A time that must be shorter than another one is so by this factor at least.
_CLEARLY_SHORTER = 2.0


class Position(NamedTuple):
    """Parameters for some spectra, with the sums of squares and the normal equations there."""

    rows: Array
    """Which spectra these are. A spectrum can occur several times."""
    values: Array
    squares: Array
    normal: Array
    downhill: Array

    def take(self, chosen: Array) -> "Position":
        return Position(*(array[chosen] for array in self))

    def put(self, chosen: Array, other: "Position") -> None:
        for array, new in zip(self, other, strict=True):
            array[chosen] = new

    def best(self, costs: Array | None = None) -> Array:
        """Return the place of each spectrum's lowest cost, which is by default its squares."""
        order = np.lexsort([self.squares if costs is None else costs, self.rows])
        return order[np.diff(self.rows[order], prepend=-1) > 0]


def pooled(positions: Sequence[Position]) -> Position:
    return Position(*map(np.concatenate, zip(*positions, strict=True)))


class Linearised(NamedTuple):
    """The model near some values, for spectra of one batch."""

    curve: Array
    weights: Array
    jacobian: Array
    """It is weighted."""
    of_cell: Array | float
    """The share of the empty cell in the variance of each point."""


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
        """They leave out the noise of the empty cell."""
        self.weighs_cell = False
        """Whether that noise counts. A search does without, so that the cell's scale is linear."""
        self.scale = np.ones(len(problems))  # of the weights, for a joint fit
        self.floor = np.zeros(len(problems))  # of the variance, for the present weights
        self._adopt(model)

    def with_model(self, model: Model) -> "Spectra":
        """Return the same data with this model. The weights are a copy."""
        other = copy.copy(self)
        other.weights, other.floor = dict(self.weights), self.floor.copy()
        other._adopt(model)
        return other

    def _adopt(self, model: Model) -> None:
        """Find the bounds of the model's parameters in each spectrum, and their typical changes."""
        self.model = model
        declared = [(one.low, one.high, _UNITS[one.role]) for one in model.parameters]
        self.low, self.high, self.units = np.transpose(
            [declared] * len(self.rows), (2, 0, 1)
        ).copy()
        self._kept: dict[Batch, tuple[Array, Array]] = {}
        for batch, _, rows in self.by_batch(self.rows):
            self.low[rows[:, None], model.times] += batch.resolved[:, :1]
            self.high[rows[:, None], model.times] += batch.resolved[:, 1:]
            self.units[rows[:, None], model.positions] = batch.shift[:, None]
            for column in model.measured:  # at this scale, the cell would be all of the data
                sums = (np.abs(each).sum(axis=1) for each in (batch.data, batch.points.cell))
                self.units[rows, column] = np.divide(*sums)
            for column, term in enumerate(model.terms, start=model.shapes):
                self.low[rows, column] = term.least(batch.points)
            size = len(rows), len(model.terms) + len(model.links), batch.data.shape[1]
            self._kept[batch] = np.full((len(rows), model.shapes), np.nan), np.empty(size)
        self.is_absent = np.isnan(self.low)
        self.low[self.is_absent] = 0

    def by_batch(self, rows: Array) -> Iterator[tuple[Batch, Array, Array]]:
        """Yield each batch, the places of these rows in it, and their places among `rows`."""
        order = self.batch_of[rows].argsort(kind="stable")
        numbers = self.batch_of[rows[order]]
        ends = [*(np.flatnonzero(numbers[1:] != numbers[:-1]) + 1).tolist(), len(rows)]
        for start, end in zip([0, *ends], ends if len(rows) else [], strict=False):
            chosen = order[start:end]
            yield self.batches[numbers[start]], self.place_of[rows[chosen]], chosen

    def highest(self, rows: Array, values: Array) -> Array:
        """Return the upper bounds. That of a time can depend on another time."""
        high = self.high[rows]
        for shorter, longer in self.model.ordered_times:
            most = values[:, longer] - np.log(_CLEARLY_SHORTER)
            high[:, shorter] = np.maximum(most, self.low[rows, shorter])
        return high

    def is_at_bound(self, here: Position) -> tuple[Array, Array]:
        """Return which values are at their lower bound, and which at their upper one."""
        return here.values <= self.low[here.rows], here.values >= self.highest(
            here.rows, here.values
        )

    def is_movable(self, here: Position, is_held: Array) -> Array:
        """Return which parameters are neither held nor pressed against a bound."""
        at_low, at_high = self.is_at_bound(here)
        return ~is_held & ~np.where(here.downhill > 0, at_high, at_low)

    def variance(self, here: Position) -> Array:
        """Return that of one weighted residual, roughly."""
        freedom = np.maximum(self.sizes[here.rows] - here.values.shape[1], 1)
        return here.squares / freedom + self.floor[here.rows]

    def noise_unit(self, here: Position) -> Array:
        """Return the change of the sum of squares that counts as 1 in chi-squared.

        It follows from the fit's own residuals, so the size of the error bars does not matter.
        """
        unit = self.variance(here)
        for batch, places, chosen in self.by_batch(here.rows):
            residuals = self.residuals(batch, places, here.values[chosen])
            unit[chosen] *= correlation_factor(residuals, np.ones(residuals.shape))
        return unit

    def curves(self, batch: Batch, places: Array, values: Array) -> Array:
        """Return `Model.curves`. The last ones are kept, as a fit comes back with new weights."""
        shapes, (kept_shapes, kept) = values[:, : self.model.shapes], self._kept[batch]
        is_new = (kept_shapes[places] != shapes).any(axis=1)
        if not is_new.any():
            return kept[places]
        changed = places[is_new]
        curves = new = batch.as_data(self.model.curves(batch.points.take(changed), shapes[is_new]))
        if not is_new.all():
            curves = kept[places]
            curves[is_new] = new
        kept[changed], kept_shapes[changed] = new, shapes[is_new]
        return curves

    def terms(self, batch: Batch, places: Array, values: Array) -> Array:
        """Return each term with its amplitude."""
        amplitudes = values[:, self.model.shapes :, None]
        return amplitudes * self.curves(batch, places, values)[:, : amplitudes.shape[1]]

    def curve(self, batch: Batch, places: Array, values: Array) -> Array:
        return self.terms(batch, places, values).sum(axis=1)

    def residuals(self, batch: Batch, places: Array, values: Array) -> Array:
        """They are weighted."""
        weights = self.weights_at(batch, places, values)[0]
        return (batch.data[places] - self.curve(batch, places, values)) * weights

    def weights_at(self, batch: Batch, places: Array, values: Array) -> tuple[Array, Array | float]:
        """Return the weights, and the share of the empty cell in the variance of each point.

        That share grows with the cell's scale. With fixed weights, the cell's noise would bias the
        scale towards 0.
        """
        weights = self.weights[batch][places]
        if not (self.weighs_cell and self.model.measured):
            return weights, 0.0
        scale = self.scale[self.batch_of == self.batches.index(batch)][places, None]
        ratios = (weights / scale * values[:, self.model.measured]) ** 2 * batch.cell_variance[
            places
        ]
        return weights / np.sqrt(1 + ratios), ratios / (1 + ratios)

    def linearised(self, batch: Batch, places: Array, values: Array) -> Linearised:
        weights, of_cell = self.weights_at(batch, places, values)
        curve = self.curve(batch, places, values)
        curves = self.curves(batch, places, values) * weights[:, None]
        residuals = (batch.data[places] - curve) * weights
        return Linearised(
            curve, weights, self._jacobian(curves, values, residuals, of_cell), of_cell
        )

    def _jacobian(
        self, curves: Array, values: Array, residuals: Array, of_cell: Array | float
    ) -> Array:
        """All is weighted. The scale of the empty cell also acts through the weights."""
        jacobian = self.model.jacobian(curves, values)
        for column in self.model.measured:
            jacobian[:, column] += residuals * of_cell / (values[:, column, None] + TINY)
        return jacobian

    def position(self, rows: Array, values: Array, is_held: Array) -> Position:
        """Return the position with these shapes, and the amplitudes that suit them best.

        Its sum of squares is infinite where the numbers are out of range.
        """
        first, count = self.model.shapes, values.shape[1]
        values, products = values.copy(), np.empty((len(rows), count + 1, count + 1))
        for shorter, _ in self.model.ordered_times:
            values[:, shorter] = np.minimum(values, self.highest(rows, values))[:, shorter]
        is_given = is_held.copy()
        is_given[:, self.model.measured] |= self.weighs_cell  # a descent varies it like a shape
        low = np.where(is_given, values, self.low[rows])[:, first:]
        high = np.where(is_given, values, np.inf)[:, first:]
        for batch, places, chosen in self.by_batch(rows):
            weights, of_cell = self.weights_at(batch, places, values[chosen])
            curves = self.curves(batch, places, values[chosen]) * weights[:, None]
            target, basis = batch.data[places] * weights, curves[:, : count - first]
            normal, right = basis @ basis.mT, (basis @ target[..., None])[..., 0]
            normal[~np.isfinite(normal)] = 0  # LAPACK would refuse all systems for the sake of one
            amplitudes = solve_within(normal, right, low[chosen], high[chosen])
            values[chosen, first:] = amplitudes
            residuals = target[:, None] - amplitudes[:, None] @ basis
            jacobian = self._jacobian(curves, values[chosen], residuals[:, 0], of_cell)
            both = np.concatenate([jacobian, residuals], axis=1)
            products[chosen] = both @ both.mT
            self.floor[rows[chosen]] = _EXACT**2 * np.mean(target**2, axis=1)
        is_finite = np.isfinite(products).all(axis=(1, 2))
        products[~is_finite] = 0
        squares = np.where(is_finite, products[:, -1, -1], np.inf)
        return Position(rows.copy(), values, squares, products[:, :-1, :-1], products[:, :-1, -1])
