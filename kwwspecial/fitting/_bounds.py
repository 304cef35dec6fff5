"""The bounds of tau and beta."""

from typing import Any

import lmfit
import numpy as np

from .._constants import LEAST_B, MOST_B
from ._structure import is_fixed, parameters_called

DOMAIN = {"tau": (1e-100, np.inf), "beta": (LEAST_B, MOST_B)}


class _AutomaticBound(float):
    """A bound that `bound_small_times` has set, and not the user. lmfit's copies keep the type."""

    def __reduce__(self) -> tuple[type, tuple[float]]:
        return float, (float(self),)

    def __deepcopy__(self, memo: Any) -> "_AutomaticBound":
        return self


def require_domain(model: lmfit.Model, params: Any) -> None:
    for name, (low, high) in DOMAIN.items():
        for parameter in parameters_called(name, model, params):
            if parameter.expr is None and not low <= parameter.value <= high:
                rule = "be positive" if name == "tau" else f"lie in {low:g} to {high:g}"
                raise ValueError(f"{parameter.name} must {rule}, but is {parameter.value:g}")
            is_automatic = isinstance(parameter.max, _AutomaticBound)
            if is_automatic and is_fixed(parameter) and parameter.value == parameter.max:
                raise ValueError(
                    f"lmfit has clipped {parameter.name} to {parameter.max:g}, which is the upper "
                    "bound that guess has set; set its max to inf before you set its value"
                )


def impose_domain(model: lmfit.Model, params: Any) -> None:
    """Bound tau and beta to where the lines exist; ``lmfit.create_params`` does not."""
    require_domain(model, params)
    for name, (low, high) in DOMAIN.items():
        for parameter in parameters_called(name, model, params):
            parameter.min, parameter.max = max(parameter.min, low), min(parameter.max, high)


def bound_small_times(model: lmfit.Model, params: Any) -> None:
    """Help an optimiser that we do not steer, such as ``lmfit.minimize``.

    lmfit resolves a parameter with only a lower bound to 1e-16 absolute, and one with two bounds
    relative to their distance.
    """
    for tau in parameters_called("tau", model, params):
        if tau.vary and tau.max == np.inf and tau.value < 1e-5:
            # lmfit would take bounds that are closer than 1e-12 for equal.
            tau.max = _AutomaticBound(max(1e4 * tau.value, 1e-12))


def lift_automatic_bounds(model: lmfit.Model, params: Any) -> None:
    """Our own fit needs no such bound, and would depend on the units with it."""
    for tau in parameters_called("tau", model, params):
        if isinstance(tau.max, _AutomaticBound):
            tau.max = np.inf
