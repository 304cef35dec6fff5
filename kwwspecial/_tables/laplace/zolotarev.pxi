# Zolotarev's integral for the density of rates. With e = 1 - b,
#
#     rho(u) = b / (e pi u)  times the integral of z exp(-z) over 0 < p < pi,
#     z = z0 exp(g(p)),  z0 = e (b / u)^(b / e),
#     g(p) = b / e ln(sin(b p) / (b sin p)) + ln(sin(e p) / (e sin p)).
#
# g rises from 0 to infinity, and does not depend on u. In the variable x with
# tan(p / 2) = 2 sinh(e x) / (pi e), it is even and its slope stays below about 1, also next to
# b = 1. So the midpoint rule converges geometrically, and its nodes serve all points of a call.
# A large z0 makes the peak at x = 0 narrow. There is a rule for each factor of 4 in z0.

cdef extern from "data/constants.h" nogil:
    enum:
        SINC_TERMS
    const double LOG_SINC[SINC_TERMS]

cdef enum:
    RULES = 6  # the last is for z0 < 4^5; beyond, the density is below the smallest double
    RULE_GROUPS = 14  # the least z0 takes up to 12

# The nodes are made as far as any point has needed them.
cdef struct Rule:
    vec excess[RULE_GROUPS * GROUP_VECTORS]  # exp(g) - 1
    vec weights[RULE_GROUPS * GROUP_VECTORS]  # exp(g) dp
    int groups

cdef struct Rules:
    double b  # 0 before the first point
    double g_series[SINC_TERMS]  # g / p^2 in powers of p^2, for p < 1
    Rule rules[RULES]


cdef void start_rules(Rules *rules, double b) noexcept nogil:
    """The coefficient of p^2n in g is that in -ln sinc p, times 1 + b + ... + b^2n - e^2n."""
    cdef double e = 1 - b, b_power = 1, b_sum = 0, e_power = 1, e_sum = 0
    cdef int n
    rules.b = b
    for n in range(SINC_TERMS):
        b_sum += b_power * (b + b * b)
        e_sum += e_power * (b + b * e)  # 1 - e^2n, which would cancel at small b
        b_power, e_power = b_power * b * b, e_power * e * e
        rules.g_series[n] = LOG_SINC[n] * (b_sum + e_sum)
    for n in range(RULES):
        rules.rules[n].groups = 0


cdef void extend_rule(Rules *rules, int index) noexcept nogil:
    """Add a group of nodes. exp(-z0 g) magnifies the error of a small g, so that has a series."""
    cdef Rule *rule = &rules.rules[index]
    cdef double b = rules.b, e = 1 - b
    cdef double step = 1 / sqrt(32 + 4 * b * (1 << 2 * index))  # found by trial
    cdef vec growth, sinh, tangent, secant2, p, sine, change, g
    cdef Sum log_b = log_of_sum(splat(b), splat(0.0))
    cdef Complex half
    cdef int i
    for i in range(rule.groups * GROUP_VECTORS, (rule.groups + 1) * GROUP_VECTORS):
        growth = expm1_of((node_numbers(i) + 0.5) * (e * step))
        sinh = 0.5 * (growth + growth / (1.0 + growth))
        tangent = sinh * (2 / (M_PI * e))
        secant2 = multiply_add(tangent, tangent, splat(1.0))
        p = 2.0 * angle_of(splat(1.0), tangent)
        half = turn((0.5 * e) * p)
        sine = half.real * half.imag / tangent  # sin(e p) / (2 tan(p / 2))
        # sin(b p) / sin p - 1, in a form that keeps its digits next to b = 1
        change = sine * ((tangent - 1.0) * (tangent + 1.0)) - 2.0 * half.imag * half.imag
        g = (b / e) * (log1p_of(change) - joined(log_b))
        g += joined(logarithm(sine * secant2 / splat(e)))
        g = where_less(p, splat(1.0), p * p * polynomial(rules.g_series, SINC_TERMS, p * p), g)
        rule.excess[i] = expm1_of(g)
        rule.weights[i] = (1.0 + rule.excess[i]) * ((1.0 + growth) - sinh) / secant2
        rule.weights[i] *= 4 / M_PI * step
    rule.groups += 1


cdef inline double total_of(const vec *sums) noexcept nogil:
    """The sum of a group's partial sums."""
    cdef vec parts[GROUP]
    cdef int i
    for i in range(GROUP):
        parts[i] = splat(lane_of(sums, i))
    parts[0] = sum_of_group(parts)
    return lane_of(parts, 0)


cdef double zolotarev_sum(Rules *rules, double z0, double b) noexcept nogil:
    """The integral of (z / z0) exp(z0 - z), for exp(-8) < z0 < 4^5."""
    cdef vec sums[GROUP_VECTORS]
    cdef int index = 0, group, part, i
    if b != rules.b:
        start_rules(rules, b)
    while index < RULES - 1 and z0 > 1 << 2 * index:
        index += 1
    cdef Rule *rule = &rules.rules[index]
    for part in range(GROUP_VECTORS):
        sums[part] = splat(0.0)
    for group in range(RULE_GROUPS):
        if group == rule.groups:
            extend_rule(rules, index)
        for part in range(GROUP_VECTORS):
            i = group * GROUP_VECTORS + part
            sums[part] = multiply_add(rule.weights[i], exp_of(-z0 * rule.excess[i]), sums[part])
        if z0 * lane_of(rule.excess, (group + 1) * GROUP - 1) > 38:
            break
    return total_of(sums)
