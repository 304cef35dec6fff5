"""Conversion and checks of the models' arguments."""

import math
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._constants import LEAST_B, MOST_B
from .._ufuncs.domain import range_rule, report_domain_error

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
_NUMBERS = (float, np.float64, int)
_FLOAT64 = np.dtype(np.float64)


class Betas(NamedTuple):
    """The exponents that a model takes, with both ends included."""

    least: float
    most: float
    rule: str


OF_TRANSFORM = Betas(LEAST_B, MOST_B, range_rule("beta"))
BELOW_ONE = Betas(LEAST_B, math.nextafter(1, 0), range_rule("beta", below_one=True))
POSITIVE = Betas(math.ulp(0), sys.float_info.max, "beta must be positive and finite")


def has_mask(values: Any) -> bool:
    return isinstance(values, np.ma.MaskedArray) or hasattr(values, "unmasked")  # or astropy's


def as_floats(name: str, values: Any) -> Floats:
    """Return a float64 array, with NaN for what was masked."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    array = array.astype(np.float64, copy=False)
    if has_mask(values):
        return np.where(values.mask, np.nan, array)
    return array


def as_numbers(name: str, values: Any) -> Floats | Complexes:
    """Like as_floats, for an argument that may be complex."""
    if not np.iscomplexobj(values):
        return as_floats(name, values)
    array = np.asarray(values, np.complex128)
    return np.where(values.mask, np.nan, array) if has_mask(values) else array


def parameters(
    function: str, times: Floats, exponents: Floats, betas: Betas
) -> tuple[Floats, Floats]:
    """Return tau and beta with NaN outside their domain, and tell scipy.special.errstate."""
    if (
        times.ndim == exponents.ndim == 0
        and 0 < float(times) < np.inf
        and betas.least <= float(exponents) <= betas.most
    ):
        return times, exponents
    bad_tau = (times <= 0) | (times == np.inf)
    bad_beta = (exponents < betas.least) | (exponents > betas.most)
    causes = []
    if bad_tau.any():
        causes.append("tau must be positive and finite")
    if bad_beta.any():
        causes.append(betas.rule)
    if causes:
        report_domain_error(function, causes)
    return np.where(bad_tau, np.nan, times), np.where(bad_beta, np.nan, exponents)


def _first(mask: NDArray[np.bool_]) -> str:
    return ", ".join(str(i) for i in np.argwhere(np.atleast_1d(mask))[0])


def require_no_nan(name: str, values: Floats) -> None:
    if (missing := np.isnan(values)).any():
        raise ValueError(f"{name} is NaN or masked at index {_first(missing)}")


def require_finite(name: str, values: Floats) -> None:
    require_no_nan(name, values)
    if (infinite := np.isinf(values)).any():
        raise ValueError(f"{name} must be finite, but is infinite at index {_first(infinite)}")


def require_grid(name: str, grid: Floats) -> None:
    """Check that the last axis has finite points in ascending or in descending order."""
    if grid.ndim == 0 or grid.shape[-1] < 2:
        raise ValueError(f"{name} needs at least 2 points, but has shape {grid.shape}")
    require_finite(name, grid)
    if (repeated := grid[..., 1:] == grid[..., :-1]).any():
        raise ValueError(f"{name} has a repeated point at index {_first(repeated)}")
    rising = grid[..., 1:] > grid[..., :-1]
    if (turns := rising != rising[..., :1]).any():
        raise ValueError(
            f"{name} is unsorted at index {_first(turns)}; it must be sorted, "
            "in ascending or descending order"
        )


def require_widths(widths: Floats) -> None:
    require_finite("width", widths)
    if (negative := widths < 0).any():
        raise ValueError(f"width is negative at index {_first(negative)}")


def is_plain_array(values: Any) -> bool:
    """Whether these need no conversion: a bare float64 array, with at least one axis."""
    return type(values) is np.ndarray and values.dtype is _FLOAT64 and values.ndim > 0


def is_plain(omega: Any, tau: Any, beta: Any) -> bool:
    """Whether this is the call of a fit: a plain array, and two numbers in their domain."""
    return (
        is_plain_array(omega)
        and type(tau) in _NUMBERS
        and type(beta) in _NUMBERS
        and 0 < tau < 1e300  # a larger int might not convert to a float
        and LEAST_B <= beta <= MOST_B
    )
