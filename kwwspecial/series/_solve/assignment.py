"""Decide which term describes which peak, where several ways fit almost equally well.

A process should keep its column from one spectrum to the next. So the choice is the path through
the rival minima of all spectra that has the least sum of chi-squared and of costs for jumps.
"""

import itertools

import numpy as np

from ..._estimation.functions import Array
from ..._estimation.weights.scatter import TINY
from .._model.term import Role
from .descent import descend
from .search import sought_terms
from .spectra import Position, Spectra, pooled

# A minimum is a rival if its chi-squared is higher by less than this. With the first weights,
# which may be far from the right ones, the limit is wider.
_RIVAL, _RIVAL_AT_FIRST = 16.0, 100.0
_MOST_RIVALS = 6
# A change between neighbours by this much costs 1, and no change costs more than _MOST_JUMP.
_JUMPS = {Role.TIME: 3.0, Role.EXPONENT: 0.1, Role.AMPLITUDE: 0.4}  # of ln(time), ln(amplitude)
_MOST_JUMP = 9.0
# Other things being equal, the KWW processes make the peaks, and the extra terms surround them.
_IF_ALL_EXTRA = 4.0
# Processes with different fixed betas should still be numbered from the slowest.
_IF_OUT_OF_ORDER = 25.0
# How often the choice of each spectrum is handed on to its neighbours as a start
_MOST_ROUNDS = 6


def slowest_first(spectra: Spectra, values: Array, is_held: Array) -> Array:
    """Sort the processes, which can pass each other in a descent, unless their betas forbid it."""
    model, betas = spectra.model, values[:, spectra.model.betas]
    order = np.argsort(-values[:, model.taus], axis=1)
    held = np.where(is_held[:, model.betas], betas, -1)
    is_allowed = (np.take_along_axis(held, order, axis=1) == held).all(axis=1)
    values = np.where(is_allowed[:, None], reordered(spectra, values, order), values)
    return with_extras_in_order(spectra, values)


def with_extras_in_order(spectra: Spectra, values: Array) -> Array:
    """Sort the extra terms of each class: the slowest first, or else the steepest."""
    model, values = spectra.model, values.copy()
    for tag in {tag for tag in model.extras if model.extras.count(tag) > 1}:
        columns = np.array([model.own_shapes(term) for term in model.terms if term.tag == tag])
        order = np.argsort(-values[:, columns[:, 0]], axis=1)
        values[:, columns] = np.take_along_axis(values[:, columns], order[..., None], axis=1)
    return values


def reordered(spectra: Spectra, values: Array, order: Array) -> Array:
    """Return values in which each spectrum has its processes in the order of its row."""
    model, moved = spectra.model, values.copy()
    for columns in (model.taus, model.betas):  # the amplitudes follow from these
        moved[:, columns] = np.take_along_axis(values[:, columns], order, axis=1)
    return moved


def _features(spectra: Spectra, values: Array) -> Array:
    """Return what should change little between neighbours, in units of a usual jump."""
    model, features = spectra.model, []
    for term in sought_terms(spectra):
        features += [
            values[:, n] / _JUMPS[model.parameters[n].role] for n in model.own_shapes(term)
        ]
        amplitude = values[:, model.amplitude_of(term)]
        features.append(np.log(amplitude + TINY) / _JUMPS[Role.AMPLITUDE])
    return np.transpose(features)


def _costs(spectra: Spectra, fits: Position) -> Array:
    """Return each fit's chi-squared above the best of its spectrum, plus what speaks against it."""
    model, best = spectra.model, fits.take(fits.best())
    own_best = best.rows.searchsorted(fits.rows)
    costs = (fits.squares - best.squares[own_best]) / spectra.noise_unit(best)[own_best]
    costs += _IF_OUT_OF_ORDER * (np.diff(fits.values[:, model.taus]) > 0).any(axis=1)
    is_process = [term in model.processes for term in model.terms]
    is_extra = [term.is_extra for term in model.terms]
    for batch, places, chosen in spectra.by_batch(fits.rows):
        sizes = spectra.terms(batch, places, fits.values[chosen])[..., batch.loss].sum(axis=2)
        processes, extras = sizes @ is_process, sizes @ is_extra
        costs[chosen] += _IF_ALL_EXTRA * extras / (processes + extras + TINY)
    return np.nan_to_num(costs, nan=np.inf, posinf=np.inf)


def _rivals(
    spectra: Spectra, fits: Position, is_held: Array, limit: float
) -> tuple[Position, Array]:
    """Return the distinct fits that are nearly the best, by row and then by cost, and the costs."""
    values = slowest_first(spectra, fits.values, is_held[fits.rows])
    fits = spectra.position(fits.rows, values, is_held[fits.rows])
    costs, places = _costs(spectra, fits), fits.values[:, : spectra.model.shapes]
    places = places / spectra.units[fits.rows, : spectra.model.shapes]
    kept: dict[int, list[int]] = {}
    for n in np.lexsort([costs, fits.rows]).tolist():
        own = kept.setdefault(fits.rows[n], [])
        if not own or (
            len(own) < _MOST_RIVALS
            and costs[n] < costs[own[0]] + limit
            and np.abs(places[own] - places[n]).max(axis=1).min() > 0.5
        ):
            own.append(n)
    chosen = np.concatenate(list(kept.values()))
    return fits.take(chosen), costs[chosen]


def first_rivals(spectra: Spectra, minima: Position, is_held: Array) -> Position:
    return _rivals(spectra, minima, is_held, _RIVAL_AT_FIRST)[0]


def _path_costs(spectra: Spectra, rivals: Position, costs: Array, order: Array) -> Array:
    """Return the cost of the cheapest path through each rival, as by Viterbi's method."""
    features = _features(spectra, rivals.values)
    groups = np.split(np.arange(len(costs)), np.flatnonzero(np.diff(rivals.rows)) + 1)
    totals = costs.copy()
    for rows in (order.tolist(), order[::-1].tolist()):
        so_far = costs[groups[rows[0]]]
        for before, row in itertools.pairwise(rows):
            changes = features[groups[row], None] - features[groups[before]]
            arrival = np.min(so_far + np.minimum(changes**2, _MOST_JUMP).sum(axis=2), axis=1)
            totals[groups[row]] += arrival
            so_far = arrival + costs[groups[row]]
    return totals


def assign(
    spectra: Spectra, fits: Position, is_held: Array, order: Array
) -> tuple[Position, tuple[Position, Array]]:
    """Choose among the fits. `order` lists all spectra so that neighbours are alike.

    Return the choice, and its rivals with their excess costs.
    """
    new = descend(spectra, fits.rows, fits.values, is_held[fits.rows])
    rivals, handed_on = new.take(new.rows[:0]), np.full(is_held.shape, np.nan)
    sources, targets = np.r_[order[:-1], order[1:]], np.r_[order[1:], order[:-1]]
    for _ in range(_MOST_ROUNDS):
        rivals, costs = _rivals(spectra, pooled([rivals, new]), is_held, _RIVAL)
        totals = _path_costs(spectra, rivals, costs, order)
        best = rivals.best(totals)
        chosen = rivals.take(best)
        is_news = ~(np.abs(chosen.values - handed_on) < spectra.units).all(axis=1)[sources]
        if not is_news.any():
            break
        handed_on, rows = chosen.values, targets[is_news]
        values, own = chosen.values[sources[is_news]], chosen.values[rows]
        values[:, spectra.model.positions] = own[:, spectra.model.positions]
        new = descend(spectra, rows, np.where(is_held[rows], own, values), is_held[rows])
    return chosen, (rivals, totals - totals[best][rivals.rows])
