"""Starting values for one term, beside terms that are fitted already: the best points of a grid."""

import itertools

import numpy as np

from ..._estimation.functions import Array
from .._data.batch import Batch
from .._model.term import Role, Term
from .linear import solve
from .spectra import Position, Spectra

# The step of ln(time). A descent finds a peak from half of this distance.
_STEP = 1.7
# A peak this far outside the grid shows only its flank, which is a power law.
_FLANK = 6.0
# Two starts count as different if a parameter differs by this many of its typical changes.
_DISTINCT = 2.0
# The other terms may give way, but a typical change of a shape costs this share of the squares.
_STIFFNESS = 0.02


def without(spectra: Spectra, is_held: Array, *terms: Term) -> Array:
    """Return what must be held to leave out these terms. Their amplitudes must then be 0."""
    model, is_held = spectra.model, is_held.copy()
    for term in terms:
        is_held[:, [model.amplitude_of(term), *model.own_shapes(term)]] = True
    return is_held


def _grid(batch: Batch, places: Array, term: Term, exponents: list[float], is_fine: bool) -> Array:
    """Return the term's own shapes, for each spectrum and each point of the grid.

    `exponents` is NaN where an exponent is free.
    """
    first, last = batch.sought[places, :1], batch.sought[places, 1:]
    # A spectrum with a shorter range repeats its last time, so it does not depend on the others.
    times = np.minimum(first + _STEP * np.arange(np.ceil((last - first).max() / _STEP) + 1), last)
    if is_fine:
        times = np.hstack([first - _FLANK, times, last + _FLANK])
    if all(shape.role is not Role.TIME for shape in term.own_shapes):
        times, is_fine = times[:, :1], True
    declared = [shape for shape in term.own_shapes if shape.role is Role.EXPONENT]
    choices = [
        shape.starts[: None if is_fine else 1] if np.isnan(held) else (held,)
        for shape, held in zip(declared, exponents, strict=True)
    ]
    blocks = []
    for chosen in itertools.product(*choices):
        by_shape = dict(zip(declared, chosen, strict=True))
        columns = [by_shape.get(shape, times + term.log_rate(*chosen)) for shape in term.own_shapes]
        blocks.append(np.stack(np.broadcast_arrays(times, *columns)[1:], axis=-1))
    return np.hstack(blocks)


def _gains(
    spectra: Spectra, batch: Batch, places: Array, here: Position, is_held: Array, curves: Array
) -> Array:
    """Return by how much each curve would lower the squares, with the sign of its amplitude."""
    curve, weights, jacobian, _ = spectra.linearised(batch, places, here.values)
    curves = curves * weights[:, None]
    curves /= np.abs(curves).max(axis=2, keepdims=True)
    normal = here.normal.copy()
    stiffness = _STIFFNESS * here.squares[:, None] / spectra.units[here.rows] ** 2
    np.einsum("nii->ni", normal)[...] += stiffness
    overlaps = jacobian @ curves.mT
    taken = solve(normal, overlaps, ~is_held)  # by the other terms
    residuals = (batch.data[places] - curve) * weights
    pulls = (curves @ residuals[..., None] - taken.mT @ here.downhill[..., None])[..., 0]
    sizes = np.sum(curves**2, axis=2)
    rests = np.maximum(sizes - np.sum(taken * overlaps, axis=1), 1e-10 * sizes)
    return np.nan_to_num(pulls * np.abs(pulls) / rests, nan=-np.inf, neginf=-np.inf)


def starts(
    spectra: Spectra, here: Position, is_held: Array, term: Term, count: int, is_fine: bool = True
) -> tuple[Array, Array]:
    """Return up to `count` starts for each fit: their places in `here`, and their values.

    In `here`, the term has the amplitude 0. `is_held` is meant for the fit with the term.
    """
    model, own = spectra.model, spectra.model.own_shapes(term)
    exponents = [column for column in own if model.parameters[column].role is Role.EXPONENT]
    all_places, all_values = [np.zeros(0, int)], [here.values[:0]]
    for batch, places, chosen in spectra.by_batch(here.rows):
        fits, held, each = here.take(chosen), is_held[chosen], np.arange(len(chosen))
        # An exponent is held in all spectra or in none, and at the same value.
        fixed = np.where(held[0, exponents], fits.values[0, exponents], np.nan).tolist()
        grid = _grid(batch, places, term, fixed, is_fine)
        size = grid.shape[1]
        rows, values = fits.rows.repeat(size), fits.values.repeat(size, axis=0)
        bounds = spectra.low[rows][:, own], spectra.highest(rows, values)[:, own]
        grid = np.clip(grid.reshape(len(rows), -1), *bounds)
        values[:, own] = np.where(held[:, own].repeat(size, axis=0), values[:, own], grid)

        shapes = model.natural(values).T[model.shapes_of(term), :, None]
        curves = batch.as_data(term.values(batch.points.take(places.repeat(size)), *shapes))
        curves, values = (array.reshape(len(chosen), size, -1) for array in (curves, values))
        gains = _gains(spectra, batch, places, fits, without(spectra, held, term), curves)
        scaled = values[..., own] / spectra.units[fits.rows][:, None, own]
        for number in range(count):
            best = gains.argmax(axis=1)
            is_worthwhile = (gains[each, best] > 0) | (number == 0)
            all_places.append(chosen[is_worthwhile])
            all_values.append(values[each, best][is_worthwhile])
            gains[np.abs(scaled - scaled[each, best, None]).max(axis=2) < _DISTINCT] = -np.inf
    return np.concatenate(all_places), np.concatenate(all_values)
