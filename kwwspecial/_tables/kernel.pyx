"""The table engine's kernel. Meson compiles this file once for each CPU level.

A positive function is f = exp(H), where H is a piecewise polynomial in ln w and b.
Every lane goes through the same operations whether the call has one b or many, so a
result depends on (w, b) alone.

Error budget, as relative error of f before its one final rounding, in units of 1e-18:

    fit of H with its float32 terms, as the generator measures it per cell    4.0
    rounding in the tail of H: the generator's bound for each cell           15.0
    head of H                                                               exact
    ln w and the shear, 0.35, times a slope of H up to 6                      2.1
    exponential: `r`, `growth` and its product with `power`, 1.75 each        5.3
    the second part of `r`                                                    0.9
    its polynomial and table                                                  0.2
    sum                                                                      27.5

An ulp is at least 111 of these units, so a result is within 0.5 + 0.248 ulp. Near b = 2
two such terms are added; both are positive, so the bound holds for the sum. The manual's
accuracy page has the measured maximum, and tests/data/hard_cases.csv the worst inputs.

The folder `laplace` has the two functions that need no table: the Laplace transform at a complex
argument, and the density of rates.
"""

from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport INFINITY, M_LOG2E, M_PI, NAN, isnan, sqrt
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcmp, memcpy, memset

from kwwspecial._constants cimport LEAST_B, MOST_B
from kwwspecial._platform.simd cimport (
    FUSED, LANES, all_less, bits_of, from_bits, load, load_columns, look_up, lowest_bit, maximum,
    minimum, multiply_add, same_bytes, splat, store, store_truncated, vec, vec_bits, where_less,
)
from kwwspecial._tables.cells cimport (
    ROW_VECTORS, TOGETHER, cell_of, collapse, core_of, strip_in_step, strip_of, sum_powers,
)
from kwwspecial._tables.layout cimport (
    B_STEPS, BAD_B, BAD_P, BAD_S, BINS, CENTRE, HEAD, MAX_PANELS, MOST_RESULTS, ROW, TAIL,
    Call, Cell, Function, Strip, Table, Tables, arguments_of, takes_log_w,
)
from kwwspecial._tables.point cimport value_at

include "elementary.pxi"
include "steps.pxi"
include "panels.pxi"
include "laplace/arithmetic.pxi"
include "laplace/expansions.pxi"
include "laplace/store.pxi"
include "laplace/zolotarev.pxi"
include "functions.pxi"
include "susceptibility.pxi"
include "logarithms.pxi"
include "inverses.pxi"
include "laplace/transform.pxi"
include "laplace/rates.pxi"
include "dispatch.pxi"


cdef inline double element(const Call *call, int operand, Py_ssize_t i) noexcept nogil:
    cdef const char *address = call.data[operand] + i * call.steps[operand]
    return (<const float *>address)[0] if call.single else (<const double *>address)[0]


# The contiguous cases stand apart, so that they become vector code.

cdef void read_operand(
    const Call *call, int operand, Py_ssize_t start, const Block *block, vec *values
) noexcept nogil:
    cdef Py_ssize_t step = call.steps[operand]
    cdef const char *source = call.data[operand] + start * step
    cdef double *target = <double *>values
    cdef int i, points = block.points, done = points - points % LANES
    if done < points:  # only then, since reading ahead of the others would miss the cache
        values[block.vectors - 1] = splat(element(call, operand, start + points - 1))
    if call.single and step == sizeof(float):
        for i in range(done):
            target[i] = (<const float *>source)[i]
    elif not call.single and step == sizeof(double):
        for i in range(done // LANES):
            values[i] = load(<const double *>source + i * LANES)
    else:
        done = 0
    for i in range(done, points):
        target[i] = element(call, operand, start + i)


cdef void write_operand(
    const Call *call, int operand, Py_ssize_t start, int points, const vec *values
) noexcept nogil:
    cdef Py_ssize_t step = call.steps[operand]
    cdef char *target = call.data[operand] + start * step
    cdef const double *source = <const double *>values
    cdef int i, done = points - points % LANES
    if call.single and step == sizeof(float):
        for i in range(done):
            (<float *>target)[i] = <float>source[i]
    elif not call.single and step == sizeof(double):
        for i in range(done // LANES):
            store(<double *>target + i * LANES, values[i])
    else:
        done = 0
    if call.single:
        for i in range(done, points):
            (<float *>(target + i * step))[0] = <float>source[i]
    else:
        for i in range(done, points):
            (<double *>(target + i * step))[0] = source[i]


# Up to LANES neighbouring columns of a grid. Each row of the band fills one vector.
cdef struct Band:
    Py_ssize_t start
    Py_ssize_t columns  # of the whole grid
    int width


cdef void read_band(
    const Call *call, int operand, Band band, int vectors, vec *values
) noexcept nogil:
    cdef Py_ssize_t step = call.steps[operand]
    cdef const char *source = call.data[operand] + band.start * step
    cdef int i, j
    if not call.single and step == sizeof(double) and band.width == LANES:
        for i in range(vectors):
            values[i] = load(<const double *>source + i * band.columns)
        return
    for i in range(vectors):
        for j in range(LANES):
            (<double *>values)[i * LANES + j] = element(
                call, operand, band.start + i * band.columns + min(j, band.width - 1)
            )


cdef void write_band(
    const Call *call, int operand, Band band, int vectors, const vec *values
) noexcept nogil:
    cdef Py_ssize_t step = call.steps[operand]
    cdef char *target = call.data[operand] + band.start * step
    cdef int i
    if not call.single and step == sizeof(double) and band.width == LANES:
        for i in range(vectors):
            store(<double *>target + i * band.columns, values[i])
        return
    for i in range(vectors):
        write_operand(call, operand, band.start + i * band.columns, band.width, values + i)


cdef inline void spread_nans(Block *block) noexcept nogil:
    """A NaN in the imaginary part of w becomes one in the real part."""
    cdef int i
    for i in range(block.vectors):
        block.w[i] = where_less(splat(-1.0), absolute(block.imag[i]), block.w[i], splat(NAN))


cdef bint screen_exponents(Block *block) noexcept nogil:
    """Turn a point with a bad b into (NaN, 1). Return whether that is a domain error."""
    cdef double *w = <double *>block.w
    cdef double *b = <double *>block.b
    cdef bint inside = True, error = False
    cdef int i
    for i in range(block.vectors):
        inside &= all_less(splat(LEAST_B), block.b[i]) & all_less(block.b[i], splat(MOST_B))
    if inside:
        return False
    for i in range(block.vectors * LANES):
        if not in_domain(b[i]):
            error |= not (isnan(b[i]) or isnan(w[i]))
            w[i], b[i] = NAN, 1
    return error


cdef int run_in_order(
    const Tables *tables, const Call *call, Block *block, State *state
) noexcept nogil:
    cdef Py_ssize_t start = 0
    cdef double b = element(call, 1, 0)
    cdef int i, faults = 0, arguments = arguments_of(call)
    block.one_b, block.is_band = call.steps[1] == 0 and in_domain(b), False
    for i in range(min(call.size // LANES + 1, <Py_ssize_t>VECTORS)):
        block.b[i] = splat(b)

    while start < call.size:
        block.points = min(call.size - start, <Py_ssize_t>BLOCK)
        block.vectors = (block.points + LANES - 1) // LANES
        read_operand(call, 0, start, block, block.w)
        if arguments == 3:
            read_operand(call, 2, start, block, block.imag)
            spread_nans(block)
        if not block.one_b:
            read_operand(call, 1, start, block, block.b)
            faults |= BAD_B * screen_exponents(block)
        faults |= compute(call.function, tables, block, state)
        for i in range(arguments, call.operands):
            write_operand(call, i, start, block.points, block.results[i - arguments])
        start += BLOCK
    return faults


cdef int run_in_bands(
    const Tables *tables, const Call *call, Py_ssize_t columns, Block *block, State *state
) noexcept nogil:
    """Compute a grid, for a function of two real arguments."""
    cdef Py_ssize_t rows = call.size // columns, row = 0, column
    cdef Band band
    cdef int i, faults = 0
    block.one_b, block.is_band, block.logged_vectors = False, True, 0
    while row < rows:
        block.vectors = min(rows - row, <Py_ssize_t>VECTORS)
        block.points, column = block.vectors * LANES, 0
        while column < columns:
            band = Band(row * columns + column, columns, min(columns - column, <Py_ssize_t>LANES))
            read_band(call, 0, band, block.vectors, block.w)
            read_band(call, 1, band, 1, block.b)
            for i in range(1, block.vectors):
                block.b[i] = block.b[0]
            faults |= BAD_B * screen_exponents(block)
            faults |= compute(call.function, tables, block, state)
            for i in range(2, call.operands):
                write_band(call, i, band, block.vectors, block.results[i - 2])
            column += LANES
        row += VECTORS
    return faults


cdef api int evaluate(const Tables *tables, const Call *call, Py_ssize_t columns) noexcept nogil:
    cdef Block block
    cdef State state
    cdef int i, faults
    block.single, block.call_size = call.single, call.size
    state.store.kept, state.extra.rules.b = NULL, 0
    for i in range(2):
        state.readers[i].rows.ready = state.readers[i].core.ready = 0
    if columns:
        faults = run_in_bands(tables, call, columns, &block, &state)
    else:
        faults = run_in_order(tables, call, &block, &state)
    if state.store.kept:
        free(state.store.kept)
    return faults


cdef api double evaluate_point(
    const Tables *tables, int function, double w, double b
) noexcept nogil:
    return value_at(tables, function, w, b)
