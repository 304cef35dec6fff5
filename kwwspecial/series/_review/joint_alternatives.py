"""The alternatives of a joint fit, in which all spectra get the other model together.

A term can be too faint to count in any one spectrum, and still move a shared parameter by many of
its errors. So it is the sum of the gains that decides.
"""

from dataclasses import replace

import numpy as np

from .._model.term import Tried
from .._solve.descent import NEAR, ROUGH, descend
from .._solve.spectra import Position, pooled
from .._solve.stages import JointSolution
from .._solve.ties import Ties
from .alternatives import Trial, as_trial, change
from .variant import LEAST_GAIN, Variant


def try_jointly(joint: JointSolution, separate: list[Trial]) -> list[Trial]:
    """Repeat the trials of the separate fits with the ties."""
    found = []
    for trial in separate:
        variant = trial.variant.beside(joint.solution)
        if variant.tried is Tried.FOR_A_MISS:
            found.append(as_trial(variant, joint.solution, _tied(joint, variant, trial)))
        elif not (variant.fixes_beta and joint.fit.ties.sharing):
            found.append(_tried(joint, variant, trial))
    return found


def _tied(joint: JointSolution, variant: Variant, separate: Trial) -> Position:
    """Fit each spectrum with the shared parameters as they are, from its separate alternative."""
    rows = separate.here.rows
    is_held, own = variant.is_held[rows], variant.carried(joint.solution.here.take(rows))
    return descend(
        variant.spectra, rows, np.where(is_held, own, separate.here.values), is_held, ROUGH
    )


def _counts_for_all(joint: JointSolution, trial: Trial, promise: float = 0.0) -> bool:
    """One spectrum can decide too, if it gains more than the luckiest of so many would."""
    rows = np.flatnonzero(joint.fit.is_voter)
    variant = trial.variant
    gains = np.where(trial.is_sound, trial.gains, np.minimum(trial.gains, 0))[rows]
    is_striking = trial.counts[rows] & (gains > LEAST_GAIN + 3 * np.log(len(rows)))
    return bool(
        gains.sum() + promise > variant.least_gain(rows) or (variant.added and is_striking.any())
    )


def _tried(joint: JointSolution, variant: Variant, separate: Trial) -> Trial:
    base, fit = joint.solution, joint.fit
    held = as_trial(variant, base, _tied(joint, variant, separate))
    ties = Ties(variant.spectra.model, fit.ties.sharing, fit.ties.laws)
    other = replace(
        fit, spectra=variant.spectra, ties=ties, is_held=variant.is_held, here=held.here, close=NEAR
    )
    # A joint fit is worth its time only if there is a sign that it will count.
    promise = other.free_step()[1] / np.median(fit.unit)
    if not (_counts_for_all(joint, held, promise) or _counts_for_all(joint, separate)):
        return held

    other.minimise()
    # The separate fits may lie in better valleys, now that the shared parameters have moved.
    start = ties.imposed(other.shared, separate.here.rows, separate.here.values)
    both = pooled(
        [other.here, descend(variant.spectra, separate.here.rows, start, variant.is_held)]
    )
    other.here = both.take(both.best(np.where(variant.is_sound(base, both), both.squares, np.inf)))
    other.minimise()
    trial = as_trial(variant, base, other.here)
    if not _counts_for_all(joint, trial) or trial.is_sound[fit.is_voter].mean() < 0.5:
        return held
    estimates = ties.estimates(other.shared, joint.covariance)
    shared = {name: value for name, (value, _) in estimates.items()}
    return trial._replace(counts=trial.is_sound, shared=shared)


def shared_model_errors(
    joint: JointSolution, shared: dict[str, tuple[float, float]], trials: list[Trial]
) -> dict[str, float]:
    laws = joint.fit.ties.laws.values()
    times = {law.key(one.name) for law in laws for one in law.parameters if one.is_logarithmic}
    errors = dict.fromkeys(shared, 0.0)
    for trial in trials:
        for name, other in trial.shared.items():
            errors[name] = float(
                np.fmax(errors[name], change(shared[name][0], other, name in times))
            )
    return errors
