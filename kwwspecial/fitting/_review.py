"""After any method: set the error bars from the Jacobian, and say what is wrong with the fit."""

import sys
from typing import Any

import lmfit
import numpy as np

from .._constants import LEAST_B, MOST_B
from .._ufuncs.domain import warn_caller
from ._bounds import require_domain
from ._descent import LEAST_SQUARES, set_errors
from ._guess import doubts_of_sign
from ._inputs import require_model_of_data
from ._minimum import better_position, covariance, pull_on_bound
from ._objective import Neighbourhood, Objective
from ._structure import parameters_called

# Noise can put a true value beyond its bound, but hardly by this many standard errors.
_SIGNIFICANT = 4.0
# lmfit's own treatment of bounds ends near them, within this in the coordinates.
_AT_BOUND = 1e-3
# lmfit resolves a parameter with only a lower bound to 1e-16, which a difference needs to beat.
_LEAST_UNBOUNDED_TAU = 1e-9

_PUT_OURS_FIRST = (
    "a sum that starts with one of lmfit's own models is fitted by lmfit alone; "
    "put the kwwspecial model first"
)


def review(
    fit: lmfit.model.ModelResult, found: Any, here: Neighbourhood | None, advice: str
) -> list[str]:
    """Replace the error bars of `found`, and return the doubts about it.

    `here` is the neighbourhood of the result, if it is at hand. `advice` says what to do
    about a result that is no minimum.
    """
    if found.aborted or not found.nvarys or found.method == "emcee":
        return []
    here = here or Neighbourhood(Objective(fit, found.params))
    if not (np.isfinite(here.squares) and np.isfinite(here.jacobian).all()):
        return ["the residuals or their derivatives are not finite"]

    inverse, is_undetermined = covariance(here)
    wants_errors = fit.calc_covar or found.method in LEAST_SQUARES
    if here.objective.is_squares and wants_errors:
        set_errors(found, inverse * here.variance if fit.scale_covar else inverse)
        found.errorbars = not is_undetermined.any()
    if getattr(found, "lmdif_message", None) is not None and found.errorbars:
        found.message = found.message.removesuffix(" Could not estimate error-bars.")
    if doubts := doubts_of_sign(fit, found.params):
        return doubts
    if here.objective.is_squares and better_position(here) is not None:
        return [f"the fit has stopped short of the minimum; {advice}"]

    errors = np.sqrt(np.diag(inverse) * here.variance)
    is_vague = is_undetermined | (here.is_tau & (errors > here.origin))
    doubts = _bounds_in_the_way(here)
    if is_vague.any():
        doubts.append(
            f"the data do not determine {', '.join(np.array(found.var_names)[is_vague])}; "
            "fix a parameter, drop a term, or fit a wider range"
        )
    return doubts


def _bounds_in_the_way(here: Neighbourhood) -> list[str]:
    """A user may well keep beta below 1, or an amplitude positive; that is no cause for doubt."""
    doubts = []
    for index in np.flatnonzero(here.is_tau | here.is_beta).tolist():
        parameter = here.objective.free[index]
        ends = (LEAST_B, MOST_B) if here.is_beta[index] else (parameter.min, parameter.max)
        for side, end in zip(("lower", "upper"), ends, strict=True):
            is_there = abs(parameter.value - end) < _AT_BOUND * here.scales[index]
            if is_there and (here.is_tau[index] or pull_on_bound(here, index) > _SIGNIFICANT):
                doubts.append(f"{parameter.name} has run into its {side} bound, {end:.3g}")
    return doubts


def warn_of(doubts: list[str]) -> None:
    for doubt in doubts:
        warn_caller(doubt, RuntimeWarning)


def fit_in_progress(found: Any) -> lmfit.model.ModelResult | None:
    """Return the ModelResult that is handing `found` to post_fit.

    lmfit passes no data to that hook, and calls nothing else of ours in a composite model that
    starts with one of its own. The call stack is the only way to them.
    """
    frame: Any = sys._getframe()
    while frame := frame.f_back:
        if frame.f_code.co_name == "fit":
            caller = frame.f_locals.get("self")
            if isinstance(caller, lmfit.model.ModelResult) and caller.result is found:
                return caller
    return None


def review_foreign(fit: lmfit.model.ModelResult, found: Any) -> None:
    """Check a fit that lmfit has made without us."""
    require_model_of_data(fit)
    require_domain(fit.model, found.params)
    if np.iscomplexobj(fit.weights):
        warn_of([f"the complex weights were not applied part by part: {_PUT_OURS_FIRST}"])
        return
    advice = _PUT_OURS_FIRST
    for tau in parameters_called("tau", fit.model, found.params):
        if tau.vary and tau.max == np.inf and tau.init_value < _LEAST_UNBOUNDED_TAU:
            advice = f"{tau.name} is too small for lmfit without an upper bound, and {advice}"
    doubts = review(fit, found, None, advice)
    warn_of([doubt if advice in doubt else f"{doubt}. Also, {advice}" for doubt in doubts])
