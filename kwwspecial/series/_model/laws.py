"""The laws that tie tau to the temperature or to Q.

Each is fitted as ln tau = c0 + c1 u / (1 + c2 u), where u measures the label from that of one
spectrum, and only the VFT law has a c2. These coordinates are far less correlated than the law's
own parameters, which lie at an infinite temperature.
"""

from collections.abc import Sequence

import numpy as np

from ..._estimation.functions import Array
from ...io import InputError, NeutronSpectrum, Sweep
from ...io._labels import _TO_KELVIN, DRIFT, Q_NAME

GAS_CONSTANT = 8.314462618e-3  # kJ / (mol K)
UNITS = {
    "arrhenius": {"tau0": "", "energy": "kJ/mol"},
    "vft": {"tau0": "", "B": "K", "T0": "K"},
    "power": {"tau1": "", "exponent": ""},
}
"""The parameters of each law. The first has the unit of tau."""
TITLES = {"arrhenius": "Arrhenius law", "vft": "VFT law", "power": "power law"}
# T0 lies below the lowest temperature, by at least and at most these multiples of it.
_NEAREST, _FARTHEST = 1e-3, 10.0
# Q is the same within this share, since programs round it.
_SAME_Q = 1e-2


def log_tau(law: str, values: Sequence[float], label: Array) -> Array:
    """Evaluate a law from its own parameters, for a temperature in K or a Q."""
    if law == "power":
        rest = -values[1] * np.log(label)
    else:
        rest = values[1] / (label - values[2] if law == "vft" else GAS_CONSTANT * label)
    return np.log(values[0]) + rest


def kelvin(spectrum: NeutronSpectrum | Sweep) -> float:
    """Return the temperature, or NaN. One without a unit is taken to be in K."""
    for name, convert in _TO_KELVIN.items():
        if name in spectrum.labels:
            return convert(spectrum.labels[name])
    return spectrum.labels.get("T", np.nan)


def labels_for(law: str, spectra: Sequence[NeutronSpectrum | Sweep]) -> Array:
    """Return the label that the law needs. The other label must be the same in all spectra."""
    temperature = np.array([kelvin(spectrum) for spectrum in spectra])
    q = np.array([spectrum.labels.get(Q_NAME, np.nan) for spectrum in spectra])
    if law == "power":
        labels, name, example = q, "Q", "Q=0.5,0.8,1.1"
        others, same, advice = temperature, 2 * DRIFT, "temperature; fit each one by itself"
    else:
        labels, name, example = temperature, "temperature", "T=250,260,270 (in K) or T=20C,30C,40C"
        others, same, advice = np.log(q), _SAME_Q, "Q; choose one with --q"
    if not (labels > 0).all():
        missing = f"{np.isnan(labels).sum()} of {labels.size} have no {name}"
        lack = missing if np.isnan(labels).any() else f"one has the {name} {labels.min():g}"
        raise InputError(
            f"the {TITLES[law]} needs a positive {name} for each spectrum, but {lack}; "
            f"give the values with --labels {example}"
        )
    if np.fmax.reduce(others) - np.fmin.reduce(others) > same:
        raise InputError(f"the {TITLES[law]} needs spectra that all have the same {advice}")
    if (count := len(set(labels.tolist()))) < len(UNITS[law]):
        raise InputError(
            f"the {TITLES[law]} needs spectra that can be fitted at {len(UNITS[law])} or more "
            f"values of the {name}, but has {count}; if the files do not state them, give --labels"
        )
    return labels


class Law:
    def __init__(self, name: str, labels: Array) -> None:
        self.name, self.origin = name, float(labels.min())
        self.size = len(UNITS[name])
        self.low, self.high = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        if name == "vft":
            self.low[2], self.high[2] = 1 / _FARTHEST, 1 / _NEAREST
        ratios = labels / self.origin
        self.u = {"arrhenius": 1 / ratios - 1, "vft": ratios - 1, "power": np.log(ratios)}[name]

    def log_tau(self, c: Array) -> tuple[Array, Array]:
        """Return it for each spectrum, and its derivatives by the coordinates."""
        bent = self.u / (1 + c[2] * self.u) if self.size == 3 else self.u
        slopes = [np.ones(bent.size), bent, -c[1] * bent**2]
        return c[0] + c[1] * bent, np.transpose(slopes[: self.size])

    def start(self, rows: Array, log_taus: Array) -> Array:
        """Fit the separate results by least absolute deviations, which an outlier hardly moves."""
        fits = []
        for bend in np.geomspace(0.3, 100, 16) if self.size == 3 else [0.0]:
            design = self.log_tau(np.array([0, 0, bend]))[1][rows, :2]
            weights = np.ones(len(rows))
            for _ in range(8):
                c = np.linalg.lstsq(design * weights[:, None], log_taus * weights)[0]
                misses = np.abs(design @ c - log_taus)
                weights = (misses + 0.01) ** -0.5
            fits.append((misses.sum(), [*c, bend][: self.size]))
        return np.array(min(fits)[1])

    def parameters(self, c: Array) -> tuple[list[float], list[list[float]]]:
        """Return the law's own parameters, the first as a logarithm, and their derivatives."""
        if self.name == "power":
            shift = np.log(self.origin)
            return [c[0] - c[1] * shift, -c[1]], [[1, -shift], [0, -1]]
        if self.name == "arrhenius":
            unit = GAS_CONSTANT * self.origin
            return [c[0] - c[1], unit * c[1]], [[1, -1], [0, unit]]
        d, t = 1 / c[2], self.origin  # the lowest temperature t is above T0 by t d
        values = [c[0] + c[1] * d, -c[1] * t * d**2, t * (1 - d)]
        slopes = [[1, d, -c[1] * d**2], [0, -t * d**2, 2 * c[1] * t * d**3], [0, 0, t * d**2]]
        return values, slopes
