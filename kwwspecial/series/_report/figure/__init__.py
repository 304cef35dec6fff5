"""The figure of a result: an overview of all spectra, and below it a panel for each fit."""

import io
import itertools
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from ...._platform.system import replacing
from ....io import InputError, Sweep
from ..._solve.separate import Progress
from ..contents import Contents, laws_of, model_of
from ..fit import Fit
from ..outputs import ONE_AT_A_TIME
from ..words import titles
from .overlay import draw_losses, draw_master_curve
from .panel import axes_shares, draw_fit
from .summary import draw_betas, draw_rates, draw_share, draw_taus

_MOST_IN_A_PICTURE, _ON_A_PAGE = 200, 20
# In inches. Matplotlib's own layout would take far longer than all the fits.
_LEFT, _RIGHT, _BELOW, _ABOVE, _GAP, _OVERVIEW, _LEGEND_ROW = 0.8, 0.15, 0.55, 0.5, 0.07, 3.4, 0.22
_LEGEND_ENTRY = 1.25
# A picture has this many dots for each inch, but no more than this many in all.
_DOTS, _MOST_DOTS = 200, 3e7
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


def _overview(result: Contents) -> list[Callable[[Contents, Any], None]]:
    """Return the functions that draw the panels which show all spectra."""
    if len(result.fits) == 1 or not any(fit.values for fit in result.fits):
        return []
    drawers: list[Callable[[Contents, Any], None]] = [draw_taus, draw_betas]
    if any(isinstance(fit.spectrum, Sweep) for fit in result.fits):
        drawers += [draw_losses, draw_master_curve]
    drawers += [partial(draw_rates, one) for one in laws_of(result) if one.law.rate_chart]
    terms = model_of(result).terms
    return drawers + [partial(draw_share, term.share, term.title) for term in terms if term.share]


def _stack(
    figure: Figure, left: float, bottom: float, width: float, height: float, fit: Fit
) -> list[Any]:
    """Return the axes of one fit, from the bottom upwards."""
    shares, stack = axes_shares(fit), list[Any]()
    for share in shares:
        own = share * (height - _GAP * (len(shares) - 1))
        stack.append(_axes(figure, left, bottom, width, own, sharex=stack[0] if stack else None))
        stack[-1].yaxis.set_label_coords(-0.55 / width, 0.5)
        bottom += own + _GAP
    return stack


def _sheet(
    result: Contents,
    panels: Sequence[tuple[Fit, str]],
    is_first: bool,
    progress: Progress,
    new_figure: Callable[..., Figure] = Figure,
) -> Figure:
    model, drawers = model_of(result), _overview(result) if is_first else []
    columns = max(min(len(panels), max(3, math.ceil(math.sqrt(len(panels))))), 1)
    rows = math.ceil(len(panels) / columns)
    width, height = (6.5, 5.5) if len(result.fits) == 1 else (max(3.1, 8.5 / columns), 3.2)
    above = _ABOVE + 0.15 * (len(model.processes) - 1)  # the title has a line for each process
    height += above - _ABOVE + any(len(axes_shares(fit)) > 2 for fit, _ in panels)
    in_legend_row = int(columns * width / _LEGEND_ENTRY)
    grid_top = rows * height + _LEGEND_ROW * (
        0.6 + math.ceil((len(model.terms) + 4) / in_legend_row)
    )
    in_row = len(drawers) if len(drawers) == 3 or columns * width > 4.1 * len(drawers) else 2
    overview_rows = math.ceil(len(drawers) / in_row) if drawers else 0
    figure = new_figure(figsize=(columns * width, grid_top + overview_rows * _OVERVIEW))

    for n, draw in enumerate(drawers):
        cell, margin = columns * width / in_row, _LEFT + 0.15  # for ticks like 0.0001025
        low = grid_top + (overview_rows - 1 - n // in_row) * _OVERVIEW + _BELOW
        size = cell - margin - _RIGHT, _OVERVIEW - _BELOW - 0.45
        draw(result, _axes(figure, n % in_row * cell + margin, low, *size))
    handles: dict[str, Any] = {}
    for n, (fit, title) in enumerate(progress(panels, "figure")):
        left, low = n % columns * width + _LEFT, (rows - 1 - n // columns) * height + _BELOW
        stack = _stack(figure, left, low, width - _LEFT - _RIGHT, height - _BELOW - above, fit)
        draw_fit(fit, title, model, stack)
        handles |= {line.get_label(): line for axes in stack[:0:-1] for line in axes.lines}
    if handles:
        points_first = sorted(handles.values(), key=lambda line: line.get_marker() == "None")
        place = 0.5, grid_top / figure.get_figheight()
        in_each = math.ceil(len(handles) / math.ceil(len(handles) / in_legend_row))
        style = {"ncols": in_each, "frameon": False, "columnspacing": 1, "handlelength": 1.8}
        figure.legend(handles=points_first, loc="upper center", bbox_to_anchor=place, **style)
    return figure


def _sheets(result: Contents, most: int, progress: Progress) -> Iterator[Figure]:
    panels = list(zip(result.fits, titles(result.fits, states_kelvin=True), strict=True))
    for start in range(0, len(panels), most):
        yield _sheet(result, panels[start : start + most], start == 0, progress)


def on_screen(result: Contents, progress: Progress) -> Figure:
    from matplotlib import pyplot

    panels = list(zip(result.fits, titles(result.fits, states_kelvin=True), strict=True))
    shown = panels if len(panels) <= _MOST_IN_A_PICTURE else []
    with ONE_AT_A_TIME, matplotlib.rc_context(_STYLE):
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
    content = io.BytesIO()  # Matplotlib's writers do not survive a full disk
    with ONE_AT_A_TIME, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a letter in the name of a file
        first = next(sheets)
        if form == "pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(content) as pages:
                for figure in itertools.chain([first], sheets):
                    pages.savefig(figure, dpi=_DOTS)
        else:
            most = math.sqrt(_MOST_DOTS / first.get_figwidth() / first.get_figheight())
            first.savefig(content, format=form, dpi=min(_DOTS, most))
    with replacing(path) as file:
        file.write(content.getvalue())
    return first
