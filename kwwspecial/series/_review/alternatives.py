"""Fit the spectra with each variant of their model, and see how far the results move.

The program never chooses among the models, since only the user knows what the sample holds.
"""

from typing import NamedTuple

import numpy as np

from ..._estimation.doubts import VAGUE, Doubt, Scope
from ..._estimation.functions import Array
from .._model.model import Model
from .._model.term import Tried
from .._solve.separate import Progress, Solution, in_parts
from .._solve.spectra import Position, pooled
from .variant import Variant
from .variants import variants

# In choosing the advice, one more parameter must gain this much in chi-squared.
_PRICE = 4.0


class Trial(NamedTuple):
    """The fits of some spectra with one variant."""

    variant: Variant
    here: Position
    gains: Array
    is_sound: Array
    counts: Array
    values: dict[str, Array]
    """The reported entries."""
    shared: dict[str, float]
    """The shared parameters, if all spectra have been fitted together and the variant counts."""

    @property
    def is_alternative(self) -> bool:
        """Any other trial only serves for the advice about a miss."""
        return self.variant.tried is not Tried.FOR_A_MISS


def reported(model: Model, here: Position) -> dict[str, Array]:
    return dict(zip(model.units, model.reported(here.values)[0].T, strict=True))


def as_trial(variant: Variant, base: Solution, here: Position) -> Trial:
    gains, is_sound = variant.gains(base, here), variant.is_sound(base, here)
    counts = variant.counts(base, here, gains) & is_sound
    return Trial(variant, here, gains, is_sound, counts, reported(variant.spectra.model, here), {})


def try_variants(base: Solution, tries_all: bool, progress: Progress) -> list[Trial]:
    missed, trials = np.flatnonzero(base.errors.is_missed), []
    for variant in variants(base, tries_all, bool(missed.size)):
        rows = missed if variant.tried is Tried.FOR_A_MISS else base.spectra.rows
        fits = [variant.fit(base, part) for part in in_parts(rows, progress, "alternatives")]
        trials.append(as_trial(variant, base, pooled(fits)))
    return trials


def change(value: Array | float, other: Array | float, is_time: bool) -> Array:
    """For a time, it is the value times the ratio minus 1, with the ratio taken above 1."""
    if is_time:
        return value * (np.maximum(np.divide(other, value), np.divide(value, other)) - 1)
    return np.abs(np.subtract(other, value))


class Comparison:
    """What the trials say about each fit of the user's model."""

    def __init__(self, base: Solution, trials: list[Trial]) -> None:
        self.model, self.trials = base.spectra.model, trials
        self.values, count = reported(self.model, base.here), len(base.here.rows)
        results = [entry for process in self.model.processes for entry in process.results]
        self.errors = {entry.name: np.zeros(count) for entry in results}
        """The model errors."""
        self.merits = np.full((len(trials), count), -np.inf)
        """How well each trial serves as advice for each spectrum, if it counts."""
        for number, trial in enumerate(trials):
            rows = trial.here.rows[trial.counts]
            left = trial.here.squares[trial.counts] / base.here.squares[rows]
            left *= base.spectra.sizes[rows] / trial.variant.spectra.sizes[rows]
            self.merits[number, rows] = (
                -base.spectra.sizes[rows] * np.log(left + 1e-9) - _PRICE * trial.variant.added
            )
            for name, unit, _ in results if trial.is_alternative else []:
                changes = change(
                    self.values[name][rows], trial.values[name][trial.counts], bool(unit)
                )
                self.errors[name][rows] = np.maximum(self.errors[name][rows], changes)

    def remedy(self, row: int, cause: str = "") -> Trial | None:
        """Return the trial that does most for this spectrum, if any counts."""
        is_wanted = [cause in ("", trial.variant.condition) for trial in self.trials]
        merits = np.where(is_wanted, self.merits[:, row], -np.inf)
        return self.trials[merits.argmax()] if np.isfinite(merits).any() else None

    def doubts(self, row: int) -> list[Doubt]:
        """A model error is held to the same limit as a statistical one."""
        found = []
        for name in (process.tau.name for process in self.model.processes):
            value, unit = self.values[name][row], self.model.units[name]
            if not self.errors[name][row] > VAGUE * value:
                continue
            trial = next(
                trial
                for trial in (self.trials[n] for n in np.argsort(-self.merits[:, row]))
                if trial.is_alternative
                and trial.counts[row]
                and change(value, trial.values[name][row], True) > VAGUE * value
            )
            variant = trial.variant
            message = (
                f"{name} depends on the model: if {variant.condition}, it is "
                f"{trial.values[name][row]:.3g} {unit} and not {value:.3g} {unit}; "
                f"to allow for that, {variant.advice(row)}"
            )
            found.append(Doubt(variant.kind, name, message, Scope.PARAMETER, variant.condition))
        return found
