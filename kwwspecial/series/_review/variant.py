"""What every variant of a model must tell: how it is fitted, what it gains, and when it counts."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..._estimation.doubts import DoubtKind
from ..._estimation.functions import Array
from .._model.model import Model
from .._model.term import Tried
from .._solve.descent import descend
from .._solve.search import blank
from .._solve.separate import Solution
from .._solve.spectra import Position

# An alternative counts if it lowers chi-squared by this much, which is three standard errors.
LEAST_GAIN = 9.0
# The mean gains of one more parameter by chance. An amplitude gains half of the usual 1, since it
# cannot be negative. A time or an exponent gains more, since the search picks the best of many
# minima: in simulated sweeps, a Cole-Cole process gains 3.0 to 3.5 with all three.
_OF_AMPLITUDE, _OF_SHAPE = 0.5, 1.75


class Variant(ABC):
    condition: str
    """What the sample must hold for this model to be the right one."""
    kind = DoubtKind.MODEL_DEPENDENT
    tried = Tried.BY_DEFAULT
    added = 0
    """The number of further parameters."""
    fixes_beta = False

    def __init__(self, base: Solution, *tags: str) -> None:
        """`tags` are those of the terms that are added to the model."""
        model = Model(base.spectra.model.kind, [*base.spectra.model.tags, *tags])
        self.spectra, self.tags = base.spectra.with_model(model), tags
        self.kept = [model.column[name] for name in base.spectra.model.names]
        """Where the columns of the user's model are in this one."""
        self.is_held = self.spectra.is_absent.copy()
        self.is_held[:, self.kept] = base.is_held

    def beside(self, base: Solution) -> "Variant":
        """Return the same variant for other fits of the same model."""
        return type(self)(base, *self.tags)

    @abstractmethod
    def options(self, row: int) -> dict[str, Any]:
        """Return the keywords that give this model, in place of the user's."""

    def flags(self, options: dict[str, Any]) -> str:
        """Return what to add to the user's command."""
        words = []
        for name, value in options.items():
            words += [f"--{name}"] + (
                [] if value is True else ["free" if value is None else str(value)]
            )
        return " ".join(words)

    def advice(self, row: int) -> str:
        return f"add {self.flags(self.options(row))}"

    def carried(self, here: Position) -> Array:
        """Return fits of the user's model as values of this one, with any new amplitude at 0."""
        nothing_held = np.full((len(here.rows), self.is_held.shape[1]), np.nan)
        values = blank(self.spectra, here.rows, nothing_held)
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
            other = self.spectra.curve(batch, places, here.values[chosen])
            changes, noise = ((other - curve) * weights) ** 2, (sigma * weights) ** 2
            where_changed = np.sum(changes * noise, axis=1) / changes.sum(axis=1)
            factors[chosen] = np.fmax(factors[chosen], where_changed / noise.mean(axis=1))
        return np.maximum(factors, 1)

    def least_gain(self, rows: Array) -> float:
        """Return what these spectra must gain together.

        The variance of a gain by chance is up to 2.5 times its mean.
        """
        by_chance = (_OF_AMPLITUDE + _OF_SHAPE * (self.added - 1)) * (len(rows) - 1)
        return LEAST_GAIN + by_chance + 2 * (2.5 * by_chance) ** 0.5

    def counts(self, base: Solution, here: Position, gains: Array) -> Array:
        """Return for which spectra the gain is significant, each by itself."""
        return gains > LEAST_GAIN

    def is_sound(self, base: Solution, here: Position) -> Array:
        """Return which fits are a true alternative, whatever they gain."""
        return np.isfinite(here.squares)
