"""What a result reports beside tau and beta, and the errors of constrained parameters.

The derived parameters are constraints, so they stay right when the result starts another fit.
Stored results name their class, and the two functions that they call.
"""

import math
import pydoc
import re
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import lmfit
import numpy as np
import uncertainties

from .. import models
from .._estimation.derived import at_unit_tau
from ._derivatives import of_parameter
from ._lmfit_internals import Constraint, offer_to_constraints, update_statistics
from ._structure import own_components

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


class _Quantity(NamedTuple):
    """A derived parameter of one line."""

    kind: str
    tau: str
    beta: str

    @property
    def expression(self) -> str:
        return _DERIVED[self.kind][2].format(tau=self.tau, beta=self.beta)

    def value(self, params: Any, beta_step: float = 0.0) -> float:
        return _DERIVED[self.kind][0](params[self.tau].value, params[self.beta].value + beta_step)


def derived_of(model: lmfit.Model, params: Any) -> dict[str, _Quantity]:
    """Return the derived parameters of the model's lines by name."""
    quantities = {}
    for line in own_components(model):
        tau, beta = line.prefix + "tau", line.prefix + "beta"
        if "tau" in line.def_vals and tau in params and beta in params:
            for kind in ("mean_time", "fwhm" if line.func.part is None else "loss_peak"):
                quantities[line.prefix + kind] = _Quantity(kind, tau, beta)
    return quantities


class Parameters(lmfit.Parameters):  # type: ignore[misc]
    """Starting parameters, which gain a derived one only when it is asked for by name.

    So a result can be copied into them, while a loop over them sees the model's arguments alone.
    """

    derivable: Mapping[str, _Quantity] = MappingProxyType({})

    def __missing__(self, name: str) -> lmfit.Parameter:
        self[name] = _Derived(name, expr=self.derivable[name].expression)
        return self[name]

    def __deepcopy__(self, memo: Any) -> Any:
        other = super().__deepcopy__(memo)
        other.derivable = self.derivable
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        return lmfit.Parameters, *super().__reduce__()[1:]


def allow_derived(model: lmfit.Model, params: lmfit.Parameters) -> None:
    params.__class__ = Parameters  # a copy would take as long as make_params
    params.derivable = derived_of(model, params)


def copied_names(model: lmfit.Model, params: Any) -> list[str]:
    """Return the derived parameters that have lost their constraints by being copied.

    A parameter is the user's own if another component or a constraint needs it. Otherwise it is a
    copy if it has the derived value, or if the line's other derived parameter has come with it.
    """
    derived = derived_of(model, params)
    plain = {name: derived[name] for name in derived if name in params and not params[name].expr}
    if not plain:
        return []
    needed = {word for p in params.values() for word in re.findall(r"\w+", p.expr or "")}
    for part in set(model.components) - set(own_components(model)):
        needed.update(part.param_names)
    lines = [quantity.tau for quantity in plain.values()]
    return [
        name
        for name, quantity in plain.items()
        if name not in needed
        and (lines.count(quantity.tau) > 1 or math.isclose(params[name], quantity.value(params)))
    ]


def constrain_again(model: lmfit.Model, params: Any, names: list[str]) -> None:
    for name in names:
        params[name] = _Derived(name, expr=derived_of(model, params)[name].expression)


def drop_copies(fit: lmfit.model.ModelResult, found: Any) -> None:
    """Mend a fit that lmfit has made without us, in which a copy may have been a variable."""
    names = copied_names(fit.model, fit.init_params)
    constrain_again(fit.model, found.params, names)
    if not set(names).isdisjoint(found.var_names):
        found.var_names = [name for name in found.var_names if name not in names]
        found.init_vals = [found.init_values[name] for name in found.var_names]
        found.covar = None
        update_statistics(found)


def add_derived(model: lmfit.Model, found: Any) -> None:
    """Add the derived parameters to a result, except where the user has taken their names."""
    params = found.params
    for name, quantity in derived_of(model, params).items():
        if name in params and params[name].expr != quantity.expression:
            continue
        params[name] = _Derived(name, expr=quantity.expression)
        if found.covar is not None:  # lmfit would take half as long as the whole fit
            value, power = quantity.value(params), _DERIVED[quantity.kind][1]
            by_tau = power * value / params[quantity.tau].value
            by_beta = (quantity.value(params, _BETA_STEP) - value) / _BETA_STEP
            params[name].stderr = _error(found, {quantity.tau: by_tau, quantity.beta: by_beta})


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
