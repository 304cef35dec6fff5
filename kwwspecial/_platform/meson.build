family = host_machine.cpu_family()
system = host_machine.system()
families = {'linux': ['x86_64', 'aarch64'], 'windows': ['x86_64']}
if family not in families.get(system, []) or host_machine.endian() != 'little'
  advice = {
    'windows': 'Use a 64-bit Python for x86-64, or WSL, the Windows Subsystem for Linux.',
    'cygwin': 'Use a Python for Windows, or WSL, the Windows Subsystem for Linux.',
    'darwin': 'Install it in a Linux container; on Apple silicon, in one for aarch64.',
  }
  error(
    'kwwspecial needs Linux on x86-64 or little-endian aarch64, or Windows on x86-64,',
    f'and this is @system@ on @family@.',
    advice.get(system, 'Install it on such a machine, or in a virtual one.'),
  )
endif

# Only now, so that the advice also reaches those who have no compiler.
has_compiler = add_languages('c', native: false, required: system != 'windows')
if system == 'windows' and not (has_compiler and meson.get_compiler('c').get_id() == 'gcc')
  error(
    'On Windows, kwwspecial must be built with the GCC of MinGW-w64. Microsoft\'s compiler lacks',
    'the vector types and the 80-bit long double that it needs. Install a ready-made wheel, or',
    'install MinGW-w64, put its folder "bin" on the PATH, set the environment variable CC to',
    '"gcc", and try again.',
  )
endif
add_languages('cython', native: false)
cc = meson.get_compiler('c')

# A family's folder has vectors.h, state.h and levels.h, and its meson.build sets:
#   long_double_bits   of the mantissa; with fewer than 64, the paper's engine misses its bounds
#   cpu_flags          what holds the compiler to the instructions that the whole family has
#   levels             the flags that each level adds
#   table_tuning       for some levels, flags that speed up the table engine
subdir(family)

# A system's folder has system.h, which defines:
#   EMBED, DECLARE_EMBEDDED          to link a data file in, read-only, and to use it
#   LongDoubleState                  with its two functions; see fp_state.pxd
#   accurate_powl, accurate_tgammal  as accurate as _paper/series.pyx assumes
# Its meson.build sets system_flags, system_link_flags and system_libraries.
subdir(system)
platform = declare_dependency(
  include_directories: ['.', family, system],
  compile_args: system_flags,
  link_args: system_flags + system_link_flags,
  dependencies: system_libraries,
)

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
# Only -O3 takes back a user's -Ofast. It also overrides the -O2 that conda and many distributions
# put into CFLAGS, with which the convolution would take more than twice as long.
has_ofast = '-Ofast' in cc.cmd_array() + get_option('c_args') + get_option('c_link_args')
if has_ofast or get_option('optimization') == '3'
  strict += '-O3'
endif

wrong_results = 'With these CFLAGS and LDFLAGS, kwwspecial would give wrong results:'
if cc.compute_int('LDBL_MANT_DIG', prefix: '#include <float.h>') != long_double_bits
  error(wrong_results, 'long double is not the type that the C library uses.')
endif
if meson.can_run_host_binaries()
  probe = cc.run(files('probe.c'), args: strict, name: 'IEEE arithmetic')
  if not probe.compiled() or probe.returncode() != 0
    error(wrong_results, probe.compiled() ? probe.stdout() : 'a test program does not build.')
  endif
endif
