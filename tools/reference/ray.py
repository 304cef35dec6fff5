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


def _nodes(b: float, first: float, last: float, decay: float) -> Iterator[tuple[acb, arb]]:
    """Yield ln t and its weight, for an integrand with features in first < ln t < last.

    Left of `first`, ln t = x - exp(start - x) turns the power-law decay into a
    double-exponential one. The errors are of the order exp(-decay).
    """
    angle = min(math.pi, math.pi / (2 * b)) / 2
    # The integrand is analytic and bounded within `angle` of the ray; 0.8 is a margin.
    step = 2 * math.pi * 0.8 * angle / decay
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


def reference(omega: float | arb, beta: float | arb) -> dict[str, arb]:
    """Return every quantity in NAMES at one point, omega > 0 and 0 < beta <= 2."""
    w, b = arb(omega), arb(beta)
    if not (w > 0 and w.is_finite() and 0 < b <= 2):
        raise ValueError(f"need a finite w > 0 and 0 < b <= 2, got w = {omega}, b = {beta}")
    # The tail of Q is smaller than the integrand by the factor 2 - b.
    digits = DIGITS + _GUARD_DIGITS + (0 if b == 2 else max(0, -math.log10(float(2 - b))))
    with ctx.workprec(int(3.33 * digits) + 48):
        area, moment = (1 / b).gamma() / b, (2 / b).gamma() / b
        small = bool(w * moment < area)
        by_t, f, times_t, by_t_b, f_b = _integrals(w, b, digits * math.log(10), small)
        half_pi, f_w = arb.pi() / 2, acb(0, 1) * times_t
        if small:
            f, f_w = f + area, f_w + acb(0, moment)
            f_b -= area * (1 + 1 / b).digamma() / b**2
            p, pc, chi_re = by_t.imag, half_pi - by_t.imag, 1 - w * f.imag
        else:
            p, pc, chi_re = half_pi + by_t.imag, -by_t.imag, -w * f.imag
            f, f_w = f + acb(0, 1 / w), f_w - acb(0, 1 / w**2)
        q, q_w = f.real, f_w.real
        if b == 2 and w > 8:  # no tail is left, and the Gaussian sinks below the error
            q = arb.pi().sqrt() / 2 * (-(w * w) / 4).exp()
            pc, q_w = half_pi * (w / 2).erfc(), -w / 2 * q
        values = (q, f.imag, p, pc, chi_re, w * q, q_w, f_w.imag, f_b.real, f_b.imag, by_t_b.imag)
        return {name: value.mid() for name, value in zip(NAMES, values, strict=True)}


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
