"""The figure of a result: tau and beta over the label, and below them a panel for each fit."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from ...._platform.system import replacing
from ....io import InputError
from ..._solve.separate import Progress
from ..contents import Contents
from ..fit import Fit
from ..words import titles
from .panel import draw_fit
from .summary import draw_summary

_MOST_IN_A_PICTURE, _ON_A_PAGE = 200, 20
# In inches. Matplotlib's own layout would take far longer than all the fits.
_LEFT, _RIGHT, _BELOW, _ABOVE, _SUMMARY, _LEGEND = 0.75, 0.15, 0.55, 0.5, 3.4, 0.35
_STYLE: dict[Any, Any] = {"font.size": 9, "text.usetex": False}


def file_format(path: Path) -> str:
    name = path.suffix[1:].lower() or "png"
    if name not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"cannot save the plot as {path}: end its name in .png, .pdf or .svg")
    return name


def _axes(
    figure: Figure, left: float, bottom: float, width: float, height: float, **more: Any
) -> Any:
    x, y = figure.get_size_inches()
    return figure.add_axes((left / x, bottom / y, width / x, height / y), **more)


def _sheet(
    result: Contents,
    panels: Sequence[tuple[Fit, str]],
    is_first: bool,
    progress: Progress,
    new_figure: Callable[..., Figure] = Figure,
) -> Figure:
    is_alone = len(result.fits) == 1
    has_summary = is_first and not is_alone and any(fit.values for fit in result.fits)
    columns = max(min(len(panels), max(3, math.ceil(math.sqrt(len(panels))))), 1)
    rows = math.ceil(len(panels) / columns)
    width, height = (6.5, 5.5) if is_alone else (max(3.1, 8 / columns), 3.2)
    # The title has a line for each process.
    above = _ABOVE + 0.15 * (("tau2" in result.units) + ("tau3" in result.units))
    grid_top = rows * height + _LEGEND
    figure = new_figure(figsize=(columns * width, grid_top + (_SUMMARY if has_summary else 0)))
    if has_summary:
        half = columns * width / 2
        margin = _LEFT + 0.4  # for ticks like 0.0001025
        size = half - margin - _RIGHT, _SUMMARY - _BELOW - 0.35
        for symbol, left in (("tau", margin), ("beta", half + margin)):
            draw_summary(result, symbol, _axes(figure, left, grid_top + _BELOW, *size))
    handles: dict[str, Any] = {}
    for n, (fit, title) in enumerate(progress(panels, "figure")):
        left, low = n % columns * width + _LEFT, (rows - 1 - n // columns) * height + _BELOW
        inner, quarter = width - _LEFT - _RIGHT, (height - _BELOW - above) / 4
        bottom = _axes(figure, left, low, inner, quarter)
        top = _axes(figure, left, low + 1.15 * quarter, inner, 2.85 * quarter, sharex=bottom)
        draw_fit(fit, title, result.units, top, bottom)
        handles |= {line.get_label(): line for line in top.lines}
        for axes in (top, bottom):
            axes.yaxis.set_label_coords(-0.55 / inner, 0.5)
    if handles:
        place = 0.5, grid_top / figure.get_figheight()
        style = {"ncols": 8, "frameon": False, "columnspacing": 1, "handlelength": 1.5}
        figure.legend(handles=handles.values(), loc="upper center", bbox_to_anchor=place, **style)
    return figure


def _sheets(result: Contents, most: int, progress: Progress) -> Iterator[Figure]:
    panels = list(zip(result.fits, titles(result.fits), strict=True))
    for start in range(0, len(panels), most):
        yield _sheet(result, panels[start : start + most], start == 0, progress)


def on_screen(result: Contents, progress: Progress) -> Figure:
    from matplotlib import pyplot

    panels = list(zip(result.fits, titles(result.fits), strict=True))
    shown = panels if len(panels) <= _MOST_IN_A_PICTURE else []
    with matplotlib.rc_context(_STYLE):
        return _sheet(result, shown, True, progress, pyplot.figure)


def save(result: Contents, path: Path, progress: Progress) -> Figure:
    """Return the first page."""
    form, count = file_format(path), len(result.fits)
    if count > _MOST_IN_A_PICTURE and form != "pdf":
        raise InputError(
            f"one picture holds {_MOST_IN_A_PICTURE} spectra, and there are {count}; "
            "plot to a .pdf file, which can have several pages"
        )
    sheets = _sheets(result, _ON_A_PAGE if form == "pdf" else _MOST_IN_A_PICTURE, progress)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), replacing(path) as file:
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a letter in the name of a file
        first = next(sheets)
        if form != "pdf":
            first.savefig(file, format=form, dpi=120)
            return first
        from matplotlib.backends.backend_pdf import PdfPages

        with PdfPages(file) as pages:
            pages.savefig(first)
            for figure in sheets:
                pages.savefig(figure)
    return first
