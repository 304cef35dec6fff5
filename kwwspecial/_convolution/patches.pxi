# One line's convolution, piece by piece from left to right.

# A leaf of the tree or, beyond the root, half of a block as wide as its distance from the centre
cdef struct Patch:
    double start, end
    double inverse  # of the cell
    double narrow  # a narrower bin takes a Gauss rule, as a difference would cancel
    const double *primitive  # of the far field: TERMS coefficients for each column
    const Block *block  # or NULL, if there is no near field
    const Near *near

cdef struct Field:
    const Layout *layout
    double low, high  # no bin reaches beyond these
    double *samples  # of the line
    int stride  # between their columns
    Level *levels
    Patch *patches
    Py_ssize_t count
    double *primitives
    double *areas  # a binary tree of sums: patch i is node count + i, and node j's parent j // 2


cdef Patch *start_patch(
    Field *field, Py_ssize_t index, int columns, double start, double cell, const double *terms
) noexcept nogil:
    cdef Patch *patch = field.patches + index
    cdef double *primitive = field.primitives + index * columns * TERMS
    cdef int c
    for c in range(columns):
        running_sum(terms + c * TERMS, cell, primitive + c * TERMS)
    patch.start, patch.inverse, patch.primitive = start, 1 / cell, primitive
    # The far field is smooth over LEAF_RADIUS cells, so the Gauss rule is good to 1e-10.
    patch.narrow, patch.block, patch.near = cell / 16, NULL, NULL
    return patch


cdef inline int nodes_from(const Layout *layout, int depth) noexcept nogil:
    """Where, among a field's samples, the nodes of a level's near field start."""
    return SAMPLES + HALO // 2 * layout.depth + OCTAVE_NODES * (depth - layout.near_depth)


cdef bint take_samples(Field *field, Line line, int columns) noexcept nogil:
    """The line at the root's cells, at each level's odd cells, and at the near fields' nodes.

    One call is cheaper than many. Levels share nodes, as their radii differ by octaves.
    """
    cdef const Layout *layout = field.layout
    cdef double cell = layout.cell, radius = <int>LEAF_RADIUS * ldexp(cell, -layout.depth)
    cdef int size = nodes_from(layout, layout.depth + octaves_needed(line, radius)) + 4, depth, i
    field.samples, field.stride = <double *>malloc((columns + 1) * size * sizeof(double)), size
    if not field.samples:
        return False
    cdef double *omega = field.samples + columns * size
    for i in range(SAMPLES):
        omega[i] = i * cell
    for depth in range(layout.depth):
        cell /= 2
        for i in range(HALO // 2):
            omega[SAMPLES + HALO // 2 * depth + i] = (2 * i + 1) * cell
    cdef int first = nodes_from(layout, layout.near_depth)
    radius = <int>LEAF_RADIUS * ldexp(layout.cell, -layout.near_depth)
    for i in range(OCTAVE_NODES):
        omega[first + i] = radius * POSITIONS[i]
    for i in range(first + OCTAVE_NODES, size):
        omega[i] = omega[i - OCTAVE_NODES] / 2
    sample_line(line, columns, omega, size, field.samples)
    return True


cdef void make_root(Field *field, int columns) noexcept nogil:
    cdef double[2 * SAMPLES] kernel
    cdef Level *root = field.levels
    cdef int c, depth
    root.cell = field.layout.cell
    for c in range(columns):
        memcpy(root.samples[c], field.samples + c * field.stride, HALO * sizeof(double))
        soften_top(field.samples + c * field.stride, &root.soft[0][c], kernel)
        sum_core(kernel, field.layout.core[0], -(CELLS // 2), root.terms[c])
    for depth in range(field.layout.depth):
        start_level(
            root + depth + 1, columns, field.samples + SAMPLES + HALO // 2 * depth, field.stride
        )


cdef void make_outer(Field *field, Line line, int columns, int octave, int octaves) noexcept nogil:
    """Make the two patches from 2^octave to twice as many half roots from the centre."""
    cdef const double *core = field.layout.core[min(octave, CORE_LEVELS - 1)]
    cdef double cell = ldexp(field.layout.cell, octave), centre = field.layout.centre
    cdef double[SAMPLES] omega
    cdef double[3 * SAMPLES] samples
    cdef double[2 * SAMPLES] kernel
    cdef double[3][TERMS] left, right
    cdef Softened soft
    cdef int c, i
    for i in range(SAMPLES):
        omega[i] = i * cell
    sample_line(line, columns, omega, SAMPLES, samples)
    for c in range(columns):
        soften_top(samples + c * SAMPLES, &soft, kernel)
        sum_core(kernel, core, -CELLS, left[c])
        sum_core(kernel, core, CELLS // 2, right[c])
    start_patch(field, octaves - 1 - octave, columns, centre - <int>CELLS * cell, cell, left[0])
    start_patch(
        field, field.count - octaves + octave, columns, centre + <int>CELLS * cell / 2, cell,
        right[0],
    )


cdef bint make_leaves(Field *field, Line line, int columns) noexcept nogil:
    """Walk down the tree, and add the patches that points reach. False means no memory."""
    cdef const Layout *layout = field.layout
    cdef const Block *block
    cdef Level *level
    cdef Patch *patch
    cdef int c
    cdef Py_ssize_t i = 0
    while i + 1 < layout.block_count:
        i += 1
        block = layout.blocks + i
        level = field.levels + block.depth
        if not field.low - <int>(CELLS + 1) * level.cell <= block.start <= field.high + level.cell:
            i += block.descendants
            continue
        for c in range(columns):
            refine(level[-1].terms[c] + block.is_right * (CELLS // 2), level.terms[c])
            if block.has_sources:
                add_stencil(
                    level.stencil[block.is_leaf][c], layout.sources + i * SOURCES, level.terms[c]
                )
        if not block.is_leaf:
            continue
        patch = start_patch(field, field.count, columns, block.start, level.cell, level.terms[0])
        field.count += 1
        if block.is_near:
            if not level.near.pieces and not make_near(
                line, columns, level.cell, level.soft[1],
                field.samples + nodes_from(layout, block.depth), field.stride, &level.near,
            ):
                return False
            patch.block, patch.near = block, &level.near
            # With a narrow line, the Gauss rule meets the kinks of R', or the step at an end.
            patch.narrow = level.cell * (1e-8 if block.has_end else 1 / 256.0)
    return True


cdef bint make_field(Field *field, Line line, int columns) noexcept nogil:
    """Start from the field's layout, low and high. `free_field` must follow in any case."""
    cdef const Layout *layout = field.layout
    cdef double half_root = layout.cell * <int>(CELLS // 2)
    cdef int octaves = 0
    while not (
        layout.centre - ldexp(half_root, octaves) < field.low
        and field.high < layout.centre + ldexp(half_root, octaves)
    ):
        octaves += 1
    cdef Py_ssize_t i, most = layout.leaf_count + 2 * octaves
    field.count, field.samples = octaves, NULL
    field.levels = <Level *>malloc((layout.depth + 1) * sizeof(Level))
    for i in range(layout.depth + 1 if field.levels else 0):
        field.levels[i].near.pieces = NULL
    field.patches = <Patch *>malloc(most * sizeof(Patch))
    field.primitives = <double *>malloc(most * columns * TERMS * sizeof(double))
    field.areas = <double *>malloc(2 * most * columns * sizeof(double))
    if not (field.levels and field.patches and field.primitives and field.areas):
        return False
    if not take_samples(field, line, columns):
        return False
    make_root(field, columns)
    if not make_leaves(field, line, columns):
        return False
    field.count += octaves
    for i in range(octaves):
        make_outer(field, line, columns, i, octaves)
    for i in range(field.count - 1):
        field.patches[i].end = field.patches[i + 1].start
    field.patches[field.count - 1].end = layout.centre + ldexp(half_root, octaves)
    return True


cdef void free_field(Field *field) noexcept nogil:
    cdef int depth
    for depth in range(field.layout.depth + 1 if field.levels else 0):
        free(field.levels[depth].near.pieces)
    free(field.levels)
    free(field.samples)
    free(field.patches)
    free(field.primitives)
    free(field.areas)
