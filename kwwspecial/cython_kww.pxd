cdef double kwwc(double w, double b) noexcept nogil
cdef double kwws(double w, double b) noexcept nogil
cdef double kwwp(double w, double b) noexcept nogil
cdef double kwwpc(double w, double b) noexcept nogil
