"""What a composite model is made of."""

import operator
from collections.abc import Callable
from typing import Any

import lmfit
import numpy as np

from .._estimation.functions import Array, Function


def _ones(x: Array) -> Array:
    return np.ones(np.shape(x))


# lmfit's models that are linear in their parameters, with the curve that each one multiplies
LINEAR_MODELS: dict[type, dict[str, Callable[[Array], Array]]] = {
    lmfit.models.ConstantModel: {"c": _ones},
    lmfit.models.LinearModel: {"intercept": _ones, "slope": np.asarray},
    lmfit.models.ComplexConstantModel: {"re": _ones, "im": lambda x: 1j * _ones(x)},
}


def is_overridden(model: lmfit.Model, method: str) -> bool:
    """Whether a user's subclass has replaced the method, so that we cannot tell what it does."""
    package = getattr(type(model), method).__module__.partition(".")[0]
    return package not in ("lmfit", "kwwspecial")


def operation(model: lmfit.Model) -> Any:
    """Return the operator of a composite model, or None."""
    if isinstance(model, lmfit.CompositeModel) and not is_overridden(model, "eval"):
        return model.op
    return None


def own_function(model: lmfit.Model) -> Function | None:
    """Return the model's function if it is one of this package."""
    if isinstance(model.func, Function) and not is_overridden(model, "eval"):
        return model.func
    return None


def own_components(model: lmfit.Model) -> list[lmfit.Model]:
    return [part for part in model.components if isinstance(part.func, Function)]


def summands(model: lmfit.Model, sign: int = 1) -> list[tuple[lmfit.Model, int]]:
    """Return the terms of a sum with their signs. A product is one term."""
    if operation(model) is operator.add:
        return summands(model.left, sign) + summands(model.right, sign)
    if operation(model) is operator.sub:
        return summands(model.left, sign) + summands(model.right, -sign)
    return [(model, sign)]


def is_fixed(parameter: lmfit.Parameter) -> bool:
    """Whether it is neither free nor constrained."""
    return not parameter.vary and parameter.expr is None


def parameters_called(name: str, model: lmfit.Model, params: Any) -> list[lmfit.Parameter]:
    """Return those parameters of this package's components that have the name after a prefix."""
    names = [part.prefix + name for part in own_components(model) if name in part.def_vals]
    return [params[name] for name in names if name in params]
