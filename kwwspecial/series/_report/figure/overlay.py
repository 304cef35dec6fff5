"""The losses of all sweeps in one picture: as they were measured, and as a master curve."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize

from ...._escape import escaped
from ...._estimation.doubts import VAGUE
from ...._estimation.functions import Array
from ....io import Sweep
from ....models import susceptibility
from ..contents import Contents, model_of
from ..fit import Fit
from .abscissa import varying_label
from .symbols import BETA, DELTA, EPSILON, OMEGA, TAU, part_names, typeset
from .ticks import label_log_axis

_COLOURS = ListedColormap(colormaps["plasma"](np.linspace(0, 0.85, 128)))
# With more points than this, a vector format gets them as one picture.
_MOST_MARKERS = 20_000
# The master curve shows this range of values, over the height of its peak.
_MASTER_RANGE = 1e-3, 4.0
# It leaves out the points at which the process has less than this share of the loss.
_LEAST_SHARE = 0.1


def _loss(values: Array) -> Array:
    return values.imag if np.iscomplexobj(values) else values


def _coloured(result: Contents) -> tuple[str, ScalarMappable, dict[Fit, Any]]:
    """Return the name of the label, the scale of colours, and the colour of each fit."""
    name, labels = varying_label(result.fits)
    scale = ScalarMappable(Normalize(np.nanmin(labels), np.nanmax(labels)), _COLOURS)
    pairs = zip(result.fits, scale.to_rgba(labels), strict=True)
    return name, scale, {fit: colour for fit, colour in pairs if fit.values}


def _scatter(axes: Any, xs: list[Array], ys: list[Array], colours: list[Any]) -> None:
    x, y = np.concatenate(xs), np.concatenate(ys)
    each = np.repeat(colours, list(map(len, xs)), axis=0)[y > 0]
    axes.scatter(x[y > 0], y[y > 0], 5, each, linewidths=0, rasterized=x.size > _MOST_MARKERS)
    axes.set(xscale="log", yscale="log")


def draw_losses(result: Contents, axes: Any) -> None:
    name, scale, colours = _coloured(result)
    _scatter(axes, [f.x for f in colours], [_loss(f.data) for f in colours], list(colours.values()))
    curves = [np.transpose([fit.x, _loss(fit.data - fit.residuals)]) for fit in colours]
    axes.add_collection(
        LineCollection(curves, colors=list(colours.values()), linewidths=0.7), False
    )
    sweep = next(iter(colours)).spectrum
    assert isinstance(sweep, Sweep)
    axes.set_xlabel("frequency (Hz)")
    axes.set_ylabel(part_names(result.fits[0].kind, escaped(sweep.unit))[1], parse_math=False)
    axes.autoscale_view()
    bar = axes.figure.colorbar(scale, axes.inset_axes((0.5, 1.02, 0.5, 0.035)), location="top")
    bar.ax.tick_params(labelsize=7, pad=1, length=2)
    axes.text(
        0.48,
        1.02,
        typeset(escaped(name)),
        ha="right",
        size=8,
        transform=axes.transAxes,
        parse_math=False,
    )
    for axis in (axes.xaxis, axes.yaxis):
        label_log_axis(axis, 6)


def draw_master_curve(result: Contents, axes: Any) -> None:
    """Scale each loss by the tau and the strength of the first process, if these are determined."""
    process, colours = model_of(result).processes[0], _coloured(result)[2]
    tau, strength = process.tau.name, process.amplitude.name
    fits = [f for f in colours if all(f.errors[n] < VAGUE * f.values[n] for n in (tau, strength))]
    divisor = DELTA + EPSILON if result.fits[0].kind == "dielectric" else "amplitude"
    loss = part_names(result.fits[0].kind, "")[1]
    axes.set(xlabel=f"{OMEGA}{TAU}", ylabel=f"{loss} / {divisor}")
    axes.set_title("master curve", size=9)
    if not fits:
        axes.text(0.5, 0.5, f"no sweep determines {TAU}", ha="center", transform=axes.transAxes)
        return
    scaled, heights, has_others = [], [], False
    for fit in fits:
        curve, own = _loss(fit.data - fit.residuals), _loss(fit.components()[process.title])
        is_seen = own > _LEAST_SHARE * curve
        has_others |= bool((own < 0.99 * curve).any())
        scaled.append(2 * np.pi * fit.x[is_seen] * fit.values[tau])
        heights.append((own + _loss(fit.residuals))[is_seen] / fit.values[strength])
    if has_others:
        axes.set_title(f"master curve of {process.title}, other terms subtracted", size=9)
    _scatter(axes, scaled, heights, [colours[fit] for fit in fits])
    beta = np.median([fit.values[process.beta.name] for fit in fits])
    every = np.r_[*scaled, 1]
    fine = np.geomspace(every.min(), every.max(), 300)
    curve = susceptibility(fine, 1.0, beta).imag  # a modulus has the same loss
    axes.plot(fine, curve, color="black", linewidth=0.8, label=f"KWW, {BETA} = {beta:.2f}")
    low, high = curve.max() * np.array(_MASTER_RANGE)
    seen = fine[curve > low]
    axes.set(ylim=(max(low, curve.min() / 2), high), xlim=(seen[0] / 3, seen[-1] * 3))
    axes.legend(fontsize=8, loc="lower center")
    for axis in (axes.xaxis, axes.yaxis):
        label_log_axis(axis, 6)
