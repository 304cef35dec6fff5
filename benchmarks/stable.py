"""symmetric_stable beside scipy.stats.levy_stable: time and error."""

import math
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import levy_stable

from benchmarks.timing import LOG_WINDOW, new_b, print_table, ratio, seconds, show, yardstick
from kwwspecial.stats import symmetric_stable
from tools.reference.series import series

ALPHAS = (0.5, 0.8, 1.3, 1.7)
_X, _Q = np.geomspace(1e-3, 1e6, 1000), np.geomspace(1e-9, 0.49, 1000)
_THINNING = 50  # levy_stable gets every 50th point


def _log_error(x: float, found: float, alpha: float) -> float:
    exact = series("Q", alpha)(x).log() - math.log(math.pi)
    return abs(float(found - exact)) / max(1, abs(float(exact)))


def _quantile_error(q: float, found: float, alpha: float) -> float:
    """The relative miss in probability."""
    return abs(float(series("Pc", alpha)(-found) / math.pi / q - 1)) if found < 0 else math.inf


def _row(name: str, method: Any, x: Any, step: int, error: Callable[..., float]) -> list[str]:
    cost = step * ratio(
        method, x[::step], new_b(0.5, 1.9), lambda _, b: yardstick(LOG_WINDOW, b), 5
    )
    points = x[::_THINNING]
    errors = [
        error(*pair, a) for a in ALPHAS for pair in zip(points, method(points, a), strict=True)
    ]
    return [name, show(cost), f"{np.median(errors):.0e}", f"{max(errors):.0e}"]


def _fit_row(name: str, fit: Any, size: int) -> list[str]:
    x = symmetric_stable.rvs(1.5, 3, 2, size, random_state=0)
    start = time.perf_counter()
    alpha, *_, loc, scale = fit(x)
    took = time.perf_counter() - start
    base = np.median([seconds(yardstick, np.abs(x), [0.7]) for _ in range(201)])
    return [name, f"{size:,}", show(took / base), f"{alpha:.4f}", f"{loc:.4f}", f"{scale:.4f}"]


def report() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # levy_stable's quadrature often complains
        rows = [
            _row("logpdf", symmetric_stable.logpdf, _X, 1, _log_error),
            _row(
                "levy_stable.logpdf",
                lambda x, a: levy_stable.logpdf(x, a, 0),
                _X,
                _THINNING,
                _log_error,
            ),
            _row("ppf", symmetric_stable.ppf, _Q, 1, _quantile_error),
            _row(
                "levy_stable.ppf",
                lambda q, a: levy_stable.ppf(q, a, 0),
                _Q,
                _THINNING,
                _quantile_error,
            ),
        ]
        header = ["method", "time", "median error", "worst error"]
        print_table("Time on 1,000 points, over that of np.exp(-w**b)", [header, *rows])
        rows = [
            _fit_row("levy_stable.fit", lambda x: levy_stable.fit(x, fbeta=0), 200),
            _fit_row("fit", symmetric_stable.fit, 200),
            _fit_row("fit", symmetric_stable.fit, 10_000),
        ]
    header = ["method", "samples", "time", "alpha", "loc", "scale"]
    print_table("Fits of alpha 1.5, loc 3 and scale 2; time as above", [header, *rows])
