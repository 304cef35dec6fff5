"""The path under which stored models may name their functions."""

from .._estimation.functions import Array, Derivatives, Function, _Conductivity, _Elastic, _Modulus, _Spectrum, _Susceptibility

__all__ = ["Array", "Derivatives", "Function", "_Conductivity", "_Elastic", "_Modulus", "_Spectrum", "_Susceptibility"]
