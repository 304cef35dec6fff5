# The density of rates rho(u), for b < 1. With e = 1 - b, and z0 as in zolotarev.pxi:
#
#     u above the high limit    the jump of L(s) across s = -u, from the expansion at infinity
#     else if ln z0 < -8        the integral that this expansion sums; only above b = 0.75
#     else if z0 < 4^5          Zolotarev's integral
#     else                      0
#
# Next to b = 1, the second range reaches from u = 1 + 8 e to 5. Zolotarev's integrand has a narrow
# peak there, while this one turns by less than a radian as its logarithm falls by 1.

cdef double LEAST_LOG_Z0 = -8, MOST_LOG_Z0 = 6.93


cdef inline vec leading_bits(vec x) noexcept nogil:
    """The first 26 bits, so that a product of two is exact."""
    return from_bits(bits_of(x) >> 27 << 27)


# What ln z0 = ln e + (b / e) (ln b - ln u) needs of b
cdef struct Exponent:
    Sum log_e, log_b, ratio
    vec log_limit
    Complex half_turn  # exp(i pi e)


cdef inline Exponent prepare_exponent(vec b) noexcept nogil:
    cdef Exponent result
    cdef vec e = 1.0 - b, rest = (1.0 - e) - b, short_e = leading_bits(e)
    cdef vec ratio = leading_bits(b / e)
    result.log_e, result.log_b = log_of_sum(e, rest), log_of_sum(b, splat(0.0))
    result.ratio = Sum(ratio, ((b - ratio * short_e) - ratio * ((e - short_e) + rest)) / e)
    result.log_limit = log_of_high_limit(b, result.log_b.high)
    result.half_turn = turn(M_PI * minimum(b, e))  # the smaller angle has the smaller error
    result.half_turn.real = times_sign(result.half_turn.real, b - e)
    return result


cdef inline Sum log_of_z0(const Exponent *exponent, Sum log_u) noexcept nogil:
    """The density falls like exp(-z0), and z0 reaches 800. So this has twice the usual digits."""
    cdef Sum gap = Sum(exponent.log_b.high - log_u.high, exponent.log_b.low - log_u.low)
    cdef vec short = leading_bits(joined(gap)), main = exponent.ratio.high * short
    cdef vec rest = exponent.ratio.high * ((gap.high - short) + gap.low)
    cdef vec high = on_grid(main, GRID_20)
    rest = multiply_add(exponent.ratio.low, joined(gap), rest)
    return Sum(high + exponent.log_e.high, ((main - high) + rest) + exponent.log_e.low)


cdef inline vec quotient(vec factor, Sum exponent, Sum log_divisor) noexcept nogil:
    """factor exp(exponent) / divisor, without an underflow on the way."""
    return rounded(
        times(exponential(exponent.high - log_divisor.high, exponent.low - log_divisor.low), factor)
    )


cdef vec by_series(
    Store *store, const Exponent *exponent, Sum log_u, vec b, Sum log_divisor, vec key
) noexcept nogil:
    """All terms of the imaginary part hold a factor sin(pi e), so it keeps its digits."""
    cdef Requests requests
    cdef const double *rows[LANES]
    requests.key, requests.b, requests.side = key, b, splat(0.0)
    cdef bint same = fetch(store, &requests, rows)
    cdef Sum decay = log_of_decay(log_u, b)
    cdef Complex y = stretched(exponent.half_turn, joined(exp_in_parts(decay.high, decay.low)))
    cdef vec factor = product(value_of(rows, same, y), exponent.half_turn).imag / splat(M_PI)
    return quotient(factor, decay, log_divisor)


cdef double along_the_cut(double log_u, double b, double log_z0) noexcept nogil:
    """The integral of Im exp(-t + exp(i pi e) (t / u)^b) over t > 0, which is pi u rho."""
    cdef double e = 1 - b
    cdef Complex half_turn = turn(splat(M_PI * e))
    # The exponent's real part is t expm1(-offset - e ln(t / scale)), and near -1 at the scale.
    cdef vec depth = -log_z0 - 1.0 - rough_log(splat(-log_z0))
    cdef vec log_scale = -rough_log(expm1_of(-e * depth)), scale = exp_of(log_scale)
    cdef vec offset = b * log_u - 0.5 * log1p_of(-half_turn.imag * half_turn.imag) + e * log_scale
    cdef vec tangent = half_turn.imag / half_turn.real, time, size
    cdef vec changes[FIXED_VECTORS]
    cdef vec sums[GROUP_VECTORS]
    cdef int i
    for i in range(GROUP_VECTORS):
        sums[i] = splat(0.0)
    for i in range(FIXED_VECTORS):
        changes[i] = expm1_of(multiply_add(splat(-e), load(FIXED_LOG + i * LANES), -offset))
    for i in range(FIXED_VECTORS):
        time = scale * load(FIXED_TIME + i * LANES)
        size = load(FIXED_WEIGHT + i * LANES) * exp_of(time * changes[i])
        sums[i % GROUP_VECTORS] += size * turn(tangent * multiply_add(time, changes[i], time)).imag
    return lane_of(&scale, 0) * total_of(sums)


cdef vec by_integrals(
    Rules *rules, const Exponent *exponent, Sum log_u, vec b, Sum log_divisor, vec wanted
) noexcept nogil:
    """The density in the lanes where `wanted` is not 0, and else 0."""
    cdef Sum log_z0 = log_of_z0(exponent, log_u)
    cdef vec level = joined(log_z0), least = splat(LEAST_LOG_Z0), plain_log_u = joined(log_u)
    cdef vec zero = splat(0.0), sums = zero
    log_z0.high = minimum(maximum(log_z0.high, splat(-20.0)), splat(20.0))
    log_z0.low = minimum(maximum(log_z0.low, splat(-1.0)), splat(1.0))
    cdef Sum z0 = exp_in_parts(log_z0.high, log_z0.low)
    cdef vec plain_z0 = joined(z0), short = on_grid(plain_z0, GRID_20)
    cdef int i
    for i in range(LANES):
        if not lane_of(&wanted, i) or lane_of(&level, i) > MOST_LOG_Z0:
            continue
        if lane_of(&level, i) < LEAST_LOG_Z0:
            (<double *>&sums)[i] = along_the_cut(
                lane_of(&plain_log_u, i), lane_of(&b, i), lane_of(&level, i)
            )
        else:
            (<double *>&sums)[i] = zolotarev_sum(rules, lane_of(&plain_z0, i), lane_of(&b, i))

    # Zolotarev's sum still lacks the factor (b / e) z0 exp(-z0), and both lack 1 / (pi u).
    cdef vec high = where_less(level, least, zero, log_z0.high - short)
    cdef vec low = where_less(level, least, zero, log_z0.low - ((z0.high - short) + z0.low))
    sums *= where_less(level, least, splat(1.0), joined(exponent.ratio)) / splat(M_PI)
    return where_less(zero, sums, quotient(sums, Sum(high, low), log_divisor), zero)


cdef int rate_density(Block *block, State *state, bint per_log, vec *result) noexcept nogil:
    """rho, or with `per_log` u rho. Return the fault, if a b is 1 or more."""
    cdef Exponent exponent
    cdef vec u, b, is_valid, is_positive, is_large, wanted
    cdef vec zero = splat(0.0), one = splat(1.0)
    cdef Sum log_u, log_divisor = Sum(zero, zero)
    cdef int i, faults = 0
    open_store(&state.store, block, FIRST_SQUARE)
    for i in range(block.vectors):
        u, b = block.w[i], block.b[i]
        is_valid = where_less(zero, absolute(u) + 1.0, one, zero)  # so far: u is no NaN
        if not all_less(b * is_valid, one):
            faults = BAD_B
        is_valid, b = where_less(b, one, is_valid, zero), where_less(b, one, b, splat(0.5))
        is_positive = where_less(zero, u, is_valid, zero)
        if i == 0 or not block.one_b:
            exponent = prepare_exponent(b)
        log_u = log_of_sum(where_less(zero, is_positive, u, one), zero)
        is_large = where_less(exponent.log_limit, log_u.high, one, zero)
        if not per_log:
            log_divisor = log_u

        result[i], wanted = zero, is_positive - is_large
        if not all_less(wanted, one):
            result[i] = by_integrals(&state.extra.rules, &exponent, log_u, b, log_divisor, wanted)
        if not all_less(is_large, one):
            wanted = is_large * <double>AT_INFINITY
            u = by_series(&state.store, &exponent, log_u, b, log_divisor, wanted)
            result[i] = where_less(zero, is_large, u, result[i])
        result[i] = where_less(zero, is_valid, result[i], splat(NAN))
    return faults
