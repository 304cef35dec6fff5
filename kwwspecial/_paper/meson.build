here = 'kwwspecial/_paper'
py.install_sources('__init__.py', subdir: here)

nodes = custom_target(
  output: 'nodes.bin',
  command: [generator, make_nodes, '@OUTPUT@'],
  depend_files: shared,
)
nodes_c = custom_target(
  input: nodes,
  output: 'nodes.c',
  command: [generator, embed, '@OUTPUT@', '@INPUT@'],
)

py.extension_module('series', 'series.pyx', subdir: here, kwargs: extension)
py.extension_module('quadrature', 'quadrature.pyx', nodes_c, subdir: here, kwargs: extension)
py.extension_module('engine', 'engine.pyx', subdir: here, kwargs: extension)
py.extension_module('laplace', 'laplace.pyx', subdir: here, kwargs: extension)
