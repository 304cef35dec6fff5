here = 'kwwspecial/_convolution'
py.install_sources('__init__.py', 'engine.py', 'engine.pyi', 'plan.pyi', 'splines.py', subdir: here)

with_numpy = extension + {'dependencies': [numpy, constants, platform]}
# Cython keeps the reasons of `require` as strings, which only the compiler reads.
quiet = cc.get_supported_arguments('-Wno-unused-const-variable')
tuning = cc.get_supported_arguments(
  '--param=max-completely-peeled-insns=1000',  # so that arrays of vectors become registers
  '-fno-inline-functions-called-once',  # or the sums of a stencil lose their registers
)

py.extension_module(
  'plan',
  'plan.pyx',
  subdir: here,
  kwargs: with_numpy + {'c_args': strict + quiet},
)
foreach level, flags : levels
  py.extension_module(
    level,
    'summation.pyx',
    cython_args: ['--module-name', f'kwwspecial._convolution.@level@'],
    subdir: here,
    kwargs: with_numpy + {'c_args': strict + flags + quiet + tuning},
  )
endforeach
