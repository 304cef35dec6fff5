# Means over the data's bins. Part of summation.pyx.
#
# A mean is the difference of the primitive between the bin's ends, over its width. Each patch
# starts its primitive anew, so a bin across patches adds a part of the first, the whole ones
# between, and a part of the last. A narrow bin takes the density at Gauss's two points instead.
#
# Takes FARTHEST from buffers.pxi, the columns from line.pxi, SLOPE from near.pxi, Field and Patch
# from patches.pxi, and Probe with its functions from probes.pxi.

cdef enum:
    CHUNK = 16  # points at a time

# The rows of a gradient
cdef enum:
    VALUE_ROW, OMEGA_ROW, TAU_ROW, BETA_ROW, ROWS

cdef struct Points:
    const double *omega
    const double *width
    Py_ssize_t size
    bint own_widths  # or one width serves all
    double *results  # zeros, in rows of `size`

# A bin of the data, and the probes that make up its mean
cdef struct Mean:
    Py_ssize_t point
    Probe *probes
    int count  # of the density: 1 or 2; of the primitive: 2 in one patch, or 2 in each of two
    int quantity
    double scale  # from the sum to the mean


cdef inline double width_of(const Points *points, Py_ssize_t point) noexcept nogil:
    return points.width[point if points.own_widths else 0]


cdef inline void add_to(Columns *sums, const Columns *more) noexcept nogil:
    cdef int c
    for c in range(count_of(sums)):
        sums.of[c] += more.of[c]


cdef void sum_patches(Field *field, const Columns *columns) noexcept nogil:
    """Fill the tree of areas, for the patches that a bin can span."""
    cdef Columns *areas = <Columns *>field.areas
    cdef Probe[2] probes
    cdef const Patch *patch
    cdef Py_ssize_t i
    memset(areas, 0, 2 * field.count * sizeof(Columns))
    for i in range(field.count):
        patch = field.patches + i
        if patch.start < field.low or patch.end > field.high:
            continue
        locate(field.layout, probes, patch, patch.start)
        locate(field.layout, probes + 1, patch, patch.end)
        evaluate_probes(field.layout, probes, 2, PRIMITIVE, columns)
        add_area(probes, areas + field.count + i)
    for i in range(2 * field.count - 1, 1, -1):  # children before parents; node 1 is the top
        add_to(areas + i // 2, areas + i)


cdef void add_patches(
    const Field *field, Py_ssize_t first, Py_ssize_t stop, Columns *sums
) noexcept nogil:
    """Add the areas of whole patches. Running sums would drown the wings in their rounding."""
    first, stop = first + field.count, stop + field.count
    while first < stop:  # take a node at either end whose sibling lies outside, then go up
        if first % 2:
            add_to(sums, <Columns *>field.areas + first)
        if stop % 2:
            add_to(sums, <Columns *>field.areas + stop - 1)
        first, stop = (first + 1) // 2, stop // 2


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


cdef inline void start_mean(
    const Field *field, const Patch *patch, double x, double width, Mean *mean, Probe **unused
) noexcept nogil:
    """Take probes for a bin about x. `unused` has the next free probe for each quantity."""
    cdef double low = x - 0.5 * width, high = x + 0.5 * width
    cdef const Layout *layout = field.layout
    cdef const Patch *first
    cdef const Patch *last
    mean.quantity = DENSITY if width < patch.narrow or low == high else PRIMITIVE
    mean.probes = unused[mean.quantity]
    if mean.quantity == DENSITY:
        # Gauss's two points, at (width / 2) / sqrt(3) on either side; without a width, one will do.
        mean.count, mean.scale = (2, 0.5) if width else (1, 1.0)
        locate(layout, mean.probes, patch, x - width / sqrt(12))
        locate(layout, mean.probes + 1, patch, x + width / sqrt(12))
    else:
        mean.scale = 1 / (high - low)  # as the ends were rounded
        low, high = max(low, -FARTHEST), min(high, FARTHEST)
        first, last = find_patch(field, patch, low), find_patch(field, patch, high)
        mean.count = 2 if first == last else 4
        locate(layout, mean.probes, first, low)
        if first != last:
            locate(layout, mean.probes + 1, first, first.end)
            locate(layout, mean.probes + 2, last, last.start)
        locate(layout, mean.probes + mean.count - 1, last, high)
    unused[mean.quantity] += mean.count


cdef inline void finish_mean(
    const Field *field, const Mean *mean, const Points *points, const Columns *columns
) noexcept nogil:
    cdef const Probe *first = mean.probes
    cdef const Probe *last = first + mean.count - 1
    cdef double *results = points.results + mean.point
    cdef Columns sums
    cdef int c
    cdef double slope = 0
    memset(&sums, 0, sizeof(sums))
    if mean.quantity == DENSITY:
        while first <= last:
            for c in range(count_of(columns)):
                sums.of[c] += density_at(first, c, c)
            if Columns is Three:
                slope += slope_at(first)
            first += 1
    else:
        add_area(first, &sums)
        if first.patch != last.patch:
            add_area(first + 2, &sums)
            add_patches(field, first.patch - field.patches + 1, last.patch - field.patches, &sums)
        if Columns is Three:  # to move a bin gains the density at one end, and loses the other's
            slope = density_at(last, SLOPE, VALUE) - density_at(first, SLOPE, VALUE)
    results[VALUE_ROW * points.size] = sums.of[VALUE] * mean.scale
    if Columns is Three:
        results[OMEGA_ROW * points.size] = slope * mean.scale
        results[TAU_ROW * points.size] = sums.of[BY_TAU] * mean.scale
        results[BETA_ROW * points.size] = sums.of[BY_BETA] * mean.scale


cdef void take_means(
    const Field *field, const Points *points, const Columns *columns
) noexcept nogil:
    cdef Probe[4 * CHUNK] of_primitive  # the most that a Mean can count, for each point
    cdef Probe[2 * CHUNK] of_density
    cdef Probe *unused[QUANTITIES]
    cdef Mean[CHUNK] means
    cdef const Patch *patch = field.patches
    cdef Py_ssize_t point = 0
    cdef double x
    cdef int count, i
    require(CHUNK > 0, "the loop moves on")
    require(CHUNK <= 64, "the probes fit the small stack of a thread")
    while point < points.size:
        count, unused[PRIMITIVE], unused[DENSITY] = 0, of_primitive, of_density
        while count < CHUNK and point < points.size:
            x = points.omega[point]
            if fabs(x) <= FARTHEST:
                patch, means[count].point = find_patch(field, patch, x), point
                start_mean(field, patch, x, width_of(points, point), means + count, unused)
                count += 1
            point += 1
        evaluate_probes(
            field.layout, of_primitive, unused[PRIMITIVE] - &of_primitive[0], PRIMITIVE, columns
        )
        evaluate_probes(
            field.layout, of_density, unused[DENSITY] - &of_density[0], DENSITY, columns
        )
        for i in range(count):
            finish_mean(field, means + i, points, columns)
