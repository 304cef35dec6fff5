"""Choose the kernel for this CPU, and cut a call into pieces that share one b."""

import importlib
import os

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.stdint cimport uint32_t, uint64_t

from kwwspecial._tables.layout cimport Call, Function, Kernel, Table, Tables


cdef extern from *:
    """
    #define DECLARE(name) extern const char kww_##name[] __attribute__((visibility("hidden")))
    DECLARE(cosine); DECLARE(sine); DECLARE(primitive);
    DECLARE(complement); DECLARE(cosine_slope); DECLARE(chi_real);

    /* These also check that the operating system saves the wider registers. */
    #define HAS_AVX2 (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    #define HAS_AVX512 (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    """
    const char *kww_cosine
    const char *kww_sine
    const char *kww_primitive
    const char *kww_complement
    const char *kww_cosine_slope
    const char *kww_chi_real
    const bint HAS_AVX2, HAS_AVX512

cdef enum:
    # From about this many points on, it pays to collapse the panels once for a shared b.
    SHORTEST_RUN = 8

LEVELS = {"baseline": True, "avx2": HAS_AVX2, "avx512": HAS_AVX2 and HAS_AVX512}
supported_levels = tuple([name for name, supported in LEVELS.items() if supported])
level = os.environ.get("KWWSPECIAL_CPU") or supported_levels[len(supported_levels) - 1]
if level not in supported_levels:
    raise ImportError(
        f"KWWSPECIAL_CPU={level!r} is "
        f"{'not supported by this CPU' if level in LEVELS else 'not a known CPU level'}; "
        f"choose from {', '.join(supported_levels)}, or unset it"
    )

_capsule = importlib.import_module(f"kwwspecial._tables.{level}").__pyx_capi__["evaluate"]
cdef Kernel kernel = <Kernel>PyCapsule_GetPointer(_capsule, PyCapsule_GetName(_capsule))
cdef Tables tables = Tables(
    <const Table *>kww_cosine,
    <const Table *>kww_sine,
    <const Table *>kww_primitive,
    <const Table *>kww_complement,
    <const Table *>kww_cosine_slope,
    <const Table *>kww_chi_real,
)


cdef inline uint64_t b_bits(const Call *call, Py_ssize_t i) noexcept nogil:
    cdef const char *address = call.data[1] + i * call.steps[1]
    return (<const uint32_t *>address)[0] if call.single else (<const uint64_t *>address)[0]


cdef bint run_slice(
    const Call *call, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t stride, bint one_b
) noexcept nogil:
    cdef Call part = call[0]
    cdef int i
    if start == stop:
        return False
    part.size = (stop - start + stride - 1) // stride
    for i in range(call.operands):
        part.data[i] += start * call.steps[i]
        part.steps[i] *= stride
    if one_b:
        part.steps[1] = 0
    return kernel(&tables, &part)


cdef bint feeds_back(const Call *call) noexcept nogil:
    """Whether a result lands on another element's argument, as in reduce and accumulate."""
    cdef const char *first[4]
    cdef const char *last[4]
    cdef int i, j
    for i in range(call.operands):
        first[i] = call.data[i] + min(0, (call.size - 1) * call.steps[i])
        last[i] = call.data[i] + max(0, (call.size - 1) * call.steps[i])
    for i in range(2):
        for j in range(2, call.operands):
            if call.data[i] == call.data[j] and call.steps[i] == call.steps[j] != 0:
                continue
            if first[i] <= last[j] and first[j] <= last[i]:
                return True
    return False


cdef inline Py_ssize_t end_of_run(const Call *call, Py_ssize_t start) noexcept nogil:
    cdef Py_ssize_t stop = start + 1
    cdef uint64_t first = b_bits(call, start)
    while stop < call.size and b_bits(call, stop) == first:
        stop += 1
    return stop


cdef Py_ssize_t period_of_b(const Call *call) noexcept nogil:
    """The period, 2 or more, with which b repeats at least SHORTEST_RUN times; else 0."""
    cdef Py_ssize_t period, i
    cdef uint64_t first = b_bits(call, 0)
    for period in range(1, call.size // SHORTEST_RUN + 1):
        if b_bits(call, period) == first:
            if period == 1:
                return 0
            for i in range(period, call.size):
                if b_bits(call, i) != b_bits(call, i - period):
                    return 0
            return period
    return 0


cdef bint evaluate(const Call *call) noexcept nogil:
    """Compute a call. Return whether a b was outside the domain.

    NumPy flattens a broadcast into buffers, where b comes in runs (w, b[:, None]) or in
    cycles (w[:, None], b). Both are taken apart again here.
    """
    cdef Py_ssize_t size = call.size, i, period, done = 0, start = 0, stop
    cdef bint error = False
    if size <= 1:
        return run_slice(call, 0, size, 1, True)
    if feeds_back(call):
        for i in range(size):
            error |= run_slice(call, i, i + 1, 1, True)
        return error
    if call.steps[1] == 0:
        return kernel(&tables, call)

    period = period_of_b(call)
    if period:
        for i in range(period):
            error |= run_slice(call, i, size, period, True)
        return error
    while start + SHORTEST_RUN <= size:
        stop = end_of_run(call, start)
        if stop - start >= SHORTEST_RUN:
            error |= run_slice(call, done, start, 1, False)
            error |= run_slice(call, start, stop, 1, True)
            done = stop
        start = stop
    return error | run_slice(call, done, size, 1, False)


cdef double evaluate_one(Function function, double w, double b) noexcept nogil:
    cdef double result
    cdef Call call
    call.function, call.single, call.operands, call.size = function, False, 3, 1
    call.data[0], call.data[1], call.data[2] = <char *>&w, <char *>&b, <char *>&result
    call.steps[0] = call.steps[1] = call.steps[2] = 0
    kernel(&tables, &call)
    return result
