# Arrays from Python. Memoryviews or the buffer protocol would take a tenth of a short call's time.
# Part of both plan.pyx and summation.pyx; it takes nothing from their other parts.

cimport numpy as cnp

cnp.import_array()


cdef extern from *:
    """
    /* Beyond this, a density is below 1e-306 and counts as zero. It is 2^8 below overflow, which
       leaves room for the outermost block and for the samples across it. */
    #define FARTHEST 0x1p1016
    """
    const double FARTHEST


cdef class Doubles:
    """The memory of an array, or of a copy if it is not contiguous, aligned and float64."""

    cdef cnp.ndarray array
    cdef double *data
    cdef Py_ssize_t size


cdef Doubles doubles(cnp.ndarray array):
    cdef Doubles memory = Doubles.__new__(Doubles)
    if not (cnp.PyArray_TYPE(array) == cnp.NPY_DOUBLE and cnp.PyArray_ISCARRAY_RO(array)):
        array = np.array(array, np.float64, order="C")
    memory.array, memory.size = array, cnp.PyArray_SIZE(array)
    memory.data = <double *>cnp.PyArray_DATA(array)
    return memory
