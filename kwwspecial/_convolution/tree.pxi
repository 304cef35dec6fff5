# The tree: a block is halved until its cells are fine enough for the bins near it.
# Part of plan.pyx.
#
# Takes FARTHEST from buffers.pxi, and a layout that bins.pxi has filled.

cdef enum:
    MOST_BLOCKS = 1 << 20  # with their sources, 1.2 GB

# A result may step by its error where leaves meet, so keep that away from round numbers:
# the root's centre lies this share of a cell, the golden section, beside the middle of R.
cdef double ODD_SHIFT = (3 - sqrt(5)) / 2


cdef inline bint within(double x, double start, double cell, double margin) noexcept nogil:
    """Whether x comes within a margin, in cells, of a block."""
    return start - margin * cell <= x <= start + (CELLS + margin) * cell


cdef inline bint reaches(
    const Layout *layout, double start, double cell, double margin
) noexcept nogil:
    """Whether R comes within a margin, in cells, of a block."""
    return (
        layout.ends[1] >= start - margin * cell
        and layout.ends[0] <= start + (CELLS + margin) * cell
    )


cdef bint has_narrow_bin(const Layout *layout, double start, double cell) noexcept nogil:
    """Whether a bin within RADIUS of the block is narrower than LEAF_RADIUS / REACH cells."""
    require(LEAF_RADIUS <= RADIUS, "the search covers all that a near field reaches")
    cdef const Bin *bin = find_bin(layout, start - RADIUS * cell)
    while bin.start <= start + (CELLS + RADIUS) * cell:
        if (bin.end - bin.start) * REACH < LEAF_RADIUS * cell:
            return True
        if bin.end > FARTHEST:  # the empty bin at the end
            break
        bin += 1
    return False


cdef void describe_leaf(const Layout *layout, Block *block, double cell) noexcept nogil:
    cdef const Bin *first = find_bin(layout, block.start)
    cdef const Bin *bin = first
    cdef int i
    require(CELLS * REACH // LEAF_RADIUS < UINT8_MAX, "a byte counts the bins of a leaf")
    block.first_bin = first - layout.bins
    block.is_near = reaches(layout, block.start, cell, LEAF_RADIUS)
    for i in range(2):
        block.has_end |= within(layout.ends[i], block.start, cell, LEAF_RADIUS)
    for i in range(CELLS):
        bin = bin_from(bin, block.start + i * cell)
        block.bin_of_cell[i] = bin - first


cdef void grow(Layout *layout, double start, int depth, bint is_right) noexcept nogil:
    """Add a block and all below it. While there is no room for blocks, only count them."""
    cdef double cell = ldexp(layout.cell, -depth)
    # The root is never a leaf, since it has no stencil to take it to LEAF_RADIUS.
    cdef bint is_leaf = depth > 0 and not has_narrow_bin(layout, start, cell)
    # The sources see R this far beyond the block's end, and a little less far before its start.
    cdef int margin = (TERMS - CELLS) + HALO + FILTER_REACH
    cdef Block *block = NULL
    require(CELLS % 2 == 0, "a block is halved between two cells")
    if layout.blocks:
        block = layout.blocks + layout.block_count
        block.start, block.depth, block.is_right, block.is_leaf = start, depth, is_right, is_leaf
        block.has_sources = reaches(layout, start, cell, margin)
        if is_leaf:
            describe_leaf(layout, block, cell)
            if block.is_near:
                layout.near_depth = min(layout.near_depth, depth)
    layout.block_count += 1
    layout.leaf_count += is_leaf
    layout.depth = max(layout.depth, depth)
    if not is_leaf and layout.block_count <= MOST_BLOCKS:
        grow(layout, start, depth + 1, False)
        grow(layout, start + (CELLS // 2) * cell, depth + 1, True)
    if block:
        block.descendants = layout.block_count - 1 - (block - layout.blocks)


cdef void plant(Layout *layout, double cell) noexcept nogil:
    """Grow the tree whose cells are `cell` times powers of two."""
    cdef double span = layout.ends[1] - layout.ends[0]
    cdef int doublings = 0
    require(CORE_RADIUS > 0, "the root has room for R between two radii")
    # R gets 2 CORE_RADIUS of the root's cells, less half a cell on either side for ODD_SHIFT.
    # frexp gives the exponent of the next higher power of two.
    frexp(span / (2 * CORE_RADIUS - 1) / cell, &doublings)
    layout.cell = ldexp(cell, doublings)
    layout.centre = layout.ends[0] + span / 2 + ODD_SHIFT * layout.cell
    layout.block_count = layout.leaf_count = layout.depth = 0
    layout.near_depth = INT_MAX  # until the first leaf that touches R
    grow(layout, layout.centre - (CELLS // 2) * layout.cell, 0, False)


cdef tuple smallest_tree(Layout *layout, double typical_width):
    """Try a few sizes of cell. Return the least number of blocks, and the cell that gives it."""
    cdef double share, cell
    trees = []
    # Shares of the largest cell that suits even bins. The first leaves room for bins that are
    # only nearly even; the others fill the octave, after which the trees repeat.
    for share in (0.98, 0.85, 0.7, 0.58):
        cell = share * typical_width * REACH / LEAF_RADIUS
        plant(layout, cell)
        trees.append((layout.block_count, cell))
    return min(trees)
