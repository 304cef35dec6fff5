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
# Takes POWERS from polynomial.pxi, the columns and Softened with its functions from line.pxi, and
# Near from near.pxi.

cdef enum:
    MOST_GROUP = 9  # vectors of sums in a column that stay in registers together
    # Taps that lie so far apart follow each other, since they share loads. It does not depend on
    # LANES, so that every width of vector gives the same bits.
    TAP_STRIDE = 4

cdef enum:
    # The most cells between a term and a source of the core: from the first source to the last
    # term of the outer block on the right, which starts CELLS / 2 from the centre.
    LONGEST_LAG = CELLS // 2 + (TERMS - 1) - CORE_FIRST
    SAMPLES = (LONGEST_LAG // MOST_LANES + 1) * MOST_LANES  # the line at 0 ... LONGEST_LAG cells
    # The same for the root: from the last source to its first term
    ROOT_SAMPLES = ((CELLS // 2 + CORE_LAST) // MOST_LANES + 1) * MOST_LANES
    BASIS_DERIVATIVES = 3  # the primitive, the density and its slope

# The work of one level of the tree. Levels form an array, so level[-1] is the one above.
cdef struct Level:
    vec unused  # so that the arrays of all levels start with a whole vector
    double samples[MOST_COLUMNS][HALO]  # the line at whole cells
    Softened soft[KINDS][MOST_COLUMNS]
    double stencil[KINDS][MOST_COLUMNS][HALO]
    double terms[MOST_COLUMNS][TERMS]  # of its latest block
    Near near
    double cell

# By [derivative][power of the offset][B-spline], for the primitive, whose order is one higher
cdef double[BASIS_DERIVATIVES][POWERS][POWERS] BASIS = [
    splines.basis(ORDER + 1, derivative, origin=0.5) for derivative in range(BASIS_DERIVATIVES)
]


cdef void start_level(Level *level, int columns, const double *odd, int stride) noexcept nogil:
    """Make a level's stencils from the line at its odd cells; its parent has the even ones."""
    cdef double *samples
    cdef vec above
    cdef int c, i, kind
    level.cell = level[-1].cell / 2
    for c in range(columns):
        samples = level.samples[c]
        for i in range(HALO // 2 // LANES):
            store_in_turns(
                samples + 2 * i * LANES, load(level[-1].samples[c] + i * LANES),
                load(odd + i * LANES),
            )
        odd += stride
        soften(samples, PARENT, &level.soft[PARENT][c])
        soften(samples, LEAF, &level.soft[LEAF][c])
        for i in range(HALO // LANES):
            # A cell is half of the parent's, so all of the stencil lies within its polynomial.
            above = softened_at(&level[-1].soft[PARENT][c], PARENT, 0.5 * whole_numbers(i))
            for kind in range(KINDS):
                store(
                    level.stencil[kind][c] + i * LANES,
                    softened_samples(samples, &level.soft[kind][c], kind, i) - above,
                )


cdef inline void soften_top(
    const double *samples, int size, Softened *soft, double *kernel
) noexcept nogil:
    """From S at `size` whole cells, the softened line on both sides; zero is at SAMPLES."""
    cdef int i
    require(ROOT_SAMPLES - HALO >= 0, "the root has the samples that any level has")
    soften(samples, PARENT, soft)
    for i in range(size // LANES):
        store(kernel + SAMPLES + i * LANES, softened_samples(samples, soft, PARENT, i))
    for i in range(1, size):
        kernel[SAMPLES - i] = kernel[SAMPLES + i]


cdef void sum_core(
    const double *kernel, const double *core, int start, double *terms
) noexcept nogil:
    """The spline of a block without a parent, which starts `start` cells from the centre.

    Term i is the sum over j of core[j] times the kernel at (start + i) - (CORE_FIRST + j) cells.
    """
    cdef vec[MOST_GROUP] sums
    cdef int group, j, v
    require(TERMS % (MOST_GROUP * MOST_LANES) == 0, "the terms of a block are whole groups")
    require(LONGEST_LAG < SAMPLES, "the kernel reaches the outer block on the right")
    require(CELLS + CORE_LAST < SAMPLES, "the kernel reaches the outer block on the left")
    require(TERMS - CELLS // 2 - CORE_FIRST <= ROOT_SAMPLES, "it reaches the root's last term")
    kernel += SAMPLES + start - CORE_FIRST
    for group in range(TERMS // (MOST_GROUP * LANES)):
        for v in range(MOST_GROUP):
            sums[v] = splat(0.0)
        for j in range(CORE_TERMS):
            for v in range(MOST_GROUP):
                sums[v] = multiply_add(load(kernel + v * LANES - j), splat(core[j]), sums[v])
        for v in range(MOST_GROUP):
            store(terms + v * LANES, sums[v])
        kernel, terms = kernel + MOST_GROUP * LANES, terms + MOST_GROUP * LANES


cdef void add_stencils(
    const double *stencils, const double *sources, double *terms, const Columns *columns
) noexcept nogil:
    """Apply each column's even stencil. The columns share the sum of two sources."""
    # As many vectors of sums as the registers hold; with the widest vectors, there are more.
    cdef int size = MOST_GROUP if LANES == 8 else 6 if Columns is One else 3
    cdef vec[MOST_COLUMNS][MOST_GROUP] sums
    cdef vec pair
    cdef double *target
    cdef int group, phase, step, m, v, c
    require(TERMS % (MOST_GROUP * MOST_LANES) == 0, "the terms of a block are whole groups")
    require(TERMS % (6 * 4) == 0, "they are also whole groups of the narrower vectors")
    require(HALO % TAP_STRIDE == 0, "the phases cover the stencil")
    sources += HALO  # to B-spline number 0
    for group in range(TERMS // (size * LANES)):
        for c in range(count_of(columns)):
            for v in range(size):  # the loop takes m = 0 twice
                sums[c][v] = load(sources + v * LANES) * -stencils[c * HALO]
        for phase in range(TAP_STRIDE):
            for step in range(HALO // TAP_STRIDE):
                m = phase + step * TAP_STRIDE
                for v in range(size):
                    pair = load(sources + v * LANES - m) + load(sources + v * LANES + m)
                    for c in range(count_of(columns)):
                        sums[c][v] = multiply_add(pair, splat(stencils[c * HALO + m]), sums[c][v])
        for c in range(count_of(columns)):
            for v in range(size):
                target = terms + c * TERMS + v * LANES
                store(target, load(target) + sums[c][v])
        sources, terms = sources + size * LANES, terms + size * LANES


cdef inline void refine(const double *parent, double *terms) noexcept nogil:
    """The same spline on cells half as wide.

    The weights are those of splines.halves: 1, 7, 21, 35, 35, 21, 7, 1, over 64. The terms 2 i
    and 2 i + 1 each take every other one, for the parent's terms i to i + 3.
    """
    cdef vec a, b, c, d, even, odd
    cdef int v, i
    require(ORDER == 7, "the weights are written out")
    for v in range((TERMS // 2 + LANES - 1) // LANES):
        i = min(v * LANES, TERMS // 2 - LANES)  # the last vector may overlap the one before
        a, b = load(parent + i), load(parent + i + 1)
        c, d = load(parent + i + 2), load(parent + i + 3)
        even = multiply_add(a, splat(7.0), d) + multiply_add(b, splat(35.0), 21.0 * c)
        odd = multiply_add(d, splat(7.0), a) + multiply_add(c, splat(35.0), 21.0 * b)
        store_in_turns(terms + 2 * i, even * splat(1 / 64.0), odd * splat(1 / 64.0))


cdef inline void running_sum(const double *terms, double cell, double *primitive) noexcept nogil:
    """The terms of a spline's primitive: number j is `cell` times the sum of the terms before j.

    After the first MOST_LANES, each adds so many terms to the one that is so far before it.
    """
    cdef vec step
    cdef int i, j
    primitive[0] = 0
    for j in range(1, MOST_LANES):
        primitive[j] = primitive[j - 1] + terms[j - 1] * cell
    for i in range((TERMS - MOST_LANES) // LANES):
        step = load(terms + i * LANES)
        for j in range(1, MOST_LANES):
            step += load(terms + i * LANES + j)
        step = multiply_add(step, splat(cell), load(primitive + i * LANES))
        store(primitive + MOST_LANES + i * LANES, step)


cdef inline vec spline_at(const vec *terms, vec offset, int derivative) noexcept nogil:
    """A derivative of the primitive's spline, `offset` cells from the middle of a cell.

    B-spline i is the mirror image of B-spline POWERS - 1 - i. So the part of its polynomial that
    has the parity of the derivative takes the sum of their terms, and the rest their difference.
    """
    cdef vec square = offset * offset, part
    cdef vec[2] parts  # with the even and the odd powers
    cdef int i, odd, p, top
    require(ORDER + 1 == POWERS, "load_rows reads the terms of a cell")
    for odd in range(2):
        parts[odd] = splat(0.0)
        top = (POWERS - 1 - derivative - odd) // 2
        for i in range(POWERS // 2):
            part = splat(BASIS[derivative][2 * top + odd][i])
            for p in range(top - 1, -1, -1):
                part = multiply_add(part, square, splat(BASIS[derivative][2 * p + odd][i]))
            parts[odd] = multiply_add(
                part,
                terms[i] + terms[POWERS - 1 - i] if odd == derivative % 2
                else terms[i] - terms[POWERS - 1 - i],
                parts[odd],
            )
    return multiply_add(parts[1], offset, parts[0])
