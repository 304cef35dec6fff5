py.install_sources(
  '__init__.py',
  '_arguments.py',
  '_bins.py',
  '_histogram.py',
  '_lines.py',
  '_measured.py',
  '_scales.py',
  '_smooth.py',
  subdir: 'kwwspecial/models',
)
