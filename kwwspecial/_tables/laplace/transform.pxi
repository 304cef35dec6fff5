# The Laplace transform. On the axes it comes from the tables, and elsewhere from an expansion.
#
# L(conj s) = conj L(s), so only the first quadrant is computed. With m = max(Re s, |Im s|):
#
#     m below the low limit      the expansion about 0
#     m above the high limit     the expansion at infinity
#     between them               that about the centre of a square, which grows with m
#
# The squares depend on b alone, so a result depends on (s, b) alone. A centre is a pair of whole
# numbers times the side, and the larger of them lies from n to 2n - 1. So s is at most 0.71 / n of
# the way from the centre to the singular point 0. The terms that are left out give 5e-17.

# How the plane is divided at one b
cdef struct Division:
    vec low_limit, high_limit
    vec n
    vec least_side


cdef inline vec floor_to_power_of_two(vec x) noexcept nogil:
    return from_bits(bits_of(x) & bits_of(splat(INFINITY)))


cdef inline vec exponent_of(vec x) noexcept nogil:
    """The biased exponent of a positive number."""
    return from_bits((bits_of(x) >> 52) | bits_of(splat(GRID_0))) - GRID_0


cdef inline vec side_at(const Division *division, vec m) noexcept nogil:
    """m / side lies from n - 0.26 to 2n - 0.52, so it rounds to n at least, and to below 2n."""
    return floor_to_power_of_two(m / (division.n - 0.26))


cdef inline Division divide_plane(vec b) noexcept nogil:
    cdef Division division
    cdef vec log_b = rough_log(b)
    division.low_limit = 0.7 * exp_of(log_of_low_limit(b, log_b))  # |s| is up to sqrt(2) m
    division.high_limit = exp_of(log_of_high_limit(b, log_b))
    # Above b = 1, a Gaussian part makes L vary faster along the imaginary axis.
    division.n = where_less(splat(1.0), b, splat(5.0), splat(3.0))
    division.least_side = side_at(&division, division.low_limit)
    return division


cdef inline vec key_of(const Division *division, vec side, Complex place) noexcept nogil:
    """The place (0, 0) in the first octave is no square's, and stands for the expansion about 0."""
    cdef vec octave = exponent_of(side) - exponent_of(division.least_side), row = 2.0 * division.n
    return (octave * row + place.real) * row + place.imag + <double>FIRST_SQUARE


cdef inline int count_keys(const Division *division) noexcept nogil:
    cdef vec beyond = 2.0 * side_at(division, division.high_limit)
    cdef vec count = key_of(division, beyond, Complex(splat(0.0), splat(0.0)))
    return <int>lane_of(&count, 0)


cdef inline void request(const Division *division, Complex s, Requests *requests) noexcept nogil:
    cdef vec m = maximum(s.real, s.imag), zero = splat(0.0), low = division.low_limit
    cdef vec side = side_at(division, minimum(maximum(m, low), division.high_limit))
    cdef Complex place = Complex(on_grid(s.real / side, GRID_0), on_grid(s.imag / side, GRID_0))
    place = either(m, low, Complex(zero, zero), place)
    cdef vec key = key_of(division, side, place)
    key = where_less(m, division.high_limit, key, splat(AT_INFINITY))
    requests.key = where_less(zero, minimum(s.real, s.imag), key, splat(UNUSED))
    requests.centre = stretched(place, side)
    requests.side = where_less(m, low, 2.0 * floor_to_power_of_two(low), side)


cdef inline void invert_large(Complex s, vec b, Complex *inverse, Complex *y) noexcept nogil:
    """1 / s and y = -s^-b, for |s| >= 1. Scaling by a power of two keeps |s|^2 from overflowing."""
    cdef vec m = maximum(maximum(s.real, s.imag), splat(1.0))
    cdef vec exponent = minimum(exponent_of(m) - 1023.0, splat(1000.0))
    cdef vec scale = power_of_two(-exponent), largest = splat(DBL_MAX)
    s = stretched(Complex(minimum(s.real, largest), minimum(s.imag, largest)), scale)
    cdef vec square = multiply_add(s.real, s.real, s.imag * s.imag)
    cdef Sum log_square = logarithm(square)
    cdef vec high = multiply_add(exponent, splat(LN2[0]), 0.5 * log_square.high)
    cdef vec low = multiply_add(exponent, splat(LN2[1]), 0.5 * log_square.low)
    cdef vec size = rounded(exponential(-b * high, -b * low))
    y[0] = stretched(turn(-b * angle_of(s.real, s.imag)), -size)
    scale = where_less(largest, m, splat(0.0), scale)
    inverse[0] = stretched(Complex(s.real / square, -s.imag / square), scale)


cdef inline Complex off_the_axes(
    Store *store, const Division *division, Complex s, vec b
) noexcept nogil:
    cdef Requests requests
    cdef const double *rows[LANES]
    cdef Complex factor[2]
    cdef Complex x, y, inverse, value
    cdef vec m = maximum(s.real, s.imag)
    request(division, s, &requests)
    requests.b = b
    cdef bint same = fetch(store, &requests, rows)
    load_numbers(rows, same, 2 * TERMS, factor)
    x = product(Complex(requests.centre.real - s.real, requests.centre.imag - s.imag), factor[0])
    if all_less(m, division.high_limit):
        return value_of(rows, same, x)
    invert_large(s, b, &inverse, &y)
    value = value_of(rows, same, either(m, division.high_limit, x, y))
    return either(m, division.high_limit, value, product_plus(product(value, y), inverse, inverse))


cdef int screen_real_parts(Block *block) noexcept nogil:
    """Turn a negative real part into NaN, and return the fault."""
    cdef bint inside = True
    cdef vec screened, zero = splat(0.0)
    cdef int i
    for i in range(block.vectors):
        screened = where_less(block.w[i], zero, splat(1.0), zero)
        inside &= all_less(screened, splat(1.0))
        block.w[i] = where_less(block.w[i], zero, splat(NAN), block.w[i])
    return 0 if inside else BAD_S


cdef void on_the_axes(
    Block *block, const Tables *tables, State *state, vec *real, vec *imag
) noexcept nogil:
    """Overwrite the results on the axes: with the bits of the real loop, or those of kwwf."""
    cdef vec[VECTORS] x, first, second
    cdef vec y, zero = splat(0.0), tiny = splat(5e-324)
    cdef Reader *shared = &state.readers[0]  # two tables take turns in it
    cdef bint no_real = True, no_imaginary = True
    cdef int i
    for i in range(block.vectors):
        x[i], y = block.w[i], block.imag[i]
        no_real &= all_less(zero, absolute(y))
        no_imaginary &= all_less(zero, x[i])
        block.w[i] = where_less(x[i], tiny, -y, x[i])
    if no_real and no_imaginary:
        return
    take_logarithms(block.w, block.vectors, block.log_w)
    if not no_real:
        shared.rows.ready = 0
        plain(block, tables.laplace, shared, 0, False, first)
        for i in range(block.vectors):
            y = block.imag[i]
            real[i] = where_less(absolute(y), tiny, first[i], real[i])
            imag[i] = where_less(absolute(y), tiny, -y, imag[i])
    if not no_imaginary:
        shared.rows.ready = 0
        plain(block, tables.cosine, &state.readers[1], 0, False, first)
        plain(block, tables.sine, shared, 0, True, second)
        for i in range(block.vectors):
            real[i] = where_less(x[i], tiny, first[i], real[i])
            imag[i] = where_less(x[i], tiny, second[i], imag[i])


cdef void complex_laplace(
    Block *block, const Tables *tables, State *state, vec *real, vec *imag
) noexcept nogil:
    """A point with a NaN has one in its real part, block.w."""
    cdef Division division = divide_plane(block.b[0])
    cdef vec is_number[VECTORS]
    cdef vec zero = splat(0.0)
    cdef Complex s
    cdef int i
    open_store(&state.store, block, count_keys(&division))
    for i in range(block.vectors):
        is_number[i] = where_less(splat(-1.0), block.w[i], splat(1.0), zero)
        s = Complex(block.w[i], absolute(block.imag[i]))
        s = either(zero, is_number[i], s, Complex(zero, zero))
        if not all_less(minimum(s.real, s.imag), splat(5e-324)):
            if not block.one_b:
                division = divide_plane(block.b[i])
            s = off_the_axes(&state.store, &division, s, block.b[i])
        # In the first quadrant Re L > 0 > Im L. Rounding must not change that, nor a zero's sign.
        real[i] = maximum(s.real, zero)
        imag[i] = times_sign(minimum(s.imag, -zero), block.imag[i])
    on_the_axes(block, tables, state, real, imag)
    for i in range(block.vectors):
        real[i] = where_less(zero, is_number[i], real[i], splat(NAN))
        imag[i] = where_less(zero, is_number[i], imag[i], splat(NAN))
