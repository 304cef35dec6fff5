"""One spectrum with its fitted curve and all terms of that, and below it the residuals."""

import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...._escape import escaped
from ...._estimation.doubts import DoubtKind
from ...._estimation.functions import Array
from ...._estimation.weights.scatter import TINY
from ....io import Sweep
from ..._model.model import Model
from ..fit import Fit
from .symbols import SIGMA, part_names, typeset
from .ticks import label_log_axis

_IN_SIGMA = f"residual / {SIGMA}"
# Residuals are shown in percent unless one value has this many times the usual relative noise.
_MOST_UNEVEN = 5
_TERM_COLOURS = "C4", "C5", "C9", "C8", "C6", "C3", "black"
# The frame reaches this factor below the data, to show a weak term.
_MOST_ROOM = 20


def axes_shares(fit: Fit) -> tuple[float, ...]:
    """Return the heights of the axes that the fit needs, from the residuals upwards."""
    return (0.2, 0.45, 0.35) if np.iscomplexobj(fit.data) else (0.26, 0.74)


def draw_fit(fit: Fit, name: str, model: Model, stack: list[Any]) -> None:
    """`stack` has the axes, from the residuals upwards."""
    bottom, top = stack[0], stack[-1]
    colour = "black" if fit.verdict == "ok" else "C3"
    top.set_title(_title(fit, name, model), y=1, size=9, color=colour, parse_math=False)
    if fit.failure:
        for axes in stack:
            axes.set_axis_off()
        reason = textwrap.fill(escaped(fit.failure), 38, max_lines=8)
        top.text(0.5, 0.4, reason, ha="center", va="center", parse_math=False)
        return
    if isinstance(fit.spectrum, Sweep):
        _draw_sweep(fit, fit.spectrum, model, stack)
    else:
        _draw_neutron(fit, model, top, bottom)
    for axes in stack[1:]:
        axes.tick_params(labelbottom=False)
        if axes.get_yscale() == "log":
            label_log_axis(axes.yaxis, 5)
    largest = max(*np.abs(bottom.get_ylim()), 0.1)
    bottom.set_ylim(-largest, largest)
    bottom.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="both"))
    bottom.axhline(0, color="0.6", linewidth=0.8, zorder=0)


def _title(fit: Fit, name: str, model: Model) -> str:
    lines = [(name if fit.verdict == "ok" else f"{name} ({fit.verdict})")[-48:]]
    for process in model.processes if fit.values else []:
        tau, beta = process.tau.name, process.beta.name
        time = f"{fit.values[tau]:.3g} {model.time_unit.name}"
        lines.append(typeset(f"{tau} = {time}, {beta} = {fit.values[beta]:.3f}"))
    return "\n".join(lines)


def _styles(model: Model) -> dict[str, dict[str, Any]]:
    """Return how each term is drawn, by its title."""
    titles = dict.fromkeys(term.title for term in model.terms if not term.is_baseline)
    styles = {
        title: {"linestyle": "--", "color": colour}
        for title, colour in zip(titles, _TERM_COLOURS, strict=False)
    }
    styles |= {t.title: {"linestyle": ":", "color": "0.3"} for t in model.terms if t.is_baseline}
    return {title: style | {"linewidth": 0.9, "label": title} for title, style in styles.items()}


def _floor(lowest: float, terms: list[Array]) -> float:
    """Return the bottom of a logarithmic frame, so that the top of each term shows if it can."""
    tops = [top / 2 for term in terms if (top := term.max()) / 2 > lowest / _MOST_ROOM]
    return float(min([lowest, *tops]))


def _draw_neutron(fit: Fit, model: Model, top: Any, bottom: Any) -> None:
    x, data, terms = fit.x, fit.data, fit.components()
    top.fill_between(x, data - fit.sigma, data + fit.sigma, color="C0", alpha=0.25, linewidth=0)
    top.plot(x, data, ".", color="C0", markersize=4, label="data")
    positive = data[data > 0]
    lowest = max(np.quantile(positive, 0.02) / 2, 1e-5 * positive.max())
    lowest = _floor(lowest, [np.abs(term) for term in terms.values()])
    top.set(yscale="log", ylim=(lowest, 2 * positive.max()), ylabel="S(Q, E)")
    assert fit.resolution is not None
    peak = fit.resolution.elastic(x - fit.values[model.names[model.positions[0]]], width=fit.width)
    if peak.max() > 0:
        peak *= data.max() / peak.max()
        top.plot(x, peak, color="0.75", linewidth=0.8, zorder=1, label="resolution, scaled")
    top.plot(x, data - fit.residuals, color="C1", linewidth=1, label="fit")
    styles = _styles(model)
    for title, curve in terms.items() if len(terms) > 1 else ():
        top.plot(x, np.where(curve > 0, curve, np.nan), **styles[title])
        if curve.mean() < 0:  # a logarithmic axis would hide it
            style = styles[title] | {"linestyle": "-.", "label": f"{title} (negative)"}
            top.plot(x, np.where(curve < 0, -curve, np.nan), **style)
    bottom.plot(x, fit.residuals / fit.sigma, ".", color="C0", markersize=3)
    bottom.set(xlim=(x[0], x[-1]), xlabel="energy transfer (meV)", ylabel=_IN_SIGMA)
    bottom.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _draw_sweep(fit: Fit, sweep: Sweep, model: Model, stack: list[Any]) -> None:
    """The real part has axes of its own, since it would flatten a weak loss peak."""
    bottom, of_loss, *of_real = stack
    # With phase noise, the relative residuals of a few small values would flatten all others.
    clearness = np.abs(fit.data.view(float)) / (np.abs(fit.sigma.view(float)) + TINY)
    is_relative = clearness.min() > max(2, np.median(clearness) / _MOST_UNEVEN)
    if any(doubt.kind is DoubtKind.MISFIT for doubt in fit.doubts):  # sigma would hide the miss
        is_relative = (fit.data.view(float) > 0).all()
    unit = fit.data / 100 if is_relative else fit.sigma
    bottom.set(xscale="log", xlabel="frequency (Hz)")
    bottom.set_ylabel("residual (%)" if is_relative else _IN_SIGMA)
    fine, styles = np.geomspace(fit.x[0], fit.x[-1], 200), _styles(model)
    terms, is_left_out = (
        fit.components(fine),
        ~np.isin(sweep.frequency, fit.x) & (sweep.frequency > 0),
    )

    def draw(axes: Any, part: Callable[[Any], Array], measured: Any, **style: str) -> Array:
        """Return the positive values that should be in the frame."""
        data = part(fit.data)
        axes.plot(fit.x, data, ".", markersize=4, **style)
        if is_left_out.any():
            rest = sweep.frequency[is_left_out], measured[is_left_out]
            axes.plot(*rest, ".", color="0.75", markersize=4, label="not fitted")
        axes.plot(fine, part(sum(terms.values())), color="C1", linewidth=1, label="fit")
        bottom.plot(
            fit.x, part(fit.residuals) / part(unit), ".", markersize=4, color=style["color"]
        )
        # A bad point must not set the frame.
        shown = np.r_[data, measured[is_left_out & (measured < 1e3 * data.max())]]
        return shown[shown > 0]

    real_name, loss_name = part_names(fit.kind, escaped(sweep.unit))
    baseline = {term.title for term in model.terms if term.is_baseline}
    loss = np.imag if of_real else np.real
    shown = draw(of_loss, loss, sweep.loss, color="C0", label="loss")
    losses = {title: loss(curve) for title, curve in terms.items() if title not in baseline}
    for title, curve in losses.items() if len(losses) > 1 else ():
        of_loss.plot(fine, curve, **styles[title])
    _frame_logarithmically(of_loss, shown, list(losses.values()))
    of_loss.set_ylabel(loss_name, parse_math=False)
    for axes in of_real:
        shown = draw(axes, np.real, sweep.storage, color="C2", label="real part")
        constant = np.sum([terms[title].real for title in baseline], axis=0)
        for title, curve in terms.items():  # each term stands on the constant
            if title in baseline or (len(losses) > 1 and curve.real.any()):
                axes.plot(fine, curve.real + (title not in baseline) * constant, **styles[title])
        _frame_real_part(axes, shown, float(constant[0]))
        axes.set_ylabel(real_name, parse_math=False)
    label_log_axis(bottom.xaxis, 5)


def _frame_logarithmically(axes: Any, shown: Array, terms: list[Array]) -> None:
    """The data set the frame, since the wing of a single term can fall by many decades."""
    margin = 1.1 * (shown.max() / shown.min()) ** 0.05
    axes.set_yscale("log", nonpositive="mask")
    axes.set_ylim(_floor(shown.min() / margin, terms), shown.max() * margin)


def _frame_real_part(axes: Any, shown: Array, constant: float) -> None:
    low, high = shown.min(), shown.max()
    if high > 8 * low:
        _frame_logarithmically(axes, shown, [np.array(constant)])
        return
    low = min(low, constant) if constant > low - 2 * (high - low) else low
    margin = 0.07 * (high - low) + 1e-6 * high
    axes.set_ylim(low - margin, high + margin)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    if high >= 1e4:  # a common factor would collide with the title
        axes.yaxis.set_major_formatter("{x:.3g}")
