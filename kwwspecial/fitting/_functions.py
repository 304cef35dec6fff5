"""The path under which programs and stored models of earlier versions find the functions."""

from .._estimation.functions import *  # noqa: F403
from .._estimation.functions import (  # noqa: F401
    _Conductivity,
    _Elastic,
    _Modulus,
    _Spectrum,
    _Susceptibility,
)
