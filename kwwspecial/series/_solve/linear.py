"""Small systems of normal equations, many at once."""

import numpy as np

from ..._estimation.functions import Array

_RIDGE = 1e-13


def solve(normal: Array, right: Array, is_free: Array | bool) -> Array:
    """Solve each system for its free unknowns; the others are 0. `right` has columns."""
    diagonal = np.diagonal(normal, axis1=1, axis2=2)
    scales = np.where(is_free & (diagonal > 0), diagonal, np.inf)[..., None] ** -0.5
    scaled = normal * scales * scales.mT
    np.einsum("nii->ni", scaled)[...] = 1 + _RIDGE
    return scales * np.linalg.solve(scaled, scales * right)


def solve_within(normal: Array, right: Array, low: Array, high: Array) -> Array:
    """Minimise each quadratic form within bounds, by holding and releasing its unknowns."""
    is_free, point = low < high, np.clip(0, low, high)
    for _ in range(2 * right.shape[1]):
        downhill = right[..., None] - normal @ point[..., None]
        wanted = point + solve(normal, downhill, is_free)[..., 0]
        point = np.clip(wanted, low, high)
        is_clipped = point != wanted
        downhill = right - (normal @ wanted[..., None])[..., 0]
        is_released = ~is_free & np.where(
            downhill > 0, point < high, (downhill < 0) & (point > low)
        )
        is_released &= ~is_clipped.any(axis=1, keepdims=True)
        if not (is_clipped | is_released).any():
            break
        is_free = (is_free & ~is_clipped) | is_released
    return point
