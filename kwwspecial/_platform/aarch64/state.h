/* The state of arithmetic: the registers FPCR and FPSR. fp_state.pxd says what it is for. */
#pragma once

#include <stdint.h>

#define FPCR_DEFAULT 0 /* to nearest, no flushing, no traps */

typedef struct {
    uint64_t control, flags;
} DoubleState;

static inline DoubleState read_state(void)
{
    DoubleState state;
    __asm__ volatile("mrs %0, fpcr" : "=r"(state.control) : : "memory");
    __asm__ volatile("mrs %0, fpsr" : "=r"(state.flags) : : "memory");
    return state;
}

/* A write may stall the CPU, and is seldom needed. */
static inline void leave_doubles(DoubleState state)
{
    DoubleState now = read_state();
    if (now.control != state.control)
        __asm__ volatile("msr fpcr, %0" : : "r"(state.control) : "memory");
    if (now.flags != state.flags)
        __asm__ volatile("msr fpsr, %0" : : "r"(state.flags) : "memory");
}

static inline DoubleState enter_doubles(void)
{
    DoubleState state = read_state();
    if (state.control != FPCR_DEFAULT)
        leave_doubles((DoubleState){FPCR_DEFAULT, state.flags});
    return state;
}
