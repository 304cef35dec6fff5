# The near field: R convolved with N = S - softened S, which vanishes beyond a leaf's radius.
# Part of summation.pyx.
#
# Let T_n(d) be the integral of N(u) (u - d)^n / n! from d to the radius. Then T_n' = -T_(n - 1),
# and T_0' = -N. The primitive C of R is the cubic of x's own bin, plus a power that sets in at
# each edge; N is even. So the near field's primitive is exactly
#     (C * N)(x) = 2 T_0(0) C(x) + 2 T_2(0) R'(x)
#                  + the sum over the edges of kink T_3(d)
#                  + the sum over the two ends of side turn T_2(d) + step T_1(d),
# where d = |edge - x|, side is the sign of edge - x, and step, turn and kink are the jumps of R,
# R' and R''. A derivative by x turns each T_n into side T_(n - 1).
#
# Only T_3 is tabulated, on pieces that shrink towards the peak of S. The table has d in units of
# the radius, and so holds T_n / radius^n.
#
# Takes the columns, Line, Softened, WHOLE_NUMBERS, reduced, line_area and add_softened from
# line.pxi, and POWERS and polynomial from polynomial.pxi.

cdef enum:
    PIECE_BITS = 2  # so many leading bits of the mantissa of d tell the piece
    OCTAVES = 64  # of d, at most; a narrower line is a delta function
    # At least. On the innermost piece, the softened S must count as constant too.
    LEAST_OCTAVES = 4

cdef enum:
    PIECES = 1 << PIECE_BITS  # in an octave, of equal length
    PIECE_SHIFT = DBL_MANT_DIG - 1 - PIECE_BITS  # the other bits that a mantissa stores
    LOG2_PIECE_BYTES = 6  # of sizeof(Piece)
    INTEGRATIONS = 4  # from N to T_3
    CUBIC = POWERS - INTEGRATIONS  # on a piece, N is the cubic through this many nodes
    PIECE_NODES = CUBIC - 1  # neighbours share one
    OCTAVE_NODES = PIECE_NODES * PIECES
    CLOSING_NODES = MOST_LANES  # the very last node, and what fills its vector
    NODES = OCTAVE_NODES * OCTAVES + CLOSING_NODES

# A gradient keeps one sum beside those of its columns: the derivative of VALUE by x.
cdef enum:
    SLOPE = MOST_COLUMNS
    MOST_SUMS = MOST_COLUMNS + 1

# T_3 as a polynomial in s, the distance from the piece's outer end. Pieces run inwards, and so
# does s: the k-th derivative by s is T_(3 - k), and the fourth is N.
cdef struct Piece:
    double terms[POWERS]

cdef struct Near:
    double inverse  # of the radius
    double powers[INTEGRATIONS]  # of the radius
    double least  # below this d lies one last piece, on which N counts as constant
    int last  # that piece's index
    Piece *pieces  # column after column
    double area[MOST_COLUMNS]  # 2 T_0(0)
    double spread[MOST_COLUMNS]  # 2 T_2(0), in units of omega

# Where LANES edges fall in the table, seen from one point
cdef struct Reading:
    vec_bits offset  # of the pieces, in bytes
    vec s
    vec jumps  # zero for an edge beyond the radius
    vec side  # 1 for an edge on the right, and -1 on the left

# Lobatto's four points on 0 ... 1, with which the cubic's area is exact up to degree 5
_lobatto = np.array([0, (1 - 0.2**0.5) / 2, (1 + 0.2**0.5) / 2, 1])


def _position(node):
    piece, point = divmod(node, PIECE_NODES)
    octave, piece = divmod(piece, PIECES)
    return (1 - (piece + _lobatto[point]) / (2 * PIECES)) / 2.0**octave


cdef double[NODES] POSITIONS = [_position(node) for node in range(NODES)]  # d, from 1 inwards
# From the values at the nodes to the cubic's coefficients, in powers of s / length
cdef double[CUBIC][CUBIC] TO_POWERS = np.linalg.inv(np.vander(_lobatto, increasing=True)).tolist()


cdef inline void integrate_cubic(
    const double *values, double length, double radius, Piece *piece
) noexcept nogil:
    """Set the upper terms from N at the nodes. Four integrals of s^k are s^(k + 4) k! / (k + 4)!.

    The factor `radius` is that of du, since s is in units of it.
    """
    cdef double inverse = 1 / length
    cdef double factor = radius / 24  # radius k! / (k + 4)! / length^k, at k = 0
    cdef int k
    require(CUBIC == 4, "the nodes, the sum and the factorials are those of a cubic")
    for k in range(CUBIC):
        piece.terms[INTEGRATIONS + k] = factor * (
            (TO_POWERS[k][0] * values[0] + TO_POWERS[k][1] * values[1])
            + (TO_POWERS[k][2] * values[2] + TO_POWERS[k][3] * values[3])
        )
        factor *= inverse * (<double>(k + 1) / (k + 1 + INTEGRATIONS))


cdef inline void integrate_constant(
    const Softened *soft, double area_of_line, double length, double radius, Piece *piece
) noexcept nogil:
    """The same for the last piece, where N is its mean. That keeps the area of any peak."""
    # The softened line is even, so Gauss's two points on -length ... length have one value, at
    # length / sqrt(3). Of a vector of multiples of that distance, it is entry 1.
    cdef double node = length * LEAF_RADIUS / sqrt(3)
    cdef double[MOST_LANES] softened
    cdef int k
    memset(softened, 0, sizeof(softened))
    add_softened(soft, 1, WHOLE_NUMBERS, node, MOST_LANES, softened)
    piece.terms[INTEGRATIONS] = (area_of_line / length - radius * softened[1]) / 24  # by 4!
    for k in range(1, CUBIC):
        piece.terms[INTEGRATIONS + k] = 0


cdef inline void continue_piece(const Piece *outer, double length, Piece *inner) noexcept nogil:
    """Set the next piece's lower terms, so that T_3 to T_0 are continuous.

    This is a Taylor shift: pass k of Horner's scheme leaves the k-th term about s = length.
    """
    cdef Piece shifted = outer[0]
    cdef int i, k
    for k in range(INTEGRATIONS):
        for i in range(POWERS - 2, k - 1, -1):
            shifted.terms[i] += shifted.terms[i + 1] * length
        inner.terms[k] = shifted.terms[k]


cdef int octaves_needed(Line line, double radius) noexcept nogil:
    """How often the radius must be halved until S is flat."""
    cdef int octaves = 0
    require(LEAST_OCTAVES <= OCTAVES, "the table has room for the least octaves")
    require(OCTAVES <= 300, "the cap below is beyond the last octave")
    frexp(min(reduced(line, radius), 1e100) / line.flat, &octaves)  # capped against overflow
    return max(LEAST_OCTAVES, min(octaves, OCTAVES))


cdef bint make_near(
    Line line, int columns, double cell, const Softened *soft, const double *samples, int stride,
    Near *near,
) noexcept nogil:
    """Tabulate T_3 for the leaves of one level, from S at POSITIONS. False means no memory."""
    cdef double radius = LEAF_RADIUS * cell, length
    cdef int octaves = octaves_needed(line, radius), c, i, k
    cdef int size = OCTAVE_NODES * octaves + CLOSING_NODES
    cdef double[NODES] values
    cdef double[MOST_COLUMNS] areas
    cdef Piece *piece
    cdef Piece at_zero
    require(OCTAVE_NODES % MOST_LANES == 0, "the nodes of an octave are whole vectors")
    require(NODES <= 8192, "the values fit the small stack of a thread")
    near.inverse = 1 / radius
    for k in range(INTEGRATIONS):
        near.powers[k] = near.powers[k - 1] * radius if k else 1
    near.least, near.last = ldexp(1, -octaves), PIECES * octaves
    near.pieces = <Piece *>malloc((near.last + 1) * columns * sizeof(Piece))
    if not near.pieces:
        return False
    line_area(line, columns, near.least * radius, areas)
    for c in range(columns):
        memcpy(values, samples + c * stride, size * sizeof(double))
        add_softened(soft + c, -1, POSITIONS, LEAF_RADIUS, size, values)  # from S to N
        piece = near.pieces + c * (near.last + 1)
        memset(piece, 0, sizeof(Piece))  # at the radius, every T_n is zero
        for i in range(near.last):
            length = POSITIONS[PIECE_NODES * i] - POSITIONS[PIECE_NODES * (i + 1)]
            integrate_cubic(values + PIECE_NODES * i, length, radius, piece)
            continue_piece(piece, length, piece + 1)
            piece += 1
        integrate_constant(soft + c, areas[c], near.least, radius, piece)
        continue_piece(piece, near.least, &at_zero)
        # A derivative is k! times term k: T_0 = 3! terms[3], and T_2 = 1! terms[1].
        near.area[c] = 2 * (6 * at_zero.terms[3])
        near.spread[c] = 2 * at_zero.terms[1] * radius * radius
    return True


cdef inline void find_pieces(
    const Near *near, double x, const double *edges, vec jumps, bint with_side, Reading *reading
) noexcept nogil:
    """Look up a vector of edges. The bits of positive doubles count like whole numbers: those
    above PIECE_SHIFT, the exponent and PIECE_BITS more, go up by one from piece to piece.
    """
    cdef vec one = splat(1.0), offset = load(edges) - x
    cdef vec_bits sign_bit = bits_of(splat(-0.0))
    cdef uint64_t within_piece = (<uint64_t>1 << PIECE_SHIFT) - 1
    cdef vec d = from_bits(bits_of(offset * near.inverse) & ~sign_bit)
    if with_side:
        reading.side = where_less(splat(0.0), offset, one, -one)
    # An edge beyond the radius reads the first piece, with a weight of zero.
    reading.jumps = where_less(d, one, jumps, splat(0.0))
    d = minimum(d, splat(1 - DBL_EPSILON))
    # The piece's outer end is the double after its last one. All below `least` is one piece.
    cdef vec outer = maximum(from_bits((bits_of(d) | within_piece) + 1), splat(near.least))
    reading.s = outer - d
    # The lower bits are zero, so one shift counts the pieces and multiplies by their size.
    require(sizeof(Piece) == 1 << LOG2_PIECE_BYTES, "the shift multiplies by the size of a piece")
    reading.offset = (bits_of(one) - bits_of(outer)) >> (PIECE_SHIFT - LOG2_PIECE_BYTES)


cdef inline void add_edges(
    const Near *near, const Reading *reading, int derivative, const Columns *columns, vec *sums
) noexcept nogil:
    """Add jump side^derivative T_(3 - derivative) for each edge, and in a gradient its SLOPE."""
    cdef vec jumps = reading.jumps, steeper
    cdef const char *pieces
    cdef const double *rows[LANES]
    cdef vec[POWERS] terms
    cdef int c, i
    if derivative % 2:
        jumps *= reading.side
    for c in range(count_of(columns)):
        pieces = <const char *>(near.pieces + c * (near.last + 1))
        for i in range(LANES):
            rows[i] = <const double *>(pieces + lane(reading.offset, i))
        load_columns(rows, 0, terms)  # it transposes four terms at a time
        load_columns(rows, 4, terms + 4)
        sums[c] = multiply_add(jumps, polynomial(terms, reading.s, derivative), sums[c])
        if Columns is Three and c == VALUE:
            steeper = polynomial(terms, reading.s, derivative + 1) * near.inverse
            sums[SLOPE] = multiply_add(jumps * reading.side, steeper, sums[SLOPE])


cdef void add_ends(
    const Near *near, const Layout *layout, double x, int derivative, const Columns *columns,
    vec *sums,
) noexcept nogil:
    """Add a derivative of side turn T_2 + step T_1, for the two ends of R."""
    cdef Reading reading
    cdef vec turns = load(layout.turns) * near.powers[2 - derivative]
    cdef vec steps = load(layout.steps) * near.powers[1 - derivative]
    find_pieces(near, x, layout.ends, turns, True, &reading)
    add_edges(near, &reading, derivative + 1, columns, sums)
    find_pieces(near, x, layout.ends, steps, True, &reading)
    add_edges(near, &reading, derivative + 2, columns, sums)
