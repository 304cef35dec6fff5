"""High-precision values of the KWW transforms, by quadrature along a rotated ray.

On the ray arg t = min(pi, pi / 2b) / 2 both exp(iwt) and exp(-t^b) decay, so the
trapezoid rule in ln t converges geometrically. The arithmetic is Arb's; no code is
shared with the package. ``python -m tools.reference.ray W B`` prints one point.
"""

import argparse
import math
from collections.abc import Iterator

from flint import acb, arb, ctx

DIGITS = 26
"""Correct digits of a value. One that crosses zero has them relative to its envelope."""

NAMES = ("Q", "V", "P", "Pc", "chi_re", "chi_im", "Q_w", "V_w", "Q_b", "V_b", "P_b")
"""Pc is pi/2 - P, chi is 1 + iwF, and a suffix marks a derivative."""

_GUARD_DIGITS = 8  # cancellation between the ray's parts, worst for Q and P at b = 0.1


def _nodes(
    b: float, first: float, last: float, decay: float, phase: float = -math.pi / 2
) -> Iterator[tuple[acb, arb]]:
    """Yield ln t and its weight, for an integrand with features in first < ln t < last.

    Left of `first`, ln t = x - exp(start - x) turns the power-law decay into a
    double-exponential one. The errors are of the order exp(-decay). The kernel is exp(-s t),
    and `phase` is the argument of s.
    """
    lowest = max(-math.pi / 2 - phase, -math.pi / (2 * b))
    highest = min(math.pi / 2 - phase, math.pi / (2 * b))
    # Between these two angles, the integrand is analytic and bounded; 0.8 is a margin.
    angle, step = (lowest + highest) / 2, math.pi * 0.8 * (highest - lowest) / decay
    start = first - 3
    left = math.ceil(math.log(decay / min(b, 1)) / step)
    for k in range(-left, math.ceil((last - start) / step) + 1):
        x = k * arb(step)
        squeeze = (-x).exp()
        yield acb(start + x - squeeze, angle), step * (1 + squeeze)


def _integrals(w: arb, b: arb, decay: float, small: bool) -> tuple[acb, ...]:
    """Integrate kernel * t^m * signal over t, for m = -1, 0, 1, and its b-derivative.

    One factor has its value at t = 0 taken off, which leaves nothing large to cancel:
    the kernel exp(iwt) if w is small, else the signal exp(-t^b).
    """
    beta, log_w = float(b), float(w.log())
    if small:
        first, last = 0.0, math.log(2 * decay + 8 / beta) / beta
    else:
        first, last = min(0.0, -log_w), math.log(4 * decay) - log_w
    by_t = plain = times_t = by_t_b = plain_b = acb(0)
    iw = acb(0, w)
    for log_t, weight in _nodes(beta, first, last, decay):
        t, power = log_t.exp(), (b * log_t).exp()
        kernel = weight * ((iw * t).expm1() if small else (iw * t).exp())
        signal = (-power).exp()
        term = kernel * (signal if small else (-power).expm1())
        term_b = -kernel * signal * power * log_t
        by_t += term
        plain += term * t
        times_t += term * t * t
        by_t_b += term_b
        plain_b += term_b * t
    return by_t, plain, times_t, by_t_b, plain_b


def _digits(b: arb) -> float:
    """The tail of Q is smaller than the integrand by the factor 2 - b."""
    return DIGITS + _GUARD_DIGITS + (0 if b == 2 else max(0, -math.log10(float(2 - b))))


def _bits(digits: float) -> int:
    return int(3.33 * digits) + 48


def _moment(power: int, b: arb) -> arb:
    """Return the integral of t^power exp(-t^b)."""
    return ((power + 1) / b).gamma() / b


def _area_by_b(b: arb) -> arb:
    return -_moment(0, b) * (1 + 1 / b).digamma() / b**2


def _is_small(w: arb, b: arb) -> bool:
    return bool(w * _moment(1, b) < _moment(0, b))


def _gaussian(w: arb) -> arb:
    return arb.pi().sqrt() / 2 * (-(w * w) / 4).exp()


def reference(omega: float | arb, beta: float | arb) -> dict[str, arb]:
    """Return every quantity in NAMES at one point, omega > 0 and 0 < beta <= 2."""
    w, b = arb(omega), arb(beta)
    if not (w > 0 and w.is_finite() and 0 < b <= 2):
        raise ValueError(f"need a finite w > 0 and 0 < b <= 2, got w = {omega}, b = {beta}")
    with ctx.workprec(_bits(_digits(b))):
        small = _is_small(w, b)
        by_t, f, times_t, by_t_b, f_b = _integrals(w, b, _digits(b) * math.log(10), small)
        half_pi, f_w = arb.pi() / 2, acb(0, 1) * times_t
        if small:
            f, f_w = f + _moment(0, b), f_w + acb(0, _moment(1, b))
            f_b += _area_by_b(b)
            p, pc, chi_re = by_t.imag, half_pi - by_t.imag, 1 - w * f.imag
        else:
            p, pc, chi_re = half_pi + by_t.imag, -by_t.imag, -w * f.imag
            f, f_w = f + acb(0, 1 / w), f_w - acb(0, 1 / w**2)
        q, q_w = f.real, f_w.real
        if b == 2 and w > 8:  # no tail is left, and the Gaussian sinks below the error
            q = _gaussian(w)
            pc, q_w = half_pi * (w / 2).erfc(), -w / 2 * q
        values = (q, f.imag, p, pc, chi_re, w * q, q_w, f_w.imag, f_b.real, f_b.imag, by_t_b.imag)
        return {name: value.mid() for name, value in zip(NAMES, values, strict=True)}


def susceptibility_gradient(omega: float, beta: float) -> tuple[acb, acb]:
    """Return the derivatives of chi by w and by b, at a finite omega > 0."""
    w, b = arb(omega), arb(beta)
    with ctx.workprec(_bits(_digits(b))):
        decay, small = _digits(b) * math.log(10), _is_small(w, b)
        _, f, times_t, _, f_b = _integrals(w, b, decay, small)
        # The parts that were taken off at large w, i/w and -i/w^2, cancel in F + w F_w.
        by_w = f + acb(0, w) * times_t
        if small:
            by_w += acb(_moment(0, b), w * _moment(1, b))
            f_b += _area_by_b(b)
        if b == 2 and w > 8:
            by_w = acb(_gaussian(w) * (1 - w * w / 2), by_w.imag)
        return (acb(0, 1) * by_w).mid(), (acb(0, w) * f_b).mid()


def laplace(s: complex | arb, beta: float | arb) -> acb:
    """Return the Laplace transform at a finite s with Re s >= 0, to DIGITS of its modulus."""
    z, b, digits = acb(s), arb(beta), DIGITS + _GUARD_DIGITS
    with ctx.workprec(_bits(digits)):
        decay, log_size = digits * math.log(10), float(abs(z).log()) if s else -math.inf
        last = min(math.log(2 * decay + 8 / float(b)) / float(b), math.log(4 * decay) - log_size)
        total = acb(0)
        for log_t, weight in _nodes(float(b), min(0.0, -log_size), last, decay, float(z.arg())):
            total += weight * (log_t - z * log_t.exp() - (b * log_t).exp()).exp()
        return total.mid()


def main() -> None:
    parser = argparse.ArgumentParser(description="Print the reference values at one point.")
    parser.add_argument("w", type=float)
    parser.add_argument("b", type=float)
    args = parser.parse_args()
    try:
        values = reference(args.w, args.b)
    except ValueError as error:
        parser.error(str(error))
    for name, value in values.items():
        print(f"{name:7}{value.str(DIGITS, radius=False)}")


if __name__ == "__main__":
    main()
