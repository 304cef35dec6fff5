"""The columns that were chosen from a table, and how to say so."""

from typing import NamedTuple

from ._quantities import TANGENT
from ._text import Table
from ._titles import Quantity, Title
from ._units import Unit


class Column(NamedTuple):
    quantity: Quantity
    place: int
    title: Title
    size: float | None
    """The size of its unit, or None if the unit is unknown."""

    @property
    def where(self) -> str:
        return f"column {self.place + 1} ({self.title.text})".removesuffix(" ()")


class Choice(NamedTuple):
    data: list[Column]
    """The axis and two columns of data, or one if a sweep has only the loss."""
    labels: list[Column]
    unit: Unit
    """The unit of the axis."""
    table: Table
    """The table whose header decided this."""

    @property
    def data_unit(self) -> tuple[str, float]:
        """The unit of a sweep's data and its size. If the parts differ, it is that of the loss."""
        for column in reversed(self.data[1:]):
            if column.quantity is not TANGENT and column.title.unit:
                return column.title.unit, column.size or 1
        return "", 1

    @property
    def label_origin(self) -> str:
        return self.labels[0].title.origin if self.labels else self.table.label_origin

    def __str__(self) -> str:
        notes, places = [], dict[str, list[str]]()
        for column in self.labels + self.data:
            quantity, title = column.quantity, column.title
            unit = self.unit if quantity.default else quantity.sizes and title.unit
            name = title.formula.held.name if title.formula else quantity.name
            logarithm = {0: "", 10: "log10 of "}.get(int(title.base), "ln of ")
            notes.append(f"{logarithm}{name} from {column.where}")
            notes[-1] += f" in {unit}" if unit else ""
            places.setdefault(title.origin, []).append(str(column.place + 1))
        for origin, numbers in places.items():
            notes.append(f"column{'s' * (len(numbers) > 1)} {', '.join(numbers)} {origin}")
        return "; ".join(notes)
