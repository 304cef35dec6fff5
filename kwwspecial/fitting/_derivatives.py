"""The derivatives of a model by its free parameters, without any absolute step.

This package's functions know their own. Those of any other model, and of a constraint, are
differences, with a step that is found from its effect.
"""

import operator
import re
from collections.abc import Callable, Iterable
from typing import Any

import lmfit
import numpy as np

from .._estimation.functions import Array, Derivatives
from ._lmfit_internals import takes_any_parameter
from ._structure import LINEAR_MODELS, operation, own_function

# The derivatives of a binary operation by its left and its right operand
_PARTIALS: dict[Any, Callable[[Any, Any], tuple[Any, Any]]] = {
    operator.add: lambda left, right: (1, 1),
    operator.sub: lambda left, right: (1, -1),
    operator.mul: lambda left, right: (right, left),
    operator.truediv: lambda left, right: (1 / right, -left / right**2),
}

# A central difference should change a function by a share of its size within these limits.
# Then rounding and truncation each leave at most 1e-6 of the derivative.
_LEAST_CHANGE, _BEST_CHANGE, _MOST_CHANGE = 1e-9, 1e-5, 1e-3
# Each try corrects the step by up to this factor, so six tries span the scales of SI units.
_MOST_CORRECTION, _TRIES = 1e8, 6


def derivatives(model: lmfit.Model, params: Any, variables: dict[str, Any]) -> Derivatives:
    """Return the model's value, and its derivatives by the free parameters that it depends on."""
    if operation(model) in _PARTIALS:
        left, of_left = derivatives(model.left, params, variables)
        right, of_right = derivatives(model.right, params, variables)
        by_left, by_right = _PARTIALS[model.op](left, right)
        return model.op(left, right), _chain([(by_left, of_left), (by_right, of_right)])

    if (function := own_function(model)) is not None:
        value, by_argument = function.derivatives(**model.make_funcargs(params, variables))
    elif type(model) in LINEAR_MODELS:
        arguments = model.make_funcargs(params, variables)
        curves = LINEAR_MODELS[type(model)]
        by_argument = {name: curve(arguments["x"]) for name, curve in curves.items()}
        value = model.func(**arguments)
    else:
        names = params if takes_any_parameter(model) else model.param_names
        return _by_differences(lambda: model.eval(params, **variables), params, names)

    links = [
        (column, of_parameter(params, model.prefix + argument))
        for argument, column in by_argument.items()
        if model.prefix + argument in params
    ]
    return value, _chain(links)


def _chain(links: list[tuple[Any, dict[str, Any]]]) -> dict[str, Array]:
    """Apply the chain rule to pairs of an outer derivative and the inner ones."""
    columns: dict[str, Array] = {}
    for outer, inners in links:
        for name, inner in inners.items():
            columns[name] = columns[name] + outer * inner if name in columns else outer * inner
    return columns


def of_parameter(params: Any, name: str) -> dict[str, Any]:
    """Return a parameter's derivatives by the free ones."""
    if params[name].vary:
        return {name: 1}
    if params[name].expr is None:
        return {}
    return _by_differences(lambda: params[name].value, params, [name])[1]


def _free_sources(params: Any, names: Iterable[str]) -> list[str]:
    """Return the free parameters that the named ones are, or that their constraints use."""
    seen, waiting = {}, list(names)
    while waiting:
        name = waiting.pop()
        if name in params and name not in seen:
            seen[name] = params[name].vary
            waiting += re.findall(r"\w+", params[name].expr or "")
    return [name for name, is_free in seen.items() if is_free]


def _by_differences(function: Callable[[], Any], params: Any, names: Iterable[str]) -> Derivatives:
    value = np.asarray(function())
    columns = {}
    for name in _free_sources(params, names):
        origin = params[name].value
        try:
            with np.errstate(all="ignore"):
                columns[name] = _difference(function, value, params, params[name])
        finally:
            params[name].value = origin
            params.update_constraints()
    return value, columns


def _difference(
    function: Callable[[], Any], value: Array, params: Any, parameter: lmfit.Parameter
) -> Array:
    """Return a central difference, or a one-sided one at a bound."""

    def at(position: float) -> tuple[float, Array]:
        parameter.value = position  # which lmfit clips to the bounds
        try:
            params.update_constraints()
            return parameter.value, np.asarray(function())
        except (ArithmeticError, ValueError):  # a trial step has left the function's domain
            return parameter.value, value * np.nan

    known = np.isfinite(value)
    size = np.abs(value[known]).max(initial=0)
    origin = parameter.value
    step = _BEST_CHANGE * (abs(origin) or 1.0)
    slope = np.zeros(value.shape)
    for _ in range(_TRIES):
        (low, below), (high, above) = at(origin - step), at(origin + step)
        change = np.maximum(abs(above - value), abs(below - value))[known].max(initial=0)
        if not np.isfinite(change):
            step /= _MOST_CORRECTION**0.5
            continue
        if high > low:
            slope = (above - below) / (high - low)
        if size == 0 or _LEAST_CHANGE <= change / size <= _MOST_CHANGE:
            break
        # A step that had to grow stays as small as will do, since the effect may be nonlinear.
        wanted = _BEST_CHANGE if change / size > _MOST_CHANGE else 10 * _LEAST_CHANGE
        step *= np.clip(wanted * size / change, 1 / _MOST_CORRECTION, _MOST_CORRECTION)
    return slope
