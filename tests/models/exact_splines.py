"""The smooth resolution's convolution, by three ways that share nothing with the package's."""

import itertools

import numpy as np
from flint import acb, arb, arb_mat, arb_poly, ctx
from scipy.interpolate import CubicSpline

import kwwspecial as kww
from exact_bins import histogram


def gauss(edges, order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def cumulative(centres, heights):
    edges, areas = histogram(centres, heights)
    return CubicSpline(edges, np.r_[0, areas.cumsum()])


def from_time_domain(centres, heights, omega, width, tau, beta):
    """Transform the product of both signals. The line must have decayed by t = 250."""
    spline = cumulative(centres, heights)
    fine = np.linspace(spline.x[:-1], spline.x[1:], 6, endpoint=False).T.ravel()
    y, y_weights = gauss(np.r_[fine, spline.x[-1]], 10)
    end = tau * 30 ** (1 / beta)
    assert end < 250
    t, weights = gauss(np.r_[0, np.geomspace(1e-9, 0.2, 30), np.arange(0.4, end + 0.2, 0.2)], 8)
    signal = np.exp(-1j * np.outer(t, y)) @ (spline(y, 1) * y_weights)
    signal *= weights * np.exp(-((t / tau) ** beta)) * np.sinc(width * t / (2 * np.pi))
    return (np.exp(1j * np.outer(omega, t)) @ signal).real / np.pi


def by_quadrature(centres, heights, omega, width, tau, beta):
    """Integrate kwwc, which other tests vouch for, between all kinks of the integrand."""
    spline, inmost, values = cumulative(centres, heights), 1e-11, []

    def seen(x):
        if width == 0:
            return np.nan_to_num(spline(x, 1, extrapolate=False))
        ends = np.clip([x - width / 2, x + width / 2], spline.x[0], spline.x[-1])
        return (spline(ends[1]) - spline(ends[0])) / width

    for x in omega:
        kinks = np.abs(np.add.outer([x - width / 2, x + width / 2], -spline.x)).ravel()
        graded = inmost * 1.3 ** np.arange(150)
        u, weights = gauss(np.unique(np.r_[graded[graded < kinks.max()], kinks[kinks > inmost]]), 8)
        weights = weights * tau * kww.kwwc(u * tau, beta)
        middle = 2 * kww.kwwp(inmost * tau, beta) * seen(np.array(x))
        values.append(((seen(x - u) + seen(x + u)) @ weights + middle) / np.pi)
    return np.array(values)


class Lorentzian:
    """The closed form at beta = 1, in enough bits for any grid and any distance."""

    def __init__(self, centres, heights):
        with ctx.workprec(2400):
            self.edges = [arb(x) for x in histogram(centres, heights)[0]]
            widths = [b - a for a, b in itertools.pairwise(self.edges)]
            area = sum(h * w for h, w in zip(heights.tolist(), widths, strict=True))
            density = [h / area for h in heights.tolist()]
            self.pieces = self._solve(widths, density)

    @staticmethod
    def _solve(widths, density):
        """Quadratics with the given means, smooth at the edges; the outer two pairs are one."""
        size = 3 * len(widths)
        rows, sums = [], []

        def require(terms, value=0):
            rows.append([terms.get(i, 0) for i in range(size)])
            sums.append([value])

        for i, w in zip(range(0, size, 3), widths, strict=True):
            require({i: 1, i + 1: w / 2, i + 2: w * w / 3}, density[i // 3])
            if i + 3 < size:
                require({i: 1, i + 1: w, i + 2: w * w, i + 3: -1})
                require({i + 1: 1, i + 2: 2 * w, i + 4: -1})
        require({2: 1, 5: -1})
        require({size - 1: 1, size - 4: -1} if size > 6 else {2: 1})
        terms = arb_mat(rows).solve(arb_mat(sums)).entries()
        return [terms[i : i + 3] for i in range(0, size, 3)]

    def _at(self, x, tau, primitive):
        total = acb(0)
        for (start, end), terms in zip(itertools.pairwise(self.edges), self.pieces, strict=True):
            z, length = acb(x - start, 1 / arb(tau)), end - start
            p = arb_poly(terms).integral() if primitive else arb_poly(terms)
            # The integral of p(s) / (s - z), less a polynomial in z with real coefficients
            quotient = sum(
                p[k] * z ** (k - 1 - j) * length ** (j + 1) / (j + 1)
                for k in range(1, 4)
                for j in range(k)
            )
            total += p(z) * ((length - z).log() - (-z).log()) + quotient
            if primitive:  # the piece's area, from its end on
                total -= p(length) * (length - z).log()
        return total.imag / arb.pi()

    def __call__(self, omega, width, tau):
        with ctx.workprec(2400):
            if width == 0:
                return np.array([float(self._at(arb(x), tau, False)) for x in omega])
            ends = [[self._at(arb(x) + h * width, tau, True) for h in (-0.5, 0.5)] for x in omega]
            return np.array([float((high - low) / width) for low, high in ends])
