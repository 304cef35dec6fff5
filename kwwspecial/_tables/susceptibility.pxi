# The susceptibility chi = 1 - w V + i w Q, and its derivatives.
#
# Above |w| = 1, the difference 1 - w V would cancel. There the real part is H / |w|^b, where H has
# a table of its own. Below, that table holds the real part itself.


cdef inline Sum log_of_decay(Sum log_w, vec b) noexcept nogil:
    """-b ln max(1, |w|). The first part of ln |w| decides, as it did on the panel."""
    cdef vec zero = splat(0.0), short_b = on_grid(b, GRID_20)
    cdef vec high = maximum(log_w.high, zero), low = where_less(log_w.high, zero, zero, log_w.low)
    return Sum(-short_b * high, (short_b - b) * high - b * low)


cdef void real_susceptibility(
    const Block *block, const Table *table, Reader *reader, vec *result
) noexcept nogil:
    cdef Sum heights[VECTORS]
    cdef Sum decay
    cdef int i
    read_table(block, table, &reader.rows, heights, NULL)
    for i in range(block.vectors):
        decay = log_of_decay(block.log_w[i], block.b[i])
        result[i] = rounded(
            times(exponential(decay.high, decay.low), heights[i].high + heights[i].low)
        )


cdef bint read_one_side(
    Block *block, const Table *table, bint above, Rows *rows, Sum *heights, Slopes *slopes
) noexcept nogil:
    """read_table for the points above or below |w| = 1. Return whether there are any.

    The others count as w = 1, so that no cell is collapsed for them.
    """
    cdef vec[VECTORS] saved
    cdef vec zero = splat(0.0), step = splat(-2.0**-13)  # between two values of the first part
    cdef bint unused = True
    cdef int i
    for i in range(block.vectors):
        saved[i] = block.log_w[i].high
        unused &= all_less(saved[i], step) if above else all_less(step, saved[i])
    if unused:
        return False
    for i in range(block.vectors):
        block.log_w[i].high = maximum(saved[i], zero) if above else minimum(saved[i], zero)
    rows.ready = 0  # two tables take turns in them
    read_table(block, table, rows, heights, slopes)
    for i in range(block.vectors):
        block.log_w[i].high = saved[i]
    return True


cdef inline vec debye_slope(vec w) noexcept nogil:
    """w^2 d/dw 1 / (1 + w^2) for |w| >= 1. At b = 1, H vanishes at large w, and has no digits."""
    cdef vec x = splat(1.0) / maximum(absolute(w), splat(0.5)), sum = 1.0 + x * x
    return -2.0 * x / (sum * sum)


cdef void real_susceptibility_gradient(
    Block *block, const Tables *tables, Rows *rows, vec *by_w, vec *by_b
) noexcept nogil:
    """Each derivative is a factor times exp(height), and that by b has a further factor |w|.

    With V = exp(H) below |w| = 1, the factors are -(1 + dH / d ln w) and -dH / db.
    """
    cdef Sum[VECTORS] heights, far
    cdef Scaled values[VECTORS]
    cdef Slopes slopes
    cdef vec value, slope, b, zero = splat(0.0)
    cdef Sum log_w, decay
    cdef int i
    if read_one_side(block, tables.sine, False, rows, heights, &slopes):
        for i in range(block.vectors):
            by_w[i], by_b[i] = -1.0 - slopes.by_log_w[i], -slopes.by_b[i]
    else:
        for i in range(block.vectors):
            by_w[i] = by_b[i] = heights[i].high = heights[i].low = zero

    if read_one_side(block, tables.chi_real, True, rows, far, &slopes):
        for i in range(block.vectors):
            log_w, b, value = block.log_w[i], block.b[i], far[i].high + far[i].low
            slope = slopes.by_log_w[i] - b * value
            if not all_less(zero, absolute(b - 1.0)):
                slope = where_less(zero, absolute(b - 1.0), slope, debye_slope(block.w[i]))
            by_w[i] = where_less(log_w.high, zero, by_w[i], slope)
            slope = slopes.by_b[i] - (log_w.high + log_w.low) * value
            by_b[i] = where_less(log_w.high, zero, by_b[i], slope)
            decay = log_of_decay(log_w, b)
            heights[i].high = where_less(log_w.high, zero, heights[i].high, decay.high - log_w.high)
            heights[i].low = where_less(log_w.high, zero, heights[i].low, decay.low - log_w.low)

    exponentiate(block, heights, 0, values)
    for i in range(block.vectors):
        by_w[i] = times_sign(rounded(times(values[i], by_w[i])), block.w[i])
    exponentiate(block, heights, 1, values)
    for i in range(block.vectors):
        by_b[i] = rounded(times(values[i], by_b[i]))


cdef void loss_gradient(
    const Block *block, const Table *table, State *state, vec *by_w, vec *by_b
) noexcept nogil:
    """The derivatives of w Q. That by w is Q (1 + d ln Q / d ln w), for core and tail each."""
    cdef Sum heights[VECTORS]
    cdef Scaled[VECTORS] values, core
    cdef Reader *reader = &state.readers[1]
    cdef vec w
    cdef int i
    by_exponent(block, table, state, heights, 1, True, by_b)
    if reader.rows.has_core:
        add_log_gap(block, heights)
    exponentiate(block, heights, 0, values)
    for i in range(block.vectors):
        values[i] = times(values[i], 1.0 + state.extra.slopes.by_log_w[i])
    if reader.rows.has_core:
        gaussian_core(block, table, reader, 0, core)
        for i in range(block.vectors):
            w = minimum(absolute(block.w[i]), splat(256.0))
            core[i] = times(core[i], 1.0 - 0.5 * w * w)
        add_core(block, core, values)
    round_all(block, values, False, by_w)
