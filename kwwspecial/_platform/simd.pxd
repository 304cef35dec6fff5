# Cython sees a vector as one number; simd.h says what each function does.

from libc.stdint cimport int32_t, uint8_t, uint64_t


cdef extern from "simd.h" nogil:
    enum:
        LANES
        FUSED

    ctypedef double vec
    ctypedef uint64_t vec_bits

    vec splat(double x)
    vec load(const double *p)
    vec load_singles(const float *p)
    void store(double *p, vec x)
    void store_truncated(int32_t *p, vec x)
    vec_bits bits_of(vec x)
    vec from_bits(vec_bits x)
    void store_in_turns(double *p, vec x, vec y)
    bint same_bytes(const uint8_t *p)
    vec minimum(vec x, vec y)
    vec maximum(vec x, vec y)
    vec where_less(vec x, vec y, vec yes, vec no)
    vec multiply_add(vec x, vec y, vec z)
    bint all_less(vec x, vec y)
    vec look_up(const double *table, vec_bits index)
    void load_columns(const double **row, int at, vec *columns)

    int lowest_bit "__builtin_ctzll"(uint64_t bits)
