project(
  'kwwspecial',
  version: '0.5.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.3',
  default_options: [
    'buildtype=release',
    'c_std=gnu11',
    # A free-threaded Python has no limited API. meson-python reads this option to name the wheel,
    # and an option can be set only here, before the module `python` can be used.
    'python.allow_limited_api=' + run_command(
      find_program('python', 'python3'),
      '-c',
      '''import sysconfig; print(str(not sysconfig.get_config_var('Py_GIL_DISABLED')).lower())''',
      check: true,
    ).stdout().strip(),
  ],
)

subdir('kwwspecial/_platform')  # stops on other systems; sets cc, strict, levels and platform

py = import('python').find_installation(pure: false)
# The generators run on the machine that builds.
generator = meson.is_cross_build() ? find_program('python', 'python3', native: true) : py

# Every module is safe without the GIL: after its import, it writes only to the memory of a call.
add_project_arguments(
  '-Xcdivision=True',
  '-Xfreethreading_compatible=True',
  '-I',
  meson.project_source_root(),
  language: 'cython',
)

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

limited_api = '3.11'  # the oldest Python that the extension modules serve

subdir('kwwspecial')
