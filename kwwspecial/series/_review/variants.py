"""The list of the other models with which each spectrum is fitted again."""

from typing import Any

import numpy as np

from ..._estimation.functions import Array
from .._model.model import MOST_EXTRAS, Model
from .._model.neutron import Elastic
from .._model.term import TERMS, Term, Tried
from .._solve.descent import ROUGH, descend
from .._solve.grid import starts, without
from .._solve.separate import Solution
from .._solve.spectra import Position
from .one_more_term import OneMoreTerm
from .variant import LEAST_GAIN, Variant

# The share of the points at each end that an alternative leaves out
_OUTER = 0.1
# A model with as many parameters fits about as well if its chi-squared is higher by less than this.
_AS_WELL = 4.0


class WithoutEnds(Variant):
    """At the edges of its range, a spectrometer often has artefacts."""

    condition = "the outermost points are unreliable"

    def __init__(self, base: Solution) -> None:
        super().__init__(base)
        self.outer = np.ceil(_OUTER * self.spectra.sizes).astype(int)
        for batch, _, rows in self.spectra.by_batch(self.spectra.rows):
            weights, count = self.spectra.weights[batch].copy(), self.outer[rows[0]]
            weights[:, :count] = weights[:, -count:] = 0
            self.spectra.weights[batch] = weights
        self.spectra.sizes = self.spectra.sizes - 2 * self.outer

    def options(self, row: int) -> dict[str, Any]:
        x, count = self.spectra.problems[row].axis, self.outer[row]
        return {
            "emin": _between(*x[count - 1 : count + 1]),
            "emax": _between(x[-count - 1], x[-count]),
        }

    def least_gain(self, rows: Array) -> float:
        return float(np.sqrt(np.sum(self._least_gains(rows) ** 2)) + self._excess(rows).sum())

    def counts(self, base: Solution, here: Position, gains: Array) -> Array:
        return gains > self._least_gains(here.rows) + self._excess(here.rows)

    def _least_gains(self, rows: Array) -> Array:
        """Three standard deviations of the chi-squared of n points, in a unit from m others."""
        n, m = 2 * self.outer[rows], self.spectra.sizes[rows]
        return np.sqrt(LEAST_GAIN * 2 * n * (1 + n / m))

    def _excess(self, rows: Array) -> Array:
        """That chi-squared has a long tail, and a higher mean since its unit is an estimate."""
        n, m = 2 * self.outer[rows], self.spectra.sizes[rows]
        return 5 + 2 * n / m

    def is_sound(self, base: Solution, here: Position) -> Array:
        has_enough = self.spectra.sizes[here.rows] > 2 * here.values.shape[1]
        return super().is_sound(base, here) & has_enough


def _between(low: float, high: float) -> float:
    """Return a number of few digits between these."""
    middle = (low + high) / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(2, 17))
    return next((number for number in rounded if low < number < high), float(middle))


class ElasticInPlaceOfStretching(Variant):
    """An elastic line and beta = 1 have no more parameters than a stretched line."""

    condition, kind = Elastic.condition, Elastic.doubt
    fixes_beta = True

    def __init__(self, base: Solution, tag: str) -> None:
        super().__init__(base, tag)
        self.is_held[:, self.spectra.model.betas] = True

    def options(self, row: int) -> dict[str, Any]:
        return {Elastic.tag: True, "beta": 1}

    def carried(self, here: Position) -> Array:
        values = super().carried(here)
        values[:, self.spectra.model.betas] = 1
        return values

    def fit(self, base: Solution, rows: Array) -> Position:
        """The old tau says little about the new one, so that comes from the grid."""
        spectra, is_held, (line,) = self.spectra, self.is_held[rows], self.spectra.model.processes
        values = self.carried(base.here.take(rows))
        values[:, spectra.model.amplitude_of(line)] = 0
        bare = spectra.position(rows, values, without(spectra, is_held, line))
        places, firsts = starts(spectra, bare, is_held, line, 1, is_fine=False)
        return descend(spectra, rows, firsts[places.argsort()], is_held, ROUGH)

    def least_gain(self, rows: Array) -> float:
        return -_AS_WELL * len(rows) ** 0.5

    def counts(self, base: Solution, here: Position, gains: Array) -> Array:
        return gains > -_AS_WELL

    def is_sound(self, base: Solution, here: Position) -> Array:
        """A small change of tau is what the error of beta already allows for."""
        before = base.here.values[here.rows, base.spectra.model.taus[0]]
        differs = np.abs(here.values[:, self.spectra.model.taus[0]] - before) > np.log(2)
        return super().is_sound(base, here) & differs


class FreeBeta(Variant):
    condition, tried = "beta differs from the fixed value", Tried.FOR_A_MISS

    def __init__(self, base: Solution) -> None:
        super().__init__(base)
        self.added = int(self.is_held[0, self.spectra.model.betas].sum())
        self.is_held[:, self.spectra.model.betas] = False

    def options(self, row: int) -> dict[str, Any]:
        return {"beta": None}


def _can_add(model: Model, term: type[Term]) -> bool:
    if term.tried is Tried.NEVER or model.kind not in term.kinds:
        return False
    return len(model.extras) < MOST_EXTRAS if term.is_extra else term.tag not in model.tags


def variants(base: Solution, tries_all: bool, has_misses: bool) -> list[Variant]:
    """Return the alternatives to the model of these fits."""
    model = base.spectra.model
    wanted = {Tried.ALWAYS: True, Tried.BY_DEFAULT: tries_all, Tried.FOR_A_MISS: has_misses}
    terms = [term for term in dict.fromkeys(TERMS.values()) if _can_add(model, term)]
    found: list[Variant] = [OneMoreTerm(base, term.tag) for term in terms if wanted[term.tried]]
    has_free_betas = not base.is_held[0, model.betas].any()
    if tries_all and base.spectra.technique.has_weak_ends:
        found.append(WithoutEnds(base))
    if tries_all and Elastic in terms and has_free_betas:
        found.append(ElasticInPlaceOfStretching(base, Elastic.tag))
    if has_misses and not has_free_betas:
        found.append(FreeBeta(base))
    return found
