# The error bounds assume the default floating-point state: rounding to nearest, gradual
# underflow, 64 bits in the x87 unit, and no traps. A caller may have any other, and gets it
# back with its flags as they were.

from libc.stdint cimport uint32_t


cdef extern from * nogil:
    """
    #include <fenv.h>
    #include <stdint.h>

    #define SSE_FLAGS 0x3fu
    #define SSE_DEFAULT 0x1f80u

    static inline uint32_t read_sse(void)
    {
        uint32_t state;
        __asm__ volatile("stmxcsr %0" : "=m"(state) : : "memory");
        return state;
    }

    /* Writing is slow, and seldom needed. */
    static inline void leave_sse(uint32_t state)
    {
        if (read_sse() != state)
            __asm__ volatile("ldmxcsr %0" : : "m"(state) : "memory");
    }

    static inline uint32_t enter_sse(void)
    {
        uint32_t state = read_sse();
        if ((state & ~SSE_FLAGS) != SSE_DEFAULT)
            leave_sse(SSE_DEFAULT);
        return state;
    }

    static inline void enter_both(fenv_t *saved)
    {
        fegetenv(saved);
        fesetenv(FE_DFL_ENV);
        enter_sse();
    }
    """
    # For code without long double
    uint32_t enter_sse()
    void leave_sse(uint32_t state)

    ctypedef struct fenv_t:
        pass
    void enter_both(fenv_t *saved)
    int leave_both "fesetenv"(const fenv_t *saved)
