# From a table to H(ln w, b) for a block: find each point's cell, collapse the cell's polynomial in
# u = b - b_centre to a row, and evaluate the row in x = ln w - shear u - centre.

cdef enum:
    BLOCK = 2 * MAX_PANELS  # the rows hold one for each point, or one for each panel
    VECTORS = BLOCK // LANES

# Points that pass through the stages together. Unused lanes repeat the last point.
cdef struct Block:
    vec w[VECTORS]
    vec b[VECTORS]
    vec imag[VECTORS]  # of a complex w
    Sum log_w[VECTORS]
    vec logged_w[VECTORS]  # in a band: the w that log_w belongs to
    vec results[MOST_RESULTS][VECTORS]
    Py_ssize_t call_size
    int points
    int vectors
    int logged_vectors
    bint single  # the arguments were float32
    bint one_b  # the whole call has one b, so rows are kept from block to block
    bint is_band  # neighbouring columns of a grid: each lane keeps its b through the block

cdef struct Rows:
    vec values[BLOCK][ROW_VECTORS]
    uint64_t ready  # with one b: a bit for each panel that has its row
    bint has_core  # some point of the block lies in a strip with a Gaussian core

# Each point's row, and ln w - shear u in two parts
cdef struct Places:
    Sum t[VECTORS]
    vec shear[VECTORS]
    uint8_t row[BLOCK]

# dH / d ln w and dH / db
cdef struct Slopes:
    vec by_u[BLOCK][ROW_VECTORS]  # the rows' derivatives
    vec by_log_w[VECTORS]
    vec by_b[VECTORS]


cdef inline void fill_row(
    const Cell *cell, double u, Rows *rows, Slopes *slopes, int index
) noexcept nogil:
    if slopes:
        collapse(cell, u, rows.values[index], slopes.by_u[index])
    else:  # a copy without the derivative
        collapse(cell, u, rows.values[index], NULL)


cdef void place_in_strip(
    const Block *block, const Strip *strip, double u, Rows *rows, Slopes *slopes, Places *places
) noexcept nogil:
    """Place points that share a strip and a u; collapse the panels that they newly reach."""
    cdef int32_t bins[BLOCK]
    cdef vec lowest = splat(BINS), highest = splat(0.0), position
    cdef vec shear = splat(strip.shear)
    cdef vec bins_per_unit = splat(strip.bins_per_unit), zero_bin = splat(strip.zero_bin)
    cdef int i, j
    for i in range(block.vectors):
        places.t[i], places.shear[i] = sheared(block.log_w[i], shear, splat(u)), shear
        position = bin_of(places.t[i].high, bins_per_unit, zero_bin)
        lowest, highest = minimum(lowest, position), maximum(highest, position)
        store_truncated(bins + i * LANES, position)

    cdef double low = BINS, high = 0
    for i in range(LANES):
        low, high = min(low, (<double *>&lowest)[i]), max(high, (<double *>&highest)[i])
    cdef int first = strip.panel_of_bin[<int>low], last = strip.panel_of_bin[<int>high]
    if first == last:
        memset(places.row, first, BLOCK)
    else:
        for i in range(block.vectors):
            for j in range(LANES):
                places.row[i * LANES + j] = strip.panel_of_bin[bins[i * LANES + j]]

    cdef uint64_t one = 1, wanted = 0
    if block.points > last - first:
        wanted = (2 * one << last) - (one << first)
    else:  # few points, far apart
        for i in range(block.points):
            wanted |= one << places.row[i]
    wanted &= ~rows.ready
    rows.ready |= wanted
    while wanted and not slopes:  # in one loop with the derivatives, it would lack registers
        i = lowest_bit(wanted)
        fill_row(cell_of(strip, i), u, rows, NULL, i)
        wanted &= wanted - 1
    while wanted:
        i = lowest_bit(wanted)
        fill_row(cell_of(strip, i), u, rows, slopes, i)
        wanted &= wanted - 1
    rows.has_core = strip.has_core


cdef void find_cells(
    const Block *block, const Table *table, Rows *rows, Places *places, const Cell **cells, vec *u
) noexcept nogil:
    """Find the cell and the u of points that each have their own b."""
    cdef const double *headers[BLOCK]
    cdef const Strip *strip
    cdef vec header[4]  # b_centre, shear, bins_per_unit, zero_bin
    cdef int32_t[BLOCK] steps, bins
    cdef bint has_core = False
    cdef int i, j
    for i in range(block.vectors):
        store_truncated(steps + i * LANES, block.b[i] * <double>B_STEPS)
    for i in range(block.vectors):
        for j in range(LANES):
            headers[i * LANES + j] = &strip_in_step(table, steps[i * LANES + j]).b_centre
    for i in range(block.vectors):
        load_columns(headers + i * LANES, 0, header)
        u[i], places.shear[i] = block.b[i] - header[0], header[1]
        places.t[i] = sheared(block.log_w[i], header[1], u[i])
        store_truncated(bins + i * LANES, bin_of(places.t[i].high, header[2], header[3]))

    for i in range(block.vectors * LANES):
        strip = <const Strip *>headers[i]
        cells[i] = cell_of(strip, strip.panel_of_bin[bins[i]])
        has_core |= strip.has_core
    rows.has_core = has_core


cdef void place_each(
    const Block *block, const Table *table, Rows *rows, Slopes *slopes, Places *places
) noexcept nogil:
    """Place points that each have their own b, and collapse a cell for every one."""
    cdef const Cell *cells[BLOCK]
    cdef vec u[VECTORS]
    cdef int i
    find_cells(block, table, rows, places, cells, u)
    for i in range(block.points):
        fill_row(cells[i], (<double *>u)[i], rows, slopes, i)
    for i in range(block.vectors * LANES):
        places.row[i] = min(i, block.points - 1)


cdef void place_band(
    const Block *block, const Table *table, Rows *rows, Slopes *slopes, Places *places
) noexcept nogil:
    """Place points whose b depends on the lane alone; collapse the panels that a lane spans."""
    cdef const double *b = <const double *>block.b
    cdef const double *headers[LANES]
    cdef const Strip *strip
    cdef vec header[4]  # b_centre, shear, bins_per_unit, zero_bin
    cdef vec lowest = splat(BINS), highest = splat(0.0), position
    cdef int32_t bins[BLOCK]
    cdef int32_t[LANES] low, high
    cdef int i, j, first, last, panel, vectors = block.vectors, filled = 0
    for j in range(LANES):
        headers[j] = &strip_of(table, b[j]).b_centre
    load_columns(headers, 0, header)
    cdef vec u = block.b[0] - header[0]
    for i in range(vectors):
        places.t[i], places.shear[i] = sheared(block.log_w[i], header[1], u), header[1]
        position = bin_of(places.t[i].high, header[2], header[3])
        lowest, highest = minimum(lowest, position), maximum(highest, position)
        store_truncated(bins + i * LANES, position)
    store_truncated(low, lowest)
    store_truncated(high, highest)

    rows.has_core = False
    for j in range(LANES):
        strip = <const Strip *>headers[j]
        rows.has_core |= strip.has_core
        first, last = strip.panel_of_bin[low[j]], strip.panel_of_bin[high[j]]
        if last - first < vectors:
            for i in range(vectors):
                places.row[i * LANES + j] = filled - first + strip.panel_of_bin[bins[i * LANES + j]]
            for panel in range(first, last + 1):
                fill_row(cell_of(strip, panel), b[j] - strip.b_centre, rows, slopes, filled)
                filled += 1
        else:  # few points, far apart
            for i in range(vectors):
                places.row[i * LANES + j], panel = filled, strip.panel_of_bin[bins[i * LANES + j]]
                fill_row(cell_of(strip, panel), b[j] - strip.b_centre, rows, slopes, filled)
                filled += 1


cdef inline void place(
    const Block *block, const Table *table, Rows *rows, Slopes *slopes, Places *places
) noexcept nogil:
    cdef double b = (<const double *>block.b)[0]
    cdef const Strip *strip = strip_of(table, b)
    if block.one_b:
        place_in_strip(block, strip, b - strip.b_centre, rows, slopes, places)
    elif block.is_band:
        place_band(block, table, rows, slopes, places)
    else:
        place_each(block, table, rows, slopes, places)


cdef inline void transpose_rows(const double **row, vec *columns) noexcept nogil:
    cdef int i
    for i in range(ROW // 4 - 1, -1, -1):  # Horner's scheme needs the last columns first
        load_columns(row, 4 * i, columns + 4 * i)


cdef inline void load_rows(const vec *rows, const uint8_t *index, vec *columns) noexcept nogil:
    """Transpose one row for each lane into ROW vectors."""
    cdef const double *row[LANES]
    cdef int i
    if same_bytes(index):  # as is usual in a sorted spectrum
        for i in range(ROW):
            columns[i] = splat((<const double *>rows)[index[0] * <Py_ssize_t>ROW + i])
        return
    for i in range(LANES):
        row[i] = <const double *>rows + index[i] * <Py_ssize_t>ROW
    transpose_rows(row, columns)


cdef void evaluate_rows(
    const Block *block, const Rows *rows, const Places *places, Sum *heights
) noexcept nogil:
    cdef vec c[ROW]
    cdef const uint8_t *index
    cdef int i
    for i in range(block.vectors):
        index = places.row + i * LANES
        if i == 0 or memcmp(index, index - LANES, LANES):  # else c still holds these rows
            load_rows(rows.values[0], index, c)
        heights[i] = height_at(c, places.t[i])


cdef void differentiate_rows(
    const Block *block, const Rows *rows, const Places *places, Slopes *slopes
) noexcept nogil:
    cdef vec c[ROW]
    cdef vec x, by_x, by_u
    cdef int i, k
    for i in range(block.vectors):
        load_rows(rows.values[0], places.row + i * LANES, c)
        x = (places.t[i].high - c[CENTRE]) + places.t[i].low
        by_x = c[TAIL + 12] * 12.0
        for k in range(11, 0, -1):
            by_x = multiply_add(by_x, x, c[TAIL + k] * <double>k)
        by_x += c[HEAD + 1]
        load_rows(slopes.by_u[0], places.row + i * LANES, c)
        by_u = multiply_add(c[HEAD + 1], x, c[HEAD]) + tail_at(c + TAIL, x)
        slopes.by_log_w[i], slopes.by_b[i] = by_x, by_u - places.shear[i] * by_x


cdef inline void finish_heads(const Cell **cells, vec u, vec *c) noexcept nogil:
    """The last steps of `collapse`, with the same bits, for a cell in each lane."""
    cdef const double *low[LANES]
    cdef vec[4] constant, linear, square  # each ends with the two terms of the head
    cdef int j
    for j in range(LANES):
        low[j] = <const double *>cells[j]
    load_columns(low, ROW - 4, constant)
    load_columns(low, 2 * ROW - 4, linear)
    load_columns(low, 3 * ROW - 4, square)
    cdef vec short = on_grid(u, GRID_20), rest = u - short
    c[HEAD] = constant[2] + short * (linear[2] + short * square[2])
    c[HEAD + 1] = constant[3] + short * linear[3]
    c[TAIL] += rest * (linear[2] + (u + short) * square[2])
    c[TAIL + 1] += rest * linear[3]


cdef void read_each(
    const Block *block, const Table *table, Rows *rows, Sum *heights
) noexcept nogil:
    """H where each point has its own b. No row is kept, so whole vectors can finish the heads."""
    cdef Places places
    cdef const Cell *cells[BLOCK]
    cdef const double *row[LANES]
    cdef vec u[VECTORS]
    cdef vec c[ROW]
    cdef int i, j, at
    find_cells(block, table, rows, &places, cells, u)
    for j in range(LANES):
        row[j] = <const double *>rows.values[j]
    for i in range(block.vectors):
        for j in range(LANES // TOGETHER):
            at = i * LANES + j * TOGETHER
            sum_powers(TOGETHER, cells + at, <double *>u + at, rows.values[j * TOGETHER], NULL)
        transpose_rows(row, c)
        finish_heads(cells + i * LANES, u[i], c)
        heights[i] = height_at(c, places.t[i])


cdef void read_table(
    const Block *block, const Table *table, Rows *rows, Sum *heights, Slopes *slopes
) noexcept nogil:
    """H at each point, with a first part on the grid 2^-40; its slopes unless NULL."""
    cdef Places places
    if not (block.one_b or block.is_band or slopes):
        read_each(block, table, rows, heights)
        return
    place(block, table, rows, slopes, &places)
    evaluate_rows(block, rows, &places, heights)
    if slopes:
        differentiate_rows(block, rows, &places, slopes)


cdef void read_core(
    const Block *block, const Table *table, Rows *rows, Sum *heights
) noexcept nogil:
    """The same for the Gaussian core, which does not depend on b. One panel means a constant."""
    cdef const Strip *strip = core_of(table)
    cdef const double *row = cell_of(strip, 0).low[0]
    cdef Places places
    cdef int i
    if strip.panel_count == 1:
        for i in range(block.vectors):
            heights[i] = Sum(splat(row[HEAD]), splat(row[TAIL]))
        return
    place_in_strip(block, strip, 0, rows, NULL, &places)
    evaluate_rows(block, rows, &places, heights)
