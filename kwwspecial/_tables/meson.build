here = 'kwwspecial/_tables'
py.install_sources('__init__.py', 'engine.pyi', subdir: here)

tables = []
foreach name : ['cosine', 'sine', 'primitive', 'complement', 'cosine_slope', 'chi_real', 'laplace']
  tables += f'data/@name@.bin'
endforeach
tables_c = custom_target(
  input: tables,
  output: 'tables.c',
  command: [generator, embed, '@OUTPUT@', '@INPUT@'],
)
py.extension_module('engine', 'engine.pyx', tables_c, subdir: here, kwargs: extension)

kernel_flags = cc.get_supported_arguments(
  '-fno-tree-loop-distribute-patterns',  # `rep movs` is slow to start
  '-fno-inline-functions-called-once',  # or each function would take the stack of all
  '-Werror=switch-enum',  # a Function without a branch in dispatch.pxi
  '-Wno-maybe-uninitialized',  # GCC cannot see that a block is never empty
)
foreach level, flags : levels
  tuning = cc.get_supported_arguments(table_tuning.get(level, []))
  py.extension_module(
    level,
    'kernel.pyx',
    cython_args: ['--module-name', f'kwwspecial._tables.@level@'],
    subdir: here,
    kwargs: extension + {'c_args': strict + flags + kernel_flags + tuning},
  )
endforeach
