# The table files, as tools/tables/format.py describes them, and the kernel's interface.

from libc.stdint cimport uint8_t, uint32_t


cdef enum:
    B_STEPS = 1024
    BINS = 2048
    MAX_PANELS = 64
    LINE = 8  # doubles in a cache line

# A row: the polynomial in x on one panel, at one b.
cdef enum:
    TAIL = 0  # thirteen coefficients
    CENTRE = 13
    HEAD = 14  # two coefficients
    ROW = 16

# A cell: for each number in a row, its polynomial in u, from the lowest power up.
cdef enum:
    LOW_TERMS = 3
    MIDDLE_TERMS = 6
    HIGH_TERMS = 6

cdef struct Cell:
    double low[LOW_TERMS][ROW]
    double middle[MIDDLE_TERMS][LINE]  # only the first half of the row needs these
    float high[HIGH_TERMS][ROW]

cdef struct Strip:
    double b_centre
    double shear
    double bins_per_unit
    double zero_bin
    uint32_t has_core
    uint32_t panel_count
    uint8_t panel_of_bin[BINS]
    uint8_t padding[24]  # the cells follow, from the start of a cache line

cdef struct Table:
    uint32_t strip_at[2 * B_STEPS + 1]
    uint32_t core_at

cdef struct Tables:
    const Table *cosine
    const Table *sine
    const Table *primitive
    const Table *complement
    const Table *cosine_slope
    const Table *chi_real
    const Table *laplace

cdef enum Function:
    COSINE
    SINE
    PRIMITIVE
    COMPLEMENT
    LOG_COSINE
    LOG_COMPLEMENT
    PRIMITIVE_INVERSE
    COMPLEMENT_INVERSE
    TRANSFORM
    SUSCEPTIBILITY
    MODULUS
    COSINE_GRADIENT
    SINE_GRADIENT
    PRIMITIVE_GRADIENT
    SUSCEPTIBILITY_GRADIENT
    LAPLACE
    COMPLEX_LAPLACE
    RATE_DENSITY
    RATE_DENSITY_PER_LOG
    COSINE_CELL
    SINE_CELL
    PRIMITIVE_CELL
    COMPLEMENT_CELL
    LAPLACE_CELL

cdef enum:
    MOST_RESULTS = 4

# The operands: w, b, the imaginary part of w if it has one, and the results. A complex result
# counts as two.
cdef struct Call:
    Function function
    bint single  # float32, not float64
    int operands
    Py_ssize_t size
    char *data[2 + MOST_RESULTS]
    Py_ssize_t steps[2 + MOST_RESULTS]


cdef inline int arguments_of(const Call *call) noexcept nogil:
    return 3 if call.function == Function.COMPLEX_LAPLACE else 2


cdef inline bint takes_log_w(int function) noexcept nogil:
    return function not in (
        Function.PRIMITIVE_INVERSE, Function.COMPLEMENT_INVERSE,
        Function.COMPLEX_LAPLACE, Function.RATE_DENSITY, Function.RATE_DENSITY_PER_LOG,
    )


# Bits for the arguments that were outside the domain
cdef enum:
    BAD_B = 1
    BAD_P = 2
    BAD_S = 4

# Returns those bits. Unless `columns` is 0, the call is a grid: whole rows of that length, which
# all have the same values of b.
ctypedef int (*Kernel)(const Tables *tables, const Call *call, Py_ssize_t columns) noexcept nogil

# One value of the Function COSINE, SINE, PRIMITIVE, COMPLEMENT or LAPLACE; NaN for a bad b.
ctypedef double (*PointKernel)(
    const Tables *tables, int function, double w, double b
) noexcept nogil
