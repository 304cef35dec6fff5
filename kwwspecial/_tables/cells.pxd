# Find a cell of a table, and collapse its polynomials in u = b - b_centre to a row.
# A vector here holds neighbouring coefficients of one point, not several points.

from kwwspecial._platform.simd cimport LANES, load, load_singles, multiply_add, splat, vec
from kwwspecial._tables.layout cimport (
    B_STEPS, HEAD, HIGH_TERMS, LINE, LOW_TERMS, MIDDLE_TERMS, ROW, TAIL, Cell, Strip, Table,
)


cdef extern from "grids.h":
    const double GRID_20

cdef extern from *:
    # The return type of a function that must be inlined, so that its vectors stay in registers
    ctypedef void inlined "__attribute__((always_inline)) void"

cdef enum:
    LINE_VECTORS = LINE // LANES
    ROW_VECTORS = ROW // LANES
    TOGETHER = LANES // 2  # cells whose rows fill eight vectors


cdef inline const Strip *strip_in_step(const Table *table, int step) noexcept nogil:
    return <const Strip *>(<const char *>table + table.strip_at[step])


cdef inline const Strip *strip_of(const Table *table, double b) noexcept nogil:
    return strip_in_step(table, <int>(b * <double>B_STEPS))


cdef inline const Strip *core_of(const Table *table) noexcept nogil:
    return <const Strip *>(<const char *>table + table.core_at)


cdef inline const Cell *cell_of(const Strip *strip, int panel) noexcept nogil:
    return <const Cell *>(strip + 1) + panel


cdef inline void horner_step(vec *value, vec *slope, vec u, vec coefficient) noexcept nogil:
    slope[0] = multiply_add(slope[0], u, value[0])
    value[0] = multiply_add(value[0], u, coefficient)


cdef inline inlined sum_powers(
    int count, const Cell **cells, const double *u, vec *values, vec *by_u
) noexcept nogil:
    """The polynomials of up to TOGETHER cells, each at its u; their derivatives unless NULL.

    With a b for each point, this takes most of the time. Horner's scheme is one long chain of
    operations, so the cells take turns at each step. All cells have one shape, since mispredicting
    their lengths would double the time.
    """
    cdef vec[TOGETHER * ROW_VECTORS] value, slope
    cdef vec term
    cdef int i, j, v, at
    for i in range(count):
        for v in range(ROW_VECTORS):
            at = i * ROW_VECTORS + v
            value[at] = load_singles(cells[i].high[HIGH_TERMS - 1] + v * LANES)
            slope[at] = splat(0.0)
    for j in range(HIGH_TERMS - 2, -1, -1):
        for i in range(count):
            for v in range(ROW_VECTORS):
                at, term = i * ROW_VECTORS + v, load_singles(cells[i].high[j] + v * LANES)
                horner_step(value + at, slope + at, splat(u[i]), term)
    for j in range(MIDDLE_TERMS - 1, -1, -1):
        for i in range(count):
            for v in range(LINE_VECTORS):
                at, term = i * ROW_VECTORS + v, load(cells[i].middle[j] + v * LANES)
                horner_step(value + at, slope + at, splat(u[i]), term)
    for j in range(LOW_TERMS - 1, -1, -1):
        for i in range(count):
            for v in range(ROW_VECTORS):
                at, term = i * ROW_VECTORS + v, load(cells[i].low[j] + v * LANES)
                horner_step(value + at, slope + at, splat(u[i]), term)
    for at in range(count * ROW_VECTORS):
        values[at] = value[at]
        if by_u:
            by_u[at] = slope[at]


cdef inline inlined collapse(const Cell *cell, double u, vec *values, vec *by_u) noexcept nogil:
    """The row at u, and its derivative unless by_u is NULL."""
    sum_powers(1, &cell, &u, values, by_u)

    # At a short u the head is exact. What the rest of u adds to it goes into the tail.
    # finish_heads in panels.pxi does the same for a cell in each lane.
    cdef double short = (u + GRID_20) - GRID_20, rest = u - short
    cdef double linear = cell.low[1][HEAD], square = cell.low[2][HEAD]
    cdef double mixed = cell.low[1][HEAD + 1]
    cdef double *row = <double *>values
    row[HEAD] = cell.low[0][HEAD] + short * (linear + short * square)
    row[HEAD + 1] = cell.low[0][HEAD + 1] + short * mixed
    row[TAIL] += rest * (linear + (u + short) * square)
    row[TAIL + 1] += rest * mixed
