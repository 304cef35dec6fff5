"""What the KWW terms of all techniques have in common. They are what a fit is made for."""

from collections.abc import Mapping

from ..._constants import LEAST_B, MOST_B
from ..._estimation.functions import Array
from ..._ufuncs.registry import kwwc, kwwc_grad
from .term import Derived, Entry, Parameter, Rank, Role, Term

MOST_PROCESSES = 3
# ln tau may lie this far outside the times that the data resolve.
_BEYOND_DATA = 30.0


def mean_over_tau(beta: Array) -> tuple[Array, Array]:
    """Return Gamma(1 + 1/beta), and its derivative."""
    return kwwc(0.0, beta), kwwc_grad(0.0, beta)[1]


class Process(Term):
    """A KWW process. Only these terms can have a fixed or shared beta, or a law."""

    rank = Rank.PROCESS

    def __init__(self, kind: str, number: int = 1) -> None:
        super().__init__(kind, number)
        self.tau = Parameter(f"tau{self.suffix}", Role.TIME, -_BEYOND_DATA, _BEYOND_DATA)
        self.beta = Parameter(
            f"beta{self.suffix}", Role.EXPONENT, LEAST_B, MOST_B, starts=(0.6, 0.3, 0.9, 1.4)
        )
        self.mean_time = Entry(f"mean_time{self.suffix}", self.time_unit.name, self.rank)

    @property
    def results(self) -> list[Entry]:
        """The entries that describe the relaxation, whatever its strength."""
        return [self._entry(self.tau), self._entry(self.beta), self.mean_time]

    def derived(self, values: Mapping[str, Array]) -> dict[str, Derived]:
        tau = values[self.tau.name]
        ratio, by_beta = mean_over_tau(values[self.beta.name])
        slopes = {self.tau.name: ratio, self.beta.name: tau * by_beta}
        return {self.mean_time.name: Derived(tau * ratio, slopes)}
