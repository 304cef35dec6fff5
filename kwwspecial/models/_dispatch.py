"""Call a model's arithmetic with any arguments: labelled, with units, masked, or out of range."""

import functools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arguments import OF_TRANSFORM, Betas, as_floats, as_numbers, parameters
from ._labels import Results, by_label, holds_complex
from ._units import Units

_BARE = {float, int, list, tuple, np.float64, np.ndarray}


def dispatch(
    function: str,
    compute: Callable[..., Any],
    arguments: dict[str, Any],
    powers: tuple[int, ...],
    *,
    dtype: str | None = "d",
    resolution: Any = None,
    betas: Betas = OF_TRANSFORM,
) -> Any:
    """Return compute(*arguments), which sees float64 arrays, with NaN for bad tau and beta.

    `powers` has the power of time in each of its results, and `dtype` is their type. With None,
    the argument `s` may be complex, and the results have its type.
    """

    def on_numbers(numbers: dict[str, Any]) -> Any:
        arrays: dict[str, Any] = {
            name: (as_numbers if name == "s" else as_floats)(name, value)
            for name, value in numbers.items()
        }
        if "tau" in arrays:
            tau, beta = arrays["tau"], arrays["beta"]
            arrays["tau"], arrays["beta"] = parameters(function, tau, beta, betas)
        with np.errstate(all="ignore"):
            return compute(*arrays.values())

    if _BARE.issuperset(map(type, arguments.values())):
        return on_numbers(arguments)

    def unlabelled(*values: Any) -> Results:
        units = Units(function, dict(zip(arguments, values, strict=True)), resolution)
        results = on_numbers(units.numbers) if len(powers) > 1 else [on_numbers(units.numbers)]
        if masks := [x.mask for x in units.numbers.values() if hasattr(x, "unmasked")]:
            mask = functools.reduce(np.logical_or, masks, np.zeros(np.shape(results[0]), bool))
            masked = sys.modules["astropy.utils.masked"].Masked
            results = [masked(result, mask, copy=True) for result in results]
        return tuple(map(units.attach, results, powers))

    dtype = dtype or ("D" if holds_complex(arguments["s"]) else "d")
    results = by_label(unlabelled, list(arguments.values()), dtype * len(powers))
    return results if len(powers) > 1 else results[0]
