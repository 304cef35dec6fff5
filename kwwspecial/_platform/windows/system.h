/* What differs between operating systems, for Windows. ../meson.build lists the contents. */
#pragma once

#include "long_math.h"
#include "state.h"

#define EMBED(name, path)                                      \
    __asm__(".section .rdata, \"dr\"\n.balign 64\n.globl " #name \
            "\n" #name ":\n.incbin \"" path "\"\n.text")
#define DECLARE_EMBEDDED(name) extern const char name[]

/* Windows starts each thread's x87 unit at 53 bits. Microsoft's fesetenv ignores that unit, and
   what MinGW's does depends on its version, so the registers are set here. */
#define X87_DEFAULT 0x37f /* 64 bits, to nearest, all traps masked */

typedef struct {
    uint32_t x87[7]; /* as fnstenv writes it */
    DoubleState doubles;
} LongDoubleState;

static inline void enter_long_doubles(LongDoubleState *saved)
{
    const uint16_t control = X87_DEFAULT;
    /* fnstenv also masks the traps, so none that is pending goes off in fldcw. */
    __asm__ volatile("fnstenv %0" : "=m"(saved->x87) : : "memory");
    __asm__ volatile("fldcw %0" : : "m"(control) : "memory");
    saved->doubles = enter_doubles();
}

static inline void leave_long_doubles(const LongDoubleState *saved)
{
    /* This also marks the x87 registers as empty, so the compiler may keep nothing in them. */
    __asm__ volatile("fldenv %0"
                     :
                     : "m"(saved->x87)
                     : "memory", "st", "st(1)", "st(2)", "st(3)", "st(4)", "st(5)", "st(6)", "st(7)");
    leave_doubles(saved->doubles);
}
