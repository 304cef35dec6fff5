# Small operations on vectors. Part of summation.pyx; it takes nothing from the other parts.


cdef inline void load_rows(const double **rows, vec *columns) noexcept nogil:
    """Read eight numbers in a row for each lane, and return them as eight vectors."""
    load_columns(rows, 0, columns)
    load_columns(rows, 4, columns + 4)


cdef inline vec magnitude(vec x) noexcept nogil:
    return from_bits(bits_of(x) & ~bits_of(splat(-0.0)))


cdef inline bint all_equal(vec x, vec y) noexcept nogil:
    """The least double above zero has the bits of the whole number 1."""
    return all_less(magnitude(x - y), from_bits(bits_of(splat(0.0)) + 1))


cdef inline double first_lane(vec x) noexcept nogil:
    return (<double *>&x)[0]
