# Logarithm and exponential in two parts. Neither needs FMA to be exact where it must be:
# a first part is kept so short that its sums and products do not round.

cdef extern from "data/constants.h" nogil:
    const double LN2[2]
    const double LOG_INVERSE[16]
    const double LOG_HIGH[16]
    const double LOG_LOW[16]
    const double LOG_POLY[10]
    const double EXP_POWER[16]
    const double EXP_REST[16]
    const double EXP_POLY[6]

cdef extern from "grids.h":
    const double GRID_0, GRID_4, GRID_12, GRID_18, GRID_20

cdef extern from *:
    """
    #define TWO_TO_64 0x1p64
    #define PI_LOW 1.2246467991473532e-16 /* pi - M_PI */
    """
    const double TWO_TO_64, PI_LOW

# high + low
cdef struct Sum:
    vec high
    vec low

# ln |x| = large + small + ln(1 + r); rest is 0, or NaN for a NaN
cdef struct Reduced:
    vec large, small, r, rest

# n ln 2 + r, where 16 n is whole and stands in the last bits of `shifted`
cdef struct Split:
    vec shifted, r

# (high + low) 2^exponent, which can lie far below the smallest double
cdef struct Scaled:
    vec high
    vec low
    vec exponent


cdef inline vec on_grid(vec x, double grid) noexcept nogil:
    return (x + grid) - grid


cdef inline vec absolute(vec x) noexcept nogil:
    return from_bits(bits_of(x) & ~bits_of(splat(-0.0)))


cdef inline vec times_sign(vec x, vec of) noexcept nogil:
    return from_bits(bits_of(x) ^ (bits_of(of) & bits_of(splat(-0.0))))


cdef inline vec power_of_two(vec n) noexcept nogil:
    """2^n for a whole n from -1022 to 1023."""
    return from_bits(bits_of(n + (GRID_0 + 1023.0)) << 52)


cdef inline vec pair(const double *c, vec x) noexcept nogil:
    return multiply_add(splat(c[1]), x, splat(c[0]))


cdef inline Reduced reduce_argument(vec x) noexcept nogil:
    """Zero counts as 2^-1400 and infinity as 2^20000, where every function has its limit."""
    cdef vec size = absolute(x), offset = splat(-1023.0), rest = splat(0.0)
    cdef vec smallest = splat(DBL_MIN), infinity = splat(INFINITY)
    if not (all_less(smallest, size) & all_less(size, infinity)):
        offset = where_less(size, smallest, offset - 64.0, offset)
        offset = where_less(splat(0.0), size, offset, splat(-1023.0 - 1400.0))
        offset = where_less(splat(DBL_MAX), size, splat(20000.0 - 2047.0), offset)
        rest = where_less(splat(0.0), minimum(splat(1.0), size) + 1.0, rest, splat(NAN))
        size = where_less(size, smallest, size * TWO_TO_64, size)

    # size = 2^exponent mantissa, and mantissa inverse = 1 + r exactly.
    cdef vec_bits bits = bits_of(size), index = bits >> 48, one = bits_of(splat(1.0))
    cdef vec exponent = from_bits((bits >> 52) | bits_of(splat(GRID_0))) - GRID_0 + offset
    cdef vec mantissa = from_bits((bits & ~bits_of(infinity)) | one)
    cdef vec inverse = look_up(LOG_INVERSE, index), r, short
    if FUSED:
        r = multiply_add(mantissa, inverse, splat(-1.0))
    else:
        short = on_grid(mantissa, GRID_20)
        r = (short * inverse - 1.0) + (mantissa - short) * inverse

    return Reduced(
        multiply_add(exponent, splat(LN2[0]), look_up(LOG_HIGH, index)),
        multiply_add(exponent, splat(LN2[1]), look_up(LOG_LOW, index)),
        r,
        rest,
    )


cdef inline vec small_part(const Reduced *x) noexcept nogil:
    """`small`, plus ln(1 + r) - r."""
    cdef vec r2 = x.r * x.r, series = pair(LOG_POLY + 8, x.r)
    cdef int k
    for k in range(6, -1, -2):
        series = multiply_add(series, r2, pair(LOG_POLY + k, x.r))
    return multiply_add(series, r2, x.small)


cdef inline Sum join_parts(const Reduced *x, vec small) noexcept nogil:
    cdef vec high = on_grid((x.large + x.r) + small, GRID_12)
    return Sum(high, (((x.large - high) + x.r) + x.rest) + small)


cdef inline Sum logarithm(vec x) noexcept nogil:
    """ln |x| to 3.5e-19, with a first part on the grid 2^-12 and a second below 2^-13.

    The first part is always finite; a NaN travels in the second.
    """
    cdef Reduced reduced = reduce_argument(x)
    return join_parts(&reduced, small_part(&reduced))


cdef inline Split split_exponent(vec high, vec low) noexcept nogil:
    """Arguments below -800 count as -800, which still rounds to zero."""
    high = maximum(high, splat(-800.0))
    cdef vec shifted = multiply_add(high + low, splat(M_LOG2E), splat(GRID_4))
    cdef vec n = shifted - GRID_4
    return Split(
        shifted, multiply_add(n, splat(-LN2[0]), high) + multiply_add(n, splat(-LN2[1]), low)
    )


cdef inline Scaled exponential_of(Split x) noexcept nogil:
    cdef vec r = x.r, r2 = r * r, n = x.shifted - GRID_4
    cdef vec series = multiply_add(pair(EXP_POLY + 4, r), r2, pair(EXP_POLY + 2, r))
    series = multiply_add(series, r2, pair(EXP_POLY, r))
    cdef vec growth = r + multiply_add(series, r2, look_up(EXP_REST, bits_of(x.shifted)))
    cdef vec power = look_up(EXP_POWER, bits_of(x.shifted))
    return Scaled(power, power * growth, on_grid(n - 15.0 / 32.0, GRID_0))


cdef inline Scaled exponential(vec high, vec low) noexcept nogil:
    """exp(high + low), for high on the grid 2^-40 and a small low."""
    return exponential_of(split_exponent(high, low))


cdef inline Scaled times(Scaled x, vec factor) noexcept nogil:
    """The product, to double precision only."""
    return Scaled((x.high + x.low) * factor, splat(0.0), x.exponent)


cdef inline Scaled add(Scaled x, Scaled y) noexcept nogil:
    cdef vec exponent = maximum(x.exponent, y.exponent)
    # The floor is far below the last bit, and keeps slow subnormals away.
    cdef vec x_scale = power_of_two(maximum(x.exponent - exponent, splat(-200.0)))
    cdef vec y_scale = power_of_two(maximum(y.exponent - exponent, splat(-200.0)))
    cdef vec first = x.high * x_scale, second = y.high * y_scale
    cdef vec high = first + second, taken = high - first
    cdef vec lost = (first - (high - taken)) + (second - taken)
    return Scaled(high, multiply_add(x.low, x_scale, multiply_add(y.low, y_scale, lost)), exponent)


cdef inline Scaled where_negative(vec test, Scaled yes, Scaled no) noexcept nogil:
    cdef vec zero = splat(0.0)
    return Scaled(
        where_less(test, zero, yes.high, no.high),
        where_less(test, zero, yes.low, no.low),
        where_less(test, zero, yes.exponent, no.exponent),
    )


cdef inline vec rounded(Scaled x) noexcept nogil:
    """The nearest double. A subnormal too is rounded only once."""
    cdef vec total = x.high + x.low, floor = splat(-900.0)
    if all_less(floor, x.exponent):
        return total * power_of_two(x.exponent)

    # In units of the smallest normal double, adding 1 rounds to the subnormal grid.
    cdef vec scale = times_sign(power_of_two(minimum(x.exponent, floor) + 1022.0), total)
    cdef vec high = x.high * scale, shifted = high + 1.0
    cdef vec units = (shifted + (((1.0 - shifted) + high) + x.low * scale)) - 1.0
    units = where_less(total * scale, splat(1.0), units, total * scale)
    return where_less(
        x.exponent,
        floor,
        times_sign(units * DBL_MIN, total),
        total * power_of_two(maximum(x.exponent, floor)),
    )
