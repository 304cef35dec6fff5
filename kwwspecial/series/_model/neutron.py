"""The terms of a neutron spectrum. All lines have one centre, and are convolved."""

from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from ..._estimation.functions import Array
from ..._estimation.weights.scatter import TINY
from ..._ufuncs.registry import _bin_mean
from .process import Process
from .term import Derived, Entry, Parameter, Points, Rank, Role, Term

HBAR = 0.6582119569  # meV ps. With E in meV for omega, tau comes out in units of hbar / meV.
_CENTRE = Parameter("centre", Role.POSITION, unit="meV")
_AREA = Parameter("area", Role.AMPLITUDE, 0.0)


class NeutronTerm(Term):
    kinds = ("neutron",)
    time_unit = "ps", HBAR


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
        arguments = points.resolutions, points.x - centre, tau.flat, beta.flat, points.width
        rows = np.array(
            [r.convolve_grad(x, t, b, width=w) for r, x, t, b, w in zip(*arguments, strict=True)]
        )
        rows[:, 1] *= -1  # by the centre, and not by omega
        rows[:, 2] *= tau
        return rows

    def entries(self) -> list[Entry]:
        return [*self.results, self._entry(self.amplitude), self._entry(_CENTRE)]

    def unconvolved(
        self, amplitude: float, distances: Array, boxes: Array, *shapes: float
    ) -> Array:
        _, tau, beta = shapes
        return amplitude * _bin_mean(distances - boxes / 2, distances + boxes / 2, boxes, tau, beta)


class Elastic(Convolved):
    tag, title, rank, share = "elastic", "elastic line", Rank.FURTHER, "fraction"
    amplitude, shapes = Parameter("elastic", Role.AMPLITUDE, 0.0), (_CENTRE,)

    def curves(self, points: Points, *shapes: Array) -> Array:
        (centre,) = shapes
        arguments = points.resolutions, points.x - centre, points.width
        rows = np.array([r.elastic_grad(x, width=w) for r, x, w in zip(*arguments, strict=True)])
        rows[:, 1] *= -1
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
