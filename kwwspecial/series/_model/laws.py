"""The laws that tie the tau of a process to the temperature or to Q.

A law is fitted in coordinates that refer to the label of one spectrum. These are far less
correlated than the law's own parameters, which may lie at an infinite temperature.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from ..._estimation.doubts import VAGUE, Doubt, DoubtKind, poorly_determined
from ..._estimation.functions import Array
from .term import TimeUnit
from .variables import MOMENTUM, TEMPERATURE, Variable

GAS_CONSTANT = 8.314462618e-3  # kJ / (mol K)
_TAU_OF_GLASS = 100.0  # s

Estimates = Mapping[str, tuple[float, float]]
Reported = tuple[Sequence[float], Sequence[Sequence[float]]]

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
    """The horizontal axis on which a law is drawn."""

    label: str
    abscissa: Callable[[Array], Array]
    """From the temperature in K, or from Q."""
    scale: str = "linear"


_OVER_Q = Chart("Q (1/Angstrom)", np.array, "log")


class Law(ABC):
    tag: ClassVar[str]
    """The value of the option. Stored results hold it, so it must never change."""
    title: ClassVar[str]
    variable: ClassVar[Variable]
    kinds: ClassVar[tuple[str, ...]] = ("neutron", "dielectric", "modulus")
    parameters: ClassVar[tuple[Constant, ...]]
    derived: ClassVar[tuple[Constant, ...]] = ()
    """What `reported` returns after the parameters."""
    ties_mean_time: ClassVar[bool] = False
    """Whether the law gives the mean time, and not tau. The mean time is then meant wherever the
    methods speak of tau."""
    chart: ClassVar[Chart]
    rate_chart: ClassVar[Chart | None] = None
    """If there is one, the figure also shows one over the mean time on it."""
    if_rejected: ClassVar[str] = "fit without --law"

    def __init_subclass__(cls) -> None:
        if "tag" in vars(cls):
            LAWS[cls.tag] = cls

    def __init__(self, labels: Array, time_unit: TimeUnit, process: int) -> None:
        self.labels, self.time_unit, self.size = labels, time_unit, len(self.parameters)
        self.key = ProcessLaw(process, type(self)).key
        self.low, self.high = np.full(self.size, -np.inf), np.full(self.size, np.inf)

    @abstractmethod
    def log_tau(self, c: Array) -> tuple[Array, Array]:
        """Return the solver's ln tau for each spectrum, and its derivatives by the coordinates."""

    @abstractmethod
    def start(self, rows: Array, log_taus: Array) -> Array:
        """Return coordinates that suit the separate fits of these spectra."""

    @abstractmethod
    def reported(self, c: Array) -> Reported:
        """Return the parameters, or their logarithms, and their derivatives by the coordinates."""

    @abstractmethod
    def doubts(self, found: Estimates, is_at_end: Array) -> list[Doubt]:
        """Judge the values and errors. `is_at_end` says which coordinates are at a bound."""

    @staticmethod
    @abstractmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        """Evaluate the law from its reported parameters."""

    def estimates(self, c: Array, covariance: Array) -> dict[str, tuple[float, float]]:
        """Return the value and the error of each parameter, and of what is derived from them."""
        values, slopes = map(np.array, self.reported(c))
        errors = np.sqrt(np.abs(np.sum(slopes @ covariance * slopes, axis=1)))
        found = {}
        for constant, value, error in zip(
            self.parameters + self.derived, values, errors, strict=True
        ):
            if constant.is_logarithmic:
                value = np.exp(value) * self.time_unit.size
                error *= value
            found[self.key(constant.name)] = float(value), float(error)
        return found

    def _if_vague(self, name: str, found: Estimates, least: float = 0.0) -> list[Doubt]:
        value, error = found[self.key(name)]
        if error <= VAGUE * max(abs(value), least):
            return []
        return [poorly_determined(self.key(name), float(np.divide(error, abs(value))))]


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
    variable, chart = TEMPERATURE, Chart("1000 / T (1/K)", lambda kelvin: 1000 / kelvin)
    derived = Constant("Tg", "K"), Constant("fragility", "")

    def _with_glass(self, values: list[float], slopes: list[list[float]], vft: Array) -> Reported:
        """Append Tg and the fragility. `vft` turns the parameters into ln tau0, B and T0.

        The fragility is the slope of log10 tau over Tg / T, at Tg. Both are NaN if tau never rises
        to the time of a glass.
        """
        log_tau0, b, t0 = vft @ values
        rise = np.log(_TAU_OF_GLASS / (self.time_unit.size * self.time_unit.seconds)) - log_tau0
        if not (rise > 0 and b > 0 and t0 + b / rise > 0):
            rise = np.nan
        glass, fragility = t0 + b / rise, (rise + t0 * rise**2 / b) / np.log(10)
        by_vft = [
            [b / rise**2, 1 / rise, 1],
            np.array([-1 - 2 * t0 * rise / b, -t0 * (rise / b) ** 2, rise**2 / b]) / np.log(10),
        ]
        return [*values, glass, fragility], [*slopes, *(np.array(by_vft) @ vft @ slopes)]


class Arrhenius(_Straight, _Thermal):
    tag, title, if_rejected = "arrhenius", "Arrhenius law", "try --law vft"
    parameters = Constant("tau0", None, True), Constant("energy", "kJ/mol")

    def __init__(self, labels: Array, time_unit: TimeUnit, process: int) -> None:
        super().__init__(labels, time_unit, process)
        self.u = 1 / (labels / labels.min()) - 1

    def reported(self, c: Array) -> Reported:
        unit = GAS_CONSTANT * self.labels.min()
        as_vft = np.array([[1, 0], [0, 1 / GAS_CONSTANT], [0, 0]])
        return self._with_glass([c[0] - c[1], unit * c[1]], [[1, -1], [0, unit]], as_vft)

    def doubts(self, found: Estimates, is_at_end: Array) -> list[Doubt]:
        return self._if_vague("energy", found)

    @staticmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        return np.exp(np.log(values[0]) + values[1] / (GAS_CONSTANT * labels))


class VogelFulcherTammann(_Thermal):
    """ln tau = c0 + c1 u / (1 + c2 u), where u is T over the lowest temperature, minus 1."""

    tag, title = "vft", "VFT law"
    parameters = Constant("tau0", None, True), Constant("B", "K"), Constant("T0", "K")
    # T0 lies below the lowest temperature, by at least and at most these multiples of it.
    _NEAREST, _FARTHEST = 1e-3, 10.0

    def __init__(self, labels: Array, time_unit: TimeUnit, process: int) -> None:
        super().__init__(labels, time_unit, process)
        self.low[2], self.high[2] = 1 / self._FARTHEST, 1 / self._NEAREST
        self.u = labels / labels.min() - 1

    def log_tau(self, c: Array) -> tuple[Array, Array]:
        bent = self.u / (1 + c[2] * self.u)
        return c[0] + c[1] * bent, np.transpose([np.ones(bent.size), bent, -c[1] * bent**2])

    def start(self, rows: Array, log_taus: Array) -> Array:
        u, bends = self.u[rows], np.geomspace(0.3, 100, 16)
        _, line, bend = min((*_robust_line(u / (1 + bend * u), log_taus), bend) for bend in bends)
        return np.array([*line, bend])

    def reported(self, c: Array) -> Reported:
        d, t = 1 / c[2], self.labels.min()  # the lowest temperature t is above T0 by t d
        values = [c[0] + c[1] * d, -c[1] * t * d**2, t * (1 - d)]
        slopes = [[1, d, -c[1] * d**2], [0, -t * d**2, 2 * c[1] * t * d**3], [0, 0, t * d**2]]
        return self._with_glass(values, slopes, np.eye(3))

    def doubts(self, found: Estimates, is_at_end: Array) -> list[Doubt]:
        name = self.key("T0")
        value, error = found[name]
        if is_at_end.any():
            message = f"{name} has run into its bound, {value:.4g} K; try --law arrhenius"
            return [Doubt(DoubtKind.AT_LIMIT, name, message)]
        if not error <= VAGUE * value:
            message = f"{name} = {value:.3g} +/- {error:.2g} K is not clearly above 0"
            message += "; try --law arrhenius"
            return [Doubt(DoubtKind.POORLY_DETERMINED, name, message)]
        return self._if_vague("B", found)

    @staticmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        return np.exp(np.log(values[0]) + values[1] / (labels - values[2]))


class Power(_Straight):
    tag, title, variable, chart = "power", "power law", MOMENTUM, _OVER_Q
    parameters = Constant("tau1", None, True), Constant("exponent", "")

    def __init__(self, labels: Array, time_unit: TimeUnit, process: int) -> None:
        super().__init__(labels, time_unit, process)
        self.u = np.log(labels / labels.min())

    def reported(self, c: Array) -> Reported:
        shift = np.log(self.labels.min())
        return [c[0] - c[1] * shift, -c[1]], [[1, -shift], [0, -1]]

    def doubts(self, found: Estimates, is_at_end: Array) -> list[Doubt]:
        """An exponent of 0 is a sound result: the motion is localised."""
        return self._if_vague("exponent", found, least=1.0)

    @staticmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        return values[0] * labels ** -values[1]


class JumpDiffusion(Law):
    """The mean time is tau0 + 1 / (D Q^2), which is exp(c0) (c1 + (1 - c1) u).

    u is 1 / Q^2 over its geometric mean, and c1 is the share of tau0 in the time where u is 1.
    """

    tag, title, variable, ties_mean_time = "jump", "jump law", MOMENTUM, True
    kinds = ("neutron",)
    parameters = Constant("D", "Angstrom^2/ps"), Constant("tau0", None)
    chart, rate_chart = _OVER_Q, Chart("Q^2 (1/Angstrom^2)", np.square)
    _MOST_SHARE = 0.999  # D would be infinite at 1

    def __init__(self, labels: Array, time_unit: TimeUnit, process: int) -> None:
        super().__init__(labels, time_unit, process)
        self.low[1], self.high[1] = 0, self._MOST_SHARE
        self.middle = np.exp(2 * np.log(labels).mean())
        self.u = self.middle / labels**2

    def log_tau(self, c: Array) -> tuple[Array, Array]:
        ratios = c[1] + (1 - c[1]) * self.u
        return c[0] + np.log(ratios), np.transpose([np.ones(ratios.size), (1 - self.u) / ratios])

    def start(self, rows: Array, log_taus: Array) -> Array:
        shares = np.linspace(0, 0.95, 20)[:, None]
        rests = log_taus - np.log(shares + (1 - shares) * self.u[rows])
        levels = np.median(rests, axis=1)
        best = np.abs(rests - levels[:, None]).sum(axis=1).argmin()
        return np.array([levels[best], shares[best, 0]])

    def reported(self, c: Array) -> Reported:
        time = np.exp(c[0]) * self.time_unit.size
        d = 1 / (time * (1 - c[1]) * self.middle)
        return [d, c[1] * time], [[-d, d / (1 - c[1])], [c[1] * time, time]]

    def doubts(self, found: Estimates, is_at_end: Array) -> list[Doubt]:
        """A tau0 of 0 is a sound result: the diffusion is continuous."""
        return self._if_vague("D", found)

    @staticmethod
    def tau(values: Sequence[float], labels: Array) -> Array:
        return values[1] + 1 / (values[0] * labels**2)


class ProcessLaw(NamedTuple):
    """A law as it applies to one process. From the second process on, its keys have a number."""

    process: int
    law: type[Law]

    def key(self, name: str) -> str:
        return f"{name}_{self.process + 1}" if self.process else name

    @property
    def constants(self) -> dict[str, Constant]:
        return {self.key(one.name): one for one in self.law.parameters + self.law.derived}


def process_laws(tags: Sequence[str | None]) -> list[ProcessLaw]:
    """`tags` has an entry for each process."""
    return [ProcessLaw(process, LAWS[tag]) for process, tag in enumerate(tags) if tag]
