shared = files('_constants.py', '_status.py')
constants = declare_dependency(
  sources: custom_target(
    output: 'kww_constants.h',
    command: [generator, make_header, '@OUTPUT@'],
    depend_files: shared,
  ),
)
extension = {
  'c_args': strict,
  'link_args': strict,
  'dependencies': [constants, platform],
  'limited_api': limited_api,
  'install': true,
}

py.install_sources(
  '__init__.py',
  '__init__.pyi',
  '__main__.py',
  '_constants.py',
  '_escape.py',
  '_status.py',
  'cython_kww.pxd',
  'py.typed',
  subdir: 'kwwspecial',
)
py.extension_module('cython_kww', 'cython_kww.pyx', subdir: 'kwwspecial', kwargs: extension)

py.install_sources('_platform/__init__.py', '_platform/system.py', subdir: 'kwwspecial/_platform')

subdir('_paper')
subdir('_tables')
subdir('_convolution')
subdir('_ufuncs')
subdir('models')

# These hold Python alone, so every file in them belongs to the package.
subpackages = {
  '_cli': ['example', 'fit'],
  '_estimation': ['guess', 'weights'],
  'fitting': [],
  'io': [],
  'series': ['_data', '_model', '_report', '_report/figure', '_review', '_solve'],
  'stats': [],
}
foreach package, folders : subpackages
  caches = ['__pycache__']
  foreach folder : folders
    caches += folder / '__pycache__'
  endforeach
  install_subdir(
    package,
    install_dir: py.get_install_dir() / 'kwwspecial',
    exclude_directories: caches,
  )
endforeach
