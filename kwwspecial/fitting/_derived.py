"""What a result reports beside tau and beta, as constraints, so that lmfit gives them errors.

Stored results name the two functions here.
"""

import functools
from collections.abc import Callable
from typing import Any

import lmfit

from .. import models
from .._constants import LEAST_B, MOST_B


@functools.lru_cache(maxsize=32)
def _at_unit_tau(frequency: Callable[[float, float], Any], beta: float) -> float:
    """lmfit's error propagation asks for few beta many times, and steps beyond the bounds."""
    nearest = min(max(beta, LEAST_B), MOST_B)
    if nearest == beta:
        return float(frequency(1.0, beta))
    return float(2 * frequency(1.0, nearest) - frequency(1.0, 2 * nearest - beta))


def kww_fwhm(tau: float, beta: float) -> float:
    return 2 * _at_unit_tau(models.half_width, beta) / tau


def kww_loss_peak(tau: float, beta: float) -> float:
    return _at_unit_tau(models.loss_peak, beta) / tau


def add_derived(line: lmfit.Model, params: Any) -> None:
    """Add them for a line, under names that are still free."""
    tau, beta = line.prefix + "tau", line.prefix + "beta"
    if "tau" not in line.def_vals or tau not in params or beta not in params:
        return
    name, function = ("fwhm", kww_fwhm) if line.func.part is None else ("loss_peak", kww_loss_peak)
    params._asteval.symtable[function.__name__] = function
    expressions = {
        line.prefix + "mean_time": f"{tau} * gamfcn(1 + 1 / {beta})",
        line.prefix + name: f"{function.__name__}({tau}, {beta})",
    }
    for name, expression in expressions.items():
        if name not in params:
            params.add(name, expr=expression)
