# The far field: R convolved with the softened line, as a uniform spline on each block.
# A block refines its parent's spline, and adds what its own, less softened line has more.

cdef enum:
    STRIDE = 6  # vectors of sums that stay in registers
    SAMPLES = 144  # from the core to the far end of an outer block
    BASIS_VECTORS = 8 // LANES

# The work of one level of the tree
cdef struct Level:
    double cell
    Softened soft[2][3]  # within RADIUS and within LEAF_RADIUS
    double stencil[2][3][HALO]  # for a parent and for a leaf
    double terms[3][TERMS]  # of its latest block
    Near near

# By [derivative][power of t][coefficient], for the primitive's B-splines
cdef double[3][8][8] BASIS = [splines.basis(ORDER + 1, n) for n in range(3)]


cdef void start_levels(Line line, int columns, const Layout *layout, Level *levels) noexcept nogil:
    cdef double[3][HALO] samples
    cdef Level *level
    cdef int depth, c, kind, radius
    for depth in range(1, layout.depth + 1):
        level = levels + depth
        level.cell = level[-1].cell / 2
        sample_line(line, columns, WHOLE_NUMBERS, level.cell, HALO, samples[0], HALO)
        for c in range(columns):
            for kind in range(2):
                radius = LEAF_RADIUS if kind else RADIUS
                soften(samples[c], radius, &level.soft[kind][c])
                memcpy(level.stencil[kind][c], samples[c], sizeof(samples[c]))
                replace_core(&level.soft[kind][c], radius, level.stencil[kind][c])
                add_softened(
                    &level[-1].soft[0][c], -1, WHOLE_NUMBERS, 0.5, HALO, level.stencil[kind][c]
                )


cdef void sample_top(
    Line line, int columns, double cell, Softened *soft, double[3][2 * SAMPLES] kernel
) noexcept nogil:
    """The softened line at whole cells on both sides; zero is at SAMPLES."""
    cdef int c, i
    sample_line(line, columns, WHOLE_NUMBERS, cell, SAMPLES, kernel[0] + SAMPLES, 2 * SAMPLES)
    for c in range(columns):
        soften(kernel[c] + SAMPLES, RADIUS, soft + c)
        replace_core(soft + c, RADIUS, kernel[c] + SAMPLES)
        for i in range(1, SAMPLES):
            kernel[c][SAMPLES - i] = kernel[c][SAMPLES + i]


cdef void sum_core(const double *kernel, const double *core, int start, double *terms) noexcept nogil:
    """The spline of a block without a parent, which starts `start` cells from the centre."""
    cdef vec[STRIDE] sums
    cdef const double *line
    cdef int group, first, j, v
    for group in range(TERMS // (STRIDE * LANES)):
        first = group * STRIDE * LANES
        for v in range(STRIDE):
            sums[v] = splat(0.0)
        for j in range(CORE_TERMS):
            line = kernel + SAMPLES + start + first - (CORE_FIRST + j)
            for v in range(STRIDE):
                sums[v] = multiply_add(load(line + v * LANES), splat(core[j]), sums[v])
        for v in range(STRIDE):
            store(terms + first + v * LANES, sums[v])


cdef inline void refine(const double *parent, double *terms) noexcept nogil:
    """The same spline on cells half as wide."""
    cdef double[TERMS] fine
    cdef int i
    for i in range(TERMS // 2):
        fine[2 * i] = (7 * parent[i] + 35 * parent[i + 1] + 21 * parent[i + 2] + parent[i + 3]) / 64
        fine[2 * i + 1] = (
            parent[i] + 21 * parent[i + 1] + 35 * parent[i + 2] + 7 * parent[i + 3]
        ) / 64
    memcpy(terms, fine, sizeof(fine))


cdef void add_stencil(
    const double *stencil, const double *sources, double *terms, const Columns *columns
) noexcept nogil:
    cdef int vectors = STRIDE if Columns is One else 3, group, first, m, v, c
    cdef vec[3][STRIDE] sums
    cdef const double *middle
    cdef vec pair
    for group in range(TERMS // (vectors * LANES)):
        first = group * vectors * LANES
        middle = sources + HALO + first
        for c in range(count_of(columns)):
            for v in range(vectors):
                sums[c][v] = load(middle + v * LANES) * stencil[c * HALO]
        for m in range(1, HALO):
            for v in range(vectors):
                pair = load(middle + v * LANES - m) + load(middle + v * LANES + m)
                for c in range(count_of(columns)):
                    sums[c][v] = multiply_add(pair, splat(stencil[c * HALO + m]), sums[c][v])
        for c in range(count_of(columns)):
            for v in range(vectors):
                middle = terms + c * TERMS + first + v * LANES
                store(<double *>middle, load(middle) + sums[c][v])


cdef inline void integrate_terms(const double *terms, double cell, double *primitive) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(TERMS):
        primitive[i] = total
        total += terms[i] * cell


cdef inline void weights_at(double t, int order, vec *weights) noexcept nogil:
    cdef int p, v
    for v in range(BASIS_VECTORS):
        weights[v] = load(BASIS[order][7] + v * LANES)
        for p in range(6, -1, -1):
            weights[v] = multiply_add(weights[v], splat(t), load(BASIS[order][p] + v * LANES))


cdef inline double weighted(const vec *weights, const double *terms) noexcept nogil:
    cdef vec total = weights[0] * load(terms)
    cdef int v
    for v in range(1, BASIS_VECTORS):
        total = multiply_add(weights[v], load(terms + v * LANES), total)
    return sum_of_lanes(total)
