"""Dielectric and mechanical sweeps: the window, the points that are usable, and the wording."""

import statistics
from dataclasses import dataclass

import numpy as np

from ..._estimation.doubts import Doubt, DoubtKind
from ..._estimation.functions import Array
from ..._estimation.weights.sweeps import is_above_noise
from .._model.model import Model
from .batch import NOTABLE_FACTOR, Problem
from .glitches import doubt_of, is_absurd
from .inputs import Entry
from .sweep_batch import SweepBatch, SweepProblem
from .technique import Goodness, Technique


@dataclass
class Sweeps(Technique):
    batch = SweepBatch
    goodness = Goodness("rms", "rms relative residual", "rms_relative_residual", 0.5, 100, "%")
    span, sees_flanks = "{:g} to {:g} Hz", True
    has_weak_ends = False

    kind: str
    low: float
    high: float
    is_plain: bool

    def problem(self, entry: Entry, model: Model) -> Problem:
        sweep, frequency = entry.spectrum, entry.spectrum.frequency
        if not frequency.size:
            raise ValueError("every row has NaN")
        parts = np.array([sweep.loss] if sweep.storage is None else [sweep.storage, sweep.loss])
        chosen = (frequency > 0) & (self.low <= frequency) & (frequency <= self.high)
        doubts = []
        if chosen.any() and (absurd := is_absurd(frequency[chosen], parts[:, chosen])).any():
            doubts.append(doubt_of(frequency[chosen][absurd]))
            chosen[chosen] = ~absurd
        doubts += [] if parts.min() > 0 else self._check_signs(frequency, parts, chosen)
        unknowns = len(model.names) - (sweep.storage is None)  # the constant
        needed = unknowns // len(parts) + 1
        if (count := len(set(frequency[chosen].tolist()))) < needed:
            raise ValueError(
                f"the fit needs {needed} or more frequencies, and {count} lie between "
                f"{self.low:g} and {self.high:g} Hz; the data run from {frequency[0]:g} to "
                f"{frequency[-1]:g} Hz"
            )
        parts = parts[:, chosen]
        # Data below 1 are a susceptibility or a capacitance.
        is_permittivity = self.kind == "dielectric" and not sweep.is_susceptibility
        least = np.nan if sweep.storage is None else float(is_permittivity and parts[0].min() >= 1)
        return SweepProblem(frequency[chosen], parts.ravel(), doubts, least_real=least)

    def _check_signs(self, frequency: Array, parts: Array, chosen: Array) -> list[Doubt]:
        """Refuse a part of the wrong sign, and drop from `chosen` what cannot be noise.

        Plain weights cannot serve any point that is not positive.
        """
        symbol, doubts = "eps" if self.kind == "dielectric" else "modulus", []
        size = np.hypot(*parts) if len(parts) == 2 else 1.0
        for name, values in zip([f"{symbol}'", f"{symbol}''"][-len(parts) :], parts, strict=True):
            bad = chosen & (values <= 0)
            if not bad.any():
                continue
            # Noise can turn a small value negative, but not the mean.
            if not np.nansum((values / size)[chosen]) > 0 or (
                self.is_plain and 2 * bad.sum() > chosen.sum()
            ):
                raise ValueError(
                    f"{name} is {values[bad][0]:g} at {frequency[bad][0]:g} Hz, and {bad.sum()} of "
                    f"its {chosen.sum()} values are not positive; check its sign, or leave these "
                    "points out with --fmin and --fmax"
                )
            if not self.is_plain:
                bad[chosen] &= is_above_noise(values[chosen])
            if bad.any():
                message = (
                    f"{name} is {values[bad][0]:g} at {frequency[bad][0]:g} Hz; "
                    f"points that are not positive are left out ({bad.sum()})"
                )
                doubts.append(
                    Doubt(DoubtKind.INPUT, None, message, cause=f"{name} is not positive")
                )
                chosen &= ~bad
        return doubts

    @staticmethod
    def describe_noise(findings: list[dict[str, float]]) -> str:
        relative = statistics.median(found["relative"] for found in findings)
        text = f"the data scatter about the fits by {100 * relative:.2g} % of their values"
        phases = [found["phase"] for found in findings if found["phase"] and not found["constant"]]
        constants = [found["constant"] for found in findings if found["constant"]]
        if len(constants) > len(phases):
            count, floor = len(constants), f"a constant noise of {statistics.median(constants):.2g}"
        else:
            count, floor = (
                len(phases),
                f"a phase noise of {statistics.median(phases or [0]):.1e} rad",
            )
        where = f" in {count} of {len(findings)} spectra" if count < len(findings) else ""
        text += f", and by {floor}{where}" if count else ", and show no phase noise"
        factor = statistics.median(found["correlation"] for found in findings) ** 0.5
        if factor >= NOTABLE_FACTOR:
            text += (
                "; neighbouring residuals are correlated, as they are after smoothing or if the "
                f"model is only approximate, which makes the errors {factor:.2g} times as large"
            )
        return text
