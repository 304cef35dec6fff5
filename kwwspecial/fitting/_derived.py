"""What a result reports beside tau and beta, and the errors of constrained parameters.

The derived parameters are constraints, so they stay right when the result starts another fit.
Stored results name their class, and the two functions that they call.
"""

import pydoc
from collections.abc import Callable
from typing import Any

import lmfit
import numpy as np
import uncertainties

from .. import models
from .._estimation.derived import at_unit_tau
from ._derivatives import of_parameter
from ._lmfit_internals import Constraint, offer_to_constraints

_BETA_STEP = 1e-6


class _InConstraints:
    """A function that any constraint can call, so that a copy of a constraint's text works.

    lmfit stores such functions with all Parameters, also with those of unrelated fits. They must
    open without this package, and then ``pydoc.locate`` gives None in place of an error.
    """

    def __init__(self, function: Callable[[float, float], float]) -> None:
        self.function, self.__name__ = function, function.__name__
        offer_to_constraints(self.__name__, self)

    def __call__(self, tau: float, beta: float) -> float:
        return self.function(tau, beta)

    def __reduce__(self) -> tuple[Any, ...]:
        return pydoc.locate, (f"{__name__}.{self.__name__}",)

    def __deepcopy__(self, memo: Any) -> "_InConstraints":
        return self


def _mean_time(tau: float, beta: float) -> float:
    return tau * at_unit_tau(models.mean_time, beta)


@_InConstraints
def kww_fwhm(tau: float, beta: float) -> float:
    return 2 * at_unit_tau(models.half_width, beta) / tau


@_InConstraints
def kww_loss_peak(tau: float, beta: float) -> float:
    return at_unit_tau(models.loss_peak, beta) / tau


# Each one's function, the power of tau in it, and its constraint
_DERIVED: dict[str, tuple[Callable[[float, float], float], int, str]] = {
    "mean_time": (_mean_time, 1, "{tau} * gamfcn(1 + 1 / {beta})"),
    "fwhm": (kww_fwhm, -1, "kww_fwhm({tau}, {beta})"),
    "loss_peak": (kww_loss_peak, -1, "kww_loss_peak({tau}, {beta})"),
}


class _Derived(Constraint):
    """A parameter that a result has added."""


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
