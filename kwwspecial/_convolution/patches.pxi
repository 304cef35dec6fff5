# One line's convolution, piece by piece from left to right, and its means over bins.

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
    Level *levels
    Patch *patches
    Py_ssize_t count
    double *primitives
    double *areas  # a binary tree of sums: patch i is node count + i, and node j's parent j // 2


cdef inline const Bin *value_at(
    const Field *field, const Patch *patch, double x, int order, Columns *values, double *slope
) noexcept nogil:
    """As `add_near`, with the far field. Return the bin of x, if there is a near field."""
    cdef double t = (x - patch.start) * patch.inverse, scale = patch.inverse if order else 1
    cdef int cell = max(0, min(<int>t, CELLS - 1)), c
    cdef vec[BASIS_VECTORS] weights
    cdef const Bin *bin
    weights_at(t - cell, order, weights)
    for c in range(count_of(values)):
        values.of[c] = weighted(weights, patch.primitive + c * TERMS + cell) * scale
    if Columns is Three:
        weights_at(t - cell, order + 1, weights)
        slope[0] = weighted(weights, patch.primitive + cell) * scale * patch.inverse
    if not patch.block:
        return NULL
    bin = field.layout.bins + patch.block.first_bin + patch.block.bin_of_cell[cell]
    bin = bin_from(bin + (x >= bin.end), x)
    add_near(
        patch.near, bin, &field.layout.ends[0] if patch.block.has_end else NULL,
        x, order, values, slope,
    )
    return bin


cdef void add_area(
    const Field *field, const Patch *patch, double low, double high, Columns *areas, double *slopes
) noexcept nogil:
    """Add the area between two points of a patch. In a gradient, give the density at both."""
    cdef Columns at_low, at_high
    cdef double[2] density = [0, 0]
    cdef const Bin *first = value_at(field, patch, low, 0, &at_low, density)
    cdef const Bin *last = value_at(field, patch, high, 0, &at_high, density + 1)
    cdef double elastic = area(first, low, last, high) if first else 0
    cdef int c
    for c in range(count_of(areas)):
        areas.of[c] += (at_high.of[c] - at_low.of[c]) + (patch.near.area[c] * elastic if first else 0)
    if Columns is Three:
        slopes[0], slopes[1] = density[0], density[1]


cdef void add_density(
    const Field *field, const Patch *patch, double x, double share, Columns *sums, double *slope
) noexcept nogil:
    cdef Columns values
    cdef double steeper = 0
    cdef int c
    value_at(field, patch, x, 1, &values, &steeper)
    for c in range(count_of(sums)):
        sums.of[c] += share * values.of[c]
    if Columns is Three:
        slope[0] += share * steeper


cdef inline void add_to(Columns *sums, const Columns *more) noexcept nogil:
    cdef int c
    for c in range(count_of(sums)):
        sums.of[c] += more.of[c]


cdef void add_patches(
    const Field *field, Py_ssize_t first, Py_ssize_t stop, Columns *sums
) noexcept nogil:
    """Add the areas of whole patches. Running sums would drown the wings in their rounding."""
    first, stop = first + field.count, stop + field.count
    while first < stop:
        if first % 2:
            add_to(sums, <Columns *>field.areas + first)
        if stop % 2:
            add_to(sums, <Columns *>field.areas + stop - 1)
        first, stop = (first + 1) // 2, stop // 2


cdef inline const Patch *find_patch(const Field *field, const Patch *guess, double x) noexcept nogil:
    cdef const Patch *patch = field.patches
    cdef Py_ssize_t count = field.count, half
    if guess.start <= x < guess.end:
        return guess
    while count > 1:
        half = count // 2
        patch += half * (x >= patch[half].start)
        count -= half
    return patch


cdef inline void mean_at(
    const Field *field, const Patch *patch, double x, double width, Columns *mean, double *slope
) noexcept nogil:
    """The mean over a bin about x, which lies in the patch."""
    cdef double low = x - 0.5 * width, high = x + 0.5 * width, inverse
    cdef double[3] densities
    cdef const Patch *first
    cdef const Patch *last
    cdef int c
    if width == 0:
        add_density(field, patch, x, 1, mean, slope)
        return
    if width < patch.narrow or low == high:
        add_density(field, patch, x - width / sqrt(12), 0.5, mean, slope)
        add_density(field, patch, x + width / sqrt(12), 0.5, mean, slope)
        return
    inverse, low, high = 1 / (high - low), max(low, -FARTHEST), min(high, FARTHEST)
    first, last = find_patch(field, patch, low), find_patch(field, patch, high)
    if first == last:
        add_area(field, first, low, high, mean, densities)
    else:
        add_area(field, last, last.start, high, mean, densities + 1)
        add_area(field, first, low, first.end, mean, densities)
        add_patches(field, first - field.patches + 1, last - field.patches, mean)
        densities[1] = densities[2]
    for c in range(count_of(mean)):
        mean.of[c] *= inverse
    if Columns is Three:
        slope[0] = (densities[1] - densities[0]) * inverse


cdef Patch *start_patch(
    Field *field, Py_ssize_t index, int columns, double start, double cell, const double *terms
) noexcept nogil:
    cdef Patch *patch = field.patches + index
    cdef double *primitive = field.primitives + index * columns * TERMS
    cdef int c
    for c in range(columns):
        integrate_terms(terms + c * TERMS, cell, primitive + c * TERMS)
    patch.start, patch.inverse, patch.primitive = start, 1 / cell, primitive
    # The far field is smooth over LEAF_RADIUS cells, so the Gauss rule is good to 1e-10.
    patch.narrow, patch.block, patch.near = cell / 16, NULL, NULL
    return patch


cdef void make_top(Field *field, Line line, int columns, int octaves) noexcept nogil:
    """Make the root's spline, and the patches beyond the root."""
    cdef const Layout *layout = field.layout
    cdef double[3][2 * SAMPLES] kernel
    cdef double[3][TERMS] terms
    cdef Softened[3] soft
    cdef const double *core
    cdef double cell = layout.cell
    cdef int octave, side, start, c
    field.levels.cell = cell
    sample_top(line, columns, cell, field.levels.soft[0], kernel)
    for c in range(columns):
        sum_core(kernel[c], layout.core[0], -(CELLS // 2), field.levels.terms[c])
    for octave in range(octaves):
        if octave:
            cell *= 2
            sample_top(line, columns, cell, soft, kernel)
        core = layout.core[min(octave, CORE_LEVELS - 1)]
        for side in range(2):
            start = CELLS // 2 if side else -CELLS
            for c in range(columns):
                sum_core(kernel[c], core, start, terms[c])
            start_patch(
                field, field.count - octaves + octave if side else octaves - 1 - octave,
                columns, layout.centre + start * cell, cell, terms[0],
            )
    field.patches[field.count - 1].end = layout.centre + <int>(CELLS if octaves else CELLS // 2) * cell


cdef bint make_leaves(
    Field *field, Line line, Py_ssize_t index, const Columns *like
) noexcept nogil:
    """Walk down the tree; `index` is that of its first patch. Return False without memory."""
    cdef const Layout *layout = field.layout
    cdef const Block *block
    cdef Level *level
    cdef Patch *patch
    cdef int columns = count_of(like), c
    cdef Py_ssize_t i
    start_levels(line, columns, layout, field.levels)
    for i in range(1, layout.block_count):
        block = layout.blocks + i
        level = field.levels + block.depth
        for c in range(columns):
            refine(level[-1].terms[c] + block.is_right * (CELLS // 2), level.terms[c])
        if block.has_sources:
            add_stencil(
                level.stencil[block.is_leaf][0], layout.sources + i * SOURCES, level.terms[0], like
            )
        if not block.is_leaf:
            continue
        patch = start_patch(field, index, columns, block.start, level.cell, level.terms[0])
        index += 1
        if block.is_near:
            if not (level.near.pieces or make_near(line, columns, level.cell, level.soft[1], &level.near)):
                return False
            patch.block, patch.near = block, &level.near
            # With a narrow line, the Gauss rule meets the kinks of R', or the step at an end.
            patch.narrow = level.cell * (1e-8 if block.has_end else 1 / 256.0)
    return True


cdef bint make_field(
    Field *field, const Layout *layout, Line line, double reach, const Columns *like
) noexcept nogil:
    """Cover everything within `reach` of the centre. `free_field` must follow in any case."""
    cdef int columns = count_of(like), octaves = 0
    cdef Columns *areas
    cdef double[2] unused
    cdef Patch *patch
    cdef Py_ssize_t i
    while ldexp(layout.cell, octaves) * <int>(CELLS // 2) <= reach * (1 + 1e-9):
        octaves += 1
    field.layout, field.count = layout, layout.leaf_count + 2 * octaves
    field.levels = <Level *>calloc(layout.depth + 1, sizeof(Level))
    field.patches = <Patch *>malloc(field.count * sizeof(Patch))
    field.primitives = <double *>malloc(field.count * columns * TERMS * sizeof(double))
    field.areas = <double *>calloc(2 * field.count, sizeof(Columns))
    if not (field.levels and field.patches and field.primitives and field.areas):
        return False
    make_top(field, line, columns, octaves)
    if not make_leaves(field, line, octaves, like):
        return False

    areas = <Columns *>field.areas
    for i in range(field.count):
        patch = field.patches + i
        if i + 1 < field.count:
            patch.end = patch[1].start
        add_area(field, patch, patch.start, patch.end, areas + field.count + i, unused)
    for i in range(2 * field.count - 1, 1, -1):
        add_to(areas + i // 2, areas + i)
    return True


cdef void free_field(Field *field) noexcept nogil:
    cdef int depth
    for depth in range(field.layout.depth + 1 if field.levels else 0):
        free(field.levels[depth].near.pieces)
    free(field.levels)
    free(field.patches)
    free(field.primitives)
    free(field.areas)
