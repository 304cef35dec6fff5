"""The terms of a permittivity or a modulus. The loss is the imaginary part, and is positive."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np
from scipy.constants import epsilon_0

from ..._estimation.functions import Array
from ..._ufuncs.registry import _modulus, kwwchi, kwwchi_grad
from ...models import loss_peak
from .process import Process
from .term import Derived, Entry, Parameter, Points, Rank, Role, Term, TimeUnit, Tried

# The step of beta for the slope of the peak's frequency, which is known to 1e-10
_STEP = 1e-5
# With a smaller exponent, a curve is flat over any window, and trades its size for the constant.
_LEAST_EXPONENT = 0.02


class SweepTerm(Term):
    kinds: ClassVar[tuple[str, ...]] = ("dielectric", "modulus")
    time_unit = TimeUnit("s", 1.0, 1.0)

    @property
    def is_modulus(self) -> bool:
        return self.kind == "modulus"


class Relaxation(Process, SweepTerm):
    tag = "kww"

    def __init__(self, kind: str, number: int = 1) -> None:
        super().__init__(kind, number)
        self.title, self.shapes = f"process {number}", (self.tau, self.beta)
        name = "amplitude" if self.is_modulus else "delta_eps"
        self.amplitude = Parameter(name + self.suffix, Role.AMPLITUDE, 0.0)
        self.peak = Entry(f"peak_frequency{self.suffix}", "Hz", Rank.APPENDED)

    def curves(self, points: Points, *shapes: Array) -> Array:
        tau, beta = shapes
        w = points.x * tau
        by_w, by_beta = kwwchi_grad(w, beta)
        curves = np.stack([self.values(points, tau, beta), w * by_w, by_beta], axis=1)
        if self.is_modulus:  # the conjugate of 1 minus the susceptibility
            curves[:, 1:].real *= -1
        return curves

    def values(self, points: Points, *shapes: Array) -> Array:
        tau, beta = shapes
        return (_modulus if self.is_modulus else kwwchi)(points.x * tau, beta)

    def entries(self) -> list[Entry]:
        return [self._entry(self.amplitude), *self.results, self.peak]

    def derived(self, values: Mapping[str, Array]) -> dict[str, Derived]:
        tau, beta = values[self.tau.name], values[self.beta.name]
        step = np.where(beta > 1, -_STEP, _STEP)  # away from the ends of the range
        peak, beside = loss_peak(tau, np.array([beta, beta + step])) / (2 * np.pi)
        slopes = {self.tau.name: -peak / tau, self.beta.name: (beside - peak) / step}
        return super().derived(values) | {self.peak.name: Derived(peak, slopes)}


class Constant(SweepTerm):
    tag, title, rank, is_baseline = "constant", "constant", Rank.CONSTANT, True

    def __init__(self, kind: str, number: int = 1) -> None:
        super().__init__(kind, number)
        self.amplitude = Parameter("constant" if self.is_modulus else "eps_inf", Role.AMPLITUDE)

    def curves(self, points: Points, *shapes: Array) -> Array:
        return np.ones(points.x.shape, complex)[:, None]

    def least(self, points: Points) -> Array:
        return points.least_real


class Conductivity(SweepTerm):
    """A dc conductivity, whose loss is sigma_dc / (omega eps_0)."""

    tag, title, rank, kinds = "conductivity", "conductivity", Rank.FURTHER, ("dielectric",)
    tried, condition = Tried.FOR_A_MISS, "the sample conducts"
    amplitude = Parameter("sigma_dc", Role.AMPLITUDE, 0.0, unit="S/m")

    def curves(self, points: Points, *shapes: Array) -> Array:
        curve = np.zeros(points.x.shape, complex)
        curve.imag = 1 / epsilon_0 / np.where(points.x == 0, np.nan, points.x)
        return curve[:, None]


class ColeCole(SweepTerm):
    """1 / (1 + z) with z = (-i omega tau)^alpha. A modulus has the conjugate of z / (1 + z)."""

    tag, is_extra = "cole-cole", True
    tried, condition = Tried.BY_DEFAULT, "the sample has a further process"
    # ln tau may lie this far outside the data. Beyond, the flank is as good as a power law.
    _BEYOND_DATA = 14.0

    def __init__(self, kind: str, number: int = 1) -> None:
        super().__init__(kind, number)
        self.title, reach = f"Cole-Cole {self.suffix}".rstrip(), self._BEYOND_DATA
        self.amplitude = Parameter(f"cole_cole_strength{self.suffix}", Role.AMPLITUDE, 0.0)
        tau = Parameter(f"cole_cole_tau{self.suffix}", Role.TIME, -reach, reach)
        alpha = Parameter(
            f"cole_cole_alpha{self.suffix}",
            Role.EXPONENT,
            _LEAST_EXPONENT,
            1.0,
            starts=(0.5, 0.25, 0.9),
        )
        self.shapes = tau, alpha

    def curves(self, points: Points, *shapes: Array) -> Array:
        tau, alpha = shapes
        z = (points.x * tau) ** alpha * np.exp(-0.5j * np.pi * alpha)
        chi = 1 / (1 + z)
        by_log_z = -z * chi * chi
        slopes = [alpha * by_log_z, (np.log(points.x * tau) - 0.5j * np.pi) * by_log_z]
        if self.is_modulus:
            return -np.stack([-z * chi, *slopes], axis=1).conj()
        return np.stack([chi, *slopes], axis=1)

    def values(self, points: Points, *shapes: Array) -> Array:
        tau, alpha = shapes
        z = (points.x * tau) ** alpha * np.exp(-0.5j * np.pi * alpha)
        return (z / (1 + z)).conj() if self.is_modulus else 1 / (1 + z)


class PowerLaw(SweepTerm):
    """(-i omega)^-s in a permittivity, and (i omega)^s in a modulus, with omega in rad/s."""

    tag, is_extra = "power-law", True
    tried, condition = Tried.BY_DEFAULT, "the loss has a power law as its background"

    def __init__(self, kind: str, number: int = 1) -> None:
        super().__init__(kind, number)
        self.title = f"power law {self.suffix}".rstrip()
        self.amplitude = Parameter(f"power_law_amplitude{self.suffix}", Role.AMPLITUDE, 0.0)
        name, starts = f"power_law_exponent{self.suffix}", (0.5, 0.1, 0.3, 0.75, 1.0)
        self.shapes = (Parameter(name, Role.EXPONENT, _LEAST_EXPONENT, 1.0, starts=starts),)

    def curves(self, points: Points, *shapes: Array) -> Array:
        (exponent,) = shapes
        log_size = np.log(points.x) * (1 if self.is_modulus else -1)
        curve = np.exp(exponent * log_size) * np.exp(0.5j * np.pi * exponent)
        return np.stack([curve, (log_size + 0.5j * np.pi) * curve], axis=1)
