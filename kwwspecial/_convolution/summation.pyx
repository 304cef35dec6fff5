"""A resolution's convolution with a line. Meson compiles this file for each narrow CPU level.

The line is split into a smooth part, summed on ever finer uniform grids (far.pxi), and a
rest that reaches over a few bins and is integrated exactly (near.pxi). A call keeps all
its work to itself, and a result does not depend on the other points.

docs/convolution.rst explains the method and its words, and plan.pxd the constants. Each part
below uses the names cimported here, and says what it takes from the parts before it.
"""

from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport M_1_PI, NAN, fabs, frexp, ldexp, sqrt, tgamma
from libc.stdint cimport uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from kwwspecial._constants cimport LEAST_B, MOST_B
from kwwspecial._convolution.plan cimport (
    CELLS, CORE_FIRST, CORE_LAST, CORE_LEVELS, CORE_TERMS, DBL_MANT_DIG, FILTER_REACH, HALO,
    LEAF_RADIUS, MOST_LANES, ORDER, RADIUS, REACH, SOURCES, TERMS, Bin, Block, Layout, Plan, area,
    bin_from, find_bin, height, incline, require,
)
from kwwspecial._platform.simd cimport (
    LANES, bits_of, from_bits, lane, load, load_columns, maximum, minimum, multiply_add, splat,
    store, store_in_turns, sum_of_lanes, vec, vec_bits, where_less,
)
from kwwspecial._tables.engine cimport evaluate
from kwwspecial._tables.layout cimport Call, Function

import numpy as np

from kwwspecial._convolution import splines

include "buffers.pxi"
include "polynomial.pxi"
include "line.pxi"
include "near.pxi"
include "far.pxi"
include "patches.pxi"
include "probes.pxi"
include "means.pxi"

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


cdef object zeros = np.zeros  # looked up once


cdef bint is_valid(const Points *points) noexcept nogil:
    """No omega is NaN, and no width negative or not finite. With `&`, the loops vectorise."""
    cdef bint valid = True
    cdef Py_ssize_t i
    for i in range(points.size):
        valid &= points.omega[i] == points.omega[i]
    for i in range(points.size if points.own_widths else 1):
        valid &= (points.width[i] >= 0) & (points.width[i] <= DBL_MAX)
    return valid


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
    cdef bint made = make_field(&field, line, count_of(columns))
    if made:
        # Only a bin that spans a patch needs their areas. Half the narrowest is a safe bound.
        if widest > field.levels[layout.depth].cell * (CELLS // 2):
            sum_patches(&field, columns)
        take_means(&field, points, columns)
    free_field(&field)
    return made


cdef void sum_elastic(const Layout *layout, const Points *points, bint gradient) noexcept nogil:
    """The mean of R itself over each bin."""
    cdef const Bin *first
    cdef const Bin *last
    cdef double x, half, low, high, value, slope
    cdef Py_ssize_t i
    for i in range(points.size):
        x, half = points.omega[i], 0.5 * width_of(points, i)
        if fabs(x) > FARTHEST:
            continue
        low, high = max(x - half, -FARTHEST), min(x + half, FARTHEST)
        first, last = find_bin(layout, low), find_bin(layout, high)
        half = ((x + half) - (x - half)) / 2  # as the ends were rounded
        value = area(first, low, last, high) / (2 * half) if half else height(first, x)
        slope = (
            incline(first, x) if first == last
            else (height(last, high) - height(first, low)) / (2 * half)
        )
        points.results[i] = value
        if gradient:
            points.results[OMEGA_ROW * points.size + i] = slope


cdef Points points_of(Doubles omega, Doubles width, Doubles results):
    return Points(omega.data, width.data, omega.size, width.size != 1, results.data)


def line(Plan plan, double tau, double beta, omega, width, bint gradient):
    """Return the value, or four rows with the gradient; None if omega or width is invalid."""
    results = zeros((ROWS, *omega.shape) if gradient else omega.shape)
    cdef Doubles x = Doubles(omega), widths = Doubles(width), out = Doubles(results)
    cdef Points points = points_of(x, widths, out)
    cdef One one  # these two only choose the version of sum_line
    cdef Three three
    cdef bint done
    if not is_valid(&points):
        return None
    with nogil:
        if gradient:
            done = sum_line(&plan.layout, line_of(tau, beta), &points, &three)
        else:
            done = sum_line(&plan.layout, line_of(tau, beta), &points, &one)
    if not done:
        raise MemoryError
    return results


def elastic(Plan plan, omega, width, bint gradient):
    """The same for an infinitely narrow line; its gradient has two rows."""
    results = zeros((OMEGA_ROW + 1, *omega.shape) if gradient else omega.shape)
    cdef Doubles x = Doubles(omega), widths = Doubles(width), out = Doubles(results)
    cdef Points points = points_of(x, widths, out)
    if not is_valid(&points):
        return None
    with nogil:
        sum_elastic(&plan.layout, &points, gradient)
    return results


cdef bint sum_row(
    const Layout *layout, const double *tau, const double *beta, const Points *points, int rows
) noexcept nogil:
    """One spectrum of a batch; without tau and beta, it is elastic. False means no memory."""
    cdef One one
    cdef Three three
    cdef bint usable = is_valid(points)
    cdef Py_ssize_t i
    for i in range(points.size):
        usable &= fabs(points.omega[i]) <= DBL_MAX
    if not usable or (tau and not (0 < tau[0] <= DBL_MAX and LEAST_B <= beta[0] <= MOST_B)):
        for i in range(rows * points.size):
            points.results[i] = NAN
        return True
    if not tau:
        sum_elastic(layout, points, True)
        return True
    if rows == 1:
        return sum_line(layout, line_of(tau[0], beta[0]), points, &one)
    return sum_line(layout, line_of(tau[0], beta[0]), points, &three)


def batch(tuple plans, omega, width, tau, beta, int columns):
    """Return the rows of many spectra; with no columns, those of `elastic`."""
    cdef int rows = OMEGA_ROW + 1 if columns == 0 else 1 if columns == 1 else ROWS
    cdef Py_ssize_t count = len(plans), size = omega.shape[1], i
    results = zeros((count, rows, size))
    cdef Doubles x = Doubles(omega), widths = Doubles(width), out = Doubles(results)
    cdef Doubles taus = Doubles(tau), betas = Doubles(beta)
    cdef const Layout **layouts = <const Layout **>malloc((count + 1) * sizeof(Layout *))
    cdef Points points
    cdef bint done = True
    if not layouts:
        raise MemoryError
    try:
        for i in range(count):
            layouts[i] = &(<Plan?>plans[i]).layout
        with nogil:
            for i in range(count):
                points = Points(
                    x.data + i * size, widths.data + i * size, size, True,
                    out.data + i * rows * size,
                )
                done &= sum_row(
                    layouts[i], taus.data + i if columns else NULL, betas.data + i, &points, rows
                )
    finally:
        free(layouts)
    if not done:
        raise MemoryError
    return results
