"""Fit one beta for each line to all spectra.

At a given beta the spectra are independent. So each is fitted alone, and an outer descent sees
only what remains of their residuals as a function of beta: a variable projection. Its minimum and
errors are those of the joint fit, and it costs a fixed number of fits for each spectrum.
"""

import statistics
from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations
from typing import Any

import numpy as np

from ..._constants import LEAST_B, MOST_B
from ...io._text import Floats
from ..output import with_progress
from .problem import Fit, Measurement
from .solve import descend, failing_alone, guess, judge, reordered, slowest_first

# Of the differences in beta: above the inner fits' tolerance, and below the scale of curvature.
_STEP = 1e-3
# The descent ends within this share of beta's standard error, or for exact data within 1e-7.
_CLOSE = 0.02
# A spectrum that misses its own fit, with this many times the usual variance, has no say.
_OUTLIER = 10
# A spectrum rejects the shared beta if its own is more than this many standard errors away, and
# differs by more than this.
_REJECTED, _SAME_BETA = 5, 0.01
_MOST_SEARCHES, _MOST_STEPS, _MOST_HALVINGS = 3, 20, 4


class _Lost(Exception):
    """A spectrum has failed on the way, so the descent must start again without it."""


def share_beta(measurement: Measurement) -> None:
    """Replace the separate fits, which serve as the start."""
    prefixes = measurement.prefixes
    names = [f"{prefix}beta" for prefix in prefixes]
    members = _members(_alive(measurement.fits))
    if not members:
        return
    separate = {id(fit): fit.result for fit in members}
    sound = [fit for fit in members if not fit.doubts] or members
    betas = np.median([[fit.result.params[name].value for name in names] for fit in sound], axis=0)
    _search(measurement, betas)
    for remaining in reversed(range(_MOST_SEARCHES)):
        end = None
        while end is None:
            if not _alive(members):
                return
            with suppress(_Lost):
                end = _outer_descent(_Point(_alive(measurement.fits), members, names, betas))
        betas = end.betas
        if not (remaining and _search(measurement, betas)):
            break
    assert end
    doubts = [] if end.is_minimum else ["the shared beta has not converged"]
    if ((betas <= LEAST_B) | (betas >= MOST_B)).any():
        doubts.append("the shared beta is at the end of its range")
    for fit, (result, own), added in zip(end.fits, end.outcomes, end.variances(), strict=True):
        if slowest_first(result.params, prefixes) != prefixes:
            own.append("the processes, known by their beta, are not in the order of their tau")
        if id(fit) in separate and _rejects(separate[id(fit)], result, names):
            own.append("the data reject the shared beta; compare a run without --beta")
        if not fit.failure:  # in the last search
            judge(fit, measurement, result, doubts + own, added)


def _rejects(alone: Any, shared: Any, names: list[str]) -> bool:
    """Whether a spectrum fits clearly better with betas of its own, and they matter."""
    change = max(abs(alone.params[name].value - shared.params[name].value) for name in names)
    return bool(change > _SAME_BETA and shared.chisqr - alone.chisqr > _REJECTED**2 * alone.redchi)


def _alive(fits: list[Fit]) -> list[Fit]:
    return [fit for fit in fits if not fit.failure]


def _members(fits: list[Fit]) -> list[Fit]:
    """Return the spectra that decide on beta."""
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
    for fit in with_progress(_alive(measurement.fits), "starts"):
        with failing_alone(fit):
            assert fit.problem
            tau, error = fit.values["tau"]
            if len(prefixes) == 1 and error < 0.2 * tau:  # a single, clear line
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


class _Point:
    """All spectra, fitted at one set of betas."""

    def __init__(
        self, fits: list[Fit], members: list[Fit], names: list[str], betas: Floats
    ) -> None:
        self.fits, self.members, self.names, self.betas = fits, members, names, betas
        self.is_minimum = False
        self.outcomes = []
        for fit in with_progress(fits, f"shared beta {betas[0]:.4f}"):
            with failing_alone(fit):
                self.outcomes.append(_refit(fit, names, betas))
            if fit.failure:
                raise _Lost
        voters = set(members)
        results = [r for fit, (r, _) in zip(fits, self.outcomes, strict=True) if fit in voters]
        self.residuals = np.concatenate([result.residual for result in results])
        self.squares = self.residuals @ self.residuals
        self.freedom = sum(result.nfree for result in results) - len(names)

    def at(self, betas: Floats) -> "_Point":
        return _Point(self.fits, self.members, self.names, np.clip(betas, LEAST_B, MOST_B))

    def differentiate(self) -> None:
        """Let further fits start here, and find the Jacobian and the covariance of the betas."""
        for fit, (result, _) in zip(self.fits, self.outcomes, strict=True):
            fit.result = result
        self.steps = np.where(self.betas > 1, -_STEP, _STEP)  # away from the nearer bound
        self.beside = [self.at(self.betas + step) for step in np.diag(self.steps)]
        self.jacobian = (
            np.transpose([p.residuals - self.residuals for p in self.beside]) / self.steps
        )
        # The tiny term is for a beta without any effect.
        normal = self.jacobian.T @ self.jacobian + 1e-100 * np.eye(len(self.names))
        self.covariance = np.linalg.inv(normal) * self.squares / self.freedom

    def variances(self) -> Iterator[dict[str, float]]:
        """How each parameter follows the betas carries their errors into its own."""
        for n, (result, _) in enumerate(self.outcomes):
            changes = [_values(point.outcomes[n][0]) - _values(result) for point in self.beside]
            slopes = np.transpose(changes) / self.steps
            variances = np.sum(slopes @ self.covariance * slopes, axis=1)
            yield dict(zip(result.params, variances, strict=True))


def _outer_descent(here: _Point) -> _Point:
    """Take Gauss-Newton steps. SciPy's solvers cannot stop at a share of the standard error."""
    here.differentiate()
    for _ in range(_MOST_STEPS):
        downhill = -here.jacobian.T @ here.residuals
        is_free = np.where(downhill > 0, here.betas < MOST_B, here.betas > LEAST_B)
        step = np.linalg.lstsq(here.jacobian * is_free, -here.residuals)[0]
        errors = np.sqrt(np.abs(np.diag(here.covariance)))
        here.is_minimum = bool((np.abs(step) <= np.maximum(_CLOSE * errors, 1e-7)).all())
        if here.is_minimum:
            break
        trials = (here.at(here.betas + step / 2**n) for n in range(_MOST_HALVINGS))
        better = next((trial for trial in trials if trial.squares < here.squares), None)
        if better is None:  # the differences' own error can promise a gain that is not there
            here.is_minimum = bool((np.abs(step) <= np.maximum(errors, _STEP)).all())
            break
        here = better
        here.differentiate()
    return here


def _refit(fit: Fit, names: list[str], betas: Floats) -> tuple[Any, list[str]]:
    assert fit.problem
    params = fit.result.params.copy()
    for name, beta in zip(names, betas, strict=True):
        params[name].set(value=float(beta), vary=False)
    return descend(fit.problem, params)


def _values(result: Any) -> Floats:
    return np.array([parameter.value for parameter in result.params.values()])
