# The line S, and its softened form: an even polynomial within a radius, and S beyond.
# Every array of values has a column for S and, in a gradient, two for dS/dtau and dS/dbeta.

cdef struct Line:
    double tau, beta
    double flat  # Q is constant to 2e-4 below this w

cdef struct One:
    double of[1]

cdef struct Three:
    double of[3]

ctypedef fused Columns:
    One
    Three

cdef enum:
    # The polynomial meets S at this many cells in a row, from two within the radius on.
    SOFT_TERMS = 11

# In Newton's form, in the square of the distance in cells
cdef struct Softened:
    int first
    double terms[SOFT_TERMS]

# 1 / (j^2 - i^2) at [j - i][j]
cdef double[SOFT_TERMS][RADIUS + SOFT_TERMS] INVERSE_GAPS = [
    [1 / max(1.0, gap * (2.0 * j - gap)) for j in range(RADIUS + SOFT_TERMS)]
    for gap in range(SOFT_TERMS)
]
cdef double[HALO] WHOLE_NUMBERS = list(range(HALO))


cdef inline Line line_of(double tau, double beta) noexcept nogil:
    # At 64 times `flat`, the first two terms of Q's series are equal.
    return Line(tau, beta, sqrt(2 * tgamma(1 / beta) / tgamma(3 / beta)) / 64)


cdef inline int count_of(const Columns *_) noexcept nogil:
    return sizeof(Columns) // sizeof(double)


cdef void call_kernel(
    Function function, const double *w, double beta, int size, double *first, double *second
) noexcept nogil:
    cdef Call call
    call.function, call.single, call.size = function, False, size
    call.operands = 4 if second else 3
    call.data[0], call.data[1] = <char *>w, <char *>&beta
    call.data[2], call.data[3] = <char *>first, <char *>second
    call.steps[0] = call.steps[2] = call.steps[3] = sizeof(double)
    call.steps[1] = 0
    evaluate(&call)


cdef inline double reduced(Line line, double omega) noexcept nogil:
    return min(omega * line.tau, DBL_MAX)


cdef void sample_line(
    Line line, int columns, double *omega, int size, double *values
) noexcept nogil:
    """S, in columns of `size`. This overwrites omega."""
    cdef double *w = omega
    cdef int i
    for i in range(size):
        w[i] = reduced(line, omega[i])
    call_kernel(Function.COSINE, w, line.beta, size, values, NULL)
    if columns > 1:
        call_kernel(Function.COSINE_GRADIENT, w, line.beta, size, values + size, values + 2 * size)
        for i in range(size):
            values[size + i] = (values[i] + w[i] * values[size + i]) * M_1_PI
            values[2 * size + i] *= line.tau * M_1_PI
    for i in range(size):
        values[i] *= line.tau * M_1_PI


cdef void line_area(Line line, int columns, double omega, double *areas) noexcept nogil:
    """The area of S from 0 to omega."""
    cdef double w = reduced(line, omega)
    cdef int i
    call_kernel(Function.PRIMITIVE, &w, line.beta, 1, areas, NULL)
    if columns > 1:
        call_kernel(Function.PRIMITIVE_GRADIENT, &w, line.beta, 1, areas + 1, areas + 2)
        areas[1] *= omega
    for i in range(columns):
        areas[i] *= M_1_PI


cdef void soften(const double *samples, int radius, Softened *soft) noexcept nogil:
    """`samples` has S at whole cells."""
    cdef int i, gap
    cdef double[SOFT_TERMS] terms
    for i in range(SOFT_TERMS):
        terms[i] = samples[radius - 2 + i]
    for gap in range(1, SOFT_TERMS):
        for i in range(SOFT_TERMS - 1, gap - 1, -1):
            terms[i] = (terms[i] - terms[i - 1]) * INVERSE_GAPS[gap][radius - 2 + i]
    soft.first, soft.terms = radius - 2, terms


cdef void add_softened(
    const Softened *soft, double sign, const double *positions, double scale, int size,
    double *values,
) noexcept nogil:
    """Add or subtract the polynomial at scale * positions, in cells; a multiple of LANES."""
    cdef vec square, total
    cdef int i, k
    for i in range(size // LANES):
        square = load(positions + i * LANES) * scale
        square, total = square * square, splat(soft.terms[SOFT_TERMS - 1])
        for k in range(SOFT_TERMS - 2, -1, -1):
            total = multiply_add(
                total, square - <double>((soft.first + k) * (soft.first + k)), splat(soft.terms[k])
            )
        store(values + i * LANES, multiply_add(total, splat(sign), load(values + i * LANES)))


cdef void replace_core(const Softened *soft, int radius, double *samples) noexcept nogil:
    """Turn S at whole cells into its softened form."""
    memset(samples, 0, radius * sizeof(double))
    add_softened(soft, 1, WHOLE_NUMBERS, 1, radius, samples)
