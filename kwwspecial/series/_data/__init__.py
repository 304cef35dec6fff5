"""The measurement: its inputs, and the window and the noise of each technique."""

from .neutron import Neutrons
from .sweeps import Sweeps
from .technique import Technique

TECHNIQUES: dict[str, type[Technique]] = {
    "neutron": Neutrons,
    "dielectric": Sweeps,
    "modulus": Sweeps,
}
