"""A batch of neutron spectra, and their noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._estimation.doubts import misses_of_spectra
from ..._estimation.functions import Array
from ..._estimation.weights import scatter
from ..._estimation.weights.counts import SpectrumNoise
from ..._estimation.weights.resolution import ResolutionNoise
from ...models import SmoothResolution
from .._model.model import Model
from .._model.term import Points
from .batch import Batch, Effect, Fitted, Problem, Scatter, as_findings

FOOT = 1e-3  # of the resolution's peak
# A search tries lines that are up to this many times narrower than a bin.
_NARROWEST = 30


@dataclass(eq=False, kw_only=True)
class NeutronProblem(Problem):
    resolution: SmoothResolution
    width: Array
    error: Array
    noise: ResolutionNoise
    position: float
    """That of the resolution's peak."""


def _peaks(x: Array, data: Array, step: Array) -> tuple[Array, Array, Array]:
    """Return the highest point, the centre of gravity of the upper half, and its half width."""
    rows, size = np.arange(len(x)), np.abs(data)
    is_at_end = np.isin(size.argmax(axis=1), (0, x.shape[1] - 1))  # as for one half of a line
    height = np.where(is_at_end[:, None], size, np.abs(data - (data[:, :1] + data[:, -1:]) / 2))
    summit = height.argmax(axis=1)
    excess = np.maximum(height / height[rows, summit, None] - 0.5, 0)
    top = np.where(excess > 0, x, np.nan)
    half_width = (np.fmax.reduce(top, axis=1) - np.fmin.reduce(top, axis=1)) / 2
    middle = np.sum(x * excess, axis=1) / excess.sum(axis=1)
    return x[rows, summit], middle, np.fmax(half_width, step)


class NeutronBatch(Batch):
    problems: Sequence[NeutronProblem]

    def __init__(self, problems: Sequence[Any], is_plain: bool) -> None:
        super().__init__(problems, is_plain)
        x, width, self.error = (
            np.array([getattr(problem, name) for problem in problems])
            for name in ("axis", "width", "error")
        )
        self.points = Points(x, [problem.resolution for problem in problems], width)
        self.first_weights = 1 / self.error
        self.resolved = -np.log([np.abs(x).max(axis=1), x[:, -1] - x[:, 0]]).T
        steps = np.diff(x)
        finest = np.where(steps > 0, steps, np.inf).min(axis=1)
        self.sought = -np.log([x[:, -1] - x[:, 0], finest / _NARROWEST]).T
        summit, middle, self.shift = _peaks(x, self.data, finest)
        offsets = np.array([problem.position for problem in problems])
        self.centres = np.transpose([middle - offsets, summit - offsets, np.zeros(len(x))])
        if cells := [problem.cell for problem in problems if problem.cell]:
            self.points = self.points._replace(cell=np.array([cell.values for cell in cells]))
            self.cell_variance = np.array([cell.variance for cell in cells])

    def estimate_noise(self, model: Model, values: Array, curve: Array) -> None:
        self.noise = SpectrumNoise(self.data, self.error, curve)

    def sigma(self, curve: Array) -> Array:
        return self.error if self.is_plain else np.sqrt(self.noise.variance(curve))

    def scatter(self, fitted: Fitted) -> Scatter:
        model, values, curve, expected, weights, jacobian, inverse = fitted
        moves = inverse @ jacobian
        freedom = 1 - np.sum(jacobian * moves, axis=1)  # of each residual
        own = sigma = self.sigma(expected)
        for column in model.measured:
            sigma = np.sqrt(own**2 + values[:, column, None] ** 2 * self.cell_variance)
        residuals = (self.data - curve) / sigma
        chi_squared = np.sum(residuals**2, axis=1) / freedom.sum(axis=1)
        is_bad = np.zeros(curve.shape, bool)  # a bad bin shows as a miss, whose advice names it
        if self.is_plain:
            misses = misses_of_spectra(self.data, curve, sigma, chi_squared)
            variances = chi_squared[:, None] * sigma**2
            return Scatter(variances, sigma, chi_squared, misses, [{}] * len(curve), is_bad)

        effects, added, bias = self._of_resolution(fitted, moves)
        # The sample's own noise over its error bars. The resolution's adds to it near the peak.
        level = np.minimum(chi_squared, np.maximum(scatter.typical_variance(residuals), 1))
        widening = np.sqrt(1 + added / (level[:, None] * sigma**2 + scatter.TINY))
        residuals = residuals / widening
        chi_squared = np.sum(residuals**2, axis=1) / freedom.sum(axis=1)
        correlation = scatter.correlation_factor(residuals, freedom)
        variances = scatter.local_variance(residuals**2, freedom) * correlation[:, None] * own**2
        for row, problem in enumerate(self.problems):
            if problem.cell:  # its error bars are scaled as those of the sample are
                factor = values[row, model.measured] * np.sqrt(chi_squared[row])
                response = factor * problem.cell.response(jacobian[row] * weights[row])
                effects.append(Effect("cell", problem.cell.source, row, response))
        misses = misses_of_spectra(self.data, curve, sigma * widening, chi_squared)
        figures = self.noise.is_counts, self.noise.is_replaced, correlation, chi_squared
        findings = as_findings(("is_counts", "is_replaced", "correlation", "level"), figures)
        return Scatter(
            variances, sigma * widening, chi_squared, misses, findings, is_bad, effects, bias
        )

    def _of_resolution(self, fitted: Fitted, moves: Array) -> tuple[list[Effect], Array, Array]:
        """Return its effects, the variance that it adds to the residuals, and `Scatter.bias`."""
        model, values, curve, _, weights, jacobian, _ = fitted
        effects, added, bias = [], np.zeros(curve.shape), np.zeros(values.shape)
        scores, moves = jacobian * weights[:, None], moves / weights[:, None]
        # A bin also changes the area by which the resolution is divided.
        by_area = jacobian @ (values[:, None, model.lines] @ jacobian[:, model.lines]).mT
        centres = values[:, model.positions[0]].tolist()
        for row, problem in enumerate(self.problems):
            noise = problem.noise
            if noise.sigma.any() or noise.background.any():
                lines = partial(model.unconvolved, values[row])
                response, added[row] = noise.propagate(
                    problem.axis, problem.width, centres[row], lines, scores[row], moves[row]
                )
                response -= by_area[row]
                effects.append(Effect("resolution", noise, row, response * noise.sigma))
                bias[row] = response @ noise.background
        return effects, added, bias

    def advice(self, model: Model, row: int, values: Array, squares: Array) -> str:
        problem, excess = self.problems[row], np.maximum(squares - scatter.median(squares), 0)
        shares = excess / excess.sum()
        if shares.max() > 0.5:
            return f"most of that is one point, at {problem.axis[shares.argmax()]:.4g} meV; mask it"
        peak = problem.resolution.elastic(
            problem.axis - values[model.positions], width=problem.width
        )
        if shares[peak > FOOT * peak.max()].sum() > 0.5:
            return (
                "the residuals lie at the peak, so check that the resolution was measured in the "
                "same setting, and has the same unit and sign of the energy"
            )
        order = np.abs(problem.axis).argsort()
        reach = abs(problem.axis[order[np.cumsum(shares[order]).searchsorted(0.5)]])
        return (
            f"the residuals lie in the wings, so try a narrower range, such as --emax {reach:.2g}"
        )
