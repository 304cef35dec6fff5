"""Scalar functions for compiled callers, with the bits of the float64 ufuncs.

An argument outside the domain gives NaN, silently.
"""

from libc.math cimport NAN

from kwwspecial._constants cimport LEAST_B, MOST_B
from kwwspecial._paper.common cimport Kind, Method
from kwwspecial._paper.engine cimport series_limit
from kwwspecial._platform.fp_state cimport LongDoubleState, enter_long_doubles, leave_long_doubles
from kwwspecial._tables.engine cimport evaluate, evaluate_one
from kwwspecial._tables.layout cimport Call, Function


cdef double kwwc(double w, double b) noexcept nogil:
    return evaluate_one(Function.COSINE, w, b)


cdef double kwws(double w, double b) noexcept nogil:
    return evaluate_one(Function.SINE, w, b)


cdef double kwwp(double w, double b) noexcept nogil:
    return evaluate_one(Function.PRIMITIVE, w, b)


cdef double kwwpc(double w, double b) noexcept nogil:
    return evaluate_one(Function.COMPLEMENT, w, b)


cdef double kwwl(double s, double b) noexcept nogil:
    return evaluate_one(Function.LAPLACE, s, b)


cdef void evaluate_in_place(Function function, double *numbers, int operands) noexcept nogil:
    """A call for one point, whose results follow its arguments in `numbers`."""
    cdef Call call
    cdef int i
    call.function, call.single, call.operands, call.size = function, False, operands, 1
    for i in range(call.operands):
        call.data[i], call.steps[i] = <char *>(numbers + i), 0
    evaluate(&call)


cdef double kwwr(double u, double b) noexcept nogil:
    cdef double[3] numbers = [u, b, 0]
    evaluate_in_place(Function.RATE_DENSITY, numbers, 3)
    return numbers[2]


cdef void kwwl_parts(double s_real, double s_imag, double b, double *result) noexcept nogil:
    cdef double[5] numbers = [s_real, b, s_imag, 0, 0]
    evaluate_in_place(Function.COMPLEX_LAPLACE, numbers, 5)
    result[0], result[1] = numbers[3], numbers[4]


cdef double limit(Method method, Kind kind, double b) noexcept nogil:
    cdef LongDoubleState state
    enter_long_doubles(&state)
    b = series_limit(method, kind, b) if LEAST_B <= b <= MOST_B else NAN
    leave_long_doubles(&state)
    return b


cdef double kwwc_lim_low(double b) noexcept nogil:
    return limit(Method.LOW, Kind.COSINE, b)


cdef double kwwc_lim_hig(double b) noexcept nogil:
    return limit(Method.HIGH, Kind.COSINE, b)


cdef double kwws_lim_low(double b) noexcept nogil:
    return limit(Method.LOW, Kind.SINE, b)


cdef double kwws_lim_hig(double b) noexcept nogil:
    return limit(Method.HIGH, Kind.SINE, b)


cdef double kwwp_lim_low(double b) noexcept nogil:
    return limit(Method.LOW, Kind.PRIMITIVE, b)


cdef double kwwp_lim_hig(double b) noexcept nogil:
    return limit(Method.HIGH, Kind.PRIMITIVE, b)
