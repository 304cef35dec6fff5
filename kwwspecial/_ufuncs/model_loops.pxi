# Loops in float64 for kwwspecial.models, which has screened tau and beta.

cdef enum:
    BINS_AT_ONCE = 128

# A difference of primitives loses the digits of (distance / width), times at most 15.
# Bins narrower than this share of their distance from zero take the Gauss rule instead.
cdef double NARROW = 1e-3
# The Gaussian's logarithm is up to 1500 times as steep as that of omega.
cdef double NARROW_GAUSSIAN = 1e-4
# Q is flat over this much of omega tau, at every beta.
cdef double FLAT = 1e-25

cdef struct Bin:
    double start, end, width, tau, beta
    bint is_narrow
    int first  # of its points

# Arguments of the kernel
cdef struct Points:
    double w[3 * BINS_AT_ONCE]
    double b[3 * BINS_AT_ONCE]
    int size


cdef inline double *element(char **data, Sizes steps, int operand, Py_ssize_t i) noexcept nogil:
    return <double *>(data[operand] + i * steps[operand])


cdef void product_loop(char **data, Sizes size, Sizes steps, void *task) noexcept nogil:
    """A product without NumPy's warnings, since np.errstate takes longer than a short call."""
    cdef DoubleState state = enter_doubles()
    cdef double product
    cdef Py_ssize_t i
    for i in range(size[0]):
        product = element(data, steps, 0, i)[0] * element(data, steps, 1, i)[0]
        element(data, steps, 2, i)[0] = product
    leave_doubles(state)


cdef inline void add_point(Points *points, double w, double b) noexcept nogil:
    points.w[points.size], points.b[points.size] = w, b
    points.size += 1


cdef void evaluate_points(Function function, const Points *points, double *values) noexcept nogil:
    cdef Call call
    call.function, call.single, call.operands, call.size = function, False, 3, points.size
    call.data[0], call.data[1], call.data[2] = <char *>points.w, <char *>points.b, <char *>values
    call.steps[0] = call.steps[1] = call.steps[2] = sizeof(double)
    evaluate(&call)


cdef inline void place_bin(Bin *bin, Points *edges, Points *nodes) noexcept nogil:
    """Add its Gauss-Legendre nodes, or its edges; neighbours share one."""
    cdef double share = NARROW_GAUSSIAN if bin.beta == 2 else NARROW
    cdef double start = bin.start * bin.tau, centre = bin.end / 2 + bin.start / 2
    cdef int i, last = edges.size - 1
    bin.is_narrow = bin.width <= share * fabs(bin.end) + FLAT / bin.tau
    if bin.is_narrow:
        bin.first = nodes.size
        for i in range(-1, 2):
            add_point(nodes, (centre + i * sqrt(0.15) * bin.width) * bin.tau, bin.beta)
        return
    if last < 0 or edges.w[last] != start or edges.b[last] != bin.beta:
        add_point(edges, start, bin.beta)
    bin.first = edges.size - 1
    add_point(edges, bin.end * bin.tau, bin.beta)


cdef void bin_loop(char **data, Sizes size, Sizes steps, void *task) noexcept nogil:
    """The spectrum's mean from (start, end, width, tau, beta), to 1e-10 for any bin.

    The caller may know the positive width more precisely than a subtraction would give it.
    """
    cdef DoubleState state = enter_doubles()
    cdef Bin[BINS_AT_ONCE] bins
    cdef Points edges, nodes
    cdef double[3 * BINS_AT_ONCE] primitive, tail, line
    cdef double mean
    cdef Bin *bin
    cdef Py_ssize_t done = 0
    cdef int count, i, j
    while done < size[0]:
        count, edges.size, nodes.size = min(size[0] - done, <Py_ssize_t>BINS_AT_ONCE), 0, 0
        for i in range(count):
            for j in range(5):
                (<double *>(bins + i))[j] = element(data, steps, j, done + i)[0]
            place_bin(bins + i, &edges, &nodes)
        evaluate_points(Function.COSINE, &nodes, line)
        evaluate_points(Function.PRIMITIVE, &edges, primitive)
        for j in range(edges.size):
            edges.w[j] = fabs(edges.w[j])
        evaluate_points(Function.COMPLEMENT, &edges, tail)
        for i in range(count):
            bin, j = bins + i, bins[i].first
            if bin.is_narrow:
                mean = (5 / 18.0 * line[j] + 8 / 18.0 * line[j + 1]) + 5 / 18.0 * line[j + 2]
                mean *= bin.tau / M_PI
            # Whichever of P and pi/2 - P is the smaller cancels less.
            elif tail[j] + tail[j + 1] < M_PI / 2 and (primitive[j] > 0) == (primitive[j + 1] > 0):
                mean = fabs(tail[j + 1] - tail[j]) / M_PI / bin.width
            else:
                mean = fabs(primitive[j + 1] - primitive[j]) / M_PI / bin.width
            element(data, steps, 5, done + i)[0] = mean
        done += count
    leave_doubles(state)
