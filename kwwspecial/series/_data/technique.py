"""What differs between neutron spectra and sweeps, apart from the terms of their models."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

from .._model.model import Model
from .batch import Batch, Problem
from .inputs import Entry


class Goodness(NamedTuple):
    """How the goodness of a fit is named and written."""

    header: str
    name: str
    column: str
    power: float
    """The goodness goes with this power of the variance."""
    factor: float = 1.0
    unit: str = ""

    def text(self, value: float) -> str:
        return f"{self.factor * value:.3f} {self.unit}".rstrip()


class Technique(ABC):
    """The class has the wording, and an object also has the window that the user has chosen."""

    batch: ClassVar[type[Batch]]
    goodness: ClassVar[Goodness]
    span: ClassVar[str]
    """A format for the first and the last point."""
    sees_flanks: ClassVar[bool]
    """Whether a peak far outside the window still leaves a trace that can be taken for a peak."""
    has_weak_ends: ClassVar[bool]
    """Whether an alternative should leave out the outermost points."""

    @abstractmethod
    def problem(self, entry: Entry, model: Model) -> Problem:
        """Cut a spectrum to the window. A ValueError says why it cannot be fitted."""

    @staticmethod
    @abstractmethod
    def describe_noise(findings: list[dict[str, float]]) -> str:
        """Say in one line what was found."""
