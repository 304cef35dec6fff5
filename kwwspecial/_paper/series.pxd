from kwwspecial._paper.common cimport Kind, Method, Result


cdef enum:
    MAX_TERMS = 200

# The terms of one series at one b, computed as far as any w has needed them.
cdef struct Series:
    Method method
    Kind kind
    long double b
    int known
    long double factorial  # of the last known term
    long double coefficient[MAX_TERMS + 1]
    long double truncation_bound[MAX_TERMS + 1]

cdef void start_series(Series *series, Method method, Kind kind, long double b) noexcept nogil
cdef Result sum_series(Series *series, long double w) noexcept nogil
