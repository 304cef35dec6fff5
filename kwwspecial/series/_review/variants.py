"""The other models with which each spectrum is fitted again, and when each of them counts."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..._estimation.doubts import VAGUE, DoubtKind
from ..._estimation.functions import Array
from .._model.model import MOST_EXTRAS, Model
from .._model.neutron import Elastic
from .._model.term import TERMS, Term, Tried
from .._solve.assignment import slowest_first
from .._solve.descent import NEAR, ROUGH, descend
from .._solve.grid import starts, without
from .._solve.search import Search, blank
from .._solve.separate import Solution
from .._solve.spectra import Position, pooled

# An alternative counts if it lowers chi-squared by this much, which is three standard errors.
LEAST_GAIN = 9.0
# Further starts are tried if the first one gains this much. Noise alone seldom gives more.
_PROMISING = 3.0
_STARTS = 3
# A new term has displaced a process that keeps less than this share of its area in the window.
_KEPT = 0.25
# The share of the points at each end that an alternative leaves out
_OUTER = 0.1
# A model with as many parameters fits about as well if its chi-squared is higher by less than this.
_AS_WELL = 4.0
# A term that a process can imitate counts without a gain, if it changes tau by this factor.
_LARGE_FACTOR = 3.0


class Variant(ABC):
    condition: str
    """What the sample must hold for this model to be the right one."""
    kind = DoubtKind.MODEL_DEPENDENT
    tried = Tried.BY_DEFAULT
    added = 0
    """The number of further parameters."""
    fixes_beta = False

    def __init__(self, base: Solution, model: Model) -> None:
        self.spectra = base.spectra.with_model(model)
        self.kept = [model.column[name] for name in base.spectra.model.names]
        """Where the columns of the user's model are in this one."""
        self.is_held = self.spectra.is_absent.copy()
        self.is_held[:, self.kept] = base.is_held

    def beside(self, base: Solution) -> "Variant":
        """Return the same variant for other fits of the same model."""
        return type(self)(base)  # type: ignore[call-arg]  # each subclass finds its model

    @abstractmethod
    def options(self, row: int) -> dict[str, Any]:
        """Return the keywords that give this model, in place of the user's."""

    def flags(self, options: dict[str, Any]) -> str:
        """Return what to add to the user's command."""
        pairs = options.items()
        return " ".join(
            f"--{k}" if v is True else f"--{k} {'free' if v is None else v}" for k, v in pairs
        )

    def advice(self, row: int) -> str:
        return f"add {self.flags(self.options(row))}"

    def carried(self, here: Position) -> Array:
        """Return fits of the user's model as values of this one, with any new amplitude at 0."""
        values = blank(
            self.spectra, here.rows, np.full((len(here.rows), self.is_held.shape[1]), np.nan)
        )
        values[:, self.kept] = here.values
        return values

    def fit(self, base: Solution, rows: Array) -> Position:
        return descend(self.spectra, rows, self.carried(base.here.take(rows)), self.is_held[rows])

    def gains(self, base: Solution, here: Position) -> Array:
        """Return by how much chi-squared falls, beyond 1 for each point that is left out.

        The unit is the noise of the better fit, so a misfit of the other does not count as noise.
        """
        before, spectra = base.here.take(here.rows), self.spectra
        by_chance = spectra.variance(here) * (base.spectra.sizes - spectra.sizes)[here.rows]
        falls = before.squares - here.squares - by_chance
        unit = np.where(falls > 0, spectra.noise_unit(here), base.spectra.noise_unit(before))
        return falls / unit / self._of_resolution(base, here)

    def _of_resolution(self, base: Solution, here: Position) -> Array:
        """Return by how much the noise of the resolution raises the gain that chance can give.

        For a narrow line, it acts as on tau. For an elastic line, it is largest at the peak.
        """
        points = [base.errors.points[row] for row in here.rows.tolist()]
        factors = np.array([point.findings.get("resolution", 0.0) for point in points])
        for batch, places, chosen in self.spectra.by_batch(here.rows) if factors.any() else ():
            curve, sigma = np.array([points[n][:2] for n in chosen]).swapaxes(0, 1)
            weights = base.spectra.weights_at(batch, places, base.here.values[here.rows[chosen]])[0]
            changes = (
                (self.spectra.curve(batch, places, here.values[chosen]) - curve) * weights
            ) ** 2
            noise = (sigma * weights) ** 2
            where_changed = np.sum(changes * noise, axis=1) / changes.sum(axis=1)
            factors[chosen] = np.fmax(factors[chosen], where_changed / noise.mean(axis=1))
        return np.maximum(factors, 1)

    def least_gain(self, rows: Array) -> float:
        """Return what these spectra must gain together.

        By chance, each parameter gains about 1, but an amplitude only half of that, since it cannot
        be negative. The variance of such a gain is up to 2.5 times its mean.
        """
        by_chance = (self.added - 0.5) * (len(rows) - 1)
        return LEAST_GAIN + by_chance + 2 * (2.5 * by_chance) ** 0.5

    def counts(self, base: Solution, here: Position, gains: Array) -> Array:
        """Return for which spectra the gain is significant, each by itself."""
        return gains > LEAST_GAIN

    def is_sound(self, base: Solution, here: Position) -> Array:
        """Return which fits are a true alternative, whatever they gain."""
        return np.isfinite(here.squares)


class OneMoreTerm(Variant):
    def __init__(self, base: Solution, tag: str) -> None:
        model = base.spectra.model
        super().__init__(base, Model(model.kind, [*model.tags, tag]))
        self.term = term = self.spectra.model.terms[-1]
        self.condition, self.kind, self.tried = term.condition, term.doubt, term.tried
        self.added = 1 + len(term.own_shapes)

    def beside(self, base: Solution) -> Variant:
        return OneMoreTerm(base, self.term.tag)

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
                was_lost = base.errors.is_missed[rows] & (
                    base.errors.covariance[rows, tau, tau] > VAGUE**2
                )
                is_sound[chosen] &= is_kept | (was_lost & new.any(axis=1))
        return is_sound


class WithoutEnds(Variant):
    """At the edges of its range, a spectrometer often has artefacts."""

    condition = "the outermost points are unreliable"

    def __init__(self, base: Solution) -> None:
        super().__init__(base, base.spectra.model)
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

    def __init__(self, base: Solution) -> None:
        model = base.spectra.model
        super().__init__(base, Model(model.kind, [*model.tags, Elastic.tag]))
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
        super().__init__(base, base.spectra.model)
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
        found.append(ElasticInPlaceOfStretching(base))
    if has_misses and not has_free_betas:
        found.append(FreeBeta(base))
    return found
