"""The summation for this CPU. Its vectors are four doubles wide at most."""

from .._tables.engine import level

if level == "baseline":
    from .baseline import elastic, line
else:
    from .avx2 import elastic, line

__all__ = ["elastic", "line"]
