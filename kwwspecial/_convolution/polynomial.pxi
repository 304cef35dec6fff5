# Polynomials of degree 7, one in each lane. Part of summation.pyx; it takes nothing from the other
# parts.

cdef enum:
    POWERS = 8  # coefficients of a polynomial


cdef inline vec polynomial(const vec *c, vec s, int derivative) noexcept nogil:
    """A derivative of the sum of c[i] s^i. Callers pass a constant, so the loops go away.

    Pass k of Horner's scheme leaves the k-th derivative over k!. Two derivatives of one
    polynomial start with the same passes, and the compiler does those only once.
    """
    cdef vec[POWERS] terms
    cdef double factorial = 1
    cdef int i, k
    for i in range(POWERS):
        terms[i] = c[i]
    for k in range(derivative + 1):
        factorial *= max(k, 1)
        for i in range(POWERS - 2, k - 1, -1):
            terms[i] = multiply_add(terms[i + 1], s, terms[i])
    return terms[derivative] * factorial
