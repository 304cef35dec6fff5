from kwwspecial._paper.common cimport Kind, Method
from kwwspecial._tables.layout cimport Function


# What a loop is to compute: NumPy hands it over as the loop's data.
cdef struct Task:
    const char *name
    int inputs
    int outputs
    char real_type  # 'f', 'd' or 'g': C's float, double or long double
    bint complex_output
    Function function  # of the table engine
    Method method  # of the paper's engine; 0 lets it choose
    Kind kind
    int kinds  # if not 0, a third argument below this gives the kind

ctypedef const Py_ssize_t *Sizes

cdef void table_loop(char **data, Sizes size, Sizes steps, void *task) noexcept nogil
cdef void paper_loop(char **data, Sizes size, Sizes steps, void *task) noexcept nogil
cdef void limit_loop(char **data, Sizes size, Sizes steps, void *task) noexcept nogil
cdef void product_loop(char **data, Sizes size, Sizes steps, void *task) noexcept nogil
cdef void bin_loop(char **data, Sizes size, Sizes steps, void *task) noexcept nogil
