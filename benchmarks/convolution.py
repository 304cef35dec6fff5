"""SmoothResolution: the cost of a call and of a whole fit, and the bias of what is fitted.

Frequencies are in units of the resolution's FWHM.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from benchmarks.timing import Function, print_table, ratio, rng, show
from kwwspecial import models

SIGMA = 1 / np.sqrt(8 * np.log(2))
Line = Callable[[Any, float, float], Any]


def _grid(kind: str, size: int) -> Any:
    x = (np.arange(size) - size / 2 + 0.3) / 5
    uneven = x * (1 + 0.2 * x / x.max())
    return {"even": x, "float32": x.astype("f").astype("d"), "uneven": uneven}[kind]


def _noisy_peak(x: Any) -> Any:
    return rng.poisson(1e4 * np.exp(-((x / SIGMA) ** 2) / 2) + 3).astype(float)


def _new_line() -> Any:
    return rng.uniform([-0.1, 1, 0.3], [0.1, 9, 1]).tolist()


def _costs(kind: str, size: int) -> list[str]:
    x = _grid(kind, size)
    heights = _noisy_peak(x)
    smooth, histogram = models.SmoothResolution(x, heights), models.HistogramResolution(x, heights)

    def yardstick(_: Any, p: Any) -> Any:
        return np.convolve(p[1] / (1 + (p[1] * (x - p[0])) ** 2), heights, "same")

    calls = [
        lambda _, p: smooth.convolve(x - p[0], *p[1:]),
        lambda _, p: smooth.convolve_grad(x - p[0], *p[1:]),
        lambda _, p: models.SmoothResolution(x, heights),
        lambda _, p: histogram.convolve(x - p[0], *p[1:]),
    ]
    return [kind, f"{size:,}", *(show(ratio(call, x, _new_line, yardstick)) for call in calls)]


def _fit_costs(size: int) -> list[str]:
    x = _grid("even", size)
    heights = _noisy_peak(x)
    resolution = models.SmoothResolution(x, heights)

    def fit(line: Line, truth: Any, jacobian: bool = False) -> None:
        exact = line(x - truth[0], *truth[1:])
        weights = 100 / np.sqrt(exact + 1e-3)
        data = exact + np.random.default_rng(0).normal(size=size) / weights

        def slopes(p: Any) -> Any:
            value, d_x, d_tau, d_beta = resolution.convolve_grad(x - p[1], p[2], p[3])
            return (np.array([value, -p[0] * d_x, p[0] * d_tau, p[0] * d_beta]) * weights).T

        def residuals(p: Any) -> Any:
            return (p[0] * line(x - p[1], p[2], p[3]) - data) * weights

        least_squares(
            residuals,
            [0.8, 0.01, 3, 0.7],
            jac=slopes if jacobian else "2-point",
            bounds=([0, -1, 0, 0.1], [9, 1, 99, 2]),
        )

    def common(_: Any, truth: Any) -> None:
        fit(_sampled(x, heights), truth)

    fits: list[Function] = [
        lambda _, truth: fit(resolution.convolve, truth),
        lambda _, truth: fit(resolution.convolve, truth, jacobian=True),
    ]
    return [f"{size:,}", *(show(ratio(call, x, _new_line, common)) for call in fits)]


def _sampled(x: Any, heights: Any) -> Line:
    """Common practice: point values of the line on the resolution's grid, and np.convolve."""
    middle = (x.size - 1) // 2
    return lambda omega, tau, beta: np.convolve(
        models.spectrum(omega - x[middle], tau, beta), heights / heights.sum(), "same"
    )


def report() -> None:
    rows = [_costs(kind, n) for n in (80, 500, 2000) for kind in ("even", "float32", "uneven")]
    header = ["grid", "points", "call", "gradient", "set-up", "histogram"]
    print_table("Time over that of a sampled Lorentzian and np.convolve", [header, *rows])
    rows = [_fit_costs(size) for size in (80, 500, 2000)]
    header = ["points", "finite differences", "analytic Jacobian"]
    print_table("Time of a fit, over one with a sampled line and np.convolve", [header, *rows])


def _measured(x: Any, width: float, tau: float, beta: float) -> Any:
    """Bin means of the line seen through a Gaussian, from the time domain."""
    edges = np.r_[0, np.geomspace(1e-9, 0.2, 30), np.arange(0.4, 9 / SIGMA, 0.2)]
    nodes, weights = np.polynomial.legendre.leggauss(12)
    half = np.diff(edges)[:, None] / 2
    t, weights = (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    signal = np.exp(-((SIGMA * t) ** 2) / 2 - (t / tau) ** beta) * np.sinc(width * t / (2 * np.pi))
    return np.cos(np.outer(x, t)) @ (weights * signal) / np.pi


def _bias(line: Line, x: Any, tau: float) -> str:
    def errors(centre: float) -> Any:
        data = _measured(x - centre, x[1] - x[0], tau, 0.6)

        def residuals(p: Any) -> Any:
            model = p[0] * line(x - p[1], tau * np.exp(p[2]), p[3])
            return (model - data) / np.sqrt(data + 1e-4 * data.max())

        bounds = [0, -1, -9, 0.1], [np.inf, 1, 9, 2]
        found = least_squares(residuals, [1, centre, 0, 0.6], bounds=bounds, x_scale="jac").x
        return np.expm1(found[2]), found[3] - 0.6

    found = np.array([errors(share * (x[1] - x[0])) for share in (0.05, 0.15, 0.3, 0.45)])
    of_tau, of_beta = found[np.abs(found).argmax(axis=0), [0, 1]]
    if of_tau > 100:
        return "no fit"
    return f"{100 * of_tau:+.{2 if abs(of_tau) < 0.1 else 0}f} %, {of_beta:+.4f}"


def report_bias() -> None:
    rows = [["HWHM", "bins", "SmoothResolution", "HistogramResolution", "sampled line"]]
    for hwhm, bins in ((0.01, 5), (0.1, 3), (0.1, 5), (0.1, 10), (2, 5)):
        x, tau = np.arange(-12 * bins, 12 * bins + 1) / bins, models.half_width(1, 0.6) / hwhm
        heights = ndtr((x + 0.5 / bins) / SIGMA) - ndtr((x - 0.5 / bins) / SIGMA)
        lines: list[Line] = [
            models.SmoothResolution(x, heights).convolve,
            models.HistogramResolution(x, heights).convolve,
            _sampled(x, heights),
        ]
        rows.append([f"{hwhm:g}", str(bins), *(_bias(line, x, tau) for line in lines)])
    print_table("Largest errors of the fitted tau and beta", rows)
