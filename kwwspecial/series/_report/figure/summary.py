"""tau or beta of all spectra over their label, with the law or the shared beta."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...._constants import MOST_B
from ...._escape import escaped
from ...._estimation.doubts import DoubtKind
from ...._estimation.functions import Array
from ....io._labels import NUMBER_NAME, Q_NAME
from ..._model.laws import LAWS
from ..contents import Contents, law_of
from ..fit import Fit
from ..table import label_names, labels
from ..words import with_error
from .ticks import label_log_axis

_MARKERS = "osD"  # one for each process
# With more groups than this, the colours run along a scale, and the legend names only some.
_MOST_IN_LEGEND = 8


def _varies(values: Array) -> bool:
    return bool(np.fmin.reduce(values) < np.fmax.reduce(values))


def _abscissa(result: Contents) -> tuple[str, Array]:
    """Return the first label that varies, or else the numbers of the rows."""
    fits = result.fits
    if law := law_of(result):
        return law.chart.label, law.abscissa(law.variable.values([fit.spectrum for fit in fits]))
    is_fitted = [bool(fit.values) for fit in fits]
    for name in sorted(label_names(fits), key=lambda name: name == NUMBER_NAME):
        values = labels(fits, name)
        if np.isfinite(values[is_fitted]).all() and _varies(values):
            return name, values
    return "row of the table", np.arange(1.0, len(fits) + 1)


def _groups(fits: Sequence[Fit], name: str, x: Array) -> dict[str, Array]:
    """Where several spectra have the same x, tell them apart by another label or by their file."""
    if len(set(x.tolist())) < len(x):
        for other in label_names(fits):
            values = labels(fits, other)
            if other not in (name, NUMBER_NAME) and _varies(values) and np.isfinite(values).all():
                symbol, _, unit = other.partition(" ")
                return {
                    f"{symbol} = {value:.4g} {unit.strip('()')}": values == value
                    for value in np.unique(values)
                }
        files = np.array([escaped(fit.file.name) if fit.file else "" for fit in fits])
        if 1 < len(set(files)) < len(files):
            return {file.replace("$", r"\$"): files == file for file in dict.fromkeys(files)}
    return {"": np.ones(len(x), bool)}


def draw_summary(result: Contents, symbol: str, axes: Any) -> None:
    """`symbol` is "tau" or "beta". Where it is tied, the points are those of the separate fits."""
    is_tied = bool(result.law) if symbol == "tau" else "beta" in result.shared
    fits = result.separate if is_tied or result.law else result.fits
    names = [name for name in result.units if name.rstrip("23") == symbol]
    values = np.array([[fit.values.get(name, np.nan) for fit in fits] for name in names])
    errors = np.array([[fit.errors.get(name, np.nan) for fit in fits] for name in names])
    is_doubtful = np.array([bool(fit.doubts) for fit in fits])
    title, x = _abscissa(result)

    # A spectrum that the law has left out may have a wrong label, so it sets neither axis.
    is_stray = np.array([DoubtKind.REJECTS_LAW in {d.kind for d in f.doubts} for f in result.fits])
    is_stray &= any(fit.verdict == "ok" for fit in result.fits)
    is_doubtful |= is_stray
    curves = _draw_ties(result, symbol, x[~is_stray], axes) if is_tied else []
    if result.law:
        first, last = np.nanmin(x[~is_stray]), np.nanmax(x[~is_stray])
        x = np.where((x < first / 2) | (x > 2 * last), np.nan, x)
    low, high = _frame(symbol, values, errors, is_doubtful, curves)
    axes.set(xlabel=escaped(title), ylabel=symbol)
    if symbol == "tau":
        axes.set(yscale="log", ylabel=f"tau ({result.units['tau']})")
    axes.set_ylim(low, high)
    groups = {"": np.ones(len(x), bool)} if result.law else _groups(fits, title, x)
    colours = [f"C{n}" for n in range(max(len(groups), len(names)))]
    if len(groups) > _MOST_IN_LEGEND:
        colours = list(colormaps["plasma"](np.linspace(0, 0.85, len(groups))))
    for process, (value, error) in enumerate(zip(values, errors, strict=True)):
        for number, rows in enumerate(groups.values()):
            colour, marker = colours[number if len(groups) > 1 else process], _MARKERS[process]
            for chosen, face in ((rows & ~is_doubtful, colour), (rows & is_doubtful, "w")):
                style = {"color": colour, "markerfacecolor": face, "markersize": 4}
                inside = chosen & (low <= value) & (value <= high)
                axes.errorbar(x[inside], value[inside], error[inside], fmt=marker, **style)
                # A point outside the frame is shown as an arrowhead on its edge.
                for beyond, edge, head in ((value < low, low, "v"), (value > high, high, "^")):
                    if (places := x[chosen & beyond]).size:
                        axes.plot(places, [edge] * places.size, head, clip_on=False, **style)

    if symbol == "tau":
        label_log_axis(axes.yaxis, 8)
    if (law := law_of(result)) and law.chart.scale == "log":
        axes.set_xscale("log")
        label_log_axis(axes.xaxis, 6)
    elif not result.law and title != Q_NAME and not (x % 1 > 0).any():
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    marks = {"doubtful": "o"} if is_doubtful.any() else {}
    if (values < low).any() or (values > high).any():
        marks["outside the frame"] = "v" if (values < low).any() else "^"
    _add_legend(axes, names, list(groups), colours, marks)


def _frame(
    symbol: str, values: Array, errors: Array, is_doubtful: Array, curves: list[Array]
) -> tuple[float, float]:
    """Return the ends of the y axis. Doubtful fits set them only if there are no others."""
    is_trusted = np.isfinite(values) & ~is_doubtful
    if not is_trusted.any():  # then the better determined half serves
        shares = errors / values
        is_trusted = shares <= max(np.nanmedian(shares), 0.3)
    is_trusted = is_trusted if is_trusted.any() else np.isfinite(values)
    reach = np.fmin(errors, values / 2)  # a longer error bar may leave the frame
    ends = np.concatenate([(values - reach)[is_trusted], (values + reach)[is_trusted], *curves])
    low, high = float(ends.min()), float(ends.max())
    if symbol == "beta":
        return low - 0.02, min(high, MOST_B) + 0.02
    margin = 1.05 * (high / low) ** 0.05
    return low / margin, high * margin


def _draw_ties(result: Contents, symbol: str, x: Array, axes: Any) -> list[Array]:
    """Draw the law, or each shared beta. Return the values that the frame should include."""
    is_beta, shared = symbol == "beta", result.shared.items()
    own = {name: pair for name, pair in shared if name.startswith("beta") == is_beta}
    texts = [f"{name} = {with_error(*own[name])} {result.units[name]}".rstrip() for name in own]
    title = ", ".join(texts[not is_beta :]).replace("+/-", "\N{PLUS-MINUS SIGN}")
    axes.set_title(title, size=9)
    if is_beta:
        for process, (value, error) in enumerate(own.values()):
            axes.axhline(value, color="0.3", linewidth=1, label="" if process else "shared")
            axes.axhspan(value - error, value + error, color="0.3", alpha=0.15, linewidth=0)
        return [np.array([value for value, _ in own.values()])]
    law, fine = LAWS[str(result.law)], np.linspace(np.nanmin(x), np.nanmax(x), 200)
    parameters = [value for value, _ in own.values()]
    with np.errstate(all="ignore"):
        tau = law.tau(parameters, law.abscissa(fine))
    axes.plot(fine, tau, color="0.3", linewidth=1, label=law.title)
    return [tau[(tau > 0) & (tau < np.inf)]]


def _add_legend(
    axes: Any, names: list[str], groups: list[str], colours: list[Any], marks: dict[str, str]
) -> None:
    def entry(label: str, marker: str, colour: Any, face: Any = None) -> Line2D:
        return Line2D([], [], ls="", marker=marker, ms=4, color=colour, mfc=face, label=label)

    handles = axes.get_legend_handles_labels()[0]
    for process, name in enumerate(names if len(names) > 1 else []):
        handles.append(entry(name, _MARKERS[process], "0.3" if groups[1:] else colours[process]))
    if len(groups) > 1:
        shown = np.unique(np.linspace(0, len(groups) - 1, _MOST_IN_LEGEND).round()).astype(int)
        handles += [entry(groups[number], "o", colours[number]) for number in shown]
    handles += [entry(label, marker, "0.3", "w") for label, marker in marks.items()]
    if handles:
        axes.legend(handles=handles, fontsize=8, ncols=1 + len(handles) // 7)
