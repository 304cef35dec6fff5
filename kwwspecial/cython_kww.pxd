cdef double kwwc(double w, double b) noexcept nogil
cdef double kwws(double w, double b) noexcept nogil
cdef double kwwp(double w, double b) noexcept nogil
cdef double kwwpc(double w, double b) noexcept nogil
cdef double kwwl(double s, double b) noexcept nogil
cdef double kwwr(double u, double b) noexcept nogil

# kwwl at a complex s. C compilers differ in how they pass complex numbers, and ctypes cannot.
cdef void kwwl_parts(double s_real, double s_imag, double b, double *result) noexcept nogil


cdef inline double complex kwwl_complex(double complex s, double b) noexcept nogil:
    cdef double complex result
    kwwl_parts(s.real, s.imag, b, <double *>&result)
    return result


cdef double kwwc_lim_low(double b) noexcept nogil
cdef double kwwc_lim_hig(double b) noexcept nogil
cdef double kwws_lim_low(double b) noexcept nogil
cdef double kwws_lim_hig(double b) noexcept nogil
cdef double kwwp_lim_low(double b) noexcept nogil
cdef double kwwp_lim_hig(double b) noexcept nogil
