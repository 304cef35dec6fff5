"""Fit a whole measurement: every spectrum over Q or temperature, from files or from arrays.

The functions need no starting values, and only NumPy and SciPy. They have the models and the
options of the command ``kwwspecial fit``. For any other model, use `kwwspecial.fitting`.
"""

from .._estimation.doubts import Doubt, DoubtKind, Scope
from ._api import fit_dielectric, fit_modulus, fit_neutron
from ._report.alternative import Alternative
from ._report.fit import Fit
from ._report.result import Result

__all__ = [
    "Alternative",
    "Doubt",
    "DoubtKind",
    "Fit",
    "Result",
    "Scope",
    "fit_dielectric",
    "fit_modulus",
    "fit_neutron",
]

for _name in __all__:  # pickles then name the public module
    globals()[_name].__module__ = __name__
