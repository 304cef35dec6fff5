from kwwspecial._tables.layout cimport Call, Function


cdef int evaluate(const Call *call) noexcept nogil
cdef double evaluate_one(Function function, double w, double b) noexcept nogil
