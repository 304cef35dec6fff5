"""Choose a method.

w = 0, infinite w, or Q at b = 2     closed form
w <= low limit                       series in w^2
w >= high limit                      series in w^-b
otherwise, or if the series fails    quadrature
"""

from libc.math cimport NAN, isinf, signbit

from kwwspecial._paper.common cimport PI, Kind, Method, Result, expl, fabsl, gaussian, logl
from kwwspecial._paper.laplace cimport integrate_laplace
from kwwspecial._paper.quadrature cimport integrate, start_quadrature
from kwwspecial._paper.series cimport start_series, sum_series


cdef extern from "limits_table.h" nogil:
    enum:
        LIMIT_NODES
    const double LIMIT_B[LIMIT_NODES]
    const double LOG_LIMIT[LIMIT_NODES][6]


cdef inline long double stretched(long double b) noexcept nogil:
    """A variable in which the logarithm of a limit is nearly linear, at both ends of b."""
    return 1 / b + logl(2 - b)


cdef double series_limit(Method method, Kind kind, double b) noexcept nogil:
    """The w up to which (low) or from which (high) the series is tried."""
    if kind == Kind.LAPLACE:  # its terms are as large as those of V
        kind = Kind.SINE
    cdef int i = 0, column = 2 * <int>kind + (method == Method.HIGH)
    b = min(b, LIMIT_B[LIMIT_NODES - 1])
    while b > LIMIT_B[i + 1]:
        i += 1
    cdef long double start = stretched(LIMIT_B[i])
    cdef long double share = (stretched(b) - start) / (stretched(LIMIT_B[i + 1]) - start)
    return <double>expl((1 - share) * LOG_LIMIT[i][column] + share * LOG_LIMIT[i + 1][column])


cdef void prepare(Engine *engine, Kind kind, long double b) noexcept nogil:
    if b == engine.b and kind == engine.kind:
        return
    engine.kind, engine.b = kind, b
    engine.low_limit = series_limit(Method.LOW, kind, <double>b)
    engine.high_limit = series_limit(Method.HIGH, kind, <double>b)
    start_series(&engine.low, Method.LOW, kind, b)
    start_series(&engine.high, Method.HIGH, kind, b)
    start_quadrature(&engine.quadrature, kind, b)


cdef Result by_method(Engine *engine, Method method, long double w) noexcept nogil:
    """One method at w > 0. The value is a negative status if it cannot reach the accuracy."""
    if method == Method.MID:
        return integrate(&engine.quadrature, w)
    return sum_series(&engine.low if method == Method.LOW else &engine.high, w)


cdef Result at_magnitude(Engine *engine, long double w) noexcept nogil:
    cdef Result result = Result(-1, Method.CLOSED_FORM, 0)
    if w == 0:  # the first term of the series
        return Result(sum_series(&engine.low, w).value, Method.CLOSED_FORM, 0)
    if isinf(w):
        return Result(PI / 2 if engine.kind == Kind.PRIMITIVE else 0, Method.CLOSED_FORM, 0)
    if engine.b == 2 and engine.kind == Kind.COSINE:
        return Result(gaussian(w), Method.CLOSED_FORM, 0)
    if w <= engine.low_limit:
        result = sum_series(&engine.low, w)
    elif w >= engine.high_limit:
        result = sum_series(&engine.high, w)
    if result.value < 0 and engine.kind == Kind.LAPLACE:
        result = integrate_laplace(w, engine.b)
    elif result.value < 0:
        result = integrate(&engine.quadrature, w)
    if result.value < 0:  # no such point is known; a status must not pass for a value
        result.value = NAN
    return result


cdef Result by_best_method(Engine *engine, long double w) noexcept nogil:
    cdef Result result = at_magnitude(engine, fabsl(w))
    if signbit(w) and engine.kind in (Kind.SINE, Kind.PRIMITIVE):
        result.value = -result.value
    return result
