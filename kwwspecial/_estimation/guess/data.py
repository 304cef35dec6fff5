"""What a guess needs to know about each kind of data: where to look, and what else to expect."""

from typing import Any

import numpy as np

from ... import models
from ..functions import Array, Function, _Elastic, _Spectrum, _Susceptibility
from .samples import Points, Samples, of_response, of_spectrum
from .trial import LinearTerm, LineShape, TrialFit

# The points on each side of a peak that are not merged: for one line, and for several, of which
# one may lie elsewhere
_SHARP, _VERY_SHARP = 10, 60


class Data:
    """The samples, and the range in which a line's half width or loss peak is looked for."""

    samples: Samples
    lowest: float
    highest: float
    centers: tuple[float, ...] = (0.0,)  # to try, the likeliest first
    shift = 0.0  # a typical change of the center

    def __init__(self, function: Function, x: Array) -> None:
        self.function, self.x = function, x

    def form(self, function: Function) -> LineShape:
        return LineShape(function, None)

    def linear(self, *curves: Array) -> LinearTerm:
        return LinearTerm(self.samples.weighted(np.array(curves)))

    def usual_line(self) -> LineShape:
        """A line that the data may hold although the model has none."""
        raise NotImplementedError

    def usual_terms(self) -> dict[str, LineShape | LinearTerm]:
        """The other terms that the data may hold although the model lacks them."""
        raise NotImplementedError

    def other_center(self, trial: TrialFit) -> float | None:
        """Where a further line may lie, if not with the others."""
        return None


class SpectrumData(Data):
    def __init__(self, function: Function, x: Array, points: Points, lines: int) -> None:
        super().__init__(function, x)
        resolution = function.resolution
        self.offset = 0.0 if resolution is None else resolution._peak_position()
        summit, middle, self.shift = _peak(points.x, points.data)
        self.samples = of_spectrum(points, summit, _SHARP if lines < 2 else _VERY_SHARP)

        steps = np.diff(self.samples.x)
        self.lowest, self.highest = steps[steps > 0].min() / 30, np.ptp(points.x)
        # A peak that is cut off, or narrower than a step, does not show its center.
        centers = [middle - self.offset]
        for center in (summit - self.offset, 0.0):
            if min(abs(center - other) for other in centers) > self.shift / 4:
                centers.append(center)
        self.centers = tuple(centers)

    def form(self, function: Function) -> LineShape:
        """A merged bin spans those of its points."""
        width: Any = function.widths(self.x)
        if width is None and isinstance(function.resolution, models.SmoothResolution):
            width = function.resolution._width
        if np.ndim(width):
            width = self.samples.mean(width.ravel()[self.samples.points.places])
        if width is not None:
            width = width + self.samples.spans
        return LineShape(function, width, is_line=not isinstance(function, _Elastic))

    def _like(self, kind: type[_Spectrum | _Elastic]) -> LineShape:
        width = self.form(self.function).width
        return LineShape(kind(self.function.resolution, None), width, is_line=kind is _Spectrum)

    def usual_line(self) -> LineShape:
        return self._like(_Spectrum)

    def usual_terms(self) -> dict[str, LineShape | LinearTerm]:
        x = self.samples.x
        terms: dict[str, LineShape | LinearTerm] = {
            "background": self.linear(np.ones(x.size), x - x.mean())
        }
        if isinstance(self.function.resolution, models.SmoothResolution):
            terms["elastic"] = self._like(_Elastic)
        return terms

    def other_center(self, trial: TrialFit) -> float | None:
        excess = trial.residuals * np.sign(trial.amplitudes[0])
        smoothed = np.convolve(excess, [1, 2, 3, 2, 1])[2:-2]
        return float(self.samples.x[smoothed.argmax()] - self.offset)


def _peak(x: Array, data: Array) -> tuple[float, float, float]:
    """Return the highest point, the centre of gravity of the upper half, and its half width."""
    size = np.abs(data)
    is_at_end = size.argmax() in (0, data.size - 1)  # as for one half of a line
    height = size if is_at_end else np.abs(data - (data[0] + data[-1]) / 2)
    summit = height.argmax()
    excess = np.maximum(height / height[summit] - 0.5, 0)
    top = x[excess > 0]
    step = np.abs(x[x != x[summit]] - x[summit]).min()
    return float(x[summit]), float(x @ excess / excess.sum()), float(max(np.ptp(top) / 2, step))


class SweepData(Data):
    """A susceptibility or a modulus, or one part of it."""

    def __init__(self, function: Function, x: Array, points: Points) -> None:
        super().__init__(function, x)
        self.samples = of_response(points)
        frequencies = np.abs(points.x[points.x != 0])
        self.lowest, self.highest = frequencies.min() / 10, frequencies.max() * 10

    def usual_line(self) -> LineShape:
        return LineShape(_Susceptibility(str(self.function.part)), None)

    def usual_terms(self) -> dict[str, LineShape | LinearTerm]:
        x, part = self.samples.x, self.function.part
        ones = np.ones(x.size)
        if part == "real":
            return {"background": self.linear(ones)}
        loss = 1j if part == "complex" else 1
        inverse = np.divide(self.lowest, x, out=np.zeros(x.size), where=x != 0)
        return {
            "background": self.linear(ones, 1j * ones) if part == "complex" else self.linear(ones),
            "conductivity": self.linear(loss * inverse),
            "viscosity": self.linear(loss * x / self.highest),
        }
