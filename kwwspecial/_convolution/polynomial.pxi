# Polynomials of degree 7, one in each lane: the far field's primitive on a cell, and the near
# field's on a piece. Part of summation.pyx; it takes nothing from the other parts.

cdef enum:
    POWERS = 8  # coefficients of a polynomial


cdef inline vec polynomial(const vec *c, vec s, int derivative) noexcept nogil:
    """A derivative of the sum of c[i] s^i. Callers pass a constant, so the branches go away."""
    cdef vec s2 = s * s, total = splat(0.0), term
    cdef int i, k
    require(POWERS == 8, "the two common cases are written out")
    # Estrin's scheme pairs the terms, so that fewer operations wait for each other.
    if derivative == 0:
        return multiply_add(
            multiply_add(multiply_add(c[7], s, c[6]), s2, multiply_add(c[5], s, c[4])),
            s2 * s2,
            multiply_add(multiply_add(c[3], s, c[2]), s2, multiply_add(c[1], s, c[0])),
        )
    if derivative == 1:
        return multiply_add(
            multiply_add(7.0 * c[7], s2, multiply_add(6.0 * c[6], s, 5.0 * c[5])),
            s2 * s2,
            multiply_add(
                multiply_add(4.0 * c[4], s, 3.0 * c[3]), s2, multiply_add(2.0 * c[2], s, c[1])
            ),
        )
    for i in range(POWERS - 1, derivative - 1, -1):  # Horner's scheme
        term = c[i]
        for k in range(derivative):
            term *= <double>(i - k)
        total = multiply_add(total, s, term)
    return total
