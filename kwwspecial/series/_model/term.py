"""What a term must declare, and what it may add. A term is an amplitude times a curve."""

import enum
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..._estimation.doubts import DoubtKind
from ..._estimation.functions import Array
from ...models import SmoothResolution


class Role(enum.Enum):
    """The solver treats all parameters of one role alike. For a time, it varies the logarithm."""

    AMPLITUDE = enum.auto()
    TIME = enum.auto()
    EXPONENT = enum.auto()
    POSITION = enum.auto()


class Parameter(NamedTuple):
    """Terms that declare the same name share the parameter."""

    name: str
    role: Role
    low: float = -math.inf
    high: float = math.inf
    """The bounds. Those of a time are added to the logarithms of the shortest and the longest time
    that the data resolve."""
    unit: str = ""
    """A time has that of its technique."""
    starts: tuple[float, ...] = ()
    """The values of an exponent that the search tries, the likeliest first."""
    below: str = ""
    """For a time: the name of another one, which must be clearly longer."""


class TimeUnit(NamedTuple):
    """The unit in which a technique reports its times."""

    name: str
    seconds: float
    size: float
    """A reported time over the solver's, which is in the unit of 1 / x."""


class Rank(enum.IntEnum):
    """The order of the entries in `Fit.values` and in the table, on which programs rely."""

    CONSTANT = enum.auto()
    PROCESS = enum.auto()
    BACKGROUND = enum.auto()
    FURTHER = enum.auto()
    APPENDED = enum.auto()
    """These follow the column `status`, so that no other column moves. Use this for a new entry."""


class Tried(enum.Enum):
    """When a fit without a term is repeated with it."""

    NEVER = enum.auto()
    ALWAYS = enum.auto()
    BY_DEFAULT = enum.auto()
    """Unless the user has switched the alternatives off."""
    FOR_A_MISS = enum.auto()
    """Only to find advice for a fit that misses its data."""


class Entry(NamedTuple):
    """A number that a fit reports."""

    name: str
    unit: str
    rank: Rank


class Derived(NamedTuple):
    """A function of the parameters, with its derivatives by their names."""

    value: Array
    slopes: dict[str, Array]


class Points(NamedTuple):
    """Where the curves are wanted. Every array has a row for each spectrum."""

    x: Array
    """The energies in meV, or the angular frequencies in rad/s."""
    resolutions: Sequence[SmoothResolution] = ()
    width: Array = np.zeros(0)
    """The widths of the bins of a neutron spectrum."""
    least_real: Array = np.zeros(0)
    """The least real part that a sweep can have. It is NaN if only the loss has been measured."""
    cell: Array = np.zeros(0)
    """The spectrum of the empty cell."""

    def take(self, rows: Array) -> "Points":
        resolutions = [self.resolutions[row] for row in rows.tolist()] if self.resolutions else ()
        arrays: dict[str, Any] = {
            n: a[rows] for n, a in self._asdict().items() if isinstance(a, np.ndarray) and a.size
        }
        return self._replace(resolutions=resolutions, **arrays)


TERMS: dict[tuple[str, str], type["Term"]] = {}
"""Every class that has a tag, by the kind of measurement and that tag."""


class Term(ABC):
    tag: ClassVar[str]
    """Stored fits hold it, so it must never change."""
    kinds: ClassVar[tuple[str, ...]]
    """The kinds of measurement that can have this term."""
    time_unit: ClassVar[TimeUnit]
    rank: ClassVar[Rank] = Rank.APPENDED
    is_baseline: ClassVar[bool] = False
    """Whether the other terms stand on this one. It then comes last among the components."""
    is_extra: ClassVar[bool] = False
    """Whether the option `extra` offers it. Such a term only describes the surroundings of the KWW
    processes, so it need not be well determined."""
    is_measured: ClassVar[bool] = False
    """Whether the curve is `Points.cell`, which has noise of its own."""
    tried: ClassVar[Tried] = Tried.NEVER
    """A term that is tried must be an extra one, or have an option with the name of its tag."""
    condition: str = ""
    """For the advice: the words after "if" that say when the term is needed."""
    is_imitated: ClassVar[bool] = False
    """Whether a process with a wrong tau and beta can make up for the term almost exactly."""
    doubt: ClassVar[DoubtKind] = DoubtKind.MODEL_DEPENDENT
    """The doubt of a tau that would change greatly with this term."""
    share: ClassVar[str] = ""
    """The entry that gives the term's share of the intensity, for the table and the figure."""

    title: str
    """The key in `Fit.components`. Terms with the same title are added up."""
    amplitude: Parameter
    shapes: tuple[Parameter, ...] = ()
    """The parameters on which the curve depends."""

    def __init_subclass__(cls) -> None:
        if "tag" in vars(cls):
            TERMS.update({(kind, cls.tag): cls for kind in cls.kinds})

    def __init__(self, kind: str, number: int = 1) -> None:
        """From the second term of a class on, the number is appended to the names."""
        self.kind, self.number = kind, number
        self.suffix = str(number) if number > 1 else ""

    @property
    def own_shapes(self) -> list[Parameter]:
        """All but the centre, which belongs to the KWW line."""
        return [shape for shape in self.shapes if shape.role is not Role.POSITION]

    @abstractmethod
    def curves(self, points: Points, *shapes: Array) -> Array:
        """Return the curve for the amplitude 1, and then its derivative by each of the shapes.

        Each shape is a column with a row for each spectrum. For a time, which is in the unit of
        1 / x, the derivative is that by its logarithm. The axes of the result are the spectrum,
        the derivative and the point. The curves of a sweep are complex.
        """

    def values(self, points: Points, *shapes: Array) -> Array:
        """Return the curve alone. It is worth a method of its own only if that is much faster."""
        return self.curves(points, *shapes)[:, 0]

    def log_rate(self, *exponents: float) -> float:
        """Return ln(x t) at the curve's peak or half height, so that a search can place it."""
        return 0.0

    def least(self, points: Points) -> Array | float:
        """Return the lower bound of the amplitude, or NaN where the data cannot show the term."""
        return self.amplitude.low

    def entries(self) -> list[Entry]:
        """Return what is reported: the parameters, and whatever `derived` computes."""
        return [self._entry(parameter) for parameter in (self.amplitude, *self.own_shapes)]

    @property
    def printed(self) -> list[str]:
        """The entries that the printed table shows, if it has room."""
        return [shape.name for shape in self.own_shapes if self.is_extra]

    def derived(self, values: Mapping[str, Array]) -> dict[str, Derived]:
        """Compute further entries from the reported values of all parameters of the model."""
        return {}

    def _entry(self, parameter: Parameter) -> Entry:
        unit = self.time_unit.name if parameter.role is Role.TIME else parameter.unit
        return Entry(parameter.name, unit, self.rank)
