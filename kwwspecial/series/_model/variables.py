"""The labels on which a law can depend: the temperature and Q."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._estimation.functions import Array
from ...io import InputError, NeutronSpectrum, Sweep
from ...io._labels import _TO_KELVIN, DRIFT, Q_NAME

Record = NeutronSpectrum | Sweep
# Q is the same within this share, since programs round it.
_SAME_Q = 1e-2


def _kelvin(spectrum: Record) -> float:
    """A temperature without a unit is taken to be in K."""
    for name, convert in _TO_KELVIN.items():
        if name in spectrum.labels:
            return convert(spectrum.labels[name])
    return spectrum.labels.get("T", np.nan)


def _spread(values: Array) -> float:
    return np.fmax.reduce(values) - np.fmin.reduce(values)


class Variable(NamedTuple):
    name: str
    of_spectrum: Callable[[Record], float]
    varies: Callable[[Array], bool]
    example: str
    how_to_choose: str

    def values(self, spectra: Sequence[Record | None]) -> Array:
        """They are NaN where a spectrum has none."""
        return np.array([self.of_spectrum(one) if one else np.nan for one in spectra])

    def for_law(self, title: str, needed: int, spectra: Sequence[Record]) -> Array:
        """Return the values, if they suit a law. The other variable must be constant."""
        labels, name = self.values(spectra), self.name
        if not (labels > 0).all():
            missing = f"{np.isnan(labels).sum()} of {labels.size} have no {name}"
            lack = missing if np.isnan(labels).any() else f"one has the {name} {labels.min():g}"
            raise InputError(
                f"the {title} needs a positive {name} for each spectrum, but {lack}; "
                f"give the values with --labels {self.example}"
            )
        for other in VARIABLES:
            if other is not self and other.varies(other.values(spectra)):
                raise InputError(
                    f"the {title} needs spectra that all have the same {other.name}; "
                    f"{other.how_to_choose}"
                )
        if (count := len(set(labels.tolist()))) < needed:
            raise InputError(
                f"the {title} needs spectra that can be fitted at {needed} or more values of the "
                f"{name}, but has {count}; if the files do not state them, give --labels"
            )
        return labels


TEMPERATURE = Variable(
    "temperature",
    _kelvin,
    lambda kelvin: _spread(kelvin) > 2 * DRIFT,
    "T=250,260,270 (in K) or T=20C,30C,40C",
    "fit each one by itself",
)
MOMENTUM = Variable(
    "Q",
    lambda spectrum: spectrum.labels.get(Q_NAME, np.nan),
    lambda q: _spread(np.log(q)) > _SAME_Q,
    "Q=0.5,0.8,1.1",
    "choose one with --q",
)
VARIABLES = TEMPERATURE, MOMENTUM
