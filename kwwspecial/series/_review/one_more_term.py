"""The variant of a model that has one more term."""

from typing import Any

import numpy as np

from ..._estimation.doubts import VAGUE
from ..._estimation.functions import Array
from .._solve.assignment import slowest_first
from .._solve.descent import NEAR, ROUGH, descend
from .._solve.grid import starts, without
from .._solve.search import Search
from .._solve.separate import Solution
from .._solve.spectra import Position, pooled
from .variant import LEAST_GAIN, Variant

# Further starts are tried if the first one gains this much. Noise alone seldom gives more.
_PROMISING = 3.0
_STARTS = 3
# A new term has displaced a process that keeps less than this share of its area in the window.
_KEPT = 0.25
# A term that a process can imitate counts without a gain, if it changes tau by this factor.
_LARGE_FACTOR = 3.0


class OneMoreTerm(Variant):
    def __init__(self, base: Solution, tag: str) -> None:
        super().__init__(base, tag)
        self.term = term = self.spectra.model.terms[-1]
        self.condition, self.kind, self.tried = term.condition, term.doubt, term.tried
        self.added = 1 + len(term.own_shapes)

    def options(self, row: int) -> dict[str, Any]:
        return (
            {"extra": list(self.spectra.model.extras)}
            if self.term.is_extra
            else {self.term.tag: True}
        )

    def flags(self, options: dict[str, Any]) -> str:
        return f"--extra {self.term.tag}" if self.term.is_extra else super().flags(options)

    def fit(self, base: Solution, rows: Array) -> Position:
        """A term that starts with the amplitude 0 stays there, so there are several starts."""
        spectra, values = self.spectra, self.carried(base.here.take(rows))
        places, starting = np.arange(len(rows)), values
        if self.term.own_shapes:
            bare = spectra.position(rows, values, without(spectra, self.is_held[rows], self.term))
            places, starting = starts(spectra, bare, self.is_held[rows], self.term, _STARTS)
        firsts = np.unique(places, return_index=True)[1]
        found = descend(spectra, rows, starting[firsts], self.is_held[rows], ROUGH)
        is_promising = self._is_promising(base, found)
        if not is_promising.any():
            return found

        places = np.r_[places, np.arange(len(rows))]
        starting = np.r_[starting, self._less_stretched(rows, starting[firsts])]
        starting[firsts] = found.values
        again, starting = rows[places[is_promising[places]]], starting[is_promising[places]]
        others = pooled(
            [
                descend(spectra, again, starting, self.is_held[again], NEAR),
                *self._from_scratch(base, rows[is_promising]),
            ]
        )
        costs = np.where(self.is_sound(base, others), others.squares, np.inf)
        found.put(np.flatnonzero(is_promising), others.take(others.best(costs)))
        return found

    def _is_promising(self, base: Solution, found: Position) -> Array:
        before = base.here.take(found.rows)
        is_promising = before.squares - found.squares > _PROMISING * self.spectra.variance(found)
        if self.term.is_imitated:  # then the valley towards the right tau can be very flat
            changes = (found.values[:, self.kept] - before.values)[:, base.spectra.model.taus]
            is_promising |= (np.abs(changes) > VAGUE).any(axis=1)
        return is_promising | base.errors.is_missed[found.rows]

    def _from_scratch(self, base: Solution, rows: Array) -> list[Position]:
        """A fit that misses its data may be no guide to the right one."""
        if not (missed := rows[base.errors.is_missed[rows]]).size:
            return []
        held = np.where(self.is_held, self.carried(base.here), np.nan)
        minima = Search(self.spectra, held).minima(missed)
        values = slowest_first(self.spectra, minima.values, self.is_held[minima.rows])
        return [descend(self.spectra, minima.rows, values, self.is_held[minima.rows], NEAR)]

    def counts(self, base: Solution, here: Position, gains: Array) -> Array:
        """If a process can imitate the term, a wrong fit can be as good as the right one."""
        tau, counts = base.spectra.model.taus[0], super().counts(base, here, gains)
        if not self.term.is_imitated:
            return counts
        changes = np.abs(here.values[:, self.kept[tau]] - base.here.values[here.rows, tau])
        is_excluded = changes**2 > LEAST_GAIN * base.errors.covariance[here.rows, tau, tau]
        return counts | (is_excluded & (changes > np.log(_LARGE_FACTOR)))

    def _less_stretched(self, rows: Array, values: Array) -> Array:
        """A small beta may have made up for the missing term."""
        betas, changed = self.spectra.model.betas, values.copy()
        changed[:, betas] = (values[:, betas] + 1) / 2
        return np.where(self.is_held[rows], values, changed)

    def is_sound(self, base: Solution, here: Position) -> Array:
        """The new term must not take the place of a KWW process, if the fit has found that."""
        is_sound, model = super().is_sound(base, here), base.spectra.model
        for batch, places, chosen in self.spectra.by_batch(here.rows) if self.term.is_extra else ():
            rows, each = here.rows[chosen], np.arange(len(chosen))
            before = base.spectra.terms(batch, places, base.here.values[rows])[..., batch.loss]
            after = self.spectra.terms(batch, places, here.values[chosen])[..., batch.loss]
            for process, tau in zip(model.processes, model.taus, strict=True):
                old, new = (terms[:, model.terms.index(process)] for terms in (before, after))
                peak = old.argmax(axis=1)
                is_kept = new[each, peak] > after[each, -1, peak]
                is_kept &= new.sum(axis=1) > _KEPT * old.sum(axis=1)
                is_vague = base.errors.covariance[rows, tau, tau] > VAGUE**2
                was_lost = base.errors.is_missed[rows] & is_vague
                is_sound[chosen] &= is_kept | (was_lost & new.any(axis=1))
        return is_sound
