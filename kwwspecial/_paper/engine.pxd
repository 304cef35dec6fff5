from kwwspecial._paper.common cimport Kind, Method, Result
from kwwspecial._paper.quadrature cimport Quadrature
from kwwspecial._paper.series cimport Series


# All that depends on b alone. A loop keeps one on its stack; b = 0 marks it as empty.
cdef struct Engine:
    Kind kind
    long double b
    double low_limit, high_limit
    Series low, high
    Quadrature quadrature

cdef double series_limit(Method method, Kind kind, double b) noexcept nogil
cdef void prepare(Engine *engine, Kind kind, long double b) noexcept nogil
cdef Result by_method(Engine *engine, Method method, long double w) noexcept nogil
cdef Result by_best_method(Engine *engine, long double w) noexcept nogil
