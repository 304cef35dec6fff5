# One point without the machinery of a block, for compiled callers. This is `magnitude` of
# functions.pxi, from the same steps; they are compiled a second time here, for plain doubles.

from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport INFINITY, M_LOG2E, M_PI, NAN

from kwwspecial._constants cimport LEAST_B, MOST_B
from kwwspecial._platform cimport simd
from kwwspecial._platform.one_lane cimport (
    all_less, bits_of, from_bits, look_up, maximum, minimum, multiply_add, splat, vec, vec_bits,
    where_less,
)
from kwwspecial._platform.simd cimport FUSED
from kwwspecial._tables.cells cimport ROW_VECTORS, cell_of, collapse, core_of, strip_of
from kwwspecial._tables.layout cimport BINS, CENTRE, HEAD, TAIL, Function, Strip, Table, Tables

include "elementary.pxi"
include "steps.pxi"


cdef inline Sum height_in(const Strip *strip, double u, Sum log_w) noexcept nogil:
    cdef simd.vec row[ROW_VECTORS]
    cdef Sum t = sheared(log_w, strip.shear, u)
    cdef int bin = <int>bin_of(t.high, strip.bins_per_unit, strip.zero_bin)
    collapse(cell_of(strip, strip.panel_of_bin[bin]), u, row, NULL)
    return height_at(<const double *>row, t)


cdef inline Scaled magnitude(const Table *table, double w, double b) noexcept nogil:
    cdef const Strip *strip = strip_of(table, b)
    cdef Sum log_w = logarithm(w)
    cdef Sum height = height_in(strip, b - strip.b_centre, log_w)
    if not strip.has_core:
        return exponential(height.high, height.low)

    cdef Sum log_gap = logarithm(2.0 - b)
    cdef Sum core = height_in(core_of(table), 0, log_w)
    cdef Sum rest = log_of_core(w, b, Sum(core.high, -0.0))
    return add(
        exponential(height.high + log_gap.high, height.low + log_gap.low),
        exponential(rest.high, rest.low + core.low),
    )


cdef inline double value_at(const Tables *tables, int function, double w, double b) noexcept nogil:
    cdef const Table *table = tables.cosine
    cdef double sign = 0
    if not in_domain(b):
        return NAN
    if function == Function.SINE:
        table, sign = tables.sine, w
    elif function == Function.PRIMITIVE:
        table, sign = tables.primitive, w
    elif function == Function.COMPLEMENT:
        table = tables.complement
    elif function == Function.LAPLACE:
        table, w = tables.laplace, NAN if w < 0 else w
    cdef Scaled value = magnitude(table, w, b)
    if function == Function.COMPLEMENT:
        value = reflected(value, w)
    return times_sign(rounded(value), sign)
