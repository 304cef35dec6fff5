"""The terms of a model, and the search for their starting values."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..functions import Array, Function
from . import search
from .data import Data, SpectrumData, SweepData
from .samples import Points
from .search import Grid, Term
from .trial import BETA, CENTER, LOG_TAU, LineShape, Peak, SearchSpace, TrialFit, refine

# A descent may leave the grid by this much in ln tau.
_BEYOND_GRID = 4.0
# A term that the data do not show starts with this share of the line's amplitude.
_FAINT = 0.01


class Line(NamedTuple):
    """A KWW line of the model, with the values that are fixed."""

    function: Function
    center: float | None = None
    tau: float | None = None
    beta: float | None = None


class Terms(NamedTuple):
    """The terms of a model, by what a guess can do about them."""

    function: Function
    """Any one of them, which tells the kind of data."""
    lines: Sequence[Line]
    elastic: Sequence[Function]
    linear: dict[str, Callable[[Array], Array]]
    """The curve that each linear parameter multiplies."""
    unknown: Sequence[Callable[[Array], Array]] = ()
    """The curves of all other terms, at their own starting values."""
    is_complete: bool = True
    """Whether the terms describe all of the data. A single model may be part of a sum."""
    has_conductivity: bool = False


class Start(NamedTuple):
    peaks: list[dict[str, float]]
    """The amplitude, center, tau and beta of each line, and then of each elastic line."""
    linear: dict[str, float]
    score: float
    """The lower, the better the guess fits the data."""


class Search:
    """The search for a model's terms in one set of data."""

    def __init__(self, terms: Terms, x: Array, points: Points) -> None:
        """`x` has all of the caller's points, and `points` the usable ones."""
        self.terms, self.is_spectrum = terms, terms.function.part is None
        self.data: Data = (
            SpectrumData(terms.function, x, points, len(terms.lines))
            if self.is_spectrum
            else SweepData(terms.function, x, points)
        )
        data = self.data
        self.lines = [data.form(line.function) for line in terms.lines]
        self.elastic = [data.form(function) for function in terms.elastic]
        self.linear = {name: data.linear(f(data.samples.x)) for name, f in terms.linear.items()}
        self.required: list[Term] = [*self.elastic, *self.linear.values()]
        # An unknown term may be anything.
        self.optional = [] if terms.is_complete and not terms.unknown else self._optional_terms()

    def start(self) -> Start:
        self._lay_grid(*(search.COARSE if len(self.lines) < 2 else search.FINE))
        trial = self._best_trial()
        terms: list[Term] = [peak.form for peak in trial.peaks]
        terms += [term for term in trial.linear for _ in term.rows]
        amplitudes = dict(zip(terms, trial.amplitudes.tolist(), strict=True))
        found = {peak.form: peak for peak in trial.peaks}
        peaks = []
        for form in self.lines + self.elastic:
            center, log_tau, beta = found.get(form, trial.peaks[0]).shape
            amplitude = amplitudes.get(form, _FAINT * float(trial.amplitudes[0]))
            peaks.append(
                {"amplitude": amplitude, "center": center, "tau": math.exp(log_tau), "beta": beta}
            )
        linear = {name: amplitudes.get(term, 0.0) for name, term in self.linear.items()}
        return Start(peaks, linear, trial.score)

    def _lay_grid(self, betas: Sequence[float], per_decade: float) -> None:
        fixed = {line.beta for line in self.terms.lines}
        self.held = (BETA,) if len(fixed) == 1 and None not in fixed else ()
        if self.held:
            betas, per_decade = [beta for beta in fixed if beta is not None], 2 * per_decade
        data = self.data
        self.shapes = search.grid_shapes(
            self.is_spectrum, data.lowest, data.highest, betas, per_decade
        )
        log_taus = self.shapes[:, 0]
        limits = log_taus.min() - _BEYOND_GRID, log_taus.max() + _BEYOND_GRID
        self.space = SearchSpace(data.samples, data.shift, limits)

    def _optional_terms(self) -> list[Term]:
        """Return the terms that the data may hold beside those that the guess knows."""
        usual = self.data.usual_terms()
        if self.elastic:
            usual.pop("elastic", None)
        if self.terms.has_conductivity:
            usual.pop("conductivity", None)
        # An unknown term is tried in the shape that it starts with.
        starts = map(self._start_of, self.terms.unknown)
        curves = [curve for curve in starts if curve is not None]
        return [*usual.values(), *([self.data.linear(*curves)] if curves else [])]

    def _start_of(self, term: Callable[[Array], Array]) -> Array | None:
        samples = self.data.samples
        try:
            with np.errstate(all="ignore"):
                curve = np.zeros(samples.x.size) + term(samples.x)
        except (ArithmeticError, NameError, TypeError, ValueError):  # it needs more than x
            return None
        is_of_kind = samples.is_complex or not np.iscomplexobj(curve)
        is_usable = is_of_kind and np.isfinite(curve).all() and curve.any()
        return curve / abs(curve).max() if is_usable else None

    def _grid(self, form: LineShape, center: float, is_apart: bool = False) -> Grid:
        return Grid(self.space, Peak(form, center, 0, 1, is_apart, self.held), self.shapes)

    def _with_line(self, form: LineShape, candidates: list[list[Term]]) -> TrialFit:
        grids = [self._grid(form, center) for center in self.data.centers]
        trial = search.one_line(self.space, grids, candidates)
        return trial if self.is_spectrum else search.or_flank(trial)

    def _best_trial(self) -> TrialFit:
        candidates = search.choices(self.required, self.optional)
        if not self.lines:
            trial = search.without_lines(self.space, self.data.centers[0], candidates)
            if not self.optional:
                return trial
            # The guesses for the terms of a sum must come from the same view of the data.
            candidates = search.choices([], self.optional + self.required)
            other = self._with_line(self.data.usual_line(), candidates)
            return min(trial, other, key=lambda each: each.score)

        trial = self._with_line(self.lines[0], candidates)
        for form in self.lines[1:]:
            elsewhere = self.data.other_center(trial)
            apart = None if elsewhere is None else self._grid(form, elsewhere, True)
            trial = search.with_further_line(trial, self._grid(form, trial.peaks[0].center), apart)
        return self._in_order(trial)

    def _in_order(self, trial: TrialFit) -> TrialFit:
        """Give the model's lines the shapes, slowest first, and let them suit what is fixed."""
        found = sorted(trial.lines, key=lambda peak: -peak.log_tau)
        lines = []
        for line, form in zip(self.terms.lines, self.lines, strict=True):
            # A susceptibility cannot take the place of a modulus.
            peak = next(x for x in found if type(x.form.function) is type(form.function))
            found.remove(peak)
            lines.append(_holding(line, peak._replace(form=form)))
        peaks = [*lines, *trial.peaks[len(lines) :]]
        return trial if peaks == trial.peaks else refine(self.space, peaks, trial.linear)


def _holding(line: Line, peak: Peak) -> Peak:
    if line.center is not None:
        peak = peak._replace(center=line.center, held=(*peak.held, CENTER))
    if line.tau is not None:
        peak = peak._replace(log_tau=math.log(line.tau), held=(*peak.held, LOG_TAU))
    if line.beta is not None and BETA not in peak.held:
        peak = peak._replace(beta=line.beta, held=(*peak.held, BETA))
    return peak
