"""A batch of sweeps, and their noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._estimation.doubts import misses_of_sweeps
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import TINY, correlation_factor
from ..._estimation.weights.sweeps import SweepNoise, scatter_of_part
from .._model.model import Model
from .._model.process import MOST_PROCESSES
from .._model.term import Points
from .batch import Batch, Fitted, Problem, Scatter, as_findings
from .glitches import find_glitches

# A search tries peaks that lie up to this factor outside the measured frequencies.
_BEYOND_DATA = 10


@dataclass(eq=False, kw_only=True)
class SweepProblem(Problem):
    least_real: float


class SweepBatch(Batch):
    def __init__(self, problems: Sequence[Any], is_plain: bool) -> None:
        super().__init__(problems, is_plain)
        self.x = 2 * np.pi * np.array([problem.axis for problem in problems])
        self.parts = self._by_part(self.data)
        self.is_complex = self.parts.shape[1] == 2
        least = np.array([problem.least_real for problem in problems])
        self.points = Points(self.x, least_real=least)
        self.resolved = -np.log(self.x[:, [-1, 0]])
        self.sought = self.resolved + np.log([1 / _BEYOND_DATA, _BEYOND_DATA])
        self.centres, self.shift = np.zeros((len(self.x), 1)), np.ones(len(self.x))
        self.loss = slice(-self.x.shape[1], None)
        size = np.linalg.norm(self.parts, axis=1, keepdims=True)
        sigma = self.parts if is_plain else scatter_of_part(self.parts, size)
        self.first_weights = 1 / sigma.reshape(self.data.shape)

    def _by_part(self, values: Array) -> Array:
        return values.reshape(len(values), -1, self.x.shape[1])

    def as_data(self, curves: Array) -> Array:
        return np.concatenate([curves.real, curves.imag], -1) if self.is_complex else curves.imag

    def estimate_noise(self, model: Model, values: Array, curve: Array) -> None:
        strengths = values[:, [model.amplitude_of(term) for term in model.processes]]
        self.noise = SweepNoise(self.parts, self._by_part(curve), strengths.sum(axis=1))

    def sigma(self, curve: Array) -> Array:
        if self.is_plain:
            return self.data
        return self.noise.sigma(self._by_part(curve)).reshape(curve.shape)

    def scatter(self, fitted: Fitted) -> Scatter:
        curve, jacobian, inverse = fitted.curve, fitted.jacobian, fitted.inverse
        freedom = 1 - np.sum(jacobian * (inverse @ jacobian), axis=1)  # of each residual
        sigma, residuals = self.sigma(curve), self.data - curve
        squares = (residuals / sigma) ** 2
        level = squares.sum(axis=1, keepdims=True) / freedom.sum(axis=1, keepdims=True)
        findings: list[dict[str, float]] = [{}] * len(curve)
        if self.is_plain:
            relative, variances = residuals / self.data, level * sigma**2
        else:
            variances = self.noise.variance(*map(self._by_part, (curve, freedom)))
            most_lags = max(self.x.shape[1] // 20, 3)
            correlation = correlation_factor(residuals / sigma, freedom, most_lags)
            variances = variances.reshape(curve.shape) * correlation[:, None]
            # A value that drowns in the phase noise has no relative residual worth the name.
            is_resolved = self.noise.is_resolved(self._by_part(curve)).reshape(curve.shape)
            relative = is_resolved * residuals / np.maximum(self.data, np.abs(curve) / 2 + TINY)
            relative /= np.sqrt(np.maximum(is_resolved.mean(axis=1, keepdims=True), 1e-9))
            figures = np.sqrt(level[:, 0]), self.noise.phase, self.noise.constant, correlation
            findings = as_findings(("relative", "phase", "constant", "correlation"), figures)
        rms, misses = (
            np.sqrt(np.mean(relative**2, axis=1)),
            misses_of_sweeps(relative, residuals / sigma),
        )
        is_bad = find_glitches(self.parts, self._by_part(curve))
        return Scatter(variances, np.sqrt(level) * sigma, rms, misses, findings, is_bad)

    def advice(self, model: Model, row: int, values: Array, squares: Array) -> str:
        frequency = self.problems[row].axis
        shares = squares.reshape(-1, frequency.size).sum(axis=0) / squares.sum()
        if shares.max() > 0.7:
            return f"most of that is one point, at {frequency[shares.argmax()]:.4g} Hz; remove it"
        count = len(model.processes)
        more = f"add a process with --processes {count + 1}" if count < MOST_PROCESSES else ""
        end = max(frequency.size // 5, 1)
        for side, option, share, limit in (
            ("lowest", "--fmin", shares[:end].sum(), frequency[end]),
            ("highest", "--fmax", shares[-end:].sum(), frequency[-end - 1]),
        ):
            if share > 0.5:
                advice = f"the residuals lie at the {side} frequencies, so try {option} {limit:.2g}"
                return f"{advice}, or {more}" if more else advice
        advice = "the residuals cover the whole range, so check the columns"
        return f"{advice}, or {more}" if more else advice
