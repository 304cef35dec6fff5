"""Read a measurement, which is a series of spectra, from the files that instruments write.

Each function returns a list with a record for each spectrum. It needs only NumPy, and h5py for
NeXus files. Whatever is in doubt gives a ``UserWarning`` or an `InputError`.
"""

from ._errors import InputError
from ._neutron import read_neutron
from ._records import NeutronSpectrum, Sweep
from ._sweeps import read_dielectric, read_modulus

__all__ = [
    "InputError",
    "NeutronSpectrum",
    "Sweep",
    "read_dielectric",
    "read_modulus",
    "read_neutron",
]
