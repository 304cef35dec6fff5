py.install_sources(
  '__init__.py',
  '_arguments.py',
  '_dispatch.py',
  '_histogram.py',
  '_labels.py',
  '_laplace.py',
  '_lines.py',
  '_measured.py',
  '_scales.py',
  '_smooth.py',
  '_units.py',
  subdir: 'kwwspecial/models',
)
