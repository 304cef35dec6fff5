"""Models for lmfit. To use them, install lmfit, which comes with the extra ``fitting``.

These models behave like lmfit's built-in models, and can be added to them. The independent variable
``x`` is an angular frequency, in the inverse unit of ``tau``. A fit keeps ``tau`` positive and
``beta`` between 0.1 and 2. Its result does not depend on the units of the data, and it warns if the
result is in doubt.

In a sum, put one of these models first, as in ``SpectrumModel() + ConstantModel()``. lmfit's
functions ``load_model`` and ``load_modelresult`` return a plain ``Model`` without these safeguards.
To fit again, build the model anew and start it from the stored parameters.
"""

try:
    import lmfit as _lmfit  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "kwwspecial.fitting needs lmfit; install it with 'pip install lmfit'", name=error.name
    ) from error

from .._estimation.functions import _Conductivity, _Elastic, _Modulus, _Spectrum, _Susceptibility
from ._models import (
    ConductivityModel,
    ElasticModel,
    ModulusModel,
    SpectrumModel,
    SusceptibilityModel,
)

__all__ = [
    "ConductivityModel",
    "ElasticModel",
    "ModulusModel",
    "SpectrumModel",
    "SusceptibilityModel",
]

# Pickles name this module for the models and their functions, wherever those are defined.
for _class in (_Conductivity, _Elastic, _Modulus, _Spectrum, _Susceptibility):
    _class.__module__ = __name__
for _name in __all__:
    globals()[_name].__module__ = __name__

# Models that were stored by version 0.2 name their functions so.
_susceptibility, _modulus = _Susceptibility("complex"), _Modulus("complex")
