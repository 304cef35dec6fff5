# The calls for one spectrum. Part of summation.pyx.
#
# They take the arguments of a fit as they come: a bare float64 array with at least one axis, a
# width that is a float or such an array of the same shape, and bare numbers in their domain. For
# anything else they return None, and the caller converts the arguments or says what is wrong.
#
# Takes Doubles from buffers.pxi, the rows from spans.pxi, Points from means.pxi, sum_elastic from
# elastic.pxi, and is_valid, is_line and sum_rows from summation.pyx.

cdef object NDARRAY = np.ndarray, FLOAT64 = np.float64  # looked up once


cdef bint is_plain_array(values):
    return (
        type(values) is NDARRAY
        and cnp.PyArray_TYPE(<cnp.ndarray>values) == cnp.NPY_DOUBLE
        and cnp.PyArray_NDIM(<cnp.ndarray>values) > 0
    )


cdef double plain_number(value) except? -1:
    """NaN for anything else, and for an int that might not convert."""
    if type(value) is float or type(value) is FLOAT64:
        return value
    return value if type(value) is int and abs(value) < 1e300 else NAN


cdef class Spectrum:
    cdef Points points
    cdef Doubles omega, widths, out  # keep the memory of the points alive
    cdef double width


cdef Spectrum spectrum_of(omega, width, int rows):
    """The results have a first axis for the rows, if there are several."""
    if not is_plain_array(omega):
        return None
    cdef Spectrum new = Spectrum.__new__(Spectrum)
    cdef cnp.ndarray like = <cnp.ndarray>omega
    new.omega = doubles(like)
    new.points = Points(new.omega.data, &new.width, new.omega.size, False, NULL)
    if is_plain_array(width) and cnp.PyArray_SAMESHAPE(like, <cnp.ndarray>width):
        new.widths = doubles(width)
        new.points.width, new.points.own_widths = new.widths.data, True
    else:
        new.width = plain_number(width)
    if not is_valid(&new.points, INFINITY):
        return None
    new.out = doubles(
        cnp.PyArray_ZEROS(cnp.PyArray_NDIM(like), cnp.PyArray_DIMS(like), cnp.NPY_DOUBLE, 0)
        if rows == 1 else np.zeros((rows, *omega.shape))
    )
    new.points.results = new.out.data
    return new


def line(Plan plan not None, omega, tau, beta, width, bint gradient):
    """Return the value, or four rows with the gradient."""
    cdef double time = plain_number(tau), exponent = plain_number(beta)
    if not is_line(time, exponent):
        return None
    cdef Spectrum spectrum = spectrum_of(omega, width, ROWS if gradient else 1)
    cdef int columns = MOST_COLUMNS if gradient else 1
    cdef bint done
    if spectrum is None:
        return None
    with nogil:
        done = sum_rows(&plan.layout, time, exponent, &spectrum.points, columns)
    if not done:
        raise MemoryError
    return spectrum.out.array


def elastic(Plan plan not None, omega, width, bint gradient):
    """The same for an infinitely narrow line; its gradient has two rows."""
    cdef int rows = ELASTIC_ROWS if gradient else 1
    cdef Spectrum spectrum = spectrum_of(omega, width, rows)
    if spectrum is None:
        return None
    with nogil:
        sum_elastic(&plan.layout, &spectrum.points, rows)
    return spectrum.out.array
