"""The series for small w, in x = w^2, and for large w, in x = w^-b.

The Laplace transform has all powers of w in the first, so its x is w. Both of its series
alternate, and the remainder is at most the next term.

In the paper's symbols: `total` is S_n, `truncation` is r_n, and `rounding` is T_n with
each term weighted by the number of roundings that it has been through.
"""

from libc.float cimport LDBL_MAX, LDBL_MIN
from libc.math cimport isinf

from kwwspecial._constants cimport Failure
from kwwspecial._paper.common cimport (
    EPSILON, PI, TOLERANCE, Kind, Method, Result,
    cosl, fabsl, failed, logl, powl, sinl, tgammal, upper_half,
)

cdef enum:
    # A coefficient is good to 16 EPSILON: 10 for tgammal, the rest for the sine and products.
    COEFFICIENT_ERROR = 16
    # Each step adds 5: up to 2 from x, 1 from its power and up to 2 from the factorial.
    STEP_ERROR = 5
    # One more term is cheap, so truncation may use only this fraction of the tolerance.
    TRUNCATION_MARGIN = 8


cdef long double gamma_of_sum(long double x, long double rest) noexcept nogil:
    """Gamma(x + rest), where rest is the rounding error of x, which Gamma would magnify."""
    cdef long double digamma = logl(x + 0.5) - 1 / x  # to a few per cent
    return tgammal(x) * (1 + digamma * rest)


cdef void next_low_term(Series *series, int k) noexcept nogil:
    """(-1)^k Gamma(n / b) / (b order!), the coefficient of w^order."""
    cdef int order = 2 * k + (series.kind != Kind.COSINE)
    cdef int n = 2 * k + (2 if series.kind == Kind.SINE else 1)
    if series.kind == Kind.LAPLACE:
        order, n = k, k + 1
    cdef long double b = series.b, x = n / b
    cdef long double b1 = upper_half(b), b2 = b - b1, x1 = upper_half(x), x2 = x - x1
    cdef long double rest = ((((n - x1 * b1) - x1 * b2) - x2 * b1) - x2 * b2) / b
    if k:
        series.factorial *= order if series.kind == Kind.LAPLACE else order * (order - 1)
    cdef long double amplitude = gamma_of_sum(x, rest) / (b * series.factorial)
    series.coefficient[k] = -amplitude if k % 2 else amplitude
    series.truncation_bound[k] = amplitude


cdef void next_high_term(Series *series, int index) noexcept nogil:
    """The coefficient of w^(-kb - 1), or for P of w^-kb. For Q, k starts at 1."""
    cdef int k = index + (series.kind == Kind.COSINE)
    cdef long double b = series.b
    if k == 0:
        series.coefficient[0] = PI / 2 if series.kind == Kind.PRIMITIVE else 1
        series.truncation_bound[0] = LDBL_MAX  # never used: one term is always taken
        return

    cdef long double product = k * upper_half(b), rest = k * (b - upper_half(b))
    cdef long double x = (product + 1) + rest
    series.factorial *= k
    cdef long double amplitude = gamma_of_sum(x, ((product + 1) - x) + rest) / series.factorial
    if series.kind == Kind.PRIMITIVE:
        amplitude /= k * b
    if series.kind == Kind.LAPLACE:
        series.coefficient[index] = -amplitude if k % 2 else amplitude
        series.truncation_bound[index] = amplitude
        return

    # Whole quarter turns come off k b pi/2 exactly. That keeps the sine's relative accuracy
    # near each of its zeros, b = 2 among them.
    cdef int quarters = <int>(product + 0.5)
    cdef long double angle = ((product - quarters) + rest) * (PI / 2)
    quarters += 2 * k + <int>(series.kind == Kind.SINE) + 2 * <int>(series.kind == Kind.COSINE)
    cdef long double phase = cosl(angle) if quarters % 2 else sinl(angle)
    series.coefficient[index] = amplitude * (-phase if quarters % 4 >= 2 else phase)

    if b > 1:
        amplitude /= powl(sinl(PI / (2 * b)), x)
    # At b = 2 the remainder of Q is the Gaussian, which is below 1e-44 wherever this series
    # can succeed. The remainder's derivative by b is at most k |ln t| times the paper's bound,
    # with |ln t| < 32 while any term counts. Without this factor the quadrature would have
    # to reach w = 26, where it cancels too much.
    if series.kind == Kind.COSINE:
        amplitude *= min(1, 32 * k * (2 - b))
    series.truncation_bound[index] = amplitude


cdef inline void require_term(Series *series, int k) noexcept nogil:
    if k == series.known:
        if series.method == Method.LOW:
            next_low_term(series, k)
        else:
            next_high_term(series, k)
        series.known += 1


cdef void start_series(Series *series, Method method, Kind kind, long double b) noexcept nogil:
    series.method, series.kind, series.b = method, kind, b
    series.known, series.factorial = 0, 1


cdef Result sum_powers(Series *series, long double x) noexcept nogil:
    cdef bint asymptotic = series.b <= 1 if series.method == Method.LOW else series.b >= 1
    cdef long double power = 1, total = 0, rounding = 0, term
    cdef long double truncation, previous = LDBL_MAX
    cdef int k
    require_term(series, 0)
    for k in range(MAX_TERMS):
        term = series.coefficient[k] * power
        total += term
        rounding += fabsl(term) * (COEFFICIENT_ERROR + STEP_ERROR * k) + fabsl(total)
        power *= x
        require_term(series, k + 1)
        truncation = series.truncation_bound[k + 1] * power
        if EPSILON * rounding + TRUNCATION_MARGIN * truncation < TOLERANCE * total:
            return Result(total, series.method, k + 1)
        if not truncation < LDBL_MAX:
            return failed(Failure.TERM_OVERFLOW, series.method, k + 1)
        if power < LDBL_MIN:
            return failed(Failure.TERM_UNDERFLOW, series.method, k + 1)
        # A partial sum can pass near zero; what counts is how large the whole sum can be.
        if EPSILON * rounding > TOLERANCE * (fabsl(total) + truncation):
            return failed(Failure.CANCELLATION, series.method, k + 1)
        if asymptotic and truncation > previous:
            return failed(Failure.DIVERGENCE, series.method, k + 1)
        previous = truncation
    return failed(Failure.TOO_MANY_TERMS, series.method, MAX_TERMS)


cdef Result sum_series(Series *series, long double w) noexcept nogil:
    cdef bint low = series.method == Method.LOW
    cdef long double x = w * w if low else powl(w, -series.b)
    if low and series.kind == Kind.LAPLACE:
        x = w
    if isinf(x):
        return failed(Failure.TERM_OVERFLOW, series.method, 0)
    cdef Result result = sum_powers(series, x)
    if result.value < 0:
        return result
    if low and series.kind in (Kind.SINE, Kind.PRIMITIVE):
        result.value *= w
    elif not low and series.kind == Kind.COSINE:
        result.value = result.value * x / w
    elif not low and series.kind in (Kind.SINE, Kind.LAPLACE):
        result.value /= w
    return result
