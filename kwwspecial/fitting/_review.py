"""After any method: set the error bars from the Jacobian, and say what is wrong with the fit."""

import copy
import dataclasses
from typing import Any

import lmfit
import numpy as np

from .._constants import LEAST_B, MOST_B
from .._estimation import doubts
from .._estimation.doubts import Doubt, DoubtKind, Estimate
from .._estimation.functions import Array
from .._estimation.weights.scatter import TINY, is_systematic, typical_variance
from .._ufuncs.domain import warn_caller
from ._bounds import lift_automatic_bounds, require_domain
from ._guess import doubts_of_sign
from ._inputs import require_model_of_data
from ._minimum import better_position, covariance, least_squares_nearby, pull_on_bound
from ._objective import Neighbourhood, Objective
from ._scaled import LEAST_SQUARES, set_errors
from ._structure import own_components, parameters_called

# lmfit's own treatment of bounds ends near them, within this in the coordinates.
_AT_BOUND = 1e-3
# lmfit resolves a parameter with only a lower bound to 1e-16, which a difference needs to beat.
_LEAST_UNBOUNDED_TAU = 1e-9
# Fewer residuals cannot show a pattern.
_LEAST_FOR_PATTERN = 8
# Rebinning correlates the noise of neighbours, but hardly of points this far apart. It takes
# many points to leave enough of those.
_UNCORRELATED, _MANY = 3, 60

_PUT_OURS_FIRST = (
    "a sum that starts with one of lmfit's own models is fitted by lmfit alone; "
    "put the kwwspecial model first"
)


def review(
    fit: lmfit.model.ModelResult, found: Any, here: Neighbourhood | None, advice: str
) -> list[Doubt]:
    """Replace the error bars of `found`, and return the doubts about it.

    `here` is the neighbourhood of the result, if it is at hand. `advice` says what to do
    about a result that is no minimum.
    """
    if found.aborted:
        return [_not_converged("the fit was stopped by max_nfev or by iter_cb")]
    if not found.nvarys or found.method == "emcee":
        return []
    here = here or Neighbourhood(Objective(fit, found.params))
    if not (np.isfinite(here.squares) and np.isfinite(here.jacobian).all()):
        return [_not_converged("the residuals or their derivatives are not finite")]

    inverse, is_undetermined = covariance(here)
    wants_errors = fit.calc_covar or found.method in LEAST_SQUARES
    if here.objective.is_squares and wants_errors:
        set_errors(found, inverse * here.variance if fit.scale_covar else inverse)
        found.errorbars = not is_undetermined.any()
    if getattr(found, "lmdif_message", None) is not None and found.errorbars:
        found.message = found.message.removesuffix(" Could not estimate error-bars.")
    if wrong_sign := doubts_of_sign(fit, found.params):
        return wrong_sign
    if here.objective.is_squares and better_position(here) is not None:
        return [_not_converged(f"the fit has stopped short of the minimum; {advice}")]

    variance = here.variance if fit.scale_covar or fit.weights is None else 1.0
    estimates = _estimates(here, np.sqrt(np.diag(inverse) * variance), is_undetermined)
    of_parameters = doubts.doubts_of_parameters(estimates)
    if miss := _miss(here):
        # The misfit has inflated the errors, so their size is no further cause for doubt.
        others = [doubt for doubt in of_parameters if doubt.kind != DoubtKind.POORLY_DETERMINED]
        return [*others, doubts.misfit(miss, "add a term to the model, or fit a narrower range")]
    return of_parameters + _doubts_of_other_taus(fit, here, estimates, variance)


def _not_converged(message: str) -> Doubt:
    return Doubt(DoubtKind.NOT_CONVERGED, None, message)


def _estimates(here: Neighbourhood, errors: Array, is_undetermined: Array) -> list[Estimate]:
    """A user may well keep beta below 1, or an amplitude positive; such a bound does not count."""
    estimates = []
    for index, parameter in enumerate(here.objective.free):
        role, ends = "", {}
        if here.is_tau[index]:
            role, ends = "tau", {"lower": parameter.min, "upper": parameter.max}
        elif here.is_beta[index]:
            role, ends = "beta", {"lower": LEAST_B, "upper": MOST_B}
        value, error = parameter.value, errors[index]
        estimate = Estimate(parameter.name, role, value, error, is_undetermined[index])
        for side, end in ends.items():
            if abs(value - end) < _AT_BOUND * here.scales[index]:
                estimate = estimate._replace(bound=side, pull=pull_on_bound(here, index))
        estimates.append(estimate)
    return estimates


def _is_sweep(model: lmfit.Model) -> bool:
    return any(part.func.part for part in own_components(model))


def _miss(here: Neighbourhood) -> str:
    """Say by how much the curve misses the data, or nothing if it does not.

    The weights may have any scale, so only a pattern in the residuals can tell.
    """
    objective = here.objective
    if objective.data.ndim != 1 or np.shape(objective.variables.get("x")) != objective.data.shape:
        return ""
    data, residuals, weights = objective.along_x(here.residuals)
    if residuals.size < _LEAST_FOR_PATTERN or not (data.any() and is_systematic(residuals)):
        return ""
    if _is_sweep(objective.model):
        # With the weights 1 / data, these are the relative residuals. With any others, a point
        # counts as much as it does in the fit.
        return doubts.misses_of_sweeps(residuals[None] / np.sqrt(np.mean(data**2)))[0]
    # Error bars of the size of the scatter keep noise from counting as a miss.
    apart = residuals[::_UNCORRELATED] if residuals.size >= _MANY else residuals
    sigma = np.sqrt(typical_variance(apart) + TINY) / weights
    values, curve = data / weights, (data - residuals) / weights
    with np.errstate(over="ignore"):
        return doubts.misses_of_spectra(values[None], curve[None], sigma[None], np.ones(1))[0]


def _doubts_of_other_taus(
    fit: lmfit.model.ModelResult, here: Neighbourhood, estimates: list[Estimate], variance: float
) -> list[Doubt]:
    """Fit again with a tau held at values that its error bar excludes."""
    if not here.objective.is_squares:
        return []
    x = np.asarray(fit.userkws.get("x", 0.0))
    omega = x[np.isfinite(x)] if _is_sweep(fit.model) and x.any() else None
    found = []
    for name, role, value, error, *_ in estimates:
        for other in doubts.other_taus(value, error, omega) if role == "tau" else []:
            params = copy.deepcopy(here.objective.params)
            lift_automatic_bounds(fit.model, params)
            if not params[name].min <= other.tau <= params[name].max:  # the user has ruled it out
                continue
            params[name].set(value=other.tau, vary=False)
            rise = least_squares_nearby(Objective(fit, params)) - here.squares
            if doubt := other.doubt(name, rise / variance):
                found.append(doubt)
                break
    return found


def report(found: Any, reasons: list[Doubt]) -> None:
    """Keep the doubts on the result, and warn of them unless lmfit itself reports a failure."""
    found.doubts = reasons
    for message in [] if found.aborted else doubts.messages(reasons):
        warn_caller(message, RuntimeWarning)


def review_foreign(fit: lmfit.model.ModelResult, found: Any) -> None:
    """Check a fit that lmfit has made without us."""
    require_model_of_data(fit)
    require_domain(fit.model, found.params)
    if np.iscomplexobj(fit.weights):
        message = f"the complex weights were not applied part by part: {_PUT_OURS_FIRST}"
        report(found, [Doubt(DoubtKind.INPUT, None, message)])
        return
    advice = _PUT_OURS_FIRST
    for tau in parameters_called("tau", fit.model, found.params):
        if tau.vary and tau.max == np.inf and tau.init_value < _LEAST_UNBOUNDED_TAU:
            advice = f"{tau.name} is too small for lmfit without an upper bound, and {advice}"
    reasons = review(fit, found, None, advice)
    for index, doubt in enumerate(reasons):
        if advice not in doubt.message:
            reasons[index] = dataclasses.replace(doubt, message=f"{doubt}. Also, {advice}")
    report(found, reasons)
