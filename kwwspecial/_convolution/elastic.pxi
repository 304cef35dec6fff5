# The mean of R itself over each bin of the data. Part of summation.pyx.
#
# Takes FARTHEST from buffers.pxi, quadratics.pxi, the sides and rows from spans.pxi, and Points
# from means.pxi.

cdef enum:
    CHUNK = 32  # points at a time
    ELASTIC_ROWS = OMEGA_ROW + 1  # of a gradient

cdef struct Chunk:
    double x[SIDES][CHUNK]  # the ends of the data's bins
    double width[CHUNK]  # as the ends were rounded
    const Bin *bins[SIDES][CHUNK]
    double results[ELASTIC_ROWS][CHUNK]


cdef inline const Bin *bin_near(const Layout *layout, const Bin *guess, double x) noexcept nogil:
    """The bin of x. For sorted points, it is mostly a few steps from that of the last point."""
    cdef int _
    for _ in range(REACH):
        if x >= guess.end:
            guess += 1
        elif x < guess.start:
            guess -= 1
        else:
            return guess
    return find_bin(layout, x)


cdef inline void average_vector(Chunk *chunk, int first) noexcept nogil:
    cdef const Bin **low_bins = chunk.bins[LOW] + first
    cdef const Bin **high_bins = chunk.bins[HIGH] + first
    cdef vec low = load(chunk.x[LOW] + first), high = load(chunk.x[HIGH] + first)
    cdef Quadratics lower = quadratics_of(low_bins), upper = quadratics_of(high_bins)
    cdef vec width = load(chunk.width + first), zero = splat(0.0)
    cdef vec divisor = where_less(zero, width, width, splat(1.0))
    cdef vec mean = area(low_bins, low, high_bins, high) / divisor
    cdef vec slope = (height(&upper, high) - height(&lower, low)) / divisor
    # Within one bin, that difference would cancel. The slope of a quadratic is linear.
    cdef vec within = incline(&lower, multiply_add(high - low, splat(0.5), low))
    store(chunk.results[VALUE_ROW] + first, where_less(zero, width, mean, height(&lower, low)))
    store(chunk.results[OMEGA_ROW] + first, where_less(lower.start, upper.start, slope, within))


cdef void sum_elastic(const Layout *layout, const Points *points, int rows) noexcept nogil:
    cdef Chunk chunk
    cdef const Bin *low = layout.bins
    cdef const Bin *high = layout.bins
    cdef Py_ssize_t start = 0, point
    cdef double x, half
    cdef int count, vectors, i
    require(CHUNK % MOST_LANES == 0, "a chunk is whole vectors")
    while start < points.size:
        count = min(points.size - start, <Py_ssize_t>CHUNK)
        vectors = (count + LANES - 1) // LANES
        for i in range(vectors * LANES):
            point = start + min(i, count - 1)  # unused lanes repeat the last point
            x, half = points.omega[point], 0.5 * width_of(points, point)
            if fabs(x) > FARTHEST:
                x, half = FARTHEST, 0
            chunk.x[LOW][i], chunk.x[HIGH][i] = max(x - half, -FARTHEST), min(x + half, FARTHEST)
            chunk.width[i] = (x + half) - (x - half)
            low = chunk.bins[LOW][i] = bin_near(layout, low, chunk.x[LOW][i])
            high = chunk.bins[HIGH][i] = bin_near(layout, high, chunk.x[HIGH][i])
        for i in range(vectors):
            average_vector(&chunk, i * LANES)
        for i in range(rows):
            memcpy(
                points.results + i * points.size + start, chunk.results[i], count * sizeof(double)
            )
        start += count
