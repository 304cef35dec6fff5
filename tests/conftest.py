import sys
from pathlib import Path

# `python -m pytest` puts the checkout on the path, where the source folder would shadow
# the installed package.
ROOT = Path(__file__).resolve().parent.parent
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != ROOT]
