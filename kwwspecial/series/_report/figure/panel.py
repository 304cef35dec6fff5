"""One spectrum with its fitted curve, and below it the residuals."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...._escape import escaped
from ...._estimation.weights.scatter import TINY
from ....io import Sweep
from ..fit import Fit
from .ticks import label_log_axis

_IN_SIGMA = "residual / \N{GREEK SMALL LETTER SIGMA}"
# Residuals are shown in percent unless one value has this many times the usual relative noise.
_MOST_UNEVEN = 5
_TERM_COLOURS = {"process 1": "C4", "process 2": "C5", "process 3": "C9", "conductivity": "0.4"}


def draw_fit(fit: Fit, name: str, units: dict[str, str], top: Any, bottom: Any) -> None:
    colour = "black" if fit.verdict == "ok" else "C3"
    top.set_title(_title(fit, name, units), y=1, size=9, color=colour, parse_math=False)
    if fit.failure:
        top.set_axis_off()
        bottom.set_axis_off()
        reason = textwrap.fill(escaped(fit.failure), 38, max_lines=8)
        top.text(0.5, 0.4, reason, ha="center", va="center", parse_math=False)
        return
    if isinstance(fit.spectrum, Sweep):
        _draw_sweep(fit, fit.spectrum, top, bottom)
    else:
        _draw_neutron(fit, top, bottom)
    top.tick_params(labelbottom=False)
    label_log_axis(top.yaxis, 5)
    largest = max(*np.abs(bottom.get_ylim()), 0.1)
    bottom.set_ylim(-largest, largest)
    bottom.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="both"))
    bottom.axhline(0, color="0.6", linewidth=0.8, zorder=0)


def _title(fit: Fit, name: str, units: dict[str, str]) -> str:
    if fit.verdict != "ok":
        name += f" ({fit.verdict})"
    values = [
        f"{parameter} {value:.3g} {units[parameter]}".rstrip()
        for parameter, value in fit.values.items()
        if parameter.startswith(("tau", "beta"))
    ]
    return "\n".join([name[-48:], *map(", ".join, zip(values[::2], values[1::2], strict=True))])


def _draw_neutron(fit: Fit, top: Any, bottom: Any) -> None:
    x, data, terms = fit.x, fit.data, fit.components()
    top.fill_between(x, data - fit.sigma, data + fit.sigma, color="C0", alpha=0.25, linewidth=0)
    top.plot(x, data, ".", color="C0", markersize=3, label="data")
    positive = data[data > 0]
    lowest = max(np.quantile(positive, 0.02) / 2, 1e-5 * positive.max())
    top.set(yscale="log", ylim=(lowest, 2 * positive.max()), ylabel="S(Q, E)")
    assert fit.resolution is not None
    peak = fit.resolution.elastic(x - fit.values["centre"], width=fit.width)
    if peak.max() > 0:
        peak *= data.max() / peak.max()
        top.plot(x, peak, color="0.7", linewidth=0.8, zorder=1, label="resolution, scaled")
    top.plot(x, data - fit.residuals, color="C1", label="fit")
    if "elastic line" in terms:
        rest = terms["KWW line"] + terms["background"]
        top.plot(x, rest, "--", color="C2", linewidth=1, label="without elastic line")
    bottom.plot(x, fit.residuals / fit.sigma, ".", color="C0", markersize=3)
    bottom.set(xlim=(x[0], x[-1]), xlabel="energy transfer (meV)", ylabel=_IN_SIGMA)
    bottom.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _draw_sweep(fit: Fit, sweep: Sweep, top: Any, bottom: Any) -> None:
    is_dielectric, has_both = fit.kind == "dielectric", np.iscomplexobj(fit.data)
    symbol, quantity = ("eps", "permittivity") if is_dielectric else ("modulus", "modulus")
    top.set(xscale="log", yscale="log")
    top.set_ylabel(escaped(sweep.unit) or quantity, parse_math=False)
    # With phase noise, the relative residuals of a few small values would flatten all others.
    clearness = np.abs(fit.data.view(float)) / (np.abs(fit.sigma.view(float)) + TINY)
    is_relative = clearness.min() > max(2, np.median(clearness) / _MOST_UNEVEN)
    unit = fit.data / 100 if is_relative else fit.sigma
    bottom.set(xlabel="frequency (Hz)", ylabel="residual (%)" if is_relative else _IN_SIGMA)
    fine = np.geomspace(fit.x[0], fit.x[-1], 200)
    terms, loss = fit.components(fine), np.imag if has_both else np.real
    parts = [(f"{symbol}'", "C2", sweep.storage, np.real), (f"{symbol}''", "C0", sweep.loss, loss)]
    is_left_out = ~np.isin(sweep.frequency, fit.x) & (sweep.frequency > 0)
    shown = []
    for name, colour, measured, part in parts[not has_both :]:
        assert measured is not None
        style, data = {"color": colour, "markersize": 4}, part(fit.data)
        top.plot(fit.x[data > 0], data[data > 0], ".", label=name, **style)
        if (rest := is_left_out & (measured > 0)).any():
            top.plot(
                sweep.frequency[rest], measured[rest], ".", color="0.75", ms=4, label="not fitted"
            )
        top.plot(fine, part(sum(terms.values())), color="C1", linewidth=1, label="fit")
        bottom.plot(fit.x, part(fit.residuals) / part(unit), ".", **style)
        shown += [data[data > 0], measured[rest]]

    # The data set the frame, since the wing of a single term can fall by many decades.
    low, high = np.min(np.concatenate(shown)), np.max(np.concatenate(shown))
    margin = 1.1 * (high / low) ** 0.05
    losses = {name: loss(curve) for name, curve in terms.items() if name in _TERM_COLOURS}
    top.set_ylim(low / margin / (3 if len(losses) > 1 else 1), high * margin)
    for name, curve in losses.items() if len(losses) > 1 else []:
        top.plot(fine, curve, "--", color=_TERM_COLOURS[name], linewidth=0.9, label=name)
    label_log_axis(bottom.xaxis, 5)
