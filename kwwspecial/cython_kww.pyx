"""Scalar functions for compiled callers, with the bits of the float64 ufuncs.

A b outside 0.1 <= b <= 2 gives NaN, silently.
"""

from libc.math cimport NAN

from kwwspecial._constants cimport LEAST_B, MOST_B
from kwwspecial._paper.common cimport Kind, Method
from kwwspecial._paper.engine cimport series_limit
from kwwspecial._platform.fp_state cimport LongDoubleState, enter_long_doubles, leave_long_doubles
from kwwspecial._tables.engine cimport evaluate_one
from kwwspecial._tables.layout cimport Function


cdef double kwwc(double w, double b) noexcept nogil:
    return evaluate_one(Function.COSINE, w, b)


cdef double kwws(double w, double b) noexcept nogil:
    return evaluate_one(Function.SINE, w, b)


cdef double kwwp(double w, double b) noexcept nogil:
    return evaluate_one(Function.PRIMITIVE, w, b)


cdef double kwwpc(double w, double b) noexcept nogil:
    return evaluate_one(Function.COMPLEMENT, w, b)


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
