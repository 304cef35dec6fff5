"""What is fitted, whatever the kind of measurement.

Spectra of equal length form a batch, which NumPy treats in one call. For one short spectrum, the
calls would cost many times their arithmetic.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..._estimation.doubts import Doubt
from ..._estimation.functions import Array
from ..._estimation.guess.start import Search
from ...models import SmoothResolution

# The longest step of a descent is a few of these units: 1 in ln tau, and this much in beta.
_BETA_UNIT = 0.3


class Layout(NamedTuple):
    """The parameters of a fit, as columns of an array.

    They are ln tau and beta of each process, perhaps a centre, and then the amplitudes, in which
    the model is linear.
    """

    names: list[str]
    processes: int
    shapes: int
    """The number of columns before the amplitudes."""
    links: list[tuple[int, int]]
    """For each derivative in `Batch.terms`: by which column it is, and the column of its factor."""
    units: dict[str, str]
    """The parameters that are reported, with their units."""
    time_unit: float = 1.0
    """The reported tau over the fit's."""

    @property
    def taus(self) -> list[int]:
        return list(range(0, 2 * self.processes, 2))

    @property
    def betas(self) -> list[int]:
        return list(range(1, 2 * self.processes, 2))


@dataclass(eq=False)
class Problem:
    """The points of a spectrum that are fitted."""

    axis: Array
    """The energies in meV, or the frequencies in Hz."""
    x: Array
    """The same as angular frequencies."""
    data: Array
    """Real numbers. The loss of a sweep follows its real part."""
    least: dict[str, float]
    """The lower bounds of the amplitudes that are fitted. Any other amplitude is held at 0."""
    doubts: list[Doubt] = field(default_factory=list)
    resolution: SmoothResolution | None = None
    width: Array | None = None

    @property
    def size(self) -> Hashable:
        return self.x.size, self.data.size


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
    effects: Sequence[tuple[Hashable, Array] | None]
    """For a noisy resolution: which one it is, and how each bin moves the normal equations."""


# The line about the noise mentions a factor on the errors from this size on.
NOTABLE_FACTOR = 1.05


def as_findings(names: Sequence[str], figures: Sequence[Array]) -> list[dict[str, float]]:
    return [dict(zip(names, row, strict=True)) for row in np.transpose(figures).tolist()]


class Batch(ABC):
    """Spectra of equal length, with a row for each in every array."""

    weights: Array

    def __init__(self, layout: Layout, problems: Sequence[Problem], is_plain: bool) -> None:
        self.layout, self.problems, self.is_plain = layout, problems, is_plain
        self.x = np.array([problem.x for problem in problems])
        self.data = np.array([problem.data for problem in problems])
        self.scale = np.ones((len(problems), 1))  # of the weights, for a joint fit
        count = len(layout.names) - layout.shapes + len(layout.links)
        self._terms = np.zeros((len(problems), count, self.data.shape[1]))
        self._shapes = np.full((len(problems), layout.shapes), np.nan)

    def terms(self, rows: Array, shapes: Array) -> Array:
        """Return the curve that each amplitude multiplies, and then the derivatives of these.

        The last ones are kept, since a fit often comes back with new weights.
        """
        is_new = (self._shapes[rows] != shapes).any(axis=1)
        if is_new.any():
            self._terms[rows[is_new]] = self._evaluate(rows[is_new], shapes[is_new])
            self._shapes[rows] = shapes
        return self._terms[rows]

    def guess(self, row: int, held: Array, is_rough: bool) -> tuple[list[float], list[float]]:
        """Return starting values for the shapes, and their units. `held` is NaN where free."""
        pairs = held[: 2 * self.layout.processes].reshape(-1, 2).tolist()
        fixed = [
            (None if log_tau != log_tau else np.exp(log_tau), None if beta != beta else beta)
            for log_tau, beta in pairs
        ]
        search = self._search(row, fixed)
        if is_rough:
            centre, *shapes = search.rough_line().shape
        else:
            peaks = search.start().peaks[: len(pairs)]
            shapes = [x for peak in peaks for x in (np.log(peak["tau"]), peak["beta"])]
            centre = peaks[0]["center"]
        units = [1.0, _BETA_UNIT] * len(pairs) + [search.data.shift]
        return [*shapes, centre][: self.layout.shapes], units[: self.layout.shapes]

    @abstractmethod
    def _evaluate(self, rows: Array, shapes: Array) -> Array: ...

    @abstractmethod
    def _search(self, row: int, fixed: list[tuple[float | None, float | None]]) -> Search: ...

    @abstractmethod
    def estimate_noise(self, values: Array, curve: Array) -> None:
        """Find the noise from the data and these fits."""

    @abstractmethod
    def sigma(self, curve: Array) -> Array:
        """Return the standard deviations that the noise has on these curves, but for a factor."""

    @abstractmethod
    def scatter(self, values: Array, curve: Array, jacobian: Array, inverse: Array) -> Scatter:
        """`jacobian` is weighted, and `inverse` is that of the normal equations."""

    @abstractmethod
    def advice(self, row: int, values: Array, squares: Array) -> str:
        """Say what to do about a miss, from where the squared residuals are large."""
