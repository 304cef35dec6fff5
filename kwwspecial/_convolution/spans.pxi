# Spans, the parts of which means are made. Part of summation.pyx.
#
# A span is two probes in one patch. Of the primitive, it takes their difference, and of the
# density their sum. Spans wait in a queue until they fill some vectors. All spans of a queue take
# the same quantity, and read the same table of the near field.
#
# Takes lanes.pxi, quadratics.pxi and probes.pxi; the columns from line.pxi; SLOPE and own_terms
# from edges.pxi; and Field and Patch from patches.pxi.

cdef extern from *:
    # The return type of a function into which the compiler must inline all that it calls. Only
    # then do the loops over columns, edges and derivatives go away.
    ctypedef void flattened "__attribute__((flatten)) void"

cdef enum:
    QUEUE_LENGTH = 64
    QUEUE_VECTORS = QUEUE_LENGTH // LANES

cdef enum:
    LOW, HIGH, SIDES

# The rows of a gradient
cdef enum:
    VALUE_ROW, OMEGA_ROW, TAU_ROW, BETA_ROW, ROWS

cdef struct Queue:
    vec unused  # so that the arrays of all queues start with a whole vector
    double x[SIDES][QUEUE_LENGTH]
    double moves[SIDES][QUEUE_LENGTH]  # 1 if x moves with omega, and 0 at the end of a patch
    double divisor[QUEUE_LENGTH]  # from the span to its share of the mean
    const Patch *patch[QUEUE_LENGTH]
    Py_ssize_t point[QUEUE_LENGTH]  # the place in a row
    int count, quantity
    const Layout *layout
    const Near *near  # or NULL
    double *results  # spans add to these
    Py_ssize_t stride  # between their rows


cdef inline int row_of(int index) noexcept nogil:
    """The row for a column, or for the SLOPE."""
    require(TAU_ROW - BY_TAU == BETA_ROW - BY_BETA, "the rows have the order of the columns")
    if index == SLOPE:
        return OMEGA_ROW
    return VALUE_ROW if index == VALUE else TAU_ROW + (index - BY_TAU)


cdef inline void add_results(Queue *queue, int first, int index, vec shares) noexcept nogil:
    cdef double *row = queue.results + row_of(index) * queue.stride
    cdef double[LANES] numbers
    cdef int i
    store(numbers, shares)
    for i in range(min(queue.count - first, <int>LANES)):
        row[queue.point[first + i]] += numbers[i]


cdef inline void add_spans(
    Queue *queue, int first, Probes *probes, int quantity, const Columns *columns
) noexcept nogil:
    """Evaluate one vector of spans, whose probes are located."""
    cdef const Near *near = queue.near
    cdef vec[SIDES][MOST_SUMS] sums
    cdef vec scale = splat(1.0) / load(queue.divisor + first), elastic, turn
    cdef vec low = probes[LOW].x, high = probes[HIGH].x
    cdef vec sign = splat(-1.0 if quantity == PRIMITIVE else 1.0)
    cdef Quadratics lower, upper
    cdef int side, c
    for side in range(SIDES):
        if quantity == DENSITY and side == HIGH and all_equal(low, high):  # bins without a width
            memcpy(sums[HIGH], sums[LOW], sizeof(sums[LOW]))
        else:
            evaluate_probes(queue.layout, near, probes + side, quantity, columns, sums[side])
    for c in range(count_of(columns)):
        sums[HIGH][c] += sign * sums[LOW][c]
    if quantity == PRIMITIVE and near:  # 2 T_0(0) C + 2 T_2(0) R'
        lower, upper = quadratics_of(probes[LOW].bins), quadratics_of(probes[HIGH].bins)
        elastic = area(probes[LOW].bins, low, probes[HIGH].bins, high)
        turn = incline(&upper, high) - incline(&lower, low)
        for c in range(count_of(columns)):
            sums[HIGH][c] += own_terms(near, c, elastic, turn)
    for c in range(count_of(columns)):
        add_results(queue, first, c, sums[HIGH][c] * scale)
    if Columns is not One:
        for side in range(SIDES):
            sums[side][SLOPE] *= load(queue.moves[side] + first)
        add_results(queue, first, SLOPE, (sums[HIGH][SLOPE] + sign * sums[LOW][SLOPE]) * scale)


cdef flattened empty_queue(Queue *queue, const Columns *columns) noexcept nogil:
    cdef Probes[QUEUE_VECTORS][SIDES] probes
    cdef int vectors = (queue.count + LANES - 1) // LANES, last = queue.count - 1, i, side
    require(QUEUE_LENGTH % MOST_LANES == 0, "a queue is whole vectors")
    require(QUEUE_LENGTH <= 128, "the probes fit the small stack of a thread")
    for i in range(queue.count, vectors * LANES):  # unused lanes repeat the last span
        queue.patch[i], queue.divisor[i] = queue.patch[last], queue.divisor[last]
        for side in range(SIDES):
            queue.x[side][i], queue.moves[side][i] = queue.x[side][last], queue.moves[side][last]
    # Each stage waits for the one before. In a loop of its own, the CPU overlaps the vectors.
    for i in range(vectors):
        for side in range(SIDES):
            find_cells(queue.patch + i * LANES, load(queue.x[side] + i * LANES), &probes[i][side])
    for i in range(vectors if queue.near else 0):
        for side in range(SIDES):
            find_bins(queue.patch + i * LANES, &probes[i][side])
    for i in range(vectors):
        if queue.quantity == PRIMITIVE:
            add_spans(queue, i * LANES, probes[i], PRIMITIVE, columns)
        else:
            add_spans(queue, i * LANES, probes[i], DENSITY, columns)
    queue.count = 0


cdef inline void enqueue(
    Queue *queues, int quantity, Py_ssize_t point, const Patch *patch, double low, bint low_moves,
    double high, bint high_moves, double divisor, const Columns *columns,
) noexcept nogil:
    cdef Queue *queue = queues + patch.near_depth * QUANTITIES + quantity
    cdef int i = queue.count
    queue.point[i], queue.patch[i], queue.divisor[i] = point, patch, divisor
    queue.x[LOW][i], queue.x[HIGH][i] = low, high
    queue.moves[LOW][i], queue.moves[HIGH][i] = low_moves, high_moves
    queue.count = i + 1
    if queue.count == QUEUE_LENGTH:
        empty_queue(queue, columns)


cdef inline int queue_count(const Layout *layout) noexcept nogil:
    return (layout.depth + 1) * QUANTITIES


cdef void start_queues(
    const Field *field, Queue *queues, double *results, Py_ssize_t stride
) noexcept nogil:
    """There is one for each level and quantity. The root's take the patches with no near field."""
    cdef int i
    for i in range(queue_count(field.layout)):
        queues[i].layout, queues[i].results, queues[i].stride = field.layout, results, stride
        queues[i].near = &field.levels[i // QUANTITIES].near if i >= QUANTITIES else NULL
        queues[i].quantity, queues[i].count = i % QUANTITIES, 0


cdef void finish_queues(const Field *field, Queue *queues, const Columns *columns) noexcept nogil:
    cdef int i
    for i in range(queue_count(field.layout)):
        if queues[i].count:
            empty_queue(queues + i, columns)
