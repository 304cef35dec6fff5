"""What a result reports beside tau and beta, and the errors of constrained parameters.

The derived parameters are constraints, so they stay right when the result starts another fit.
Stored results name their class, and the two functions that they call.
"""

import functools
from collections.abc import Callable
from typing import Any

import lmfit
import numpy as np
import uncertainties

from .. import models
from .._constants import LEAST_B, MOST_B
from ._derivatives import of_parameter

_BETA_STEP = 1e-6


@functools.lru_cache(maxsize=32)
def at_unit_tau(scale: Callable[[float, float], Any], beta: float) -> float:
    """Return a time or a frequency of the line at tau = 1.

    Grids and error propagation ask for few beta many times, and the latter steps beyond the bounds.
    """
    nearest = min(max(beta, LEAST_B), MOST_B)
    if nearest == beta:
        return float(scale(1.0, beta))
    return float(2 * scale(1.0, nearest) - scale(1.0, 2 * nearest - beta))


def _mean_time(tau: float, beta: float) -> float:
    return tau * at_unit_tau(models.mean_time, beta)


def kww_fwhm(tau: float, beta: float) -> float:
    return 2 * at_unit_tau(models.half_width, beta) / tau


def kww_loss_peak(tau: float, beta: float) -> float:
    return at_unit_tau(models.loss_peak, beta) / tau


# Each one's function, the power of tau in it, and its constraint
_DERIVED = {
    "mean_time": (_mean_time, 1, "{tau} * gamfcn(1 + 1 / {beta})"),
    "fwhm": (kww_fwhm, -1, "kww_fwhm({tau}, {beta})"),
    "loss_peak": (kww_loss_peak, -1, "kww_loss_peak({tau}, {beta})"),
}


class _Derived(lmfit.Parameter):  # type: ignore[misc]
    """A constraint that brings its function along, also into other Parameters."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "_expr_eval" and value is not None:  # the interpreter of its Parameters
            value.symtable.update(kww_fwhm=kww_fwhm, kww_loss_peak=kww_loss_peak)
        super().__setattr__(name, value)


def derived_names(line: lmfit.Model) -> dict[str, str]:
    """Return the names that a result adds for a component, each with and without the prefix."""
    if "tau" not in line.def_vals:
        return {}
    frequency = "fwhm" if line.func.part is None else "loss_peak"
    return {line.prefix + name: name for name in ("mean_time", frequency)}


def add_derived(line: lmfit.Model, found: Any) -> None:
    """Add them for a line to a result's parameters, under names that are still free."""
    params = found.params
    tau, beta = params.get(line.prefix + "tau"), params.get(line.prefix + "beta")
    if tau is None or beta is None:
        return
    for name, kind in derived_names(line).items():
        function, power, constraint = _DERIVED[kind]
        expression = constraint.format(tau=tau.name, beta=beta.name)
        if name in params and params[name].expr != expression:
            continue
        params[name] = _Derived(name, expr=expression)
        if found.covar is not None:  # lmfit would take half as long as the whole fit
            value = function(tau.value, beta.value)
            by_beta = (function(tau.value, beta.value + _BETA_STEP) - value) / _BETA_STEP
            slopes = {tau.name: power * value / tau.value, beta.name: by_beta}
            params[name].stderr = _error(found, slopes)


def propagate_errors(found: Any) -> None:
    """lmfit's errors are wrong for a constraint that uses one which was added after it."""
    if found.covar is None:
        return
    for parameter in found.params.values():
        if parameter.expr is not None and not isinstance(parameter, _Derived):  # those have theirs
            parameter.stderr = _error(found, {parameter.name: 1.0})


def with_errors(found: Any) -> dict[str, Any]:
    """Return all parameters as correlated numbers of the package uncertainties, as lmfit does."""
    values = [found.params[name].value for name in found.var_names]
    numbers = uncertainties.correlated_values(values, found.covar)
    free = dict(zip(found.var_names, numbers, strict=True))
    noise = {name: number - number.nominal_value for name, number in free.items()}
    result = {}
    for name, parameter in found.params.items():
        slopes = of_parameter(found.params, name)
        terms = [float(slope) * noise[source] for source, slope in slopes.items()]
        result[name] = parameter.value + sum(terms, 0 * noise[found.var_names[0]])
    return result


def _error(found: Any, slopes: dict[str, float]) -> float:
    """Propagate the errors, given the derivatives by some parameters, free or not."""
    gradient = np.zeros(len(found.var_names))
    for name, slope in slopes.items():
        for source, inner in of_parameter(found.params, name).items():
            gradient[found.var_names.index(source)] += slope * inner
    return float(np.sqrt(max(gradient @ found.covar @ gradient, 0)))
