"""What the two resolutions share: bins from a measurement, and the loop over lines."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, as_floats, require_finite, require_grid
from ._labels import bare, in_order_of
from ._units import split, warn_of_hertz


class Measured:
    """Ascending bins of unit area. Stored pickles hold the attributes by name."""

    _unit: Any = None  # of omega; the first pickles lack it

    def __init__(self, omega: ArrayLike, intensity: ArrayLike) -> None:
        numbers, self._unit = split(bare(omega))
        warn_of_hertz(f"{type(self).__name__}: omega", self._unit)
        centres = as_floats("omega", numbers)
        heights = as_floats("intensity", split(bare(in_order_of(omega, intensity)))[0])
        if centres.ndim != 1 or heights.ndim != 1:
            raise ValueError(
                "omega and intensity must be one-dimensional, "
                f"but have shapes {centres.shape} and {heights.shape}"
            )
        if centres.size != heights.size:
            raise ValueError(
                f"omega and intensity differ in length: {centres.size} and {heights.size}"
            )
        require_grid("omega", centres)
        require_finite("intensity", heights)
        if centres[0] > centres[-1]:
            centres, heights = centres[::-1], heights[::-1]

        with np.errstate(all="ignore"):
            inner = centres[:-1] / 2 + centres[1:] / 2
            first, last = 2 * centres[0] - inner[0], 2 * centres[-1] - inner[-1]
            self._edges = np.concatenate([[first], inner, [last]])
            self._widths = np.diff(self._edges)
            if not (np.isfinite(self._widths) & (self._widths > 0)).all():
                raise ValueError("omega has points too close or too large to put edges between")
            heights = heights / np.abs(heights).max()  # so that the area cannot overflow
            area = heights @ self._widths
            if not area > 0:
                raise ValueError("intensity has no positive area")
            self._density = heights / area

    def _peak_position(self) -> float:
        """The centre of gravity of the upper half."""
        weights = np.maximum(self._density - self._density.max() / 2, 0) * self._widths
        return float(np.average(self._edges[:-1] + self._widths / 2, weights=weights))


def each_line(
    line: Callable[..., Floats], outputs: int, tau: Floats, beta: Floats, *arrays: Floats
) -> tuple[Floats, ...]:
    """Broadcast, and call line(tau, beta, *flat arrays) once for each pair of tau and beta."""
    tau, beta = np.broadcast_arrays(tau, beta)
    shape = np.broadcast_shapes(tau.shape, *(array.shape for array in arrays))
    arrays = tuple(np.broadcast_to(array, shape) for array in arrays)
    results = np.empty((outputs, *shape))
    for index in np.ndindex(tau.shape):
        part = (..., *(i if n > 1 else slice(None) for i, n in zip(index, tau.shape, strict=True)))
        values = line(float(tau[index]), float(beta[index]), *(x[part].ravel() for x in arrays))
        results[part] = values.reshape(results[part].shape)
    return tuple(results)
