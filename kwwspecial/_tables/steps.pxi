# The steps from ln w to a value, each for one vector. Blocks and single points share them, and so
# get the same bits.

cdef extern from "data/constants.h":
    const double CORE_DAMPING, GAUSSIAN_FROM


cdef inline bint in_domain(double b) noexcept nogil:
    return LEAST_B <= b <= MOST_B


cdef inline Sum sheared(Sum log_w, vec shear, vec u) noexcept nogil:
    cdef vec short = on_grid(u, GRID_20), shift = on_grid(shear * u, GRID_12)
    return Sum(log_w.high - shift, log_w.low - ((shear * short - shift) + shear * (u - short)))


cdef inline vec bin_of(vec t, vec bins_per_unit, vec zero_bin) noexcept nogil:
    cdef vec position = multiply_add(t, bins_per_unit, zero_bin)
    return minimum(maximum(position, splat(0.0)), splat(BINS - 1))


cdef inline vec tail_at(const vec *c, vec x) noexcept nogil:
    """Horner's scheme. Above x^2, where rounding does not count, it takes two terms a step."""
    cdef vec x2 = x * x, total = multiply_add(c[12], x, c[11])
    cdef int k
    for k in range(9, 2, -2):
        total = multiply_add(total, x2, multiply_add(c[k + 1], x, c[k]))
    for k in range(2, -1, -1):
        total = multiply_add(total, x, c[k])
    return total


cdef inline Sum height_at(const vec *c, Sum t) noexcept nogil:
    """H from the coefficients of a row."""
    cdef vec short = t.high - c[CENTRE]
    return Sum(
        multiply_add(c[HEAD + 1], short, c[HEAD]),
        multiply_add(c[HEAD + 1], t.low, tail_at(c + TAIL, short + t.low)),
    )


cdef inline Sum log_of_core(vec w, vec b, Sum height) noexcept nogil:
    """H - w^2 / 4 - CORE_DAMPING (2 - b). Larger w count as 256."""
    w = minimum(absolute(w), splat(256.0))
    cdef vec gap = 2.0 - b
    cdef vec short_w = on_grid(w, GRID_18), short_gap = on_grid(gap, GRID_20)
    return Sum(
        height.high - CORE_DAMPING * short_gap - 0.25 * short_w * short_w,
        (CORE_DAMPING * (short_gap - gap) + 0.25 * (short_w - w) * (short_w + w)) + height.low,
    )


cdef inline Scaled reflected(Scaled value, vec w) noexcept nogil:
    """pi/2 - P from its value at |w|: at negative w it is pi minus that."""
    if all_less(splat(0.0), w):
        return value
    cdef Scaled pi = Scaled(splat(M_PI), splat(PI_LOW), splat(0.0))
    return where_negative(w, add(pi, Scaled(-value.high, -value.low, value.exponent)), value)
