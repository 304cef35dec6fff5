"""Read a measurement, which is a series of spectra, from the files that instruments write.

Each function returns a list with one record for each spectrum. The functions need only NumPy, and
h5py for NeXus files. If it is not clear what a file holds, they warn or raise an `InputError`.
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
