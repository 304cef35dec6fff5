# The error bounds assume the default floating-point state: rounding to nearest, gradual
# underflow, no traps, and on x86 all 64 bits in the x87 unit. A caller may have any other, and
# gets it back with its flags as they were.

# For code without long double. These are quick enough for a single point.
cdef extern from "state.h" nogil:
    ctypedef struct DoubleState:
        pass
    DoubleState enter_doubles()
    void leave_doubles(DoubleState state)

# For any code
cdef extern from "<fenv.h>" nogil:
    ctypedef struct fenv_t:
        pass
    const fenv_t *FE_DFL_ENV
    int fegetenv(fenv_t *saved)
    int fesetenv(const fenv_t *saved)


cdef inline void enter_long_doubles(fenv_t *saved) noexcept nogil:
    fegetenv(saved)
    fesetenv(FE_DFL_ENV)
    enter_doubles()  # the C library need not know every control bit


cdef inline void leave_long_doubles(const fenv_t *saved) noexcept nogil:
    fesetenv(saved)
