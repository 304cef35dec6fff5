"""A user's module, compiled against the installed package."""

from kwwspecial.cython_kww cimport kwwc, kwwl_complex, kwwp, kwwpc, kwws


def evaluate(double w, double b):
    cdef double q, v, p, pc
    with nogil:
        q, v, p, pc = kwwc(w, b), kwws(w, b), kwwp(w, b), kwwpc(w, b)
    return q, v, p, pc


def damped_line(double w, double rate, double b):
    return kwwl_complex(rate - 1j * w, b).real


cdef api double integrand(int n, double *arguments) noexcept nogil:
    return kwwc(arguments[0], arguments[1])
