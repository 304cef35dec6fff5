# Domain errors go to scipy.special.errstate.

from kwwspecial._ufuncs.domain import range_rule, report_domain_error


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

# Beside the table engine's BAD_B, BAD_P and BAD_S
cdef enum:
    BAD_W = 8
    BAD_KIND = 16


cdef int report(const void *pointer, int faults) except -1:
    cdef const Task *task = <const Task *>pointer
    causes = []
    if faults & BAD_B:
        causes.append(range_rule("b", below_one=task.function == Function.RATE_DENSITY))
    if faults & BAD_P:
        is_complement = task.function == Function.COMPLEMENT_INVERSE
        causes.append(f"p must lie in {'0 <= p <= pi' if is_complement else '-pi/2 <= p <= pi/2'}")
    if faults & BAD_S:
        causes.append("the real part of s must not be negative")
    if faults & BAD_W:
        causes.append("a single method needs w > 0")
    if faults & BAD_KIND:
        causes.append(f"the third argument must be {'0 or 1' if task.kinds == 2 else '0, 1 or 2'}")
    report_domain_error(task.name.decode("ascii"), causes)
    return 0


cdef inline void finish_loop(const Task *task, int faults) noexcept nogil:
    if faults:
        call_with_gil(<void *>report, task, faults)
