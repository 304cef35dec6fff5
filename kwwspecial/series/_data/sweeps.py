"""A constant, KWW processes and perhaps a conductivity, for a permittivity or a modulus."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..._estimation.doubts import Doubt, DoubtKind, misses_of_sweeps
from ..._estimation.functions import Array, _Conductivity, _Modulus, _Susceptibility
from ..._estimation.guess.samples import Points
from ..._estimation.guess.start import Line, Search, Terms
from ..._estimation.weights.scatter import TINY, correlation_factor
from ..._estimation.weights.sweeps import SweepNoise, is_above_noise, scatter_of_part
from .batch import NOTABLE_FACTOR, Batch, Layout, Problem, Scatter, as_findings
from .inputs import Entry

SUFFIXES = ["", "2", "3"]
FUNCTIONS = {"dielectric": _Susceptibility, "modulus": _Modulus}
AMPLITUDES = {"dielectric": ("eps_inf", "delta_eps"), "modulus": ("constant", "amplitude")}
"""The names of the constant, and of the strength of a process."""


@dataclass
class Window:
    """Cuts sweeps to the frequencies that are fitted."""

    kind: str
    low: float
    high: float
    processes: int
    has_conductivity: bool
    is_plain: bool

    def __post_init__(self) -> None:
        constant, strength = AMPLITUDES[self.kind]
        suffixes, count = SUFFIXES[: self.processes], self.processes
        names = [name + suffix for suffix in suffixes for name in ("tau", "beta")]
        names += [*(strength + suffix for suffix in suffixes), constant]
        names += ["sigma_dc"] if self.kind == "dielectric" else []
        units, of_process = {constant: ""}, {strength: "", "tau": "s", "beta": "", "mean_time": "s"}
        units |= {name + suffix: unit for suffix in suffixes for name, unit in of_process.items()}
        units |= {"sigma_dc": "S/m"} if self.has_conductivity else {}
        links = [(column, 2 * count + column // 2) for column in range(2 * count)]
        self.layout = Layout(names, count, 2 * count, links, units)

    def problem(self, entry: Entry) -> Problem:
        """A ValueError says why the sweep cannot be fitted."""
        sweep, frequency = entry.spectrum, entry.spectrum.frequency
        if not frequency.size:
            raise ValueError("every row has NaN")
        parts = np.array([sweep.loss] if sweep.storage is None else [sweep.storage, sweep.loss])
        chosen = (frequency > 0) & (self.low <= frequency) & (frequency <= self.high)
        doubts = [] if parts.min() > 0 else self._check_signs(frequency, parts, chosen)
        unknowns = 3 * self.processes + self.has_conductivity + len(parts) - 1
        needed = unknowns // len(parts) + 1
        if (count := len(set(frequency[chosen].tolist()))) < needed:
            raise ValueError(
                f"the fit needs {needed} or more frequencies, and {count} lie between "
                f"{self.low:g} and {self.high:g} Hz; the data run from {frequency[0]:g} to "
                f"{frequency[-1]:g} Hz"
            )
        parts = parts[:, chosen]
        least = dict.fromkeys(self.layout.units, 0.0)
        if sweep.storage is None:
            del least[AMPLITUDES[self.kind][0]]
        elif self.kind == "dielectric" and parts[0].min() >= 1 and not sweep.is_susceptibility:
            least["eps_inf"] = 1.0  # data below 1 are a susceptibility or a capacitance
        frequency = frequency[chosen]
        return Problem(frequency, 2 * np.pi * frequency, parts.ravel(), least, doubts)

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
                doubts.append(Doubt(DoubtKind.INPUT, None, message))
                chosen &= ~bad
        return doubts


class SweepBatch(Batch):
    def __init__(self, layout: Layout, problems: Sequence[Problem], is_plain: bool) -> None:
        super().__init__(layout, problems, is_plain)
        self.parts = self._by_part(self.data)
        self.is_complex = self.parts.shape[1] == 2
        part = "complex" if self.is_complex else "imag"
        self.function = FUNCTIONS["dielectric" if "eps_inf" in layout.names else "modulus"](part)
        self.conductivity = _Conductivity(part)
        # Until there is a fit, the weights come from the data.
        size = np.linalg.norm(self.parts, axis=1, keepdims=True)
        sigma = self.parts if is_plain else scatter_of_part(self.parts, size)
        self.weights = 1 / sigma.reshape(self.data.shape)

    def _by_part(self, values: Array) -> Array:
        return values.reshape(len(values), -1, self.x.shape[1])

    def _as_real(self, values: Array) -> Array:
        return np.concatenate([values.real, values.imag], axis=-1) if self.is_complex else values

    def _evaluate(self, rows: Array, shapes: Array) -> Array:
        x, curves, slopes = self.x[rows], [], []
        for column in self.layout.taus:
            tau, beta = np.exp(shapes[:, column, None]), shapes[:, column + 1, None]
            value, _, by_tau, by_beta = self.function.gradient(x, tau, beta, None)
            curves.append(value)
            slopes += [tau * by_tau, by_beta]
        curves.append(np.full(x.shape, float(self.is_complex)))
        if "sigma_dc" in self.layout.names:
            curves.append(self.conductivity.shape(x, 1.0, 1.0, None))
        return self._as_real(np.stack(curves + slopes, axis=1))

    def _search(self, row: int, fixed: list[tuple[float | None, float | None]]) -> Search:
        x, data, sigma = self.x[row], self.data[row], 1 / self.weights[row]
        linear: dict[str, Callable[[Array], Array]] = {}
        if self.is_complex:
            data, sigma = (both[: x.size] + 1j * both[x.size :] for both in (data, sigma))
            linear["constant"] = np.ones_like
        if "sigma_dc" in self.problems[row].least:
            linear["sigma_dc"] = lambda x: self.conductivity.shape(x, 1.0, 1.0, None)
        lines = [Line(self.function, None, tau, beta) for tau, beta in fixed]
        points = Points(x, data, sigma, np.arange(x.size))
        return Search(Terms(self.function, lines, [], linear), x, points)

    def estimate_noise(self, values: Array, curve: Array) -> None:
        strengths = values[:, self.layout.shapes :][:, : self.layout.processes]
        self.noise = SweepNoise(self.parts, self._by_part(curve), strengths.sum(axis=1))

    def sigma(self, curve: Array) -> Array:
        if self.is_plain:
            return self.data
        return self.noise.sigma(self._by_part(curve)).reshape(curve.shape)

    def scatter(self, values: Array, curve: Array, jacobian: Array, inverse: Array) -> Scatter:
        freedom = 1 - np.sum(jacobian * (inverse @ jacobian), axis=1)  # of each residual
        sigma, residuals = self.sigma(curve), self.data - curve
        squares = (residuals / sigma) ** 2
        level = squares.sum(axis=1, keepdims=True) / freedom.sum(axis=1, keepdims=True)
        findings: list[dict[str, float]] = [{}] * len(curve)
        if self.is_plain:
            relative, variances = residuals / self.data, level * sigma**2
        else:
            variances = self.noise.variance(*map(self._by_part, (curve, freedom)))
            most_lags = max(self.x.shape[1] // 20, 3)
            correlation = correlation_factor(residuals / sigma, freedom, most_lags)
            variances = variances.reshape(curve.shape) * correlation[:, None]
            # A value that drowns in the phase noise has no relative residual worth the name.
            is_resolved = self.noise.is_resolved(self._by_part(curve)).reshape(curve.shape)
            relative = is_resolved * residuals / np.maximum(self.data, np.abs(curve) / 2 + TINY)
            relative /= np.sqrt(np.maximum(is_resolved.mean(axis=1, keepdims=True), 1e-9))
            figures = np.sqrt(level[:, 0]), self.noise.phase, self.noise.constant, correlation
            findings = as_findings(("relative", "phase", "constant", "correlation"), figures)
        rms, misses = (
            np.sqrt(np.mean(relative**2, axis=1)),
            misses_of_sweeps(relative, residuals / sigma),
        )
        return Scatter(variances, np.sqrt(level) * sigma, rms, misses, findings, [None] * len(rms))

    def advice(self, row: int, values: Array, squares: Array) -> str:
        frequency = self.problems[row].axis
        shares = squares.reshape(-1, frequency.size).sum(axis=0) / squares.sum()
        if shares.max() > 0.7:
            return f"most of that is one point, at {frequency[shares.argmax()]:.4g} Hz; remove it"
        count = self.layout.processes
        more = f"add a process with --processes {count + 1}" if count < len(SUFFIXES) else ""
        end = max(frequency.size // 5, 1)
        for side, option, share, limit in (
            ("lowest", "--fmin", shares[:end].sum(), frequency[end]),
            ("highest", "--fmax", shares[-end:].sum(), frequency[-end - 1]),
        ):
            if share > 0.5:
                advice = f"the residuals lie at the {side} frequencies, so try {option} {limit:.2g}"
                return f"{advice}, or {more}" if more else advice
        advice = "the residuals cover the whole range, so check the columns"
        return f"{advice}, or {more}" if more else advice


def describe_noise(findings: list[dict[str, float]]) -> str:
    """Say in one line what was found."""
    relative = statistics.median(found["relative"] for found in findings)
    text = f"the data scatter about the fits by {100 * relative:.2g} % of their values"
    phases = [found["phase"] for found in findings if found["phase"] and not found["constant"]]
    constants = [found["constant"] for found in findings if found["constant"]]
    if len(constants) > len(phases):
        count, floor = len(constants), f"a constant noise of {statistics.median(constants):.2g}"
    else:
        count, floor = len(phases), f"a phase noise of {statistics.median(phases or [0]):.1e} rad"
    where = f" in {count} of {len(findings)} spectra" if count < len(findings) else ""
    text += f", and by {floor}{where}" if count else ", and show no phase noise"
    factor = statistics.median(found["correlation"] for found in findings) ** 0.5
    if factor >= NOTABLE_FACTOR:
        text += (
            "; neighbouring residuals are correlated, as they are after smoothing or if the model "
            f"is only approximate, which makes the errors {factor:.2g} times as large"
        )
    return text
