"""kwwc and kwws beside the other ways to get them: time and error."""

import warnings
from typing import Any, Literal

import numpy as np
from scipy.integrate import quad
from scipy.stats import levy_stable

import kwwspecial as kww
from benchmarks.timing import LOG_WINDOW, Function, new_b, print_table, ratio, show, yardstick
from tools.reference.series import Series

_THINNING = 25  # the slow methods get every 25th point, the yardstick all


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


def report() -> None:
    times, errors = [["method", "time"]], [["method", "median", "worst", "share above 1e-6"]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # quad often says that it has not converged
        for name, symbol, function, thinning in _METHODS:
            time = ratio(
                function, LOG_WINDOW[::thinning], new_b(), lambda _, b: yardstick(LOG_WINDOW, b)
            )
            times.append([name, show(time * thinning)])
            errors.append([name, *summarise(_errors(function, symbol))])
    print_table("Time on the log window, over that of np.exp(-w**b)", times)
    print_table("Relative error on the log window", errors)
