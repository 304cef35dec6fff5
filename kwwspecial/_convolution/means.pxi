# Means over the data's bins, from values of the primitive or of the density.

cdef enum:
    CHUNK = 16  # points at a time
    EDGE_VECTORS = 2 * REACH // LANES

cdef struct Points:
    const double *omega
    const double *width
    Py_ssize_t size
    bint own_widths
    double *results  # zeros, in rows of `size`: the value, then its derivatives


# One value of a patch's primitive, or of the density, without the terms in C and R
cdef struct Probe:
    vec sums[4]  # lane by lane: the columns, and the next derivative of the first
    Reading readings[EDGE_VECTORS]
    double x, fraction
    int cell
    Py_ssize_t first_edge
    const Patch *patch
    const Bin *bin  # or NULL, if there is no near field

# A bin of the data, and the probes that make up its mean
cdef struct Mean:
    Py_ssize_t point
    Probe *probes
    int count
    bint of_density
    double scale


cdef inline void locate(
    const Layout *layout, Probe *probe, const Patch *patch, double x
) noexcept nogil:
    cdef double t = (x - patch.start) * patch.inverse
    cdef int cell = max(0, min(<int>t, CELLS - 1))
    cdef const Bin *bin = NULL
    cdef Py_ssize_t index
    if patch.block:
        index = patch.block.first_bin + patch.block.bin_of_cell[cell]
        # A sign bit leaves no branch to mispredict.
        index += lane(bits_of(splat(layout.bins[index].end - x)), 0) >> 63
        bin = bin_from(layout.bins + index, x)
        probe.first_edge = bin - layout.bins
    probe.x, probe.patch, probe.cell, probe.fraction, probe.bin = x, patch, cell, t - cell, bin


cdef inline void set_far(Probe *probe, int order, const Columns *columns) noexcept nogil:
    cdef const Patch *patch = probe.patch
    cdef const double *terms = patch.primitive + probe.cell
    cdef vec[BASIS_VECTORS] weights
    cdef double scale = patch.inverse if order else 1
    cdef int c
    weights_at(probe.fraction, order, weights)
    for c in range(count_of(columns)):
        probe.sums[c] = weighted(weights, terms + c * TERMS) * scale
    if Columns is Three:
        weights_at(probe.fraction, order + 1, weights)
        probe.sums[3] = weighted(weights, terms) * scale * patch.inverse


cdef inline void read_edges(
    const Layout *layout, Probe *probe, int order, const Columns *columns
) noexcept nogil:
    cdef const Near *near = probe.patch.near
    cdef Py_ssize_t edge
    cdef int i
    for i in range(EDGE_VECTORS):
        edge = probe.first_edge + i * LANES
        find_pieces(
            near, probe.x, layout.edges + edge, load(layout.kinks + edge) * near.powers[3 - order],
            order + count_of(columns) > 1, probe.readings + i,
        )


cdef inline void add_near(
    const Layout *layout, Probe *probe, int order, const Columns *columns
) noexcept nogil:
    cdef vec[4] sums
    cdef int i
    for i in range(4 if Columns is Three else 1):
        sums[i] = probe.sums[i]
    for i in range(EDGE_VECTORS):
        add_edges(probe.patch.near, probe.readings + i, order, columns, sums)
    for i in range(4 if Columns is Three else 1):
        probe.sums[i] = sums[i]
    if probe.patch.block.has_end and (
        min(fabs(probe.x - layout.ends[0]), fabs(probe.x - layout.ends[1]))
        < probe.patch.near.powers[1]
    ):
        add_ends(probe.patch.near, layout, probe.x, order, columns, probe.sums)


cdef inline void evaluate_probes(
    const Layout *layout, Probe *probes, int count, int order, const Columns *columns
) noexcept nogil:
    """Each stage waits for the one before. In short loops, the CPU overlaps the probes."""
    cdef int i
    for i in range(count):
        set_far(probes + i, order, columns)
    for i in range(count):
        if probes[i].bin:
            read_edges(layout, probes + i, order, columns)
    for i in range(count):
        if probes[i].bin:
            add_near(layout, probes + i, order, columns)


cdef inline void add_area(const Probe *low, Columns *sums) noexcept nogil:
    """Add the area between a probe and the next, in the same patch."""
    cdef const Probe *high = low + 1
    cdef const Near *near = low.patch.near
    cdef int c
    for c in range(count_of(sums)):
        sums.of[c] += sum_of_lanes(high.sums[c] - low.sums[c])
    if not low.bin:
        return
    cdef double elastic = area(low.bin, low.x, high.bin, high.x)
    cdef double turn = incline(high.bin, high.x) - incline(low.bin, low.x)
    for c in range(count_of(sums)):
        sums.of[c] += near.area[c] * elastic + near.spread[c] * turn


cdef inline double density_at(const Probe *probe, int lanes, int column) noexcept nogil:
    """A column of the density, whose lanes stand in sums[lanes]."""
    cdef const Near *near = probe.patch.near
    return sum_of_lanes(probe.sums[lanes]) + (
        near.area[column] * height(probe.bin, probe.x) + near.spread[column] * 2 * probe.bin.bend
        if probe.bin else 0
    )


cdef inline double slope_at(const Probe *probe) noexcept nogil:
    """For a probe of the density."""
    return sum_of_lanes(probe.sums[3]) + (
        probe.patch.near.area[0] * incline(probe.bin, probe.x) if probe.bin else 0
    )


cdef inline void add_to(Columns *sums, const Columns *more) noexcept nogil:
    cdef int c
    for c in range(count_of(sums)):
        sums.of[c] += more.of[c]


cdef void sum_patches(Field *field, const Columns *columns) noexcept nogil:
    """Fill the tree of areas."""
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
        evaluate_probes(field.layout, probes, 2, 0, columns)
        add_area(probes, areas + field.count + i)
    for i in range(2 * field.count - 1, 1, -1):
        add_to(areas + i // 2, areas + i)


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


cdef inline const Patch *find_patch(
    const Field *field, const Patch *guess, double x
) noexcept nogil:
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
    """Take probes for a bin about x: from unused[0] for the primitive, [1] for the density."""
    cdef double low = x - 0.5 * width, high = x + 0.5 * width
    cdef const Layout *layout = field.layout
    cdef const Patch *first
    cdef const Patch *last
    mean.of_density = width < patch.narrow or low == high
    mean.probes = unused[mean.of_density]
    if mean.of_density:  # Gauss's rule with two points, or the point itself
        mean.count, mean.scale = (2, 0.5) if width else (1, 1.0)
        locate(layout, mean.probes, patch, x - width / sqrt(12))
        locate(layout, mean.probes + 1, patch, x + width / sqrt(12))
    else:
        mean.scale, low, high = 1 / (high - low), max(low, -FARTHEST), min(high, FARTHEST)
        first, last = find_patch(field, patch, low), find_patch(field, patch, high)
        mean.count = 2 if first == last else 4
        locate(layout, mean.probes, first, low)
        if first != last:
            locate(layout, mean.probes + 1, first, first.end)
            locate(layout, mean.probes + 2, last, last.start)
        locate(layout, mean.probes + mean.count - 1, last, high)
    unused[mean.of_density] += mean.count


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
    if mean.of_density:
        while first <= last:
            for c in range(count_of(columns)):
                sums.of[c] += density_at(first, c, c)
            if Columns is Three:
                slope += slope_at(first)
            first += 1
    else:
        add_area(first, &sums)
        if mean.count == 4:
            add_area(first + 2, &sums)
            add_patches(field, first.patch - field.patches + 1, last.patch - field.patches, &sums)
        if Columns is Three:
            slope = density_at(last, 3, 0) - density_at(first, 3, 0)
    results[0] = sums.of[0] * mean.scale
    if Columns is Three:
        results[points.size] = slope * mean.scale
        results[2 * points.size] = sums.of[1] * mean.scale
        results[3 * points.size] = sums.of[2] * mean.scale


cdef void take_means(
    const Field *field, const Points *points, const Columns *columns
) noexcept nogil:
    cdef Probe[4 * CHUNK] of_primitive
    cdef Probe[2 * CHUNK] of_density
    cdef Probe *unused[2]
    cdef Mean[CHUNK] means
    cdef const Patch *patch = field.patches
    cdef Py_ssize_t point = 0
    cdef double x
    cdef int count, i
    while point < points.size:
        count, unused[0], unused[1] = 0, of_primitive, of_density
        while count < CHUNK and point < points.size:
            x = points.omega[point]
            if fabs(x) <= FARTHEST:
                patch, means[count].point = find_patch(field, patch, x), point
                start_mean(
                    field, patch, x, points.width[point * points.own_widths], means + count, unused
                )
                count += 1
            point += 1
        evaluate_probes(field.layout, of_primitive, unused[0] - &of_primitive[0], 0, columns)
        evaluate_probes(field.layout, of_density, unused[1] - &of_density[0], 1, columns)
        for i in range(count):
            finish_mean(field, means + i, points, columns)
