here = 'kwwspecial/_convolution'
py.install_sources('__init__.py', 'engine.py', 'engine.pyi', 'plan.pyi', 'splines.py', subdir: here)

py.extension_module('plan', 'plan.pyx', subdir: here, kwargs: extension)
foreach level : ['baseline', 'avx2']
  py.extension_module(
    level,
    'summation.pyx',
    cython_args: ['--module-name', f'kwwspecial._convolution.@level@'],
    include_directories: '../_tables',
    subdir: here,
    kwargs: extension + {'c_args': strict + levels[level]},
  )
endforeach
