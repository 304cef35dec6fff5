"""Gather the figures by which each spectrum's fit is judged. Some of them need a further fit."""

from typing import NamedTuple

import numpy as np

from ..._estimation import doubts
from ..._estimation.doubts import SAME_TAU, Doubt, DoubtKind, Estimate
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import typical_variance
from .._solve.covariance import Errors
from .._solve.descent import descend
from .._solve.linear import solve
from .._solve.separate import Solution
from .._solve.spectra import Position, Spectra

# An elastic line matters if it moves tau by this many standard errors, and if also chi-squared
# falls by the square of that, or tau changes by this factor.
_SIGNIFICANT, _LARGE_FACTOR = 3.0, 3.0
_SLIGHT = 0.05  # a change of ln tau
# With fewer degrees of freedom, over 1 % of the fits are more than six errors from the truth.
_LEAST_FREEDOM = 3
# What to do about a miss, if releasing this parameter removes this share of the squares
_WORTHWHILE = 0.25
# Nothing else needs to be said if it leaves only this share, or little more than the noise.
_CURED = 0.1
_REMEDIES = {
    "elastic": "add an elastic line with --elastic",
    "sigma_dc": "add a conductivity with --conductivity",
    "beta": "leave out --beta, so that beta is fitted freely",
}


class Outcome(NamedTuple):
    solution: Solution
    doubts: list[list[Doubt]]


def review(solution: Solution) -> list[list[Doubt]]:
    """Return the doubts about each spectrum's own parameters, and about its residuals."""
    spectra, here, is_held, errors, has_converged, _ = solution
    model = spectra.model
    values, sigma = here.values.copy(), np.sqrt(np.abs(np.einsum("nii->ni", errors.covariance)))
    values[:, model.taus] = np.exp(values[:, model.taus])
    sigma[:, model.taus] *= values[:, model.taus]
    roles = [""] * len(model.names)
    for tau, beta in zip(model.taus, model.betas, strict=True):
        roles[tau], roles[beta] = "tau", "beta"
    # -1 at a lower bound and 1 at an upper one, for parameters that are not held
    at_low, at_high = spectra.is_at_bound(here)
    ends = (at_high * 1 - at_low) * ~is_held
    # By how many standard errors a step without bounds would move each parameter
    pulls = np.abs(solve(here.normal, here.downhill[..., None], ~is_held)[..., 0]) / sigma

    found = []
    # An extra term need not be determined, and neither need the constants for which it makes up.
    matters = np.ones(len(roles), bool)
    if model.extras:
        own = [*model.relaxation, *map(model.amplitude_of, model.processes)]
        matters = np.isin(range(len(roles)), own)
    columns = values, sigma, errors.is_undetermined & matters, ends, pulls
    for row, figures in enumerate(zip(*(array.tolist() for array in columns), strict=True)):
        estimates = [
            Estimate(name, role, value, error, is_lost, ("", "upper", "lower")[end], pull)
            for name, role, value, error, is_lost, end, pull in zip(
                model.names, roles, *figures, strict=False
            )
            if role or is_lost
        ]
        found.append([*spectra.problems[row].doubts, *doubts.doubts_of_parameters(estimates)])
        if errors.freedom[row] < _LEAST_FREEDOM and not spectra.is_plain:
            message = (
                f"the errors are unreliable, since the fit has only {spectra.sizes[row]} values "
                f"for {np.sum(~is_held[row])} parameters; fit more points, or fix beta"
            )
            found[row].append(Doubt(DoubtKind.POORLY_DETERMINED, None, message))
        shift = errors.shift[row, 0]  # of ln tau
        if not found[row] and abs(shift) > max(SAME_TAU, 2 * sigma[row, 0] / values[row, 0]):
            message = (
                "the resolution stands on a flat background, without which tau would change by "
                f"{100 * shift:+.0f} %; subtract that background from the resolution"
            )
            found[row].append(Doubt(DoubtKind.INPUT, "tau", message))
        if not (has_converged[row] or found[row]):
            message = "the fit has stopped short of the minimum; leave out a term, or fix beta"
            found[row].append(Doubt(DoubtKind.NOT_CONVERGED, None, message))

    for row in np.flatnonzero((np.diff(here.values[:, model.taus]) > 0).any(axis=1)):
        message = "the processes are not in the order of their tau"
        found[row].append(Doubt(DoubtKind.PROCESS_ORDER, None, message))

    for column in model.taus:
        for row, doubt in _doubts_of_other_taus(spectra, here, is_held, errors, column).items():
            found[row].append(doubt)

    missed = np.array([row for row, point in enumerate(errors.points) if point.miss], int)
    for row, advice in zip(
        missed, _advice(spectra, here.take(missed), is_held, errors), strict=True
    ):
        # This comes early, since it is the likely cause of any doubts about the parameters.
        place = len(spectra.problems[row].doubts)
        found[row].insert(place, doubts.misfit(errors.points[row].miss, advice))
    return found


def _doubts_of_other_taus(
    spectra: Spectra, here: Position, is_held: Array, errors: Errors, column: int
) -> dict[int, Doubt]:
    """Hold this tau at values that its error bar excludes, and see whether the fit does too."""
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
            if doubt := reported.doubt(model.names[column], rise, model.units["tau"]):
                found[row] = doubt
    return found


def _advice(spectra: Spectra, here: Position, is_held: Array, errors: Errors) -> list[str]:
    """Try what the options could add to the model, and look where the residuals lie."""
    model, least = spectra.model, here.squares * (1 - _WORTHWHILE)
    remedies = [""] * len(here.rows)
    for name, remedy in _REMEDIES.items():
        columns = [n for n, other in enumerate(model.names) if other.rstrip("23") == name]
        if not is_held[:, columns].any():
            continue
        held = is_held[here.rows]
        held[:, columns] = False
        squares = descend(spectra, here.rows, here.values, held).squares
        for place in np.flatnonzero(squares < least).tolist():
            remedies[place], least[place] = remedy, squares[place]

    advice = []
    for place, (row, remedy) in enumerate(zip(here.rows.tolist(), remedies, strict=True)):
        point, batch = errors.points[row], spectra.batches[spectra.batch_of[row]]
        residuals = (spectra.problems[row].data - point.curve) / point.sigma
        share_left = least[place] / here.squares[place]
        noise_share = typical_variance(residuals) / np.mean(residuals**2)
        if remedy and share_left < max(_CURED, 3 * noise_share):
            advice.append(remedy)
        else:
            where = batch.advice(model, spectra.place_of[row], here.values[place], residuals**2)
            advice.append(f"{where}; it also helps to {remedy}" if remedy else where)
    return advice


def doubts_of_elastic_line(
    spectra: Spectra, here: Position, is_held: Array, errors: Errors, needs_gain: bool
) -> dict[int, Doubt]:
    """Find the spectra whose tau is an artefact of leaving out the elastic line.

    Such a fit can look perfect, since a long tau with a small beta imitates that line. With
    `needs_gain`, a large change of tau alone is no cause for doubt.
    """
    model = spectra.model
    if "elastic" not in model.names or "elastic" in model.units:
        return {}
    held = is_held.copy()
    held[:, model.names.index("elastic")] = False
    other = descend(spectra, here.rows, here.values, held)
    # The misfit that the elastic line would remove must not count as noise.
    of_resolution = np.array([point.findings.get("resolution", 1) for point in errors.points])
    unit = np.minimum(errors.unit, spectra.variance(other) * of_resolution)
    changes, gains = other.values[:, 0] - here.values[:, 0], (here.squares - other.squares) / unit
    is_moved = changes**2 > _SIGNIFICANT**2 * errors.inverse[:, 0, 0] * unit
    # A slight change counts only against the error that is reported.
    is_moved &= changes**2 > np.minimum(_SIGNIFICANT**2 * errors.covariance[:, 0, 0], _SLIGHT**2)
    is_moved &= np.abs(changes) > SAME_TAU
    is_large = (np.abs(changes) > np.log(_LARGE_FACTOR)) & (not needs_gain)
    found = {}
    for row in np.flatnonzero(is_moved & (is_large | (gains > _SIGNIFICANT**2))).tolist():
        without, with_line = (
            np.exp(fit.values[row, 0]) * model.time_unit.size for fit in (here, other)
        )
        message = (
            f"with an elastic line, tau would be {with_line:.3g} ps and not {without:.3g} ps; "
            "fit again with --elastic"
        )
        found[row] = Doubt(DoubtKind.ELASTIC_LINE, "tau", message)
    return found
