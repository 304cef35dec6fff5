/* The state of arithmetic in doubles: the register MXCSR. fp_state.pxd says what it is for. */
#pragma once

#include <stdint.h>

#define MXCSR_FLAGS 0x3fu
#define MXCSR_DEFAULT 0x1f80u /* all traps masked */

typedef uint32_t DoubleState;

static inline DoubleState read_mxcsr(void)
{
    DoubleState state;
    __asm__ volatile("stmxcsr %0" : "=m"(state) : : "memory");
    return state;
}

/* Writing is slow, and seldom needed. */
static inline void leave_doubles(DoubleState state)
{
    if (read_mxcsr() != state)
        __asm__ volatile("ldmxcsr %0" : : "m"(state) : "memory");
}

static inline DoubleState enter_doubles(void)
{
    DoubleState state = read_mxcsr();
    if ((state & ~MXCSR_FLAGS) != MXCSR_DEFAULT)
        leave_doubles(MXCSR_DEFAULT);
    return state;
}
