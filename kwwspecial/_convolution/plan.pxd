# What the convolution knows of a resolution. Nothing here changes after the set-up.
# docs/convolution.rst explains the method and its words.
#
# R is the resolution, a quadratic on each bin, and C its primitive. Lengths are in cells where
# they are whole numbers. Cell i of a block runs from i to i + 1. B-spline number i ends with
# cell i, so it covers the cells from i - ORDER + 1 on, and cell i sees the numbers from i on.
#
# Only the first group of constants is chosen; the others follow. Code that needs more of a
# constant says so with `require`, which stops the C compiler; summation.pyx has the ranges that
# keep the accuracy.

from libc.stdint cimport uint8_t


cdef extern from "<float.h>":
    enum:  # libc.float declares it as a double
        DBL_MANT_DIG

cdef extern from *:
    """
    /* Cython casts a string, so that it is no literal; # makes it one again. */
    #define kww_require(condition, reason) do { _Static_assert(condition, #reason); } while (0)
    """
    # One comparison of constants at a time: Cython turns `and` into statements.
    void require "kww_require"(bint condition, const char *reason) noexcept nogil


cdef enum:
    ORDER = 7  # of the B-splines: they have degree 6, and 7 of them cover a cell
    CELLS = 64  # in a block
    RADIUS = 16  # the line is softened within this many cells
    # The same on a leaf. The error of softening falls with about the tenth power of the radius,
    # but a leaf's cells are finer than the bins, which average most of it away.
    LEAF_RADIUS = 8
    REACH = 4  # a leaf's radius spans at most this many bins
    # Taps on either side of the sharpening filter; with more, the softening's error remains.
    FILTER_REACH = 10
    MOST_LANES = 8  # doubles in the widest vector that the summation is compiled for

cdef enum:
    # A block's spline has CELLS + ORDER - 1 coefficients, and its primitive one more.
    # One to spare makes whole vectors.
    TERMS = CELLS + ORDER + 1
    # A level's softened line differs from its parent's within the parent's radius.
    HALO = 2 * RADIUS
    SOURCES = TERMS + 2 * HALO  # those that a block's terms depend on
    # R lies within this many of the root's cells from the centre. Beyond the root, all of R is
    # then at least RADIUS away, where softening changes nothing.
    CORE_RADIUS = CELLS // 2 - RADIUS
    # The core is the root's sources that can differ from zero: those of the B-splines that
    # cover the cells -CORE_RADIUS to CORE_RADIUS, and as many more as the filter reaches.
    CORE_FIRST = -CORE_RADIUS - FILTER_REACH
    CORE_LAST = CORE_RADIUS + (ORDER - 1) + FILTER_REACH
    CORE_TERMS = CORE_LAST - CORE_FIRST + 1
    # After DBL_MANT_DIG doublings of the cell, R is a point to double precision.
    CORE_LEVELS = DBL_MANT_DIG + 1

# R = value + slope s + bend s^2 at s = x - start. There is an empty bin beyond either end,
# which reaches past FARTHEST, so that every point has a bin. After the last one there is room for
# one more, which quadratics.pxi reads and ignores; it also relies on the order of the members.
cdef struct Bin:
    double value, slope, bend
    double start
    double below_high, below_low  # the area of the earlier bins, and what rounding took from it
    double end
    double unused  # a bin fills a cache line

# Blocks stand in the order of a walk down the tree, left before right.
cdef struct Block:
    double start
    int depth, descendants
    bint is_right, is_leaf
    bint has_sources  # that are not all zero
    # For a leaf only:
    bint is_near, has_end  # R, or an end of R, comes within LEAF_RADIUS
    Py_ssize_t first_bin
    uint8_t bin_of_cell[CELLS]  # at the cell's start, counted from first_bin

cdef struct Layout:
    Py_ssize_t bin_count, block_count, leaf_count  # the two empty bins count
    int depth  # of the deepest leaf
    int near_depth  # of the highest leaf with a near field
    double centre, cell  # of the root
    # The two ends of R, and the jumps of R and of R' there
    double ends[2]
    double steps[2]
    double turns[2]
    # The edges, and the jumps of R'' there, between REACH zeros at either end.
    # So the REACH edges on each side of bin i start at index i.
    double *edges
    double *kinks  # in the same allocation
    Bin *bins
    Block *blocks
    double *sources  # SOURCES for each block, from B-spline number -HALO on; see sources.pxi
    double core[CORE_LEVELS][CORE_TERMS]  # numbered from the centre, for cells 2^level times wider


cdef class Plan:
    cdef Layout layout


cdef inline const Bin *bin_from(const Bin *guess, double x) noexcept nogil:
    """The bin of x, by a walk from one close by."""
    while x >= guess.end:
        guess += 1
    while x < guess.start:
        guess -= 1
    return guess


cdef inline const Bin *find_bin(const Layout *layout, double x) noexcept nogil:
    """The bin of x, by bisection. A product in place of `if` leaves no branch to mispredict."""
    cdef const Bin *bin = layout.bins
    cdef Py_ssize_t count = layout.bin_count, half
    while count > 1:
        half = count // 2
        bin += half * (x >= bin[half].start)
        count -= half
    return bin
