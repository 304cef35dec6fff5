# The line S(omega) = tau / pi kwwc(omega tau, beta), and its softened form: an even polynomial
# within a radius, and S beyond. Part of summation.pyx; it takes nothing from the other parts.

# Every array of values has a column for S and, in a gradient, two for dS/dtau and dS/dbeta.
# All later steps are linear in S, so they treat the columns alike.
cdef enum:
    VALUE, BY_TAU, BY_BETA, MOST_COLUMNS

# A function with a `Columns` argument is compiled for each of these types, with the number of
# columns a constant. Only the type of that argument matters.
cdef struct One:
    double of[1]

cdef struct Two:  # a gradient without dS/dbeta
    double of[BY_BETA]

cdef struct Three:
    double of[MOST_COLUMNS]

ctypedef fused Columns:
    One
    Two
    Three

cdef struct Line:
    double tau, beta
    double flat  # below this omega tau, S counts as constant

cdef struct Area:
    double omega
    double of[MOST_COLUMNS]

cdef enum:
    # The polynomial equals S at SOFT_TERMS whole cells in a row, of which the first SOFT_INSIDE
    # lie within the radius. So the two join smoothly there, and S is never needed at its peak.
    SOFT_TERMS = 11
    SOFT_INSIDE = 2
    SOFT_ROOM = (SOFT_TERMS + MOST_LANES - 1) // MOST_LANES * MOST_LANES  # whole vectors

# The polynomial in Newton's form. With u the distance in cells, and n the first node, it is
#     terms[0] + (u^2 - n^2) (terms[1] + (u^2 - (n + 1)^2) (terms[2] + ...)).
cdef struct Softened:
    double terms[SOFT_ROOM]

# A level's blocks soften the line within RADIUS if they are parents, and else within LEAF_RADIUS.
cdef enum:
    PARENT, LEAF, KINDS


cdef inline int radius_of(int kind) noexcept nogil:
    return LEAF_RADIUS if kind == LEAF else RADIUS


def _divided_differences(first):
    """[j][k]: the weight of sample j in term k, which is 1 / prod(u_j^2 - u_i^2) over i <= k."""
    squares = np.arange(first, first + SOFT_TERMS, dtype=float) ** 2
    gaps = np.subtract.outer(squares, squares) + np.identity(SOFT_TERMS)  # 1 for i = j
    weights = np.triu(1 / np.cumprod(gaps, axis=1))
    return np.pad(weights, [(0, 0), (0, SOFT_ROOM - SOFT_TERMS)]).tolist()


cdef double[KINDS][SOFT_TERMS][SOFT_ROOM] TO_NEWTON = [
    _divided_differences(radius_of(kind) - SOFT_INSIDE) for kind in range(KINDS)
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
    """S, in columns of `size`. There must be room for MOST_COLUMNS. This overwrites omega."""
    cdef double *w = omega
    cdef double *by_tau = values + BY_TAU * size
    cdef double *by_beta = values + BY_BETA * size
    cdef int i
    for i in range(size):
        w[i] = reduced(line, omega[i])
    if columns > (BY_BETA if line.beta == 1 else BY_TAU):
        call_kernel(Function.COSINE_GRADIENT, w, line.beta, size, by_tau, by_beta)
        for i in range(size):
            by_beta[i] *= line.tau * M_1_PI
    # pi dS/dtau is kwwc + w dkwwc/dw. For the Lorentzian kwwc = 1 / (1 + w^2), that is
    # kwwc (2 kwwc - 1).
    if line.beta == 1:
        for i in range(size):
            values[i] = 1 / (1 + w[i] * w[i])
            by_tau[i] = values[i] * (2 * values[i] - 1) * M_1_PI
    else:
        call_kernel(Function.COSINE, w, line.beta, size, values, NULL)
        for i in range(size if columns > BY_TAU else 0):
            by_tau[i] = (values[i] + w[i] * by_tau[i]) * M_1_PI
    for i in range(size):
        values[i] *= line.tau * M_1_PI


cdef void line_area(Line line, int columns, double omega, Area *known) noexcept nogil:
    """The area of S from 0 to omega, which is kwwp(omega tau, beta) / pi, unless it is known."""
    cdef double w = reduced(line, omega)
    cdef double *areas = known.of
    cdef int c
    if known.omega == omega:
        return
    known.omega = omega
    areas[VALUE] = evaluate_one(Function.PRIMITIVE, w, line.beta)
    if columns > BY_BETA:
        call_kernel(Function.PRIMITIVE_GRADIENT, &w, line.beta, 1, areas + BY_TAU, areas + BY_BETA)
    elif columns > BY_TAU:
        areas[BY_TAU] = evaluate_one(Function.COSINE, w, line.beta)
    if columns > BY_TAU:
        areas[BY_TAU] *= omega  # dw/dtau
    for c in range(columns):
        areas[c] *= M_1_PI


cdef inline void soften(const double *samples, int kind, Softened *soft) noexcept nogil:
    """Find the polynomial. `samples` has S at HALO whole cells."""
    cdef vec total
    cdef int v, j
    require(RADIUS - SOFT_INSIDE + SOFT_TERMS <= HALO, "a level has the samples for it")
    samples += radius_of(kind) - SOFT_INSIDE
    for v in range((SOFT_TERMS + LANES - 1) // LANES):
        total = splat(0.0)
        for j in range(min((v + 1) * LANES, <int>SOFT_TERMS)):  # later samples have no weight
            total = multiply_add(splat(samples[j]), load(TO_NEWTON[kind][j] + v * LANES), total)
        store(soft.terms + v * LANES, total)


cdef inline vec softened_at(const Softened *soft, int kind, vec u) noexcept nogil:
    """The polynomial at u cells."""
    cdef vec square = u * u, total = splat(soft.terms[SOFT_TERMS - 1])
    cdef int k, node
    for k in range(SOFT_TERMS - 2, -1, -1):
        node = radius_of(kind) - SOFT_INSIDE + k
        total = multiply_add(total, square - <double>(node * node), splat(soft.terms[k]))
    return total


cdef inline vec whole_numbers(int vector) noexcept nogil:
    return load(WHOLE_NUMBERS + vector * LANES)


cdef inline vec softened_samples(
    const double *samples, const Softened *soft, int kind, int vector
) noexcept nogil:
    """The softened line at a vector of whole cells."""
    require(RADIUS % MOST_LANES == 0, "a radius is whole vectors")
    require(LEAF_RADIUS % MOST_LANES == 0, "a radius is whole vectors")
    if vector * LANES < radius_of(kind):
        return softened_at(soft, kind, whole_numbers(vector))
    return load(samples + vector * LANES)
