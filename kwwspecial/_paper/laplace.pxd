from kwwspecial._paper.common cimport Result


cdef Result integrate_laplace(long double s, long double b) noexcept nogil
