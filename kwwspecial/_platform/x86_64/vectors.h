/* The vectors of SSE2, AVX2 and AVX-512. simd.h says what each function does. */
#pragma once

#include <immintrin.h>

#if defined(__AVX512F__)
#define LANES 8
#define INTRINSIC(name) _mm512_##name
#define WIDEN(p) _mm512_cvtps_pd(_mm256_loadu_ps(p))
#elif defined(__AVX2__)
#define LANES 4
#define INTRINSIC(name) _mm256_##name
#define WIDEN(p) _mm256_cvtps_pd(_mm_loadu_ps(p))
#else
#define LANES 2
#define INTRINSIC(name) _mm_##name
#define WIDEN(p) _mm_cvtps_pd((__m128)_mm_loadl_epi64((const __m128i *)(p)))
#endif

#ifdef __FMA__
#define FUSED 1
#else
#define FUSED 0
#endif

typedef double vec __attribute__((vector_size(8 * LANES), may_alias));
typedef uint64_t vec_bits __attribute__((vector_size(8 * LANES)));

INLINE vec splat(double x) { return INTRINSIC(set1_pd)(x); }
INLINE vec load(const double *p) { return INTRINSIC(loadu_pd)(p); }
INLINE vec load_singles(const float *p) { return WIDEN(p); }
INLINE void store(double *p, vec x) { INTRINSIC(storeu_pd)(p, x); }
INLINE vec minimum(vec x, vec y) { return INTRINSIC(min_pd)(x, y); }
INLINE vec maximum(vec x, vec y) { return INTRINSIC(max_pd)(x, y); }

#if LANES == 8

INLINE vec multiply_add(vec x, vec y, vec z) { return _mm512_fmadd_pd(x, y, z); }
INLINE int all_less(vec x, vec y) { return _mm512_cmp_pd_mask(x, y, _CMP_LT_OQ) == 0xff; }

INLINE vec look_up(const double *table, vec_bits index)
{
    return _mm512_permutex2var_pd(load(table), (__m512i)index, load(table + 8));
}

INLINE vec join(const double *low, const double *high)
{
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), _mm256_loadu_pd(high), 1);
}

INLINE void load_columns(const double *const *row, int at, vec *columns)
{
    vec a = join(row[0] + at, row[2] + at), b = join(row[1] + at, row[3] + at);
    vec c = join(row[4] + at, row[6] + at), d = join(row[5] + at, row[7] + at);
    vec even_ab = _mm512_unpacklo_pd(a, b), odd_ab = _mm512_unpackhi_pd(a, b);
    vec even_cd = _mm512_unpacklo_pd(c, d), odd_cd = _mm512_unpackhi_pd(c, d);
    columns[0] = _mm512_shuffle_f64x2(even_ab, even_cd, 0x88);
    columns[1] = _mm512_shuffle_f64x2(odd_ab, odd_cd, 0x88);
    columns[2] = _mm512_shuffle_f64x2(even_ab, even_cd, 0xdd);
    columns[3] = _mm512_shuffle_f64x2(odd_ab, odd_cd, 0xdd);
}

#elif LANES == 4

INLINE vec multiply_add(vec x, vec y, vec z) { return _mm256_fmadd_pd(x, y, z); }
INLINE int all_less(vec x, vec y) { return _mm256_movemask_pd((vec)(x < y)) == 0xf; }

/* Four loads: the speed of the gather instruction differs widely between CPUs. */
INLINE vec look_up(const double *table, vec_bits index)
{
    index &= 15;
    return (vec){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}

INLINE void load_columns(const double *const *row, int at, vec *columns)
{
    for (int c = 0; c < 4; c += 2) {
        vec a = _mm256_loadu2_m128d(row[2] + at + c, row[0] + at + c);
        vec b = _mm256_loadu2_m128d(row[3] + at + c, row[1] + at + c);
        columns[c] = _mm256_unpacklo_pd(a, b);
        columns[c + 1] = _mm256_unpackhi_pd(a, b);
    }
}

#else

INLINE vec multiply_add(vec x, vec y, vec z) { return x * y + z; }
INLINE int all_less(vec x, vec y) { return _mm_movemask_pd((vec)(x < y)) == 3; }

INLINE vec look_up(const double *table, vec_bits index)
{
    return (vec){table[index[0] & 15], table[index[1] & 15]};
}

INLINE void load_columns(const double *const *row, int at, vec *columns)
{
    for (int c = 0; c < 4; c++)
        columns[c] = (vec){row[0][at + c], row[1][at + c]};
}

#endif
