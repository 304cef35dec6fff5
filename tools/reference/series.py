"""High-precision values from the two power series, for many w at one b.

Each function is the cosine or sine transform of t^m exp(-t^b), or L, the Laplace transform.
One of its series converges and the other is asymptotic; enough bits absorb the cancellation
in the first. That is some hundred times faster than the quadrature in `ray`, which
takes over where neither series is short (near b = 1, w = 1).
"""

import functools
import math

from flint import arb, arb_poly, ctx

from tools.reference.ray import DIGITS, laplace, reference

PRECISION = 448
"""Bits. The convergent series loses up to 300 before the asymptotic one takes over."""

_LENGTHS = sorted({round(1.2**n) for n in range(42)})
_TOLERANCE = 10.0**-DIGITS

# name: (m, 1 for the sine transform)
_TRANSFORMS = {"Q": (0, 0), "V": (0, 1), "P": (-1, 1), "Q_w": (1, 1)}


class _Expansion:
    """A power series in x whose remainder is at most its next term's amplitude."""

    def __init__(self, b: arb, m: int, sine: int, log_target: float) -> None:
        self.b, self.m, self.sine = b, m, sine
        self._coefficients: list[arb] = []
        self._polynomials: dict[int, arb_poly] = {}
        floor = self.log_amplitude(0) + log_target
        self._reach = [(n, (floor - self.log_amplitude(n)) / n) for n in _LENGTHS]

    def log_amplitude(self, k: int) -> float:
        raise NotImplementedError

    def coefficient(self, k: int) -> arb:
        raise NotImplementedError

    def length(self, log_x: float) -> int | None:
        """Return a number of terms that meets the target, if there is one."""
        return next((n for n, reach in self._reach if log_x <= reach), None)

    def sum(self, x: arb, log_x: float, n: int) -> arb:
        """Return a ball around the function: n terms and the remainder."""
        if n not in self._polynomials:
            self._coefficients += map(self.coefficient, range(len(self._coefficients), n))
            self._polynomials[n] = arb_poly(self._coefficients[:n])
        remainder = math.exp(self.log_amplitude(n) + n * log_x)
        return self._polynomials[n](x) + arb(0, remainder)


class _Low(_Expansion):
    """The transform divided by w^sine, in powers of w^2."""

    def log_amplitude(self, k: int) -> float:
        b, n = float(self.b), 2 * k + self.sine
        return math.lgamma((n + self.m + 1) / b) - math.lgamma(n + 1) - math.log(b)

    def coefficient(self, k: int) -> arb:
        n = 2 * k + self.sine
        return arb(-1) ** k * ((n + self.m + 1) / self.b).gamma() / (self.b * arb.fac_ui(n))


class _High(_Expansion):
    """The transform of t^m expm1(-t^b), times w^(b + m + 1), in powers of w^-b."""

    def log_amplitude(self, k: int) -> float:
        b = float(self.b)
        order = (k + 1) * b + self.m + 1
        widening = -math.log(math.sin(math.pi / (2 * max(b, 1))))
        return math.lgamma(order) - math.lgamma(k + 2) + order * widening

    def coefficient(self, k: int) -> arb:
        order = (k + 1) * self.b + self.m + 1
        phase = (order / 2).sin_pi() if self.sine else (order / 2).cos_pi()
        return arb(-1) ** (k + 1) * phase * order.gamma() / arb.fac_ui(k + 1)


class _LowLaplace(_Expansion):
    """The Laplace transform, in powers of s."""

    def log_amplitude(self, k: int) -> float:
        return math.lgamma((k + 1) / float(self.b)) - math.lgamma(k + 1) - math.log(float(self.b))

    def coefficient(self, k: int) -> arb:
        return arb(-1) ** k * ((k + 1) / self.b).gamma() / (self.b * arb.fac_ui(k))


class _HighLaplace(_Expansion):
    """The Laplace transform of expm1(-t^b), times s^(b + 1), in powers of s^-b."""

    def log_amplitude(self, k: int) -> float:
        return math.lgamma((k + 1) * float(self.b) + 1) - math.lgamma(k + 2)

    def coefficient(self, k: int) -> arb:
        return arb(-1) ** (k + 1) * ((k + 1) * self.b + 1).gamma() / arb.fac_ui(k + 1)


class Series:
    """One of Q, V, P, Pc, Q_w, chi_re and L at a fixed b, as a function of w > 0."""

    def __init__(self, name: str, beta: float | arb) -> None:
        self.name, self.b = name, arb(beta)
        self._m, self._sine = _TRANSFORMS[{"Pc": "P", "chi_re": "V", "L": "Q"}.get(name, name)]
        self._beta = b = float(beta)
        # The sum can be far smaller than its first term: towards b = 2, and at small b.
        target = math.log(1e-4 * _TOLERANCE * min(1, max(2 - b, 1e-16)))
        low, high = (_LowLaplace, _HighLaplace) if name == "L" else (_Low, _High)
        self._stride = 1 if name == "L" else 2  # between the powers of w in the low series
        self._low = low(self.b, self._m, self._sine, target)
        self._high = high(self.b, self._m, self._sine, target - 6 * max(0, 1 / b - 1))

    def __call__(self, omega: float | arb) -> arb:
        w = arb(omega).mid()
        with ctx.workprec(PRECISION):
            log_w = w.log()
            low_x, high_x = self._stride * float(log_w), -self._beta * float(log_w)
            low, high = self._low.length(low_x), self._high.length(high_x)
            value = None
            if low and (not high or low <= high):
                value = self._from_low(w, self._low.sum(w**self._stride, low_x, low))
            elif high:
                x = (-self.b * log_w).exp()
                value = self._from_high(w, x * self._high.sum(x, high_x, high))
            if value is not None and value.rad() < _TOLERANCE * abs(value.mid()):
                return value.mid()
        return laplace(w, self.b).real if self.name == "L" else reference(w, self.b)[self.name]

    def _from_low(self, w: arb, total: arb) -> arb:
        value = total * w if self._sine else total
        if self.name == "Pc":
            return arb.pi() / 2 - value
        if self.name == "chi_re":
            return 1 - w * value
        return -value if self.name == "Q_w" else value

    def _from_high(self, w: arb, total: arb) -> arb:
        match self.name:
            case "Q":
                return total / w
            case "V" | "L":
                return (1 + total) / w
            case "P":
                return arb.pi() / 2 + total
            case "Q_w":
                return -total / (w * w)
        return -total


@functools.lru_cache(maxsize=64)
def series(name: str, beta: float) -> Series:
    """Return a Series, with the coefficients that earlier calls have computed."""
    return Series(name, beta)
