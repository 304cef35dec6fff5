"""Fit one cell of a table: a polynomial in x = ln w - shear u - centre and u = b - b0.

The polynomial is split in two. Its head, the terms 1, u, u^2, x and x u, has short
coefficients, so that the kernel evaluates it without rounding. Its tail is the rest
and is small, so that plain doubles evaluate it well enough.
"""

import functools
import math
from dataclasses import dataclass

from flint import arb, arb_mat, fmpq, fmpz_poly

from tools.tables.targets import Slope, Target

X_TERMS = 13
"""Powers of x. With the centre and the head's two values, a row is two cache lines."""

LEADING_X_TERMS = 5
"""The powers of x in the first cache line."""

X_GRID = 2.0**-12
"""The kernel rounds x to this grid, and u to 2^-20, for the head."""

# (power of x, power of u): grid of the coefficient. Each product is a multiple of
# 2^-40, so sums below 2^13 are exact.
HEAD_GRIDS = {(0, 0): 2.0**-40, (0, 1): 2.0**-20, (0, 2): 1.0, (1, 0): 2.0**-28, (1, 1): 2.0**-8}

# More terms than are kept: the size of the others measures the error.
_X_NODES, _U_NODES = X_TERMS + 2, 20


@dataclass(frozen=True)
class Strip:
    """A range of b, and the shear of its panels."""

    start: float
    end: float
    shear: int

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    @property
    def radius(self) -> float:
        return (self.end - self.start) / 2


@dataclass(frozen=True)
class Cell:
    """Coefficients by (power of x, power of u), and the errors that they leave."""

    centre: float
    head: dict[tuple[int, int], float]
    tail: dict[tuple[int, int], float]
    u_terms: tuple[int, int]
    """Powers of u kept in the first and in the second cache line."""
    load: float
    """The error as a share of what is allowed; it grows like the panel's width^12."""


def _on_grid(value: float, grid: float) -> float:
    return round(value / grid) * grid


@functools.cache
def chebyshev_nodes(n: int) -> tuple[float, ...]:
    """Return the nodes in (-1, 1), cut so short that b0 + radius * node is a double."""
    return tuple(
        _on_grid(float(arb.cos_pi_fmpq(fmpq(2 * i + 1, 2 * n))), 2.0**-24) for i in range(n)
    )


@functools.cache
def to_chebyshev(n: int) -> arb_mat:
    """Return the matrix from values at the nodes to Chebyshev coefficients."""
    return arb_mat([[arb(x).chebyshev_t(k) for k in range(n)] for x in chebyshev_nodes(n)]).inv()


def to_powers(n: int, radius: float) -> arb_mat:
    """Return the matrix from the coefficients of T_k(x / radius) to those of x^k."""
    polynomials = [fmpz_poly.chebyshev_t(k) for k in range(n)]
    return arb_mat([[p[i] / arb(radius) ** i for p in polynomials] for i in range(n)])


def _rounding_bound(tail: dict[tuple[int, int], float], x: float, u: float) -> float:
    """Bound the rounding error of the tail, for arguments up to x and u.

    The term x^k u^j is rounded once when stored, 2j + 1 and 2k + 1 times in the two
    Horner schemes (without FMA), k times through x, and once when the head's rest is added.
    """
    return 2.0**-53 * sum(abs(c) * x**k * u**j * (3 * k + 2 * j + 4) for (k, j), c in tail.items())


def _truncate(modes: arb_mat, x_powers: range, allowed: float, least: int) -> tuple[int, float]:
    """Drop the highest Chebyshev modes in u. Return how many are left, and the error."""
    error, terms = 0.0, _U_NODES
    while terms > least:
        size = sum(abs(float(modes[k, terms - 1])) for k in x_powers)
        if error + size > allowed:
            break
        error, terms = error + size, terms - 1
        for k in x_powers:
            modes[k, terms] = 0
    if terms == _U_NODES:
        raise ArithmeticError("the strip is too wide for its nodes")
    return terms, error


def _make_cell(target: Target, strip: Strip, centre: float, radius: float, values: arb_mat) -> Cell:
    modes = to_chebyshev(_X_NODES) * values * to_chebyshev(_U_NODES).transpose()
    allowed = 0.25 * target.fit_error
    leading, leading_error = _truncate(modes, range(LEADING_X_TERMS), allowed, 3)
    trailing, trailing_error = _truncate(modes, range(LEADING_X_TERMS, X_TERMS), allowed, 1)
    leading = max(leading, trailing)  # a high mode in x feeds the low powers too
    _, x_error = _truncate(modes, range(X_TERMS, _X_NODES), math.inf, 0)
    powers = to_powers(_X_NODES, radius) * modes * to_powers(_U_NODES, strip.radius).transpose()
    head = {key: _on_grid(float(powers[key]), grid) for key, grid in HEAD_GRIDS.items()}
    # The head takes the mean of the x^2 term too, which halves the tail's range.
    head[0, 0] = _on_grid(head[0, 0] + float(powers[2, 0]) * radius**2 / 2, HEAD_GRIDS[0, 0])
    tail = {}
    for k in range(X_TERMS):
        for j in range(leading if k < LEADING_X_TERMS else trailing):
            c = float(powers[k, j] - head.get((k, j), 0.0))
            # An exact zero comes out as noise, which would grow with x in an outer panel.
            tail[k, j] = c if abs(c) * radius**k * strip.radius**j > 1e-23 else 0.0
    # Rounding grows with the square of the width, the fit's error with about its twelfth power.
    load = max(
        x_error / (target.fit_error - leading_error - trailing_error),
        (_rounding_bound(tail, radius, strip.radius) / target.rounding_error) ** 6,
    )
    return Cell(centre, head, tail, (leading, trailing), load)


def _heights(target: Target, strip: Strip, t: arb, high: bool) -> list[arb]:
    """Return H at the strip's nodes, along the line ln w - shear u = t."""
    offsets = [strip.radius * node for node in chebyshev_nodes(_U_NODES)]
    return [target.height(t + strip.shear * arb(u), strip.centre + u, high) for u in offsets]


def _slopes(slope: Slope, strip: Strip) -> list[arb]:
    nodes = chebyshev_nodes(_U_NODES)
    return [slope[0] + slope[1] * arb(strip.centre + strip.radius * node) for node in nodes]


def fit_inner(target: Target, strip: Strip, start: float, end: float) -> Cell:
    """Fit the panel start <= t < end."""
    centre = _on_grid((start + end) / 2, X_GRID)
    radius = (end - start) / 2 + 4 * X_GRID  # the kernel picks the panel from a rounded t
    points = [centre + radius * arb(node) for node in chebyshev_nodes(_X_NODES)]
    values = arb_mat([_heights(target, strip, t, centre > 0) for t in points])
    return _make_cell(target, strip, centre, radius, values)


def _asymptote(target: Target, strip: Strip, t: float, high: bool) -> tuple[list[arb], list[arb]]:
    """Return the heights at t and the slopes of the straight lines that H approaches."""
    far = (80 / strip.start if high else -160) + t  # corrections have fallen by exp(-80)
    slopes = _slopes(target.high_slope if high else target.low_slope, strip)
    heights = _heights(target, strip, arb(far), high)
    return [h - s * (far - t) for h, s in zip(heights, slopes, strict=True)], slopes


def fit_outer(target: Target, strip: Strip, edge: float, high: bool) -> Cell:
    """Fit the unbounded panel above or below an edge."""
    centre = _on_grid(edge, X_GRID)
    lines = list(zip(*_asymptote(target, strip, centre, high), strict=True))
    values = arb_mat([[h + s * x for h, s in lines] for x in chebyshev_nodes(_X_NODES)])
    return _make_cell(target, strip, centre, 1.0, values)


def linear_from(target: Target, strip: Strip, high: bool) -> int:
    """Return the whole t beyond which H is a straight line, within 0.4 of the fit's error."""
    sign, inside, outside = (1 if high else -1), 0, 1024
    lines = list(zip(*_asymptote(target, strip, 0, high), strict=True))
    while outside - inside > 1:
        t = sign * ((inside + outside) // 2)
        heights = _heights(target, strip, arb(t), high)
        gap = max(abs(float(f - h - s * t)) for f, (h, s) in zip(heights, lines, strict=True))
        inside, outside = (inside, abs(t)) if gap < 0.4 * target.fit_error else (abs(t), outside)
    return sign * outside
