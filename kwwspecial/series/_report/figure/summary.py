"""A result of all spectra over their label, with the law or the shared value that it follows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...._escape import escaped
from ...._estimation.doubts import VAGUE, DoubtKind
from ...._estimation.functions import Array
from ....io._labels import Q_NAME
from ..._model.laws import Chart, ProcessLaw
from ..._model.process import mean_over_tau
from ..contents import Contents, laws_of, model_of
from ..fit import Fit
from ..words import with_error
from .abscissa import groups_of, varying_label
from .symbols import typeset
from .ticks import label_log_axis

_MARKERS = "osD"  # one for each process
# With more groups than this, the colours run along a scale, and the legend names only some.
_MOST_IN_LEGEND = 8
_LETTERS_PER_INCH = 16
# A doubtful value still sets the frame if its error is below this share.
_SHARP = 0.15
_MODEL_BAR: dict[str, Any] = {"linewidth": 5, "alpha": 0.25}
_MODEL_BAND: dict[str, Any] = {
    "color": "0.3",
    "alpha": 0.08,
    "linewidth": 0,
    "label": "its model error",
}
_OVER_LABEL = Chart("", np.asarray)
"""This stands for the label as it is, whatever axes a law would have."""


class _Estimates(NamedTuple):
    """Each array has a row for each name, and a column for each spectrum."""

    names: list[str]
    fits: Sequence[Fit]
    values: Array
    errors: Array
    model_range: Array
    """The lower and the upper ends of the model errors."""


def _estimates(fits: Sequence[Fit], names: list[str], is_time: bool) -> _Estimates:
    values, errors, of_model = (
        np.array([[getattr(fit, field).get(name, np.nan) for fit in fits] for name in names])
        for field in ("values", "errors", "model_errors")
    )
    low = values / (1 + of_model / values) if is_time else values - of_model
    return _Estimates(names, fits, values, errors, np.array([low, values + of_model]))


def draw_taus(result: Contents, axes: Any) -> None:
    """With a law, the points are those of the separate fits."""
    model, laws, curves = model_of(result), laws_of(result), []
    for one in laws:
        fine, times = _law_curve(result, one)
        if one.law.ties_mean_time:
            times = times / _mean_ratio(result, one)
        axes.plot(one.law.chart.abscissa(fine), times, **_law_style(one, laws))
        curves.append(times[(times > 0) & (times < np.inf)])
        _draw_model_band(result, one, axes)
    names = [process.tau.name for process in model.processes]
    axes.set(yscale="log", ylabel=typeset(f"tau ({model.time_unit.name})"))
    _set_title(axes, [_law_title(result, one) for one in laws])
    fits = result.separate if laws else result.fits
    _draw_points(result, _estimates(fits, names, True), axes, curves)
    label_log_axis(axes.yaxis, 8)


def _draw_model_band(result: Contents, one: ProcessLaw, axes: Any) -> None:
    """Shade the model errors of the taus that a law gives."""
    name = model_of(result).processes[one.process].tau.name
    low, high = _estimates(result.fits, [name], True).model_range[:, 0]
    x = one.law.chart.abscissa(_law_labels(result, one))
    is_shown = ~_is_stray(result) & np.isfinite(x * low * high)
    if (high > low)[is_shown].any():
        order = np.flatnonzero(is_shown)[x[is_shown].argsort()]
        axes.fill_between(x[order], low[order], high[order], **_MODEL_BAND)


def draw_betas(result: Contents, axes: Any) -> None:
    names = [process.beta.name for process in model_of(result).processes]
    shared = {name: result.shared[name] for name in names if name in result.shared}
    for name, (value, error) in shared.items():
        axes.axhline(value, color="0.3", linewidth=1, label="shared")
        axes.axhspan(value - error, value + error, color="0.3", alpha=0.15, linewidth=0)
        if of_model := result.model_errors.get(name):
            axes.axhspan(value - of_model, value + of_model, **_MODEL_BAND)
    axes.set_ylabel(typeset("beta"))
    _set_title(axes, [_listing(result, list(shared))])
    lines = [
        value + np.array([-1, 1]) * min(result.model_errors.get(name, 0), value / 2)
        for name, (value, _) in shared.items()
    ]
    _draw_points(result, _estimates(result.separate, names, False), axes, lines)


def draw_share(name: str, title: str, result: Contents, axes: Any) -> None:
    axes.set_ylabel(f"{name} of the {title}")
    _draw_points(result, _estimates(result.fits, [name], False), axes, [np.zeros(1)], _OVER_LABEL)


def draw_rates(one: ProcessLaw, result: Contents, axes: Any) -> None:
    """Draw one over the mean time of the separate fits, from the origin on."""
    model, chart = model_of(result), one.law.rate_chart
    assert chart is not None
    fine, times = _law_curve(result, one, starts_at_zero=True)
    axes.plot(chart.abscissa(fine), 1 / times, **_law_style(one, [one]))
    name = model.processes[one.process].mean_time.name
    names, fits, values, errors, ends = _estimates(result.separate, [name], True)
    axes.set_ylabel(f"1 / mean time (1/{model.time_unit.name})")
    rates = _Estimates(names, fits, 1 / values, errors / values**2, 1 / ends[::-1])
    _draw_points(result, rates, axes, [1 / times], chart)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)


def _is_stray(result: Contents) -> Array:
    """A spectrum that a law has left out may have a wrong label, so it sets neither axis."""
    rejects = [any(d.kind is DoubtKind.REJECTS_LAW for d in fit.doubts) for fit in result.fits]
    return np.array(rejects) & any(fit.verdict == "ok" for fit in result.fits)


def _law_labels(result: Contents, one: ProcessLaw) -> Array:
    return one.law.variable.values([fit.spectrum for fit in result.fits])


def _law_curve(
    result: Contents, one: ProcessLaw, starts_at_zero: bool = False
) -> tuple[Array, Array]:
    labels = _law_labels(result, one)[~_is_stray(result)]
    fine = np.linspace(0 if starts_at_zero else np.nanmin(labels), np.nanmax(labels), 200)
    values = [result.shared[one.key(constant.name)][0] for constant in one.law.parameters]
    with np.errstate(all="ignore"):
        return fine, one.law.tau(values, fine)


def _mean_ratio(result: Contents, one: ProcessLaw) -> Array:
    beta = model_of(result).processes[one.process].beta.name
    return mean_over_tau(np.array(next(fit.values[beta] for fit in result.fits if fit.values)))[0]


def _law_style(one: ProcessLaw, laws: list[ProcessLaw]) -> dict[str, Any]:
    dashes = ("-", "--", ":")[laws.index(one)]
    return {"color": "0.3", "linewidth": 1, "linestyle": dashes, "label": one.law.title}


def _law_title(result: Contents, one: ProcessLaw) -> str:
    """A prefactor is left out, for lack of room."""
    return _listing(result, [one.key(c.name) for c in one.law.parameters if not c.is_logarithmic])


def _listing(result: Contents, names: list[str]) -> str:
    texts = (f"{n} = {with_error(*result.shared[n])} {result.units[n]}".rstrip() for n in names)
    return typeset(", ".join(texts))


def _set_title(axes: Any, lines: list[str]) -> None:
    """A line that is too long for the axes is broken between its parameters."""
    room = _LETTERS_PER_INCH * axes.get_position().width * axes.figure.get_figwidth()
    broken = (line.replace(", ", "\n") if len(line) > room else line for line in lines)
    axes.set_title("\n".join(broken), size=9)


def _abscissa(result: Contents, chart: Chart | None) -> tuple[str, Array, str]:
    """Return its name, its value for each spectrum, and its scale. By default, a law decides."""
    laws = laws_of(result)
    if not laws or chart is _OVER_LABEL:
        return *varying_label(result.fits), "linear"
    chart = chart or laws[0].law.chart
    x = chart.abscissa(_law_labels(result, laws[0]))
    usual = x[~_is_stray(result)]
    x[(x < np.nanmin(usual) / 2) | (x > 2 * np.nanmax(usual))] = np.nan
    return chart.label, x, chart.scale


def _draw_points(
    result: Contents,
    estimates: _Estimates,
    axes: Any,
    curves: list[Array],
    chart: Chart | None = None,
) -> None:
    """`curves` has further values that the frame should include."""
    names, fits, values, errors, model_range = estimates
    title, x, scale = _abscissa(result, chart)
    is_doubtful = np.array([bool(fit.doubts) for fit in fits]) | _is_stray(result)
    placed = estimates._replace(values=np.where(np.isnan(x), np.nan, values))
    low, high = _frame(placed, is_doubtful, curves, axes.get_yscale() == "log")
    axes.set(xlabel=typeset(escaped(title)), xscale=scale, ylim=(low, high))
    groups = {"": np.ones(len(x), bool)} if laws_of(result) else groups_of(fits, title, x)
    colours: list[Any] = [f"C{n}" for n in range(max(len(groups), len(names)))]
    if len(groups) > _MOST_IN_LEGEND:
        colours = list(colormaps["plasma"](np.linspace(0, 0.85, len(groups))))
    has_model_error = (model_range[1] > values) & (low <= values) & (values <= high)
    for process, (value, error) in enumerate(zip(values, errors, strict=True)):
        for number, rows in enumerate(groups.values()):
            colour, marker = colours[number if len(groups) > 1 else process], _MARKERS[process]
            if (bars := rows & has_model_error[process]).any():
                ends = np.clip(model_range[:, process, bars], low, high)
                axes.vlines(x[bars], *ends, colors=[colour], **_MODEL_BAR)
            for chosen, face in ((rows & ~is_doubtful, colour), (rows & is_doubtful, "w")):
                style = {"color": colour, "markerfacecolor": face, "markersize": 4}
                inside = chosen & (low <= value) & (value <= high)
                axes.errorbar(x[inside], value[inside], error[inside], fmt=marker, **style)
                # A point outside the frame is shown as an arrowhead on its edge.
                for beyond, edge, head in ((value < low, low, "v"), (value > high, high, "^")):
                    if (places := x[chosen & beyond]).size:
                        axes.plot(places, [edge] * places.size, head, clip_on=False, **style)

    if scale == "log":
        label_log_axis(axes.xaxis, 6)
    elif title != Q_NAME and not (x % 1 > 0).any():
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    marks = {"doubtful": "o"} if is_doubtful.any() else {}
    if (values < low).any() or (values > high).any():
        marks["outside the frame"] = "v" if (values < low).any() else "^"
    if fits is result.separate and result.shared:
        axes.plot([], [], "o", color="0.3", markersize=4, label="separate fits")
    if has_model_error.any():
        axes.plot([], [], color="0.3", label="model error", **_MODEL_BAR)
    _add_legend(axes, list(map(typeset, names)), list(groups), colours, marks)


def _frame(
    estimates: _Estimates, is_doubtful: Array, curves: list[Array], is_logarithmic: bool
) -> tuple[float, float]:
    """Return the ends of the y axis. Doubtful fits set them only if they are well determined."""
    _, _, values, errors, model_range = estimates
    is_known = np.isfinite(values)
    is_trusted = is_known & (~is_doubtful | (errors < _SHARP * values))
    if is_known.any() and not is_trusted.any():  # then the better determined half serves
        with np.errstate(all="ignore"):  # an elastic fraction can be 0
            shares = np.nan_to_num(errors / values, nan=np.inf)
        is_trusted = is_known & (shares <= max(np.median(shares[is_known]), VAGUE))
    reach = np.fmin(np.fmax(errors, model_range[1] - values), values / 2)  # a longer bar may leave
    ends = np.concatenate([(values - reach)[is_trusted], (values + reach)[is_trusted], *curves])
    # A law or a fit that has failed can go anywhere.
    ends = np.clip(np.nan_to_num(ends, nan=1.0), 1e-100 * is_logarithmic, 1e100)
    low, high = (float(ends.min()), float(ends.max())) if ends.size else (1.0, 1.0)
    if is_logarithmic:
        margin = 1.05 * (high / low) ** 0.05
        return low / margin, high * margin
    margin = 0.05 * (high - low) + 0.02 * high or 0.02
    return low - margin, high + margin


def _add_legend(
    axes: Any, names: list[str], groups: list[str], colours: list[Any], marks: dict[str, str]
) -> None:
    def entry(label: str, marker: str, colour: Any, face: Any = None) -> Line2D:
        return Line2D([], [], ls="", marker=marker, ms=4, color=colour, mfc=face, label=label)

    handles = axes.get_legend_handles_labels()[0]
    handles = list({handle.get_label(): handle for handle in handles}.values())  # each label once
    for process, name in enumerate(names if len(names) > 1 else []):
        handles.append(entry(name, _MARKERS[process], "0.3" if groups[1:] else colours[process]))
    if len(groups) > 1:
        shown = np.unique(np.linspace(0, len(groups) - 1, _MOST_IN_LEGEND).round()).astype(int)
        handles += [entry(groups[number], "o", colours[number]) for number in shown]
    handles += [entry(label, marker, "0.3", "w") for label, marker in marks.items()]
    if handles:
        axes.legend(handles=handles, fontsize=8, ncols=1 + len(handles) // 7)
