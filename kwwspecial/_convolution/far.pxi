# The far field: R convolved with the softened line, as a uniform spline on each block.
# A block refines its parent's spline, and adds what its own, less softened line has more.

cdef enum:
    GROUP = 3  # vectors of sums that stay in registers together
    SAMPLES = 136  # from the core to the far end of an outer block
    BASIS_VECTORS = 8 // LANES

# The work of one level of the tree
cdef struct Level:
    double cell
    double samples[3][HALO]  # the line at whole cells
    Softened soft[2][3]  # within RADIUS and within LEAF_RADIUS
    double stencil[2][3][HALO]  # for a parent and for a leaf
    double terms[3][TERMS]  # of its latest block
    Near near

# By [derivative][power of t][coefficient], for the primitive's B-splines
cdef double[3][8][8] BASIS = [splines.basis(ORDER + 1, n) for n in range(3)]


cdef void start_level(Level *level, int columns, const double *odd, int stride) noexcept nogil:
    """Make a level's stencils. Its parent has the line at the even cells."""
    cdef double *samples
    cdef double *stencil
    cdef int c, i, kind, radius
    level.cell = level[-1].cell / 2
    for c in range(columns):
        samples = level.samples[c]
        for i in range(HALO // 2):
            samples[2 * i], samples[2 * i + 1] = level[-1].samples[c][i], odd[c * stride + i]
        for kind in range(2):
            radius, stencil = LEAF_RADIUS if kind else RADIUS, level.stencil[kind][c]
            soften(samples, radius, &level.soft[kind][c])
            memcpy(stencil, samples, HALO * sizeof(double))
            replace_core(&level.soft[kind][c], radius, stencil)
            add_softened(&level[-1].soft[0][c], -1, WHOLE_NUMBERS, 0.5, HALO, stencil)


cdef void soften_top(const double *samples, Softened *soft, double *kernel) noexcept nogil:
    """From S at SAMPLES whole cells, the softened line on both sides; zero is at SAMPLES."""
    cdef int i
    soften(samples, RADIUS, soft)
    memcpy(kernel + SAMPLES, samples, SAMPLES * sizeof(double))
    replace_core(soft, RADIUS, kernel + SAMPLES)
    for i in range(1, SAMPLES):
        kernel[SAMPLES - i] = kernel[SAMPLES + i]


cdef void sum_core(
    const double *kernel, const double *core, int start, double *terms
) noexcept nogil:
    """The spline of a block without a parent, which starts `start` cells from the centre."""
    cdef vec[2 * GROUP] sums
    cdef int group, j, v
    kernel += SAMPLES + start - CORE_FIRST
    for group in range(TERMS // (2 * GROUP * LANES)):
        for v in range(2 * GROUP):
            sums[v] = splat(0.0)
        for j in range(CORE_TERMS):
            for v in range(2 * GROUP):
                sums[v] = multiply_add(load(kernel + v * LANES - j), splat(core[j]), sums[v])
        for v in range(2 * GROUP):
            store(terms + v * LANES, sums[v])
        kernel, terms = kernel + 2 * GROUP * LANES, terms + 2 * GROUP * LANES


cdef void add_stencil(const double *stencil, const double *sources, double *terms) noexcept nogil:
    """Apply an even stencil. Taps that lie LANES apart follow each other, and share loads."""
    cdef vec[2][GROUP] sums
    cdef int group, phase, step, m, v
    sources += HALO
    for group in range(TERMS // (GROUP * LANES)):
        for v in range(GROUP):  # the loop takes the middle tap twice
            sums[0][v] = load(terms + v * LANES)
            sums[1][v] = load(sources + v * LANES) * -stencil[0]
        for phase in range(LANES):
            for step in range(HALO // LANES):
                m = phase + step * LANES
                for v in range(GROUP):
                    sums[step % 2][v] = multiply_add(
                        load(sources + v * LANES - m) + load(sources + v * LANES + m),
                        splat(stencil[m]), sums[step % 2][v],
                    )
        for v in range(GROUP):
            store(terms + v * LANES, sums[0][v] + sums[1][v])
        sources, terms = sources + GROUP * LANES, terms + GROUP * LANES


cdef inline void refine(const double *parent, double *terms) noexcept nogil:
    """The same spline on cells half as wide. The weights are the binomial coefficients of 7."""
    cdef vec a, b, c, d, even, odd
    cdef int i
    for i in range(TERMS // 2 // LANES):
        a, b, c, d = load(parent), load(parent + 1), load(parent + 2), load(parent + 3)
        even = multiply_add(a, splat(7.0), d) + multiply_add(b, splat(35.0), 21.0 * c)
        odd = multiply_add(d, splat(7.0), a) + multiply_add(c, splat(35.0), 21.0 * b)
        store_in_turns(terms, even * splat(1 / 64.0), odd * splat(1 / 64.0))
        parent, terms = parent + LANES, terms + 2 * LANES


cdef inline void running_sum(const double *terms, double cell, double *primitive) noexcept nogil:
    """The primitive's terms. Each adds LANES terms to the one that is LANES before it."""
    cdef vec total, step
    cdef int i, j
    primitive[0] = 0
    for j in range(1, LANES):
        primitive[j] = primitive[j - 1] + terms[j - 1] * cell
    total = load(primitive)
    for i in range(1, TERMS // LANES):
        step = load(terms + (i - 1) * LANES)
        for j in range(1, LANES):
            step += load(terms + (i - 1) * LANES + j)
        total += step * cell
        store(primitive + i * LANES, total)


cdef inline void weights_at(double t, int order, vec *weights) noexcept nogil:
    """A derivative of the eight B-splines, at the fraction t of a cell."""
    cdef vec[8] terms
    cdef int p, v
    for v in range(BASIS_VECTORS):
        for p in range(8):
            terms[p] = load(BASIS[order][p] + v * LANES)
        weights[v] = derivative(terms, splat(t), 0)


cdef inline vec weighted(const vec *weights, const double *terms) noexcept nogil:
    cdef vec total = weights[0] * load(terms)
    cdef int v
    for v in range(1, BASIS_VECTORS):
        total = multiply_add(weights[v], load(terms + v * LANES), total)
    return total
