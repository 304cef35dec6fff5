# Choose the CPU level. _tables/engine.pyx includes this, which saves a module at import.

import os


cdef extern from "levels.h":
    const bint HAS_BASELINE, HAS_AVX2, HAS_AVX512, HAS_NEON

# Within a family, the best comes last.
LEVELS = {"baseline": HAS_BASELINE, "avx2": HAS_AVX2, "avx512": HAS_AVX512, "neon": HAS_NEON}
supported_levels = tuple([name for name, supported in LEVELS.items() if supported])
level = os.environ.get("KWWSPECIAL_CPU") or supported_levels[len(supported_levels) - 1]
if level not in supported_levels:
    raise ImportError(
        f"KWWSPECIAL_CPU={level!r} is "
        f"{'not supported by this CPU' if level in LEVELS else 'not a known CPU level'}; "
        f"choose from {', '.join(supported_levels)}, or unset it"
    )
