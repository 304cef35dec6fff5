"""A KWW line, a linear background and perhaps an elastic line, convolved with a resolution."""

import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._estimation.doubts import misses_of_spectra
from ..._estimation.functions import Array, _Elastic, _Spectrum
from ..._estimation.guess.samples import Points
from ..._estimation.guess.start import Line, Search, Terms
from ..._estimation.weights import scatter
from ..._estimation.weights.counts import SpectrumNoise
from ..._estimation.weights.resolution import ResolutionNoise
from ...io import NeutronSpectrum
from ...models import SmoothResolution
from .batch import NOTABLE_FACTOR, Batch, Layout, Problem, Scatter, as_findings
from .inputs import Entry

HBAR = 0.6582119569  # meV ps. With E in meV for omega, tau comes out in units of hbar / meV.
_FOOT = 1e-3  # of the resolution's peak
_NAMES = ["tau", "beta", "centre", "area", "elastic", "background", "slope"]
_TAU, _BETA, _CENTRE, _AREA, _ELASTIC = range(5)
_BACKGROUND: dict[str, Callable[[Array], Array]] = {"background": np.ones_like, "slope": np.asarray}


def layout(has_elastic: bool) -> Layout:
    units = {"tau": "ps", "beta": "", "mean_time": "ps", "area": "", "centre": "meV"}
    units |= {"background": "", "slope": "per meV"}
    units |= {"elastic": "", "fraction": ""} if has_elastic else {}
    links = [(_CENTRE, _AREA), (_TAU, _AREA), (_BETA, _AREA), (_CENTRE, _ELASTIC)]
    return Layout(_NAMES, 1, 3, links, units, HBAR)


@dataclass(eq=False, kw_only=True)
class _Problem(Problem):
    resolution: SmoothResolution
    width: Array
    error: Array
    noise: ResolutionNoise


@dataclass
class Window:
    """Cuts spectra and their resolutions to the energies that are fitted."""

    low: float
    high: float
    has_elastic: bool
    _resolutions: dict[bytes, tuple[SmoothResolution, ResolutionNoise]] = field(
        default_factory=dict
    )

    def problem(self, entry: Entry) -> Problem:
        """A ValueError says why the spectrum cannot be fitted."""
        sample, energy = entry.spectrum, entry.spectrum.energy
        if not energy.size:
            raise ValueError("no point has a number for S and a positive sigma")
        inside = slice(energy.searchsorted(self.low, "right"), energy.searchsorted(self.high))
        x, data, width = energy[inside], sample.intensity[inside], sample.width[inside]
        if x.size < (needed := 7 + self.has_elastic):
            raise ValueError(
                f"{x.size} points lie between {self.low:g} and {self.high:g} meV, and the fit "
                f"needs {needed}; the data run from {energy[0]:.4g} to {energy[-1]:.4g} meV"
            )
        if not data @ width > 0:
            raise ValueError("the spectrum has no positive area")
        resolution, noise = self._resolution(entry.partner)
        least = {"area": 0.0, "background": -np.inf, "slope": -np.inf}
        least |= {"elastic": 0.0} if self.has_elastic else {}
        error = sample.error[inside]
        return _Problem(
            x, x, data, least, resolution=resolution, width=width, error=error, noise=noise
        )

    def _resolution(self, measured: NeutronSpectrum) -> tuple[SmoothResolution, ResolutionNoise]:
        """Cut it to the window, but never into its peak. Equal copies share their noise."""
        energy, intensity = measured.energy, measured.intensity
        key = energy.tobytes() + intensity.tobytes() + measured.error.tobytes()
        if key not in self._resolutions:
            if not intensity.max(initial=0) > 0:
                raise ValueError("no point of the resolution has a positive S and sigma")
            stretch = np.cumsum(intensity < _FOOT * intensity.max())
            is_peak = stretch == stretch[intensity.argmax()]
            kept = is_peak | (np.abs(energy) < max(abs(self.low), abs(self.high)))
            try:
                smooth = SmoothResolution(energy[kept], intensity[kept])
            except ValueError as error:
                raise ValueError(f"the resolution cannot be used: {error}") from None
            noise = ResolutionNoise(energy[kept], intensity[kept], measured.error[kept])
            self._resolutions[key] = smooth, noise
        return self._resolutions[key]


class NeutronBatch(Batch):
    problems: Sequence[_Problem]

    def __init__(self, layout: Layout, problems: Sequence[Any], is_plain: bool) -> None:
        super().__init__(layout, problems, is_plain)
        self.error = np.array([problem.error for problem in problems])
        self.weights = 1 / self.error

    def _evaluate(self, rows: Array, shapes: Array) -> Array:
        terms = np.empty((len(rows), 8, self.x.shape[1]))
        taus = np.exp(shapes[:, _TAU])
        offsets = self.x[rows] - shapes[:, _CENTRE, None]
        arguments = zip(rows.tolist(), offsets, taus.tolist(), shapes[:, _BETA], terms, strict=True)
        for row, omega, tau, beta, own in arguments:
            resolution, width = self.problems[row].resolution, self.problems[row].width
            own[0], own[4], own[5], own[6] = resolution.convolve_grad(omega, tau, beta, width=width)
            own[1], own[7] = resolution.elastic_grad(omega, width=width)
        terms[:, 2], terms[:, 3] = 1, self.x[rows]
        terms[:, 4::3] *= -1  # by the centre, and not by omega
        terms[:, 5] *= taus[:, None]
        return terms

    def _search(self, row: int, fixed: list[tuple[float | None, float | None]]) -> Search:
        problem = self.problems[row]
        line = _Spectrum(problem.resolution, problem.width)
        elastic = (
            [_Elastic(problem.resolution, problem.width)] if "elastic" in problem.least else []
        )
        terms = Terms(line, [Line(line, None, *fixed[0])], elastic, _BACKGROUND)
        points = Points(problem.x, problem.data, 1 / self.weights[row], np.arange(problem.x.size))
        return Search(terms, problem.x, points)

    def estimate_noise(self, values: Array, curve: Array) -> None:
        self.noise = SpectrumNoise(self.data, self.error, curve)

    def sigma(self, curve: Array) -> Array:
        return self.error if self.is_plain else np.sqrt(self.noise.variance(curve))

    def scatter(self, values: Array, curve: Array, jacobian: Array, inverse: Array) -> Scatter:
        fitted = inverse @ jacobian
        freedom = 1 - np.sum(jacobian * fitted, axis=1)  # of each residual
        sigma = self.sigma(curve)
        residuals = (self.data - curve) / sigma
        chi_squared = np.sum(residuals**2, axis=1) / freedom.sum(axis=1)
        if self.is_plain:
            misses = misses_of_spectra(self.data, curve, sigma, chi_squared)
            variances, nothing = chi_squared[:, None] * sigma**2, [None] * len(curve)
            return Scatter(variances, sigma, chi_squared, misses, [{}] * len(curve), nothing)

        effects: list[tuple[ResolutionNoise, Array] | None] = [None] * len(curve)
        added, shifts = np.zeros(curve.shape), np.zeros(len(curve))
        scores, fitted = jacobian * self.weights[:, None], fitted / self.weights[:, None]
        for row, problem in enumerate(self.problems):
            noise = problem.noise
            if noise.sigma.any() or noise.background.any():
                log_tau, beta, centre, area, elastic = values[row, :5].tolist()
                line = np.exp(log_tau), beta, centre, area, elastic
                response, added[row] = noise.propagate(
                    problem.x, problem.width, line, scores[row], fitted[row]
                )
                # A bin also changes the area by which the resolution is divided.
                signal = values[row, _AREA : _ELASTIC + 1] @ jacobian[row, _AREA : _ELASTIC + 1]
                response -= (jacobian[row] @ signal)[:, None]
                effects[row] = noise, response * noise.sigma
                shifts[row] = inverse[row, _TAU] @ response @ noise.background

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

    def advice(self, row: int, values: Array, squares: Array) -> str:
        problem, excess = self.problems[row], np.maximum(squares - scatter.median(squares), 0)
        shares = excess / excess.sum()
        if shares.max() > 0.5:
            return f"most of that is one point, at {problem.x[shares.argmax()]:.4g} meV; mask it"
        peak = problem.resolution.elastic(problem.x - values[_CENTRE], width=problem.width)
        if shares[peak > _FOOT * peak.max()].sum() > 0.5:
            return (
                "the residuals lie at the peak, so check that the resolution was measured in the "
                "same setting, and has the same unit and sign of the energy"
            )
        order = np.abs(problem.x).argsort()
        reach = abs(problem.x[order[np.cumsum(shares[order]).searchsorted(0.5)]])
        return (
            f"the residuals lie in the wings, so try a narrower range, such as --emax {reach:.2g}"
            "; a second line would need the lmfit models"
        )


def describe_noise(findings: list[dict[str, float]]) -> str:
    """Say in one line what was found. "resolution" is its factor on the error of tau."""

    def usual(name: str) -> float:
        return statistics.median(found.get(name, 1) for found in findings)

    kinds = Counter(
        "the data have the noise of counts, so the weights are computed from the fitted curve"
        if found["is_counts"]
        else "the error bars are placeholders, so the weights follow the scatter of the data"
        if found["is_replaced"]
        else "the weights follow the error bars of the data"
        for found in findings
    )
    text, count = kinds.most_common(1)[0]
    parts = [text if count == len(findings) else f"in {count} of {len(findings)} spectra, {text}"]
    if not 0.5 < usual("level") < 2:
        parts.append(f"the residuals are {usual('level') ** 0.5:.2g} times the error bars")
    causes = {
        "correlation": "a correlation of neighbouring residuals",
        "resolution": "the noise of the resolution",
    }
    for name, cause in causes.items():
        if (factor := usual(name) ** 0.5) >= NOTABLE_FACTOR:
            parts.append(f"{cause} makes the error of tau {factor:.2g} times as large")
    return "; ".join(parts)
