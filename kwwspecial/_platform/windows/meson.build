# GCC takes the stack to be aligned for AVX, but on Windows it does not align it (GCC bug 54412).
# With this flag, the assembler writes each aligned move as an unaligned one, which is as fast.
system_flags = ['-Wa,-muse-unaligned-vector-move']
if not cc.has_multi_arguments(system_flags)
  error('kwwspecial needs a MinGW-w64 with binutils 2.38 or later, and this one is older.')
endif

# The modules may need no DLL beyond those that Python needs. So MinGW's own libraries are linked
# in, and the C runtime is Python's, the UCRT, even where the compiler's default is msvcrt.dll.
system_link_flags = ['-static']
system_libraries = []
if not cc.has_define('_UCRT', prefix: '#include <stdlib.h>')
  system_flags += '-D_UCRT'
  system_link_flags += '-nodefaultlibs'
  system_libraries += declare_dependency(
    link_args: ['-lmingw32', '-lgcc', '-lmingwex', '-lucrt', '-lkernel32'],
  )
endif
