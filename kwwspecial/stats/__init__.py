"""The symmetric stable distribution, for ``scipy.stats``."""

from ._distribution import symmetric_stable
from ._distribution import symmetric_stable_gen as symmetric_stable_gen

__all__ = ["symmetric_stable"]

symmetric_stable_gen.__module__ = __name__  # pickles name the class, and find it here
