# The resolution R as a quadratic on each bin, and its jumps. Part of plan.pyx.
#
# Takes FARTHEST from buffers.pxi.

cdef inline void add_area_below(const Bin *bin, double own_area, Bin *next) noexcept nogil:
    """Carry the running area on to the next bin, in two parts.

    This is Knuth's two-sum: what the rounded sum lacks of each addend comes out exactly.
    """
    cdef double total = bin.below_high + own_area
    cdef double own_taken = total - bin.below_high
    cdef double below_taken = total - own_taken
    next.below_high = total
    next.below_low = bin.below_low + (bin.below_high - below_taken) + (own_area - own_taken)


cdef void fill_bins(
    Layout *layout, const double *edges, const double *density, const double *at_edges
) noexcept nogil:
    """`density` has the mean of R on each bin, and `at_edges` its values between them."""
    cdef Py_ssize_t count = layout.bin_count - 2, i
    cdef Bin *bin = layout.bins
    cdef double width, mean, left, right
    bin.start, bin.end = -2 * FARTHEST, edges[0]
    for i in range(count):
        bin += 1
        bin.start, bin.end, width = edges[i], edges[i + 1], edges[i + 1] - edges[i]
        # Solve right = left + slope width + bend width^2
        #   and  mean = left + slope width / 2 + bend width^2 / 3.
        mean, left, right = density[i], at_edges[i], at_edges[i + 1]
        bin.value = left
        bin.slope = (4 * (mean - left) + 2 * (mean - right)) / width
        bin.bend = 3 * ((left - mean) + (right - mean)) / width / width
        add_area_below(bin, mean * width, bin + 1)
    bin[1].start, bin[1].end = bin.end, 2 * FARTHEST


cdef void fill_jumps(Layout *layout) noexcept nogil:
    """A jump is the value on the right less that on the left. Beyond its ends, R is zero."""
    cdef const Bin *first = layout.bins + 1
    cdef const Bin *last = layout.bins + layout.bin_count - 2
    cdef double width = last.end - last.start
    cdef Py_ssize_t i
    layout.ends[0], layout.ends[1] = first.start, last.end
    layout.steps[0] = first.value
    layout.steps[1] = -(last.value + width * (last.slope + width * last.bend))
    layout.turns[0], layout.turns[1] = first.slope, -(last.slope + 2 * last.bend * width)
    for i in range(layout.bin_count - 1):
        layout.edges[REACH + i] = layout.bins[i].end
        layout.kinks[REACH + i] = 2 * (layout.bins[i + 1].bend - layout.bins[i].bend)
