/* What differs between operating systems, for Linux. ../meson.build lists the contents. */
#pragma once

#include <fenv.h>
#include <math.h>

#include "state.h"

#define EMBED(name, path)                                                  \
    __asm__(".pushsection .rodata\n.balign 64\n.globl " #name "\n.hidden " \
            #name "\n" #name ":\n.incbin \"" path "\"\n.popsection")
#define DECLARE_EMBEDDED(name) extern const char name[] __attribute__((visibility("hidden")))

typedef fenv_t LongDoubleState;

static inline void enter_long_doubles(LongDoubleState *saved)
{
    fegetenv(saved);
    fesetenv(FE_DFL_ENV);
    enter_doubles(); /* the C library need not know every control bit */
}

static inline void leave_long_doubles(const LongDoubleState *saved) { fesetenv(saved); }

#define accurate_powl powl
#define accurate_tgammal tgammal
