"""The data, weights and x of a fit or a guess: as plain arrays, and of the model's kind."""

import sys
from typing import Any

import lmfit
import numpy as np

from .._estimation.doubts import Doubt, DoubtKind
from .._estimation.functions import Array
from ..models._arguments import has_mask
from ..models._labels import bare
from ..models._units import numbers_in, split
from ._structure import own_components, own_function, summands


def has_unit(value: Any) -> bool:
    return split(bare(value))[1] is not None


def without_unit(model: lmfit.Model, x: Any) -> Any:
    """Return x as numbers: in the unit that the model needs, if any, and else in its own."""
    if not has_unit(x):
        return x
    units = [part.func.unit for part in own_components(model) if part.func.unit is not None]
    first, *others = [numbers_in("x", bare(x), unit) for unit in units or [None]]
    if not all(np.allclose(other, first, rtol=1e-12, atol=0, equal_nan=True) for other in others):
        raise ValueError(f"the model's terms take x in different units: {set(map(str, units))}")
    return first


def plain_array(values: Any) -> tuple[Array, Any]:
    """Return a float64 or complex128 array without labels or unit, and its mask or False."""
    numbers = split(bare(values))[0]
    array = np.asarray(numbers, dtype=complex if np.iscomplexobj(numbers) else float)
    return array, numbers.mask if has_mask(numbers) else False


def aligned(name: str, values: Any, data: Any) -> Any:
    """Give a pandas Series the rows of the data, if those are one too."""
    series = getattr(sys.modules.get("pandas"), "Series", ())
    if not (isinstance(values, series) and isinstance(data, series)):
        return values
    if values.index.equals(data.index):
        return values
    lacking = data.dropna().index.difference(values.index)
    if not len(lacking):
        return values.reindex(data.index)
    if name == "weights" and len(values) == len(data):  # lmfit takes those by position
        return values
    raise ValueError(f"the index of {name} lacks {lacking[0]}, but the data have that row")


def _broadcasts_to(shape: tuple[int, ...], target: tuple[int, ...]) -> bool:
    pairs = zip(shape[::-1], target[::-1], strict=False)
    return len(shape) <= len(target) and all(size in (1, full) for size, full in pairs)


def points_to_fit(
    model: lmfit.Model, data: Any, weights: Any, variables: dict[str, Any], omit_nan: bool
) -> tuple[Array, Array | None, dict[str, Any]]:
    """Return the data, weights and independent variables, without the points to leave out.

    Masked points are always left out.
    """
    variables = {name: aligned(name, value, data) for name, value in variables.items()}
    if "x" in variables:
        variables["x"] = without_unit(model, variables["x"])
    values, unwanted = plain_array(data)
    if omit_nan:
        unwanted = unwanted | np.isnan(values)
    if weights is not None:
        weights, masked = plain_array(aligned("weights", weights, data))
        if not _broadcasts_to(weights.shape, values.shape):
            raise ValueError(f"the weights have shape {weights.shape}, and the data {values.shape}")
        unwanted = unwanted | masked
    has_x_for_each = np.shape(variables.get("x", ())) == values.shape
    if has_x_for_each:
        x, masked = plain_array(variables["x"])
        unwanted = unwanted | masked | (omit_nan & np.isnan(x))
    if not (omit_nan or np.any(unwanted)):
        return values, weights, variables

    unwanted = np.broadcast_to(unwanted, values.shape)
    if not has_x_for_each:  # x is broadcast, so no point can go
        return np.where(unwanted, np.nan, values), weights, variables
    if weights is not None and weights.ndim:
        weights = np.broadcast_to(weights, values.shape)[~unwanted]
    for name, variable in variables.items():
        if np.shape(variable) == values.shape:
            variables[name] = np.asarray(variable)[~unwanted]
    return values[~unwanted], weights, variables


def require_one_part(model: lmfit.Model) -> str | None:
    """Return the part that the terms of a sum share, or None if they are spectra."""
    functions = [own_function(term) for term, _ in summands(model)]
    parts = {function.part for function in functions if function is not None and function.part}
    if len(parts) > 1:
        raise ValueError(f"the terms of a sum must have the same part, but have {sorted(parts)}")
    return parts.pop() if parts else None


def require_same_kind(data: Array, weights: Any, curve: Array) -> None:
    """Refuse data that lack a part of the model's `curve`, or have one more."""
    advice = "to fit one part alone, give it as real numbers to a model with part='imag' or 'real'"
    if np.iscomplexobj(data) and not np.iscomplexobj(curve):
        raise TypeError(
            "this model is real, but the data are complex; to fit both parts, use a "
            "susceptibility or modulus with part='complex'"
        )
    if np.iscomplexobj(weights) and not np.iscomplexobj(curve):
        raise TypeError("this model is real, but the weights are complex")
    if not np.iscomplexobj(curve):
        return
    if not np.iscomplexobj(data):
        raise TypeError(f"this model is complex, but the data are real; {advice}")
    for name, part in (("real", np.real), ("imaginary", np.imag)):
        if (abs(part(curve)) > 0).any() and not (abs(part(data)) > 0).any():
            raise ValueError(f"this model is complex, but the data have no {name} part; {advice}")


def doubts_of_weights(data: Any, weights: Any) -> list[Doubt]:
    """Some complex weights made sense when lmfit multiplied by them."""
    if not np.iscomplexobj(weights):
        return []
    data, weights = np.asarray(data), np.asarray(weights)
    if not (weights.real.any() and weights.imag.any()):
        cause = "leave one part out; give real weights, or choose that part with the argument part"
    elif (weights.imag * data.imag < 0).all():
        cause = "look like 1 / data; give 1 / data.real + 1j / data.imag, or 1 / abs(data)"
    else:
        return []
    return [Doubt(DoubtKind.INPUT, None, f"complex weights apply part by part, and these {cause}")]


def require_model_of_data(fit: lmfit.model.ModelResult) -> None:
    require_one_part(fit.model)
    shapes = np.shape(fit.init_fit), np.shape(fit.data)
    if not np.size(fit.data):
        raise ValueError("there are no data to fit")
    if not _broadcasts_to(*shapes):
        raise ValueError(f"x and the data differ in shape: {shapes[0]} and {shapes[1]}")
    weights = None if fit.weights is None else np.asarray(fit.weights)
    require_same_kind(np.asarray(fit.data), weights, np.asarray(fit.init_fit))
    arrays = {"data": fit.data, "weights": weights, "values of the model": fit.init_fit}
    for name, values in arrays.items():
        if fit.nan_policy == "raise" and values is not None and not np.isfinite(values).all():
            raise ValueError(
                f"the {name} are NaN or infinite at index {np.isfinite(values).argmin()}; "
                "leave that point out, or give nan_policy='omit'"
            )


def weighted(values: Any, weights: Any, ndim: int) -> Array:
    """Apply weights part by part, and flatten the last `ndim` axes into real numbers.

    The parts of a complex value follow each other, as in lmfit.
    """
    values = np.asarray(values)
    if np.iscomplexobj(weights):
        values = np.stack([values.real * weights.real, values.imag * weights.imag], axis=-1)
        ndim += 1
    elif np.iscomplexobj(values):
        values = np.stack([values.real, values.imag], axis=-1)
        values = values if weights is None else values * np.asarray(weights)[..., None]
        ndim += 1
    elif weights is not None:
        values = values * weights
    return values.reshape((*values.shape[: values.ndim - ndim], -1))  # type: ignore[no-any-return]
