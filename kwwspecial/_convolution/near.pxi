# The near field: R convolved with N = S - softened S, which vanishes beyond a leaf's radius.
#
# With T_n(d), the integral of N(u) (u - d)^n / n! from d to the radius, its primitive is
#     2 T_0(0) C(x) + 2 T_2(0) R'(x) + the sum over the edges of kink T_3(|x - edge|),
# with like terms in T_1 and T_2 for the two ends. That is exact for a piecewise quadratic R.
# Lengths are in units of the radius here.

cdef enum:
    PIECES = 4  # in an octave of d, each with a cubic for N
    PIECE_SHIFT = 50  # so the first two bits of a mantissa tell the piece
    OCTAVES = 64  # a narrower line is a delta function
    OCTAVE_NODES = 3 * PIECES
    NODES = OCTAVE_NODES * OCTAVES + 4

# T_3 as a polynomial in the distance from the piece's outer end. Pieces run inwards.
cdef struct Piece:
    double terms[8]

cdef struct Near:
    double inverse  # of the radius
    double powers[4]
    double least  # below this d lies one last piece, on which N counts as constant
    int last
    Piece *pieces  # column after column
    double area[3]  # 2 T_0(0)
    double spread[3]  # 2 T_2(0), in units of omega

# Where LANES edges fall in the table, seen from one point
cdef struct Reading:
    vec_bits offset  # of the pieces, in bytes
    vec s
    vec jumps
    vec side  # 1 for an edge on the right, and -1 on the left

# Lobatto's four points on each piece, and from values there to powers
_lobatto = np.array([0, (1 - 0.2**0.5) / 2, (1 + 0.2**0.5) / 2, 1])
cdef double[NODES] POSITIONS = [
    (1 - (node // 3 % PIECES + _lobatto[node % 3]) / (2 * PIECES)) / 2.0 ** (node // 3 // PIECES)
    for node in range(NODES)
]
cdef double[4][4] TO_POWERS = np.linalg.inv(np.vander(_lobatto, increasing=True)).tolist()


cdef inline vec derivative(const vec *c, vec s, int order) noexcept nogil:
    """T_(3 - order), from the terms of a piece in each lane."""
    cdef vec s2 = s * s, total = splat(0.0), term
    cdef int i, k
    if order == 0:
        return multiply_add(
            multiply_add(multiply_add(c[7], s, c[6]), s2, multiply_add(c[5], s, c[4])),
            s2 * s2,
            multiply_add(multiply_add(c[3], s, c[2]), s2, multiply_add(c[1], s, c[0])),
        )
    if order == 1:
        return multiply_add(
            multiply_add(7.0 * c[7], s2, multiply_add(6.0 * c[6], s, 5.0 * c[5])),
            s2 * s2,
            multiply_add(
                multiply_add(4.0 * c[4], s, 3.0 * c[3]), s2, multiply_add(2.0 * c[2], s, c[1])
            ),
        )
    for i in range(7, order - 1, -1):
        term = c[i]
        for k in range(order):
            term *= <double>(i - k)
        total = multiply_add(total, s, term)
    return total


cdef inline void continue_piece(const Piece *outer, double length, Piece *inner) noexcept nogil:
    """Give the next piece its T_3 to T_0, by a Taylor shift."""
    cdef Piece shifted = outer[0]
    cdef int i, k
    for k in range(4):
        for i in range(6, k - 1, -1):
            shifted.terms[i] += shifted.terms[i + 1] * length
        inner.terms[k] = shifted.terms[k]


cdef int octaves_needed(Line line, double radius) noexcept nogil:
    cdef int octaves = 0
    frexp(min(reduced(line, radius), 1e100) / line.flat, &octaves)
    return max(4, min(octaves, <int>OCTAVES))


cdef bint make_near(
    Line line, int columns, double cell, const Softened *soft, const double *samples, int stride,
    Near *near,
) noexcept nogil:
    """Tabulate T_3 for the leaves of one level, from S at POSITIONS. False means no memory."""
    cdef double radius = <int>LEAF_RADIUS * cell, length, inverse, power
    cdef int octaves = octaves_needed(line, radius), size = OCTAVE_NODES * octaves + 4, c, i, k
    cdef double[NODES] values
    cdef double[3] areas
    cdef double[4] inmost
    cdef const double *v
    cdef Piece *piece
    cdef Piece end
    near.inverse = 1 / radius
    for k in range(4):
        near.powers[k] = near.powers[k - 1] * radius if k else 1
    near.least, near.last = ldexp(1, -octaves), PIECES * octaves
    near.pieces = <Piece *>malloc((near.last + 1) * columns * sizeof(Piece))
    if not near.pieces:
        return False
    line_area(line, columns, near.least * radius, areas)
    for c in range(columns):
        memcpy(values, samples + c * stride, size * sizeof(double))
        add_softened(soft + c, -1, POSITIONS, LEAF_RADIUS, size, values)
        piece = near.pieces + c * (near.last + 1)
        memset(piece, 0, sizeof(Piece))
        for i in range(near.last):
            v = values + 3 * i
            length = POSITIONS[3 * i] - POSITIONS[3 * i + 3]
            inverse, power = 1 / length, radius / 24
            for k in range(4):
                piece.terms[4 + k] = power * (
                    (TO_POWERS[k][0] * v[0] + TO_POWERS[k][1] * v[1])
                    + (TO_POWERS[k][2] * v[2] + TO_POWERS[k][3] * v[3])
                )
                power *= inverse * ((k + 1.0) / (k + 5.0))
            continue_piece(piece, length, piece + 1)
            piece += 1
        memset(inmost, 0, sizeof(inmost))
        add_softened(soft + c, 1, WHOLE_NUMBERS, near.least * <int>LEAF_RADIUS / sqrt(3), 4, inmost)
        piece.terms[5] = piece.terms[6] = piece.terms[7] = 0
        piece.terms[4] = (areas[c] / near.least - radius * inmost[1]) / 24
        continue_piece(piece, near.least, &end)
        near.area[c], near.spread[c] = 12 * end.terms[3], 2 * end.terms[1] * radius * radius
    return True


cdef inline void find_pieces(
    const Near *near, double x, const double *edges, vec jumps, bint with_side, Reading *reading
) noexcept nogil:
    cdef vec one = splat(1.0), offset = load(edges) - x
    cdef vec d = from_bits(bits_of(offset * near.inverse) & ~bits_of(splat(-0.0)))
    if with_side:
        reading.side = where_less(splat(0.0), offset, one, -one)
    reading.jumps, d = where_less(d, one, jumps, splat(0.0)), minimum(d, splat(1 - DBL_EPSILON))
    cdef vec outer = from_bits((bits_of(d) | ((<uint64_t>1 << PIECE_SHIFT) - 1)) + 1)
    outer = maximum(outer, splat(near.least))
    reading.s, reading.offset = outer - d, (bits_of(one) - bits_of(outer)) >> (PIECE_SHIFT - 6)


cdef inline void add_edges(
    const Near *near, const Reading *reading, int order, const Columns *columns, vec *sums
) noexcept nogil:
    """Add the edges' terms in T_(3 - order); in a gradient, sums[3] gets their slope."""
    cdef vec jumps = reading.jumps, steeper
    cdef const char *pieces
    cdef const double *rows[LANES]
    cdef vec[8] terms
    cdef int c, i
    if order % 2:
        jumps *= reading.side
    for c in range(count_of(columns)):
        pieces = <const char *>(near.pieces + c * (near.last + 1))
        for i in range(LANES):
            rows[i] = <const double *>(pieces + lane(reading.offset, i))
        load_columns(rows, 0, terms)
        load_columns(rows, 4, terms + 4)
        sums[c] = multiply_add(jumps, derivative(terms, reading.s, order), sums[c])
        if Columns is Three and c == 0:
            steeper = derivative(terms, reading.s, order + 1) * near.inverse
            sums[3] = multiply_add(jumps * reading.side, steeper, sums[3])


cdef void add_ends(
    const Near *near, const Layout *layout, double x, int order, const Columns *columns, vec *sums
) noexcept nogil:
    cdef Reading reading
    find_pieces(near, x, layout.ends, load(layout.turns) * near.powers[2 - order], True, &reading)
    add_edges(near, &reading, order + 1, columns, sums)
    find_pieces(near, x, layout.ends, load(layout.steps) * near.powers[1 - order], True, &reading)
    add_edges(near, &reading, order + 2, columns, sums)
