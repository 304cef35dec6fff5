family = host_machine.cpu_family()
system = host_machine.system()
if system != 'linux' or family not in ['x86_64', 'aarch64'] or host_machine.endian() != 'little'
  advice = {
    'windows': 'Install it in WSL, the Windows Subsystem for Linux.',
    'cygwin': 'Install it in WSL, the Windows Subsystem for Linux.',
    'darwin': 'Install it in a Linux container; on Apple silicon, in one for aarch64.',
  }
  error(
    f'kwwspecial needs Linux on x86-64 or little-endian aarch64, and this is @system@ on @family@.',
    advice.get(system, 'Install it on such a machine, or in a virtual one.'),
  )
endif

# Only now, so that the advice also reaches those who have no compiler.
add_languages('c', 'cython', native: false)
cc = meson.get_compiler('c')

# A family's folder has vectors.h, state.h and levels.h, and its meson.build sets:
#   long_double_bits   of the mantissa; with fewer than 64, the paper's engine misses its bounds
#   cpu_flags          what holds the compiler to the instructions that the whole family has
#   levels             the flags that each level adds
#   narrow_levels      the levels with four lanes at most
#   table_tuning       for some levels, flags that speed up the table engine
subdir(family)
platform = declare_dependency(include_directories: ['.', family])

# The error bounds count every rounding, so the compiler may neither fuse nor reorder; and a CPU
# level may use only its own instructions. Meson puts a target's flags after the user's CFLAGS,
# so these prevail. At the link, they keep out the start-up code that flushes subnormals.
strict = cc.get_supported_arguments(
  '-fno-fast-math',
  '-fno-unsafe-math-optimizations',
  '-fno-finite-math-only',
  '-fno-single-precision-constant',
  '-fno-math-errno',
  '-ffp-contract=off',
  cpu_flags,
)
if '-Ofast' in cc.cmd_array() + get_option('c_args') + get_option('c_link_args')
  strict += '-O3'  # nothing else takes it back
endif

wrong_results = 'With these CFLAGS and LDFLAGS, kwwspecial would give wrong results:'
if cc.compute_int('LDBL_MANT_DIG', prefix: '#include <float.h>') != long_double_bits
  error(wrong_results, 'long double is not the type that the C library and NumPy use.')
endif
if meson.can_run_host_binaries()
  probe = cc.run(files('probe.c'), args: strict, name: 'IEEE arithmetic')
  if not probe.compiled() or probe.returncode() != 0
    error(wrong_results, probe.compiled() ? probe.stdout() : 'a test program does not build.')
  endif
endif
