cdef double kwwc(double w, double b) noexcept nogil
cdef double kwws(double w, double b) noexcept nogil
cdef double kwwp(double w, double b) noexcept nogil
cdef double kwwpc(double w, double b) noexcept nogil

cdef double kwwc_lim_low(double b) noexcept nogil
cdef double kwwc_lim_hig(double b) noexcept nogil
cdef double kwws_lim_low(double b) noexcept nogil
cdef double kwws_lim_hig(double b) noexcept nogil
cdef double kwwp_lim_low(double b) noexcept nogil
cdef double kwwp_lim_hig(double b) noexcept nogil
