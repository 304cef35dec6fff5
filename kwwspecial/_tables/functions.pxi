# The functions, block by block, in terms of the tables' H.

# What a call keeps of one table from block to block
cdef struct Reader:
    Rows rows
    Rows core

# No function needs both, and a thread's stack can be small.
cdef union Extra:
    Slopes slopes
    Rules rules

cdef struct State:
    Reader readers[2]
    Store store
    Extra extra


cdef void take_logarithms(const vec *x, int vectors, Sum *results) noexcept nogil:
    """One long chain of operations would stall the CPU; in short loops it overlaps the vectors."""
    cdef Reduced reduced[VECTORS]
    cdef int i
    for i in range(vectors):
        reduced[i] = reduce_argument(x[i])
    for i in range(vectors):
        reduced[i].small = small_part(reduced + i)
    for i in range(vectors):
        results[i] = join_parts(reduced + i, reduced[i].small)


cdef inline void update_log_w(Block *block) noexcept nogil:
    """In the grid (w[:, None], b), each band has the w of the one before, and keeps its ln w."""
    cdef size_t size = block.vectors * sizeof(vec)
    if block.is_band:
        if block.vectors == block.logged_vectors and not memcmp(block.w, block.logged_w, size):
            return
        block.logged_vectors = block.vectors
        memcpy(block.logged_w, block.w, size)
    take_logarithms(block.w, block.vectors, block.log_w)


cdef inline vec core_test(vec b) noexcept nogil:
    """Negative in the lanes that have no Gaussian core."""
    return b - GAUSSIAN_FROM


cdef void gaussian_core(
    const Block *block, const Table *table, Reader *reader, double power, Scaled *values
) noexcept nogil:
    """|w|^power f(w, 2) exp(-CORE_DAMPING (2 - b)), where f(w, 2) = exp(H - w^2 / 4)."""
    cdef Sum heights[VECTORS]
    cdef Split splits[VECTORS]
    cdef Sum rest
    cdef vec b = block.b[0]
    cdef int i
    read_core(block, table, &reader.core, heights)
    if block.one_b and power == 0:  # in this usual call, the terms in b can leave the loop
        for i in range(block.vectors):
            rest = log_of_core(block.w[i], b, Sum(heights[i].high, splat(-0.0)))
            splits[i] = split_exponent(rest.high, rest.low + heights[i].low)
    else:
        for i in range(block.vectors):
            rest = log_of_core(block.w[i], block.b[i], Sum(heights[i].high, splat(-0.0)))
            splits[i] = split_exponent(
                multiply_add(splat(power), block.log_w[i].high, rest.high),
                multiply_add(splat(power), block.log_w[i].low, rest.low) + heights[i].low,
            )
    for i in range(block.vectors):
        values[i] = exponential_of(splits[i])


cdef void add_log_gap(const Block *block, Sum *heights) noexcept nogil:
    """Add ln(2 - b) in the lanes that have a core."""
    cdef Sum log_gap
    cdef vec b
    cdef int i
    for i in range(block.vectors):
        if i == 0 or not block.one_b:
            b = block.b[i]
            log_gap = logarithm(where_less(core_test(b), splat(0.0), splat(1.0), 2.0 - b))
            log_gap.low = where_less(core_test(b), splat(0.0), splat(0.0), log_gap.low)
        heights[i].high += log_gap.high
        heights[i].low += log_gap.low


cdef void exponentiate(
    const Block *block, const Sum *heights, double power, Scaled *values
) noexcept nogil:
    """|w|^power exp(H)."""
    cdef Split splits[VECTORS]
    cdef int i
    for i in range(block.vectors):
        splits[i] = split_exponent(
            multiply_add(splat(power), block.log_w[i].high, heights[i].high),
            multiply_add(splat(power), block.log_w[i].low, heights[i].low),
        )
    for i in range(block.vectors):
        values[i] = exponential_of(splits[i])


cdef void add_core(const Block *block, const Scaled *core, Scaled *values) noexcept nogil:
    cdef int i
    if block.one_b:  # then every lane has a core
        for i in range(block.vectors):
            values[i] = add(values[i], core[i])
        return
    for i in range(block.vectors):
        values[i] = where_negative(core_test(block.b[i]), values[i], add(values[i], core[i]))


cdef bint core_counts(const Block *block, const Scaled *rest) noexcept nogil:
    """Whether the core could change a bit of some sum.

    In every table, it is below 2^(20 - 0.36 w^2). If that is 2^-200 of the other term or less, and
    that term is not near underflow, then the sum rounds as that term alone does.
    """
    cdef vec limit
    cdef int i
    for i in range(block.vectors):
        limit = maximum(splat(-900.0), 220.0 - 0.36 * block.w[i] * block.w[i])
        if not all_less(limit, rest[i].exponent):
            return True
    return False


cdef void magnitude(
    const Block *block, const Table *table, Reader *reader, double power, Scaled *values
) noexcept nogil:
    """|w|^power f(|w|, b), where f is exp(H), or near b = 2 the core + (2 - b) exp(H)."""
    cdef Sum heights[VECTORS]
    cdef Scaled core[VECTORS]
    read_table(block, table, &reader.rows, heights, NULL)
    if not reader.rows.has_core:
        exponentiate(block, heights, power, values)
        return
    add_log_gap(block, heights)
    exponentiate(block, heights, power, values)
    if core_counts(block, values):
        gaussian_core(block, table, reader, power, core)
        add_core(block, core, values)


cdef void round_all(const Block *block, const Scaled *values, bint odd, vec *result) noexcept nogil:
    cdef int i
    for i in range(block.vectors):
        result[i] = times_sign(rounded(values[i]), block.w[i] if odd else splat(0.0))


cdef void plain(
    const Block *block, const Table *table, Reader *reader, double power, bint odd, vec *result
) noexcept nogil:
    cdef Scaled values[VECTORS]
    magnitude(block, table, reader, power, values)
    round_all(block, values, odd, result)


cdef void complement(
    const Block *block, const Table *table, Reader *reader, vec *result
) noexcept nogil:
    cdef Scaled values[VECTORS]
    cdef int i
    magnitude(block, table, reader, 0, values)
    for i in range(block.vectors):
        values[i] = reflected(values[i], block.w[i])
    round_all(block, values, False, result)


cdef void by_exponent(
    const Block *block, const Table *table, State *state, Sum *heights, double power, bint odd,
    vec *result,
) noexcept nogil:
    """|w|^power df/db. It leaves H in heights, and its slopes in the state."""
    cdef Scaled values[VECTORS]
    cdef Scaled core[VECTORS]
    cdef Reader *reader = &state.readers[1]
    cdef vec slope, b
    cdef int i
    read_table(block, table, &reader.rows, heights, &state.extra.slopes)
    exponentiate(block, heights, power, values)
    for i in range(block.vectors):
        slope, b = state.extra.slopes.by_b[i], block.b[i]
        if reader.rows.has_core:
            slope = where_less(core_test(b), splat(0.0), slope, (2.0 - b) * slope - 1.0)
        values[i] = times(values[i], slope)
    if reader.rows.has_core:
        gaussian_core(block, table, reader, power, core)
        for i in range(block.vectors):
            core[i] = times(core[i], splat(CORE_DAMPING))
        add_core(block, core, values)
    round_all(block, values, odd, result)


cdef void cell_numbers(
    const Block *block, const Table *table, Reader *reader, vec *result
) noexcept nogil:
    """A number that changes wherever the cell does, for the checks of continuity."""
    cdef Block point = block[0]
    cdef Places places
    cdef const Strip *strip
    cdef double number, b
    cdef int i
    point.points = point.vectors = 1
    for i in range(block.points):
        point.log_w[0] = logarithm(splat((<const double *>block.w)[i]))
        b = (<const double *>block.b)[i]
        strip = strip_of(table, b)
        place_in_strip(&point, strip, b - strip.b_centre, &reader.rows, NULL, &places)
        number = (<const char *>strip - <const char *>table + places.row[0]) * MAX_PANELS
        if strip.has_core:
            place_in_strip(&point, core_of(table), 0, &reader.core, NULL, &places)
            number += places.row[0]
        (<double *>result)[i] = number
        reader.rows.ready = 0
