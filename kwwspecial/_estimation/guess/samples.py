"""The data as a guess sees them: sorted, weighted, and merged into few points."""

from typing import Any, NamedTuple

import numpy as np

from ..functions import Array
from ..weights.sweeps import scatter_of_part

# Without weights, a spectrum is taken to have counting noise, which levels off at this share of
# its peak.
_BACKGROUND = 1e-3
# A response keeps this many points in a decade, if it has more than this many in all.
_PER_DECADE, _FEW = 12, 200


class Points(NamedTuple):
    """Finite data at ascending x."""

    x: Array
    data: Array
    sigma: Array | None  # complex if the data are, part by part
    places: Array  # where each point is in the user's flattened arrays


class Samples:
    """Means over runs of neighbouring points."""

    def __init__(self, points: Points, sigma: Array, groups: Array) -> None:
        self.points = points
        self._starts = np.flatnonzero(np.diff(groups, prepend=groups[0] - 1))
        self._counts = np.diff(self._starts, append=groups.size)
        self.x, self.data = self.mean(points.x), self.mean(points.data)
        self.spans = points.x[self._starts + self._counts - 1] - points.x[self._starts]
        self.is_complex = np.iscomplexobj(points.data)

        parts = [sigma.real, sigma.imag] if self.is_complex else [sigma]
        largest = np.median(parts[0]) if self.is_complex else sigma.max()
        variances = [self.mean((part / largest) ** 2) / self._counts for part in parts]
        self._weights = np.concatenate(variances) ** -0.5
        self.target = self.weighted(self.data)
        size = np.abs(self.target).max()
        self._weights, self.target = self._weights / size, self.target / size

    def mean(self, values: Array) -> Array:
        means: Array = np.add.reduceat(values, self._starts) / self._counts
        return means

    def weighted(self, values: Array) -> Array:
        """Return real rows, in which the imaginary parts follow the real ones."""
        if self.is_complex:
            values = np.concatenate([values.real, values.imag], axis=-1)
        rows: Array = values * self._weights
        return rows


def usable_points(data: Array, x: Array, weights: Any, is_wanted: Any) -> Points:
    """Sort the points, and drop those that are unwanted, not finite or without weight."""
    if x.shape != data.shape:
        raise ValueError(f"x and the data differ in shape: {x.shape} and {data.shape}")
    usable = is_wanted & np.isfinite(x) & np.isfinite(data)
    if weights is not None:
        usable &= np.isfinite(weights) & (weights != 0)
    places = np.flatnonzero(usable)
    places = places[x.ravel()[places].argsort(kind="stable")]
    x, values = x.ravel()[places], data.ravel()[places]
    if (count := np.count_nonzero(np.diff(x)) + min(x.size, 1)) < 3:
        raise ValueError(f"a guess needs finite data at 3 or more values of x, and has {count}")
    if (values == values[0]).all():
        raise ValueError("the data are constant")
    if weights is None:
        return Points(x, values, None, places)
    weights = np.broadcast_to(weights, data.shape).ravel()[places]
    if not np.iscomplexobj(data):
        return Points(x, values, 1 / abs(weights), places)
    parts = abs(np.array([weights.real, weights.imag if np.iscomplexobj(weights) else weights]))
    real, imag = 1 / np.maximum(parts, 1e-30 * parts.max())
    return Points(x, values, real + 1j * imag, places)


def of_spectrum(points: Points, peak: float, sharp: int) -> Samples:
    """About `sharp` points on each side of the peak stay single. Beyond, bins grow steadily."""
    sigma = points.sigma
    if sigma is None:
        size = np.abs(points.data)
        sigma = np.sqrt(size / size.max() + _BACKGROUND)
    distances = np.arange(points.x.size) - np.searchsorted(points.x, peak)
    return Samples(points, sigma, np.rint(sharp * np.arcsinh(distances / sharp)))


def of_response(points: Points) -> Samples:
    """Many points are merged into bins that are even on a logarithmic axis."""
    sigma = points.sigma
    if sigma is None:
        sigma = scatter_of_part(points.data.real, points.data)
        if np.iscomplexobj(points.data):
            sigma = sigma + 1j * scatter_of_part(points.data.imag, points.data)
    groups = np.arange(points.x.size, dtype=float)
    if points.x.size > _FEW:
        size = np.abs(points.x)
        decades = np.log10(np.maximum(size / size[size > 0].min(), 0.1)) + 2
        per_decade = max(_PER_DECADE, _FEW / 2 / max(np.ptp(decades), 1e-3))
        groups = np.sign(points.x) * np.floor(per_decade * decades)
    return Samples(points, sigma, groups)
