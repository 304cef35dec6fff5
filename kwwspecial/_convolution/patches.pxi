# One line's convolution, the field, as a row of patches from left to right: the outer ones on the
# left, the leaves, and the outer ones on the right. Part of summation.pyx.
#
# Takes memory.pxi; Line and sample_line from line.pxi; Near, the table's nodes, octaves_needed and
# make_near from near.pxi; and Level, SAMPLES and the operations on a block's terms from far.pxi.

# Across a narrow bin the primitive's difference would cancel, so Gauss's rule with two points
# takes over below these widths, in cells. The smoother the field, the earlier it can.
# The far field is smooth over LEAF_RADIUS cells, and the rule is good to 1e-10.
cdef double NARROW_IF_FAR = 1 / 16.0
# With a narrow line, the near field shows the kinks of R,
cdef double NARROW_IF_NEAR = 1 / 256.0
# and the step at an end, which no rule follows. Here the difference still has half its digits.
cdef double NARROW_AT_AN_END = 1e-8

# A leaf of the tree, or an outer patch: half a block, as wide as its distance from the centre
cdef struct Patch:
    double start, end
    double inverse  # of the cell
    double narrow  # a narrower bin takes the Gauss rule
    const double *primitive  # of the far field: TERMS coefficients for each column
    const Bin *first_bin  # this and the next are those of the Block, where there is a near field
    const uint8_t *bin_of_cell
    int near_depth  # the level that has its near field, or else 0

cdef struct Field:
    const Layout *layout
    Memory *memory
    double low, high  # no bin reaches beyond these
    double *samples  # of the line; see take_samples
    int stride  # between their columns
    Level *levels  # by depth
    Patch *patches
    Py_ssize_t count  # of the patches
    double *primitives  # the patches point into this


cdef Patch *start_patch(
    Field *field, Py_ssize_t index, int columns, double start, double cell, const double *terms
) noexcept nogil:
    """A patch with a far field only. Its end follows when all patches are there."""
    cdef Patch *patch = field.patches + index
    cdef double *primitive = field.primitives + index * columns * TERMS
    cdef int c
    for c in range(columns):
        running_sum(terms + c * TERMS, cell, primitive + c * TERMS)
    patch.start, patch.inverse, patch.primitive = start, 1 / cell, primitive
    patch.narrow, patch.near_depth = cell * NARROW_IF_FAR, 0
    return patch


cdef inline int odd_cells_from(int depth) noexcept nogil:
    """Where, among a field's samples, the odd cells of a level below the root start."""
    return ROOT_SAMPLES + HALO // 2 * (depth - 1)


cdef inline int nodes_from(const Layout *layout, int depth) noexcept nogil:
    """Where, among a field's samples, the nodes of a level's near field start."""
    return odd_cells_from(layout.depth + 1) + OCTAVE_NODES * (depth - layout.near_depth)


cdef bint take_samples(Field *field, Line line, int columns) noexcept nogil:
    """The line at the root's cells, at each level's odd cells, and at the near fields' nodes.

    One call is cheaper than many. Levels share nodes, as their radii differ by octaves.
    False means no memory.
    """
    cdef const Layout *layout = field.layout
    cdef double cell = layout.cell, radius = LEAF_RADIUS * ldexp(cell, -layout.depth)
    # The deepest level's table reaches farthest inwards.
    cdef int size = nodes_from(layout, layout.depth + octaves_needed(line, radius)) + CLOSING_NODES
    cdef int depth, i
    # The last octave of omega may run past `size`.
    field.samples = <double *>allocate(
        field.memory, ((MOST_COLUMNS + 1) * size + OCTAVE_NODES) * sizeof(double)
    )
    field.stride = size
    if not field.samples:
        return False
    cdef double *omega = field.samples + MOST_COLUMNS * size  # the spare column
    for i in range(ROOT_SAMPLES):
        omega[i] = i * cell
    for depth in range(1, layout.depth + 1):
        cell /= 2
        for i in range(HALO // 2):
            omega[odd_cells_from(depth) + i] = (2 * i + 1) * cell
    cdef int first = nodes_from(layout, layout.near_depth)
    radius = LEAF_RADIUS * ldexp(layout.cell, -layout.near_depth)
    while first < size:
        for i in range(OCTAVE_NODES):
            omega[first + i] = radius * POSITIONS[i]
        first, radius = first + OCTAVE_NODES, radius / 2
    sample_line(line, columns, omega, size, field.samples)
    return True


cdef void make_root(Field *field, int columns) noexcept nogil:
    """The root's spline, and the stencils of all levels below it."""
    cdef double[2 * SAMPLES] kernel
    cdef Level *root = field.levels
    cdef int c, depth
    root.cell = field.layout.cell
    for c in range(columns):
        memcpy(root.samples[c], field.samples + c * field.stride, HALO * sizeof(double))
        soften_top(field.samples + c * field.stride, ROOT_SAMPLES, &root.soft[PARENT][c], kernel)
        sum_core(kernel, field.layout.core[0], -(CELLS // 2), root.terms[c])
    for depth in range(1, field.layout.depth + 1):
        start_level(root + depth, columns, field.samples + odd_cells_from(depth), field.stride)


cdef void make_outer(Field *field, Line line, int columns, int octave, int octaves) noexcept nogil:
    """Make the two patches from 2^octave to twice as many half roots from the centre.

    In cells 2^octave times as wide as the root's, they lie CELLS / 2 to CELLS from the centre.
    """
    cdef const double *core = field.layout.core[min(octave, CORE_LEVELS - 1)]
    cdef double cell = ldexp(field.layout.cell, octave), centre = field.layout.centre
    cdef double[SAMPLES] omega
    cdef double[MOST_COLUMNS * SAMPLES] samples
    cdef double[2 * SAMPLES] kernel
    cdef double[MOST_COLUMNS][TERMS] left, right
    cdef Softened soft
    cdef int c, i
    # The last octave starts within FARTHEST, so a cell is at most FARTHEST / (CELLS / 2).
    require(SAMPLES < 256 * (CELLS // 2), "the last sample does not overflow")
    for i in range(SAMPLES):
        omega[i] = i * cell
    sample_line(line, columns, omega, SAMPLES, samples)
    for c in range(columns):
        soften_top(samples + c * SAMPLES, SAMPLES, &soft, kernel)
        sum_core(kernel, core, -CELLS, left[c])
        sum_core(kernel, core, CELLS // 2, right[c])
    cdef Py_ssize_t on_left = octaves - 1 - octave, on_right = field.count - octaves + octave
    start_patch(field, on_left, columns, centre - CELLS * cell, cell, left[0])
    start_patch(field, on_right, columns, centre + CELLS * cell / 2, cell, right[0])


cdef bint make_leaves(Field *field, Line line, const Columns *of) noexcept nogil:
    """Walk down the tree, and add the patches that points reach. False means no memory."""
    cdef const Layout *layout = field.layout
    cdef const Block *block
    cdef Level *level
    cdef Patch *patch
    cdef int columns = count_of(of), c, kind
    cdef Py_ssize_t i = 0  # the root is done
    cdef Area peak
    peak.omega = NAN
    while i + 1 < layout.block_count:
        i += 1
        block = layout.blocks + i
        level = field.levels + block.depth
        # Skip a block that no bin reaches, with a cell to spare on either side for rounding.
        if not field.low - (CELLS + 1) * level.cell <= block.start <= field.high + level.cell:
            i += block.descendants
            continue
        kind = LEAF if block.is_leaf else PARENT
        for c in range(columns):  # the latest block of the level above is the parent
            refine(level[-1].terms[c] + block.is_right * (CELLS // 2), level.terms[c])
        if block.has_sources:
            add_stencils(level.stencil[kind][0], layout.sources + i * SOURCES, level.terms[0], of)
        if not block.is_leaf:
            continue
        patch = start_patch(field, field.count, columns, block.start, level.cell, level.terms[0])
        field.count += 1
        if block.is_near:
            if not level.near.pieces and not make_near(
                line, columns, level.cell, level.soft[LEAF],
                field.samples + nodes_from(layout, block.depth), field.stride, &peak,
                field.memory, &level.near,
            ):
                return False
            patch.first_bin = layout.bins + block.first_bin
            patch.bin_of_cell = <uint8_t *>block.bin_of_cell
            patch.near_depth = block.depth
            patch.narrow = level.cell * (NARROW_AT_AN_END if block.has_end else NARROW_IF_NEAR)
    return True


cdef bint make_field(Field *field, Line line, const Columns *of) noexcept nogil:
    """Start from the field's layout, memory, low and high. False means no memory."""
    cdef const Layout *layout = field.layout
    cdef double half_root = layout.cell * (CELLS // 2)
    cdef int columns = count_of(of)
    cdef int octaves = 0  # of outer patches, on either side
    while not (
        layout.centre - ldexp(half_root, octaves) < field.low
        and field.high < layout.centre + ldexp(half_root, octaves)
    ):
        octaves += 1
    cdef Py_ssize_t i, most = layout.leaf_count + 2 * octaves
    field.count = octaves  # the leaves come after the left outer patches
    field.levels = <Level *>allocate(field.memory, (layout.depth + 1) * sizeof(Level))
    field.patches = <Patch *>allocate(field.memory, most * sizeof(Patch))
    field.primitives = <double *>allocate(field.memory, most * columns * TERMS * sizeof(double))
    if not (field.levels and field.patches and field.primitives):
        return False
    for i in range(layout.depth + 1):
        field.levels[i].near.pieces = NULL
    if not take_samples(field, line, columns):
        return False
    make_root(field, columns)
    if not make_leaves(field, line, of):
        return False
    field.count += octaves
    for i in range(octaves):
        make_outer(field, line, columns, i, octaves)
    for i in range(field.count - 1):
        field.patches[i].end = field.patches[i + 1].start
    field.patches[field.count - 1].end = layout.centre + ldexp(half_root, octaves)
    return True
