"""Least squares for many spectra at once.

The amplitudes follow from the shapes by linear least squares within their bounds, so a descent
varies only the shapes. It is that of Levenberg and Marquardt, with a damping for each spectrum.
SciPy's solvers take one problem at a time, which costs several times as much for short spectra.
"""

import numpy as np

from ..._estimation.functions import Array
from .linear import solve
from .spectra import Position, Spectra

# The longest step, in units of a typical change
_LONGEST_STEP = 1.5
_MOST_STEPS = 150
# A descent ends within this many standard errors of the minimum: if its result is reported, if it
# only prepares another one, and if it only compares starting values.
CLOSE, NEAR, ROUGH = 0.002, 0.1, 0.4


def moved(spectra: Spectra, here: Position, step: Array) -> Array:
    """Return the values after a step, which is shortened if necessary."""
    length = np.abs(step / spectra.units[here.rows]).max(axis=1)
    values = here.values + step * (_LONGEST_STEP / np.maximum(length, _LONGEST_STEP))[:, None]
    bounded = np.clip(values, spectra.low[here.rows], spectra.high[here.rows])
    return np.where(step == 0, here.values, bounded)


def descend(
    spectra: Spectra, rows: Array, values: Array, is_held: Array, close: float = NEAR
) -> Position:
    return minimise(spectra, rows, values, is_held, close)[0]


def minimise(
    spectra: Spectra, rows: Array, values: Array, is_held: Array, close: float = CLOSE
) -> tuple[Position, Array]:
    """Return the nearest minimum for each start, and whether it has been reached."""
    best = spectra.position(rows, values, is_held)
    active, damping = np.flatnonzero(np.isfinite(best.squares)), np.full(len(rows), 0.1)
    promises = np.zeros(len(rows))
    for _ in range(_MOST_STEPS):
        # The damping is relative to the variance, so it fades as the fit gets right.
        here, units = best.take(active), spectra.units[rows[active]]
        variance, normal = spectra.variance(here), here.normal.copy()
        np.einsum("nii->ni", normal)[...] += (damping[active] * variance)[:, None] / units**2
        is_free = spectra.is_movable(here, is_held[active])
        step = solve(normal, here.downhill[..., None], is_free)[..., 0]
        promise = promises[active] = np.sum(step * here.downhill, axis=1) / variance
        goes_on = promise > close**2
        if not goes_on.any():
            break
        # After a failure, enough damping to halve this step at least
        halving = (promise / np.sum((step / units) ** 2, axis=1))[goes_on]
        here, active = here.take(goes_on), active[goes_on]
        trial = spectra.position(here.rows, moved(spectra, here, step[goes_on]), is_held[active])
        is_better = trial.squares < here.squares
        best.put(active[is_better], trial.take(is_better))
        damping[active] = np.where(
            is_better, damping[active] / 5, np.maximum(10 * damping[active], halving)
        )
    return best, promises <= NEAR**2
