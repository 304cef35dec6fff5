"""A trial fit of the data by a sum of terms, and the descent to the best one nearby.

The amplitudes follow from the shapes by linear least squares, so a descent varies only the
shapes: Levenberg-Marquardt on the projected problem (variable projection).
"""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..functions import Array, Function
from .samples import Samples

CENTER, LOG_TAU, BETA = range(3)

# lmfit alone cannot move beta off a bound, and poor data let a descent drift towards one.
LEAST_BETA, MOST_BETA = 0.17, 1.97
# The longest step, where 1 is a factor e in tau, 0.3 in beta, or the peak's half width
_LONGEST_STEP, _BETA_UNIT = 1.5, 0.3
_MOST_STEPS = 60
# A descent ends when it is within a third of a standard error.
_CLOSE = 0.1
# The share of the data's mean square below which rounding would decide between trials
_FLOOR = 1e-13
_RIDGE = 1e-12


@dataclasses.dataclass(eq=False)
class LineShape:
    """A KWW line, or the elastic line, which has only a center."""

    function: Function
    width: Any  # of the samples' bins
    is_line: bool = True

    def values(self, samples: Samples, center: float, shapes: Array) -> Array:
        """Return a weighted row for each pair of ln tau and beta."""
        omega, tau, beta = samples.x - center, np.exp(shapes[:, :1]), shapes[:, 1:]
        if self.function.part:
            return samples.weighted(self.function.shape(omega, tau, beta, None))
        pairs = zip(tau.flat, beta.flat, strict=True)  # a convolution is fastest for one line
        rows = [self.function.shape(omega, *pair, self.width) for pair in pairs]
        return samples.weighted(np.array(rows))

    def gradient(self, samples: Samples, center: float, log_tau: float, beta: float) -> Array:
        """Return the weighted values, and their derivatives by the three arguments."""
        tau = math.exp(log_tau)
        rows = self.function.gradient(samples.x - center, tau, beta, self.width)
        rows[1] *= -1
        rows[2] *= tau
        return samples.weighted(rows)


@dataclasses.dataclass(eq=False)
class LinearTerm:
    """A term that has only amplitudes, with a weighted row for each."""

    rows: Array


class Peak(NamedTuple):
    """A line shape with values for its center, tau and beta."""

    form: LineShape
    center: float
    log_tau: float = 0.0
    beta: float = 1.0
    is_apart: bool = False  # whether its center moves by itself, and not with the others
    held: tuple[int, ...] = ()  # which of CENTER, LOG_TAU and BETA stay

    @property
    def shape(self) -> tuple[float, float, float]:
        return self.center, self.log_tau, self.beta

    def at(self, center: float, log_tau: float, beta: float) -> "Peak":
        return Peak(self.form, center, log_tau, beta, self.is_apart, self.held)


class SearchSpace(NamedTuple):
    """What all trials of the same data share."""

    samples: Samples
    shift: float  # a typical change of a center, or 0 if there is none
    log_taus: tuple[float, float]  # the limits


def project(rows: Array, targets: Array) -> tuple[Array, Array]:
    """Fit the rows to each target. Return the amplitudes, and what remains of the targets."""
    normal = rows @ rows.T
    # The ridge keeps rows that coincide or vanish from making the equations singular.
    normal.flat[:: len(rows) + 1] = normal.diagonal() * (1 + _RIDGE) + 1e-300
    amplitudes = np.linalg.solve(normal, rows @ targets.T).T
    return amplitudes, targets - amplitudes @ rows


def score(samples: Samples, squares: float, amplitudes: int) -> float:
    """The Bayesian information criterion, with twice the usual price, to favour few terms."""
    size = samples.target.size
    floor = _FLOOR * float(samples.target @ samples.target)
    return size * math.log(max(squares, 0.0) + floor) + 2 * amplitudes * math.log(size)


class TrialFit:
    """Peaks of given shapes and linear terms, with the amplitudes that fit best."""

    def __init__(
        self, space: SearchSpace, peaks: Sequence[Peak], linear: Sequence[LinearTerm]
    ) -> None:
        self.space, self.peaks, self.linear = space, list(peaks), list(linear)
        samples = space.samples
        gradients = [peak.form.gradient(samples, *peak.shape) for peak in peaks]
        self.rows = np.concatenate([g[:1] for g in gradients] + [term.rows for term in linear])
        targets = np.concatenate([samples.target[None], *(g[1:] for g in gradients)])
        amplitudes, rests = project(self.rows, targets)
        self.amplitudes, self.residuals = amplitudes[0], rests[0]
        self.squares = float(self.residuals @ self.residuals)
        # Three rows for each peak: the derivatives of the sum by center, ln tau and beta
        heights = self.amplitudes[: len(gradients)].repeat(3)[:, None]
        self.slopes, self.projected_slopes = heights * targets[1:], heights * rests[1:]

    @property
    def score(self) -> float:
        return score(self.space.samples, self.squares, self.amplitudes.size)

    @property
    def lines(self) -> list[Peak]:
        return [peak for peak in self.peaks if peak.form.is_line]

    def moves(self) -> Array:
        """Return a row for each free variable, with the change of all shapes for a unit step."""
        units = self.space.shift, 1.0, _BETA_UNIT
        moves: dict[Any, Array] = {}
        for index, peak in enumerate(self.peaks):
            for entry in (CENTER, LOG_TAU, BETA) if peak.form.is_line else (CENTER,):
                if entry in peak.held or not units[entry]:
                    continue
                key = "shared center" if entry == CENTER and not peak.is_apart else (index, entry)
                move = moves.setdefault(key, np.zeros(len(self.slopes)))
                move[3 * index + entry] = units[entry]
        return np.array(list(moves.values())).reshape(len(moves), len(self.slopes))


def refine(space: SearchSpace, peaks: Sequence[Peak], linear: Sequence[LinearTerm]) -> TrialFit:
    """Return the best trial near the given shapes."""
    best = TrialFit(space, peaks, linear)
    moves = best.moves()
    if not moves.size:
        return best
    shapes = np.array([peak.shape for peak in peaks]).ravel()
    is_varied: Any = moves.any(axis=0)
    limits = np.tile([(-np.inf, np.inf), space.log_taus, (LEAST_BETA, MOST_BETA)], (len(peaks), 1))
    low, high = np.where(is_varied, limits.T, shapes)
    floor = _FLOOR * float(space.samples.target @ space.samples.target)

    damping = 1e-3
    for _ in range(_MOST_STEPS):
        jacobian = moves @ best.projected_slopes
        downhill = jacobian @ best.residuals
        outward = downhill @ moves
        is_stopped = is_varied & np.where(outward < 0, shapes <= low, shapes >= high)
        if is_stopped.any():
            is_free: Any = ~moves[:, is_stopped].any(axis=1)
            jacobian, downhill = jacobian * is_free[:, None], downhill * is_free

        # The damping is relative to the misfit, so it fades as the trial gets right.
        normal = jacobian @ jacobian.T
        normal.flat[:: len(normal) + 1] += damping * best.squares + _RIDGE * floor
        normal.flat[:: len(normal) + 1] *= 1 + _RIDGE
        step = np.linalg.solve(normal, downhill)
        if not step @ downhill > _CLOSE * (best.squares + floor) / best.residuals.size:
            break
        step *= min(1.0, _LONGEST_STEP / np.abs(step).max())
        trial_shapes = np.minimum(np.maximum(shapes + step @ moves, low), high)
        moved = zip(best.peaks, trial_shapes.reshape(-1, 3).tolist(), strict=True)
        trial = TrialFit(space, [peak.at(*shape) for peak, shape in moved], linear)
        if trial.squares < best.squares:
            best, shapes, damping = trial, trial_shapes, damping / 5
        else:
            # Enough to halve this step at least
            damping = max(10 * damping, float(step @ normal @ step / (step @ step)) / best.squares)
    return best
