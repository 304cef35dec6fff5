# What the methods share.

cdef extern from "<math.h>" nogil:
    long double cosl(long double)
    long double exp2l(long double)
    long double expl(long double)
    long double expm1l(long double)
    long double fabsl(long double)
    long double logl(long double)
    long double powl(long double, long double)
    long double sinl(long double)
    long double sqrtl(long double)
    long double tgammal(long double)

cdef extern from *:
    """
    #define KWW_PI 3.14159265358979323846264338327950288L
    #define KWW_EPSILON 0x1p-64L
    #define KWW_TOLERANCE 1.05e-16L
    #define KWW_LEAST_B 0.1L
    """
    const long double PI "KWW_PI"
    # The paper's epsilon: the relative error of one rounding to long double.
    const long double EPSILON "KWW_EPSILON"
    # The paper's delta, 2.2e-16, less the 1.11e-16 of the final rounding to double.
    const long double TOLERANCE "KWW_TOLERANCE"
    # It lies just below the double nearest 0.1.
    const long double LEAST_B "KWW_LEAST_B"

cdef enum Kind:
    COSINE = 0
    SINE = 1
    PRIMITIVE = 2

cdef enum Method:
    CLOSED_FORM = 0
    LOW = 1
    MID = 2
    HIGH = 3

# kwwspecial.Status names the same numbers.
cdef enum Failure:
    TERM_OVERFLOW = -1
    TERM_UNDERFLOW = -2
    CANCELLATION = -3
    DIVERGENCE = -4
    TOO_MANY_TERMS = -5
    NOT_CONVERGED = -6

cdef struct Result:
    long double value  # or a Failure
    Method method
    int terms


cdef inline Result failed(Failure failure, Method method, int terms) noexcept nogil:
    return Result(<int>failure, method, terms)


cdef inline long double upper_half(long double x) noexcept nogil:
    """The first 32 bits of x (Veltkamp). The product of two halves is exact."""
    cdef long double spread = x * 4294967297.0
    return spread - (spread - x)


cdef inline long double gaussian(long double w) noexcept nogil:
    """Q at b = 2. The square is taken in two parts, as exp magnifies its error."""
    if w > 220:  # below the smallest long double
        return 0
    cdef long double upper = upper_half(w)
    cdef long double factor = sqrtl(PI) / 2 * expl((upper - w) * (upper + w) / 4)
    return factor * expl(-upper * upper / 4)
