"""The data that are fitted, whatever the technique.

Spectra of equal length form a batch, which NumPy treats in one call. For one short spectrum, the
calls would cost many times their arithmetic.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from ..._estimation.doubts import Doubt
from ..._estimation.functions import Array
from ...models import SmoothResolution
from .._model.model import Model
from .._model.term import Points
from .cell import Cell
from .glitches import doubt_of

# The line about the noise mentions a factor on the errors from this size on.
NOTABLE_FACTOR = 1.05


@dataclass(eq=False)
class Problem:
    """The points of a spectrum that are fitted."""

    axis: Array
    """The energies in meV, or the frequencies in Hz."""
    data: Array
    """Real numbers. The loss of a sweep follows its real part."""
    doubts: list[Doubt] = field(default_factory=list)
    resolution: SmoothResolution | None = None
    width: Array | None = None
    cell: Cell | None = None

    @property
    def size(self) -> Hashable:
        return self.axis.size, self.data.size

    def without(self, is_bad: Array) -> Self:
        """Return the problem without these points of the axis, and with a doubt that names them."""
        data = self.data.reshape(-1, self.axis.size)[:, ~is_bad].ravel()
        doubts = [*self.doubts, doubt_of(self.axis[is_bad])]
        return replace(self, axis=self.axis[~is_bad], data=data, doubts=doubts)


class Fitted(NamedTuple):
    """The fits of all spectra of a batch."""

    model: Model
    values: Array
    curve: Array
    expected: Array
    """The curve without the noise of the empty cell, as far as the residuals tell that."""
    weights: Array
    jacobian: Array
    """It is weighted."""
    inverse: Array
    """That of the normal equations."""


class Effect(NamedTuple):
    """What the noise of another measurement, which may serve many spectra, does to one fit."""

    name: str
    source: Hashable
    row: int
    response: Array
    """How the noise of each of its bins moves the right side of the normal equations."""


class Scatter(NamedTuple):
    """What the residuals of a batch show."""

    variances: Array
    """Those that each point has for the errors of a smooth curve."""
    sigma: Array
    """The standard deviation of each residual."""
    goodness: Array
    misses: list[str]
    """By how much each fit misses its data, or nothing."""
    findings: list[dict[str, float]]
    """Figures about the noise, for the report."""
    bad_points: Array
    """Which points of each `Problem.axis` are faults of the measurement."""
    effects: Sequence[Effect] = ()
    bias: Array | None = None
    """How each right side of the normal equations would change without a flat background under the
    resolution."""


def as_findings(names: Sequence[str], figures: Sequence[Array]) -> list[dict[str, float]]:
    return [dict(zip(names, row, strict=True)) for row in np.transpose(figures).tolist()]


class Batch(ABC):
    """Spectra of equal length, with a row for each in every array."""

    points: Points
    first_weights: Array
    """Until there is a fit, the weights come from the data."""
    resolved: Array
    """The logarithms of the shortest and the longest time that each spectrum resolves."""
    sought: Array
    """The same for the times at which a search first tries a term."""
    centres: Array
    """The places where each peak may lie, the likeliest first."""
    shift: Array
    """A typical change of each centre."""
    loss = slice(None)
    """The part of `data` in which a process makes a peak."""
    cell_variance: Array

    def __init__(self, problems: Sequence[Problem], is_plain: bool) -> None:
        self.problems, self.is_plain = problems, is_plain
        self.data = np.array([problem.data for problem in problems])

    def as_data(self, curves: Array) -> Array:
        """Return the parts of these curves that have been measured, in the layout of `data`."""
        return curves

    @abstractmethod
    def estimate_noise(self, model: Model, values: Array, curve: Array) -> None:
        """Find the noise from the data and these fits."""

    @abstractmethod
    def sigma(self, curve: Array) -> Array:
        """Return the standard deviations that the noise has on these curves, but for a factor."""

    @abstractmethod
    def scatter(self, fitted: Fitted) -> Scatter: ...

    @abstractmethod
    def advice(self, model: Model, row: int, values: Array, squares: Array) -> str:
        """Say what to do about a miss, from where the squared residuals are large."""
