# The table files, as tools/tables/format.py describes them, and the kernel's interface.

from libc.stdint cimport uint8_t, uint16_t, uint32_t


cdef enum:
    B_STEPS = 1024
    BINS = 2048
    MAX_PANELS = 64
    LINE = 8  # doubles in a cache line

# A row: the polynomial in x on one panel, at one b.
cdef enum:
    CENTRE = 0
    HEAD = 1  # two coefficients
    TAIL = 3  # thirteen coefficients
    ROW = 16

cdef struct Panel:
    uint32_t cell_at
    uint16_t leading_terms
    uint16_t trailing_terms

cdef struct Strip:
    double b_centre
    double shear
    double bins_per_unit
    double zero_bin
    uint32_t has_core
    uint32_t panel_count
    Panel panels[MAX_PANELS]
    uint8_t panel_of_bin[BINS]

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
    COSINE_CELL
    SINE_CELL
    PRIMITIVE_CELL
    COMPLEMENT_CELL

# The operands: w, b, and one or two real results.
cdef struct Call:
    Function function
    bint single  # float32, not float64
    int operands
    Py_ssize_t size
    char *data[4]
    Py_ssize_t steps[4]

# Bits for the arguments that were outside the domain
cdef enum:
    BAD_B = 1
    BAD_P = 2

# Returns those bits.
ctypedef int (*Kernel)(const Tables *tables, const Call *call) noexcept nogil
