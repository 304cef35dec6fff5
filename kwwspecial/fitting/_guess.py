"""Starting values, in five steps.

1. Sort the terms of the model into lines, elastic lines and linear terms (_match.py).
2. Weight the data, and merge them into few samples (_samples.py, _scenes.py).
3. Try a coarse grid of shapes for a line, and add one line after another (_search.py).
4. Descend from the best shapes, with the amplitudes eliminated (_picture.py).
5. Give the parameters the values of the best picture, unless the user has set them.
"""

import copy
from typing import Any

import lmfit
import numpy as np

from ._bounds import bound_small_times, lift_aids
from ._functions import Array, _Conductivity
from ._inputs import aligned, plain_array, require_one_part, require_same_kind, without_unit
from ._match import Match, Sum, sort_terms
from ._samples import Points, usable_points
from ._scenes import ResponseScene, Scene, SpectrumScene
from ._structure import parameters_called, summands

# A score that is lower by this much is decisively better.
_DECISIVE = 20
# A center starts at least this share of the peak's width from zero.
_OFF_ZERO = 1e-6


class _NegativeLoss(ValueError):
    """The data follow the convention real - 1j * loss."""


def guess(model: lmfit.Model, data: Any, x: Any, weights: Any, overrides: dict[str, Any]) -> Any:
    """Return the parameters for ``model.guess``."""
    params = model.make_params()
    overrides = {_full_name(model, params, name): value for name, value in overrides.items()}
    terms = sort_terms(model)
    for name, value in overrides.items():  # first, since they may fix a parameter
        if name in params:
            params[name].set(**_as_hint(value))
    is_whole = len(summands(model)) > 1
    values, shift = _find(model, terms, params, data, x, weights, is_whole)
    given = {name for name, value in overrides.items() if "value" in _as_hint(value)}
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
        terms = sort_terms(fit.model)
        terms.lines.sort(key=lambda member: -params[member.model.prefix + "tau"].value)
        values, _ = _find(fit.model, terms, params, fit.data, fit.userkws["x"], fit.weights, True)
    except (NotImplementedError, KeyError, ValueError):
        return None
    params = copy.deepcopy(params)
    lift_aids(fit.model, params)
    for name, value in values.items():
        if name in params and params[name].vary:
            params[name].value = value
    return params


def doubts_of_sign(fit: lmfit.model.ModelResult, params: Any) -> list[str]:
    """Say so if the data would fit the model far better with the other sign of the loss."""
    data, x = np.asarray(fit.data), fit.userkws.get("x", ())
    if np.iscomplexobj(data) and np.shape(x) == data.shape and _is_mostly_gain(data, x):
        try:
            _find(fit.model, sort_terms(fit.model), params, data, x, None, False)
        except _NegativeLoss as error:
            return [str(error)]
        except (NotImplementedError, ValueError):  # then there is no telling
            pass
    return []


def _is_mostly_gain(data: Array, x: Array) -> bool:
    return bool(2 * np.count_nonzero(data.imag * np.sign(x) < 0) > data.size)


def _full_name(model: lmfit.Model, params: Any, name: str) -> str:
    return name if name in params else model.prefix + name


def _as_hint(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {"value": float(value)}


def _find(
    model: lmfit.Model, terms: Sum, params: Any, data: Any, x: Any, weights: Any, is_whole: bool
) -> tuple[dict[str, float], float]:
    """Return values by the parameters' names, and a typical change of a center.

    `is_whole` says that the model describes all of the data.
    """
    part = require_one_part(model)
    frequencies, points = _points(model, terms, part, data, x, weights)
    function = terms.own[0].model.func
    if part is None:
        scene: Scene = SpectrumScene(function, frequencies, points, len(terms.lines))
    else:
        scene = ResponseScene(function, frequencies, points)
    match = Match(scene, terms, params, is_whole)
    picture = match.best_picture()

    if part == "complex" and _is_mostly_gain(points.data, points.x):
        mirrored = ResponseScene(function, frequencies, points._replace(data=points.data.conj()))
        other = Match(mirrored, terms, params, is_whole).best_picture()
        if other.score < picture.score - _DECISIVE:
            raise _NegativeLoss("the data's loss is negative; fit their complex conjugate")
    return match.values(picture), scene.shift


def _points(
    model: lmfit.Model, terms: Sum, part: str | None, data: Any, x: Any, weights: Any
) -> tuple[Array, Points]:
    frequencies, unwanted = plain_array(without_unit(model, aligned("x", x, data)))
    values, masked = plain_array(data)
    if frequencies.shape == values.shape:
        unwanted = unwanted | masked
    if weights is not None:
        weights, masked = plain_array(aligned("weights", weights, data))
        unwanted = unwanted | masked
    if any(isinstance(member.model.func, _Conductivity) for member in terms.linear):
        unwanted = unwanted | (frequencies == 0)
    kind = (1 + 1j if terms.lines else 1j) if part == "complex" else 1.0
    require_same_kind(values, weights, np.array(kind))
    return frequencies, usable_points(values, frequencies, weights, np.logical_not(unwanted))
