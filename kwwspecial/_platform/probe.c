/* Meson runs this with the flags of the build. It says what they break, if anything. */
#include <float.h>
#include <stdio.h>

int main(void)
{
    volatile double smallest = DBL_MIN, half = smallest / 2;
    volatile long double one = 1, next = one + LDBL_EPSILON;
    const char *fault = NULL;
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || FLT_EVAL_METHOD != 0 \
    || (defined(__GCC_IEC_559) && !__GCC_IEC_559)
    fault = "they let the compiler depart from IEEE 754.";
#endif
    if (half * 2 != smallest)
        fault = "they flush subnormal numbers to zero, for the whole process.";
#ifndef _WIN32 /* where each thread starts at 53 bits anyway */
    if (next == one)
        fault = "they lower the precision of the x87 unit, for the whole process.";
#endif
    return fault && printf("%s", fault);
}
