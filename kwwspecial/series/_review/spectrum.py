"""The doubts about the fit of each spectrum: its input, its residuals and its parameters."""

from typing import NamedTuple

import numpy as np

from ..._estimation import doubts
from ..._estimation.doubts import SAME_TAU, VAGUE, Doubt, DoubtKind, Estimate
from ..._estimation.weights.scatter import typical_variance
from .._solve.descent import descend
from .._solve.linear import solve
from .._solve.separate import Solution
from .alternatives import Comparison, Trial, change

# With fewer degrees of freedom, over 1 % of the fits are more than six errors from the truth.
_LEAST_FREEDOM = 3
# A trial is advised for a miss if it leaves at most this share of the squares.
_WORTHWHILE = 0.75
# Nothing else needs to be said if it leaves only this share, or little more than the noise.
_CURED = 0.4
# Another assignment of the terms to the peaks fits almost as well within this much chi-squared.
_ALMOST_AS_WELL = 6.0

FLAT_BACKGROUND = "the resolution has a flat background"


class Outcome(NamedTuple):
    solution: Solution
    comparison: Comparison
    doubts: list[list[Doubt]]


def review(solution: Solution, trials: list[Trial]) -> Outcome:
    """The doubts of each spectrum are in the order from causes to their consequences."""
    comparison, found = Comparison(solution, trials), []
    of_parameters, of_background = _doubts_of_parameters(solution), _doubts_of_background(solution)
    for row, problem in enumerate(solution.spectra.problems):
        own = [*problem.doubts, *of_background.get(row, [])]
        own += [_misfit(solution, comparison, row)] if solution.errors.points[row].miss else []
        own += comparison.doubts(row) + of_parameters[row]
        if not (solution.has_converged[row] or own):
            message = "the fit has stopped short of the minimum; leave out a term, or fix beta"
            own.append(Doubt(DoubtKind.NOT_CONVERGED, None, message))
        found.append(own)
    return Outcome(solution, comparison, found)


def _doubts_of_background(solution: Solution) -> dict[int, list[Doubt]]:
    """A flat background under the resolution is convolved like a part of it."""
    tau, errors = solution.spectra.model.taus[0], solution.errors
    shifts, sigma = errors.shift[:, tau], np.sqrt(np.abs(errors.covariance[:, tau, tau]))
    # The shift comes from a linear model, which is no guide where tau is poorly determined.
    matters = (np.abs(shifts) > np.maximum(SAME_TAU, 2 * sigma)) & (sigma < VAGUE)
    found = {}
    for row in np.flatnonzero(matters).tolist():
        message = (
            "the resolution stands on a flat background, without which tau would change by "
            f"{100 * shifts[row]:+.0f} %; subtract that background from the resolution"
        )
        name = solution.spectra.model.names[tau]
        found[row] = [Doubt(DoubtKind.INPUT, name, message, cause=FLAT_BACKGROUND)]
    return found


def _misfit(solution: Solution, comparison: Comparison, row: int) -> Doubt:
    """The advice follows from the trials, and from where the residuals lie."""
    spectra, point, remedy = solution.spectra, solution.errors.points[row], comparison.remedy(row)
    residuals = (spectra.problems[row].data - point.curve) / point.sigma
    batch, values = spectra.batches[spectra.batch_of[row]], solution.here.values[row]
    advice = batch.advice(spectra.model, spectra.place_of[row], values, residuals**2)
    if remedy is None:
        return doubts.misfit(point.miss, advice)
    left = remedy.here.squares[remedy.here.rows == row][0] / solution.here.squares[row]
    if left > _WORTHWHILE:
        return doubts.misfit(point.miss, advice)
    condition = remedy.variant.condition
    cure = f"if {condition}, {remedy.variant.advice(row)}"
    is_cured = left < max(_CURED, 3 * typical_variance(residuals) / np.mean(residuals**2))
    return doubts.misfit(point.miss, cure if is_cured else f"{cure}; {advice}", condition)


def _doubts_of_parameters(solution: Solution) -> list[list[Doubt]]:
    spectra, here, is_held, errors, *_ = solution
    model = spectra.model
    values, sigma = here.values.copy(), np.sqrt(np.abs(np.einsum("nii->ni", errors.covariance)))
    values[:, model.taus] = np.exp(values[:, model.taus]) * model.time_unit.size
    sigma[:, model.taus] *= values[:, model.taus]
    roles = dict.fromkeys(model.taus, "tau") | dict.fromkeys(model.betas, "beta")
    # An extra term need not be determined, and neither need the constants for which it makes up.
    own = [*roles, *map(model.amplitude_of, model.processes)]
    is_lost = errors.is_undetermined & (np.isin(range(len(model.names)), own) | (not model.extras))
    at_low, at_high = spectra.is_at_bound(here)
    ends = (at_high * 1 - at_low) * ~is_held  # -1 at a lower bound, and 1 at an upper one
    # By how many standard errors a step without bounds would move each parameter
    pulls = np.abs(solve(here.normal, here.downhill[..., None], ~is_held)[..., 0]) / sigma

    found = []
    for row, figures in enumerate(
        zip(*(a.tolist() for a in (values, sigma, is_lost, ends, pulls)), strict=True)
    ):
        estimates = [
            Estimate(
                model.names[n],
                roles.get(n, ""),
                value,
                error,
                lost,
                ("", "upper", "lower")[end],
                pull,
            )
            for n, (value, error, lost, end, pull) in enumerate(zip(*figures, strict=True))
            if n in roles or lost
        ]
        found.append(doubts.doubts_of_parameters(estimates))
        for column in model.measured if found[row] else []:
            if not is_held[row, column] and sigma[row, column] > VAGUE * values[row, column]:
                message = (
                    "the data cannot tell the empty cell from the sample, since its scale is "
                    f"{values[row, column]:.2g} +/- {sigma[row, column]:.2g}; give the scale with "
                    "--container-scale, for example from the transmission of the sample"
                )
                found[row].insert(
                    0, Doubt(DoubtKind.POORLY_DETERMINED, model.names[column], message)
                )
        if errors.freedom[row] < _LEAST_FREEDOM and not spectra.is_plain:
            message = (
                f"the errors are unreliable, since the fit has only {spectra.sizes[row]} values "
                f"for {np.sum(~is_held[row])} parameters; fit more points, or fix beta"
            )
            found[row].append(Doubt(DoubtKind.POORLY_DETERMINED, None, message))
    for row in np.flatnonzero((np.diff(here.values[:, model.taus]) > 0).any(axis=1)).tolist():
        message = "the processes are not in the order of their tau"
        found[row].append(Doubt(DoubtKind.PROCESS_ORDER, None, message))
    for column in model.taus:
        for row, doubt in (
            _doubts_of_rivals(solution, column) | _doubts_of_other_taus(solution, column)
        ).items():
            found[row].append(doubt)
    return found


def _doubts_of_rivals(solution: Solution, column: int) -> dict[int, Doubt]:
    """Find where the terms can change places without a clear loss, and tau changes with them."""
    if solution.rivals is None:
        return {}
    (rivals, costs), model, found = solution.rivals, solution.spectra.model, dict[int, Doubt]()
    taus, others = (
        np.exp(values[:, column]) * model.time_unit.size
        for values in (solution.here.values[rivals.rows], rivals.values)
    )
    sigma = np.sqrt(np.abs(solution.errors.covariance[rivals.rows, column, column]))
    differs = change(taus, others, True) > np.maximum(VAGUE, 3 * sigma) * taus
    for n in np.flatnonzero(differs & (costs < _ALMOST_AS_WELL) & (sigma < VAGUE)):
        other = doubts.OtherTau(others[n], DoubtKind.POORLY_DETERMINED)
        if doubt := other.doubt(model.names[column], costs[n], model.time_unit.name):
            found.setdefault(int(rivals.rows[n]), doubt)
    return found


def _doubts_of_other_taus(solution: Solution, column: int) -> dict[int, Doubt]:
    """Hold this tau at values that its error bar excludes, and see whether the fit does too."""
    spectra, here, is_held, errors, *_ = solution
    model, found = spectra.model, dict[int, Doubt]()
    taus = np.exp(here.values[:, column])
    sigma = taus * np.sqrt(np.abs(errors.covariance[:, column, column]))
    trials = {}
    for row in np.flatnonzero(~is_held[:, column] & ~errors.is_undetermined[:, column]).tolist():
        omega = 2 * np.pi * spectra.problems[row].axis if spectra.technique.sees_flanks else None
        trials[row] = doubts.other_taus(taus[row], sigma[row], omega)
    while trials := {row: rest for row, rest in trials.items() if rest and row not in found}:
        rows, tried = np.array(list(trials)), [rest.pop(0) for rest in trials.values()]
        start, held = here.values[rows], is_held[rows]
        start[:, column], held[:, column] = np.log([trial.tau for trial in tried]), True
        rises = descend(spectra, rows, start, held).squares - here.squares[rows]
        for row, trial, rise in zip(trials, tried, rises / errors.unit[rows], strict=True):
            reported = trial._replace(tau=trial.tau * model.time_unit.size)
            if doubt := reported.doubt(model.names[column], rise, model.time_unit.name):
                found[row] = doubt
    return found
