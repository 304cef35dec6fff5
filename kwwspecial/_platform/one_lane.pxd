# The operations of simd.pxd on a plain double, with the same results.

from libc.math cimport fma
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from kwwspecial._platform.simd cimport FUSED

ctypedef double vec
ctypedef uint64_t vec_bits


cdef inline vec splat(double x) noexcept nogil:
    return x


cdef inline vec_bits bits_of(vec x) noexcept nogil:
    cdef vec_bits bits
    memcpy(&bits, &x, sizeof(bits))
    return bits


cdef inline vec from_bits(vec_bits bits) noexcept nogil:
    cdef vec x
    memcpy(&x, &bits, sizeof(x))
    return x


cdef inline vec minimum(vec x, vec y) noexcept nogil:
    return x if x < y else y


cdef inline vec maximum(vec x, vec y) noexcept nogil:
    return x if x > y else y


cdef inline vec where_less(vec x, vec y, vec yes, vec no) noexcept nogil:
    return yes if x < y else no


cdef inline bint all_less(vec x, vec y) noexcept nogil:
    return x < y


cdef inline vec multiply_add(vec x, vec y, vec z) noexcept nogil:
    return fma(x, y, z) if FUSED else x * y + z


cdef inline vec look_up(const double *table, vec_bits index) noexcept nogil:
    return table[index % 16]
