"""kwwl and kwwr: their time by workload, and beside the ways that SciPy offers."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import acb, arb, ctx
from scipy.integrate import quad
from scipy.stats import levy_stable

import kwwspecial as kww
from benchmarks.alternatives import summarise, time_over
from benchmarks.timing import Function, new_b, print_table, ratio, rng, show, yardstick
from tools.reference import rates, ray

_REAL = np.logspace(-3, 3, 1000)
_LINE = 0.3 - 1j * np.linspace(-50, 50, 1000)
_RATES = np.logspace(-0.3, 3, 1000)  # farther left, the density underflows at b = 0.95
_THINNING = 25  # the slow methods get every 25th point


def _over_yardstick(function: Function, x: Any, draw: Callable[[], Any]) -> float:
    """Unlike the default of `ratio`, the yardstick gets x as it is, also if it is complex."""
    return ratio(function, x, draw, lambda _, b: yardstick(x, b))


def workloads() -> dict[str, float]:
    """Return the time of each workload at the present CPU level."""
    scattered = 10 ** rng.uniform(-3, 3, 10**5) * np.exp(1j * rng.uniform(-1.57, 1.57, 10**5))
    below_one = new_b(0.3, 0.95)
    cases = {
        "kwwl, real s": (kww.kwwl, _REAL, new_b()),
        "kwwl, damped line": (kww.kwwl, _LINE, new_b()),
        "kwwl, damped line, b from 1 to 2": (kww.kwwl, 0.4 * _LINE, new_b(1, 2)),
        "kwwl, damped line, 50 points": (kww.kwwl, _LINE[::20], new_b()),
        "kwwl, 1,000 scattered points": (kww.kwwl, scattered[:1000], new_b()),
        "kwwl, 1e5 scattered points": (kww.kwwl, scattered, new_b()),
        "kwwl, a b for each point": (kww.kwwl, _LINE, new_b(shape=(1000,))),
        "kwwr": (kww.kwwr, _REAL, below_one),
        "kwwr, a b for each point": (kww.kwwr, _REAL, new_b(0.3, 0.95, (1000,))),
    }
    return {name: _over_yardstick(*case) for name, case in cases.items()}


@np.vectorize
def _by_quad(s: Any, b: Any) -> object:
    options: dict[str, Any] = {"complex_func": np.iscomplexobj(s)}
    return quad(lambda t: np.exp(-s * t - t**b), 0, np.inf, **options)[0]


def _by_levy_stable(u: Any, b: Any) -> object:
    return levy_stable.pdf(u, b, 1, scale=np.cos(np.pi * b / 2) ** (1 / b))


def _errors(function: Function, x: Any, exact: Callable[[Any, float], acb | arb]) -> list[float]:
    return [
        float(abs(complex(found) / acb(exact(point, b)) - 1))
        for b in (0.3, 0.45, 0.6, 0.75, 0.9)
        for point, found in zip(x.tolist(), np.asarray(function(x, b)), strict=True)
    ]


def report() -> None:
    methods: list[tuple[str, Function, Any, Any, int]] = [
        ("kwwl, real s", kww.kwwl, _REAL, ray.laplace, 1),
        ("quad, real s", _by_quad, _REAL, ray.laplace, _THINNING),
        ("kwwl, damped line", kww.kwwl, _LINE, ray.laplace, 1),
        ("quad, damped line", _by_quad, _LINE, ray.laplace, _THINNING),
        ("kwwr", kww.kwwr, _RATES, rates.density, 1),
        ("levy_stable.pdf", _by_levy_stable, _RATES, rates.density, _THINNING),
    ]
    rows = [["method", "time", "median", "worst", "share above 1e-6"]]
    with warnings.catch_warnings(), ctx.workprec(128):
        warnings.simplefilter("ignore")  # quad often says that it has not converged
        for name, function, x, exact, thinning in methods:
            ours = kww.kwwr if x is _RATES else kww.kwwl
            time = 1.0
            if function is not ours:
                time = time_over(ours, function, x, new_b(0.3, 0.95), thinning)
            rows.append([name, show(time), *summarise(_errors(function, x[::_THINNING], exact))])
    print_table("Time over that of kwwl or kwwr, and relative error", rows)
