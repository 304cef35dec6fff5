/* A vector of doubles, as wide as the CPU level allows, and what Cython cannot say about it.
   GCC and Clang supply + - * / on vectors, also with a scalar on one side.

   The CPU family's vectors.h defines these. With the same FUSED, all give the same bits.

   LANES, FUSED        the doubles in a vector; whether multiply_add rounds only once
   vec, vec_bits       the vector, and one of as many 64-bit integers
   splat, load, store  with no demand on alignment
   load_singles        LANES floats, as doubles
   minimum, maximum    x < y ? x : y and x > y ? x : y; so y for a NaN, and for two zeros
   multiply_add        x y + z
   all_less            whether x < y in every lane
   look_up             table[index % 16], lane by lane
   load_columns        columns[c] = (row[0][at + c], row[1][at + c], ...) for c < 4 */
#pragma once

#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))

#include "vectors.h"

typedef int32_t vec_int __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* Every lane must fit: CPUs differ in what they make of a NaN or of a larger number. */
INLINE void store_truncated(int32_t *p, vec x) { *(vec_int *)p = __builtin_convertvector(x, vec_int); }

INLINE vec_bits bits_of(vec x) { return (vec_bits)x; }
INLINE vec from_bits(vec_bits x) { return (vec)x; }

/* Store x[0], y[0], x[1], y[1], ... */
INLINE void store_in_turns(double *p, vec x, vec y)
{
    vec low = x, high = x;
    for (int i = 0; i < LANES; i++) {
        low[i] = (i % 2 ? y : x)[i / 2];
        high[i] = (i % 2 ? y : x)[(LANES + i) / 2];
    }
    store(p, low);
    store(p + LANES, high);
}

/* Whether LANES bytes are all the same. */
INLINE int same_bytes(const uint8_t *p)
{
    uint64_t bytes = 0;
    __builtin_memcpy(&bytes, p, LANES);
    return bytes == p[0] * (0x0101010101010101u >> (64 - 8 * LANES));
}

/* x < y ? yes : no, lane by lane. */
INLINE vec where_less(vec x, vec y, vec yes, vec no)
{
    vec_bits mask = (vec_bits)(x < y);
    return (vec)((mask & (vec_bits)yes) | (~mask & (vec_bits)no));
}
