"""Scalar functions for compiled callers, with the bits of the float64 ufuncs.

A b outside 0.1 <= b <= 2 gives NaN, silently.
"""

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
