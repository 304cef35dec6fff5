"""Fit one beta for each line to all spectra.

At a given beta the spectra are independent. So each is fitted alone, and an outer descent sees
only what remains of their residuals as a function of beta: a variable projection. Its minimum and
errors are those of the joint fit, and it costs a fixed number of fits for each spectrum.
"""

import statistics
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import permutations
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from ..._constants import LEAST_B, MOST_B
from ...io._text import Floats
from ..output import with_progress
from .problem import Fit, Measurement
from .solve import descend, failing_alone, guess, judge, reordered, slowest_first

# Of the differences in beta: above the inner fits' tolerance, and below the scale of curvature.
_STEP = 1e-3
# A spectrum that misses its own fit, with this many times the usual variance, has no say.
_OUTLIER = 10
_ROUNDS = 3  # at most, of a search for better starts and a descent


class _Lost(Exception):
    """A spectrum has failed on the way, so the descent must start again without it."""


def share_beta(measurement: Measurement) -> None:
    """Replace the separate fits, which serve as the start."""
    prefixes = measurement.prefixes
    names = [f"{prefix}beta" for prefix in prefixes]
    members, found = _members(measurement.fits), None
    if not members:
        return
    sound = [fit for fit in members if not fit.doubts] or members
    betas = np.median([[fit.result.params[name].value for name in names] for fit in sound], 0)
    for _ in range(_ROUNDS):
        has_moved = _search(measurement, betas)
        if found is not None and not has_moved:
            break
        found = None
        while found is None:
            if not (members := [fit for fit in members if not fit.failure]):
                return
            with suppress(_Lost):
                found = _outer_descent(members, names, betas)
        betas = found.x
    assert found is not None
    freedom = sum(fit.result.nfree for fit in members) - len(names)
    normal = found.jac.T @ found.jac + 1e-300 * np.eye(len(names))  # a beta may have no effect
    covariance = np.linalg.inv(normal) * 2 * found.cost / freedom

    doubts = [] if found.success else ["the shared beta has not converged"]
    if (np.minimum(found.x - LEAST_B, MOST_B - found.x) < _STEP).any():
        doubts.append("the shared beta is at the end of its range")
    for fit in with_progress([fit for fit in measurement.fits if not fit.failure], "errors"):
        with failing_alone(fit):
            fit.result, own = _refit(fit, names, found.x)
            if slowest_first(fit.result.params, prefixes) != prefixes:
                own.append("the processes, known by their beta, are not in the order of their tau")
            # How each parameter follows beta carries the error of beta into its own.
            steps = _steps(found.x)
            moved = [_values(_refit(fit, names, found.x + step)[0]) for step in steps]
            slopes = (moved - _values(fit.result)) / steps.sum(axis=1, keepdims=True)
            variances = np.einsum("ip,ij,jp->p", slopes, covariance, slopes)
            added = dict(zip(fit.result.params, variances, strict=True))
            judge(fit, measurement, fit.result, doubts + own, added)


def _members(fits: list[Fit]) -> list[Fit]:
    """Return the spectra that decide on beta."""
    fits = [fit for fit in fits if not fit.failure]
    usual = statistics.median_low([fit.result.redchi for fit in fits] or [0])
    members = []
    for fit in fits:
        assert fit.problem
        if fit.result.redchi > _OUTLIER * usual and fit.problem.advice_on_a_miss(fit.result):
            fit.problem.doubts += ("left out in finding the shared beta",)
        else:
            members.append(fit)
    return members


def _search(measurement: Measurement, betas: Floats) -> bool:
    """Give each spectrum its best fit at these betas, and return whether any is in a new valley.

    A spectrum that shows one of two processes may have given it the other's place.
    """
    prefixes, has_moved = measurement.prefixes, False
    fixed = {f"{prefix}beta": float(beta) for prefix, beta in zip(prefixes, betas, strict=True)}
    for fit in with_progress([fit for fit in measurement.fits if not fit.failure], "starts"):
        with failing_alone(fit):
            assert fit.problem
            if len(prefixes) == 1 and not fit.doubts:
                continue
            fit.result = _refit(fit, list(fixed), betas)[0]
            starts = [guess(fit.problem, fixed)]
            for order in list(permutations(prefixes))[1:]:
                starts.append(reordered(fit.result.params, prefixes, order, ["amplitude", "tau"]))
            for start in starts:
                result = descend(fit.problem, start)[0]
                if result.chisqr < fit.result.chisqr - result.redchi:  # by one standard error
                    fit.result, has_moved = result, True
    return has_moved


def _outer_descent(members: list[Fit], names: list[str], betas: Floats) -> Any:
    @lru_cache(maxsize=1)
    def results(*betas: float) -> list[Any]:
        found = []
        for fit in with_progress(members, f"shared beta {betas[0]:.4f}"):
            with failing_alone(fit):
                found.append(_refit(fit, names, betas)[0])
            if fit.failure:
                raise _Lost
        return found

    def residuals(betas: Floats) -> Floats:
        return np.concatenate([result.residual for result in results(*betas)])

    def jacobian(betas: Floats) -> Floats:
        for fit, result in zip(members, results(*betas), strict=True):
            fit.result = result  # the next fits start here
        here = residuals(betas)
        return np.transpose([(residuals(betas + s) - here) / s.sum() for s in _steps(betas)])

    start = np.clip(betas, LEAST_B + _STEP, MOST_B - _STEP)
    with np.errstate(all="ignore"):
        return least_squares(
            residuals, start, jacobian, (LEAST_B, MOST_B), xtol=1e-5, gtol=None, max_nfev=30
        )


def _refit(fit: Fit, names: list[str], betas: Iterable[float]) -> tuple[Any, list[str]]:
    assert fit.problem
    params = fit.result.params.copy()
    for name, beta in zip(names, betas, strict=True):
        params[name].set(value=float(beta), vary=False)
    return descend(fit.problem, params)


def _steps(betas: Floats) -> Floats:
    """Return a small step in each beta, away from the nearer bound."""
    return np.diag(np.where(betas > 1, -_STEP, _STEP))


def _values(result: Any) -> Floats:
    return np.array([parameter.value for parameter in result.params.values()])
