# The near field: R convolved with N = S - softened S, which vanishes beyond a leaf's radius.
#
# With T_n(d), the integral of N(u) (u - d)^n / n! from d to the radius, its primitive is
#     2 T_0(0) C(x) + 2 T_2(0) R'(x) + the sum over the edges of kink T_3(|x - edge|),
# with like terms in T_1 and T_2 for the two ends. That is exact for a piecewise quadratic R.
# Lengths are in units of the radius here.

cdef enum:
    PIECES = 4  # in an octave of d, each with a cubic for N
    PIECE_SHIFT = 50  # which drops all but the first two bits of a mantissa
    OCTAVES = 64  # a narrower line is a delta function
    NODES = 3 * PIECES * OCTAVES + 4

# T_3 as a polynomial in the distance from the piece's outer end. Pieces run inwards.
cdef struct Piece:
    double terms[8]

cdef struct Near:
    double radius, inverse
    double least  # below this d lies one last piece, on which N counts as constant
    int last
    Piece *pieces  # the columns of one piece stand together
    double area[3]  # 2 T_0(0)
    double spread[3]  # 2 T_2(0), in units of omega

# Lobatto's four points on each piece, and from values there to powers
_lobatto = np.array([0, (1 - 0.2**0.5) / 2, (1 + 0.2**0.5) / 2, 1])
cdef double[NODES] POSITIONS = [
    (1 - (node // 3 % PIECES + _lobatto[node % 3]) / (2 * PIECES)) / 2.0 ** (node // 3 // PIECES)
    for node in range(NODES)
]
cdef double[4][4] TO_POWERS = np.linalg.inv(np.vander(_lobatto, increasing=True)).tolist()


cdef inline double derivative(const Piece *piece, double s, int order) noexcept nogil:
    """T_(3 - order)."""
    cdef const double *c = &piece.terms[0]
    cdef double s2 = s * s, total
    cdef int i, k
    if order == 0:
        return (
            (mul_add(c[1], s, c[0]) + s2 * mul_add(c[3], s, c[2]))
            + (s2 * s2) * mul_add(s2, mul_add(c[7], s, c[6]), mul_add(c[5], s, c[4]))
        )
    if order == 1:
        return (
            (mul_add(c[2], 2 * s, c[1]) + s2 * mul_add(c[4], 4 * s, 3 * c[3]))
            + (s2 * s2) * mul_add(s2, 7 * c[7], mul_add(c[6], 6 * s, 5 * c[5]))
        )
    total = 0
    for i in range(7, order - 1, -1):
        s2 = c[i]
        for k in range(order):
            s2 *= i - k
        total = total * s + s2
    return total


cdef inline void continue_piece(const Piece *outer, double length, Piece *inner) noexcept nogil:
    """Give the next piece its T_3 to T_0, by a Taylor shift."""
    cdef Piece shifted = outer[0]
    cdef int i, k
    for k in range(4):
        for i in range(6, k - 1, -1):
            shifted.terms[i] = mul_add(shifted.terms[i + 1], length, shifted.terms[i])
        inner.terms[k] = shifted.terms[k]


cdef int octaves_needed(Line line, double radius) noexcept nogil:
    """Go down to 1/64 of the w at which the first two terms of Q's series are equal."""
    cdef double flat = sqrt(2 * tgamma(1 / line.beta) / tgamma(3 / line.beta)) / 64
    cdef int octaves = 0
    frexp(min(reduced(line, radius), 1e100) / flat, &octaves)
    return max(4, min(octaves, <int>OCTAVES))


cdef bint make_near(
    Line line, int columns, double cell, const Softened *soft, Near *near
) noexcept nogil:
    """Tabulate T_3 for the leaves of one level. Return False if memory runs out."""
    cdef double radius = <int>LEAF_RADIUS * cell, length, inverse, power
    cdef int octaves = octaves_needed(line, radius), size = 3 * PIECES * octaves + 4, c, i, k
    cdef double[3][NODES] values
    cdef double[3] areas
    cdef double[4] inmost
    cdef const double *v
    cdef Piece *piece
    cdef Piece end
    near.radius, near.inverse = radius, 1 / radius
    near.least, near.last = ldexp(1, -octaves), PIECES * octaves
    near.pieces = <Piece *>calloc((near.last + 1) * columns, sizeof(Piece))
    if not near.pieces:
        return False
    sample_line(line, columns, POSITIONS, radius, size, values[0], NODES)
    line_area(line, columns, near.least * radius, areas)
    for c in range(columns):
        add_softened(soft + c, -1, POSITIONS, LEAF_RADIUS, size, values[c])
        piece = near.pieces + c
        for i in range(near.last):
            v = values[c] + 3 * i
            length = POSITIONS[3 * i] - POSITIONS[3 * i + 3]
            inverse, power = 1 / length, radius / 24
            for k in range(4):
                piece.terms[4 + k] = power * (
                    (TO_POWERS[k][0] * v[0] + TO_POWERS[k][1] * v[1])
                    + (TO_POWERS[k][2] * v[2] + TO_POWERS[k][3] * v[3])
                )
                power *= inverse * ((k + 1.0) / (k + 5.0))
            continue_piece(piece, length, piece + columns)
            piece += columns
        memset(inmost, 0, sizeof(inmost))
        add_softened(soft + c, 1, WHOLE_NUMBERS, near.least * <int>LEAF_RADIUS / sqrt(3), 4, inmost)
        piece.terms[4] = (areas[c] / near.least - radius * inmost[1]) / 24
        continue_piece(piece, near.least, &end)
        near.area[c], near.spread[c] = 12 * end.terms[3], 2 * end.terms[1] * radius * radius
    return True


cdef inline const Piece *piece_at(const Near *near, int columns, double d, double *s) noexcept nogil:
    """The piece for 0 <= d < 1, and in s the distance from its outer end."""
    cdef uint64_t next_up = (as_bits(d) >> PIECE_SHIFT) + 1
    if d < near.least:
        s[0] = near.least - d
        return near.pieces + near.last * columns
    s[0] = as_double(next_up << PIECE_SHIFT) - d
    return near.pieces + ((as_bits(1.0) >> PIECE_SHIFT) - next_up) * columns


cdef inline void add_edge(
    const Near *near, double d, double jump, double side, int order, Columns *sums, double *slope
) noexcept nogil:
    """Add the term in T_(3 - order) of an edge on the right (side 1) or on the left (-1)."""
    cdef double s
    cdef const Piece *piece = piece_at(near, count_of(sums), d, &s)
    cdef int c
    if order % 2:
        jump *= side
    for c in range(count_of(sums)):
        sums.of[c] = mul_add(jump, derivative(piece + c, s, order), sums.of[c])
    if Columns is Three:
        slope[0] = mul_add(jump * side, derivative(piece, s, order + 1), slope[0])


cdef void add_ends(
    const Near *near, const End *ends, double x, int order, Columns *sums, double *slope
) noexcept nogil:
    cdef double d, side
    cdef int i
    for i in range(2):
        d, side = fabs(x - ends[i].at) * near.inverse, 1 if x < ends[i].at else -1
        if d < 1:
            add_edge(near, d, ends[i].turn * near.inverse, side, order + 1, sums, slope)
            add_edge(
                near, d, ends[i].step * near.inverse * near.inverse, side, order + 2, sums, slope
            )


cdef inline void add_near(
    const Near *near, const Bin *bin, const End *ends, double x, int order,
    Columns *values, double *slope,
) noexcept nogil:
    """Add the primitive without its term in C (order 0), or the density (order 1).

    In a gradient, `slope` gets the next derivative of the first column.
    """
    cdef Columns sums
    cdef const Bin *edge = bin
    cdef double d = (x - edge.start) * near.inverse, steeper = 0
    cdef int c
    for c in range(count_of(values)):
        sums.of[c] = 0
    while d < 1:
        add_edge(near, d, edge.kink, -1, order, &sums, &steeper)
        edge -= 1
        d = (x - edge.start) * near.inverse
    edge, d = bin, (bin.end - x) * near.inverse
    while d < 1:
        edge += 1
        add_edge(near, d, edge.kink, 1, order, &sums, &steeper)
        d = (edge.end - x) * near.inverse
    if ends:
        add_ends(near, ends, x, order, &sums, &steeper)

    cdef double unit = near.radius * near.radius
    if order == 0:
        for c in range(count_of(values)):
            values.of[c] += unit * near.radius * sums.of[c] + near.spread[c] * incline(bin, x)
        slope[0] += unit * steeper + near.area[0] * height(bin, x) + near.spread[0] * 2 * bin.bend
    else:
        for c in range(count_of(values)):
            values.of[c] += (
                unit * sums.of[c] + near.area[c] * height(bin, x) + near.spread[c] * 2 * bin.bend
            )
        slope[0] += near.radius * steeper + near.area[0] * incline(bin, x)
