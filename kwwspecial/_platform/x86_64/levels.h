/* Which levels this CPU has. The builtin also checks that the system saves the wider registers. */
#pragma once

#define HAS_BASELINE 1
#define HAS_AVX2 (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define HAS_AVX512 \
    (HAS_AVX2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
#define HAS_NEON 0
