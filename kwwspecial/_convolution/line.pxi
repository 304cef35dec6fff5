# The line S(omega) = tau / pi kwwc(omega tau, beta), and its softened form: an even polynomial
# within a radius, and S beyond. Part of summation.pyx; it takes nothing from the other parts.

# Every array of values has a column for S and, in a gradient, two for dS/dtau and dS/dbeta.
# All later steps are linear in S, so they treat the columns alike.
cdef enum:
    VALUE, BY_TAU, BY_BETA, MOST_COLUMNS

# A function with a `Columns` argument is compiled twice, with the number of columns a constant.
# Where that argument is const, only its type matters.
cdef struct One:
    double of[1]

cdef struct Three:
    double of[MOST_COLUMNS]

ctypedef fused Columns:
    One
    Three

cdef struct Line:
    double tau, beta
    double flat  # below this omega tau, S counts as constant

cdef enum:
    # The polynomial equals S at SOFT_TERMS whole cells in a row, of which the first SOFT_INSIDE
    # lie within the radius. So the two join smoothly there, and S is never needed at its peak.
    SOFT_TERMS = 11
    SOFT_INSIDE = 2

# The polynomial in Newton's form. With u the distance in cells, and n = first, it is
#     terms[0] + (u^2 - n^2) (terms[1] + (u^2 - (n + 1)^2) (terms[2] + ...)).
cdef struct Softened:
    int first
    double terms[SOFT_TERMS]

# 1 / (j^2 - i^2) at [j - i][j]; `max` only keeps the entries that are never read finite.
cdef double[SOFT_TERMS][RADIUS + SOFT_TERMS] INVERSE_GAPS = [
    [1 / max(1.0, gap * (2.0 * j - gap)) for j in range(RADIUS + SOFT_TERMS)]
    for gap in range(SOFT_TERMS)
]
cdef double[HALO] WHOLE_NUMBERS = list(range(HALO))


cdef inline Line line_of(double tau, double beta) noexcept nogil:
    # The series of kwwc(w, beta) starts with (Gamma(1 / beta) - Gamma(3 / beta) w^2 / 2) / beta.
    # At 1 / 64 of the w where those two terms are equal, the second is 2e-4 of the first.
    return Line(tau, beta, sqrt(2 * tgamma(1 / beta) / tgamma(3 / beta)) / 64)


cdef inline int count_of(const Columns *_) noexcept nogil:
    return sizeof(Columns) // sizeof(double)


cdef void call_kernel(
    Function function, const double *w, double beta, int size, double *first, double *second
) noexcept nogil:
    """Run the table engine as a ufunc would. `second` is NULL for a function with one result."""
    cdef Call call
    call.function, call.single, call.size = function, False, size
    call.operands = 4 if second else 3  # w, beta and the results
    call.data[0], call.data[1] = <char *>w, <char *>&beta
    call.data[2], call.data[3] = <char *>first, <char *>second
    call.steps[0] = call.steps[2] = call.steps[3] = sizeof(double)
    call.steps[1] = 0
    evaluate(&call)


cdef inline double reduced(Line line, double omega) noexcept nogil:
    """w = omega tau. It stays finite, or w times a vanishing slope would be NaN."""
    return min(omega * line.tau, DBL_MAX)


cdef void sample_line(
    Line line, int columns, double *omega, int size, double *values
) noexcept nogil:
    """S, in columns of `size`. This overwrites omega."""
    cdef double *w = omega
    cdef double *by_tau
    cdef double *by_beta
    cdef int i
    for i in range(size):
        w[i] = reduced(line, omega[i])
    call_kernel(Function.COSINE, w, line.beta, size, values, NULL)
    if columns > 1:
        by_tau, by_beta = values + BY_TAU * size, values + BY_BETA * size
        call_kernel(Function.COSINE_GRADIENT, w, line.beta, size, by_tau, by_beta)
        for i in range(size):
            by_tau[i] = (values[i] + w[i] * by_tau[i]) * M_1_PI  # (kwwc + w dkwwc/dw) / pi
            by_beta[i] *= line.tau * M_1_PI
    for i in range(size):
        values[i] *= line.tau * M_1_PI


cdef void line_area(Line line, int columns, double omega, double *areas) noexcept nogil:
    """The area of S from 0 to omega, which is kwwp(omega tau, beta) / pi."""
    cdef double w = reduced(line, omega)
    cdef int c
    call_kernel(Function.PRIMITIVE, &w, line.beta, 1, areas, NULL)
    if columns > 1:
        call_kernel(Function.PRIMITIVE_GRADIENT, &w, line.beta, 1, areas + BY_TAU, areas + BY_BETA)
        areas[BY_TAU] *= omega  # dw/dtau
    for c in range(columns):
        areas[c] *= M_1_PI


cdef void soften(const double *samples, int radius, Softened *soft) noexcept nogil:
    """Find the polynomial by divided differences. `samples` has S at HALO whole cells."""
    cdef int first = radius - SOFT_INSIDE, i, gap
    cdef double[SOFT_TERMS] terms
    require(RADIUS - SOFT_INSIDE + SOFT_TERMS <= HALO, "a level has the samples for it")
    for i in range(SOFT_TERMS):
        terms[i] = samples[first + i]
    for gap in range(1, SOFT_TERMS):
        for i in range(SOFT_TERMS - 1, gap - 1, -1):
            terms[i] = (terms[i] - terms[i - 1]) * INVERSE_GAPS[gap][first + i]
    soft.first, soft.terms = first, terms


cdef void add_softened(
    const Softened *soft, double sign, const double *positions, double scale, int size,
    double *values,
) noexcept nogil:
    """Add `sign` times the polynomial at scale * positions, in cells; `size` is whole vectors."""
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


cdef void replace_peak(const Softened *soft, int radius, double *samples) noexcept nogil:
    """Turn S at whole cells into its softened form."""
    require(RADIUS % MOST_LANES == 0, "a radius is whole vectors")
    require(LEAF_RADIUS % MOST_LANES == 0, "a radius is whole vectors")
    memset(samples, 0, radius * sizeof(double))
    add_softened(soft, 1, WHOLE_NUMBERS, 1, radius, samples)
