"""The laws that tie the tau of a process to the temperature or to Q.

A law is fitted in coordinates that refer to the label of one spectrum. These are far less
correlated than the law's own parameters, which may lie at an infinite temperature.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from ..._estimation.doubts import VAGUE, Doubt, DoubtKind, poorly_determined
from ..._estimation.functions import Array
from .variables import MOMENTUM, TEMPERATURE, Variable

GAS_CONSTANT = 8.314462618e-3  # kJ / (mol K)

LAWS: dict[str, type["Law"]] = {}
"""Every class that has a tag, by that tag."""


class Constant(NamedTuple):
    """A number that a law reports."""

    name: str
    unit: str | None
    """None stands for the unit of tau."""
    is_logarithmic: bool = False
    """Whether it is the logarithm that is fitted, so that a large error is a factor."""


class Chart(NamedTuple):
    """The axes on which a law is drawn."""

    label: str
    scale: str = "linear"


class Law(ABC):
    tag: ClassVar[str]
    """The value of the option. Stored results hold it, so it must never change."""
    title: ClassVar[str]
    variable: ClassVar[Variable]
    parameters: ClassVar[tuple[Constant, ...]]
    chart: ClassVar[Chart]
    if_rejected: ClassVar[str] = "fit without --law"

    def __init_subclass__(cls) -> None:
        if "tag" in vars(cls):
            LAWS[cls.tag] = cls

    def __init__(self, labels: Array, time_unit: float) -> None:
        """`time_unit` is the reported tau over the solver's."""
        self.labels, self.time_unit, self.size = labels, time_unit, len(self.parameters)
        self.low, self.high = np.full(self.size, -np.inf), np.full(self.size, np.inf)

    @abstractmethod
    def log_tau(self, c: Array) -> tuple[Array, Array]:
        """Return the solver's ln tau for each spectrum, and its derivatives by the coordinates."""

    @abstractmethod
    def start(self, rows: Array, log_taus: Array) -> Array:
        """Return coordinates that suit the separate fits of these spectra."""

    @abstractmethod
    def reported(self, c: Array) -> tuple[Sequence[float], Sequence[Sequence[float]]]:
        """Return the parameters, or their logarithms, and their derivatives by the coordinates."""

    @abstractmethod
    def doubts(self, found: Mapping[str, tuple[float, float]], is_at_end: Array) -> list[Doubt]:
        """Judge the values and errors. `is_at_end` says which coordinates are at a bound."""

    @staticmethod
    @abstractmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        """Evaluate the law from its reported parameters."""

    @staticmethod
    def abscissa(labels: Array) -> Array:
        return labels

    def estimates(self, c: Array, covariance: Array) -> dict[str, tuple[float, float]]:
        """Return the value and the error of each parameter."""
        values, slopes = map(np.array, self.reported(c))
        errors = np.sqrt(np.abs(np.sum(slopes @ covariance * slopes, axis=1)))
        found = {}
        for constant, value, error in zip(self.parameters, values, errors, strict=True):
            if constant.is_logarithmic:
                value = np.exp(value) * self.time_unit
                error *= value
            found[constant.name] = float(value), float(error)
        return found


def _if_vague(name: str, value: float, error: float, least: float = 0.0) -> list[Doubt]:
    is_vague = not error <= VAGUE * max(abs(value), least)
    return [poorly_determined(name, float(np.divide(error, abs(value))))] if is_vague else []


def _robust_line(u: Array, log_taus: Array) -> tuple[float, list[float]]:
    """Fit by least absolute deviations, which an outlier hardly moves. Return their sum too."""
    design, weights = np.transpose([np.ones(u.size), u]), np.ones(u.size)
    for _ in range(8):
        c = np.linalg.lstsq(design * weights[:, None], log_taus * weights)[0]
        misses = np.abs(design @ c - log_taus)
        weights = (misses + 0.01) ** -0.5
    return misses.sum(), c.tolist()


class _Straight(Law):
    """ln tau = c0 + c1 u, where u is 0 at the lowest label."""

    u: Array

    def log_tau(self, c: Array) -> tuple[Array, Array]:
        return c[0] + c[1] * self.u, np.transpose([np.ones(self.u.size), self.u])

    def start(self, rows: Array, log_taus: Array) -> Array:
        return np.array(_robust_line(self.u[rows], log_taus)[1])


class _Thermal(Law):
    variable, chart = TEMPERATURE, Chart("1000 / T (1/K)")

    @staticmethod
    def abscissa(labels: Array) -> Array:
        return 1000 / labels


class Arrhenius(_Straight, _Thermal):
    tag, title, if_rejected = "arrhenius", "Arrhenius law", "try --law vft"
    parameters = Constant("tau0", None, True), Constant("energy", "kJ/mol")

    def __init__(self, labels: Array, time_unit: float) -> None:
        super().__init__(labels, time_unit)
        self.u = 1 / (labels / labels.min()) - 1

    def reported(self, c: Array) -> tuple[Sequence[float], Sequence[Sequence[float]]]:
        unit = GAS_CONSTANT * self.labels.min()
        return [c[0] - c[1], unit * c[1]], [[1, -1], [0, unit]]

    def doubts(self, found: Mapping[str, tuple[float, float]], is_at_end: Array) -> list[Doubt]:
        return _if_vague("energy", *found["energy"])

    @staticmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        return np.exp(np.log(values[0]) + values[1] / (GAS_CONSTANT * labels))


class VogelFulcherTammann(_Thermal):
    """ln tau = c0 + c1 u / (1 + c2 u), where u is T over the lowest temperature, minus 1."""

    tag, title = "vft", "VFT law"
    parameters = Constant("tau0", None, True), Constant("B", "K"), Constant("T0", "K")
    # T0 lies below the lowest temperature, by at least and at most these multiples of it.
    _NEAREST, _FARTHEST = 1e-3, 10.0

    def __init__(self, labels: Array, time_unit: float) -> None:
        super().__init__(labels, time_unit)
        self.low[2], self.high[2] = 1 / self._FARTHEST, 1 / self._NEAREST
        self.u = labels / labels.min() - 1

    def log_tau(self, c: Array) -> tuple[Array, Array]:
        bent = self.u / (1 + c[2] * self.u)
        return c[0] + c[1] * bent, np.transpose([np.ones(bent.size), bent, -c[1] * bent**2])

    def start(self, rows: Array, log_taus: Array) -> Array:
        u, bends = self.u[rows], np.geomspace(0.3, 100, 16)
        _, line, bend = min((*_robust_line(u / (1 + bend * u), log_taus), bend) for bend in bends)
        return np.array([*line, bend])

    def reported(self, c: Array) -> tuple[Sequence[float], Sequence[Sequence[float]]]:
        d, t = 1 / c[2], self.labels.min()  # the lowest temperature t is above T0 by t d
        values = [c[0] + c[1] * d, -c[1] * t * d**2, t * (1 - d)]
        slopes = [[1, d, -c[1] * d**2], [0, -t * d**2, 2 * c[1] * t * d**3], [0, 0, t * d**2]]
        return values, slopes

    def doubts(self, found: Mapping[str, tuple[float, float]], is_at_end: Array) -> list[Doubt]:
        value, error = found["T0"]
        if is_at_end.any():
            message = f"T0 has run into its bound, {value:.4g} K; try --law arrhenius"
            return [Doubt(DoubtKind.AT_LIMIT, "T0", message)]
        if not error <= VAGUE * value:
            message = (
                f"T0 = {value:.3g} +/- {error:.2g} K is not clearly above 0; try --law arrhenius"
            )
            return [Doubt(DoubtKind.POORLY_DETERMINED, "T0", message)]
        return _if_vague("B", *found["B"])

    @staticmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        return np.exp(np.log(values[0]) + values[1] / (labels - values[2]))


class Power(_Straight):
    tag, title, variable, chart = "power", "power law", MOMENTUM, Chart("Q (1/Angstrom)", "log")
    parameters = Constant("tau1", None, True), Constant("exponent", "")

    def __init__(self, labels: Array, time_unit: float) -> None:
        super().__init__(labels, time_unit)
        self.u = np.log(labels / labels.min())

    def reported(self, c: Array) -> tuple[Sequence[float], Sequence[Sequence[float]]]:
        shift = np.log(self.labels.min())
        return [c[0] - c[1] * shift, -c[1]], [[1, -shift], [0, -1]]

    def doubts(self, found: Mapping[str, tuple[float, float]], is_at_end: Array) -> list[Doubt]:
        """An exponent of 0 is a sound result: the motion is localised."""
        return _if_vague("exponent", *found["exponent"], least=1.0)

    @staticmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        return values[0] * labels ** -values[1]
