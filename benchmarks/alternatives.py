"""kwwc and kwws beside the other ways to get them: time and error."""

import warnings
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from scipy.integrate import quad
from scipy.stats import levy_stable

import kwwspecial as kww
from benchmarks.timing import LOG_WINDOW, Function, new_b, print_table, ratio, show
from tools.reference.series import Series

_THINNING = 25  # the slow methods get every 25th point, the table engine all


def _by_quad(weight: Literal["cos", "sin"]) -> Function:
    return np.vectorize(
        lambda w, b: quad(lambda t: np.exp(-(t**b)), 0, np.inf, weight=weight, wvar=w)[0]
    )


def _by_paper(function: np.ufunc) -> Function:
    return lambda w, b: function(w, b, dtype=np.longdouble).astype(float)


def _by_levy_stable(w: Any, b: Any) -> object:
    return np.pi * levy_stable.pdf(w, b, 0)


# name, symbol in the reference, function, thinning
_METHODS: list[tuple[str, str, Function, int]] = [
    ("kwwc", "Q", kww.kwwc, 1),
    ("kwwc, the paper's engine", "Q", _by_paper(kww.kwwc), 1),
    ('quad(weight="cos")', "Q", _by_quad("cos"), _THINNING),
    ("pi * levy_stable.pdf", "Q", _by_levy_stable, _THINNING),
    ("kwws", "V", kww.kwws, 1),
    ("kwws, the paper's engine", "V", _by_paper(kww.kwws), 1),
    ('quad(weight="sin")', "V", _by_quad("sin"), _THINNING),
]


def _errors(function: Function, symbol: str) -> list[float]:
    w, errors = LOG_WINDOW[::_THINNING], []
    for b in (0.3, 0.45, 0.6, 0.75, 0.9):
        exact = Series(symbol, b)
        for x, found in zip(w, np.asarray(function(w, b)), strict=True):
            value = exact(x)
            errors.append(abs(float((value - found) / value)))
    return errors


def summarise(errors: list[float]) -> list[str]:
    """Return the median, the worst, and the share above 1e-6."""
    error = np.array(errors)
    return [f"{np.median(error):.1e}", f"{error.max():.1e}", f"{np.mean(error > 1e-6):.0%}"]


def time_over(
    ours: Function, function: Function, x: Any, draw: Callable[[], Any], thinning: int
) -> float:
    """Return the time of a function for each point of x, over that of ours."""
    return thinning * ratio(function, x[::thinning], draw, lambda _, b: ours(x, b))


def report() -> None:
    times, errors = [["method", "time"]], [["method", "median", "worst", "share above 1e-6"]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # quad often says that it has not converged
        for name, symbol, function, thinning in _METHODS:
            ours = kww.kwwc if symbol == "Q" else kww.kwws
            if function is not ours:
                times.append([name, show(time_over(ours, function, LOG_WINDOW, new_b(), thinning))])
            errors.append([name, *summarise(_errors(function, symbol))])
    print_table("Time on the log window, over that of kwwc or kwws", times)
    print_table("Relative error on the log window", errors)
