# Arrays from Python. Cython's memoryviews would cost a short call a tenth of its time.
# Part of both plan.pyx and summation.pyx; it takes nothing from their other parts.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer


cdef extern from *:
    """
    /* Beyond this, a density is below 1e-306 and counts as zero. It is 2^8 below overflow, which
       leaves room for the outermost block and for the samples across it. */
    #define FARTHEST 0x1p1016
    """
    const double FARTHEST


cdef class Doubles:
    """The memory of a contiguous, aligned float64 array."""

    cdef Py_buffer view
    cdef double *data
    cdef Py_ssize_t size

    def __cinit__(self, array):
        PyObject_GetBuffer(array, &self.view, PyBUF_SIMPLE)
        self.data, self.size = <double *>self.view.buf, self.view.len // sizeof(double)

    def __dealloc__(self):
        PyBuffer_Release(&self.view)
