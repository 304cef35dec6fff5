"""The inner loops that NumPy calls. They run without the GIL and keep no state."""

from libc.math cimport M_PI, NAN, fabs, isnan, sqrt

from kwwspecial._constants cimport LEAST_LONG_B, MOST_B
from kwwspecial._paper.common cimport Kind, Method, Result
from kwwspecial._paper.engine cimport Engine, by_best_method, by_method, prepare, series_limit
from kwwspecial._platform.fp_state cimport (
    DoubleState, LongDoubleState,
    enter_doubles, enter_long_doubles, leave_doubles, leave_long_doubles,
)
from kwwspecial._tables.engine cimport evaluate
from kwwspecial._tables.layout cimport BAD_B, BAD_P, BAD_S, Call, Function

include "errors.pxi"
include "model_loops.pxi"


cdef inline void add_operand(Call *call, char *data, Py_ssize_t step) noexcept nogil:
    call.data[call.operands], call.steps[call.operands] = data, step
    call.operands += 1


cdef inline char *imaginary_part(const Call *call, char *number) noexcept nogil:
    return number + (sizeof(float) if call.single else sizeof(double))


cdef void table_loop(char **data, Sizes size, Sizes steps, void *pointer) noexcept nogil:
    cdef const Task *task = <const Task *>pointer
    cdef int i
    cdef Call call
    call.function, call.single, call.size = task.function, task.real_type == c'f', size[0]
    call.operands = 0
    for i in range(2):
        add_operand(&call, data[i], steps[i])
    if task.function == Function.COMPLEX_LAPLACE:
        add_operand(&call, imaginary_part(&call, data[0]), steps[0])
    for i in range(2, 2 + task.outputs):
        add_operand(&call, data[i], steps[i])
        if task.complex_output:
            add_operand(&call, imaginary_part(&call, data[i]), steps[i])
    finish_loop(task, evaluate(&call))


cdef inline long double read(const Task *task, const char *address) noexcept nogil:
    if task.real_type == c'f':
        return (<const float *>address)[0]
    if task.real_type == c'd':
        return (<const double *>address)[0]
    return (<const long double *>address)[0]


cdef inline void write(const Task *task, char *address, long double value) noexcept nogil:
    if task.real_type == c'f':
        (<float *>address)[0] = <float>value
    elif task.real_type == c'd':
        (<double *>address)[0] = <double>value
    else:
        (<long double *>address)[0] = value


cdef inline int faults_of(
    const Task *task, long double w, long double b, long double kind
) noexcept nogil:
    cdef int faults = 0 if LEAST_LONG_B <= b <= MOST_B else BAD_B
    if task.method and w <= 0:
        faults |= BAD_W
    if task.kind == Kind.LAPLACE and w < 0:
        faults |= BAD_S
    if task.kinds and not (kind == 0 or kind == 1 or (kind == 2 and task.kinds == 3)):
        faults |= BAD_KIND
    return faults


cdef void paper_loop(char **data, Sizes size, Sizes steps, void *pointer) noexcept nogil:
    cdef const Task *task = <const Task *>pointer
    cdef int faults = 0, fault, out = task.inputs
    cdef long double w, b, kind = <int>task.kind
    cdef Engine engine
    cdef Result result
    cdef Py_ssize_t i
    cdef LongDoubleState state
    enter_long_doubles(&state)
    engine.b, engine.kind = 0, Kind.COSINE
    for i in range(size[0]):
        w, b = read(task, data[0] + i * steps[0]), read(task, data[1] + i * steps[1])
        if task.kinds:
            kind = read(task, data[2] + i * steps[2])
        result = Result(NAN, Method.CLOSED_FORM, 0)
        if not (isnan(w) or isnan(b) or isnan(kind)):
            fault = faults_of(task, w, b, kind)
            faults |= fault
            if not fault:
                prepare(&engine, <Kind><int>kind, b)
                if task.method:
                    result = by_method(&engine, task.method, w)
                else:
                    result = by_best_method(&engine, w)
        write(task, data[out] + i * steps[out], result.value)
        if task.outputs == 3:
            (<long *>(data[out + 1] + i * steps[out + 1]))[0] = result.method
            (<long *>(data[out + 2] + i * steps[out + 2]))[0] = result.terms
    leave_long_doubles(&state)
    finish_loop(task, faults)


cdef void limit_loop(char **data, Sizes size, Sizes steps, void *pointer) noexcept nogil:
    cdef const Task *task = <const Task *>pointer
    cdef int faults = 0
    cdef long double b, limit
    cdef Py_ssize_t i
    cdef LongDoubleState state
    enter_long_doubles(&state)
    for i in range(size[0]):
        b, limit = read(task, data[0] + i * steps[0]), NAN
        if LEAST_LONG_B <= b <= MOST_B:
            limit = series_limit(task.method, task.kind, <double>b)
        elif not isnan(b):
            faults = BAD_B
        write(task, data[1] + i * steps[1], limit)
    leave_long_doubles(&state)
    finish_loop(task, faults)
