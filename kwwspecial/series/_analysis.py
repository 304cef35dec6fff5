"""The steps of fitting a measurement: the separate fits, the joint fit, and their reviews."""

from typing import NamedTuple

import numpy as np

from .._estimation.doubts import Scope
from .._estimation.functions import Array
from ._options import Options
from ._review.alternatives import try_variants
from ._review.joint import review_joint
from ._review.joint_alternatives import shared_model_errors, try_jointly
from ._review.spectrum import Outcome, review
from ._solve.separate import Solution, fit_separately
from ._solve.spectra import Spectra
from ._solve.stages import fit_jointly
from ._solve.ties import Ties

# A bad point can hide a milder one, so the fit is repeated up to this many times.
_MOST_REPEATS = 2


class Analysis(NamedTuple):
    outcomes: list[Outcome]
    """The separate fits, and then those with the ties, if there are any."""
    shared: dict[str, tuple[float, float]]
    model_errors: dict[str, float]


def analyse(spectra: Spectra, ties: Ties, order: Array, options: Options) -> Analysis:
    """`order` lists the spectra along their labels."""
    solution = _fit_without_bad_points(spectra, order, options)
    trials = try_variants(solution, options.tries_all, options.progress)
    separate = review(solution, trials)
    if not ties.columns:
        return Analysis([separate], {}, {})

    is_clear = [
        all(d.scope is not Scope.PARAMETER or d.cause for d in own) for own in separate.doubts
    ]
    joint = fit_jointly(solution, ties, np.array(is_clear), options.progress)
    trials = try_jointly(joint, trials)
    shared = ties.estimates(joint.fit.shared, joint.covariance)
    outcomes = [separate, review_joint(joint, trials, separate)]
    return Analysis(outcomes, shared, shared_model_errors(joint, shared, trials))


def _fit_without_bad_points(spectra: Spectra, order: Array, options: Options) -> Solution:
    held = np.where(spectra.is_absent, 0.0, np.nan)
    for name, value in options.fixed.items():
        held[:, spectra.model.column[name]] = value
    solution = fit_separately(spectra, held, order, options.progress)
    for _ in range(_MOST_REPEATS):
        problems, errors = list(solution.spectra.problems), solution.errors
        for row, point in enumerate(errors.points):
            if 0 < 4 * np.count_nonzero(point.is_bad) < errors.freedom[row]:  # enough must remain
                problems[row] = problems[row].without(point.is_bad)
        if problems == list(solution.spectra.problems):
            break
        spectra = Spectra(spectra.technique, spectra.model, problems, spectra.is_plain)
        solution = fit_separately(spectra, held, order, options.progress)
    return solution
