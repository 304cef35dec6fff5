"""The steps of a joint fit: who has a say, with what weight, and then one tie after another."""

import statistics
from typing import NamedTuple

import numpy as np

from ..._estimation.functions import Array
from .assignment import with_extras_in_order
from .covariance import Errors
from .joint import JointFit, Verdict
from .joint_valleys import cover_joint_valleys
from .separate import Progress, Solution, find_vague, reweight
from .spectra import Position, Spectra
from .ties import Ties

# A spectrum that misses its own fit, with this many times the usual variance, has no say.
_OUTLIER = 10
# For its weight in a joint fit, a spectrum's variance borrows this many points from the others.
_BORROWED = 5


class Stage(NamedTuple):
    """What has happened when one more tie was imposed."""

    ties: Ties
    before: Position
    after: Position
    verdict: Verdict
    is_voter: Array
    has_too_few: bool
    """Whether fewer spectra have determined their tau than the law has parameters."""


class JointSolution(NamedTuple):
    solution: Solution
    fit: JointFit
    covariance: Array
    """That of the shared parameters."""
    stages: list[Stage]
    left_out: dict[int, float]
    """The spectra that have had no say from the start, with their variance over the usual one."""


def fit_jointly(
    separate: Solution, ties: Ties, is_clear: Array, progress: Progress
) -> JointSolution:
    """`is_clear` says which spectra have determined all their parameters by themselves."""
    spectra, is_held = separate.spectra.with_model(ties.model), separate.is_held
    left_out = _missing_their_fits(separate)
    is_voter = ~np.isin(spectra.rows, list(left_out))
    unit = separate.errors.unit * _equalise_weights(spectra, separate.errors) ** 2
    here = spectra.position(spectra.rows, separate.here.values, is_held)
    shared, surplus, stages = np.zeros(0), dict[int, float](), []

    for own in ties.stages():
        start, has_too_few = _start(spectra, own, here, is_held, is_voter, is_clear)
        is_held = is_held | np.isin(range(is_held.shape[1]), own.columns)
        joint = JointFit(spectra, own, is_held, unit, here, np.r_[shared, start], is_voter)
        joint.settle(is_clear, progress)
        if own.laws or not spectra.is_plain:
            joint.drop_outliers(here)
        verdict = joint.verdict(here)
        stages.append(Stage(own, here, joint.here, verdict, joint.is_voter, has_too_few))
        surplus |= {} if spectra.is_plain else verdict.surplus
        here, shared, is_voter = joint.here, joint.shared, joint.is_voter

    if not spectra.is_plain:  # weights from a spectrum's own curve would follow its noise
        reweight(spectra, here)
        joint.minimise()
    joint.here = spectra.position(
        spectra.rows, with_extras_in_order(spectra, joint.here.values), is_held
    )
    errors = Errors(spectra, joint.here, is_held)
    covariance = errors.join(ties.slopes(joint.shared, spectra.rows), is_voter, surplus)
    cover_joint_valleys(joint, separate, covariance, errors)
    solution = Solution(spectra, joint.here, is_held, errors, np.ones(len(spectra.rows), bool))
    return JointSolution(solution, joint, covariance, stages, left_out)


def _missing_their_fits(separate: Solution) -> dict[int, float]:
    variances = separate.errors.squares / separate.errors.freedom
    usual = statistics.median_low(variances.tolist())
    is_left_out = (variances > _OUTLIER * usual) & separate.errors.is_missed
    return {row: variances[row] / usual for row in np.flatnonzero(is_left_out).tolist()}


def _equalise_weights(spectra: Spectra, errors: Errors) -> Array:
    """Let a noisier spectrum count less. Return the factors on the weights."""
    if not spectra.is_plain:
        borrowed = _BORROWED * np.median(errors.squares / errors.freedom)
        variances = (errors.squares + borrowed) / (errors.freedom + _BORROWED) + spectra.floor
        spectra.scale = variances**-0.5
        for batch, _, rows in spectra.by_batch(spectra.rows):
            spectra.weights[batch] = spectra.weights[batch] * spectra.scale[rows, None]
    return spectra.scale


def _start(
    spectra: Spectra, ties: Ties, here: Position, is_held: Array, is_voter: Array, is_clear: Array
) -> tuple[Array, bool]:
    """Return starting values for the newest tie, and `Stage.has_too_few`."""
    if ties.newest is None:
        is_chosen = is_voter & is_clear if (is_voter & is_clear).any() else is_voter
        return np.median(here.values[is_chosen][:, ties.betas], axis=0), False
    law, tau = ties.laws[ties.newest], ties.model.taus[ties.newest]
    has_tau = is_voter & (is_clear | ~find_vague(spectra, here, is_held)[:, tau])
    has_too_few = len(set(law.labels[has_tau].tolist())) < law.size
    rows = np.flatnonzero(is_voter if has_too_few else has_tau)
    log_times = here.values[:, tau] + ties.log_ratio(ties.newest, here.values)
    return law.start(rows, log_times[rows]), has_too_few
