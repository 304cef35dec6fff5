from kwwspecial._constants cimport FIRST_N, LEVELS
from kwwspecial._paper.common cimport Kind, Result


cdef enum:
    NODES = 2 * FIRST_N * ((1 << LEVELS) - 1) + LEVELS  # a level has 2 N + 1, and N doubles

cdef struct Node:
    double log_high, log_low  # ln a_k; the first part has at most 32 bits
    double weight_high, weight_low  # b_k

# The nodes for one b, and a_k^b for as many levels as any w has needed.
cdef struct Quadrature:
    Kind kind
    long double b
    const Node *nodes
    int known_levels
    long double power[NODES]

cdef void start_quadrature(Quadrature *quadrature, Kind kind, long double b) noexcept nogil
cdef Result integrate(Quadrature *quadrature, long double w) noexcept nogil
