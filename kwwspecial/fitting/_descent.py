"""Run one of lmfit's local methods in coordinates that do not depend on units.

lmfit and SciPy take absolute steps near zero, and have absolute tolerances. So they are given a
stand-in problem, whose variables start at 1 and whose residuals are scaled by the data.
"""

from typing import Any

import lmfit
import numpy as np

from ._functions import Array
from ._minimum import better_position
from ._objective import Neighbourhood, Objective

# A method is started again where it has stopped short, as after it has run into a bound.
_MOST_ROUNDS = 8
# The stand-in's residuals are in this share of the data's size. SciPy's default tolerances then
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


def is_least_squares(fit: lmfit.Minimizer) -> bool:
    """Whether the sum of squares is minimised, and not a robust loss or a reduce_fcn."""
    is_plain_sum = fit.reduce_fcn in (None, lmfit.minimizer.reduce_chisquare)
    return is_plain_sum and fit.kws.get("loss", "linear") == "linear"


def can_stand_in(options: dict[str, Any]) -> bool:
    """Whether the options are free of functions and arrays, which refer to the real parameters."""
    return all(
        can_stand_in(value) if isinstance(value, dict) else value is None or np.isscalar(value)
        for value in options.values()
    )


def descend(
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
    here = Neighbourhood(objective)
    for _ in range(_MOST_ROUNDS):
        start = here
        run = _run(fit, found.nfev, start, solver, options)
        found.nfev += run.nfev
        end = np.array([parameter.value for parameter in run.params.values()])
        values, slopes = start.values_at(end - 1)
        objective.move_to(values)
        here = Neighbourhood(objective)
        if run.aborted or found.nfev >= fit.max_nfev or not is_least_squares(fit):
            break
        if (better := better_position(here)) is None:
            break
        objective.move_to(better)
        here = Neighbourhood(objective)

    for name in _REPORTS:
        if hasattr(run, name):
            setattr(found, name, getattr(run, name))
    found.call_kws = {key: value for key, value in run.call_kws.items() if not callable(value)}
    found.x, found.residual = here.origin, here.residuals
    found._calculate_statistics()
    if solver == "least_squares":
        _describe_as_scipy(found, here)
    if run.covar is not None and not is_least_squares(fit):
        set_errors(found, run.covar * np.outer(slopes, slopes))
    return here


def _run(
    fit: lmfit.model.ModelResult,
    evaluations: int,
    start: Neighbourhood,
    solver: str,
    options: dict[str, Any],
) -> lmfit.minimizer.MinimizerResult:
    """Solve the stand-in problem once. `evaluations` have been spent before."""
    objective, count = start.objective, start.origin.size
    unit = _RESIDUAL_UNIT * start.size if is_least_squares(fit) else 1.0

    def move(variables: Any) -> tuple[bool, Array]:
        """Return whether this is the start, which lmfit asks for repeatedly, and the slopes."""
        coordinates = np.array([variable.value for variable in variables.values()]) - 1
        values, slopes = start.values_at(coordinates)
        objective.move_to(values)
        return not coordinates.any(), slopes

    def residuals(variables: Any) -> Array:
        is_start, _ = move(variables)
        return (start.residuals if is_start else objective.residuals()) / unit

    def jacobian(variables: Any) -> Array:
        is_start, slopes = move(variables)
        rows = start.jacobian if is_start else objective.with_jacobian()[1]
        return rows.T * (slopes / unit)

    def callback(_: Any, iteration: int, scaled: Array) -> Any:
        arguments = objective.params, evaluations + iteration, scaled * unit
        return fit.iter_cb(*arguments, *fit.userargs, **fit.userkws)

    # With these, a first step is of order 1 in every coordinate.
    defaults: dict[str, Any] = {
        "leastsq": {"Dfun": jacobian, "diag": [1.0] * count, "factor": 0.5},
        "least_squares": {"jac": jacobian},
    }
    variables = lmfit.Parameters()
    for index in range(count):
        variables[f"v{index}"] = lmfit.Parameter(f"v{index}", 1.0)
    minimizer = lmfit.Minimizer(
        residuals,
        variables,
        iter_cb=callback if callable(fit.iter_cb) else None,
        scale_covar=fit.scale_covar,
        nan_policy="propagate" if fit.nan_policy == "omit" else fit.nan_policy,
        reduce_fcn=fit.reduce_fcn,
        calc_covar=fit.calc_covar and not is_least_squares(fit),
        max_nfev=fit.max_nfev - evaluations,
    )
    # The stand-in's own error bars are not used, and fail where a parameter is at a bound.
    with np.errstate(invalid="ignore", divide="ignore"):
        return getattr(minimizer, solver)(**defaults.get(solver, {}) | options)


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
