shared = files('_constants.py', '_status.py')
constants = declare_dependency(
  sources: custom_target(
    output: 'kww_constants.h',
    command: [py, make_header, '@OUTPUT@'],
    depend_files: shared,
  ),
)
extension = {
  'c_args': strict,
  'link_args': strict,
  'dependencies': [libm, constants],
  'limited_api': '3.11',
  'install': true,
}

py.install_sources(
  '__init__.py',
  '__init__.pyi',
  '__main__.py',
  '_cli/__init__.py',
  '_cli/arguments.py',
  '_cli/checks.py',
  '_cli/countterms.py',
  '_cli/findlims.py',
  '_cli/main.py',
  '_cli/output.py',
  '_cli/run.py',
  '_cli/scan.py',
  '_constants.py',
  '_guess.py',
  '_likelihood.py',
  '_status.py',
  'cython_kww.pxd',
  'fitting.py',
  'py.typed',
  'stats.py',
  preserve_path: true,
  subdir: 'kwwspecial',
)
py.extension_module('cython_kww', 'cython_kww.pyx', subdir: 'kwwspecial', kwargs: extension)

subdir('_paper')
subdir('_tables')
subdir('_convolution')
subdir('_ufuncs')
subdir('models')
