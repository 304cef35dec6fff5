"""The double-exponential quadrature of Ooura and Mori, refined until two levels agree.

The transform is pi/w times the sum of b_k f(a_k / w). In the paper's symbols, `total` is
the reduced sum S~_n and `abs_sum` is T~_n. P is the sine transform of f(t) / t.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from kwwspecial._constants cimport FIRST_N, LEVELS, TRUNCATION, Failure
from kwwspecial._paper.common cimport (
    EPSILON, PI, TOLERANCE, Kind, Method, Result,
    exp2l, expm1l, fabsl, failed, gaussian, logl, powl, upper_half,
)
from kwwspecial._platform.fp_state cimport LongDoubleState, enter_long_doubles, leave_long_doubles


cdef extern from "system.h":
    """
    DECLARE_EMBEDDED(kww_nodes);
    #define LN2_HIGH 0x1.62e42fefp-1L
    #define LN2_LOW 7.44061711001239671613e-11L
    """
    const char *kww_nodes
    const long double LN2_HIGH, LN2_LOW

cdef enum:
    STEPS = 64
    # A term is off by 2 to 3 EPSILON (rms), independently of the others. Wherever the sum
    # cancels there are 50 or more that count, so 2 EPSILON abs_sum is five standard deviations.
    ROUNDING_ERROR = 2
    # Beyond this t^b, what is left of the sum is below 1e-50.
    NEGLIGIBLE = 125

# The lower ends of the ranges of b, each with its own nodes
cdef double[6] RANGE_STARTS = [0, 0.15, 0.25, 1.0, 1.75, 1.95]
# From here on, Q is the Gaussian plus the transform of exp(-t^b) - exp(-t^2). The paper
# starts at 1.75, but below that the plain sum already cancels beyond the rounding bound.
cdef double SUBTRACT_FROM = 1.5

cdef long double[STEPS] POWERS_OF_TWO
cdef LongDoubleState _state
enter_long_doubles(&_state)
for _step in range(STEPS):
    POWERS_OF_TWO[_step] = exp2l(<long double>_step / <int>STEPS)
leave_long_doubles(&_state)


cdef inline long double exp_of_sum(long double high, long double low) noexcept nogil:
    """exp(high + low) to about one ulp, for |high| < 700. Unlike expl, it keeps both parts."""
    cdef double shifted = <double>(high + low) * (<int>STEPS / 0.6931471805599453) + 1.5 * 2.0**52
    cdef long double n = (shifted - 1.5 * 2.0**52) / <int>STEPS
    cdef long double r = (high - n * LN2_HIGH) + (low - n * LN2_LOW)
    # |r| < 0.0055, so from r^2 / 2 on doubles are enough.
    cdef double s = <double>r, s2 = s * s, scale
    cdef double rest = (1 / 24.0 + s * (1 / 120.0)) + s2 * (1 / 720.0 + s * (1 / 5040.0))
    rest = s2 * ((1 / 2.0 + s * (1 / 6.0)) + s2 * rest)
    cdef uint64_t bits = 0
    memcpy(&bits, &shifted, 8)
    cdef long double power = POWERS_OF_TWO[bits % STEPS]
    bits = (bits // STEPS + 1023) << 52
    memcpy(&scale, &bits, 8)
    return (power + power * (r + rest)) * scale


cdef void start_quadrature(Quadrature *quadrature, Kind kind, long double b) noexcept nogil:
    cdef int group = 5
    while group and b < RANGE_STARTS[group]:
        group -= 1
    quadrature.kind, quadrature.b, quadrature.known_levels = kind, b, 0
    quadrature.nodes = <const Node *>kww_nodes + (2 * group + (kind != Kind.COSINE)) * NODES


cdef void raise_nodes(Quadrature *quadrature, int start, int stop) noexcept nogil:
    cdef long double b = quadrature.b, b1 = upper_half(b), b2 = b - b1
    cdef const Node *node
    cdef int k
    for k in range(start, stop):
        node = quadrature.nodes + k
        quadrature.power[k] = exp_of_sum(b1 * node.log_high, b2 * node.log_high + b * node.log_low)


cdef inline long double difference_to_gaussian(
    long double power, long double log_t, long double b
) noexcept nogil:
    """exp(-t^b) - exp(-t^2) without cancellation, given t^b."""
    return -exp_of_sum(-power, 0) * expm1l(-power * expm1l((2 - b) * log_t))


cdef Result integrate(Quadrature *quadrature, long double w) noexcept nogil:
    cdef long double b = quadrature.b, scale = powl(w, -b), log_w = 0
    cdef long double factor = PI if quadrature.kind == Kind.PRIMITIVE else PI / w
    cdef long double closed_part = 0, truncation = TRUNCATION, previous = 0
    cdef long double total, abs_sum, power, term, error, value = 0
    cdef bint subtract = quadrature.kind == Kind.COSINE and b >= SUBTRACT_FROM
    cdef const Node *node
    cdef int level, k, start = 0, stop, terms = 0
    if subtract:
        closed_part, log_w = gaussian(w), logl(w)
        truncation *= 2 - b  # the difference is smaller than this

    for level in range(LEVELS):
        stop = start + (2 * FIRST_N << level) + 1
        if level == quadrature.known_levels:
            raise_nodes(quadrature, start, stop)
            quadrature.known_levels += 1
        total = abs_sum = 0
        for k in range(start, stop):
            node, power = quadrature.nodes + k, quadrature.power[k] * scale
            if power > NEGLIGIBLE:
                break
            if subtract:
                term = difference_to_gaussian(power, (node.log_high - log_w) + node.log_low, b)
            elif quadrature.kind == Kind.PRIMITIVE:
                term = exp_of_sum(-power, 0) * exp_of_sum(-node.log_high, -node.log_low)
            else:
                term = exp_of_sum(-power, 0)
            term *= <long double>node.weight_high + node.weight_low
            total += term
            abs_sum += fabsl(term)
            terms += 1

        value = closed_part + factor * total
        error = ROUNDING_ERROR * EPSILON * abs_sum + truncation
        if level and factor * (error + fabsl(total - previous)) < TOLERANCE * value:
            return Result(value, Method.MID, terms)
        previous, start = total, stop
    if factor * ROUNDING_ERROR * EPSILON * abs_sum > TOLERANCE * fabsl(value):
        return failed(Failure.CANCELLATION, Method.MID, terms)
    return failed(Failure.NOT_CONVERGED, Method.MID, terms)
