"""A resolution's convolution with a line. Meson compiles this file for each CPU level.

The line is split into a smooth part, summed on ever finer uniform grids (far.pxi), and a
rest that reaches over a few bins and is integrated exactly (near.pxi). A call keeps all
its work to itself. A result does not depend on the other points, except for the order in which
a bin adds up the whole patches that it spans.

docs/convolution.rst explains the method and its words, and plan.pxd the constants. Each part
below uses the names cimported here, and says what it takes from the parts before it.
"""

from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport INFINITY, M_1_PI, NAN, fabs, frexp, ldexp, sqrt, tgamma
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from kwwspecial._constants cimport LEAST_B, MOST_B
from kwwspecial._convolution.plan cimport (
    CELLS, CORE_FIRST, CORE_LAST, CORE_LEVELS, CORE_TERMS, DBL_MANT_DIG, FILTER_REACH, HALO,
    LEAF_RADIUS, MOST_LANES, ORDER, RADIUS, REACH, SOURCES, TERMS, Bin, Block, Layout, Plan,
    find_bin, require,
)
from kwwspecial._platform.fp_state cimport DoubleState, enter_doubles, leave_doubles
from kwwspecial._platform.simd cimport (
    LANES, all_less, bits_of, from_bits, load, load_columns, maximum, minimum, multiply_add,
    splat, store, store_in_turns, store_truncated, vec, vec_bits, where_less,
)
from kwwspecial._tables.engine cimport evaluate, evaluate_one
from kwwspecial._tables.layout cimport Call, Function

from math import comb, perm

import numpy as np

from kwwspecial._convolution import splines

include "buffers.pxi"
include "memory.pxi"
include "lanes.pxi"
include "polynomial.pxi"
include "quadratics.pxi"
include "line.pxi"
include "near.pxi"
include "edges.pxi"
include "far.pxi"
include "patches.pxi"
include "probes.pxi"
include "spans.pxi"
include "means.pxi"
include "elastic.pxi"

require(MOST_LANES % LANES == 0, "these vectors divide the widest")

# Within these ranges, the error was measured to stay near 1e-6 of the peak. Outside, the code
# would run, but can lose digits: a LEAF_RADIUS of 4 gives 5e-4, and a SOFT_INSIDE of 6 gives 8e-4.
require(RADIUS >= 12, "the error stays small")
require(LEAF_RADIUS >= 8, "the error stays small")
require(LEAF_RADIUS >= 2 * REACH, "the error stays small")  # a bin is two cells or more
require(FILTER_REACH >= 8, "the error stays small")
require(SOFT_TERMS >= 11, "the error stays small")
require(SOFT_TERMS <= 18, "the error stays small")
require(SOFT_INSIDE >= 1, "the error stays small")
require(SOFT_INSIDE <= 2, "the error stays small")
require(OCTAVES >= 48, "the error stays small")
require(LEAST_OCTAVES >= 2, "the error stays small")


cdef bint is_valid(const Points *points, double farthest) noexcept nogil:
    """No omega is NaN or beyond `farthest`, and no width is negative or not finite."""
    cdef Py_ssize_t faults = 0, i  # with a count as wide as a double, the loops vectorise
    for i in range(points.size):
        faults += not fabs(points.omega[i]) <= farthest
    for i in range(points.size if points.own_widths else 1):
        faults += not (points.width[i] >= 0) & (points.width[i] <= DBL_MAX)
    return faults == 0


cdef inline bint is_line(double tau, double beta) noexcept nogil:
    return 0 < tau <= DBL_MAX and LEAST_B <= beta <= MOST_B


cdef bint sum_line(
    const Layout *layout, Line line, const Points *points, const Columns *columns
) noexcept nogil:
    """Fill the results. False means no memory."""
    cdef Field field
    cdef double low = FARTHEST, high = -FARTHEST, widest = 0, x
    cdef Py_ssize_t i
    for i in range(points.size):
        x = points.omega[i]
        if fabs(x) <= FARTHEST:
            low, high = min(low, x), max(high, x)
    if low > high:  # no point is within FARTHEST, and the zeros stay
        return True
    for i in range(points.size if points.own_widths else 1):
        widest = max(widest, points.width[i])
    field.layout = layout
    field.low, field.high = max(low - widest / 2, -FARTHEST), min(high + widest / 2, FARTHEST)
    cdef Memory memory = Memory(NULL, 0, 0)
    field.memory = &memory
    cdef bint done = make_field(&field, line, columns) and take_means(&field, points, columns)
    free_memory(&memory)
    return done


cdef bint sum_rows(
    const Layout *layout, double tau, double beta, const Points *points, int columns
) noexcept nogil:
    """Convolve with so many columns of the line. False means no memory."""
    cdef DoubleState state = enter_doubles()  # `find_cells` needs rounding to nearest
    cdef Line line = line_of(tau, beta)
    cdef bint done
    if columns == 1:
        done = sum_line(layout, line, points, <One *>NULL)
    elif columns == 2:
        done = sum_line(layout, line, points, <Two *>NULL)
    else:
        done = sum_line(layout, line, points, <Three *>NULL)
    leave_doubles(state)
    return done


include "calls.pxi"
include "batch.pxi"
