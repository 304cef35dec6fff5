"""What each table holds: a smooth function H(ln w, b), linear in ln w at both ends."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import arb

from tools.codegen.header import constants
from tools.reference.series import series

LEAST_B, MOST_B = (constants()[name] for name in ("LEAST_B", "MOST_B"))

GAUSSIAN_FROM = 1.90625
"""From this b on, a function with a Gaussian core is tabulated without it."""

CORE_DAMPING = 2
"""f(w, b) = f(w, 2) exp(-CORE_DAMPING (2 - b)) + (2 - b) R(w, b).

Undamped, R would change sign; with this value it is positive and has a logarithm.
"""

Slope = tuple[int, int]
"""(p, q) stands for dH / d ln w = p + q b."""


@dataclass(frozen=True)
class Target:
    """A function H(ln w, b, high), where `high` says that the panel lies above w = 1."""

    height: Callable[[arb, float, bool], arb]
    low_slope: Slope
    high_slope: Slope
    fit_error: float = 4e-18
    """Largest absolute error of the polynomials, were they evaluated exactly."""
    rounding_error: float = 1.5e-17
    """Largest bound on the absolute error of evaluating them in doubles."""
    knee_moment: int = 0
    """The small-w series starts with Gamma(knee_moment / b). 0: panels are not sheared."""
    b_range: tuple[float, float] = (LEAST_B, MOST_B)
    relative_width: float = 0.16
    """Of a strip: about the most for which a cell's powers of u meet the fit's error."""
    kinked: bool = False
    """H has a kink at w = 1, so a panel must end there."""
    constant: bool = False
    """H depends on neither variable. It gets a single panel, which the kernel reads quickly."""

    def strip_width(self, b: float) -> float:
        """Return the width of the strip that starts at b, from the distance to a singularity."""
        # ln Gamma(1 / b) bends so fast at small b that its u^3 term would round too coarsely.
        distance = b * min(1, 0.28 + 2.4 * b) if self.knee_moment else b
        if self.b_range[1] < 2:
            distance = min(distance, 1.5 * (2 - b))
        return self.relative_width * distance

    def shear(self, b: float) -> int:
        """Return d ln w / db along the panels, which follow the bend of H.

        The knee, where the small-w series takes off, moves fastest with b, and w = 1 not
        at all. 0.6 of the knee's rate needs fewer panels than all of it.
        """
        if not self.knee_moment:
            return 0
        first, second = self.knee_moment, self.knee_moment + 2
        rates = [n * float(arb(n / b).digamma()) for n in (first, second)]
        return round(0.6 * (rates[1] - rates[0]) / (2 * b * b))


@dataclass(frozen=True)
class Table:
    """The targets in one data file."""

    plain: Target
    remainder: Target | None = None
    """ln R, for b >= GAUSSIAN_FROM."""
    core: Target | None = None
    """ln f(w, 2) + w^2 / 4."""


def _logarithm(name: str) -> Callable[[arb, float, bool], arb]:
    return lambda log_w, b, high: abs(series(name, b)(log_w.exp())).log()


def _with_core(name: str, whole: Target, prefactor: Callable[[arb], arb], growth: int) -> Table:
    """Split a function that is prefactor(w) exp(-w^2 / 4) at b = 2; prefactor ~ w^growth."""

    def remainder(log_w: arb, b: float, high: bool) -> arb:
        w, gap = log_w.exp(), 2 - arb(b)
        core = prefactor(w) * (-w * w / 4 - CORE_DAMPING * gap).exp() if w < 100 else 0
        return ((abs(series(name, b)(w)) - core) / gap).log()

    def core(log_w: arb, b: float, high: bool) -> arb:
        return prefactor(log_w.exp()).log()

    near_two = replace(whole, knee_moment=0, b_range=(GAUSSIAN_FROM, MOST_B))
    return Table(
        replace(whole, b_range=(LEAST_B, GAUSSIAN_FROM)),
        replace(near_two, height=remainder),
        replace(near_two, height=core, high_slope=(growth, 0), constant=growth == 0),
    )


def _scaled_erfc(w: arb) -> arb:
    """Return pi/2 erfc(w/2) exp(w^2/4), in a form that cannot overflow."""
    return arb.pi().sqrt() / 2 * (w * w / 4).hypgeom_u(0.5, 0.5)


def _chi_real(log_w: arb, b: float, high: bool) -> arb:
    value = series("chi_re", b)(log_w.exp())
    return value * (b * log_w).exp() if high else value


_COSINE = Target(_logarithm("Q"), (0, 0), (-1, -1), knee_moment=1, relative_width=0.148)
_COMPLEMENT = Target(_logarithm("Pc"), (0, 0), (0, -1))
# -dQ/dw serves a gradient, whose bound is 1e-11.
_SLOPE = Target(_logarithm("Q_w"), (1, 0), (-2, -1), 1e-13, 1e-13, 3, relative_width=0.22)
# Re chi changes sign, so H is no logarithm here: H = Re chi max(1, w)^b, of order 1.
_CHI_REAL = Target(_chi_real, (0, 0), (0, 0), 5e-17, 2e-16, kinked=True)

TABLES = {
    "cosine": _with_core("Q", _COSINE, lambda w: arb.pi().sqrt() / 2, 0),
    "sine": Table(Target(_logarithm("V"), (1, 0), (-1, 0), knee_moment=2, relative_width=0.122)),
    "primitive": Table(
        Target(_logarithm("P"), (1, 0), (0, 0), knee_moment=1, relative_width=0.148)
    ),
    "complement": _with_core("Pc", _COMPLEMENT, _scaled_erfc, -1),
    "cosine_slope": _with_core("Q_w", _SLOPE, lambda w: arb.pi().sqrt() / 4 * w, 1),
    "chi_real": Table(_CHI_REAL),
    "laplace": Table(Target(_logarithm("L"), (0, 0), (-1, 0), knee_moment=1, relative_width=0.148)),
}
