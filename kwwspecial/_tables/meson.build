here = 'kwwspecial/_tables'
py.install_sources('__init__.py', 'engine.pyi', subdir: here)

tables = []
foreach name : ['cosine', 'sine', 'primitive', 'complement', 'cosine_slope', 'chi_real']
  tables += f'data/@name@.bin'
endforeach
tables_c = custom_target(input: tables, output: 'tables.c', command: [py, embed, '@OUTPUT@', '@INPUT@'])
py.extension_module('engine', 'engine.pyx', tables_c, subdir: here, kwargs: extension)

kernel_flags = cc.get_supported_arguments(
  '-fno-tree-loop-distribute-patterns',  # `rep movs` is slow to start
  '-fno-inline-functions-called-once',  # or each function would take the stack of all
  '-Werror=switch-enum',  # a Function without a branch in dispatch.pxi
  '-Wno-maybe-uninitialized',  # GCC cannot see that a block is never empty
)
levels = {
  'baseline': [],
  'avx2': ['-mavx2', '-mfma'],
  'avx512': ['-mavx2', '-mfma', '-mavx512f', '-mavx512dq'],
}
# Without FMA and with two lanes, the chains of operations are long. Interleaving them gains 12 %.
interleave = cc.get_supported_arguments('-fschedule-insns', '-fsched-pressure')
foreach level, flags : levels
  py.extension_module(
    level,
    'kernel.pyx',
    cython_args: ['--module-name', f'kwwspecial._tables.@level@'],
    subdir: here,
    kwargs: extension + {'c_args': strict + flags + kernel_flags + (level == 'baseline' ? interleave : [])},
  )
endforeach
