"""A model is a list of terms, whose parameters are the columns of the solver's arrays."""

import functools
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..._estimation.functions import Array
from . import neutron, sweeps  # noqa: F401  # the classes of both fill TERMS
from .process import MOST_PROCESSES, Process
from .term import TERMS, Points, Role, Term

MOST_EXTRAS = 3


class Model:
    """The columns are first the shapes, and then the amplitudes, in the order of the terms."""

    def __init__(self, kind: str, tags: Sequence[str]) -> None:
        self.kind, self.tags = kind, tuple(tags)
        self.terms = [
            TERMS[kind, tag](kind, list(tags[: n + 1]).count(tag)) for n, tag in enumerate(tags)
        ]
        self.processes = [term for term in self.terms if isinstance(term, Process)]
        self.time_unit = self.terms[0].time_unit

        shapes = {shape.name: shape for term in self.terms for shape in term.shapes}
        ordered = sorted(shapes.values(), key=lambda shape: shape.role is Role.POSITION)
        self.parameters = [*ordered, *(term.amplitude for term in self.terms)]
        self.names = [parameter.name for parameter in self.parameters]
        self.column = {name: n for n, name in enumerate(self.names)}
        self.shapes = len(shapes)
        """The number of columns before the amplitudes."""
        self.links = [
            (column, self.amplitude_of(term))
            for term in self.terms
            for column in self.shapes_of(term)
        ]
        """For each derivative in `curves`: by which column it is, and the column of its factor."""
        self.taus = [self.column[process.tau.name] for process in self.processes]
        self.betas = [self.column[process.beta.name] for process in self.processes]
        self.relaxation = sorted(self.taus + self.betas)
        self.times = self.columns_with(Role.TIME)
        self.positions = self.columns_with(Role.POSITION)
        self.ordered_times = [
            (n, self.column[p.below]) for n, p in enumerate(self.parameters) if p.below
        ]
        """Pairs of columns, of which the first must hold the shorter time."""
        self.measured = [self.amplitude_of(term) for term in self.terms if term.is_measured]
        self.extras = [term.tag for term in self.terms if term.is_extra]
        self._lines = [term for term in self.terms if isinstance(term, neutron.Convolved)]
        self.lines = [self.amplitude_of(term) for term in self._lines]
        """The amplitudes of the terms that are convolved with the resolution."""

        entries = [entry for term in self.terms for entry in term.entries()]
        self.entries = sorted(entries, key=lambda entry: entry.rank)
        self.units = {entry.name: entry.unit for entry in self.entries}

    def shapes_of(self, term: Term) -> list[int]:
        return [self.column[shape.name] for shape in term.shapes]

    def own_shapes(self, term: Term) -> list[int]:
        return [self.column[shape.name] for shape in term.own_shapes]

    def amplitude_of(self, term: Term) -> int:
        return self.column[term.amplitude.name]

    def columns_with(self, role: Role) -> list[int]:
        return [n for n, parameter in enumerate(self.parameters) if parameter.role is role]

    def natural(self, values: Array) -> Array:
        """Return the values as the terms take them: with times in place of their logarithms."""
        values = values.copy()
        values[..., self.times] = np.exp(values[..., self.times])
        return values

    def curves(self, points: Points, shapes: Array) -> Array:
        """Return the curve that each amplitude multiplies, and then the derivatives of these."""
        columns = self.natural(shapes).T[..., None]
        blocks = [term.curves(points, *columns[self.shapes_of(term)]) for term in self.terms]
        return np.concatenate([b[:, :1] for b in blocks] + [b[:, 1:] for b in blocks], axis=1)

    def jacobian(self, curves: Array, values: Array) -> Array:
        """Return the derivatives of the model's sum by all columns, from the result of `curves`."""
        count = len(self.terms)
        jacobian = np.zeros((*values.shape, curves.shape[2]))
        jacobian[:, self.shapes :] = curves[:, :count]
        for derivative, (column, factor) in enumerate(self.links, start=count):
            jacobian[:, column] += values[:, factor, None] * curves[:, derivative]
        return jacobian

    def reported(self, values: Array) -> tuple[Array, Array]:
        """Return the values of the entries, and their derivatives by the columns."""
        natural = self.natural(values)
        natural[:, self.times] *= self.time_unit.size
        ones = np.broadcast_to(np.eye(values.shape[1]), (*values.shape, values.shape[1]))
        value = {name: natural[:, n, None] for n, name in enumerate(self.names)}
        slope = {name: ones[:, n] for n, name in enumerate(self.names)}
        for name in (self.names[column] for column in self.times):
            slope[name] = value[name] * slope[name]
        for term in self.terms:
            for name, derived in term.derived(value).items():
                value[name] = derived.value
                slope[name] = np.sum(
                    [factor * slope[by] for by, factor in derived.slopes.items()], axis=0
                )
        slopes = np.stack([slope[name] for name in self.units], axis=1)
        return np.hstack([value[name] for name in self.units]), slopes

    def components(self, points: Points, values: Mapping[str, float]) -> dict[str, Array]:
        """Return the terms of one spectrum by their titles, from its reported values."""
        found: dict[str, Array] = {}
        for term in sorted(self.terms, key=lambda term: term.is_baseline):
            if term.amplitude.name in values:  # the loss alone does not show a constant
                shapes = [
                    np.array([[values[name] / (self.time_unit.size if role is Role.TIME else 1)]])
                    for name, role, *_ in term.shapes
                ]
                curve = values[term.amplitude.name] * term.curves(points, *shapes)[0, 0]
                found[term.title] = found.get(term.title, 0) + curve
        return found

    def unconvolved(self, values: Array, distances: Array, boxes: Array) -> Array:
        """Return the sum of `Term.unconvolved` over the lines of one neutron spectrum."""
        natural = self.natural(values)
        lines = [
            term.unconvolved(natural[column], distances, boxes, *natural[self.shapes_of(term)])
            for column, term in zip(self.lines, self._lines, strict=True)
        ]
        return np.sum(lines, axis=0)


@functools.cache
def _with_tags(kind: str, tags: tuple[str, ...]) -> Model:
    if unknown := [tag for tag in tags if (kind, tag) not in TERMS]:
        raise ValueError(f"the fit has the term {unknown[0]!r}, which needs a newer kwwspecial")
    return Model(kind, tags)


def stored_model(kind: str, tags: tuple[str, ...], names: Collection[str]) -> Model:
    """Return the model of a result. Version 0.4 stored no tags, but its names tell the terms."""
    return _with_tags(
        kind,
        tags
        or tuple(
            tag
            for (own_kind, tag), term in TERMS.items()
            if own_kind == kind
            for name in {term(kind, n + 1).amplitude.name for n in range(MOST_PROCESSES)}
            if name in names
        ),
    )
