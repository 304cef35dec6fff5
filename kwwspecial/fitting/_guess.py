"""Describe an lmfit model to the search for starting values, and apply what that finds."""

import copy
from collections.abc import Callable
from typing import Any

import lmfit
import numpy as np

from .._estimation.doubts import Doubt, DoubtKind
from .._estimation.functions import Array, _Conductivity, _Elastic
from .._estimation.guess.samples import Points, usable_points
from .._estimation.guess.start import Line, Search, Terms
from ._bounds import bound_small_times, lift_automatic_bounds
from ._inputs import aligned, plain_array, require_one_part, require_same_kind, without_unit
from ._structure import LINEAR_MODELS, is_fixed, own_function, parameters_called, summands

_MOST_LINES = 3
# A score that is lower by this much is decisively better.
_DECISIVE = 20
# A center starts at least this share of the peak's width from zero.
_OFF_ZERO = 1e-6


class _NegativeLoss(ValueError):
    """The data follow the convention real - 1j * loss."""


class _Sum:
    """The terms of a model, sorted by what a guess can do about them."""

    def __init__(self, model: lmfit.Model, params: Any) -> None:
        self.model, self.params = model, params
        self.signs = dict(summands(model))
        self.functions = [function for function in map(own_function, self.signs) if function]
        self.has_conductivity = any(isinstance(f, _Conductivity) for f in self.functions)
        self.lines, self.elastic, self.linear, self.unknown = [], [], [], []
        for term in self.signs:
            function = own_function(term)
            if isinstance(function, _Conductivity) or type(term) in LINEAR_MODELS:
                self.linear.append(term)
            elif isinstance(function, _Elastic):
                self.elastic.append(term)
            elif function is None:
                self.unknown.append(term)
            else:
                self.lines.append(term)
        if not self.functions:
            raise NotImplementedError("guess works for sums only; call it for each factor")
        if len(self.lines) > _MOST_LINES:
            raise NotImplementedError(
                f"guess finds up to {_MOST_LINES} lines, but the model has {len(self.lines)}"
            )
        if len({function.part is None for function in self.functions}) > 1:
            raise NotImplementedError(
                "guess cannot find a spectrum and a susceptibility or modulus in the same data"
            )

    def find(self, data: Any, x: Any, weights: Any, is_complete: bool) -> tuple[Any, float]:
        """Return starting values by the parameters' names, and a typical change of a center.

        `is_complete` says that the model describes all of the data.
        """
        part, terms = require_one_part(self.model), self._terms(is_complete)
        frequencies, points = self._points(part, data, x, weights)
        search = Search(terms, frequencies, points)
        start = search.start()
        if part == "complex" and _is_mostly_gain(points.data, points.x):
            conjugate = points._replace(data=points.data.conj())
            if Search(terms, frequencies, conjugate).start().score < start.score - _DECISIVE:
                raise _NegativeLoss("the data's loss is negative; fit their complex conjugate")

        values = dict(start.linear)
        for term, peak in zip(self.lines + self.elastic, start.peaks, strict=True):
            peak["amplitude"] *= self.signs[term]
            values |= {term.prefix + name: peak[name] for name in term.def_vals}
        return values, search.data.shift

    def _terms(self, is_complete: bool) -> Terms:
        lines = [
            Line(term.func, *(self._fixed(term, name) for name in ("center", "tau", "beta")))
            for term in self.lines
        ]
        linear = {
            term.prefix + name: self._linear_curve(term, name)
            for term in self.linear
            for name in (["sigma"] if own_function(term) else LINEAR_MODELS[type(term)])
            if self._fixed(term, name) != 0
        }
        elastic = [term.func for term in self.elastic]
        unknown = [self._starting_curve(term) for term in self.unknown]
        function = (self.lines + self.elastic)[0].func if lines or elastic else self.functions[0]
        return Terms(function, lines, elastic, linear, unknown, is_complete, self.has_conductivity)

    def _fixed(self, term: lmfit.Model, name: str) -> float | None:
        parameter = self.params.get(term.prefix + name)
        return float(parameter.value) if parameter is not None and is_fixed(parameter) else None

    def _linear_curve(self, term: lmfit.Model, name: str) -> Callable[[Array], Array]:
        curve = LINEAR_MODELS[type(term)][name] if type(term) in LINEAR_MODELS else None
        return lambda x: self.signs[term] * (curve(x) if curve else term.func(x, sigma=1.0))

    def _starting_curve(self, term: lmfit.Model) -> Callable[[Array], Array]:
        return lambda x: term.eval(self.params, x=x)

    def _points(self, part: str | None, data: Any, x: Any, weights: Any) -> tuple[Array, Points]:
        frequencies, unwanted = plain_array(without_unit(self.model, aligned("x", x, data)))
        values, masked = plain_array(data)
        if frequencies.shape == values.shape:
            unwanted = unwanted | masked
        if weights is not None:
            weights, masked = plain_array(aligned("weights", weights, data))
            unwanted = unwanted | masked
        if self.has_conductivity:
            unwanted = unwanted | (frequencies == 0)
        kind = (1 + 1j if self.lines else 1j) if part == "complex" else 1.0
        require_same_kind(values, weights, np.array(kind))
        return frequencies, usable_points(values, frequencies, weights, np.logical_not(unwanted))


def guess(model: lmfit.Model, data: Any, x: Any, weights: Any, overrides: dict[str, Any]) -> Any:
    """Return the parameters for ``model.guess``."""
    params = model.make_params()
    hints = {
        name if name in params else model.prefix + name: _as_hint(value)
        for name, value in overrides.items()
    }
    for name, hint in hints.items():  # first, since they may fix a parameter
        if name in params:
            params[name].set(**hint)
    values, shift = _Sum(model, params).find(data, x, weights, len(summands(model)) > 1)
    given = {name for name, hint in hints.items() if "value" in hint}
    for name, value in values.items():
        if name in params and params[name].vary and name not in given:
            params[name].set(value=value)
    for center in parameters_called("center", model, params):
        # lmfit alone would take a step relative to a center's value, however small that is.
        if center.vary and center.name not in given and abs(center.value) < _OFF_ZERO * shift:
            center.set(value=_OFF_ZERO * shift)
    bound_small_times(model, params)
    return params


def start_afresh(fit: lmfit.model.ModelResult, params: Any) -> Any:
    """Return a copy of `params` with guessed values, or None if there is no guess.

    The lines keep the order of their times.
    """
    try:
        terms = _Sum(fit.model, params)
        terms.lines.sort(key=lambda line: -params[line.prefix + "tau"].value)
        values, _ = terms.find(fit.data, fit.userkws["x"], fit.weights, True)
    except (NotImplementedError, KeyError, ValueError):
        return None
    params = copy.deepcopy(params)
    lift_automatic_bounds(fit.model, params)
    for name, value in values.items():
        if name in params and params[name].vary:
            params[name].value = value
    return params


def doubts_of_sign(fit: lmfit.model.ModelResult, params: Any) -> list[Doubt]:
    """Say so if the data would fit the model far better with the other sign of the loss."""
    data, x = np.asarray(fit.data), fit.userkws.get("x", ())
    if np.iscomplexobj(data) and np.shape(x) == data.shape and _is_mostly_gain(data, x):
        try:
            _Sum(fit.model, params).find(data, x, None, False)
        except _NegativeLoss as error:
            return [Doubt(DoubtKind.INPUT, None, str(error))]
        except (NotImplementedError, ValueError):  # then there is no telling
            pass
    return []


def _is_mostly_gain(data: Array, x: Array) -> bool:
    return bool(2 * np.count_nonzero(data.imag * np.sign(x) < 0) > data.size)


def _as_hint(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {"value": float(value)}
