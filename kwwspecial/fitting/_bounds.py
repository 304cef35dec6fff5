"""The bounds of tau and beta."""

from typing import Any

import lmfit
import numpy as np

from .. import models
from .._constants import LEAST_B, MOST_B
from ._structure import own_components, parameters_called

DOMAIN = {"tau": (1e-100, np.inf), "beta": (LEAST_B, MOST_B)}


def impose_domain(model: lmfit.Model, params: Any) -> None:
    """Bound tau and beta to where the lines exist; ``lmfit.create_params`` does not."""
    for name, (low, high) in DOMAIN.items():
        for parameter in parameters_called(name, model, params):
            if parameter.expr is None and not low <= parameter.value <= high:
                rule = "be positive" if name == "tau" else f"lie in {low:g} to {high:g}"
                raise ValueError(f"{parameter.name} must {rule}, but is {parameter.value:g}")
            parameter.min, parameter.max = max(parameter.min, low), min(parameter.max, high)


def suit_lmfit(model: lmfit.Model, params: Any) -> None:
    """Help an optimiser that we do not steer, such as ``lmfit.minimize``.

    lmfit resolves a parameter with only a lower bound to 1e-16 absolute, and one with two bounds
    relative to their distance. At exactly 0, its step is absolute too.
    """
    for part in own_components(model):
        tau, beta, center = (params.get(part.prefix + name) for name in ("tau", "beta", "center"))
        if tau is None or beta is None or tau.expr or beta.expr or "tau" not in part.def_vals:
            continue
        if tau.vary and tau.max == np.inf and tau.value < 1e-5:
            tau.max = max(1e4 * tau.value, 1e-12)  # lmfit takes closer bounds for equal
        if center is not None and center.vary:
            keep_off_zero(center, float(models.half_width(tau.value, beta.value)))


def keep_off_zero(center: lmfit.Parameter, width: float) -> None:
    if abs(center.value) < 1e-6 * width:
        center.value = 1e-6 * width
