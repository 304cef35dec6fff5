"""The terms of a neutron spectrum. All lines have one centre, and are convolved."""

import math
from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from ..._estimation.derived import at_unit_tau
from ..._estimation.doubts import DoubtKind
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import TINY
from ..._ufuncs.registry import _bin_mean
from ...models import half_width
from ...models._smooth import elastic_of_batch, lines_of_batch, values_of_batch
from .process import Process
from .term import Derived, Entry, Parameter, Points, Rank, Role, Term, TimeUnit, Tried

HBAR = 0.6582119569  # meV ps. With E in meV for omega, tau comes out in units of hbar / meV.
_CENTRE = Parameter("centre", Role.POSITION, unit="meV")
_AREA = Parameter("area", Role.AMPLITUDE, 0.0)


def _line(points: Points, centre: Array, tau: Array, beta: Array, by_beta: bool = True) -> Array:
    """Return the convolved KWW line, and its derivatives by the centre, ln tau and beta."""
    omega = points.x - centre
    rows = lines_of_batch(
        points.resolutions, omega, points.width, tau[:, 0], beta[:, 0], by_beta=by_beta
    )
    rows[:, 1] *= -1
    rows[:, 2] *= tau
    return rows


def _line_alone(points: Points, centre: Array, tau: Array, beta: Array) -> Array:
    omega = points.x - centre
    return values_of_batch(points.resolutions, omega, points.width, tau[:, 0], beta[:, 0])


def _box_means(distances: Array, boxes: Array, tau: float, beta: float) -> Array:
    return _bin_mean(distances - boxes / 2, distances + boxes / 2, boxes, tau, beta)


class NeutronTerm(Term):
    kinds = ("neutron",)
    time_unit = TimeUnit("ps", 1e-12, HBAR)


class Convolved(NeutronTerm):
    """A line. The noise of the resolution reaches a fit through these terms."""

    @abstractmethod
    def unconvolved(
        self, amplitude: float, distances: Array, boxes: Array, *shapes: float
    ) -> Array:
        """Return the means of the line over boxes, before the convolution.

        The boxes have these widths, and lie at these even distances from the line's centre.
        """


class Line(Process, Convolved):
    tag, title, amplitude = "kww", "KWW line", _AREA

    def __init__(self, kind: str, number: int = 1) -> None:
        super().__init__(kind, number)
        self.shapes = _CENTRE, self.tau, self.beta

    def curves(self, points: Points, *shapes: Array) -> Array:
        centre, tau, beta = shapes
        return _line(points, centre, tau, beta)

    def values(self, points: Points, *shapes: Array) -> Array:
        return _line_alone(points, *shapes)

    def log_rate(self, *exponents: float) -> float:
        return math.log(at_unit_tau(half_width, *exponents))

    def entries(self) -> list[Entry]:
        return [*self.results, self._entry(self.amplitude), self._entry(_CENTRE)]

    def unconvolved(
        self, amplitude: float, distances: Array, boxes: Array, *shapes: float
    ) -> Array:
        _, tau, beta = shapes
        return amplitude * _box_means(distances, boxes, tau, beta)


class Lorentzian(Convolved):
    """A second line, which is wider than the KWW line."""

    tag, is_extra = "lorentzian", True
    tried, condition = Tried.BY_DEFAULT, "the sample has a faster process"
    # Once a line is e times as wide as the window, it hardly differs from the background.
    _WIDEST = -1.0

    def __init__(self, kind: str, number: int = 1) -> None:
        super().__init__(kind, number)
        if number > 1:
            self.condition = "the sample has one more line"
        self.title = f"Lorentzian {self.suffix}".rstrip()
        self.amplitude = Parameter(f"lorentzian_area{self.suffix}", Role.AMPLITUDE, 0.0)
        tau = Parameter(f"lorentzian_tau{self.suffix}", Role.TIME, self._WIDEST, below="tau")
        self.shapes = _CENTRE, tau

    def curves(self, points: Points, *shapes: Array) -> Array:
        centre, tau = shapes
        return _line(points, centre, tau, np.ones_like(tau), by_beta=False)[:, :3]

    def values(self, points: Points, *shapes: Array) -> Array:
        centre, tau = shapes
        return _line_alone(points, centre, tau, np.ones_like(tau))

    def unconvolved(
        self, amplitude: float, distances: Array, boxes: Array, *shapes: float
    ) -> Array:
        _, tau = shapes
        return amplitude * _box_means(distances, boxes, tau, 1.0)


class Elastic(Convolved):
    tag, title, rank, share = "elastic", "elastic line", Rank.FURTHER, "fraction"
    tried, condition, doubt = Tried.ALWAYS, "there is an elastic line", DoubtKind.ELASTIC_LINE
    is_imitated = True  # by a long tau with a small beta
    amplitude, shapes = Parameter("elastic", Role.AMPLITUDE, 0.0), (_CENTRE,)

    def curves(self, points: Points, *shapes: Array) -> Array:
        (centre,) = shapes
        rows = elastic_of_batch(points.resolutions, points.x - centre, points.width)
        rows[:, 1] *= -1  # by the centre, and not by omega
        return rows

    def entries(self) -> list[Entry]:
        return [self._entry(self.amplitude), Entry(self.share, "", self.rank)]

    def derived(self, values: Mapping[str, Array]) -> dict[str, Derived]:
        """The share of the elastic line in its sum with the KWW line."""
        total = values[_AREA.name] + values[self.amplitude.name] + TINY
        share = values[self.amplitude.name] / total
        slopes = {self.amplitude.name: (1 - share) / total, _AREA.name: -share / total}
        return {self.share: Derived(share, slopes)}

    def unconvolved(
        self, amplitude: float, distances: Array, boxes: Array, *shapes: float
    ) -> Array:
        step = distances[1]
        return amplitude / boxes * np.clip(boxes / (2 * step) + 0.5 - distances / step, 0, 1)


class Background(NeutronTerm):
    tag, title, rank, is_baseline = "background", "background", Rank.BACKGROUND, True
    amplitude = Parameter("background", Role.AMPLITUDE)

    def curves(self, points: Points, *shapes: Array) -> Array:
        return np.ones_like(points.x)[:, None]


class Slope(Background):
    tag = "slope"
    amplitude = Parameter("slope", Role.AMPLITUDE, unit="per meV")

    def curves(self, points: Points, *shapes: Array) -> Array:
        return points.x[:, None]


class Container(NeutronTerm):
    """The measured spectrum of the empty cell."""

    tag, title, is_measured = "container", "empty cell", True
    amplitude = Parameter("container_scale", Role.AMPLITUDE, 0.0)

    def curves(self, points: Points, *shapes: Array) -> Array:
        return points.cell[:, None]

    @property
    def printed(self) -> list[str]:
        return [self.amplitude.name]
