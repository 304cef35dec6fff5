"""The parameters that all spectra share, and how each spectrum's own ones follow from them."""

from collections.abc import Sequence

import numpy as np

from ..._constants import LEAST_B, MOST_B
from ..._estimation.functions import Array
from .._model.laws import Law
from .._model.model import Model
from .._model.process import mean_over_tau

# A law may put ln tau this far out, where the lines are still finite.
_FARTHEST = 250.0


class Ties:
    """The shared parameters are first the shared betas, and then the coordinates of each law."""

    def __init__(self, model: Model, sharing: Sequence[int], laws: dict[int, Law]) -> None:
        """`sharing` and the keys of `laws` are numbers of processes, from 0."""
        self.model, self.sharing, self.laws = model, list(sharing), laws
        self.betas = [model.betas[process] for process in sharing]
        self.columns = self.betas + [model.taus[process] for process in laws]
        self.low = np.concatenate([[LEAST_B] * len(sharing), *(law.low for law in laws.values())])
        self.high = np.concatenate([[MOST_B] * len(sharing), *(law.high for law in laws.values())])
        ends = np.cumsum([len(sharing), *(law.size for law in laws.values())]).tolist()
        self.parts = dict(zip(laws, map(slice, ends, ends[1:]), strict=True))
        """Where each law's coordinates are among the shared parameters."""
        self.newest = next(reversed(laws), None)
        """The process of the last law, if there is one."""

    def stages(self) -> list["Ties"]:
        """Return these ties as they grow: the shared betas, and then one law after another."""
        laws = list(self.laws.items())
        counts = range(0 if self.sharing else 1, len(laws) + 1)
        return [Ties(self.model, self.sharing, dict(laws[:count])) for count in counts]

    def log_ratio(self, process: int, values: Array) -> Array | float:
        """Return the logarithm of the time that this process's law gives, over tau."""
        if not self.laws[process].ties_mean_time:
            return 0.0
        return np.log(mean_over_tau(values[:, self.model.betas[process]])[0])

    def imposed(self, shared: Array, rows: Array, values: Array) -> Array:
        values = values.copy()
        values[:, self.betas] = shared[: len(self.betas)]
        for process, law in self.laws.items():
            log_times = law.log_tau(shared[self.parts[process]])[0][rows]
            log_taus = log_times - self.log_ratio(process, values)
            values[:, self.model.taus[process]] = np.clip(log_taus, -_FARTHEST, _FARTHEST)
        return values

    def slopes(self, shared: Array, rows: Array) -> Array:
        """Return the derivatives of each spectrum's parameters by the shared ones."""
        slopes = np.zeros((len(rows), len(self.model.names), len(shared)))
        slopes[:, self.betas, range(len(self.betas))] = 1
        for process, law in self.laws.items():
            tau, part = self.model.taus[process], self.parts[process]
            slopes[:, tau, part] = law.log_tau(shared[part])[1][rows]
            if law.ties_mean_time and process in self.sharing:
                place = self.sharing.index(process)
                ratio, by_beta = mean_over_tau(shared[place])
                slopes[:, tau, place] = -by_beta / ratio
        return slopes

    def estimates(self, shared: Array, covariance: Array) -> dict[str, tuple[float, float]]:
        """Return the values and errors that are reported, by their keys in `Result.shared`."""
        found = {
            self.model.names[column]: (float(shared[n]), float(covariance[n, n] ** 0.5))
            for n, column in enumerate(self.betas)
        }
        for process, part in self.parts.items():
            found |= self.laws[process].estimates(shared[part], covariance[part, part])
        return found
