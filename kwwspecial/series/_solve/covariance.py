"""The covariance of the parameters, for separate and for joint fits.

The noise of a spectrum moves the right side g of its normal equations A p = g. With the covariance
M of g, that of the parameters is the "sandwich" inv(A) M inv(A). It holds for any weights.
"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ..._estimation.covariance import invert
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import student_factor
from .._data.batch import Fitted
from .descent import Position, Spectra


class Point(NamedTuple):
    """What a fit shows about the points of one spectrum."""

    curve: Array
    sigma: Array
    goodness: float
    miss: str
    findings: dict[str, float]


class Errors:
    """The errors of each spectrum's free parameters, with all others held."""

    def __init__(self, spectra: Spectra, here: Position, is_held: Array) -> None:
        """`here` has all spectra."""
        model, self.normal, self.is_plain = spectra.model, here.normal, spectra.is_plain
        is_free = ~is_held[:, :, None] & ~is_held[:, None, :]
        # A parameter at a bound counts as free: the data cannot tell that it lies exactly there.
        self.inverse, self.is_undetermined = invert(here.normal * is_free)
        self.inverse *= is_free
        self.is_undetermined &= ~is_held
        self.freedom = spectra.sizes - np.sum(~is_held, axis=1)
        self.squares = here.squares

        # M is `level` times A, plus an `excess`. So a singular A still gives huge errors.
        self.level, self.excess = np.zeros(len(is_held)), np.zeros(here.normal.shape)
        self.effects: dict[Hashable, dict[int, Array]] = {}
        points: dict[int, Point] = {}
        common = np.zeros(here.normal.shape)
        for batch, places, rows in spectra.by_batch(here.rows):
            values = here.values[rows]
            weights, curves = spectra.weights[batch], spectra.curves(batch, places, values)
            jacobian = model.jacobian(curves, values) * weights[:, None]
            curve = spectra.curve(batch, places, values)
            scatter = batch.scatter(
                Fitted(model, values, curve, weights, jacobian, self.inverse[rows])
            )
            variances = scatter.variances * weights**2
            if not spectra.is_plain:
                variances *= student_factor(self.freedom[rows, None])
            self.level[rows] = level = variances.mean(axis=1)
            self.excess[rows] = jacobian * (variances - level[:, None])[:, None] @ jacobian.mT
            for row, effect, *figures in zip(
                rows.tolist(), scatter.effects, curve, *scatter[1:5], strict=True
            ):
                points[row] = Point(*figures)
                if effect:
                    self.effects.setdefault(effect[0], {})[row] = effect[1]
                    common[row] = effect[1] @ effect[1].T
        self.points = [points[row] for row in range(len(points))]

        own = self.level[:, None, None] * self.inverse + self.inverse @ self.excess @ self.inverse
        self.covariance = own + self.inverse @ common @ self.inverse
        tau = model.taus[0]
        for point, share in zip(
            self.points, self.covariance[:, tau, tau] / own[:, tau, tau], strict=True
        ):
            if point.findings and np.isfinite(share):
                point.findings["resolution"] = share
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
        mixed = self.inverse @ with_own @ inverse @ follow.mT
        self.covariance = self.covariance + follow @ shared @ follow.mT + mixed + mixed.mT
        return shared
