"""A batch of neutron spectra, and their noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._estimation.doubts import misses_of_spectra
from ..._estimation.functions import Array, _Elastic, _Spectrum
from ..._estimation.guess import samples
from ..._estimation.guess.start import Line, Search, Terms
from ..._estimation.weights import scatter
from ..._estimation.weights.counts import SpectrumNoise
from ..._estimation.weights.resolution import ResolutionNoise
from ...models import SmoothResolution
from .._model.model import Model
from .._model.term import Points, Role
from .batch import Batch, Fitted, Problem, Scatter, as_findings

FOOT = 1e-3  # of the resolution's peak


@dataclass(eq=False, kw_only=True)
class NeutronProblem(Problem):
    resolution: SmoothResolution
    width: Array
    error: Array
    noise: ResolutionNoise


def _centre(model: Model, values: Array) -> float:
    return float(values[model.columns_with(Role.POSITION)[0]])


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

    def search(
        self, model: Model, row: int, weights: Array, fixed: list[tuple[float | None, float | None]]
    ) -> Search:
        problem = self.problems[row]
        line = _Spectrum(problem.resolution, problem.width)
        elastic = [_Elastic(problem.resolution, problem.width)] if "elastic" in model.tags else []
        terms = Terms(
            line,
            [Line(line, None, *fixed[0])],
            elastic,
            {"background": np.ones_like, "slope": np.asarray},
        )
        points = samples.Points(
            problem.axis, problem.data, 1 / weights, np.arange(problem.axis.size)
        )
        return Search(terms, problem.axis, points)

    def estimate_noise(self, model: Model, values: Array, curve: Array) -> None:
        self.noise = SpectrumNoise(self.data, self.error, curve)

    def sigma(self, curve: Array) -> Array:
        return self.error if self.is_plain else np.sqrt(self.noise.variance(curve))

    def scatter(self, fitted: Fitted) -> Scatter:
        model, values, curve, weights, jacobian, inverse = fitted
        moves = inverse @ jacobian
        freedom = 1 - np.sum(jacobian * moves, axis=1)  # of each residual
        sigma = self.sigma(curve)
        residuals = (self.data - curve) / sigma
        chi_squared = np.sum(residuals**2, axis=1) / freedom.sum(axis=1)
        if self.is_plain:
            misses = misses_of_spectra(self.data, curve, sigma, chi_squared)
            variances, nothing = chi_squared[:, None] * sigma**2, [None] * len(curve)
            return Scatter(variances, sigma, chi_squared, misses, [{}] * len(curve), nothing)

        effects: list[tuple[ResolutionNoise, Array] | None] = [None] * len(curve)
        added, shifts = np.zeros(curve.shape), np.zeros(len(curve))
        scores, moves = jacobian * weights[:, None], moves / weights[:, None]
        for row, problem in enumerate(self.problems):
            noise = problem.noise
            if noise.sigma.any() or noise.background.any():
                centre, kernel = (
                    _centre(model, values[row]),
                    partial(model.unconvolved, values[row]),
                )
                response, added[row] = noise.propagate(
                    problem.axis, problem.width, centre, kernel, scores[row], moves[row]
                )
                # A bin also changes the area by which the resolution is divided.
                signal = values[row, model.lines] @ jacobian[row, model.lines]
                response -= (jacobian[row] @ signal)[:, None]
                effects[row] = noise, response * noise.sigma
                shifts[row] = inverse[row, model.taus[0]] @ response @ noise.background

        # The sample's own noise over its error bars. The resolution's adds to it near the peak.
        level = np.minimum(chi_squared, np.maximum(scatter.typical_variance(residuals), 1))
        widening = np.sqrt(1 + added / (level[:, None] * sigma**2 + scatter.TINY))
        residuals = residuals / widening
        chi_squared = np.sum(residuals**2, axis=1) / freedom.sum(axis=1)
        correlation = scatter.correlation_factor(residuals, freedom)
        variances = scatter.local_variance(residuals**2, freedom) * correlation[:, None] * sigma**2
        misses = misses_of_spectra(self.data, curve, sigma * widening, chi_squared)
        figures = self.noise.is_counts, self.noise.is_replaced, correlation, chi_squared, shifts
        names = "is_counts", "is_replaced", "correlation", "level", "without_background"
        findings = as_findings(names, figures)
        return Scatter(variances, sigma * widening, chi_squared, misses, findings, effects)

    def advice(self, model: Model, row: int, values: Array, squares: Array) -> str:
        problem, excess = self.problems[row], np.maximum(squares - scatter.median(squares), 0)
        shares = excess / excess.sum()
        if shares.max() > 0.5:
            return f"most of that is one point, at {problem.axis[shares.argmax()]:.4g} meV; mask it"
        peak = problem.resolution.elastic(
            problem.axis - _centre(model, values), width=problem.width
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
            "; a second line would need the lmfit models"
        )
