here = 'kwwspecial/_convolution'
py.install_sources('__init__.py', 'engine.py', 'engine.pyi', 'plan.pyi', 'splines.py', subdir: here)

# Cython keeps the reasons of `require` as strings, which only the compiler reads.
quiet = cc.get_supported_arguments('-Wno-unused-const-variable')

py.extension_module('plan', 'plan.pyx', subdir: here, kwargs: extension + {'c_args': strict + quiet})
foreach level : narrow_levels
  py.extension_module(
    level,
    'summation.pyx',
    cython_args: ['--module-name', f'kwwspecial._convolution.@level@'],
    subdir: here,
    kwargs: extension + {'c_args': strict + levels[level] + quiet},
  )
endforeach
