here = 'kwwspecial/_ufuncs'
py.install_sources('__init__.py', 'domain.py', 'registry.pyi', subdir: here)

registry = custom_target(
  output: 'registry.pyx',
  command: [generator, make_loops, '--module', '@OUTPUT@', meson.project_version()],
  depend_files: ['functions.py', 'docstrings.py', 'method_docstrings.py'],
)

py.extension_module('loops', 'loops.pyx', subdir: here, kwargs: extension)
py.extension_module(
  'registry',
  registry,
  cython_args: ['--module-name', 'kwwspecial._ufuncs.registry'],
  subdir: here,
  kwargs: extension + {'dependencies': [numpy, constants, platform]},
)
