project(
  'kwwspecial',
  'c',
  'cython',
  version: '0.2.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=gnu11'],
)

cc = meson.get_compiler('c')
py = import('python').find_installation(pure: false)

mantissa_bits = cc.compute_int('LDBL_MANT_DIG', prefix: '#include <float.h>')
if mantissa_bits < 64
  error(
    f'kwwspecial needs a long double with at least 64 mantissa bits, and this compiler has @mantissa_bits@.',
    'With fewer, its series and its quadrature cannot reach double precision.',
  )
endif
if host_machine.cpu_family() != 'x86_64' or host_machine.system() != 'linux'
  error('kwwspecial builds on Linux x86-64 only: its kernel uses x86 vector instructions and ELF.')
endif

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
  '-mfpmath=sse',
  '-march=x86-64',
  '-mno-sse3',  # and with it all later vector instructions
  '-mno-bmi',
  '-mno-bmi2',
  '-mno-lzcnt',
  '-mno-movbe',
  '-mno-popcnt',
)
if '-Ofast' in cc.cmd_array() + get_option('c_args') + get_option('c_link_args')
  strict += '-O3'  # nothing else takes it back
endif
if meson.can_run_host_binaries()
  probe = cc.run(files('tools/codegen/probe.c'), args: strict, name: 'IEEE arithmetic')
  if not probe.compiled() or probe.returncode() != 0
    error(
      'With these CFLAGS and LDFLAGS, kwwspecial would give wrong results:',
      probe.compiled() ? probe.stdout() : 'a test program does not build.',
    )
  endif
endif
add_project_arguments('-Xcdivision=True', '-I', meson.project_source_root(), language: 'cython')

libm = cc.find_library('m')
numpy = declare_dependency(
  compile_args: [
    '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION',
    '-I' + run_command(py, '-c', 'import numpy; print(numpy.get_include())', check: true).stdout().strip(),
  ],
)

embed = files('tools/codegen/embed.py')
make_header = files('tools/codegen/header.py')
make_loops = files('tools/codegen/loops.py')
make_nodes = files('tools/codegen/nodes.py')

subdir('kwwspecial')
