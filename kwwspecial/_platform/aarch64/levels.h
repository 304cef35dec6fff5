/* Which levels this CPU has. Linux on aarch64 always has NEON, with fused multiply-add. */
#pragma once

#define HAS_BASELINE 0
#define HAS_AVX2 0
#define HAS_AVX512 0
#define HAS_NEON 1
