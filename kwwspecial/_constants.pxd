# The build writes this header from _constants.py and _status.py.

cdef extern from "kww_constants.h" nogil:
    const double LEAST_B "KWW_LEAST_B"
    const double MOST_B "KWW_MOST_B"
    const long double LEAST_LONG_B "KWW_LEAST_LONG_B"  # just below the double
    const double TRUNCATION "KWW_TRUNCATION"
    enum:
        FIRST_N "KWW_FIRST_N"
        LEVELS "KWW_LEVELS"

    enum Failure:
        TERM_OVERFLOW
        TERM_UNDERFLOW
        CANCELLATION
        DIVERGENCE
        TOO_MANY_TERMS
        NOT_CONVERGED
