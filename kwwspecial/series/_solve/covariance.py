"""The covariance of the parameters, for separate and for joint fits.

The noise of a spectrum moves the right side g of its normal equations A p = g. With the covariance
M of g, that of the parameters is the "sandwich" inv(A) M inv(A). It holds for any weights.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ..._estimation.covariance import invert
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import student_factor
from .._data.batch import Fitted
from .spectra import Position, Spectra

# The noise of an empty cell is taken to feign at most this share of what tells its scale.
_MOST_FEIGNED = 0.99


class Point(NamedTuple):
    """What a fit shows about the points of one spectrum."""

    curve: Array
    sigma: Array
    goodness: float
    miss: str
    findings: dict[str, float]
    is_bad: Array


def _feigned_by_cell(spectra: Spectra, here: Position, is_free: Array) -> Array:
    """Return the part of the normal equations that is only the noise of the empty cell.

    Noise in a curve looks like a shape that tells its amplitude, but it tells nothing.
    """
    feigned = np.zeros(here.normal.shape)
    for column in spectra.model.measured:
        told = 1 / invert(here.normal * is_free)[0][:, column, column]
        for batch, places, rows in spectra.by_batch(here.rows):
            weights, of_cell = spectra.weights_at(batch, places, here.values[rows])
            noise = np.sum(weights**2 * batch.cell_variance * (1 - of_cell), axis=1)
            noise *= spectra.variance(here)[rows] / spectra.scale[rows] ** 2
            feigned[rows, column, column] = np.minimum(noise, _MOST_FEIGNED * told[rows])
    return feigned * is_free


class Errors:
    """The errors of each spectrum's free parameters, with all others held."""

    def __init__(self, spectra: Spectra, here: Position, is_held: Array) -> None:
        """`here` has all spectra."""
        model, self.is_plain = spectra.model, spectra.is_plain
        is_free = ~is_held[:, :, None] & ~is_held[:, None, :]
        feigned = _feigned_by_cell(spectra, here, is_free)
        self.normal = here.normal - feigned
        # A parameter at a bound counts as free: the data cannot tell that it lies exactly there.
        self.inverse, self.is_undetermined = invert(self.normal * is_free)
        self.inverse *= is_free
        of_fit = invert(here.normal * is_free)[0] * is_free if model.measured else self.inverse
        self.is_undetermined &= ~is_held
        self.freedom = spectra.sizes - np.sum(~is_held, axis=1)
        self.squares = here.squares

        # M is `level` times A, plus an `excess`. So a singular A still gives huge errors.
        self.level, self.excess = np.zeros(len(is_held)), np.zeros(here.normal.shape)
        self.effects: dict[Hashable, dict[int, Array]] = {}
        self.bias = np.zeros(here.values.shape)
        points: dict[int, Point] = {}
        of_others: dict[str, Array] = defaultdict(lambda: np.zeros(here.normal.shape))
        for batch, places, rows in spectra.by_batch(here.rows):
            values, inverse = here.values[rows], of_fit[rows]
            curve, weights, jacobian, of_cell = spectra.linearised(batch, places, values)
            expected = curve + of_cell * (batch.data - curve)
            scatter = batch.scatter(
                Fitted(model, values, curve, expected, weights, jacobian, inverse)
            )
            variances = scatter.variances * weights**2
            if not spectra.is_plain:
                variances *= student_factor(self.freedom[rows, None])
            self.level[rows] = level = variances.mean(axis=1)
            self.excess[rows] = jacobian * (variances - level[:, None])[:, None] @ jacobian.mT
            points |= zip(rows.tolist(), map(Point, curve, *scatter[1:6]), strict=True)
            for name, source, place, response in scatter.effects:
                self.effects.setdefault(source, {})[rows[place]] = response
                of_others[name][rows[place]] = response @ response.T
            if scatter.bias is not None:
                self.bias[rows] = scatter.bias
        self.points = [points[row] for row in range(len(points))]
        self.is_missed = np.array([bool(point.miss) for point in self.points])
        self.shift = (self.inverse @ self.bias[..., None])[..., 0]
        """How the parameters would change without a flat background under the resolution."""
        self.excess += self.level[:, None, None] * feigned

        own = self.level[:, None, None] * self.inverse + self.inverse @ self.excess @ self.inverse
        parts = {name: self.inverse @ part @ self.inverse for name, part in of_others.items()}
        self.covariance, tau = own + sum(parts.values()), model.taus[0]
        for name, part in parts.items():
            factors = 1 / (1 - part[:, tau, tau] / self.covariance[:, tau, tau])
            for point, factor in zip(self.points, factors.tolist(), strict=True):
                if np.isfinite(factor):
                    point.findings[name] = factor
        # The rise of the sum of squares that goes with one standard error of a tau or a beta
        columns = model.relaxation
        ratios = np.diagonal(self.covariance / self.inverse, axis1=1, axis2=2)[:, columns]
        ratios = np.where(is_held[:, columns] | self.is_undetermined[:, columns], 0, ratios)
        self.unit = np.fmax(ratios.max(axis=1), self.level) + spectra.floor

    def join(self, slopes: Array, is_voter: Array, surplus: dict[int, float]) -> Array:
        """Add the errors of shared parameters to each spectrum's, and return their covariance.

        `slopes` are the derivatives of the held parameters by the shared ones, which were fitted
        to the voters. `surplus` has, for the column of each tied parameter, by how much the tie has
        raised the sum of squares beyond what noise explains.
        """
        # How all parameters follow the shared ones, and the normal equations that are left for
        # those: the Schur complement
        follow = slopes - self.inverse @ (self.normal @ slopes)
        votes = follow * is_voter[:, None, None]
        reduced = votes.mT @ self.normal @ votes
        inverse = invert(reduced.sum(axis=0))[0]
        if self.is_plain:
            level = self.squares[is_voter].sum() / (self.freedom[is_voter].sum() - len(inverse))
            shared, with_own = level * inverse, np.zeros(follow.shape)
        else:
            level = self.level[is_voter].mean()
            with_own = self.excess @ votes  # the covariance of each g with their weighted sum
            excess = np.sum(votes.mT @ with_own + (self.level - level)[:, None, None] * reduced, 0)
            # The noise of a resolution is the same in all spectra that it serves.
            for effects in self.effects.values():
                total = np.sum([effect.T @ votes[row] for row, effect in effects.items()], axis=0)
                excess += total.T @ total
                for row, effect in effects.items():
                    with_own[row] += effect @ total
            shared = level * inverse + inverse @ excess @ inverse
        # A surplus shows that the true values scatter about the tie, as they do if a thermometer
        # errs. The variance of that scatter is estimated as by DerSimonian and Laird.
        for column, squares in surplus.items():
            own = self.normal[:, :, column]
            stiffness = own[:, column] - np.einsum("ni,nij,nj->n", own, self.inverse, own)
            pulls = np.einsum("nij,ni->nj", votes, own)
            spread = inverse @ pulls.T @ pulls
            if (room := stiffness[is_voter].sum() - np.trace(spread)) > 0:
                shared = shared + squares / room * spread @ inverse
        # The same for the change that a background under the resolution causes
        pull = np.einsum("nij,ni->j", votes, self.bias)
        self.shift = self.shift + follow @ inverse @ pull
        mixed = self.inverse @ with_own @ inverse @ follow.mT
        self.covariance = self.covariance + follow @ shared @ follow.mT + mixed + mixed.mT
        return shared
