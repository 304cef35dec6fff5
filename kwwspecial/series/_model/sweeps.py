"""The terms of a permittivity or a modulus. The loss is the imaginary part, and is positive."""

from typing import ClassVar

import numpy as np
from scipy.constants import epsilon_0

from ..._estimation.functions import Array, _Modulus, _Susceptibility
from .process import Process
from .term import Entry, Parameter, Points, Rank, Role, Term


class SweepTerm(Term):
    kinds: ClassVar[tuple[str, ...]] = ("dielectric", "modulus")
    time_unit = "s", 1.0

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

    def curves(self, points: Points, *shapes: Array) -> Array:
        tau, beta = shapes
        function = (_Modulus if self.is_modulus else _Susceptibility)("complex")
        value, _, by_tau, by_beta = function.gradient(points.x, tau, beta, None)
        return np.stack([value, tau * by_tau, by_beta], axis=1)

    def entries(self) -> list[Entry]:
        return [self._entry(self.amplitude), *self.results]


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
    amplitude = Parameter("sigma_dc", Role.AMPLITUDE, 0.0, unit="S/m")

    def curves(self, points: Points, *shapes: Array) -> Array:
        curve = np.zeros(points.x.shape, complex)
        curve.imag = 1 / epsilon_0 / np.where(points.x == 0, np.nan, points.x)
        return curve[:, None]
