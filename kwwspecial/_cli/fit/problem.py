"""What the command knows of a measurement and its fits, whatever kind it is."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...io import NeutronSpectrum, Sweep
from ...io._text import Floats


class Shown(NamedTuple):
    """A parameter as the user sees it."""

    name: str
    source: str
    """lmfit's name."""
    unit: str = ""
    factor: float = 1.0


class Problem(ABC):
    """One spectrum and its model. A ValueError says why it cannot be fitted."""

    model: Any
    x: Floats
    data: Any
    weights: Any
    span: str
    """The points that are fitted, in words."""
    doubts: tuple[str, ...] = ()

    def far_out(self, tau: float) -> float | None:
        """Return a tau well beyond the nearer end of the window, if such a one is worth a try."""
        return None

    @abstractmethod
    def goodness(self, result: Any) -> float: ...

    @abstractmethod
    def advice_on_a_miss(self, result: Any) -> str:
        """Return what to try if the fit plainly misses the data, and otherwise nothing."""

    @abstractmethod
    def draw(self, result: Any, top: Any, bottom: Any) -> None:
        """Draw the data and the fit, and below them the residuals."""


@dataclass(eq=False)
class Fit:
    """A row of the table."""

    file: Path
    spectrum: NeutronSpectrum | Sweep | None
    """None if the file cannot be read."""
    prepare: Callable[[], Problem]
    problem: Problem | None = None
    result: Any = None
    values: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Values and standard errors, by the names and in the units that are shown."""
    goodness: float = np.nan
    at_bound: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    failure: str = ""

    @property
    def verdict(self) -> str:
        if self.failure:
            return "failed"
        bounds = [f"{name} at its bound" for name in self.at_bound]
        return "; ".join(["doubtful" if self.doubts else "ok", *bounds])

    @property
    def status(self) -> str:
        return "; ".join([self.verdict, *([self.failure] if self.failure else self.doubts)])


class Measurement(NamedTuple):
    fits: list[Fit]
    prefixes: list[str]
    """lmfit's, for each KWW line, slowest first."""
    parameters: list[Shown]
    in_table: list[str]
    """The names of those that the printed table has room for."""
    goodness: str
    """The name of the measure, which is its column in the CSV."""
    sources: list[str]
    """How each file was read."""


def line_parameters(prefix: str, suffix: str, unit: str, factor: float = 1.0) -> list[Shown]:
    return [
        Shown(f"tau{suffix}", f"{prefix}tau", unit, factor),
        Shown(f"beta{suffix}", f"{prefix}beta"),
        Shown(f"mean_time{suffix}", f"{prefix}mean_time", unit, factor),
    ]


def is_systematic(residuals: Floats) -> bool:
    """Whether neighbours along the last axis are off together, which noise is not."""
    return bool(np.mean(np.diff(residuals) ** 2) < np.mean(residuals**2))
