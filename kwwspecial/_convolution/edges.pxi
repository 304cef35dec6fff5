# Reading the near field's table: the terms that near.pxi states, for a point in each lane.
# Part of summation.pyx.
#
# Takes lanes.pxi and polynomial.pxi, the columns from line.pxi, and Near and its pieces from
# near.pxi.

# A gradient keeps one sum beside those of its columns: the derivative of VALUE by x.
cdef enum:
    SLOPE = MOST_COLUMNS
    MOST_SUMS = MOST_COLUMNS + 1

# Where an edge falls in the table, for each lane
cdef struct Reading:
    vec_bits offset  # of the piece, in bytes
    vec s
    # All lanes have the same piece, which is far cheaper to read. That is usual where the data
    # have bins like those of R, since neighbouring points then see their edges at like distances.
    bint is_shared


cdef inline vec own_terms(const Near *near, int column, vec of_c, vec of_slope) noexcept nogil:
    """The terms 2 T_0(0) C + 2 T_2(0) R', from a difference or a derivative of C and of R'."""
    return multiply_add(splat(near.area[column]), of_c, of_slope * near.spread[column])


cdef inline void find_pieces(
    const Near *near, const vec *edges, int count, vec x, Reading *readings
) noexcept nogil:
    """Look up some edges for each lane's point x.

    The bits of positive doubles count like whole numbers: those above PIECE_SHIFT, the exponent
    and PIECE_BITS more, go up by one from piece to piece. Each step waits for the one before, so
    a loop does only a few steps, and for all edges.
    """
    cdef vec one = splat(1.0)
    cdef vec[2 * REACH] d, outer
    cdef uint64_t within_piece = (<uint64_t>1 << PIECE_SHIFT) - 1
    cdef int i
    require(sizeof(Piece) == 1 << LOG2_PIECE_BYTES, "the shift multiplies by the size of a piece")
    for i in range(count):
        # An edge beyond the radius reads the outer end of the first piece, where every T_n is zero.
        d[i] = minimum(magnitude((edges[i] - x) * near.inverse), one)
    for i in range(count):
        # The piece's outer end is the double after its last one. All below `least` is one piece.
        outer[i] = from_bits((bits_of(d[i]) | within_piece) + 1)
        outer[i] = minimum(maximum(outer[i], splat(near.least)), one)
    for i in range(count):
        readings[i].s = outer[i] - d[i]
        # The lower bits are zero, so one shift counts the pieces and multiplies by their size.
        readings[i].offset = (bits_of(one) - bits_of(outer[i])) >> (PIECE_SHIFT - LOG2_PIECE_BYTES)
        readings[i].is_shared = all_equal(outer[i], splat(first_lane(outer[i])))


cdef inline void add_terms(
    const Near *near, const Reading *reading, bint is_shared, vec jumps, vec side, int derivative,
    const Columns *columns, vec *sums,
) noexcept nogil:
    """Add jump side^derivative T_(3 - derivative), and in a gradient its SLOPE."""
    cdef const uint64_t *offsets = <const uint64_t *>&reading.offset
    cdef const char *pieces
    cdef const double *rows[LANES]
    cdef vec[POWERS] terms
    cdef int c, i
    if derivative % 2:
        jumps *= side
    for c in range(count_of(columns)):
        pieces = <const char *>(near.pieces + c * (near.last + 1))
        for i in range(LANES):
            rows[i] = <const double *>(pieces + offsets[i])
        if is_shared:
            for i in range(POWERS):
                terms[i] = splat(rows[0][i])
        else:
            load_rows(rows, terms)
        sums[c] = multiply_add(jumps, polynomial(terms, reading.s, derivative), sums[c])
        if Columns is not One and c == VALUE:
            sums[SLOPE] = multiply_add(
                jumps * side, polynomial(terms, reading.s, derivative + 1), sums[SLOPE]
            )


cdef inline void add_edge(
    const Near *near, const Reading *reading, vec jumps, vec side, int derivative,
    const Columns *columns, vec *sums,
) noexcept nogil:
    """Each branch gets a copy of `add_terms` without the other case."""
    if reading.is_shared:
        add_terms(near, reading, True, jumps, side, derivative, columns, sums)
    else:
        add_terms(near, reading, False, jumps, side, derivative, columns, sums)


cdef inline void add_end(
    const Near *near, const Layout *layout, int end, vec x, int derivative, const Columns *columns,
    vec *sums,
) noexcept nogil:
    """Add a derivative of side turn T_2 + step T_1 for an end of R, in the unit of kink T_3."""
    cdef vec edge = splat(layout.ends[end]), radius = splat(near.powers[1])
    if all_less(radius, magnitude(edge - x)):
        return
    cdef vec side = where_less(x, edge, splat(1.0), splat(-1.0))
    # The slope of the density reaches N itself, which is not exactly zero at the radius.
    cdef vec unit = where_less(magnitude(edge - x), radius, splat(near.inverse), splat(0.0))
    cdef vec turn = unit * layout.turns[end], step = unit * (layout.steps[end] * near.inverse)
    cdef Reading reading
    find_pieces(near, &edge, 1, x, &reading)
    add_terms(near, &reading, False, turn, side, derivative + 1, columns, sums)
    add_terms(near, &reading, False, step, side, derivative + 2, columns, sums)
