"""KWW models in physical units.

All describe the relaxation ``exp(-(t / tau)**beta)``, with the relaxation time `tau` and the
stretching exponent `beta`. `omega` is an angular frequency, in the inverse unit of `tau`: 2 pi
times a frequency, or an energy over hbar.

Arguments broadcast and are computed in float64. A `tau` that is not positive and finite, or a
`beta` outside 0.1 to 2, gives NaN and the ``domain`` error of ``scipy.special.errstate``.
That range comes from the transform, so `relaxation` and `mean_time` take any positive, finite
`beta`, while `time_distribution` needs one below 1. Quantities are converted, and labelled arrays
keep their labels.
"""

from ._histogram import HistogramResolution
from ._laplace import laplace, time_distribution
from ._lines import binned_spectrum, modulus, relaxation, spectrum, susceptibility
from ._scales import half_width, loss_peak, mean_time
from ._smooth import SmoothResolution

Resolution = HistogramResolution  # programs and stored pickles use this name too

__all__ = [
    "HistogramResolution",
    "Resolution",
    "SmoothResolution",
    "binned_spectrum",
    "half_width",
    "laplace",
    "loss_peak",
    "mean_time",
    "modulus",
    "relaxation",
    "spectrum",
    "susceptibility",
    "time_distribution",
]

for _name in __all__:  # pickles then name the public module
    globals()[_name].__module__ = __name__
