# The resolution R itself, with a bin of its own in each lane. Part of summation.pyx; it takes
# nothing from the other parts.

# The first four members of a Bin
cdef struct Quadratics:
    vec value, slope, bend, start


cdef inline Quadratics quadratics_of(const Bin **bins) noexcept nogil:
    cdef const double *rows[LANES]
    cdef vec[4] columns
    cdef int i
    for i in range(LANES):
        rows[i] = &bins[i].value
    load_columns(rows, 0, columns)
    return Quadratics(columns[0], columns[1], columns[2], columns[3])


cdef inline vec height(const Quadratics *bins, vec x) noexcept nogil:
    """R(x)"""
    cdef vec s = x - bins.start
    return multiply_add(multiply_add(bins.bend, s, bins.slope), s, bins.value)


cdef inline vec incline(const Quadratics *bins, vec x) noexcept nogil:
    """R'(x)"""
    return multiply_add(bins.bend + bins.bend, x - bins.start, bins.slope)


cdef inline vec area_within(const Quadratics *bins, vec low, vec high) noexcept nogil:
    """The mean of a quadratic is its value in the middle, plus bend length^2 / 12."""
    cdef vec length = high - low, s = multiply_add(length, splat(0.5), low - bins.start)
    cdef vec middle = multiply_add(multiply_add(bins.bend, s, bins.slope), s, bins.value)
    return length * multiply_add(bins.bend * length, length * splat(1 / 12.0), middle)


cdef inline vec area(const Bin **first, vec low, const Bin **last, vec high) noexcept nogil:
    """C(high) - C(low), for points in the given bins. It keeps its digits in the wings of R.

    It is a part of the first bin and, if the last one is another, the whole bins between them
    and a part of the last.
    """
    cdef Quadratics lower = quadratics_of(first), upper = quadratics_of(last)
    cdef const double *rows[2][LANES]
    cdef vec[4] second, final  # start, below_high and below_low of the second bin and of the last
    cdef int i
    for i in range(LANES):
        rows[0][i], rows[1][i] = &first[i][1].start, &last[i].start
    load_columns(rows[0], 0, second)
    load_columns(rows[1], 0, final)
    cdef vec rest = (
        (final[1] - second[1]) + (final[2] - second[2]) + area_within(&upper, upper.start, high)
    )
    return (
        area_within(&lower, low, where_less(lower.start, upper.start, second[0], high))
        + where_less(lower.start, upper.start, rest, splat(0.0))
    )
