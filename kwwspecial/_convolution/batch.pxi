# Many spectra of equal length in one call, each with a plan of its own. Part of summation.pyx.
#
# The arrays have one row for each spectrum. A spectrum with an argument that is not finite or out
# of range becomes NaN, so that one trial step of a fit cannot stop the other fits.
#
# Takes Doubles from buffers.pxi, the rows from spans.pxi, Points from means.pxi, sum_elastic from
# elastic.pxi, and is_valid, is_line and sum_rows from summation.pyx.

cdef class Batch:
    cdef tuple plans  # keeps the layouts alive
    cdef const Layout **layouts
    cdef Doubles omega, width, out
    cdef Py_ssize_t count, size  # of the spectra, and of the points in each
    cdef int rows

    def __cinit__(self, tuple plans, omega, width, int rows):
        cdef Py_ssize_t i
        self.plans, self.count, self.size, self.rows = plans, len(plans), omega.shape[1], rows
        self.omega, self.width = doubles(omega), doubles(width)
        self.out = doubles(np.zeros((self.count, rows, self.size)))
        self.layouts = <const Layout **>malloc(max(1, self.count) * sizeof(Layout *))
        if not self.layouts:
            raise MemoryError
        for i in range(self.count):
            self.layouts[i] = &(<Plan?>plans[i]).layout

    def __dealloc__(self):
        free(self.layouts)


cdef bint take_spectrum(Batch batch, Py_ssize_t index, bint usable, Points *points) noexcept nogil:
    """Set `points`. If they or the line are not usable, make the results NaN and return False."""
    cdef Py_ssize_t first = index * batch.size, i
    points[0] = Points(
        batch.omega.data + first, batch.width.data + first, batch.size, True,
        batch.out.data + first * batch.rows,
    )
    if usable and is_valid(points, DBL_MAX):
        return True
    for i in range(batch.rows * batch.size):
        points.results[i] = NAN
    return False


def lines_of_batch(tuple plans, omega, width, tau, beta, int columns):
    """Return the value alone for one column of the line, and else the rows of a gradient."""
    cdef Batch batch = Batch(plans, omega, width, ROWS if columns > 1 else 1)
    cdef Doubles taus = doubles(tau), betas = doubles(beta)
    cdef Points points
    cdef Py_ssize_t i
    cdef bint usable, done = True
    with nogil:
        for i in range(batch.count):
            usable = is_line(taus.data[i], betas.data[i])
            if take_spectrum(batch, i, usable, &points):
                done &= sum_rows(batch.layouts[i], taus.data[i], betas.data[i], &points, columns)
    if not done:
        raise MemoryError
    return batch.out.array


def elastic_of_batch(tuple plans, omega, width):
    cdef Batch batch = Batch(plans, omega, width, ELASTIC_ROWS)
    cdef Points points
    cdef Py_ssize_t i
    with nogil:
        for i in range(batch.count):
            if take_spectrum(batch, i, True, &points):
                sum_elastic(batch.layouts[i], &points, ELASTIC_ROWS)
    return batch.out.array
