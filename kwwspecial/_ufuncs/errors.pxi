# Domain errors go to scipy.special.errstate, and floating-point flags go nowhere.

from kwwspecial._ufuncs.domain import range_rule, report_domain_error


cdef extern from "<fenv.h>" nogil:
    const int FE_DIVBYZERO, FE_INVALID, FE_OVERFLOW, FE_UNDERFLOW
    int fetestexcept(int flags)
    int feclearexcept(int flags)

cdef extern from *:
    """
    /* NumPy raises an exception that a loop leaves set, but a noexcept function would
       swallow it if Cython saw the call. */
    static void call_with_gil(int (*report)(const void *, int), const void *task, int faults)
    {
        PyGILState_STATE state = PyGILState_Ensure();
        if (!PyErr_Occurred())
            report(task, faults);
        PyGILState_Release(state);
    }
    """
    void call_with_gil(void *report, const void *task, int faults) nogil

cdef enum:
    BAD_B = 1
    BAD_W = 2
    BAD_KIND = 4


cdef int report(const void *pointer, int faults) except -1:
    cdef const Task *task = <const Task *>pointer
    causes = []
    if faults & BAD_B:
        causes.append(range_rule("b"))
    if faults & BAD_W:
        causes.append("a single method needs w > 0")
    if faults & BAD_KIND:
        causes.append(f"the third argument must be {'0 or 1' if task.kinds == 2 else '0, 1 or 2'}")
    report_domain_error(task.name.decode("ascii"), causes, stacklevel=1)
    return 0


cdef inline int raised_flags() noexcept nogil:
    return fetestexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW)


cdef inline void finish_loop(const Task *task, int flags_before, int faults) noexcept nogil:
    cdef int flags = raised_flags() & ~flags_before
    if flags:
        feclearexcept(flags)
    if faults:
        call_with_gil(<void *>report, task, faults)
