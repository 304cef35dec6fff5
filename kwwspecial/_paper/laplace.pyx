"""The Laplace transform at a real s > 0 between the two series, by the trapezoid rule.

The integrand is positive, so nothing cancels. The variable is x, with ln t = x - exp(knee - x).
Left of the knee, the integrand then falls double-exponentially, as it does on the right.
"""

from kwwspecial._paper.common cimport EPSILON, Method, Result, expl, logl


cdef Result integrate_laplace(long double s, long double b) noexcept nogil:
    # The integrand is analytic within min(1, 1 / b) pi/2 of the axis. These steps leave 1e-20.
    cdef long double step = 0.140625 if b <= 1 else 0.078125
    cdef long double peak = min(-logl(s), -logl(b) / b), knee = <int>peak - 2
    cdef long double x = knee - 4, total = 0, term = 1, squeeze, log_t, t
    cdef int terms = 0
    while x < peak or term > EPSILON * total:
        squeeze = expl(knee - x)
        log_t = x - squeeze
        t = expl(log_t)
        term = (1 + squeeze) * t * expl(-s * t - expl(b * log_t))
        total += term
        x += step
        terms += 1
    return Result(step * total, Method.MID, terms)
