"""The models' functions, with their derivatives.

Each is an object, so that lmfit can store it with its resolution, bins or part. Stored models
hold the class names and the attributes.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.constants import epsilon_0

from .. import models
from .._constants import MOST_B
from .._ufuncs.registry import _product, kwwchi_grad
from ..models._arguments import as_floats, require_finite, require_widths
from ..models._labels import bare
from ..models._lines import centred_spectrum
from ..models._units import numbers_in, split

Array = NDArray[Any]
Derivatives = tuple[Array, dict[str, Array]]
"""A value, and its derivatives by name."""

PARTS = ("complex", "imag", "real")

# The relative step of a difference. The lines are smooth to 1e-13 or better at every point, so
# rounding and truncation each leave about 1e-6 of the derivative.
_STEP = 1e-6


def _ignoring_derived(call: Callable[..., Any]) -> Callable[..., Any]:
    """Let a function take all values of a result, among which are the derived parameters.

    The signature does not show them, since lmfit would then take them for arguments of the model.
    """
    count = call.__code__.co_argcount

    @functools.wraps(call)
    def wrapper(
        *args: Any, mean_time: Any = None, fwhm: Any = None, loss_peak: Any = None, **kwargs: Any
    ) -> Any:
        has_both_by_position = len(args) == count + 2
        return call(*(args[:count] if has_both_by_position else args), **kwargs)

    return wrapper


class Function:
    """An amplitude times a `shape`, which may depend on a center, tau and beta."""

    __name__: str
    resolution: Any = None
    part: str | None = None  # of a complex response; a spectrum has none

    @property
    def unit(self) -> Any:
        """The unit of x, if the resolution was given with one."""
        return None if self.resolution is None else self.resolution._unit

    def widths(self, x: ArrayLike) -> Any:
        """Return the widths of the bins at x, or None for the default."""
        return None

    def shape(self, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        """Return the function for amplitude 1 and center 0."""
        raise NotImplementedError

    def gradient(self, omega: Array, tau: Any, beta: Any, width: Any) -> Array:
        """Return four rows: `shape`, and its derivatives by omega, tau and beta."""
        value = self.shape(omega, tau, beta, width)
        tau_step = _STEP * tau
        beta_step = _STEP - 2 * _STEP * (beta + _STEP > MOST_B)  # backwards at the end of its range
        by_tau = (self.shape(omega, tau + tau_step, beta, width) - value) / tau_step
        by_beta = (self.shape(omega, tau, beta + beta_step, width) - value) / beta_step
        by_omega = self._by_omega(omega, tau, beta, width, value)
        return np.array([value, by_omega, by_tau, by_beta])

    def _by_omega(self, omega: Array, tau: float, beta: float, width: Any, value: Array) -> Any:
        """Only a function with a center needs it."""
        return np.zeros_like(value)

    def derivatives(self, x: Array, **arguments: float) -> Derivatives:
        """Return the value, and its derivatives by the arguments."""
        amplitude = arguments["amplitude"]
        omega = np.subtract(x, arguments.get("center", 0.0), dtype=float)
        tau, beta = arguments.get("tau", 1.0), arguments.get("beta", 1.0)
        shape, by_omega, by_tau, by_beta = self.gradient(omega, tau, beta, self.widths(x))
        slopes = {"center": -by_omega, "tau": by_tau, "beta": by_beta}
        columns = {name: amplitude * slope for name, slope in slopes.items() if name in arguments}
        return amplitude * shape, {"amplitude": shape, **columns}


class _Binned(Function):
    """A function that carries its resolution, and the widths of the data's bins."""

    def __init__(self, resolution: Any, width: Any) -> None:
        self.resolution, self.centres, self.width = resolution, None, None
        if width is not None:
            self.width = np.array(as_floats("width", self._in_unit_of_x(width)))
            if self.width.ndim == 2 and len(self.width) == 2:
                require_finite("width", self.width)
                self.centres, self.width = self.width[:, self.width[0].argsort()]
            require_widths(self.width)

    def _in_unit_of_x(self, width: Any) -> Any:
        if isinstance(width, tuple | list):
            return [self._in_unit_of_x(item) for item in width]
        unit = split(bare(width))[1]
        if unit is not None and self.unit is None:
            raise ValueError(
                f"width is in '{unit}', but no resolution has a unit to convert it to; "
                "give it as plain numbers in the unit of x"
            )
        return numbers_in("width", bare(width), self.unit)

    def widths(self, x: ArrayLike) -> Any:
        if self.centres is not None and self.width is not None:
            return np.interp(as_floats("x", x), self.centres, self.width)
        if self.width is not None and self.width.shape not in ((), np.shape(x)):
            raise ValueError(
                f"width has shape {self.width.shape}, and x {np.shape(x)}; "
                "for points that are omitted or lie between the data, give width=(x, widths)"
            )
        return self.width


class _Spectrum(_Binned):
    __name__ = "kww_spectrum"

    @_ignoring_derived
    def __call__(
        self,
        x: Any,
        amplitude: float = 1.0,
        center: float = 0.0,
        tau: float = 1.0,
        beta: float = 0.7,
    ) -> Any:
        omega = np.subtract(x, center, dtype=float)
        return amplitude * self.shape(omega, tau, beta, self.widths(x))

    def shape(self, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        if self.resolution is None and width is None:
            return models.spectrum(omega, tau, beta)
        if self.resolution is None:
            return centred_spectrum(omega, width, tau, beta)
        if width is None:
            return self.resolution.convolve(omega, tau, beta)
        return self.resolution.convolve(omega, tau, beta, width=width)

    def gradient(self, omega: Array, tau: Any, beta: Any, width: Any) -> Array:
        if isinstance(self.resolution, models.SmoothResolution):
            return np.array(self.resolution.convolve_grad(omega, tau, beta, width=width))
        return super().gradient(omega, tau, beta, width)

    def _by_omega(self, omega: Array, tau: float, beta: float, width: Any, value: Array) -> Any:
        step = _STEP * (np.abs(omega) + models.half_width(tau, beta))
        return (self.shape(omega + step, tau, beta, width) - value) / step


class _Elastic(_Binned):
    __name__ = "elastic"

    def __call__(self, x: Any, amplitude: float = 1.0, center: float = 0.0) -> Any:
        omega = np.subtract(x, center, dtype=float)
        return amplitude * self.resolution.elastic(omega, width=self.widths(x))

    def shape(self, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        return self.resolution.elastic(omega, width=width)

    def gradient(self, omega: Array, tau: Any, beta: Any, width: Any) -> Array:
        rows = np.zeros((4, *omega.shape))
        rows[:2] = self.resolution.elastic_grad(omega, width=width)
        return rows


class _Response(Function):
    """A complex function of frequency, or one of its parts."""

    def __init__(self, part: str) -> None:
        if not isinstance(part, str) or part not in PARTS:
            raise ValueError(f"part must be 'complex', 'imag' or 'real', not {part!r}")
        self.part = part

    def part_of(self, values: Any) -> Any:
        if self.part == "complex":
            return values
        return values.imag if self.part == "imag" else values.real


class _Relaxation(_Response):
    @_ignoring_derived
    def __call__(self, x: Any, amplitude: float = 1.0, tau: float = 1.0, beta: float = 0.7) -> Any:
        return amplitude * self.shape(x, tau, beta, None)


def _chi_gradient(omega: Array, tau: Any, beta: Any) -> Array:
    """Return the derivatives of the susceptibility by omega, tau and beta."""
    by_w, by_beta = kwwchi_grad(_product(omega, tau), beta)
    return np.array([tau * by_w, omega * by_w, by_beta])


class _Susceptibility(_Relaxation):
    __name__ = "susceptibility"

    def shape(self, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        return self.part_of(np.asarray(models.susceptibility(omega, tau, beta)))

    def gradient(self, omega: Array, tau: Any, beta: Any, width: Any) -> Array:
        slopes = self.part_of(_chi_gradient(omega, tau, beta))
        return np.array([self.shape(omega, tau, beta, width), *slopes])


class _Modulus(_Relaxation):
    __name__ = "modulus"

    def shape(self, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        return self.part_of(np.asarray(models.modulus(omega, tau, beta)))

    def gradient(self, omega: Array, tau: Any, beta: Any, width: Any) -> Array:
        """The modulus is the conjugate of 1 minus the susceptibility."""
        slopes = self.part_of(-_chi_gradient(omega, tau, beta).conj())
        return np.array([self.shape(omega, tau, beta, width), *slopes])


class _Conductivity(_Response):
    __name__ = "conductivity"

    @property
    def unit(self) -> Any:
        """The permittivity of free space is in SI units."""
        return "1/s"

    def __call__(self, x: Any, sigma: float = 0.0) -> Any:
        return sigma * self.shape(x, 1.0, 1.0, None)

    def shape(self, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        omega = as_floats("x", omega)
        values = np.zeros(omega.shape, complex)
        np.divide(1 / epsilon_0, omega, out=values.imag, where=omega != 0)
        values.imag[omega == 0] = np.nan
        return self.part_of(values)

    def derivatives(self, x: Array, **arguments: float) -> Derivatives:
        shape = self.shape(x, 1.0, 1.0, None)
        return arguments["sigma"] * shape, {"sigma": shape}
