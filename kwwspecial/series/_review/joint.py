"""The doubts about a joint fit."""

from dataclasses import replace

import numpy as np

from ..._estimation.doubts import Doubt, DoubtKind, Estimate, Scope, doubts_of_parameters
from .._solve.stages import JointSolution, Stage
from .alternatives import Trial
from .spectrum import FLAT_BACKGROUND, Outcome, review

_REJECTIONS = DoubtKind.REJECTS_LAW, DoubtKind.REJECTS_SHARED_BETA


def _by_itself(doubt: Doubt) -> Doubt:
    """Say that its figures are those of the separate fit, and not those in the table."""
    return replace(doubt, message=f"when this spectrum is fitted by itself, {doubt.message}")


def review_joint(joint: JointSolution, trials: list[Trial], separate: Outcome) -> Outcome:
    """A doubt about the input holds whatever is fitted, so those of `separate` are kept."""
    outcome, common = review(joint.solution, trials), _doubts_of_shared(joint)
    from_others = _background_of_voters(joint, outcome)
    for row, added in enumerate(_doubts_of_stages(joint)):
        before, own = separate.doubts[row], outcome.doubts[row]
        inputs = [doubt for doubt in own if doubt.scope is Scope.INPUT]
        causes = {doubt.cause for doubt in inputs}
        inputs += [
            _by_itself(doubt)
            for doubt in before
            if doubt.scope is Scope.INPUT and doubt not in inputs and doubt.cause not in causes
        ]
        if all(doubt.cause != FLAT_BACKGROUND for doubt in inputs):
            inputs += from_others
        rest = [doubt for doubt in own if doubt.scope is not Scope.INPUT]
        if any(doubt.kind in _REJECTIONS for doubt in added):
            # The tie spoils this fit, so only what the spectrum has shown by itself is a guide.
            rest = [
                _by_itself(d)
                for d in before
                if d.scope is Scope.SPECTRUM or (d.cause and d.scope is Scope.PARAMETER)
            ]
        outcome.doubts[row] = inputs + rest + added + common
    return outcome


def _background_of_voters(joint: JointSolution, outcome: Outcome) -> list[Doubt]:
    """A background that spoils one spectrum reaches the others through the shared parameters."""
    voters = np.flatnonzero(joint.fit.is_voter)
    if all(doubt.cause != FLAT_BACKGROUND for row in voters for doubt in outcome.doubts[row]):
        return []
    message = (
        "the resolution stands on a flat background, which changes the tau of other spectra in "
        "this joint fit; subtract that background from the resolution"
    )
    return [Doubt(DoubtKind.INPUT, None, message, cause=FLAT_BACKGROUND)]


def _doubts_of_stages(joint: JointSolution) -> list[list[Doubt]]:
    added: list[list[Doubt]] = [[] for _ in joint.solution.spectra.rows]
    for row, ratio in joint.left_out.items():
        message = (
            "the spectrum is left out in finding the shared parameters, since the variance "
            f"of its own fit is {ratio:.2g} times the usual one"
        )
        added[row].append(Doubt(DoubtKind.LEFT_OUT, None, message))
    for stage in joint.stages:
        kinds = {doubt.kind for own in added for doubt in own}
        common = _doubts_of_law(stage, DoubtKind.REJECTS_SHARED_BETA in kinds)
        for row, own in enumerate(added):
            own += [_rejection(stage, row)] if stage.verdict.rejects[row] else []
            own += common
    return added


def _rejection(stage: Stage, row: int) -> Doubt:
    ties, model, before = stage.ties, stage.ties.model, stage.before.values[row]
    if ties.newest is None:
        column = ties.betas[np.abs(stage.after.values[row] - before)[ties.betas].argmax()]
        kind, tie, value = DoubtKind.REJECTS_SHARED_BETA, "shared beta", before[column]
    else:
        kind, tie = DoubtKind.REJECTS_LAW, ties.laws[ties.newest].title
        column = model.taus[ties.newest]
        value = np.exp(before[column]) * model.time_unit.size
    is_first_tie = len(ties.laws) + bool(ties.betas) == 1
    name = model.names[column]
    message = (
        f"the data reject the {tie} by {stage.verdict.distances[row]:.0f} standard errors; "
        f"{'by themselves' if is_first_tie else 'without that law'} they give "
        f"{name} = {value:.3g} {model.units[name]}"
    )
    return Doubt(kind, name, message.rstrip())


def _doubts_of_law(stage: Stage, rejects_beta: bool) -> list[Doubt]:
    """Return what speaks against the newest law as a whole."""
    ties, rejects, found = stage.ties, stage.verdict.rejects, []
    if ties.newest is None:
        return []
    law, tau = ties.laws[ties.newest], ties.model.processes[ties.newest].tau.name
    if stage.has_too_few:
        message = (
            f"the {law.title} has {law.size} parameters, but fewer spectra than that "
            f"determine their {tau} by themselves"
        )
        found.append(Doubt(DoubtKind.UNDETERMINED, tau, message, Scope.MEASUREMENT))
    if (rejects & stage.is_voter).any():
        # The others lie near a curve that is bent by these, so their tau is wrong too.
        advice = law.if_rejected
        if rejects_beta and not law.ties_mean_time:
            advice = "the cause may be the shared beta, so try the law without it"
        message = (
            f"the {law.title} does not describe this measurement, since "
            f"{rejects.sum()} of {rejects.size} spectra reject it; {advice}"
        )
        found.append(Doubt(DoubtKind.REJECTS_LAW, None, message, Scope.MEASUREMENT))
    return found


def _doubts_of_shared(joint: JointSolution) -> list[Doubt]:
    fit, ties, found = joint.fit, joint.fit.ties, []
    is_at_end = (fit.shared <= ties.low) | (fit.shared >= ties.high)
    for n, column in enumerate(ties.betas):
        if is_at_end[n]:  # `review` judges its error
            name, value = ties.model.names[column], fit.shared[n]
            pull = abs(fit.free_step()[0][n]) / joint.covariance[n, n] ** 0.5
            bound = "lower" if value < 1 else "upper"
            found += doubts_of_parameters([Estimate(name, "beta", value, 0, False, bound, pull)])
    if not fit.has_converged:
        message = "the joint fit has stopped short of the minimum"
        found.append(Doubt(DoubtKind.NOT_CONVERGED, None, message))
    estimates = ties.estimates(fit.shared, joint.covariance)
    for process, law in ties.laws.items():
        found += law.doubts(estimates, is_at_end[ties.parts[process]])
    return [replace(doubt, scope=Scope.MEASUREMENT) for doubt in found]
