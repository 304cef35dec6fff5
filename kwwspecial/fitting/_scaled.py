"""Run one of lmfit's local methods in coordinates that do not depend on units.

lmfit and SciPy take absolute steps near zero, and have absolute tolerances. So they are given a
scaled problem, whose variables start at 1 and whose residuals are scaled by the data.
"""

from typing import Any

import lmfit
import numpy as np

from .._estimation.functions import Array
from ._lmfit_internals import CovarianceMinimizer, update_statistics
from ._minimum import better_position
from ._objective import Neighbourhood, Objective

LEAST_SQUARES = ("leastsq", "least_squares")

# A method is started again where it has stopped short, as after it has run into a bound.
_MOST_ROUNDS = 8
# So is a least-squares method that still crawls after this many evaluations for each variable,
# or if that is more, after one of this many parts of max_nfev.
_STEPS_IN_ROUND, _PARTS_OF_LIMIT = 30, 40
# The scaled residuals are in this share of the data's size. SciPy's default tolerances then
# suit data with about 1 % of noise, and `better_position` makes up for better data.
_RESIDUAL_UNIT = 0.1
# lmfit's default limit of evaluations, for each variable
_EVALUATIONS = 2000
# What a method says about its run, and that holds for the real problem too
_REPORTS = (
    "method",
    "success",
    "aborted",
    "message",
    "lmdif_message",
    "ier",
    "status",
    "nit",
    "njev",
    "least_squares_nfev",
)


def sets_tolerance(options: dict[str, Any]) -> bool:
    """Whether the user has said when to stop."""
    return not {"ftol", "xtol", "gtol", "tol", "options"}.isdisjoint(options)


def can_be_scaled(options: dict[str, Any]) -> bool:
    """Whether the options are free of functions and arrays, which refer to the real parameters."""
    return all(
        can_be_scaled(value) if isinstance(value, dict) else value is None or np.isscalar(value)
        for value in options.values()
    )


def minimize_scaled(
    fit: lmfit.model.ModelResult,
    found: lmfit.minimizer.MinimizerResult,
    solver: str,
    options: dict[str, Any],
) -> Neighbourhood:
    """Move the parameters of `found`, which is fresh from prepare_fit, and fill in the rest.

    `solver` names a method of ``lmfit.Minimizer``, and `options` are its keywords.
    """
    objective = Objective(fit, found.params)
    fit.set_max_nfev(options.pop("max_nfev", None), _EVALUATIONS * (found.nvarys + 1))
    most_in_round = fit.max_nfev
    if solver in LEAST_SQUARES and objective.is_squares:
        most_in_round = max(_STEPS_IN_ROUND * (found.nvarys + 1), fit.max_nfev // _PARTS_OF_LIMIT)

    here = Neighbourhood(objective)
    for _ in range(_MOST_ROUNDS):
        problem = _ScaledProblem(fit, here, found.nfev)
        run = problem.solve(solver, options, min(most_in_round, fit.max_nfev - found.nfev))
        found.nfev += run.nfev
        start, here = here, Neighbourhood(objective)
        is_stopped = problem.is_stopped or (run.aborted and found.nfev >= fit.max_nfev - 1)
        # Beyond a bound the method has seen no slope, so it could not come back.
        may_be_stuck = here.is_at_bound.any() and (here.origin != start.origin).any()
        if is_stopped or (sets_tolerance(options) and not (may_be_stuck or run.aborted)):
            break
        if not objective.is_squares:
            if may_be_stuck:
                continue
            break
        if (better := better_position(here)) is None:
            break
        objective.move_to(better)
        here = Neighbourhood(objective)

    for name in _REPORTS:
        if hasattr(run, name):
            setattr(found, name, getattr(run, name))
    if run.aborted and not is_stopped:  # by the round's limit, not the user's
        found.aborted, found.success = False, better_position(here) is None
        found.message = "Fit succeeded." if found.success else "Fit converges too slowly."
    found.call_kws = {key: value for key, value in run.call_kws.items() if not callable(value)}
    found.x, found.residual = here.origin, here.residuals
    update_statistics(found)
    if solver == "least_squares":
        _describe_as_scipy(found, here)
    if not objective.is_squares and hasattr(run, "cost"):
        found.cost = run.cost
    if not objective.is_squares and run.covar is not None:
        set_errors(found, run.covar * np.outer(problem.slopes, problem.slopes))
    return here


class _ScaledProblem(CovarianceMinimizer):
    """The problem in the coordinates about a start. Its variables are those plus 1."""

    params: Any

    def __init__(self, fit: lmfit.model.ModelResult, start: Neighbourhood, spent: int) -> None:
        """`spent` is the number of evaluations before this round."""
        self.real_fit, self.start, self.spent = fit, start, spent
        self.is_squares = start.objective.is_squares
        self.unit = _RESIDUAL_UNIT * start.size if self.is_squares else 1.0
        self.is_stopped = False  # by the user's iter_cb
        # The best point so far, which lmfit asks for repeatedly, and forgets when it aborts
        self.best_coordinates, self.best_residuals = np.zeros(start.origin.size), start.residuals
        super().__init__(
            self._residuals,
            [lmfit.Parameter(f"v{index}", 1.0) for index in range(start.origin.size)],
            iter_cb=self._callback if callable(fit.iter_cb) else None,
            scale_covar=fit.scale_covar,
            nan_policy="propagate" if fit.nan_policy == "omit" else fit.nan_policy,
            reduce_fcn=fit.reduce_fcn,
            calc_covar=fit.calc_covar and not self.is_squares,
        )

    def solve(self, solver: str, options: dict[str, Any], limit: int) -> Any:
        """Run the method once, and leave the real parameters at its end."""
        # With these, a first step is of order 1 in every coordinate.
        defaults: dict[str, dict[str, Any]] = {
            "leastsq": {"Dfun": self._columns, "diag": [1.0] * len(self.params), "factor": 0.5},
            "least_squares": {"jac": self._columns},
        }
        if solver == "least_squares":  # which lmfit cannot start from a list
            self.prepare_fit()
            self.params = self.result.params
        options = {key: value for key, value in options.items() if key != "col_deriv"}
        self.max_nfev = limit
        run = getattr(self, solver)(**defaults.get(solver, {}) | options)
        self._move(self.best_coordinates if self.is_squares else _coordinates(run.params))
        return run

    def _move(self, coordinates: Array) -> None:
        values, self.slopes = self.start.values_at(coordinates)
        self.start.objective.move_to(values)

    def _residuals(self, variables: Any) -> Array:
        coordinates = _coordinates(variables)
        self._move(coordinates)
        if (coordinates == self.best_coordinates).all():
            return self.best_residuals / self.unit
        residuals = self.start.objective.residuals()
        if residuals @ residuals < self.best_residuals @ self.best_residuals:
            self.best_coordinates, self.best_residuals = coordinates, residuals
        return residuals / self.unit

    def _columns(self, variables: Any) -> Array:
        coordinates = _coordinates(variables)
        self._move(coordinates)
        rows = self.start.objective.with_jacobian()[1] if coordinates.any() else self.start.jacobian
        columns: Array = rows.T * (self.slopes / self.unit)
        return columns

    def _callback(self, _: Any, iteration: int, scaled: Array) -> bool:
        fit = self.real_fit
        arguments = self.start.objective.params, self.spent + iteration, scaled * self.unit
        stop = bool(fit.iter_cb(*arguments, *fit.userargs, **fit.userkws))
        self.is_stopped |= stop
        return stop


def _coordinates(variables: Any) -> Array:
    return np.array([variable.value - 1 for variable in variables.values()])


def _describe_as_scipy(found: lmfit.minimizer.MinimizerResult, here: Neighbourhood) -> None:
    """lmfit's result has those of ``scipy.optimize.least_squares`` too."""
    found.fun, found.cost = here.residuals, here.squares / 2
    found.jac, found.grad = here.jacobian.T, -here.downhill
    found.active_mask = (np.sign(here.downhill) * here.is_held).astype(int)
    found.optimality = np.abs(here.downhill[~here.is_held]).max(initial=0)


def set_errors(found: lmfit.minimizer.MinimizerResult, covariance: Array) -> None:
    """Give the free parameters their errors and correlations. lmfit does the constrained ones."""
    errors = np.sqrt(np.diag(covariance))
    with np.errstate(invalid="ignore", divide="ignore"):
        correlations = (covariance / errors / errors[:, None]).tolist()
    for parameter in found.params.values():
        parameter.stderr, parameter.correl = 0, None
    for name, error, row in zip(found.var_names, errors.tolist(), correlations, strict=True):
        others = dict(zip(found.var_names, row, strict=True))
        del others[name]
        found.params[name].stderr, found.params[name].correl = error, others
    found.covar, found.errorbars = covariance, bool((errors > 0).all())
