# The sources: R as each level's uniform grid sees it. Part of plan.pyx.
#
# With B_j for the B-splines on cells of width h, and any kernel K that is smooth over a few cells,
#     (R * K)(x) = the sum over i of B_i(x) term_i,
#     term_i     = the sum over j of K((i - j) h) source_j,
#     source_j   = the sum over m of SHARPEN_m times the integral of R B_(j + m).
# Integrating R against B-splines blurs it, and summing B-splines blurs the result once more.
# "Sharpened" means that the filter SHARPEN has undone both in advance, so that plain samples of
# K serve as weights.
#
# Takes FARTHEST from buffers.pxi, and a layout that bins.pxi and tree.pxi have filled.

cdef enum:
    TAPS = 2 * FILTER_REACH + 1
    MOST_INTEGRALS = SOURCES + 2 * FILTER_REACH  # the filter needs more at either end
    # n points are exact up to degree 2 n - 1, and R times a B-spline has degree ORDER + 1.
    GAUSS_POINTS = (ORDER + 3) // 2

cdef double[ORDER][ORDER] BASIS = splines.basis(ORDER)  # by [power of t][B-spline]
cdef double[TAPS] SHARPEN = splines.sharpening(ORDER, FILTER_REACH)
cdef double[ORDER + 1] HALVES = splines.halves(ORDER)
_nodes, _weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
cdef double[GAUSS_POINTS] GAUSS_NODES = (_nodes + 1) / 2  # from -1 ... 1 to 0 ... 1
cdef double[GAUSS_POINTS] GAUSS_WEIGHTS = _weights / 2


cdef inline void add_moments(
    const Bin *bin, double start, double end, double cell, double *moments
) noexcept nogil:
    """Add the integrals of R t^p over what a bin shares with a cell, across which t runs from 0
    to 1. The cell's `start` and `end` are counted from the bin's start.
    """
    cdef double low = max(0.0, start), high = min(bin.end - bin.start, end), s, t, weight
    cdef int node, p
    if not high > low:
        return
    for node in range(GAUSS_POINTS):
        s = low + (high - low) * GAUSS_NODES[node]
        t = (s - start) / cell
        weight = (high - low) * GAUSS_WEIGHTS[node]
        weight *= bin.value + s * (bin.slope + s * bin.bend)
        for p in range(ORDER):
            moments[p] += weight
            weight *= t


cdef void project(
    const Layout *layout, double origin, double cell, int first, int count, double *integrals
) noexcept nogil:
    """The integrals of R against `count` B-splines, from number `first` on."""
    cdef double[MOST_INTEGRALS + ORDER - 1][ORDER] moments  # by [cell - lowest][power of t]
    cdef int lowest = first - (ORDER - 1), cells = count + ORDER - 1, i, j, p
    cdef const Bin *bin = find_bin(layout, origin + lowest * cell)
    cdef double offset, total
    memset(moments, 0, cells * sizeof(moments[0]))
    if bin == layout.bins:  # skip the empty bin; the other one ends the loop
        bin += 1
    while bin.end < FARTHEST and bin.start < origin + (lowest + cells) * cell:
        offset = (origin - bin.start) + lowest * cell  # of the lowest cell, from the bin's start
        i = <int>max(0.0, floor(-offset / cell) - 1)  # one cell early, in case of rounding
        while i < cells and offset + i * cell < bin.end - bin.start:
            add_moments(bin, offset + i * cell, offset + (i + 1) * cell, cell, moments[i])
            i += 1
        bin += 1
    for i in range(count):
        total = 0
        for j in range(ORDER):  # j cells before its last one, a B-spline is that cell's j-th
            for p in range(ORDER):
                total += BASIS[p][j] * moments[i + ORDER - 1 - j][p]
        integrals[i] = total


cdef void sharpen(const double *integrals, int count, double *sources) noexcept nogil:
    """Fill `sources`, which start as zeros. `integrals` has FILTER_REACH more at either end."""
    cdef int i, m
    for m in range(TAPS):
        for i in range(count):
            sources[i] += SHARPEN[m] * integrals[i + m]


cdef void fill_sources(Layout *layout) noexcept nogil:
    """For every block but the root, which has the core."""
    cdef double[MOST_INTEGRALS] integrals
    cdef const Block *block
    cdef Py_ssize_t i
    for i in range(1, layout.block_count):
        block = layout.blocks + i
        if block.has_sources:
            project(
                layout, block.start, ldexp(layout.cell, -block.depth),
                -HALO - FILTER_REACH, MOST_INTEGRALS, integrals,
            )
            sharpen(integrals, SOURCES, layout.sources + i * SOURCES)


cdef void coarsen(const double *fine, int first, int count, double *coarse) noexcept nogil:
    """The integrals on cells twice as wide. Both arrays start with B-spline number `first`.

    The wide B-spline j is the sum over k of HALVES[k] times the narrow one 2 j - (ORDER - 1) + k.
    """
    cdef int i, k, narrow
    for i in range(count):
        coarse[i] = 0
        for k in range(ORDER + 1):
            narrow = 2 * (first + i) - (ORDER - 1) + k
            if first <= narrow < first + count:
                coarse[i] += HALVES[k] * fine[narrow - first]


cdef void fill_core(Layout *layout) noexcept nogil:
    cdef int first = CORE_FIRST - FILTER_REACH, count = CORE_TERMS + 2 * FILTER_REACH, level
    cdef double[2][CORE_TERMS + 2 * FILTER_REACH] integrals  # of the even and the odd levels
    require(CORE_TERMS <= SOURCES, "the core fits the array of moments")
    project(layout, layout.centre, layout.cell, first, count, integrals[0])
    for level in range(CORE_LEVELS):
        sharpen(integrals[level % 2], CORE_TERMS, layout.core[level])
        coarsen(integrals[level % 2], first, count, integrals[(level + 1) % 2])
