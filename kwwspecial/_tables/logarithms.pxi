# ln f, from the tables' H without the exponential.
#
# Error, in units of 1e-16 of max(1, |ln f|): H 0.2 and the final rounding 1.1. Near b = 2, and
# for pi/2 - P at negative w, the logarithm of a ratio from 1 to 2 is added, with up to 2.8 more.

cdef double LN_PI_HIGH = 1.1447298858494002, LN_PI_LOW = 1.0265951162707826e-17


cdef inline vec plain_exponential(Split x) noexcept nogil:
    """For arguments down to -700."""
    cdef Scaled value = exponential_of(x)
    return (value.high + value.low) * power_of_two(value.exponent)


cdef inline vec add_log_ratio(vec low, vec z) noexcept nogil:
    """low + ln((1 + z) / (1 - z)) for |z| <= 1/3, where the series' next term is below 2e-18."""
    cdef vec z2 = z * z, z4 = z2 * z2, even = splat(2 / 31.0), odd = splat(2 / 33.0)
    cdef int k
    for k in range(27, 2, -4):
        even = multiply_add(even, z4, splat(2.0 / k))
        odd = multiply_add(odd, z4, splat(2.0 / (k + 2)))
    return multiply_add(multiply_add(odd, z2, even), z2 * z, low) + (z + z)


cdef void add_log_core(
    const Block *block, const Table *table, Reader *reader, Sum *heights, vec *result
) noexcept nogil:
    """ln(core + (2 - b) exp(H)), as the larger term's logarithm plus that of 1 + a ratio."""
    cdef Sum core[VECTORS]
    cdef Split ratios[VECTORS]
    cdef vec z[VECTORS]
    cdef vec lead, half_w, total, zero = splat(0.0)
    cdef int i
    read_core(block, table, &reader.core, core)
    add_log_gap(block, heights)
    for i in range(block.vectors):
        half_w = 0.5 * block.w[i]
        if not all_less(block.b[i], splat(2.0)):  # no tail, and the square may be huge
            result[i] = where_less(
                block.b[i], splat(2.0), result[i], (core[i].high + core[i].low) - half_w * half_w
            )
        core[i] = log_of_core(block.w[i], block.b[i], core[i])
        lead = (core[i].high - heights[i].high) + (core[i].low - heights[i].low)
        ratios[i] = split_exponent(
            maximum(times_sign(heights[i].high - core[i].high, lead), splat(-100.0)),
            times_sign(heights[i].low - core[i].low, lead),
        )
        heights[i].high = where_less(lead, zero, heights[i].high, core[i].high)
        heights[i].low = where_less(lead, zero, heights[i].low, core[i].low)
    for i in range(block.vectors):
        total = plain_exponential(ratios[i])
        z[i] = total / (2.0 + total)
    for i in range(block.vectors):
        total = heights[i].high + add_log_ratio(heights[i].low, z[i])
        total = where_less(block.b[i], splat(2.0), total, result[i])
        result[i] = where_less(core_test(block.b[i]), zero, result[i], total)


cdef void log_of_falling(
    const Block *block, const Table *table, Reader *reader, vec *result
) noexcept nogil:
    """ln f(|w|), for a function that vanishes at infinity."""
    cdef Sum heights[VECTORS]
    cdef int i
    read_table(block, table, &reader.rows, heights, NULL)
    for i in range(block.vectors):
        result[i] = heights[i].high + heights[i].low
    if reader.rows.has_core:
        add_log_core(block, table, reader, heights, result)
    for i in range(block.vectors):
        result[i] = where_less(splat(DBL_MAX), absolute(block.w[i]), splat(-INFINITY), result[i])


cdef void log_complement(
    const Block *block, const Table *table, Reader *reader, vec *result
) noexcept nogil:
    """At negative w, pi/2 - P is pi minus its value at |w|."""
    cdef Split splits[VECTORS]
    cdef vec z[VECTORS]
    cdef int negative[VECTORS]
    cdef vec value, short
    cdef int i, j, count = 0
    log_of_falling(block, table, reader, result)
    for i in range(block.vectors):
        negative[count] = i
        count += not all_less(splat(0.0), block.w[i])
    for i in range(count):
        value = maximum(result[negative[i]], splat(-100.0))
        short = on_grid(value, GRID_20)
        splits[i] = split_exponent(short, value - short)
    for i in range(count):
        value = plain_exponential(splits[i])
        z[i] = value / ((value - 2 * PI_LOW) - 2 * M_PI)
    for i in range(count):
        value = add_log_ratio(splat(LN_PI_LOW), z[i]) + LN_PI_HIGH
        j = negative[i]
        result[j] = where_less(block.w[j], splat(0.0), value, result[j])
