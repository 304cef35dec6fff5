"""The sum of squares of a fit, and coordinates for it that do not depend on units."""

import functools
from typing import Any

import lmfit
import numpy as np

from .._estimation.functions import Array
from ._derivatives import derivatives
from ._inputs import weighted
from ._lmfit_internals import sums_squares
from ._structure import parameters_called

# A step in a coordinate changes ln tau by as much, and beta by half as much.
_BETA_SCALE = 0.5
# One descent changes tau by at most this power of e, which keeps it finite.
_LOG_REACH = 60.0


class Objective:
    """The weighted residuals of a fit as a function of its free parameters, which it moves."""

    def __init__(self, fit: lmfit.model.ModelResult, params: Any) -> None:
        self.model, self.params, self.variables = fit.model, params, fit.userkws
        self.data = np.asarray(fit.data)
        self.weights = None if fit.weights is None else np.asarray(fit.weights)
        self.free = [parameter for parameter in params.values() if parameter.vary]
        self.low = np.array([parameter.min for parameter in self.free], float)
        self.high = np.array([parameter.max for parameter in self.free], float)
        # Else it is a robust loss or a reduce_fcn, whose minimum is not that of the squares.
        self.is_squares = sums_squares(fit) and fit.kws.get("loss", "linear") == "linear"
        self.is_constrained = any(parameter.expr for parameter in params.values())
        self.used: Any = slice(None)
        if fit.nan_policy == "omit":
            self.used = np.isfinite(self.residuals())
        self.data_norm = float(np.linalg.norm(self._real_rows(self.data)))

    def _real_rows(self, values: Any) -> Array:
        return weighted(values, self.weights, self.data.ndim)[..., self.used]

    def along_x(self, residuals: Array) -> Array:
        """Return the weighted data, the residuals and the weights, at ascending x.

        The imaginary parts follow the real ones, and points without weight are left out.
        """
        parts = 2 if np.iscomplexobj(self.data) else 1
        ones = np.full(self.data.shape, 1 + 1j if parts == 2 else 1.0)
        rows = np.array([self._real_rows(self.data), residuals, self._real_rows(ones)])
        x = np.repeat(self.variables["x"], parts)[self.used]
        part = np.tile(np.arange(parts), self.data.size)[self.used]
        order = np.lexsort((x, part))
        return rows[:, order[rows[2, order] != 0]]

    def are_called(self, name: str) -> Array:
        """Return which of the free parameters are a tau, a beta or a center."""
        names = [parameter.name for parameter in parameters_called(name, self.model, self.params)]
        return np.array([parameter.name in names for parameter in self.free], bool)

    def position(self) -> Array:
        return np.array([parameter.value for parameter in self.free], float)

    def move_to(self, values: Array) -> None:
        for parameter, value in zip(self.free, values.tolist(), strict=True):
            parameter.value = value
        if self.is_constrained:
            self.params.update_constraints()

    def residuals(self) -> Array:
        return self._real_rows(self.data - self.model.eval(self.params, **self.variables))

    def with_jacobian(self) -> tuple[Array, Array]:
        """Return the residuals, and a row of their derivatives for each free parameter."""
        value, columns = derivatives(self.model, self.params, self.variables)
        rows = np.zeros((1 + len(self.free), *self.data.shape), np.result_type(self.data, value))
        rows[0] = self.data - value
        for index, parameter in enumerate(self.free, start=1):
            if parameter.name in columns:
                rows[index] -= columns[parameter.name]
        rows = self._real_rows(rows)
        return rows[0], rows[1:]


class Neighbourhood:
    """The objective about its present position, in coordinates that are 0 there.

    The coordinate of a tau is its logarithm, and that of a beta a fixed multiple. Any other is
    scaled so that a step of 1 would change the model by the size of the data. So the same fit in
    other units has the same coordinates. Beyond a bound, the objective is flat.
    """

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.origin = objective.position()
        self.residuals, self.jacobian = objective.with_jacobian()
        self.squares = float(self.residuals @ self.residuals)
        self.size = max(objective.data_norm, self.squares**0.5) or 1.0
        self.is_tau, self.is_beta = objective.are_called("tau"), objective.are_called("beta")

        self.effects = np.linalg.norm(self.jacobian, axis=1)
        self.scales = np.where(self.origin == 0, 1.0, np.abs(self.origin))  # if without effect
        np.divide(self.size, self.effects, out=self.scales, where=self.effects > 1e-150 * self.size)
        self.scales[self.is_tau] = self.origin[self.is_tau]
        self.scales[self.is_beta] = _BETA_SCALE
        # The center of a weak line has little effect, but must not be thrown out of the window.
        is_center = objective.are_called("center")
        if is_center.any() and (window := np.ptp(objective.variables.get("x", 0.0))) > 0:
            self.scales[is_center] = np.minimum(self.scales[is_center], window)

        self.downhill = -(self.jacobian @ self.residuals)
        at_low, at_high = self.origin <= objective.low, self.origin >= objective.high
        self.is_at_bound = at_low | at_high
        is_pressed = (at_low & (self.downhill < 0)) | (at_high & (self.downhill > 0))
        self.is_held = is_pressed & objective.is_squares

    def values_at(self, coordinates: Array) -> tuple[Array, Array]:
        """Return the parameters, and their derivatives by the coordinates."""
        steps = np.where(self.is_held, 0.0, coordinates)
        growth = np.exp(np.minimum(np.maximum(steps, -_LOG_REACH), _LOG_REACH))
        wanted = np.where(self.is_tau, self.origin * growth, self.origin + self.scales * steps)
        values = np.minimum(np.maximum(wanted, self.objective.low), self.objective.high)
        slopes = np.where(self.is_tau, values, self.scales)
        is_flat = (values != wanted) | self.is_held | (self.is_tau & (abs(steps) > _LOG_REACH))
        return values, np.where(is_flat, 0.0, slopes)

    @functools.cached_property
    def variance(self) -> float:
        """Of one residual. Rounding is its floor, for exact data."""
        if not self.objective.is_squares:  # there may be outliers
            return float(max(np.median(abs(self.residuals)) / 0.67, 1e-16 * self.size) ** 2)
        freedom = max(self.residuals.size - self.origin.size, 1)
        return max(self.squares, (1e-16 * self.size) ** 2) / freedom
