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
# the radius, and so holds T_n / radius^n. This file makes the table, and edges.pxi reads it.
#
# Takes memory.pxi and lanes.pxi; POWERS from polynomial.pxi; and the columns, Line, Softened,
# reduced, line_area and softened_at from line.pxi.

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
    CLOSING_NODES = MOST_LANES  # the very last node, and what may fill its vector
    NODES = OCTAVE_NODES * OCTAVES + CLOSING_NODES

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

# Lobatto's four points on 0 ... 1, with which the cubic's area is exact up to degree 5
_lobatto = np.array([0, (1 - 0.2**0.5) / 2, (1 + 0.2**0.5) / 2, 1])


def _position(node):
    piece, point = divmod(node, PIECE_NODES)
    octave, piece = divmod(piece, PIECES)
    return (1 - (piece + _lobatto[point]) / (2 * PIECES)) / 2.0**octave


cdef double[NODES] POSITIONS = [_position(node) for node in range(NODES)]  # d, from 1 inwards
cdef double[OCTAVES * PIECES] LENGTHS = np.repeat(0.5 / PIECES / 2.0 ** np.arange(OCTAVES), PIECES)


def _integrals(length):
    """[node][term]: what N at a node of a piece adds to the terms. See `integrate_cubic`."""
    terms = np.zeros((CUBIC, POWERS))
    cubics = np.linalg.inv(np.vander(_lobatto, increasing=True))  # [power of s / length][node]
    for k, power in enumerate(range(INTEGRATIONS, POWERS)):
        # Four integrals of s^k are s^(k + 4) k! / (k + 4)!.
        terms[:, power] = cubics[k] / length**k / perm(power, INTEGRATIONS)
        for lower in range(INTEGRATIONS):  # the binomial theorem, about s = length
            terms[:, lower] += terms[:, power] * comb(power, lower) * length ** (power - lower)
    return terms


cdef double[OCTAVES][CUBIC][POWERS] INTEGRALS = (
    _integrals(0.5 / PIECES)  # the terms of each further octave differ by powers of two
    * 2.0 ** np.multiply.outer(np.arange(OCTAVES), np.arange(POWERS) - INTEGRATIONS)[:, None]
).tolist()


cdef inline void integrate_cubic(const double *values, int octave, Piece *piece) noexcept nogil:
    """Set the upper terms, and leave in the lower ones what the piece adds to those of the next.

    `values` has N at the nodes, times the radius, since s is in units of that.
    """
    cdef vec total
    cdef int v, k
    for v in range(POWERS // LANES):
        total = splat(0.0)
        for k in range(CUBIC):
            total = multiply_add(splat(values[k]), load(INTEGRALS[octave][k] + v * LANES), total)
        store(piece.terms + v * LANES, total)


cdef inline void integrate_constant(double value, double length, Piece *piece) noexcept nogil:
    """The same for the last piece. Four integrals of 1 are s^4 / 4!."""
    require(INTEGRATIONS == 4, "the binomial coefficients are written out")
    memset(piece, 0, sizeof(Piece))
    piece.terms[4] = value / 24
    piece.terms[3] = piece.terms[4] * length * 4
    piece.terms[2] = piece.terms[4] * length * length * 6
    piece.terms[1] = piece.terms[4] * length * length * length * 4
    piece.terms[0] = piece.terms[4] * length * length * length * length


cdef inline void add_up(int last, double least, Piece *pieces, double *at_zero) noexcept nogil:
    """Finish the lower terms of all pieces, and find their values at d = 0.

    T_3 to T_0 are continuous, so each piece continues the Taylor series of the one before. Horner's
    scheme, repeated, moves that series from the outer end of a piece to its inner end.
    """
    cdef double[INTEGRATIONS] series, gains
    cdef double length
    cdef int i, j, k
    for k in range(INTEGRATIONS):
        series[k] = 0  # at the radius, every T_n is zero
    for i in range(last + 1):
        length = LENGTHS[i] if i < last else least
        for k in range(INTEGRATIONS):
            gains[k], pieces[i].terms[k] = pieces[i].terms[k], series[k]
        for j in range(INTEGRATIONS - 1):
            for k in range(INTEGRATIONS - 2, j - 1, -1):
                series[k] += length * series[k + 1]
        for k in range(INTEGRATIONS):
            series[k] += gains[k]
    for k in range(INTEGRATIONS):
        at_zero[k] = series[k]


cdef inline double innermost_mean(
    const Softened *soft, double area_of_line, double length, double radius
) noexcept nogil:
    """N times the radius, on the last piece. Taking its mean keeps the area of any peak."""
    # The softened line is even, so Gauss's two points on -length ... length have one value, at
    # length / sqrt(3).
    cdef vec softened = softened_at(soft, LEAF, splat(length * LEAF_RADIUS / sqrt(3)))
    return area_of_line / length - radius * first_lane(softened)


cdef int octaves_needed(Line line, double radius) noexcept nogil:
    """How often the radius must be halved until S is flat."""
    cdef int octaves = 0
    require(LEAST_OCTAVES <= OCTAVES, "the table has room for the least octaves")
    require(OCTAVES <= 300, "the cap below is beyond the last octave")
    frexp(min(reduced(line, radius), 1e100) / line.flat, &octaves)  # capped against overflow
    return max(LEAST_OCTAVES, min(octaves, OCTAVES))


cdef bint make_near(
    Line line, int columns, double cell, const Softened *soft, const double *samples, int stride,
    Area *peak, Memory *memory, Near *near,
) noexcept nogil:
    """Tabulate T_3 for the leaves of one level, from S at POSITIONS. False means no memory.

    `peak` keeps the area of S on the last piece, which is mostly the same for all levels.
    """
    cdef double radius = LEAF_RADIUS * cell, mean
    cdef int octaves = octaves_needed(line, radius), c, i, k
    cdef double[NODES] values
    cdef double[INTEGRATIONS] at_zero
    cdef vec cells, softened
    cdef Piece *pieces
    require(NODES <= 8192, "the values fit the small stack of a thread")
    near.inverse = 1 / radius
    for k in range(INTEGRATIONS):
        near.powers[k] = near.powers[k - 1] * radius if k else 1
    near.least, near.last = ldexp(1, -octaves), PIECES * octaves
    near.pieces = <Piece *>allocate(memory, (near.last + 1) * columns * sizeof(Piece))
    if not near.pieces:
        return False
    line_area(line, columns, near.least * radius, peak)
    for c in range(columns):
        for i in range(OCTAVE_NODES * octaves // LANES + 1):  # from S to N
            cells = load(POSITIONS + i * LANES) * <double>LEAF_RADIUS
            softened = softened_at(soft + c, LEAF, cells)
            store(values + i * LANES, (load(samples + c * stride + i * LANES) - softened) * radius)
        pieces = near.pieces + c * (near.last + 1)
        for i in range(near.last):
            integrate_cubic(values + PIECE_NODES * i, i // PIECES, pieces + i)
        mean = innermost_mean(soft + c, peak.of[c], near.least, radius)
        integrate_constant(mean, near.least, pieces + near.last)
        add_up(near.last, near.least, pieces, at_zero)
        # A derivative is k! times term k: T_0 = 3! terms[3], and T_2 = 1! terms[1].
        near.area[c] = 2 * (6 * at_zero[3])
        near.spread[c] = 2 * at_zero[1] * radius * radius
    return True
