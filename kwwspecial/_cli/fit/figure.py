"""tau and beta over the label, and below them each fit with its residuals."""

import math
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ..._constants import MOST_B
from ...io import InputError
from ...io._labels import Q_NAME
from ...io._text import Floats
from ..output import escaped, with_progress
from .problem import Fit, Measurement
from .report import titles
from .solve import recording

_MOST_IN_A_PICTURE, _ON_A_PAGE = 200, 20
# In inches. Matplotlib's own layout would take longer than all the fits.
_LEFT, _RIGHT, _BELOW, _ABOVE, _SUMMARY, _LEGEND = 0.75, 0.15, 0.55, 0.5, 3.4, 0.35
_STYLE: dict[Any, Any] = {"font.size": 9, "text.usetex": False}


def _format(path: Path) -> str:
    return path.suffix[1:].lower() or "png"


def check(path: Path, count: int) -> None:
    """Refuse before the fits what cannot be saved after them."""
    if _format(path) not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"cannot save the plot as {path}: end its name in .png, .pdf or .svg")
    if count > _MOST_IN_A_PICTURE and _format(path) != "pdf":
        raise InputError(
            f"one picture holds {_MOST_IN_A_PICTURE} spectra, and there are {count}; "
            "plot to a .pdf, which has pages"
        )


def _axes(
    figure: Figure, left: float, bottom: float, width: float, height: float, **more: Any
) -> Any:
    x, y = figure.get_size_inches()
    return figure.add_axes((left / x, bottom / y, width / x, height / y), **more)


def _label_log_axis(axis: Any, most: int) -> None:
    """Keep to few ticks, since they take most of the time, but never just one."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    axis.set_minor_locator(NullLocator())
    if decades > 2.5:
        axis.set_major_locator(LogLocator(numticks=most))
        return
    steps = (1, 3) if decades > 1.5 and most < 6 else (1, 2, 5)
    axis.set_major_locator(LogLocator(subs=steps) if decades > 0.8 else MaxNLocator(most))
    axis.set_major_formatter("{x:g}")


def _abscissa(fits: list[Fit]) -> tuple[str, Floats]:
    """Return the labels and their name, or the rows' numbers if they make no common axis."""
    labels = np.array([fit.spectrum.label if fit.spectrum else np.nan for fit in fits])
    names = {fit.spectrum.label_name for fit in fits if fit.spectrum}
    if len(names) == 1 and np.nanmin(labels) < np.nanmax(labels):
        return names.pop(), labels
    return "row of the table", np.arange(1.0, len(fits) + 1)


def _draw_summary(measurement: Measurement, symbol: str, axes: Any) -> None:
    """Draw tau or beta of each line. Doubtful fits get open circles."""
    fits = measurement.fits
    name, labels = _abscissa(fits)
    is_doubtful = np.array([bool(fit.doubts) for fit in fits])
    lines = [line for line in measurement.parameters if line.name.startswith(symbol)]
    ends = []
    for n, line in enumerate(lines):
        value, error = np.transpose([fit.values.get(line.name, (np.nan, 0)) for fit in fits])
        reach = np.fmin(error, value / 2)  # a longer error bar may leave the frame
        ends += [value - reach, value + reach]
        for rows, face, text in ((~is_doubtful, f"C{n}", ""), (is_doubtful, "w", ", doubtful")):
            if np.isfinite(value[rows]).any():
                style = {"color": f"C{n}", "markerfacecolor": face, "label": line.name + text}
                axes.errorbar(labels[rows], value[rows], error[rows], fmt="o", ms=4, **style)
    low, high = np.nanmin(ends), np.nanmax(ends)
    if symbol == "tau":
        margin = 1.05 * (high / low) ** 0.05
        axes.set(yscale="log", ylim=(low / margin, high * margin), ylabel=f"tau ({lines[0].unit})")
        _label_log_axis(axes.yaxis, 8)
    else:
        axes.set(ylim=(low - 0.02, min(high, MOST_B) + 0.02), ylabel="beta")
    axes.set_xlabel(name)
    if name != Q_NAME and not (labels % 1 > 0).any():
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if len(lines) > 1 or is_doubtful.any():
        axes.legend()


def _title(measurement: Measurement, fit: Fit, name: str) -> str:
    if fit.failure or fit.doubts:
        name += " (failed)" if fit.failure else " (doubtful)"
    values = [
        f"{line.name} {fit.values[line.name][0]:.3g} {line.unit}".rstrip()
        for line in measurement.parameters
        if line.name.startswith(("tau", "beta")) and fit.values
    ]
    return "\n".join([name[-48:], *map(", ".join, zip(values[::2], values[1::2], strict=True))])


def _draw_fit(fit: Fit, top: Any, bottom: Any) -> None:
    if not fit.problem:
        top.set_axis_off()
        bottom.set_axis_off()
        reason = textwrap.fill(escaped(fit.failure), 38, max_lines=8)
        top.text(0.5, 0.4, reason, ha="center", va="center", parse_math=False)
        return
    fit.problem.draw(fit.result, top, bottom)
    top.tick_params(labelbottom=False)
    _label_log_axis(top.yaxis, 5)
    if bottom.get_xscale() == "log":
        _label_log_axis(bottom.xaxis, 5)
    else:
        bottom.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    largest = max(*np.abs(bottom.get_ylim()), 0.1)
    bottom.set_ylim(-largest, largest)
    bottom.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="both"))
    bottom.axhline(0, color="0.6", linewidth=0.8, zorder=0)


def _sheet(measurement: Measurement, panels: list[tuple[Fit, str]], has_summary: bool) -> Figure:
    is_alone = len(measurement.fits) == 1
    count = len(panels)
    columns = min(count, max(3, math.ceil(math.sqrt(count))))
    rows = math.ceil(count / columns)
    width, height = (6.5, 5.5) if is_alone else (max(3.1, 8 / columns), 3.2)
    above = _ABOVE + 0.15 * (len(measurement.prefixes) - 1)  # a line of the title for each
    grid_top = rows * height + _LEGEND
    figure = Figure(figsize=(columns * width, grid_top + (_SUMMARY if has_summary else 0)))
    if has_summary:
        half = columns * width / 2
        margin = _LEFT + 0.4  # for ticks like 0.0001025
        size = half - margin - _RIGHT, _SUMMARY - _BELOW - 0.2
        for symbol, left in (("tau", margin), ("beta", half + margin)):
            _draw_summary(measurement, symbol, _axes(figure, left, grid_top + _BELOW, *size))
    handles: dict[str, Any] = {}
    for n, (fit, title) in enumerate(with_progress(panels, "figure")):
        left, low = n % columns * width + _LEFT, (rows - 1 - n // columns) * height + _BELOW
        inner, quarter = width - _LEFT - _RIGHT, (height - _BELOW - above) / 4
        bottom = _axes(figure, left, low, inner, quarter)
        top = _axes(figure, left, low + 1.15 * quarter, inner, 2.85 * quarter, sharex=bottom)
        _draw_fit(fit, top, bottom)
        colour = "C3" if fit.failure or fit.doubts else "black"
        top.set_title(_title(measurement, fit, title), y=1, size=9, color=colour, parse_math=False)
        handles |= {line.get_label(): line for line in top.lines}
        top.yaxis.label.set_parse_math(False)  # a unit comes from the file
        for axes in (top, bottom):
            axes.yaxis.set_label_coords(-0.55 / inner, 0.5)
    if handles:
        place = 0.5, grid_top / figure.get_figheight()
        lines = list(handles.values())
        figure.legend(
            handles=lines, loc="upper center", bbox_to_anchor=place, ncols=5, frameon=False
        )
    return figure


def sheets(measurement: Measurement, most: int) -> Iterator[Figure]:
    """Yield figures with at most so many spectra. The first has tau and beta too."""
    fits = measurement.fits
    panels = list(zip(fits, titles(fits), strict=True))
    for start in range(0, len(panels), most):
        has_summary = start == 0 and len(fits) > 1 and any(fit.values for fit in fits)
        yield _sheet(measurement, panels[start : start + most], has_summary)


def save(measurement: Measurement, path: Path) -> None:
    # The file is opened here, since savefig would add a suffix to a name without one.
    # Matplotlib's warnings are about letters that its font lacks.
    try:
        with matplotlib.rc_context(_STYLE), recording(UserWarning), path.open("wb") as file:
            if _format(path) == "pdf":
                from matplotlib.backends.backend_pdf import PdfPages

                with PdfPages(file) as pages:
                    for figure in sheets(measurement, _ON_A_PAGE):
                        pages.savefig(figure)
            else:
                (figure,) = sheets(measurement, _MOST_IN_A_PICTURE)
                figure.savefig(file, format=_format(path), dpi=120)
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot save the plot as {path}: {error}") from None
