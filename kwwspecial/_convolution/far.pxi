# The far field: R convolved with the softened line, as a uniform spline on each block.
# A block refines its parent's spline, and adds what its own, less softened line has more.

cdef enum:
    STRIDE = 6  # vectors of sums that stay in registers
    SAMPLES = 136  # from the core to the far end of an outer block
    BASIS_VECTORS = 8 // LANES

# The work of one level of the tree
cdef struct Level:
    double cell
    double samples[3][HALO]  # the line at whole cells
    Softened soft[2][3]  # within RADIUS and within LEAF_RADIUS
    double stencil[2][3][2 * HALO]  # for a parent and for a leaf
    double terms[3][TERMS]  # of its latest block
    Near near

# By [derivative][power of t][coefficient], for the primitive's B-splines
cdef double[3][8][8] BASIS = [splines.basis(ORDER + 1, n) for n in range(3)]


cdef inline void mirror(double *middle, int size) noexcept nogil:
    cdef int i
    for i in range(1, size):
        middle[-i] = middle[i]


cdef void start_level(Level *level, int columns, const double *odd, int stride) noexcept nogil:
    """Make a level's stencils. Its parent has the line at the even cells."""
    cdef double *samples
    cdef double *middle
    cdef int c, i, kind, radius
    level.cell = level[-1].cell / 2
    for c in range(columns):
        samples = level.samples[c]
        for i in range(HALO // 2):
            samples[2 * i], samples[2 * i + 1] = level[-1].samples[c][i], odd[c * stride + i]
        for kind in range(2):
            radius, middle = LEAF_RADIUS if kind else RADIUS, level.stencil[kind][c] + HALO
            soften(samples, radius, &level.soft[kind][c])
            memcpy(middle, samples, HALO * sizeof(double))
            replace_core(&level.soft[kind][c], radius, middle)
            add_softened(&level[-1].soft[0][c], -1, WHOLE_NUMBERS, 0.5, HALO, middle)
            mirror(middle, HALO)


cdef void soften_top(const double *samples, Softened *soft, double *kernel) noexcept nogil:
    """From S at SAMPLES whole cells, the softened line on both sides; zero is at SAMPLES."""
    soften(samples, RADIUS, soft)
    memcpy(kernel + SAMPLES, samples, SAMPLES * sizeof(double))
    replace_core(soft, RADIUS, kernel + SAMPLES)
    mirror(kernel + SAMPLES, SAMPLES)


cdef void add_stencil(const double *stencil, const double *sources, double *terms) noexcept nogil:
    """Taps that lie LANES apart share their loads, which would otherwise set the pace."""
    cdef vec[STRIDE] sums
    cdef vec[STRIDE] window
    cdef const double *source
    cdef int group, phase, step, v
    for group in range(TERMS // (STRIDE * LANES)):
        for v in range(STRIDE):
            sums[v] = load(terms + v * LANES)
        for phase in range(LANES):
            source = sources + phase
            for v in range(1, STRIDE):
                window[v] = load(source + (v - 1) * LANES)
            for step in range(2 * HALO // LANES):
                for v in range(STRIDE - 1):
                    window[v] = window[v + 1]
                window[STRIDE - 1] = load(source + (step + STRIDE - 1) * LANES)
                for v in range(STRIDE):
                    sums[v] = multiply_add(window[v], splat(stencil[phase + step * LANES]), sums[v])
        for v in range(STRIDE):
            store(terms + v * LANES, sums[v])
        sources, terms = sources + STRIDE * LANES, terms + STRIDE * LANES


cdef void sum_core(const double *kernel, const double *core, int start, double *terms) noexcept nogil:
    """The spline of a block without a parent, which starts `start` cells from the centre."""
    memset(terms, 0, TERMS * sizeof(double))
    add_stencil(core, kernel + SAMPLES + start - CORE_LAST, terms)


cdef inline void refine(const double *parent, double *terms) noexcept nogil:
    """The same spline on cells half as wide."""
    cdef vec a, b, c, d, even, odd
    cdef int i
    for i in range(TERMS // 2 // LANES):
        a, b, c, d = load(parent), load(parent + 1), load(parent + 2), load(parent + 3)
        even = (multiply_add(a, splat(7.0), d) + multiply_add(b, splat(35.0), 21.0 * c))
        odd = (multiply_add(d, splat(7.0), a) + multiply_add(c, splat(35.0), 21.0 * b))
        store_in_turns(terms, even * splat(1 / 64.0), odd * splat(1 / 64.0))
        parent, terms = parent + LANES, terms + 2 * LANES


cdef inline void integrate_terms(const double *terms, double cell, double *primitive) noexcept nogil:
    """The running sum. Each element adds LANES terms to the one that is LANES before it."""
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
