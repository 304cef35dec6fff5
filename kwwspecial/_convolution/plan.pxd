# What the convolution knows of a resolution. Nothing here changes after the set-up.
#
# R is the resolution, a quadratic on each bin. Lengths are in cells where they are whole
# numbers. Coefficient i of a block belongs to the B-spline that ends with cell i.

from libc.stdint cimport uint8_t


cdef enum:
    ORDER = 7  # of the B-splines, so that their primitives fill eight doubles
    CELLS = 64  # in a block
    TERMS = CELLS + 8  # coefficients of a block, or of its primitive
    # The line is softened within this many cells. The error falls with about the tenth power.
    RADIUS = 16
    # A leaf's cells are finer than the bins, which average most of that error away.
    LEAF_RADIUS = 8
    REACH = 4  # a leaf's radius spans at most this many bins
    HALO = 2 * RADIUS
    SOURCES = TERMS + 2 * HALO
    # Of the root's cells, R covers at most RADIUS on either side of the centre.
    CORE_FIRST = -26
    CORE_TERMS = 59
    # After so many doublings of the cell, R is a point to double precision.
    CORE_LEVELS = 54

# R = value + slope s + bend s^2 at s = x - start. There is an empty bin beyond either end.
cdef struct Bin:
    double start, end
    double value, slope, bend
    double unused  # a bin fills a cache line
    double below_high, below_low  # the area of the earlier bins, in two parts

# Blocks stand in the order of a walk down the tree, left before right.
cdef struct Block:
    double start
    int depth, descendants
    bint is_right, is_leaf
    bint has_sources  # R reaches into its halo
    bint is_near, has_end  # R, or an end of R, comes within LEAF_RADIUS
    Py_ssize_t first_bin
    uint8_t bin_of_cell[CELLS]  # counted from first_bin

cdef struct Layout:
    Py_ssize_t bin_count, block_count, leaf_count
    int depth  # of the deepest leaf
    int near_depth  # of the highest leaf with a near field
    double centre, cell  # of the root
    # The two ends of R, and the jumps of R and of R' there; zeros fill up a vector.
    double ends[4]
    double steps[4]
    double turns[4]
    # The edges, and the jumps of R'' there. The 2 REACH about bin i start at index i.
    double *edges
    double *kinks
    Bin *bins
    Block *blocks
    double *sources  # for each block, SOURCES sharpened integrals of R against its B-splines
    double core[CORE_LEVELS][CORE_TERMS]  # those about the centre, as the cells double


cdef class Plan:
    cdef Layout layout


cdef inline double height(const Bin *bin, double x) noexcept nogil:
    cdef double s = x - bin.start
    return bin.value + s * (bin.slope + s * bin.bend)


cdef inline double incline(const Bin *bin, double x) noexcept nogil:
    return bin.slope + 2 * bin.bend * (x - bin.start)


cdef inline double area_within(const Bin *bin, double low, double high) noexcept nogil:
    cdef double length = high - low, s = (low - bin.start) + 0.5 * length
    return length * (
        bin.value + s * (bin.slope + s * bin.bend) + bin.bend * length * length * (1 / 12.0)
    )


cdef inline double area(const Bin *first, double low, const Bin *last, double high) noexcept nogil:
    """The area of R between two points in the given bins. Nothing large is subtracted."""
    if first == last:
        return area_within(first, low, high)
    return (
        (last.below_high - first[1].below_high) + (last.below_low - first[1].below_low)
        + area_within(first, low, first.end) + area_within(last, last.start, high)
    )


cdef inline const Bin *bin_from(const Bin *guess, double x) noexcept nogil:
    """The bin of x, by a walk from one close by."""
    while x >= guess.end:
        guess += 1
    while x < guess.start:
        guess -= 1
    return guess


cdef inline const Bin *find_bin(const Layout *layout, double x) noexcept nogil:
    cdef const Bin *bin = layout.bins
    cdef Py_ssize_t count = layout.bin_count, half
    while count > 1:
        half = count // 2
        bin += half * (x >= bin[half].start)
        count -= half
    return bin
