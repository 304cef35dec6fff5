"""Fit all spectra together, with a shared beta, a law for tau, or both.

Each spectrum depends only on its own parameters and on the few shared ones. So a Gauss-Newton step
for all of them follows from small blocks, by their Schur complement, in linear time and memory.
"""

from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..._estimation.doubts import SAME_TAU
from ..._estimation.functions import Array
from .assignment import reordered
from .descent import CLOSE, NEAR, descend, moved
from .linear import solve, solve_within
from .search import keep_better
from .separate import Progress, search_again
from .spectra import Position, Spectra
from .ties import Ties

_MOST_STEPS, _MOST_HALVINGS, _MOST_ROUNDS = 50, 8, 8
# A spectrum rejects a tie if it fits better without, by this many standard errors, and if its own
# beta differs by this much, or its own ln tau by SAME_TAU.
REJECTED, _SAME_BETA = 5.0, 0.01
# At most this share of the spectra can be outliers. If more reject a tie, the tie is wrong.
_MOST_OUTLIERS = 0.25
# An outlier lies this many times as far from the tie as the other spectra usually do.
_APART = 4.0


class Verdict(NamedTuple):
    """What the spectra say to one tie."""

    distances: Array
    """By how many standard errors each spectrum fits better without it."""
    rejects: Array
    """Which spectra differ significantly, and by enough to matter."""
    widening: float
    """By how much the voters scatter more about the tie than their errors allow."""
    surplus: dict[int, float]
    """The sum of squares that this adds, for the column of each tied parameter."""


@dataclass
class JointFit:
    """`unit` is the rise of each spectrum's sum of squares that goes with one standard error."""

    spectra: Spectra
    ties: Ties
    is_held: Array
    unit: Array
    here: Position
    shared: Array
    is_voter: Array
    has_converged: bool = False
    close: float = 5 * CLOSE
    """The fit ends within this many standard errors of the minimum."""

    def settle(self, is_clear: Array, progress: Progress) -> None:
        """Fit the spectra that were clear by themselves first, and let the others follow them.

        A spectrum that shows a flank, or one of two processes, may have found a false valley.
        """
        voters, spectra = self.is_voter, self.spectra
        if np.count_nonzero(voters & is_clear) >= len(self.shared):
            self.is_voter = voters & is_clear
        before = self.here.squares
        self.minimise()
        has_risen = self.here.squares - before > REJECTED**2 * self.unit
        rows = np.flatnonzero(~is_clear | has_risen)
        better = [search_again(spectra, self.here, rows, self.is_held, progress)]
        values, is_held = self.here.values[rows], self.is_held[rows]
        for order in list(permutations(range(len(spectra.model.processes))))[1:]:
            start = np.where(is_held, values, reordered(spectra, values, np.array([order])))
            others = descend(spectra, rows, start, is_held)
            better.append(keep_better(spectra, self.here, others, self.is_held))
        if (self.is_voter != voters).any() or any(map(len, better)):
            self.is_voter = voters
            self.minimise()

    def minimise(self) -> None:
        """Take Gauss-Newton steps for the voters, and then let all spectra follow."""
        rows, self.has_converged = np.flatnonzero(self.is_voter), False
        here = self._at(self.shared, rows, self.here.values[rows])
        for _ in range(_MOST_STEPS):
            follow, normals, downhills = self._reduced(here)
            normal, downhill = normals.sum(axis=0), downhills.sum(axis=0)
            room = [(end - self.shared)[None] for end in (self.ties.low, self.ties.high)]
            step = solve_within(normal[None], downhill[None], *room)[0]
            promise = step @ downhill / self.spectra.variance(here).mean()
            self.has_converged = promise < NEAR**2
            if promise < self.close**2:
                break
            for _ in range(_MOST_HALVINGS):
                shared = np.clip(self.shared + step, self.ties.low, self.ties.high)
                trial = self._at(shared, rows, moved(self.spectra, here, follow @ step))
                if trial.squares.sum() < here.squares.sum():
                    here, self.shared = trial, shared
                    break
                step /= 2
            else:  # a curved valley, or the rounding of many spectra, can promise too much
                self.has_converged = promise < 1
                break
        values = self.here.values.copy()
        values[rows] = here.values
        self.here = self._at(self.shared, self.spectra.rows, values)

    def _at(self, shared: Array, rows: Array, values: Array) -> Position:
        """Impose the ties. Most spectra are then at their minimum, and the others descend to it."""
        values = self.ties.imposed(shared, rows, values)
        return descend(self.spectra, rows, values, self.is_held[rows], self.close)

    def _reduced(self, here: Position) -> tuple[Array, Array, Array]:
        """Return how the parameters follow the shared ones, and the normal equations for those."""
        slopes = self.ties.slopes(self.shared, here.rows)
        is_free = self.spectra.is_movable(here, self.is_held[here.rows])
        follow = slopes - solve(here.normal, here.normal @ slopes, is_free)
        return follow, follow.mT @ here.normal @ follow, (here.downhill[:, None] @ follow)[:, 0]

    def free_step(self) -> tuple[Array, float]:
        """Return the unbounded step of the shared parameters, and the squares that it gains."""
        _, normals, downhills = self._reduced(self.here.take(self.is_voter))
        downhill = downhills.sum(axis=0)
        step = solve(normals.sum(axis=0)[None], downhill[None, :, None], True)[0, :, 0]
        return step, float(step @ downhill)

    def verdict(self, before: Position) -> Verdict:
        """Compare with the fits `before` the last of the ties was imposed."""
        ties = self.ties
        columns, same = (ties.columns[-1:], SAME_TAU) if ties.laws else (ties.betas, _SAME_BETA)
        rises = np.maximum(self.here.squares - before.squares, 0) / self.unit
        changes = np.abs(self.here.values - before.values)[:, columns].max(axis=1)
        unknowns = len(columns) if ties.newest is None else ties.laws[ties.newest].size
        freedom = np.count_nonzero(self.is_voter) * len(columns) - unknowns
        excess = max(rises[self.is_voter].sum() / freedom, 1) if freedom > 0 else 1
        squares = (excess - 1) * freedom * self.unit[self.is_voter].mean() / len(columns)
        rejects = (rises > REJECTED**2) & (changes > same)
        return Verdict(np.sqrt(rises), rejects, np.sqrt(excess), dict.fromkeys(columns, squares))

    def drop_outliers(self, before: Position) -> None:
        """Leave out the few spectra that reject the ties, if all others then accept them."""
        everyone = self.here, self.shared, self.is_voter, self.has_converged
        count = int(self.is_voter.sum())
        newest = self.ties.newest
        needed = 2 + (
            1 if newest is None else self.ties.laws[newest].size
        )  # fewer would accept anything
        room = min(max(int(_MOST_OUTLIERS * count), 1), count - needed)
        for _ in range(_MOST_ROUNDS):
            if room < 1 or not (self.verdict(before).rejects & self.is_voter).any():
                break
            # What the total would gain without each voter, whose pull on the others counts too
            rows = np.flatnonzero(self.is_voter)
            _, normals, pulls = self._reduced(self.here.take(rows))
            steps = solve(normals.sum(axis=0) - normals, pulls[..., None], True)[..., 0]
            gains = (self.here.squares - before.squares)[rows] + np.sum(steps * pulls, axis=1)
            # In a long series, one outlier cannot make others look like it.
            most = min(room, 1 + len(rows) // 20, int(np.sum(gains > gains.max() / 4)))
            self.is_voter = self.is_voter.copy()
            self.is_voter[rows[np.argsort(-gains)[:most]]] = False
            room -= most
            self.minimise()
        # An outlier must also stand out from the scatter of the others.
        distances, rejects, widening, _ = self.verdict(before)
        is_dropped = everyone[2] & ~self.is_voter
        if (rejects & self.is_voter).any() or (distances[is_dropped] < _APART * widening).any():
            self.here, self.shared, self.is_voter, self.has_converged = everyone
