"""Enlarge the errors of a joint fit whose spectra have curved valleys; see `valleys`."""

from dataclasses import replace

import numpy as np

from ..._estimation.functions import Array
from .._model.term import Role
from .assignment import with_extras_in_order
from .covariance import Errors
from .descent import NEAR, descend
from .joint import JointFit
from .separate import Solution
from .valleys import REACH, cover, shortfalls

# The other spectra let a tied value move by this many of its errors.
_PLAY = 2.0
# A second minimum counts as lying at this distance at least, however well it fits.
_LEAST_DISTANCE = 1.5


def cover_joint_valleys(
    fit: JointFit, separate: Solution, covariance: Array, errors: Errors
) -> None:
    """Enlarge the `errors` of each spectrum, and the `covariance` of the shared parameters."""
    if separate.valleys is not None:
        _cover_second_minimum(fit, covariance, errors)
        _cover_separate_walks(fit, *separate.valleys, separate.is_held, errors)


def _cover_second_minimum(best: JointFit, covariance: Array, errors: Errors) -> None:
    """A few spectra can drift along their valleys together, and take the law with them.

    No walk of one spectrum leads back from there, but a start with the usual exponents does.
    """
    spectra, voters, model = best.spectra, best.is_voter, best.spectra.model
    is_exponent = np.isin(range(len(model.names)), model.columns_with(Role.EXPONENT))
    usual = np.median(best.here.values[voters], axis=0)
    start = best.here._replace(
        values=np.where(is_exponent & ~best.is_held, usual, best.here.values)
    )
    other = replace(best, here=start, is_held=best.is_held | is_exponent, close=NEAR)
    other.minimise()
    other.is_held = best.is_held
    other.minimise()
    there = spectra.position(
        spectra.rows, with_extras_in_order(spectra, other.here.values), best.is_held
    )
    rises = (there.squares - best.here.squares) / errors.unit
    distance = np.sqrt(np.maximum(rises[voters].sum(), _LEAST_DISTANCE**2))
    if not distance < REACH:
        return
    # The changes are stretched to the distance at which a walk would have ended.
    shared = (other.shared - best.shared) * REACH / distance
    own = (there.values - best.here.values) * REACH / distance
    own *= best.is_held | (rises < REACH**2)[:, None]  # an outlier may have gone anywhere
    if (share := np.nan_to_num(shortfalls(np.diag(covariance), shared)).max()) > 0:
        covariance += share * np.outer(shared, shared)
        errors.covariance += share * own[:, :, None] * own[:, None, :]
    cover(spectra, errors, spectra.rows, own * ~best.is_held)


def _cover_separate_walks(
    fit: JointFit, rows: Array, values: Array, was_held: Array, errors: Errors
) -> None:
    """Find which of the taus and betas that the separate walks have met also suit the ties.

    A valley can leave the value that a law gives, and come back to it at another beta.
    """
    best, tied, model = fit.here, fit.ties.columns, fit.spectra.model
    play = _PLAY * np.sqrt(np.abs(errors.covariance[:, tied, tied]))
    spectra = fit.spectra.with_model(model)  # a copy, with bounds of its own
    spectra.low[:, tied] = np.maximum(spectra.low[:, tied], best.values[:, tied] - play)
    spectra.high[:, tied] = np.minimum(spectra.high[:, tied], best.values[:, tied] + play)
    held = was_held[rows]
    held[:, [column for column in model.relaxation if column not in tied]] = True
    found = descend(spectra, rows, np.clip(values, spectra.low[rows], spectra.high[rows]), held)
    found = found.take(found.squares - best.squares[rows] < REACH**2 * errors.unit[rows])
    changes = (found.values - best.values[found.rows]) * ~fit.is_held[found.rows]
    cover(spectra, errors, found.rows, changes)
