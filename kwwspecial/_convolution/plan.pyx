"""The set-up for one resolution: its bins, the tree of blocks, and each block's sources."""

from libc.math cimport floor, frexp, ldexp, sqrt
from libc.stdlib cimport calloc, free
from libc.string cimport memset

import numpy as np

from kwwspecial._convolution import splines

include "buffers.pxi"

cdef enum:
    FILTER_REACH = 10  # beyond that, the softening's error is the larger
    MOST_BLOCKS = 1 << 20  # 1.2 GB

# A result may step by its error where leaves meet, so keep that away from round numbers.
cdef double ODD_SHIFT = (3 - sqrt(5)) / 2

cdef double[ORDER][ORDER] BASIS = splines.basis(ORDER)
cdef double[2 * FILTER_REACH + 1] SHARPEN = splines.sharpening(ORDER, FILTER_REACH)
cdef double[ORDER + 1] HALVES = [x / 64.0 for x in (1, 7, 21, 35, 35, 21, 7, 1)]
# Five points integrate a quadratic times a B-spline exactly.
_nodes, _weights = np.polynomial.legendre.leggauss(5)
cdef double[5] GAUSS_NODES = (_nodes + 1) / 2
cdef double[5] GAUSS_WEIGHTS = _weights / 2


cdef void fill_bins(
    Layout *layout, const double *edges, const double *density, const double *at_edges
) noexcept nogil:
    cdef Py_ssize_t count = layout.bin_count - 2, i
    cdef Bin *bin = layout.bins
    cdef double width, part, taken
    bin.start, bin.end = -2 * FARTHEST, edges[0]
    for i in range(count):
        bin += 1
        bin.start, bin.end, width = edges[i], edges[i + 1], edges[i + 1] - edges[i]
        bin.value = at_edges[i]
        bin.slope = (4 * (density[i] - at_edges[i]) + 2 * (density[i] - at_edges[i + 1])) / width
        bin.bend = 3 * ((at_edges[i] - density[i]) + (at_edges[i + 1] - density[i])) / width / width
        part = density[i] * width
        bin[1].below_high = bin.below_high + part
        taken = bin[1].below_high - bin.below_high
        bin[1].below_low = (
            bin.below_low + (bin.below_high - (bin[1].below_high - taken)) + (part - taken)
        )
    bin[1].start, bin[1].end = bin.end, 2 * FARTHEST
    layout.ends[0], layout.steps[0], layout.turns[0] = edges[0], at_edges[0], layout.bins[1].slope
    layout.ends[1], layout.steps[1] = bin.end, -height(bin, bin.end)
    layout.turns[1] = -incline(bin, bin.end)
    for i in range(count + 1):
        layout.edges[REACH + i] = edges[i]
        layout.kinks[REACH + i] = 2 * (layout.bins[i + 1].bend - layout.bins[i].bend)


cdef inline bint within(double x, double start, double cell, double margin) noexcept nogil:
    return start - margin * cell <= x <= start + (<int>CELLS + margin) * cell


cdef inline bint reaches(
    const Layout *layout, double start, double cell, double margin
) noexcept nogil:
    """Whether R comes within a margin, in cells, of a block."""
    return (
        layout.ends[1] >= start - margin * cell
        and layout.ends[0] <= start + (<int>CELLS + margin) * cell
    )


cdef bint has_narrow_bin(const Layout *layout, double start, double cell) noexcept nogil:
    cdef const Bin *bin = find_bin(layout, start - <int>RADIUS * cell)
    while bin.start <= start + <int>(CELLS + RADIUS) * cell:
        if (bin.end - bin.start) * <int>REACH < <int>LEAF_RADIUS * cell:
            return True
        if bin.end > FARTHEST:
            break
        bin += 1
    return False


cdef void describe_leaf(const Layout *layout, Block *block, double cell) noexcept nogil:
    cdef const Bin *first = find_bin(layout, block.start)
    cdef const Bin *bin = first
    cdef int i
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
    cdef bint is_leaf = depth > 0 and not has_narrow_bin(layout, start, cell)
    cdef Block *block = NULL
    if layout.blocks:
        block = layout.blocks + layout.block_count
        block.start, block.depth, block.is_right, block.is_leaf = start, depth, is_right, is_leaf
        block.has_sources = reaches(layout, start, cell, HALO + FILTER_REACH + 2 * ORDER)
        if is_leaf:
            describe_leaf(layout, block, cell)
            if block.is_near:
                layout.near_depth = min(layout.near_depth, depth)
    layout.block_count += 1
    layout.leaf_count += is_leaf
    layout.depth = max(layout.depth, depth)
    if not is_leaf and layout.block_count <= MOST_BLOCKS:
        grow(layout, start, depth + 1, False)
        grow(layout, start + <int>(CELLS // 2) * cell, depth + 1, True)
    if block:
        block.descendants = layout.block_count - 1 - (block - layout.blocks)


cdef void plant(Layout *layout, double cell) noexcept nogil:
    """Grow the tree whose cells are `cell` times powers of two."""
    cdef double span = layout.ends[1] - layout.ends[0]
    cdef int doublings = 0
    frexp(span / (2 * RADIUS - 1) / cell, &doublings)
    layout.cell = ldexp(cell, doublings)
    layout.centre = layout.ends[0] + span / 2 + ODD_SHIFT * layout.cell
    layout.block_count = layout.leaf_count = layout.depth = 0
    layout.near_depth = MOST_BLOCKS
    grow(layout, layout.centre - <int>(CELLS // 2) * layout.cell, 0, False)


cdef void project(
    const Layout *layout, double origin, double cell, int first, int count, double *sums
) noexcept nogil:
    """The integrals of R against `count` B-splines, from number `first` on."""
    cdef double[SOURCES + 2 * FILTER_REACH + ORDER][ORDER] moments  # of t in each cell
    cdef int lowest = first - (ORDER - 1), cells = count + ORDER - 1, i, j, p
    cdef const Bin *bin = find_bin(layout, origin + lowest * cell)
    cdef double offset, low, high, s, t, weight
    memset(moments, 0, cells * sizeof(moments[0]))
    bin += bin == layout.bins
    while bin.end < FARTHEST and bin.start < origin + (lowest + cells) * cell:
        offset = (origin - bin.start) + lowest * cell
        i = <int>max(0.0, floor(-offset / cell) - 1)
        while i < cells and offset + i * cell < bin.end - bin.start:
            low = max(0.0, offset + i * cell)
            high = min(bin.end - bin.start, offset + (i + 1) * cell)
            for j in range(5 if high > low else 0):
                s = low + (high - low) * GAUSS_NODES[j]
                t = (s - (offset + i * cell)) / cell
                weight = (high - low) * GAUSS_WEIGHTS[j]
                weight *= bin.value + s * (bin.slope + s * bin.bend)
                for p in range(ORDER):
                    moments[i][p] += weight
                    weight *= t
            i += 1
        bin += 1
    for i in range(count):
        weight = 0
        for j in range(ORDER):
            for p in range(ORDER):
                weight += BASIS[p][j] * moments[i + ORDER - 1 - j][p]
        sums[i] = weight


cdef void sharpen(const double *sums, int count, double *sources) noexcept nogil:
    """`sums` has FILTER_REACH more at either end."""
    cdef int i, m
    for m in range(2 * FILTER_REACH + 1):
        for i in range(count):
            sources[i] += SHARPEN[m] * sums[i + m]


cdef void fill_sources(Layout *layout) noexcept nogil:
    cdef double[SOURCES + 2 * FILTER_REACH] sums
    cdef const Block *block
    cdef Py_ssize_t i
    for i in range(1, layout.block_count):
        block = layout.blocks + i
        if block.has_sources:
            project(
                layout, block.start, ldexp(layout.cell, -block.depth),
                -HALO - FILTER_REACH, SOURCES + 2 * FILTER_REACH, sums,
            )
            sharpen(sums, SOURCES, layout.sources + i * SOURCES)


cdef void fill_core(Layout *layout) noexcept nogil:
    cdef int first = CORE_FIRST - FILTER_REACH, count = CORE_TERMS + 2 * FILTER_REACH
    cdef double[2][CORE_TERMS + 2 * FILTER_REACH] sums
    cdef int level, i, k, fine
    project(layout, layout.centre, layout.cell, first, count, sums[0])
    for level in range(CORE_LEVELS):
        sharpen(sums[level % 2], CORE_TERMS, layout.core[level])
        for i in range(count):  # a B-spline is a sum of ORDER + 1 that are half as wide
            sums[1 - level % 2][i] = 0
            for k in range(ORDER + 1):
                fine = 2 * (first + i) - (ORDER - 1) + k - first
                if 0 <= fine < count:
                    sums[1 - level % 2][i] += HALVES[k] * sums[level % 2][fine]


cdef void *allocate(size_t count, size_t size) except NULL:
    cdef void *memory = calloc(count, size)
    if not memory:
        raise MemoryError
    return memory


cdef class Plan:
    """Made from ascending edges, and the density between them."""

    def __cinit__(self, edges, density):
        cdef Layout *layout = &self.layout
        widths = np.diff(edges)
        at_edges = splines.values_at_edges(widths, density)
        cdef Doubles x = Doubles(edges), y = Doubles(density), slopes = Doubles(at_edges)
        layout.bin_count = y.size + 2
        layout.bins = <Bin *>allocate(layout.bin_count, sizeof(Bin))
        layout.edges = <double *>allocate(x.size + 2 * REACH, sizeof(double))
        layout.kinks = <double *>allocate(x.size + 2 * REACH, sizeof(double))
        fill_bins(layout, x.data, y.data, slopes.data)

        # Of a few sizes of cell, up to the largest that suits even bins, take the smallest tree.
        trees, typical_width = [], np.median(widths)
        for share in (0.98, 0.85, 0.7, 0.58):
            size = share * typical_width * <int>REACH / <int>LEAF_RADIUS
            plant(layout, size)
            trees.append((layout.block_count, size))
        cdef double cell
        layout.block_count, cell = min(trees)
        if layout.block_count > MOST_BLOCKS:
            raise ValueError(
                f"omega has too many bins, or too many that are far narrower than their "
                f"neighbours: its {y.size} bins would need over 1 GB; merge some"
            )
        layout.blocks = <Block *>allocate(layout.block_count, sizeof(Block))
        layout.sources = <double *>allocate(layout.block_count, SOURCES * sizeof(double))
        with nogil:
            plant(layout, cell)
            fill_sources(layout)
            fill_core(layout)

    def __dealloc__(self):
        free(self.layout.bins)
        free(self.layout.edges)
        free(self.layout.kinks)
        free(self.layout.blocks)
        free(self.layout.sources)
