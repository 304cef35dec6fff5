"""Generators, and the high-precision reference. Run them in the checkout with ``python -m``."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The checkout is on the path for these packages' sake. It goes last, since its kwwspecial
# folder has no compiled modules and must not hide the installed package.
sys.path.sort(key=lambda entry: Path(entry).resolve() == ROOT)
