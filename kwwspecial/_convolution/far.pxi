# The far field: R convolved with the softened line, as a uniform spline on each block.
# Part of summation.pyx.
#
# With S_l for the line as level l softens it,
#     R * S_l = R * S_(l - 1) + R * (S_l - S_(l - 1)).
# A block gets the first term by refining its parent's spline, which is exact. The difference in
# the second, sampled at whole cells, is the level's stencil. It vanishes from HALO cells on, so
#     term_i += the sum over |m| < HALO of stencil_|m| source_(i + m);
# sources.pxi says why. A block without a parent sums S_l itself over the core.
#
# Takes the columns, Softened, WHOLE_NUMBERS, soften, add_softened and replace_peak from line.pxi,
# POWERS and polynomial from polynomial.pxi, and Near from near.pxi.

cdef enum:
    GROUP = 3  # twice as many vectors of sums stay in registers together

cdef enum:
    # The most cells between a term and a source of the core: from the first source to the last
    # term of the outer block on the right, which starts CELLS / 2 from the centre.
    LONGEST_LAG = CELLS // 2 + (TERMS - 1) - CORE_FIRST
    # The line at 0 ... LONGEST_LAG cells, rounded up to the table engine's widest vectors
    SAMPLES = (LONGEST_LAG // 8 + 1) * 8
    BASIS_VECTORS = POWERS // LANES
    BASIS_DERIVATIVES = 3  # the primitive, the density and its slope

# A level's blocks soften the line within RADIUS if they are parents, and else within LEAF_RADIUS.
cdef enum:
    PARENT, LEAF, KINDS

# The work of one level of the tree. Levels form an array, so level[-1] is the one above.
cdef struct Level:
    double cell
    double samples[MOST_COLUMNS][HALO]  # the line at whole cells
    Softened soft[KINDS][MOST_COLUMNS]
    double stencil[KINDS][MOST_COLUMNS][HALO]
    double terms[MOST_COLUMNS][TERMS]  # of its latest block
    Near near

# By [derivative][power of t][B-spline], for the primitive, whose order is one higher
cdef double[BASIS_DERIVATIVES][POWERS][POWERS] BASIS = [
    splines.basis(ORDER + 1, derivative) for derivative in range(BASIS_DERIVATIVES)
]


cdef void start_level(Level *level, int columns, const double *odd, int stride) noexcept nogil:
    """Make a level's stencils from the line at its odd cells; its parent has the even ones."""
    cdef double *samples
    cdef double *stencil
    cdef int c, i, kind, radius
    level.cell = level[-1].cell / 2
    for c in range(columns):
        samples = level.samples[c]
        for i in range(HALO // 2):
            samples[2 * i], samples[2 * i + 1] = level[-1].samples[c][i], odd[c * stride + i]
        for kind in range(KINDS):
            radius, stencil = LEAF_RADIUS if kind == LEAF else RADIUS, level.stencil[kind][c]
            soften(samples, radius, &level.soft[kind][c])
            memcpy(stencil, samples, HALO * sizeof(double))
            replace_peak(&level.soft[kind][c], radius, stencil)
            # A cell is half of the parent's, so all of the stencil lies within its polynomial.
            add_softened(&level[-1].soft[PARENT][c], -1, WHOLE_NUMBERS, 0.5, HALO, stencil)


cdef void soften_top(const double *samples, Softened *soft, double *kernel) noexcept nogil:
    """From S at SAMPLES whole cells, the softened line on both sides; zero is at SAMPLES."""
    cdef int i
    require(HALO <= SAMPLES, "the root has the samples that any level has")
    soften(samples, RADIUS, soft)
    memcpy(kernel + SAMPLES, samples, SAMPLES * sizeof(double))
    replace_peak(soft, RADIUS, kernel + SAMPLES)
    for i in range(1, SAMPLES):
        kernel[SAMPLES - i] = kernel[SAMPLES + i]


cdef void sum_core(
    const double *kernel, const double *core, int start, double *terms
) noexcept nogil:
    """The spline of a block without a parent, which starts `start` cells from the centre.

    Term i is the sum over j of core[j] times the kernel at (start + i) - (CORE_FIRST + j) cells.
    """
    cdef vec[2 * GROUP] sums
    cdef int group, j, v
    require(TERMS % (2 * GROUP * MOST_LANES) == 0, "the terms of a block are whole groups")
    require(LONGEST_LAG < SAMPLES, "the kernel reaches the outer block on the right")
    require(CELLS + CORE_LAST < SAMPLES, "the kernel reaches the outer block on the left")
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
    cdef vec[2][GROUP] sums  # two sets take turns, so that an addition need not wait for the last
    cdef int group, phase, step, m, v
    sources += HALO  # to B-spline number 0
    for group in range(TERMS // (GROUP * LANES)):
        for v in range(GROUP):
            sums[0][v] = load(terms + v * LANES)
            sums[1][v] = load(sources + v * LANES) * -stencil[0]  # the loop takes m = 0 twice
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
    """The same spline on cells half as wide.

    The weights are those of splines.halves: 1, 7, 21, 35, 35, 21, 7, 1, over 64. The terms 2 i
    and 2 i + 1 each take every other one, for the parent's terms i to i + 3.
    """
    cdef vec a, b, c, d, even, odd
    cdef int i
    require(ORDER == 7, "the weights are written out")
    for i in range(TERMS // 2 // LANES):
        a, b, c, d = load(parent), load(parent + 1), load(parent + 2), load(parent + 3)
        even = multiply_add(a, splat(7.0), d) + multiply_add(b, splat(35.0), 21.0 * c)
        odd = multiply_add(d, splat(7.0), a) + multiply_add(c, splat(35.0), 21.0 * b)
        store_in_turns(terms, even * splat(1 / 64.0), odd * splat(1 / 64.0))
        parent, terms = parent + LANES, terms + 2 * LANES


cdef inline void running_sum(const double *terms, double cell, double *primitive) noexcept nogil:
    """The terms of a spline's primitive: number j is `cell` times the sum of the terms before j.

    After the first vector, each adds LANES terms to the one that is LANES before it.
    """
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


cdef inline void weights_at(double t, int derivative, vec *weights) noexcept nogil:
    """A derivative by t of the primitive's B-splines, at the fraction t of a cell."""
    cdef vec[POWERS] terms
    cdef int p, v
    require(ORDER + 1 == POWERS, "the primitive is a polynomial of polynomial.pxi")
    for v in range(BASIS_VECTORS):
        for p in range(POWERS):
            terms[p] = load(BASIS[derivative][p] + v * LANES)
        weights[v] = polynomial(terms, splat(t), 0)


cdef inline vec weighted(const vec *weights, const double *terms) noexcept nogil:
    """A spline's value, as the sum of the result's lanes."""
    cdef vec total = weights[0] * load(terms)
    cdef int v
    for v in range(1, BASIS_VECTORS):
        total = multiply_add(weights[v], load(terms + v * LANES), total)
    return total
