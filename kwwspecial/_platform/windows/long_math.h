/* powl and tgammal for the 80-bit long double, each to 2 EPSILON, where EPSILON is 2^-64.

   Microsoft's C runtime has no 80-bit functions. Those of MinGW's that the paper's engine uses are
   good to 3 EPSILON, except these two: they round a large logarithm to 64 bits, which costs them
   thousands. Here the logarithm is a pair of long doubles, with an error below 2^-76 of itself.

   This needs the x87 unit in its default state, and nothing else of Windows. */
#pragma once

#include <math.h>

/* The number high + low, where low is about an ulp of high at most */
typedef struct {
    long double high, low;
} LongPair;

static const LongPair PAIR_THIRD = {0xaaaaaaaaaaaaaaabp-65L, -0xaaaaaaaaaaaaaaabp-130L};
static const LongPair PAIR_LN2 = {0xb17217f7d1cf79acp-64L, -0xd871319ff0342543p-130L};
static const LongPair PAIR_LOG2E = {0xb8aa3b295c17f0bcp-63L, -0x82f0025f2dc582eep-128L};
static const LongPair PAIR_LN_SQRT_2PI = {0xeb3f8e4325f5a535p-64L, -0xd686dffd77cdbfb8p-129L};

static inline LongPair pair_of(long double x) { return (LongPair){x, 0}; }
static inline LongPair pair_negative(LongPair x) { return (LongPair){-x.high, -x.low}; }

/* Knuth's exact sum of the high parts, and then the low parts */
static inline LongPair pair_sum(LongPair x, LongPair y)
{
    long double sum = x.high + y.high, from_y = sum - x.high;
    long double rest = ((x.high - (sum - from_y)) + (y.high - from_y)) + (x.low + y.low);
    long double high = sum + rest;
    return (LongPair){high, rest - (high - sum)};
}

/* The first 32 bits of x (Veltkamp), so that the product of two such halves is exact */
static inline long double leading_half(long double x)
{
    long double spread = x * 4294967297.0L;
    return spread - (spread - x);
}

/* Dekker's exact product of the high parts, and then the cross terms */
static inline LongPair pair_product(LongPair x, LongPair y)
{
    long double x1 = leading_half(x.high), x2 = x.high - x1;
    long double y1 = leading_half(y.high), y2 = y.high - y1;
    long double high = x.high * y.high;
    long double rest = (((x1 * y1 - high) + x1 * y2) + x2 * y1) + x2 * y2;
    return (LongPair){high, rest + (x.high * y.low + x.low * y.high)};
}

/* ln x, for a finite x > 0. With x = 2^e m and s = (m - 1) / (m + 1), it is e ln 2 + 2 atanh s. */
static inline LongPair pair_log(LongPair x)
{
    long double m, e;
    __asm__("fxtract" : "=t"(m), "=u"(e) : "0"(x.high));
    if (m > 1.4142135623730951) { /* then |s| < 0.172 */
        m /= 2;
        e += 1;
    }
    LongPair divisor = pair_sum(pair_of(m), pair_of(1));
    LongPair s = pair_of((m - 1) / divisor.high), back = pair_product(s, divisor);
    s.low = (((m - 1) - back.high) - back.low) / divisor.high;

    /* atanh s = s + s^3 (1/3 + tail). The tail gives 2e-4 of it at most, so it needs no pair,
       and its terms beyond s^28 / 31 give less than 2^-86. */
    LongPair square = pair_product(s, s);
    long double tail = 0;
#pragma GCC unroll 14 /* so that the compiler does the divisions */
    for (int n = 31; n >= 5; n -= 2)
        tail = (tail + 1.0L / n) * square.high;
    LongPair cubic = pair_product(pair_product(s, square), pair_sum(PAIR_THIRD, pair_of(tail)));
    LongPair atanh = pair_sum(s, cubic);
    LongPair log_m = {2 * atanh.high, 2 * atanh.low + x.low / x.high};
    return pair_sum(pair_product(pair_of(e), PAIR_LN2), log_m);
}

/* exp x = 2^n 2^f, with a whole n and |f| <= 1/2, for |x| < 2^61. The result may overflow. */
static inline long double pair_exp(LongPair x)
{
    LongPair exponent = pair_product(x, PAIR_LOG2E);
    long double n = (exponent.high + 0x1.8p63L) - 0x1.8p63L, excess, result;
    __asm__("f2xm1" : "=t"(excess) : "0"(exponent.high - n)); /* 2^f - 1 */
    long double power = 1 + (excess + (1 + excess) * (exponent.low * PAIR_LN2.high));
    __asm__("fscale" : "=t"(result) : "0"(power), "u"(n));
    return result;
}

/* x^y, for x > 0 and 0 < |y| < 1000. x may be infinite. */
static inline long double accurate_powl(long double x, long double y)
{
    if (__builtin_isinf(x))
        return y < 0 ? 0 : x;
    return pair_exp(pair_product(pair_log(pair_of(x)), pair_of(y)));
}

/* From here on, the terms of Stirling's series that are left out give less than EPSILON / 50. */
#define STIRLING_FROM 16

/* Gamma(x), for 0 < x < 1e9. It is infinite from x = 1756 on. */
static inline long double accurate_tgammal(long double x)
{
    static const long double STIRLING[] = {
        1.0L / 12,   -1.0L / 360,      1.0L / 1260, -1.0L / 1680,
        1.0L / 1188, -691.0L / 360360, 1.0L / 156,  -3617.0L / 122400,
    };
    /* Gamma(x) = Gamma(z) / (x (x + 1) ... (z - 1)) */
    LongPair z = pair_of(x), divisor = pair_of(1);
    for (; z.high < STIRLING_FROM; z = pair_sum(z, pair_of(1)))
        divisor = pair_product(divisor, z);

    /* ln Gamma(z) = (z - 1/2) ln z - z + ln sqrt(2 pi) + series, and the series is below 0.006. */
    long double inverse = 1 / z.high, series = 0;
    for (int k = 7; k >= 0; k--)
        series = series * (inverse * inverse) + STIRLING[k];
    LongPair log_gamma = pair_product(pair_sum(z, pair_of(-0.5L)), pair_log(z));
    log_gamma = pair_sum(log_gamma, pair_negative(z));
    log_gamma = pair_sum(log_gamma, pair_sum(PAIR_LN_SQRT_2PI, pair_of(series * inverse)));
    if (x < STIRLING_FROM)
        log_gamma = pair_sum(log_gamma, pair_negative(pair_log(divisor)));
    return pair_exp(log_gamma);
}
