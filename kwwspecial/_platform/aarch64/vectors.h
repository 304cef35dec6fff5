/* The vectors of NEON. simd.h says what each function does. */
#pragma once

#include <arm_neon.h>

#define LANES 2
#define FUSED 1

typedef double vec __attribute__((vector_size(16), may_alias));
typedef uint64_t vec_bits __attribute__((vector_size(16)));

INLINE vec splat(double x) { return vdupq_n_f64(x); }
INLINE vec load(const double *p) { return vld1q_f64(p); }
INLINE vec load_singles(const float *p) { return vcvt_f64_f32(vld1_f32(p)); }
INLINE void store(double *p, vec x) { vst1q_f64(p, x); }

/* Neither of Arm's own will do. For a NaN in x, FMIN gives NaN; for one in y, FMINNM gives x. */
INLINE vec minimum(vec x, vec y) { return vbslq_f64(vcltq_f64(x, y), x, y); }
INLINE vec maximum(vec x, vec y) { return vbslq_f64(vcgtq_f64(x, y), x, y); }

INLINE vec multiply_add(vec x, vec y, vec z) { return vfmaq_f64(z, x, y); }
INLINE int all_less(vec x, vec y) { return vminvq_u32(vreinterpretq_u32_u64(vcltq_f64(x, y))) != 0; }

INLINE vec look_up(const double *table, vec_bits index)
{
    return (vec){table[index[0] & 15], table[index[1] & 15]};
}

INLINE void load_columns(const double *const *row, int at, vec *columns)
{
    for (int c = 0; c < 4; c += 2) {
        vec first = load(row[0] + at + c), second = load(row[1] + at + c);
        columns[c] = vzip1q_f64(first, second);
        columns[c + 1] = vzip2q_f64(first, second);
    }
}
