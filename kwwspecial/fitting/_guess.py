"""Starting values for a fit, from data that may hold more than the model asked for.

The data are taken as a sum of terms with free amplitudes, which linear algebra eliminates.
A coarse grid and a short descent find the line's shape. That is done with and without each
optional term, such as a background, and the Bayesian information criterion chooses.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import leastsq

from ..models import half_width, loss_peak

Array = NDArray[Any]
Term = Callable[[Array, float, float], Array]
"""Of x - center, tau and beta; with a first axis if it has several amplitudes."""

_BETAS = np.array([0.2, 0.35, 0.6, 1.0, 1.5, 1.9])
# lmfit cannot move beta off a bound, and poor data let a descent drift towards one.
_LEAST_BETA, _MOST_BETA = 0.17, 1.97
_MOST_POINTS = 3000


class Guess(NamedTuple):
    score: float
    amplitude: float
    center: float
    tau: float
    beta: float


def usable_points(data: ArrayLike, x: ArrayLike, kind: type) -> tuple[Array, Array]:
    """Return x and the data, sorted, without NaN or masked points, and thinned if many."""
    if kind is float and np.iscomplexobj(data):
        raise TypeError("this model is real, but the data are complex")
    if kind is complex and not np.iscomplexobj(data):
        raise TypeError("this model is complex: give the data as real + 1j * loss")
    points: Array = np.ma.filled(np.ma.asarray(x, dtype=float), np.nan)
    values: Array = np.ma.filled(np.ma.asarray(data, dtype=kind), np.nan)
    if points.shape != values.shape:
        raise ValueError(f"x and the data differ in shape: {points.shape} and {values.shape}")
    finite = np.isfinite(points) & np.isfinite(values)
    order = points[finite].argsort()
    points, values = points[finite][order], values[finite][order]
    if (count := np.unique(points).size) < 3:
        raise ValueError(f"a guess needs finite data at 3 or more values of x, and has {count}")
    if (values == values[0]).all():
        raise ValueError("the data are constant")
    if points.size > _MOST_POINTS:  # a narrow peak must survive
        distance = np.abs(np.arange(points.size) - np.abs(values).argmax())
        kept = (distance < _MOST_POINTS // 6) | (distance % (2 * points.size // _MOST_POINTS) == 0)
        points, values = points[kept], values[kept]
    return points, values


def _subsets(terms: list[Term]) -> Iterator[tuple[Term, ...]]:
    for size in range(len(terms) + 1):
        yield from itertools.combinations(terms, size)


class _Problem:
    def __init__(self, x: Array, data: Array, weights: Array) -> None:
        self.x, self.data, self.weights = x, data, weights
        self.target = self.weighted(data)[0]

    def weighted(self, values: Array) -> Array:
        """Return real rows."""
        values = np.atleast_2d(values * self.weights)
        return np.hstack([values.real, values.imag]) if np.iscomplexobj(self.data) else values

    def rows(self, terms: tuple[Term, ...], center: float, tau: float, beta: float) -> Array:
        return np.vstack([self.weighted(term(self.x - center, tau, beta)) for term in terms])

    def solve(self, rows: Array) -> tuple[Array, Array]:
        """Return the amplitudes and the residuals."""
        target, sizes = self.target, np.abs(rows).max(axis=1) + 1e-300
        amplitudes = np.linalg.lstsq((rows / sizes[:, None]).T, target, rcond=1e-10)[0] / sizes
        return amplitudes, (amplitudes @ rows - target) / np.abs(target).max()


def _best_on_grid(problem: _Problem, lines: Array, others: Array) -> tuple[float, int]:
    """Return the least sum of squares, and which of the lines gives it beside the others."""
    basis = np.linalg.qr(others.T)[0]
    target, lines = (v - v @ basis @ basis.T for v in (problem.target, lines))
    squares = target @ target - (lines @ target) ** 2 / ((lines**2).sum(axis=1) + 1e-20)
    return float(squares.min()), int(squares.argmin())


def _descend(
    problem: _Problem, terms: tuple[Term, ...], start: tuple[float, float, float], shift: float
) -> Guess:
    """`shift` is a typical change of the center, or 0 to keep it."""

    middle, half = (_MOST_BETA + _LEAST_BETA) / 2, (_MOST_BETA - _LEAST_BETA) / 2

    def shape(p: Array) -> tuple[float, float, float]:
        """All of p starts at 1, which makes the steps of MINPACK's differences and search fit."""
        tau = start[1] * math.exp(min(max(p[0] - 1, -7), 7))
        beta = middle + half * math.sin(p[1] - 1 + angle)
        return start[0] + shift * (p[-1] - 1), tau, beta

    def residuals(p: Array) -> Array:
        return problem.solve(problem.rows(terms, *shape(p)))[1]

    angle, ones = math.asin(min(max((start[2] - middle) / half, -1), 1)), np.ones(3 if shift else 2)
    p = leastsq(
        residuals, ones, full_output=True, ftol=1e-5, maxfev=200, epsfcn=1e-12, factor=1, diag=ones
    )[0]
    amplitudes, rest = problem.solve(problem.rows(terms, *shape(p)))
    # The floor keeps rounding from deciding on exact data.
    score = rest.size * np.log(np.mean(rest**2) + 1e-14) + 2 * amplitudes.size * np.log(rest.size)
    return Guess(score, float(amplitudes[0]), *shape(p))


def _search(
    problem: _Problem,
    line: Term,
    optional: list[Term],
    centers: list[float],
    shift: float,
    shapes: list[tuple[float, float]],
) -> Iterator[tuple[tuple[Term, ...], Guess]]:
    """Yield the best line beside each subset of the optional terms."""
    grids = {}
    for center in dict.fromkeys(centers):
        lines = np.vstack([problem.rows((line,), center, *shape) for shape in shapes])
        grids[center] = lines / (np.abs(lines).max(axis=1, keepdims=True) + 1e-300)
    for terms in _subsets(optional):
        found = []
        for center, lines in grids.items():
            others = problem.rows(terms, center, 1, 1) if terms else lines[:0]
            found.append((*_best_on_grid(problem, lines, others), center))
        _, index, center = min(found)
        yield terms, _descend(problem, (line, *terms), (center, *shapes[index]), shift)


def _shapes(low: float, high: float, scale: Callable[..., Any]) -> list[tuple[float, float]]:
    """Pairs of tau and beta for which a frequency of the line runs from low to high."""
    count = int(np.clip(3 * (np.log10(high) - np.log10(low)), 3, 90))
    pairs = zip(scale(1.0, _BETAS).tolist(), _BETAS.tolist(), strict=True)
    return [(w / omega, b) for w, b in pairs for omega in np.geomspace(low, high, count).tolist()]


def _background(x: Array, *_: float) -> Array:
    return np.array([np.ones(x.size), np.interp(x, x[[0, -1]], [-1, 1])])


def peak(
    x: Array, data: Array, line: Term, elastic: Term | None, offset: float, of_elastic: bool
) -> Guess:
    """Guess a spectral line, or the elastic line beside it. Both peak at center + offset."""
    size = np.abs(data)
    problem = _Problem(x, data, 1 / np.sqrt(size / size.max() + 1e-3) / size.max())
    at_end = size.argmax() in (0, data.size - 1)  # as for one half of a line
    height = size if at_end else np.abs(data - data[[0, -1]].mean())
    top = height > height.max() / 2
    steps = np.diff(np.unique(x))
    shift = max(np.ptp(x[top]) / 2, steps[min(np.searchsorted(x, x[top][0]), steps.size - 1)])
    middle = np.average(x[top], weights=height[top] - height.max() / 2)
    places = [x[height.argmax()] - offset, middle - offset, 0.0]
    shapes = _shapes(steps.min() / 100, np.ptp(x), half_width)
    optional: list[Term] = [_background, elastic] if elastic else [_background]
    found = list(_search(problem, line, optional, places, shift, shapes))
    terms, best = min(found, key=lambda pair: pair[1])
    if not (of_elastic and elastic):
        return best
    # The two guesses of a composite model must come from one picture of the data.
    share = (
        _descend(problem, (elastic, line, *terms[:-1]), best[2:], shift)
        if elastic in terms
        else None
    )
    alone = [
        _descend(problem, (elastic, *rest), best[2:], shift) for rest in _subsets([_background])
    ]
    return min(share or best._replace(amplitude=best.amplitude / 100), *alone)


def relaxation(x: Array, data: Array, line: Term) -> Guess:
    """Guess a susceptibility or a modulus, beside a constant and a conductivity or a viscosity."""
    size, nonzero = np.abs(data), np.abs(x[x != 0])
    problem = _Problem(x, data, 1 / (size + 1e-3 * np.median(size) + 1e-30 * size.max()))
    optional: list[Term] = [
        lambda x, *_: np.array([np.ones(x.size), np.full(x.size, 1j)]),
        lambda x, *_: 1j * np.divide(nonzero.min(), x, out=np.zeros(x.size), where=x != 0),
        lambda x, *_: 1j * x / nonzero.max(),
    ]
    shapes = _shapes(nonzero.min() / 10, nonzero.max() * 10, loss_peak)
    return min(guess for _, guess in _search(problem, line, optional, [0.0], 0.0, shapes))
