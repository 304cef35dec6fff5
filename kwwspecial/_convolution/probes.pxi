# The field, or its primitive, at a vector of points. Part of summation.pyx.
#
# A probe adds the far field's spline and the near field's sum over the edges. The primitive's
# terms in C and R' are left to spans.pxi, since the difference of C between two probes can be had
# without cancellation. Each lane has its own probe, and no lane depends on another.
#
# Takes lanes.pxi, quadratics.pxi and edges.pxi; the columns from line.pxi; Near from near.pxi;
# spline_at from far.pxi; and Patch from patches.pxi.

# Which derivative of the primitive a probe takes
cdef enum:
    PRIMITIVE, DENSITY, QUANTITIES

cdef struct Probes:
    vec x
    vec offset  # from the middle of the cell, in cells
    vec inverse  # of the cell
    const double *terms[LANES]  # of the primitive's B-splines that cover the cell
    const Bin *bins[LANES]  # where there is a near field
    int32_t cells[LANES]


cdef inline void find_cells(const Patch **patches, vec x, Probes *probes) noexcept nogil:
    """x may lie just outside the patch, by rounding or as a Gauss point. The outermost cell's
    polynomial then carries on.
    """
    cdef const double *rows[LANES]
    cdef vec[4] columns  # start, end and inverse
    cdef int i
    for i in range(LANES):
        rows[i] = &patches[i].start
    load_columns(rows, 0, columns)
    cdef vec t = multiply_add(x - columns[0], columns[2], splat(-0.5))
    # Between 2^52 and 2^53, the doubles are the whole numbers; so the sum rounds to one.
    cdef vec whole = splat(1 / DBL_EPSILON)
    cdef vec cell = (minimum(maximum(t, splat(0.0)), splat(CELLS - 1)) + whole) - whole
    probes.x, probes.offset, probes.inverse = x, t - cell, columns[2]
    store_truncated(probes.cells, cell)
    for i in range(LANES):
        probes.terms[i] = patches[i].primitive + probes.cells[i]


cdef inline void find_bins(const Patch **patches, Probes *probes) noexcept nogil:
    """A bin is wider than a cell. So x is in the bin of its cell's start, or in a neighbour."""
    cdef const Bin *bins[LANES]
    cdef const double *rows[LANES]
    cdef vec[4] columns  # from start to end
    cdef vec zero = splat(0.0), one = splat(1.0)
    cdef int32_t[LANES] steps
    cdef int i
    for i in range(LANES):
        bins[i] = patches[i].first_bin + patches[i].bin_of_cell[probes.cells[i]]
        rows[i] = &bins[i].start
    load_columns(rows, 0, columns)
    store_truncated(
        steps,
        where_less(probes.x, columns[0], -one, where_less(probes.x, columns[3], zero, one)),
    )
    for i in range(LANES):
        probes.bins[i] = bins[i] + steps[i]


cdef inline void set_far(
    Probes *probes, int derivative, const Columns *columns, vec *sums
) noexcept nogil:
    cdef vec scale = probes.inverse if derivative == DENSITY else splat(1.0)  # dt/dx
    cdef const double *rows[LANES]
    cdef vec[POWERS] terms
    cdef int c, i
    for c in range(count_of(columns)):
        for i in range(LANES):
            rows[i] = probes.terms[i] + c * TERMS
        load_rows(rows, terms)
        sums[c] = spline_at(terms, probes.offset, derivative) * scale
        if Columns is not One and c == VALUE:
            sums[SLOPE] = spline_at(terms, probes.offset, derivative + 1) * scale * probes.inverse


cdef inline void add_near(
    const Layout *layout, const Near *near, Probes *probes, int derivative, const Columns *columns,
    vec *sums,
) noexcept nogil:
    cdef const double *rows[LANES]
    cdef vec[2 * REACH] edges, kinks
    cdef Reading[2 * REACH] readings
    cdef vec[MOST_SUMS] own  # in units of the radius
    cdef vec side
    cdef int i
    require(2 * REACH == 8, "load_rows reads the edges about a bin")
    for i in range(LANES):
        rows[i] = layout.edges + (probes.bins[i] - layout.bins)
    load_rows(rows, edges)
    for i in range(LANES):
        rows[i] += layout.kinks - layout.edges
    load_rows(rows, kinks)
    for i in range(MOST_SUMS):
        own[i] = splat(0.0)
    find_pieces(near, edges, 2 * REACH, probes.x, readings)
    for i in range(2 * REACH):
        side = splat(-1.0 if i < REACH else 1.0)
        add_edge(near, readings + i, kinks[i], side, derivative, columns, own)
    for i in range(2):
        add_end(near, layout, i, probes.x, derivative, columns, own)
    for i in range(count_of(columns)):
        sums[i] = multiply_add(own[i], splat(near.powers[3 - derivative]), sums[i])
    if Columns is not One:
        sums[SLOPE] = multiply_add(own[SLOPE], splat(near.powers[2 - derivative]), sums[SLOPE])


cdef inline void evaluate_probes(
    const Layout *layout, const Near *near, Probes *probes, int derivative, const Columns *columns,
    vec *sums,
) noexcept nogil:
    """`near` is NULL for patches without a near field."""
    cdef Quadratics bins
    cdef vec elastic
    cdef int c
    set_far(probes, derivative, columns, sums)
    if not near:
        return
    add_near(layout, near, probes, derivative, columns, sums)
    if derivative == PRIMITIVE and Columns is One:
        return
    # The density has 2 T_0(0) R + 2 T_2(0) R''. Within a bin, the second term is constant.
    bins = quadratics_of(probes.bins)
    elastic = height(&bins, probes.x)
    if derivative == PRIMITIVE:
        sums[SLOPE] += own_terms(near, VALUE, elastic, bins.bend + bins.bend)
        return
    for c in range(count_of(columns)):
        sums[c] += own_terms(near, c, elastic, bins.bend + bins.bend)
    if Columns is not One:
        sums[SLOPE] += own_terms(near, VALUE, incline(&bins, probes.x), splat(0.0))
