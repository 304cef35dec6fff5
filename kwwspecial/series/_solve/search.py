"""Find the minima of a model without starting values, for many spectra at once.

The terms are added one by one, each from the best points of its grid, and in several orders. Then
each term is sought anew beside the others, and the terms exchange their places.
"""

import itertools

import numpy as np

from ..._estimation.functions import Array
from .._model.term import Role, Term
from .descent import NEAR, ROUGH, descend
from .grid import starts, without
from .spectra import Position, Spectra, pooled

_STARTS = 3  # from the grid of a term
_MOST_ROUNDS = 3
# Two descents have ended in different minima if their squares differ by this factor.
_DIFFERENT = 1.02
# At an exponent of 1, a flank is the same as a conductivity, so a descent would stay there.
_USUAL_EXPONENT = 0.6


def sought_terms(spectra: Spectra) -> list[Term]:
    """Return the terms that need starting values."""
    return [term for term in spectra.model.terms if term.own_shapes]


def blank(spectra: Spectra, rows: Array, held: Array, centre: int = 0) -> Array:
    """Return values at which the curves can be evaluated. `held` is NaN where a value is free."""
    model, values = spectra.model, np.zeros(held.shape)
    values[:, model.columns_with(Role.EXPONENT)] = _USUAL_EXPONENT
    for batch, places, chosen in spectra.by_batch(rows):
        values[chosen[:, None], model.times] = batch.sought[places, :1]
        values[chosen[:, None], model.positions] = batch.centres[places, centre, None]
    return np.where(np.isnan(held), values, held)


def _left_out(
    spectra: Spectra, rows: Array, values: Array, is_held: Array, *terms: Term
) -> tuple[Array, Array, Array]:
    """Return the arguments of a descent without these terms."""
    values = values.copy()
    values[:, [spectra.model.amplitude_of(term) for term in terms]] = 0
    return rows, values, without(spectra, is_held, *terms)


def _two_best(fits: Position) -> Position:
    """While terms are missing, the best fit need not be the one that leads to the right minimum."""
    best = fits.best()
    least = fits.squares[best][fits.rows[best].searchsorted(fits.rows)]
    others = fits.take(fits.squares > _DIFFERENT * least)
    return pooled([fits.take(best), others.take(others.best())])


def quick_search(spectra: Spectra, rows: Array, held: Array) -> Position:
    """Descend once from a small grid. That serves if the only sought term has a clear peak."""
    (term,), is_held = sought_terms(spectra), ~np.isnan(held)
    empty = spectra.position(*_left_out(spectra, rows, blank(spectra, rows, held), is_held, term))
    places, values = starts(spectra, empty, is_held, term, 1, is_fine=False)
    return descend(spectra, rows, values[places.argsort()], is_held)


class Search:
    """The thorough search. `held` has a row for every spectrum, with NaN for a free value."""

    def __init__(self, spectra: Spectra, held: Array) -> None:
        self.spectra, self.held, self.is_held = spectra, held, ~np.isnan(held)
        self.terms = sought_terms(spectra)

    def minima(self, rows: Array) -> Position:
        """Return several minima for each of these spectra."""
        found = pooled([self._built(rows, order) for order in self._orders()])
        best = found.take(found.best())
        for _ in range(_MOST_ROUNDS if len(self.terms) > 1 else 0):
            others = pooled([self._anew(best, term) for term in self.terms] + self._exchanged(best))
            found, better = pooled([found, others]), others.take(others.best())
            best = better.take(best.squares - better.squares > self.spectra.variance(better))
            if not len(best.rows):
                break
        return found

    def _orders(self) -> list[list[Term]]:
        """Take the classes in every order. A term whose time depends on another is never first."""
        firsts = list({type(term): term for term in self.terms[::-1]}.values())
        repeated = [term for term in self.terms if term not in firsts]
        return [
            [*order, *repeated]
            for order in itertools.permutations(firsts)
            if not any(shape.below for shape in order[0].shapes)
        ]

    def _built(self, rows: Array, order: list[Term]) -> Position:
        spectra, centres = self.spectra, range(self.spectra.batches[0].centres.shape[1])
        values = np.concatenate([blank(spectra, rows, self.held[rows], n) for n in centres])
        rows = np.tile(rows, len(centres))
        found = spectra.position(*_left_out(spectra, rows, values, self.is_held[rows], *order))
        for number, term in enumerate(order):
            fits = _two_best(found) if number else found
            is_held = without(spectra, self.is_held[fits.rows], *order[number + 1 :])
            found = self._with(fits, is_held, term, order[:number])
        return found

    def _with(self, fits: Position, is_held: Array, term: Term, present: list[Term]) -> Position:
        """Add a term from its grid, and also by splitting a broad peak into two."""
        places, values = starts(self.spectra, fits, is_held, term, _STARTS)
        for other in present:
            if (pair := self._times_of(other, term)) and other in self.spectra.model.processes:
                split = fits.values.copy()
                split[:, pair] = split[:, pair[:1]] + [1, -1]
                places = np.r_[places, np.arange(len(split))]
                values = np.r_[values, np.where(is_held, fits.values, split)]
        return descend(self.spectra, fits.rows[places], values, is_held[places], ROUGH)

    def _anew(self, fits: Position, term: Term) -> Position:
        is_held = self.is_held[fits.rows]
        rest = _left_out(self.spectra, fits.rows, fits.values, is_held, term)
        others = [other for other in self.terms if other is not term]
        return self._with(descend(self.spectra, *rest, ROUGH), is_held, term, others)

    def _exchanged(self, fits: Position) -> list[Position]:
        found, is_held = [], self.is_held[fits.rows]
        for terms in itertools.combinations(self.terms, 2):
            if pair := self._times_of(*terms):
                values = fits.values.copy()
                values[:, pair] = values[:, pair[::-1]]
                values = np.where(is_held, fits.values, values)
                found.append(descend(self.spectra, fits.rows, values, is_held, ROUGH))
        return found

    def _times_of(self, *terms: Term) -> list[int]:
        """Return the column of each term's time, or nothing if one of them has none."""
        model = self.spectra.model
        times = [n for term in terms for n in model.own_shapes(term) if n in model.times]
        return times if len(times) == len(terms) else []


def keep_better(spectra: Spectra, here: Position, others: Position, is_held: Array) -> Array:
    """Put the best of the other fits into `here`, which has all spectra, where it is better.

    Return the rows where it clearly is.
    """
    best = others.take(others.best())
    best = descend(spectra, best.rows, best.values, is_held[best.rows], NEAR)
    gains = (here.squares[best.rows] - best.squares) / spectra.variance(best)
    here.put(best.rows[gains > 0], best.take(gains > 0))
    return best.rows[gains > 1]
