# The w at which P or pi/2 - P has a given value.
#
# Of the two, the one that is at most pi/4 is solved for, as H(t) = y with t = ln w. H is close
# to a straight line, so from a secant between two panels' centres Halley's method takes three
# steps. Each lane stops on its own, and so its bits do not depend on the others.
#
# Error, in units of 1e-16: the final rounding 1.1; and, times the condition number, H 0.2 and the
# rounding of pi/2 - p 1.1. Near b = 2, that of w^2 adds 0.6.

cdef enum:
    MOST_STEPS = 12

# After a step this short, the error is about its cube.
cdef double LAST_STEP = 1e-6

# H - y, and its first two derivatives by t
cdef struct Residual:
    Sum value
    vec slope, bend

# The points of a block that use one table: their values of P or of pi/2 - P stand in place of w.
cdef struct Branch:
    Block block
    Sum y[VECTORS]
    uint8_t source[BLOCK]


cdef inline double knot_height(const Strip *strip, double u, int panel) noexcept nogil:
    """H at a panel's centre, to about 0.03."""
    cdef const Cell *cell = cell_of(strip, panel)
    return cell.low[0][HEAD] + u * (cell.low[1][HEAD] + u * cell.low[2][HEAD])


cdef inline double centre_of(const Strip *strip, int panel) noexcept nogil:
    return cell_of(strip, panel).low[0][CENTRE]


cdef void start_on_secants(
    Block *block, const Table *table, const double *y, double direction, double *t
) noexcept nogil:
    """Solve direction H = y. `direction` is 1 if H rises, and -1 if it falls from a constant."""
    cdef const double *b = <const double *>block.b
    cdef const Strip *strip = strip_of(table, b[0])
    cdef double[MAX_PANELS] known
    cdef double u = b[0] - strip.b_centre, height, share, centre
    cdef int[BLOCK] panels
    cdef int i, j, size, half, points = block.vectors * LANES
    for i in range(points):
        panels[i] = 0
    if block.one_b:
        for j in range(<int>strip.panel_count):
            known[j] = direction * knot_height(strip, u, j)
        size = strip.panel_count - 1
        while size > 1:
            half, size = size // 2, size - size // 2
            for i in range(points):
                j = panels[i]
                panels[i] = j + half * (known[j + half] <= y[i])  # no branch to mispredict
    for i in range(points):
        j = panels[i]
        if not block.one_b:
            strip = strip_of(table, b[i])
            u, size = b[i] - strip.b_centre, strip.panel_count - 1
            while size > 1:
                half, size = size // 2, size - size // 2
                j += half * (direction * knot_height(strip, u, j + half) <= y[i])
            known[j] = direction * knot_height(strip, u, j)
            known[j + 1] = direction * knot_height(strip, u, j + 1)
        height = y[i] - known[j]
        share = height / (known[j + 1] - known[j]) if direction > 0 or height > 0 else 0
        centre = centre_of(strip, j)
        t[i] = centre + share * (centre_of(strip, j + 1) - centre)
        t[i] += strip.shear * u


cdef void residuals_of_rows(
    const Block *block, const Rows *rows, const Places *places, const Sum *y, Residual *residuals
) noexcept nogil:
    cdef vec c[ROW]
    cdef vec short, x, value, slope, bend
    cdef int i, k
    for i in range(block.vectors):
        load_rows(rows.values[0], places.row + i * LANES, c)
        short = places.t[i].high - c[CENTRE]
        x, value = short + places.t[i].low, c[TAIL + 12]
        slope = bend = splat(0.0)
        for k in range(11, -1, -1):
            bend = multiply_add(bend, x, slope)
            slope = multiply_add(slope, x, value)
            value = multiply_add(value, x, c[TAIL + k])
        residuals[i].value = Sum(
            multiply_add(c[HEAD + 1], short, c[HEAD]) - y[i].high,
            multiply_add(c[HEAD + 1], places.t[i].low, value) - y[i].low,
        )
        residuals[i].slope, residuals[i].bend = slope + c[HEAD + 1], bend + bend


cdef inline Scaled bounded_exponential(vec high, vec low) noexcept nogil:
    cdef vec short = on_grid(maximum(minimum(high + low, splat(50.0)), splat(-200.0)), GRID_12)
    return exponential(short, maximum(minimum((high - short) + low, splat(1e-3)), splat(-1e-3)))


cdef void include_core(
    const Branch *branch, const Table *table, Rows *rows, const Sum *log_gaps, Residual *residuals
) noexcept nogil:
    """Turn the residuals of the tail, (2 - b) exp(H), into those of its sum with the core."""
    cdef const Block *block = &branch.block
    cdef Residual core[VECTORS]
    cdef vec squares[VECTORS]
    cdef Scaled parts[2][VECTORS]
    cdef Scaled total
    cdef Places places
    cdef vec test, scale, excess, inverse, share, slope, bend, zero = splat(0.0)
    cdef int i
    place_in_strip(block, core_of(table), 0, rows, NULL, &places)
    residuals_of_rows(block, rows, &places, branch.y, core)
    for i in range(block.vectors):
        scale = minimum(block.log_w[i].high, splat(6.0))  # beyond, the core is negligible
        total = exponential(2.0 * scale, 2.0 * block.log_w[i].low)
        squares[i] = (total.high + total.low) * power_of_two(maximum(total.exponent, splat(-200.0)))
    for i in range(block.vectors):
        parts[0][i] = bounded_exponential(
            core[i].value.high - 0.25 * squares[i],
            core[i].value.low - CORE_DAMPING * (2.0 - block.b[i]),
        )
    for i in range(block.vectors):
        parts[1][i] = bounded_exponential(
            residuals[i].value.high + log_gaps[i].high, residuals[i].value.low + log_gaps[i].low
        )
    for i in range(block.vectors):
        total, test = add(parts[0][i], parts[1][i]), core_test(block.b[i])
        scale = power_of_two(total.exponent)
        excess = (total.high * scale - 1.0) + total.low * scale
        inverse = splat(1.0) / ((total.high + total.low) * scale)
        share = (parts[0][i].high + parts[0][i].low) * power_of_two(parts[0][i].exponent) * inverse
        slope = (core[i].slope - 0.5 * squares[i]) - residuals[i].slope
        bend = (core[i].bend - squares[i]) - residuals[i].bend + (1.0 - share) * slope * slope
        residuals[i].slope += where_less(test, zero, zero, share * slope)
        residuals[i].bend += where_less(test, zero, zero, share * bend)
        # This is ln(1 + excess) up to the third order, which is all that Halley's method keeps.
        excess = excess / (1.0 + 0.5 * excess)
        residuals[i].value.high = where_less(test, zero, residuals[i].value.high, zero)
        residuals[i].value.low = where_less(test, zero, residuals[i].value.low, excess)


cdef void start_branch(
    Branch *branch, const Table *table, double direction, bint has_core, Sum *log_gaps
) noexcept nogil:
    cdef Block *block = &branch.block
    cdef vec y[VECTORS]
    cdef vec t[VECTORS]
    cdef vec depth, square
    cdef int i
    take_logarithms(block.w, block.vectors, branch.y)
    for i in range(block.vectors):
        log_gaps[i] = Sum(splat(0.0), splat(0.0))
    if has_core:
        add_log_gap(block, log_gaps)
    for i in range(block.vectors):
        y[i] = direction * (branch.y[i].high - log_gaps[i].high)
    start_on_secants(block, table, <double *>y, direction, <double *>t)
    # The sum's root lies beyond that of either term. For erfc(x) = exp(-depth), the estimate
    # x^2 = depth - ln(1 + 2.3 depth) / 2 is good to 5 %, with 2.3 chosen at the median.
    for i in range(block.vectors if has_core else 0):
        depth = 0.45 - branch.y[i].high  # from ln(pi/2)
        square = 4.0 * depth - 2.0 * logarithm(1.0 + 2.3 * depth).high
        square = maximum(t[i], 0.5 * logarithm(square).high)
        t[i] = where_less(core_test(block.b[i]), splat(0.0), t[i], square)
    for i in range(block.vectors):
        block.log_w[i] = Sum(on_grid(t[i], GRID_12), splat(0.0))


cdef void solve_branch(
    Branch *branch, const Table *table, Reader *reader, double direction
) noexcept nogil:
    """Leave the roots in the block's log_w."""
    cdef Block *block = &branch.block
    cdef Residual residuals[VECTORS]
    cdef Sum log_gaps[VECTORS]
    cdef vec steps[VECTORS]
    cdef Places places
    cdef vec value, square, step, high, last = splat(LAST_STEP)
    cdef bint has_core = False, done = False
    cdef int i, count = 0
    for i in range(block.vectors):
        steps[i] = splat(1.0)
        has_core |= table.core_at != 0 and not all_less(core_test(block.b[i]), splat(0.0))
    start_branch(branch, table, direction, has_core, log_gaps)
    while not done and count < MOST_STEPS:
        place(block, table, &reader.rows, NULL, &places)
        residuals_of_rows(block, &reader.rows, &places, branch.y, residuals)
        if has_core:
            include_core(branch, table, &reader.core, log_gaps, residuals)
        done, count = True, count + 1
        for i in range(block.vectors):
            value = residuals[i].value.high + residuals[i].value.low
            square = residuals[i].slope * residuals[i].slope
            # Far from the root, the step is kept within twice Newton's.
            step = value * residuals[i].slope
            step /= maximum(square - 0.5 * value * residuals[i].bend, 0.5 * square)
            step = where_less(steps[i], last, splat(0.0), step)
            high = on_grid(block.log_w[i].high + (block.log_w[i].low - step), GRID_12)
            high = where_less(steps[i], last, block.log_w[i].high, high)
            block.log_w[i] = Sum(high, ((block.log_w[i].high - high) - step) + block.log_w[i].low)
            step = maximum(absolute(step), 0.1 * absolute(value))  # the Gaussian is steep
            steps[i] = where_less(steps[i], last, steps[i], step)
            done &= all_less(steps[i], last)


cdef inline vec frequency_at(Sum t) noexcept nogil:
    """exp(t), which may overflow."""
    cdef Scaled w = exponential(minimum(t.high, splat(720.0)), t.low)
    cdef vec surplus = where_less(w.exponent, splat(900.0), splat(0.0), splat(100.0))
    return rounded(Scaled(w.high, w.low, w.exponent - surplus)) * power_of_two(surplus)


cdef inline vec as_rounded_to(vec p, double value, bint single) noexcept nogil:
    """In float32, the nearest number to an end of the range counts as that end."""
    cdef vec distance = absolute(absolute(p) - <double><float>value)
    return where_less(distance, splat(DBL_MIN if single else 0), times_sign(splat(value), p), p)


cdef inline vec with_rest(vec difference, double rest) noexcept nogil:
    """Add what a double lacks of a constant, unless the difference to that double is 0."""
    return where_less(splat(0.0), absolute(difference), difference + rest, difference)


cdef bint invert(
    const Block *block, const Tables *tables, State *state, bint complement, vec *result
) noexcept nogil:
    """Return whether a value was out of range. np.pi / 2 and np.pi count as exact."""
    cdef Branch branch
    cdef vec targets[VECTORS]
    cdef vec sides[VECTORS]  # 0 where the target is |P|, 1 where it is pi/2 - |P|, else -1
    cdef vec signs[VECTORS]
    cdef vec p, inner, outer, quarter = splat(M_PI / 4), zero = splat(0.0)
    cdef double *values = <double *>branch.block.w
    cdef double *exponents = <double *>branch.block.b
    cdef bint error = False
    cdef int i, side, count, source
    for i in range(block.vectors):
        p = as_rounded_to(as_rounded_to(block.w[i], M_PI / 2, block.single), M_PI, block.single)
        signs[i] = M_PI / 2 - p if complement else p
        inner = absolute(with_rest(signs[i], PI_LOW / 2) if complement else p)
        if complement:
            outer = where_less(signs[i], zero, with_rest(M_PI - p, PI_LOW), p)
        else:
            outer = with_rest(M_PI / 2 - absolute(p), PI_LOW / 2)
        error |= not all_less(splat(-1.0), where_less(outer, zero, splat(-1.0), zero))
        targets[i] = where_less(inner, quarter, inner, outer)
        sides[i] = where_less(inner, quarter, zero, splat(1.0))
        sides[i] = where_less(zero, targets[i], sides[i], splat(-1.0))
        # What no branch takes is 0, infinite or NaN.
        result[i] = where_less(outer, zero, splat(NAN), splat(INFINITY)) + 0.0 * p
        result[i] = where_less(inner, splat(1.0), zero, result[i])

    for side in range(2):
        count = 0
        for i in range(block.points):
            branch.source[count] = i
            count += (<double *>sides)[i] == side
        if not count:
            continue
        branch.block.points, branch.block.vectors = count, (count + LANES - 1) // LANES
        branch.block.one_b, branch.block.is_band = block.one_b, False
        for i in range(branch.block.vectors * LANES):
            source = branch.source[min(i, count - 1)]
            values[i], exponents[i] = (<double *>targets)[source], (<const double *>block.b)[source]
        solve_branch(
            &branch, tables.complement if side else tables.primitive, &state.readers[side],
            1 - 2 * side,
        )
        for i in range(branch.block.vectors):
            branch.block.w[i] = frequency_at(branch.block.log_w[i])
        for i in range(count):
            (<double *>result)[branch.source[i]] = values[i]
    for i in range(block.vectors):
        result[i] = times_sign(result[i], signs[i])
    return error
