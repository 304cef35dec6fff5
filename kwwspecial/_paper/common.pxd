# What the methods share.

from kwwspecial._constants cimport Failure


cdef extern from "<math.h>" nogil:
    long double cosl(long double)
    long double exp2l(long double)
    long double expl(long double)
    long double expm1l(long double)
    long double fabsl(long double)
    long double logl(long double)
    long double sinl(long double)
    long double sqrtl(long double)

cdef extern from "system.h" nogil:
    long double powl "accurate_powl"(long double, long double)
    long double tgammal "accurate_tgammal"(long double)

cdef extern from *:
    """
    #define KWW_PI 3.14159265358979323846264338327950288L
    #define KWW_EPSILON 0x1p-64L
    #define KWW_TOLERANCE 1.05e-16L
    """
    const long double PI "KWW_PI"
    # The paper's epsilon: the relative error of one rounding to x86's long double. Arm's has
    # 113 bits and errs less, but the nodes and the exponential are made for 64, so this stays.
    const long double EPSILON "KWW_EPSILON"
    # The paper's delta, 2.2e-16, less the 1.11e-16 of the final rounding to double.
    const long double TOLERANCE "KWW_TOLERANCE"

cdef enum Kind:
    COSINE = 0
    SINE = 1
    PRIMITIVE = 2
    LAPLACE = 3  # at a real s, which takes the place of w

cdef enum Method:
    CLOSED_FORM = 0
    LOW = 1
    MID = 2
    HIGH = 3

cdef struct Result:
    long double value  # or a Failure
    Method method
    int terms


cdef inline Result failed(Failure failure, Method method, int terms) noexcept nogil:
    return Result(<int>failure, method, terms)


cdef inline long double upper_half(long double x) noexcept nogil:
    """All but the last 32 bits of x (Veltkamp).

    With 64 bits, the product of two halves is exact. With 113, it is off by 2^-49 EPSILON.
    """
    cdef long double spread = x * 4294967297.0
    return spread - (spread - x)


cdef inline long double gaussian(long double w) noexcept nogil:
    """Q at b = 2. The square is taken in two parts, as exp magnifies its error."""
    if w > 220:  # below the smallest long double
        return 0
    cdef long double upper = upper_half(w)
    cdef long double factor = sqrtl(PI) / 2 * expl((upper - w) * (upper + w) / 4)
    return factor * expl(-upper * upper / 4)
