# Complex numbers, circular functions, and short forms of the functions in elementary.pxi.
# Each is good to about an ulp. The C library's would differ from system to system.

cdef extern from "data/constants.h" nogil:
    const double HALF_PI[2]
    const double SINE_POLY[6]
    const double COSINE_POLY[6]
    const double ARCTAN_POLY[12]

# A sum over nodes is kept in GROUP partial sums, whatever the width of a vector. So its
# order of operations, and its bits, are the same at all CPU levels that fuse.
cdef enum:
    GROUP = 8
    GROUP_VECTORS = GROUP // LANES

cdef extern from *:
    """
    static const double PLACES_IN_GROUP[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    """
    const double PLACES_IN_GROUP[8]

cdef struct Complex:
    vec real, imag


cdef inline double lane_of(const vec *x, int i) noexcept nogil:
    return (<const double *>x)[i]


cdef inline vec node_numbers(int vector) noexcept nogil:
    """0, 1, 2 and so on, through the lanes of one vector after the other."""
    return load(PLACES_IN_GROUP) + <double>(vector * LANES)


cdef inline vec sum_of_group(const vec *x) noexcept nogil:
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))


cdef inline vec polynomial(const double *c, int terms, vec x) noexcept nogil:
    """For an even number of terms."""
    cdef vec x2 = x * x, total = pair(c + terms - 2, x)
    cdef int k
    for k in range(terms - 4, -1, -2):
        total = multiply_add(total, x2, pair(c + k, x))
    return total


cdef inline Complex product(Complex x, Complex y) noexcept nogil:
    return Complex(
        multiply_add(x.real, y.real, -(x.imag * y.imag)),
        multiply_add(x.real, y.imag, x.imag * y.real),
    )


cdef inline Complex product_plus(Complex x, Complex y, Complex z) noexcept nogil:
    return Complex(
        multiply_add(x.real, y.real, multiply_add(-x.imag, y.imag, z.real)),
        multiply_add(x.real, y.imag, multiply_add(x.imag, y.real, z.imag)),
    )


cdef inline Complex stretched(Complex x, vec factor) noexcept nogil:
    return Complex(x.real * factor, x.imag * factor)


cdef inline Complex either(vec x, vec y, Complex if_less, Complex otherwise) noexcept nogil:
    return Complex(
        where_less(x, y, if_less.real, otherwise.real),
        where_less(x, y, if_less.imag, otherwise.imag),
    )


cdef inline Complex turn(vec angle) noexcept nogil:
    """exp(i angle), for |angle| < 1e4."""
    cdef vec shifted = multiply_add(angle, splat(2 / M_PI), splat(GRID_0)), n = shifted - GRID_0
    cdef vec r = multiply_add(n, splat(-HALF_PI[1]), multiply_add(n, splat(-HALF_PI[0]), angle))
    cdef vec r2 = r * r
    cdef vec sine = multiply_add(r * r2, polynomial(SINE_POLY, 6, r2), r)
    cdef vec rest = multiply_add(r2, polynomial(COSINE_POLY, 6, r2), splat(-0.5))
    cdef vec cosine = multiply_add(r2, rest, splat(1.0))

    # The last two bits of n count the quarter turns.
    cdef vec odd = times_sign(splat(1.0), from_bits(bits_of(shifted) << 63))
    cdef vec half_turn = from_bits(bits_of(shifted) << 62)
    cdef Complex value = either(odd, splat(0.0), Complex(-sine, cosine), Complex(cosine, sine))
    return Complex(times_sign(value.real, half_turn), times_sign(value.imag, half_turn))


cdef inline vec angle_of(vec x, vec y) noexcept nogil:
    """arg(x + iy) for x, y >= 0, as the nearest multiple of pi/4 plus an arctangent; 0 at 0."""
    cdef double tangent = 0.41421356  # of pi/8
    cdef vec eighths = where_less(tangent * x, y, splat(1.0), splat(0.0))
    cdef Complex rest = either(tangent * x, y, Complex(x + y, y - x), Complex(x, y))
    eighths = where_less(x, tangent * y, splat(2.0), eighths)
    rest = either(x, tangent * y, Complex(y, -x), rest)
    cdef vec r = rest.imag / maximum(rest.real, splat(DBL_MIN)), r2 = r * r
    cdef vec small = multiply_add(r * r2, polynomial(ARCTAN_POLY, 12, r2), eighths * (PI_LOW / 4))
    return multiply_add(eighths, splat(M_PI / 4), r + small)


cdef inline Sum exp_in_parts(vec high, vec low) noexcept nogil:
    """exp(high + low), where the second part is at most 2 % of the first.

    A sum below -300 counts as -300. That keeps slow subnormals out of later products.
    """
    cdef Scaled value = exponential(maximum(high, -300.0 - low), low)
    cdef vec scale = power_of_two(value.exponent)
    return Sum(value.high * scale, value.low * scale)


cdef inline vec joined(Sum x) noexcept nogil:
    return x.high + x.low


cdef inline vec exp_of(vec x) noexcept nogil:
    return joined(exp_in_parts(x, splat(0.0)))


cdef inline vec expm1_of(vec x) noexcept nogil:
    cdef Sum value = exp_in_parts(x, splat(0.0))
    return (value.high - 1.0) + value.low


cdef inline Sum log_of_sum(vec x, vec rest) noexcept nogil:
    """ln(x + rest), for a rest below an ulp of x. Next to x = 1, its error is relative."""
    cdef Sum general = logarithm(x)
    cdef vec zero = splat(0.0), near = splat(2.0**-10), r = (x - 1.0) + rest
    cdef Reduced reduced = Reduced(zero, zero, minimum(r, near), zero)
    return Sum(
        where_less(absolute(r), near, zero, general.high),
        where_less(absolute(r), near, r + small_part(&reduced), general.low + rest / x),
    )


cdef inline vec log1p_of(vec x) noexcept nogil:
    cdef vec total = 1.0 + x
    return joined(log_of_sum(total, x - (total - 1.0)))


cdef inline vec rough_log(vec x) noexcept nogil:
    """To 2^-13, and on the grid 2^-12."""
    return logarithm(x).high
