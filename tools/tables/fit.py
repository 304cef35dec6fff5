"""Fit one cell of a table: a polynomial in x = ln w - shear u - centre and u = b - b0.

The polynomial is split in two. Its head, the terms 1, u, u^2, x and x u, has short
coefficients, so that the kernel evaluates it without rounding. Its tail is the rest
and is small, so that plain doubles evaluate it well enough.

Every cell has the same terms, so that the kernel reads it without a branch.
"""

import functools
import struct
from dataclasses import dataclass, replace

from flint import arb, arb_mat, fmpq, fmpz_poly

from tools.tables.targets import Slope, Target

X_TERMS = 13
"""Powers of x. With the centre and the head's two values, a row is two cache lines."""

LEADING_X_TERMS = 8
"""The powers of x in the first cache line."""

LOW_TERMS, MIDDLE_TERMS, HIGH_TERMS = 3, 6, 6
"""Powers of u. Only the leading powers of x need the middle ones; the high ones are float32."""

X_GRID = 2.0**-12
"""The kernel rounds x to this grid, and u to 2^-20, for the head."""

# (power of x, power of u): grid of the coefficient. Each product is a multiple of
# 2^-40, so sums below 2^13 are exact.
HEAD_GRIDS = {(0, 0): 2.0**-40, (0, 1): 2.0**-20, (0, 2): 1.0, (1, 0): 2.0**-28, (1, 1): 2.0**-8}

# More terms than are kept: the size of the others measures the error.
_X_NODES, _U_NODES = X_TERMS + 2, 20

# Shares of the fit's error: the most that the width of a strip may take, which leaves room for
# panels of a useful width; and in an outer panel, what H may differ from a straight line.
_STRIP_SHARE, _ASYMPTOTE_SHARE = 0.75, 0.4

Terms = dict[tuple[int, int], float]
"""A number for each (power of x, power of u)."""


def u_terms(x_power: int) -> int:
    """Return the number of powers of u that a cell holds with this power of x."""
    return LOW_TERMS + (MIDDLE_TERMS if x_power < LEADING_X_TERMS else 0) + HIGH_TERMS


_KEPT = [(k, j) for k in range(X_TERMS) for j in range(u_terms(k))]
_SINGLES = [(k, j) for k, j in _KEPT if j >= u_terms(k) - HIGH_TERMS]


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
    head: Terms
    tail: Terms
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


def _rounding_bound(tail: Terms, x: float, u: float) -> float:
    """Bound the rounding error of the tail, for arguments up to x and u.

    The term x^k u^j is rounded once when stored, 2j + 1 and 2k + 1 times in the two
    Horner schemes (without FMA), k times through x, and once when the head's rest is added.
    """
    return 2.0**-53 * sum(abs(c) * x**k * u**j * (3 * k + 2 * j + 4) for (k, j), c in tail.items())


def _truncate(modes: arb_mat) -> Terms:
    """Drop the Chebyshev modes that a cell has no room for. Return their sizes."""
    dropped = {(k, j) for k in range(_X_NODES) for j in range(_U_NODES)} - set(_KEPT)
    sizes = {key: abs(float(modes[key])) for key in sorted(dropped)}
    for key in dropped:
        modes[key] = 0
    return sizes


def _nearest_single(value: float) -> float:
    """Round to float32, but to no subnormal, which some CPUs convert slowly."""
    return struct.unpack("f", struct.pack("f", value))[0] if abs(value) >= 2.0**-126 else 0.0


def _round_to_singles(powers: arb_mat, in_x: arb_mat, in_u: arb_mat) -> Terms:
    """Round the high terms to float32. Return the size of the Chebyshev mode that each adds.

    The term x^k u^j is changed by adding a multiple of T_k T_j, whose lower terms make up for
    nearly all of the change: the error is 2^(k + j - 2) times smaller than by plain rounding.
    So the highest terms go first. `in_x` and `in_u` are the matrices of `to_powers`.
    """
    sizes = {}
    for k, j in sorted(_SINGLES, reverse=True):
        single = _nearest_single(float(powers[k, j]))
        mode = (single - powers[k, j]) / (in_x[k, k] * in_u[j, j])
        for lower_k in range(k, -1, -2):  # T_k has only every other power
            for lower_j in range(j, -1, -2):
                powers[lower_k, lower_j] += mode * in_x[lower_k, k] * in_u[lower_j, j]
        powers[k, j], sizes[k, j] = single, abs(float(mode))
    return sizes


def _make_cell(target: Target, strip: Strip, centre: float, radius: float, values: arb_mat) -> Cell:
    modes = to_chebyshev(_X_NODES) * values * to_chebyshev(_U_NODES).transpose()
    errors = _truncate(modes)
    in_x, in_u = to_powers(_X_NODES, radius), to_powers(_U_NODES, strip.radius)
    powers = in_x * modes * in_u.transpose()
    head = {key: _on_grid(float(powers[key]), grid) for key, grid in HEAD_GRIDS.items()}
    # The head takes the mean of the x^2 term too, which halves the tail's range.
    head[0, 0] = _on_grid(head[0, 0] + float(powers[2, 0]) * radius**2 / 2, HEAD_GRIDS[0, 0])
    for k, j in _KEPT:
        powers[k, j] -= head.get((k, j), 0.0)
        # An exact zero comes out as noise, which would grow with x in an outer panel.
        if abs(float(powers[k, j])) * radius**k * strip.radius**j <= 1e-23:
            powers[k, j] = 0
    errors |= _round_to_singles(powers, in_x, in_u)
    tail = {key: float(powers[key]) for key in _KEPT}

    # A narrower panel does little for the errors at the low powers of x.
    strip_error = sum(size for (k, _), size in errors.items() if k < LEADING_X_TERMS)
    panel_error = sum(errors.values()) - strip_error
    if strip_error > _STRIP_SHARE * target.fit_error:
        raise ArithmeticError(f"{strip} is too wide at t = {centre}")
    # Rounding grows with the square of the width, the fit's error with about its twelfth power.
    load = max(
        panel_error / (target.fit_error - strip_error),
        (_rounding_bound(tail, radius, strip.radius) / target.rounding_error) ** 6,
    )
    return Cell(centre, head, tail, load)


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
    rest = replace(target, fit_error=(1 - _ASYMPTOTE_SHARE) * target.fit_error)
    return _make_cell(rest, strip, centre, 1.0, values)


def linear_from(target: Target, strip: Strip, high: bool) -> int:
    """Return the whole t beyond which H is a straight line, within its share of the error."""
    sign, inside, outside = (1 if high else -1), 0, 1024
    lines = list(zip(*_asymptote(target, strip, 0, high), strict=True))
    while outside - inside > 1:
        t = sign * ((inside + outside) // 2)
        heights = _heights(target, strip, arb(t), high)
        gap = max(abs(float(f - h - s * t)) for f, (h, s) in zip(heights, lines, strict=True))
        is_straight = gap < _ASYMPTOTE_SHARE * target.fit_error
        inside, outside = (inside, abs(t)) if is_straight else (abs(t), outside)
    return sign * outside
