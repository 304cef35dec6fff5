# Polynomials that stand for the Laplace transform L(s) in a part of the plane, at one b.
#
# Their coefficients are moments, which a trapezoid rule gives all at once. A polynomial costs as
# much as one value by quadrature would, and serves all points of a call that lie in its part.
#
#     about a centre c    L(s) = sum of (c - s)^n / n!  times the integral of t^n exp(-c t - t^b)
#     for large s       s L(s) = 1 + y sum of y^n / (n + 1)!  times that of t^(nb + b) exp(-t),
#                       with y = -s^-b

cdef extern from "data/constants.h" nogil:
    enum:
        FIXED_NODES
    const double FIXED_LOG[FIXED_NODES]
    const double FIXED_TIME[FIXED_NODES]
    const double FIXED_WEIGHT[FIXED_NODES]
    const double FIXED_DAMPED[FIXED_NODES]
    const double INVERSE_FACTORIAL[27]

cdef enum:
    FIXED_VECTORS = FIXED_NODES // LANES
    TERMS = 26
    NUMBERS = 2 * TERMS + 4  # in an Expansion; a multiple of GROUP
    MOST_GROUPS = 24  # of nodes; b = 2 takes up to 23 next to the imaginary axis

# The variable is (c - s) times `factor`.
cdef struct Expansion:
    double coefficients[TERMS][2]
    double factor[2]
    double padding[2]

# The terms of a quadrature, and the numbers whose moments are taken
cdef struct Nodes:
    Complex terms[MOST_GROUPS * GROUP_VECTORS]
    vec bases[MOST_GROUPS * GROUP_VECTORS]
    int groups


cdef void take_moments(const Nodes *nodes, const double *factors, Expansion *result) noexcept nogil:
    """Coefficient n is factors[n] times the sum of term base^n."""
    cdef vec powers[MOST_GROUPS * GROUP_VECTORS]
    cdef vec sums[NUMBERS][GROUP_VECTORS]
    cdef vec columns[GROUP]
    cdef const double *rows[LANES]
    cdef vec real, imag, floor = splat(2.0**-500)  # keeps slow subnormals away
    cdef int n, part, group, i
    for i in range(nodes.groups * GROUP_VECTORS):
        powers[i] = splat(1.0)
    for n in range(TERMS):
        for part in range(GROUP_VECTORS):
            real = imag = splat(0.0)
            for group in range(nodes.groups):
                i = group * GROUP_VECTORS + part
                real = multiply_add(nodes.terms[i].real, powers[i], real)
                imag = multiply_add(nodes.terms[i].imag, powers[i], imag)
                powers[i] = maximum(powers[i] * nodes.bases[i], floor)
            sums[2 * n][part], sums[2 * n + 1][part] = real * factors[n], imag * factors[n]

    for n in range(NUMBERS // LANES):
        for i in range(LANES):
            rows[i] = <const double *>sums[min(n * LANES + i, 2 * TERMS - 1)]
        load_columns(rows, 0, columns)
        load_columns(rows, 4, columns + 4)
        store(<double *>result + n * LANES, sum_of_group(columns))


cdef void expand_at_infinity(double b, Expansion *result) noexcept nogil:
    cdef Nodes nodes
    cdef int i
    nodes.groups = FIXED_NODES // GROUP
    for i in range(FIXED_VECTORS):
        nodes.bases[i] = exp_of(b * load(FIXED_LOG + i * LANES))
        nodes.terms[i] = Complex(nodes.bases[i] * load(FIXED_DAMPED + i * LANES), splat(0.0))
    take_moments(&nodes, INVERSE_FACTORIAL + 1, result)


# The trapezoid rule in x, on the ray t = exp(x - exp(knee - x) + i angle). Left of the knee, the
# integrand falls double-exponentially.
cdef struct Ray:
    vec angle, first, knee, step
    Complex direction  # exp(i angle)
    Complex rate  # c times that
    Complex of_power  # exp(i b angle)
    int groups


cdef inline Ray choose_ray(Complex centre, vec radius, vec b) noexcept nogil:
    """A rule that holds within the radius, to 5e-17. Its constants were found by trial."""
    cdef Ray ray
    # Both exp(-c t) and exp(-t^b) decay between these angles, so the ray takes the middle.
    cdef vec phase = angle_of(centre.real, centre.imag), reach = splat(M_PI / 2) / b
    cdef vec lowest = maximum(-(M_PI / 2) - phase, -reach)
    cdef vec highest = minimum(M_PI / 2 - phase, reach), width = highest - lowest
    ray.angle = 0.5 * (lowest + highest)
    ray.step = on_grid(width / (13.6 + 0.8 * width), GRID_12)
    ray.direction, ray.of_power = turn(ray.angle), turn(b * ray.angle)
    ray.rate = product(centre, ray.direction)

    # Whichever factor falls first sets the peak of the integrand in ln t, and its right end.
    cdef vec square = centre.real * centre.real + centre.imag * centre.imag + radius * radius
    cdef vec peak = minimum(-0.5 * rough_log(square), -rough_log(b) / b)
    cdef vec last = minimum(
        3.74 - rough_log(maximum(ray.rate.real - radius, splat(DBL_MIN))),
        rough_log((50.0 * b + 3.0) / (b * ray.of_power.real)) / b,
    )
    ray.knee = on_grid(peak - 0.7, GRID_12)
    ray.first = ray.knee - 3.75
    cdef vec steps = (last - ray.first) / ray.step
    ray.groups = min(<int>lane_of(&steps, 0) // GROUP + 1, <int>MOST_GROUPS)
    return ray


cdef void expand_about(
    double real, double imag, double side, double b, Expansion *result
) noexcept nogil:
    """The Taylor polynomial for a square, whose side is a power of two.

    At b = 0.1, t^b is 10 at the peak, and exp magnifies its error. So it is kept in two parts.
    """
    cdef Ray ray = choose_ray(Complex(splat(real), splat(imag)), splat(0.71 * side), splat(b))
    cdef Nodes nodes
    cdef vec[MOST_GROUPS * GROUP_VECTORS] squeezes, times
    cdef Sum powers[MOST_GROUPS * GROUP_VECTORS]
    cdef vec short_b = on_grid(splat(b), GRID_20), x, size, power
    cdef vec versine = ray.of_power.imag * ray.of_power.imag / (1.0 + ray.of_power.real)
    cdef int i, vectors = ray.groups * GROUP_VECTORS
    for i in range(vectors):
        squeezes[i] = exp_of(ray.knee - multiply_add(node_numbers(i), ray.step, ray.first))
    for i in range(vectors):
        x = multiply_add(node_numbers(i), ray.step, ray.first)
        times[i] = joined(exp_in_parts(x, -squeezes[i]))
        powers[i] = exp_in_parts(short_b * x, (b - short_b) * x - b * squeezes[i])
    for i in range(vectors):
        power = joined(powers[i])
        x = ray.angle - multiply_add(ray.rate.imag, times[i], ray.of_power.imag * power)
        nodes.terms[i], nodes.bases[i] = turn(x), times[i] * side
    for i in range(vectors):
        x = multiply_add(versine, joined(powers[i]), -powers[i].low) - ray.rate.real * times[i]
        size = multiply_add(ray.step, squeezes[i], ray.step) * times[i]
        nodes.terms[i] = stretched(nodes.terms[i], size * joined(exp_in_parts(-powers[i].high, x)))
    nodes.groups = ray.groups
    take_moments(&nodes, INVERSE_FACTORIAL, result)
    result.factor[0] = lane_of(&ray.direction.real, 0) / side
    result.factor[1] = lane_of(&ray.direction.imag, 0) / side


cdef inline void load_numbers(
    const double **rows, bint same, int at, Complex *pair
) noexcept nogil:
    """Two complex numbers from the expansion of each lane."""
    cdef int i
    if same:
        for i in range(4):
            (<vec *>pair)[i] = splat(rows[0][at + i])
    else:
        load_columns(rows, at, <vec *>pair)


cdef inline Complex value_of(const double **rows, bint same, Complex x) noexcept nogil:
    """Each lane's polynomial. Horner's scheme takes two terms a step, except for the last two."""
    cdef Complex c[2]
    cdef Complex square = product(x, x), total = Complex(splat(0.0), splat(0.0))
    cdef int n
    for n in range(TERMS - 2, 0, -2):
        load_numbers(rows, same, 2 * n, c)
        total = product_plus(total, square, product_plus(c[1], x, c[0]))
    load_numbers(rows, same, 0, c)
    return product_plus(product_plus(total, x, c[1]), x, c[0])


cdef inline vec log_of_low_limit(vec b, vec log_b) noexcept nogil:
    """Up to this ln |s|, the expansion about 0 leaves out 4e-18, by Stirling's formula."""
    return 0.88 + (log_b - 2.423) / b


cdef inline vec log_of_high_limit(vec b, vec log_b) noexcept nogil:
    """The same for the expansion at infinity. With |y| < 0.4, its terms also cancel little."""
    return maximum(b * (log_b + 2.296) - 0.7, splat(0.92)) / b
