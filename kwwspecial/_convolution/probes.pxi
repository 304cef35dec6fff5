# The field, or its primitive, at single points. Part of summation.pyx.
#
# A probe adds the far field's spline and the near field's sum over the edges. The near field's
# terms in C and R' come last: between two probes, plan.pxd gives the difference of C without
# cancellation.
#
# Takes the columns from line.pxi; Near, Reading, SLOPE, find_pieces, add_edges and add_ends from
# near.pxi; weights_at and weighted from far.pxi; and Patch from patches.pxi.

# Which derivative of the primitive a probe takes
cdef enum:
    PRIMITIVE, DENSITY, QUANTITIES

cdef enum:
    EDGE_VECTORS = 2 * REACH // LANES

cdef struct Probe:
    vec sums[MOST_SUMS]  # the columns and the SLOPE, each as the sum of its lanes
    Reading readings[EDGE_VECTORS]
    double x, fraction  # of the cell
    int cell
    Py_ssize_t first_edge
    const Patch *patch
    const Bin *bin  # or NULL, if there is no near field


cdef inline void locate(
    const Layout *layout, Probe *probe, const Patch *patch, double x
) noexcept nogil:
    """Find the cell and the bin of x. It may lie just outside the patch, by rounding or as a Gauss
    point; the outermost cell's polynomial then carries on.
    """
    cdef double t = (x - patch.start) * patch.inverse
    cdef int cell = max(0, min(<int>t, CELLS - 1))
    cdef const Bin *bin = NULL
    cdef Py_ssize_t index
    if patch.block:
        index = patch.block.first_bin + patch.block.bin_of_cell[cell]
        # Step on if the bin ends within the cell, before x. The sign, in bit 63, says so without a
        # branch to mispredict. The walk then rarely has anything to do.
        index += lane(bits_of(splat(layout.bins[index].end - x)), 0) >> 63
        bin = bin_from(layout.bins + index, x)
        probe.first_edge = bin - layout.bins
    probe.x, probe.patch, probe.cell, probe.fraction, probe.bin = x, patch, cell, t - cell, bin


cdef inline void set_far(Probe *probe, int derivative, const Columns *columns) noexcept nogil:
    cdef const Patch *patch = probe.patch
    cdef const double *terms = patch.primitive + probe.cell
    cdef vec[BASIS_VECTORS] weights
    cdef double scale = patch.inverse if derivative == DENSITY else 1  # dt/dx
    cdef int c
    weights_at(probe.fraction, derivative, weights)
    for c in range(count_of(columns)):
        probe.sums[c] = weighted(weights, terms + c * TERMS) * scale
    if Columns is Three:
        weights_at(probe.fraction, derivative + 1, weights)
        probe.sums[SLOPE] = weighted(weights, terms) * scale * patch.inverse


cdef inline void read_edges(
    const Layout *layout, Probe *probe, int derivative, const Columns *columns
) noexcept nogil:
    cdef const Near *near = probe.patch.near
    cdef bint with_side = derivative == DENSITY or count_of(columns) > 1  # for odd derivatives
    cdef Py_ssize_t edge
    cdef vec kinks
    cdef int i
    require(REACH > 0, "a bin has edges")
    require(2 * REACH % MOST_LANES == 0, "the edges about a bin are whole vectors")
    for i in range(EDGE_VECTORS):
        edge = probe.first_edge + i * LANES
        kinks = load(layout.kinks + edge) * near.powers[3 - derivative]  # for T_3 or T_2
        find_pieces(near, probe.x, layout.edges + edge, kinks, with_side, probe.readings + i)


cdef inline void add_near(
    const Layout *layout, Probe *probe, int derivative, const Columns *columns
) noexcept nogil:
    cdef vec[MOST_SUMS] sums  # a copy, which can stay in registers
    cdef double radius = probe.patch.near.powers[1]
    cdef int i
    for i in range(MOST_SUMS if Columns is Three else 1):
        sums[i] = probe.sums[i]
    for i in range(EDGE_VECTORS):
        add_edges(probe.patch.near, probe.readings + i, derivative, columns, sums)
    for i in range(MOST_SUMS if Columns is Three else 1):
        probe.sums[i] = sums[i]
    if probe.patch.block.has_end and (
        min(fabs(probe.x - layout.ends[0]), fabs(probe.x - layout.ends[1])) < radius
    ):
        add_ends(probe.patch.near, layout, probe.x, derivative, columns, probe.sums)


cdef inline void evaluate_probes(
    const Layout *layout, Probe *probes, int count, int derivative, const Columns *columns
) noexcept nogil:
    """Each stage waits for the one before. In short loops, the CPU overlaps the probes."""
    cdef int i
    for i in range(count):
        set_far(probes + i, derivative, columns)
    for i in range(count):
        if probes[i].bin:
            read_edges(layout, probes + i, derivative, columns)
    for i in range(count):
        if probes[i].bin:
            add_near(layout, probes + i, derivative, columns)


cdef inline void add_area(const Probe *low, Columns *sums) noexcept nogil:
    """Add the area between a probe and the next, in the same patch."""
    cdef const Probe *high = low + 1
    cdef const Near *near = low.patch.near
    cdef int c
    for c in range(count_of(sums)):
        sums.of[c] += sum_of_lanes(high.sums[c] - low.sums[c])
    if not low.bin:
        return
    # The near field's 2 T_0(0) C + 2 T_2(0) R'
    cdef double elastic = area(low.bin, low.x, high.bin, high.x)
    cdef double turn = incline(high.bin, high.x) - incline(low.bin, low.x)
    for c in range(count_of(sums)):
        sums.of[c] += near.area[c] * elastic + near.spread[c] * turn


cdef inline double density_at(const Probe *probe, int index, int column) noexcept nogil:
    """A column of the density: sums[index], and the near field's 2 T_0(0) R + 2 T_2(0) R''.

    The index is the column for a probe of the density, and SLOPE for one of the primitive.
    """
    cdef const Near *near = probe.patch.near
    return sum_of_lanes(probe.sums[index]) + (
        near.area[column] * height(probe.bin, probe.x) + near.spread[column] * 2 * probe.bin.bend
        if probe.bin else 0
    )


cdef inline double slope_at(const Probe *probe) noexcept nogil:
    """For a probe of the density. Within a bin, the term in R'' is constant."""
    return sum_of_lanes(probe.sums[SLOPE]) + (
        probe.patch.near.area[VALUE] * incline(probe.bin, probe.x) if probe.bin else 0
    )
