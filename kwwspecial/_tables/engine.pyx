"""Choose the kernel for this CPU, and cut a call into pieces that share their b."""

import importlib

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcmp

from kwwspecial._platform.fp_state cimport DoubleState, enter_doubles, leave_doubles
from kwwspecial._tables.layout cimport (
    Call, Function, Kernel, PointKernel, Table, Tables, arguments_of, takes_log_w,
)

include "../_platform/levels.pxi"


cdef extern from "system.h":
    """
    #define DECLARE(name) DECLARE_EMBEDDED(kww_##name)
    DECLARE(cosine); DECLARE(sine); DECLARE(primitive);
    DECLARE(complement); DECLARE(cosine_slope); DECLARE(chi_real); DECLARE(laplace);
    """
    const char *kww_cosine
    const char *kww_sine
    const char *kww_primitive
    const char *kww_complement
    const char *kww_cosine_slope
    const char *kww_chi_real
    const char *kww_laplace

cdef enum:
    # From about this many points on, it pays to collapse the panels once for a shared b.
    SHORTEST_RUN = 8
    # A grid with this many rows is faster column by column, and one with fewer in bands.
    TALL = 64
    # With fewer rows, bands cost as much as a b for each point; with fewer columns, lanes are idle.
    FEWEST_ROWS = 3
    FEWEST_COLUMNS = 16
    BUFFER = 8192  # the points that NumPy passes at a time


cdef void *exported(str name) except NULL:
    capsule = importlib.import_module(f"kwwspecial._tables.{level}").__pyx_capi__[name]
    return PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))


cdef Kernel kernel = <Kernel>exported("evaluate")
cdef PointKernel point_kernel = <PointKernel>exported("evaluate_point")
cdef Tables tables = Tables(
    <const Table *>kww_cosine,
    <const Table *>kww_sine,
    <const Table *>kww_primitive,
    <const Table *>kww_complement,
    <const Table *>kww_cosine_slope,
    <const Table *>kww_chi_real,
    <const Table *>kww_laplace,
)


cdef inline uint64_t b_bits(const Call *call, Py_ssize_t i) noexcept nogil:
    cdef const char *address = call.data[1] + i * call.steps[1]
    return (<const uint32_t *>address)[0] if call.single else (<const uint64_t *>address)[0]


cdef int run_slice(
    const Call *call, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t stride, bint one_b
) noexcept nogil:
    cdef Call part = call[0]
    cdef int i
    if start == stop:
        return 0
    part.size = (stop - start + stride - 1) // stride
    for i in range(call.operands):
        part.data[i] += start * call.steps[i]
        part.steps[i] *= stride
    if one_b:
        part.steps[1] = 0
    return kernel(&tables, &part, 0)


cdef int run_grid(const Call *call, Py_ssize_t columns) noexcept nogil:
    """Compute a call whose b repeats after `columns` points. Its last row may be incomplete."""
    cdef Py_ssize_t rows = call.size // columns, i
    cdef Call whole_rows = call[0]
    cdef int faults = 0
    if rows < TALL and columns >= FEWEST_COLUMNS and takes_log_w(call.function):
        whole_rows.size = rows * columns
        faults = kernel(&tables, &whole_rows, columns)
        return faults | run_slice(call, whole_rows.size, call.size, 1, False)
    if rows < SHORTEST_RUN:
        return run_slice(call, 0, call.size, 1, False)
    for i in range(columns):
        faults |= run_slice(call, i, call.size, columns, True)
    return faults


cdef enum Overlap:
    NONE  # or each result replaces its own argument
    AHEAD  # results replace arguments that a pass from the front has already read
    FEEDBACK  # results become arguments, as in reduce and accumulate


cdef Overlap overlap_of(const Call *call, int argument, int result) noexcept nogil:
    cdef Py_ssize_t step = call.steps[argument], other = call.steps[result], last = call.size - 1
    cdef Py_ssize_t lead = call.data[argument] - call.data[result]
    cdef Py_ssize_t width = sizeof(float) if call.single else sizeof(double)
    if (
        lead + min(0, last * step) >= max(0, last * other) + width
        or lead + max(0, last * step) + width <= min(0, last * other)
    ):
        return NONE
    # Both move in multiples of their greatest common divisor, so they may lie interleaved.
    cdef Py_ssize_t divisor = llabs(step), rest = llabs(other)
    while rest:
        divisor, rest = rest, divisor % rest
    if divisor and width <= llabs(lead) % divisor <= divisor - width:
        return NONE
    if step != other or step == 0:
        return FEEDBACK
    return NONE if lead == 0 else AHEAD if (lead > 0) == (step > 0) else FEEDBACK


cdef Overlap worst_overlap(const Call *call) noexcept nogil:
    cdef Overlap worst = NONE
    cdef int argument, result
    for argument in range(arguments_of(call)):
        for result in range(arguments_of(call), call.operands):
            worst = max(worst, overlap_of(call, argument, result))
    return worst


cdef inline Py_ssize_t end_of_run(const Call *call, Py_ssize_t start) noexcept nogil:
    cdef Py_ssize_t stop = start + 1
    cdef uint64_t first = b_bits(call, start)
    while stop < call.size and b_bits(call, stop) == first:
        stop += 1
    return stop


cdef bint b_repeats(const Call *call, Py_ssize_t period) noexcept nogil:
    cdef Py_ssize_t step = call.steps[1], i
    if step == (sizeof(float) if call.single else sizeof(double)):
        return memcmp(call.data[1], call.data[1] + period * step, (call.size - period) * step) == 0
    for i in range(period, call.size):
        if b_bits(call, i) != b_bits(call, i - period):
            return False
    return True


cdef Py_ssize_t period_of_b(const Call *call) noexcept nogil:
    """The period, 2 or more, with which b repeats several times; else 0."""
    # In a long call, the search for a long period would cost more than it is likely to gain.
    cdef Py_ssize_t period, repeats = FEWEST_ROWS if call.size <= BUFFER else SHORTEST_RUN
    cdef uint64_t first = b_bits(call, 0)
    for period in range(1, call.size // repeats + 1):
        if b_bits(call, period) == first:
            return period if period > 1 and b_repeats(call, period) else 0
    return 0


cdef int run_in_pieces(const Call *call) noexcept nogil:
    """NumPy flattens a broadcast into buffers, where b comes in runs (w, b[:, None]) or in
    cycles (w[:, None], b). Both are taken apart again here.
    """
    cdef Py_ssize_t size = call.size, i, period, done = 0, start = 0, stop
    cdef int faults = 0
    if size <= 1:
        return run_slice(call, 0, size, 1, True)
    cdef Overlap overlap = worst_overlap(call)
    if overlap == FEEDBACK:
        for i in range(size):
            faults |= run_slice(call, i, i + 1, 1, True)
        return faults
    if call.steps[1] == 0:
        return kernel(&tables, call, 0)

    period = period_of_b(call) if overlap == NONE else 0
    if period:
        return run_grid(call, period)
    while start + SHORTEST_RUN <= size:
        if b_bits(call, start + SHORTEST_RUN // 2) != b_bits(call, start + SHORTEST_RUN - 1):
            start += SHORTEST_RUN // 2 + 1  # no long run starts up to there
            continue
        stop = end_of_run(call, start)
        if stop - start >= SHORTEST_RUN:
            faults |= run_slice(call, done, start, 1, False)
            faults |= run_slice(call, start, stop, 1, True)
            done = stop
        start = stop
    return faults | run_slice(call, done, size, 1, False)


cdef int evaluate(const Call *call) noexcept nogil:
    """Compute a call. Return the kernel's bits for bad arguments."""
    cdef DoubleState state = enter_doubles()
    cdef int faults = run_in_pieces(call)
    leave_doubles(state)
    return faults


cdef double evaluate_one(Function function, double w, double b) noexcept nogil:
    cdef DoubleState state = enter_doubles()
    cdef double result = point_kernel(&tables, function, w, b)
    leave_doubles(state)
    return result
