"""Match the terms of a model with those of a picture of the data."""

import math
from typing import Any, NamedTuple

import lmfit
import numpy as np

from . import _search
from ._functions import Array, _Conductivity, _Elastic
from ._picture import BETA, CENTER, LOG_TAU, Curve, Picture, Placed, Plain, Setting, descend
from ._scenes import Scene, SpectrumScene
from ._search import Grid, Term
from ._structure import LINEAR_MODELS, is_fixed, own_function, summands

_MOST_LINES = 3
# A descent may leave the grid by this much in ln tau.
_BEYOND_GRID = 4.0
# A term that the data do not show starts with this share of the line's amplitude.
_FAINT = 0.01


class Member(NamedTuple):
    """A term of the model's sum."""

    model: lmfit.Model
    sign: int


class Sum(NamedTuple):
    """The terms of a model, by what a guess can do about them."""

    lines: list[Member]
    elastic: list[Member]
    linear: list[Member]
    unknown: list[Member]

    @property
    def own(self) -> list[Member]:
        return [m for m in self.lines + self.elastic + self.linear if own_function(m.model)]


def sort_terms(model: lmfit.Model) -> Sum:
    terms = Sum([], [], [], [])
    for member in map(Member._make, summands(model)):
        function = own_function(member.model)
        if isinstance(function, _Conductivity) or type(member.model) in LINEAR_MODELS:
            terms.linear.append(member)
        elif isinstance(function, _Elastic):
            terms.elastic.append(member)
        else:
            (terms.unknown if function is None else terms.lines).append(member)
    if not terms.own:
        raise NotImplementedError("guess knows sums only; guess for each factor by itself")
    if len(terms.lines) > _MOST_LINES:
        raise NotImplementedError(
            f"guess finds up to {_MOST_LINES} lines, and the model has {len(terms.lines)}"
        )
    if len({member.model.func.part is None for member in terms.own}) > 1:
        raise NotImplementedError("guess cannot find a spectrum and a response in the same data")
    return terms


class Match:
    """The terms of a model in a scene."""

    def __init__(self, scene: Scene, terms: Sum, params: Any, is_whole: bool) -> None:
        self.scene, self.terms, self.params = scene, terms, params
        self.lines = [scene.curve(member.model.func) for member in terms.lines]
        self.elastic = [scene.curve(member.model.func) for member in terms.elastic]
        self.linear = self._linear_terms()
        self.required: list[Term] = [*self.elastic, *self.linear.values()]
        # A single model may be part of a sum, and an unknown term may be anything.
        self.optional = [] if is_whole and not terms.unknown else self._optional_terms()

        betas, per_decade = _search.COARSE if len(self.lines) < 2 else _search.FINE
        fixed = {self._fixed(member, "beta") for member in terms.lines}
        self.held = (BETA,) if len(fixed) == 1 and None not in fixed else ()
        self.shapes = _search.grid_shapes(
            isinstance(scene, SpectrumScene),
            scene.lowest,
            scene.highest,
            [beta for beta in fixed if beta is not None] if self.held else betas,
            per_decade * (2 if self.held else 1),
        )
        log_taus = [log_tau for log_tau, _ in self.shapes]
        limits = min(log_taus) - _BEYOND_GRID, max(log_taus) + _BEYOND_GRID
        self.setting = Setting(scene.samples, scene.shift, limits)

    def _fixed(self, member: Member, name: str) -> float | None:
        parameter = self.params.get(member.model.prefix + name)
        return float(parameter.value) if parameter is not None and is_fixed(parameter) else None

    def _linear_terms(self) -> dict[str, Plain]:
        """Return a term for each linear parameter, unless that is fixed at 0."""
        x, found = self.scene.samples.x, {}
        for member in self.terms.linear:
            if function := own_function(member.model):
                curves = {"sigma": function.shape(x, 1.0, 1.0, None)}
            else:
                curves = LINEAR_MODELS[type(member.model)](x)
            for name, curve in curves.items():
                if self._fixed(member, name) != 0:
                    found[member.model.prefix + name] = self.scene.plain(member.sign * curve)
        return found

    def _optional_terms(self) -> list[Term]:
        """Return the terms that the data may hold beside those that the guess knows."""
        usual = self.scene.usual_terms()
        if self.elastic:
            usual.pop("elastic", None)
        if any(own_function(member.model) for member in self.terms.linear):
            usual.pop("conductivity", None)
        # An unknown term is tried in the shape that it starts with.
        starts = [self._start_of(member.model) for member in self.terms.unknown]
        curves = [curve for curve in starts if curve is not None]
        return [*usual.values(), *([self.scene.plain(*curves)] if curves else [])]

    def _start_of(self, model: lmfit.Model) -> Array | None:
        samples = self.scene.samples
        try:
            with np.errstate(all="ignore"):
                curve = np.zeros(samples.x.size) + model.eval(self.params, x=samples.x)
        except (ArithmeticError, NameError, TypeError, ValueError):  # it needs more than x
            return None
        fits = samples.is_complex or not np.iscomplexobj(curve)
        return (
            curve / abs(curve).max() if fits and np.isfinite(curve).all() and curve.any() else None
        )

    def _grid(self, curve: Curve, center: float, is_apart: bool = False) -> Grid:
        return Grid(self.setting, Placed(curve, center, 0, 1, is_apart, self.held), self.shapes)

    def _with_line(self, curve: Curve, candidates: list[list[Term]]) -> Picture:
        grids = [self._grid(curve, center) for center in self.scene.centers]
        picture = _search.one_line(self.setting, grids, candidates)
        return picture if isinstance(self.scene, SpectrumScene) else _search.or_flank(picture)

    def best_picture(self) -> Picture:
        candidates = _search.choices(self.required, self.optional)
        if not self.lines:
            picture = _search.without_lines(self.setting, self.scene.centers[0], candidates)
            if not self.optional:
                return picture
            # The guesses for the terms of a sum must come from the same picture of the data.
            candidates = _search.choices([], self.optional + self.required)
            other = self._with_line(self.scene.usual_line(), candidates)
            return min(picture, other, key=lambda each: each.score)

        picture = self._with_line(self.lines[0], candidates)
        for curve in self.lines[1:]:
            elsewhere = self.scene.other_center(picture)
            apart = None if elsewhere is None else self._grid(curve, elsewhere, True)
            grid = self._grid(curve, picture.curves[0].center)
            picture = _search.with_further_line(picture, grid, apart)
        return self._in_order(picture)

    def _in_order(self, picture: Picture) -> Picture:
        """Give the model's lines the shapes, slowest first, and let them suit what is fixed."""
        found = sorted(picture.lines, key=lambda line: -line.log_tau)
        lines = []
        for member, curve in zip(self.terms.lines, self.lines, strict=True):
            # A susceptibility cannot take the place of a modulus.
            line = next(x for x in found if type(x.curve.function) is type(curve.function))
            found.remove(line)
            lines.append(self._holding(member, line._replace(curve=curve)))
        curves = [*lines, *picture.curves[len(lines) :]]
        return picture if curves == picture.curves else descend(self.setting, curves, picture.plain)

    def _holding(self, member: Member, line: Placed) -> Placed:
        center, tau, beta = (self._fixed(member, name) for name in ("center", "tau", "beta"))
        if center is not None:
            line = line._replace(center=center, held=(*line.held, CENTER))
        if tau is not None:
            line = line._replace(log_tau=math.log(tau), held=(*line.held, LOG_TAU))
        if beta is not None and BETA not in line.held:
            line = line._replace(beta=beta, held=(*line.held, BETA))
        return line

    def values(self, picture: Picture) -> dict[str, float]:
        """Return the values of the parameters by name."""
        terms: list[Term] = [placed.curve for placed in picture.curves]
        terms += [term for term in picture.plain for _ in term.rows]
        amplitudes = dict(zip(terms, picture.amplitudes.tolist(), strict=True))
        shapes = {placed.curve: placed for placed in picture.curves}
        values = {name: amplitudes.get(term, 0.0) for name, term in self.linear.items()}

        members = self.terms.lines + self.terms.elastic
        for member, curve in zip(members, self.lines + self.elastic, strict=True):
            placed = shapes.get(curve, picture.curves[0])
            amplitude = amplitudes.get(curve, _FAINT * float(picture.amplitudes[0]))
            found = {
                "amplitude": member.sign * amplitude,
                "center": placed.center,
                "tau": math.exp(placed.log_tau),
                "beta": placed.beta,
            }
            values |= {member.model.prefix + name: found[name] for name in member.model.def_vals}
        return values
