"""Bin means and convolutions in high-precision arithmetic."""

import itertools

import numpy as np
from flint import arb, ctx

from tools.reference.series import series


def _area(start, end, beta):
    """The spectrum's area between two values of omega tau, from the end that cancels less."""
    if start > 1 and end > 1 and beta == 2:
        return ((start / 2).erfc() - (end / 2).erfc()) / 2
    if start > 1 and end > 1:
        return (series("Pc", beta)(start) - series("Pc", beta)(end)) / arb.pi()
    if start < -1 and end < -1:
        return _area(-end, -start, beta)
    p = [0 if x == 0 else x.sgn() * series("P", beta)(abs(x)) for x in (start, end)]
    return (p[1] - p[0]) / arb.pi()


def exact_means(edges, tau, beta, origin=0.0):
    with ctx.workprec(400):
        offsets = [arb(edge) - origin for edge in edges]
        pairs = itertools.pairwise(offsets)
        return np.array([float(_area(a * tau, b * tau, beta) / (b - a)) for a, b in pairs])


def histogram(centres, heights):
    """Return edges and the bins' areas."""
    inner = (centres[1:] + centres[:-1]) / 2
    edges = np.concatenate([[2 * centres[0] - inner[0]], inner, [2 * centres[-1] - inner[-1]]])
    areas = heights * np.diff(edges)
    return edges, areas / areas.sum()


def exact_convolution(centres, heights, points, tau, beta):
    edges, areas = histogram(centres, heights)
    return np.array([exact_means(edges, tau, beta, point) @ areas for point in points])
