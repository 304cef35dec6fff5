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
cdef extern from "system.h" nogil:
    ctypedef struct LongDoubleState:
        pass
    void enter_long_doubles(LongDoubleState *saved)
    void leave_long_doubles(const LongDoubleState *saved)
