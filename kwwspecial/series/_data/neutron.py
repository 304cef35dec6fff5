"""Neutron spectra: the window, the resolution, and the wording."""

import statistics
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..._estimation.weights.resolution import ResolutionNoise
from ...io import NeutronSpectrum
from ...models import SmoothResolution
from .._model.model import Model
from .batch import NOTABLE_FACTOR, Problem
from .cell import Cell
from .inputs import Entry
from .neutron_batch import FOOT, NeutronBatch, NeutronProblem
from .technique import Goodness, Technique

_Resolution = tuple[SmoothResolution, ResolutionNoise, float]
"""The curve, its noise, and the position of its peak."""


@dataclass
class Neutrons(Technique):
    batch = NeutronBatch
    goodness = Goodness("chi2", "reduced chi-squared", "reduced_chi_squared", 1.0)
    span, sees_flanks = "{:.4g} to {:.4g} meV", False
    has_weak_ends = True

    low: float
    high: float
    _resolutions: dict[bytes, _Resolution] = field(default_factory=dict)

    def problem(self, entry: Entry, model: Model) -> Problem:
        sample, energy = entry.spectrum, entry.spectrum.energy
        if not energy.size:
            raise ValueError("no point has a number for S and a positive sigma")
        inside = slice(energy.searchsorted(self.low, "right"), energy.searchsorted(self.high))
        x, data, width = energy[inside], sample.intensity[inside], sample.width[inside]
        if x.size < (needed := len(model.names) + 1):
            raise ValueError(
                f"{x.size} points lie between {self.low:g} and {self.high:g} meV, and the fit "
                f"needs {needed}; the data run from {energy[0]:.4g} to {energy[-1]:.4g} meV"
            )
        if not data @ width > 0:
            raise ValueError("the spectrum has no positive area")
        resolution, noise, position = self._resolution(entry.partner)
        cell = None if entry.container is None else Cell(entry.container, x, width)
        return NeutronProblem(
            x,
            data,
            cell=cell,
            resolution=resolution,
            width=width,
            error=sample.error[inside],
            noise=noise,
            position=position,
        )

    def _resolution(self, measured: NeutronSpectrum) -> _Resolution:
        """Cut it to the window, but never into its peak. Equal copies share their noise."""
        energy, intensity = measured.energy, measured.intensity
        key = energy.tobytes() + intensity.tobytes() + measured.error.tobytes()
        if key not in self._resolutions:
            if not intensity.max(initial=0) > 0:
                raise ValueError("no point of the resolution has a positive S and sigma")
            stretch = np.cumsum(intensity < FOOT * intensity.max())
            is_peak = stretch == stretch[intensity.argmax()]
            kept = is_peak | (np.abs(energy) < max(abs(self.low), abs(self.high)))
            try:
                smooth = SmoothResolution(energy[kept], intensity[kept])
            except ValueError as error:
                raise ValueError(f"the resolution cannot be used: {error}") from None
            noise = ResolutionNoise(energy[kept], intensity[kept], measured.error[kept])
            self._resolutions[key] = smooth, noise, smooth._peak_position()
        return self._resolutions[key]

    @staticmethod
    def describe_noise(findings: list[dict[str, float]]) -> str:
        """The finding of each cause is its factor on the variance of tau."""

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
        parts = [
            text if count == len(findings) else f"in {count} of {len(findings)} spectra, {text}"
        ]
        if not 0.5 < usual("level") < 2:
            parts.append(f"the residuals are {usual('level') ** 0.5:.2g} times the error bars")
        causes = {
            "correlation": "a correlation of neighbouring residuals",
            "resolution": "the noise of the resolution",
            "cell": "the noise of the empty cell",
        }
        for name, cause in causes.items():
            if (factor := usual(name) ** 0.5) >= NOTABLE_FACTOR:
                parts.append(f"{cause} makes the error of tau {factor:.2g} times as large")
        return "; ".join(parts)
