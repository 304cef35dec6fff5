"""The plots of a result: both parts of complex data, and logarithmic axes over decades."""

import inspect
import re
from typing import Any

import lmfit
import numpy as np

from .._estimation.functions import Array

_LMFIT = lmfit.model.ModelResult
# An axis is logarithmic if its values are positive, and span more than this factor.
_LOG_X, _LOG_Y = 100, 10
_COLOURS = {"real": "C0", "imag": "C1"}
_BOTH = "both"


def _spans(values: Any, factor: float) -> bool:
    values = np.asarray(values)
    return bool((values > 0).all() and values.max() > factor * values.min())


def _named(method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments of a call of lmfit's method, all by name."""
    named = dict(inspect.signature(method).bind(None, *args, **kwargs).arguments)
    del named["self"]
    return named


class Plots:
    """The arguments are lmfit's. Give ``parse_complex`` to see one aspect of complex data."""

    data: Array
    weights: Any
    userkws: dict[str, Any]
    model: Any
    params: Any
    init_params: Any
    redchi: float
    scale_covar: bool

    def plot(self, *args: Any, **kwargs: Any) -> Any:
        """Plot the data and the fit, with the residuals above them."""
        return _LMFIT.plot(self, **{"parse_complex": _BOTH} | _named(_LMFIT.plot, args, kwargs))

    def plot_fit(self, *args: Any, **kwargs: Any) -> Any:
        """Plot the data and the fit."""
        named = _named(_LMFIT.plot_fit, args, kwargs)
        ax, curves = self._each_part(_LMFIT.plot_fit, named)
        x = self.userkws.get("x", 0)
        if not curves or not _spans(x, _LOG_X):
            return ax
        if (named.get("numpoints") or 0) > len(x):  # lmfit spaces them evenly
            dense = np.geomspace(x.min(), x.max(), named["numpoints"])
            for part, line, params in curves:
                line.set_data(dense, getattr(np, part)(self.model.eval(params, x=dense)))
        shown = np.concatenate([line.get_ydata() for _, line, p in curves if p is self.params])
        if _spans(shown, _LOG_Y) and "yscale" not in (named.get("ax_kws") or {}):
            ax.set_yscale("log")
        return ax

    def plot_residuals(self, *args: Any, **kwargs: Any) -> Any:
        """Plot the data minus the fit."""
        named = _named(_LMFIT.plot_residuals, args, kwargs)
        return self._each_part(_LMFIT.plot_residuals, named)[0]

    def _each_part(self, method: Any, named: dict[str, Any]) -> tuple[Any, list[Any]]:
        """Let lmfit draw. Return the axes, and each curve's part, line and parameters."""
        asked = named.pop("parse_complex", _BOTH)
        is_complex, is_wide = np.iscomplexobj(self.data), _spans(self.userkws.get("x", 0), _LOG_X)
        parts = ["real", "imag"] if is_complex else ["real"]
        if asked != _BOTH:
            parts = [asked]
        if named.get("yerr") is None and self.weights is not None and (is_complex or is_wide):
            named["yerr"] = self._errors()

        curves = []
        for part in parts:
            drawn = list(named["ax"].lines) if hasattr(named.get("ax"), "lines") else []
            colours = _coloured(method, named, _COLOURS[part]) if len(parts) > 1 else {}
            ax = named["ax"] = method(self, parse_complex=part, **named | colours)
            if not ax:  # lmfit has said why
                return ax, []
            for line in ax.lines[len(drawn) :]:
                params = {"best fit": self.params, "initial fit": self.init_params}
                if line.get_label() in params:
                    curves.append((part, line, params[line.get_label()]))
            if len(parts) > 1:
                _label_part(ax, part)
        if len(parts) > 1 and ax.get_legend():
            ax.legend()
        ax.title.set_wrap(True)  # the name of a sum is long
        if is_wide and "xscale" not in (named.get("ax_kws") or {}):
            ax.set_xscale("log")
        return ax, curves

    def _errors(self) -> Array:
        """Relative weights say nothing of the errors' size, so scale them as the error bars are."""
        weights = np.broadcast_to(self.weights, self.data.shape)
        scale = np.sqrt(self.redchi) if self.scale_covar else 1.0
        parts = np.abs([weights.real, weights.imag])
        real, imag = np.divide(scale, parts, out=np.zeros(parts.shape), where=parts > 0)
        errors: Array = real + 1j * imag if np.iscomplexobj(weights) else real
        return errors


def _coloured(method: Any, named: dict[str, Any], colour: str) -> dict[str, Any]:
    """Return the styles of a part's points and curves, unless the user has chosen colours."""
    styles = {}
    for kind in ("data", "fit", "init") if method is _LMFIT.plot_fit else ("data",):
        style = named.get(f"{kind}_kws") or {}
        if not ("c" in style or re.search("[bgrcmykwC]", named.get(f"{kind}fmt", ""))):
            styles[f"{kind}_kws"] = {"color": colour} | style
    return styles


def _label_part(ax: Any, part: str) -> None:
    for artist in [*ax.lines, *ax.containers]:
        if artist.get_label() in ("data", "best fit", "initial fit"):
            artist.set_label(f"{artist.get_label()}, {part}")
