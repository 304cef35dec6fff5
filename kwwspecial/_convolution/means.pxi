# Means over the data's bins. Part of summation.pyx.
#
# A mean is the difference of the primitive between the bin's ends, over its width. Each patch
# starts its primitive anew, so a bin across patches adds a span in the first, a span in the last,
# and the whole patches between. A narrow bin takes the density at Gauss's two points instead.
#
# Takes FARTHEST from buffers.pxi, the columns from line.pxi, Field and Patch from patches.pxi,
# the quantities from probes.pxi, and Queue with its functions from spans.pxi.

cdef struct Points:
    const double *omega
    const double *width
    Py_ssize_t size
    bint own_widths  # or one width serves all
    double *results  # zeros, in rows of `size`


cdef inline double width_of(const Points *points, Py_ssize_t point) noexcept nogil:
    return points.width[point if points.own_widths else 0]


cdef inline const Patch *find_patch(
    const Field *field, const Patch *guess, double x
) noexcept nogil:
    """The guess if it holds x, as it mostly does for sorted points; else bisect like find_bin."""
    cdef const Patch *patch = field.patches
    cdef Py_ssize_t count = field.count, half
    if guess.start <= x < guess.end:
        return guess
    while count > 1:
        half = count // 2
        patch += half * (x >= patch[half].start)
        count -= half
    return patch


cdef bint add_parts(
    const Field *field, Queue *queues, const Points *points, const Columns *columns
) noexcept nogil:
    """Add the one or two spans of each bin. Return whether a bin also has whole patches.

    The queues decide which span comes first. But the results start as zeros, and a sum of two
    numbers has the same bits in either order.
    """
    cdef const Patch *patch = field.patches
    cdef const Patch *first
    cdef const Patch *last
    cdef double x, width, low, high, shift
    cdef bint has_whole = False
    cdef Py_ssize_t i
    start_queues(field, queues, points.results, points.size)
    for i in range(points.size):
        x, width = points.omega[i], width_of(points, i)
        if fabs(x) > FARTHEST:
            continue
        patch, low, high = find_patch(field, patch, x), x - 0.5 * width, x + 0.5 * width
        if width < patch.narrow or low == high:
            shift = width * (1 / sqrt(12))  # Gauss's points lie (width / 2) / sqrt(3) from x
            enqueue(queues, DENSITY, i, patch, x - shift, True, x + shift, True, 2, columns)
            continue
        width = high - low  # as the ends were rounded
        low, high = max(low, -FARTHEST), min(high, FARTHEST)
        if patch.start <= low and high < patch.end:
            enqueue(queues, PRIMITIVE, i, patch, low, True, high, True, width, columns)
            continue
        first, last = find_patch(field, patch, low), find_patch(field, patch, high)
        enqueue(queues, PRIMITIVE, i, first, low, True, first.end, False, width, columns)
        enqueue(queues, PRIMITIVE, i, last, last.start, False, high, True, width, columns)
        has_whole |= last > first + 1
    finish_queues(field, queues, columns)
    return has_whole


cdef void sum_patches(
    const Field *field, Queue *queues, double *areas, const Columns *columns
) noexcept nogil:
    """Fill the trees of areas, which start as zeros, for the patches that a bin can span.

    Each row has a binary tree of sums: patch i is node count + i, and node j's parent is j // 2.
    """
    cdef Py_ssize_t nodes = 2 * field.count, i
    cdef const Patch *patch
    cdef double *tree
    cdef int c
    start_queues(field, queues, areas + field.count, nodes)
    for i in range(field.count):
        patch = field.patches + i
        if field.low <= patch.start and patch.end <= field.high:
            enqueue(queues, PRIMITIVE, i, patch, patch.start, False, patch.end, False, 1, columns)
    finish_queues(field, queues, columns)
    for c in range(count_of(columns)):
        tree = areas + row_of(c) * nodes
        for i in range(nodes - 1, 1, -1):  # children before parents; node 1 is the top
            tree[i // 2] += tree[i]


cdef double sum_of_nodes(const double *tree, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """The area of some patches in a row. Running sums would drown the wings in their rounding."""
    cdef double total = 0
    while first < stop:  # take a node at either end whose sibling lies outside, then go up
        if first % 2:
            total += tree[first]
        if stop % 2:
            total += tree[stop - 1]
        first, stop = (first + 1) // 2, stop // 2
    return total


cdef bint add_whole_patches(
    const Field *field, Queue *queues, const Points *points, const Columns *columns
) noexcept nogil:
    """False means no memory."""
    cdef Py_ssize_t nodes = 2 * field.count, i, first, last
    cdef double *areas = <double *>allocate(field.memory, ROWS * nodes * sizeof(double))
    cdef double low, high
    cdef int c
    if not areas:
        return False
    memset(areas, 0, ROWS * nodes * sizeof(double))
    sum_patches(field, queues, areas, columns)
    for i in range(points.size):
        low = points.omega[i] - 0.5 * width_of(points, i)
        high = points.omega[i] + 0.5 * width_of(points, i)
        if fabs(points.omega[i]) > FARTHEST or low == high:
            continue
        first = find_patch(field, field.patches, max(low, -FARTHEST)) - field.patches
        last = find_patch(field, field.patches, min(high, FARTHEST)) - field.patches
        for c in range(count_of(columns)):
            points.results[row_of(c) * points.size + i] += sum_of_nodes(
                areas + row_of(c) * nodes, field.count + first + 1, field.count + last
            ) / (high - low)
    return True


cdef bint take_means(
    const Field *field, const Points *points, const Columns *columns
) noexcept nogil:
    """False means no memory."""
    cdef Queue *queues = <Queue *>allocate(field.memory, queue_count(field.layout) * sizeof(Queue))
    if not queues:
        return False
    cdef bint has_whole = add_parts(field, queues, points, columns)
    return not has_whole or add_whole_patches(field, queues, points, columns)
