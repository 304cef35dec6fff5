"""The judgement of a fit. Whoever has made the fit supplies the figures."""

import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._constants import MOST_B
from .functions import Array
from .weights.scatter import is_systematic, typical_variance

# Beyond this share of tau or beta, a standard error is no guide.
VAGUE = 0.3
# A change of ln tau below this never causes a doubt, however small the error is.
SAME_TAU = 0.02
# Noise does not feign a peak so sharp that the error of tau is below this share.
_SHARP = 0.02
# Within an error of tau below this share, the model is as good as linear.
_LINEAR = 0.05
# A fit with a tau far beyond its error bar must be worse by this many standard errors.
_EXCLUDED = 3.0
_TRIED = 7.0  # how far beyond, in standard errors
# Noise can put a true value beyond its bound, but hardly by this many standard errors.
_SIGNIFICANT = 4.0
# A spectrum is missed beyond this reduced chi-squared, or by this share of its peak.
_MOST_CHI_SQUARED, _FAR = 3.0, 0.1
# A sweep is missed beyond this rms of the relative residuals, or the second one with a pattern.
_MOST_RMS, _MOST_SYSTEMATIC_RMS = 0.2, 0.03


class DoubtKind(enum.Enum):
    """The reasons for which a fit can be doubtful.

    The section :ref:`doubts` of the manual describes each member, with its threshold.

    Examples
    --------
    >>> from kwwspecial import series
    >>> series.DoubtKind.MISFIT.value
    'misfit'
    """

    UNDETERMINED = "undetermined"
    POORLY_DETERMINED = "poorly determined"
    PEAK_OUTSIDE = "peak outside"
    AT_LIMIT = "at limit"
    NOT_CONVERGED = "not converged"
    MISFIT = "misfit"
    ELASTIC_LINE = "elastic line"
    REJECTS_SHARED_BETA = "rejects shared beta"
    REJECTS_LAW = "rejects law"
    LEFT_OUT = "left out"
    PROCESS_ORDER = "process order"
    INPUT = "input"
    MODEL_DEPENDENT = "model dependent"


class Scope(enum.Enum):
    """What a doubt concerns.

    Attributes
    ----------
    INPUT
        The data or their file. No choice of model removes such a doubt.
    SPECTRUM
        The fit of one spectrum as a whole.
    PARAMETER
        One parameter of that fit.
    MEASUREMENT
        All spectra of a joint fit, or a parameter that they share.

    Examples
    --------
    >>> from kwwspecial import series
    >>> series.Scope.INPUT.value
    'input'
    """

    INPUT = "input"
    SPECTRUM = "spectrum"
    PARAMETER = "parameter"
    MEASUREMENT = "measurement"


@dataclass(frozen=True)
class Doubt:
    """A reason not to trust a fit.

    Attributes
    ----------
    kind : DoubtKind
        The reason, in a form that a program can test.
    parameter : str or None
        The name of the parameter that the doubt concerns, if there is one.
    message : str
        The reason in words, with the figure that raised it.
    scope : Scope
        Whether the doubt concerns the input, the spectrum, a parameter or the whole measurement.
    cause : str
        What would explain the doubt, if a trial fit has shown that. Otherwise it is "".

    Examples
    --------
    >>> from kwwspecial import series
    >>> print(series.Doubt(series.DoubtKind.MISFIT, None, "the fit misses the data"))
    the fit misses the data
    """

    kind: DoubtKind
    parameter: str | None
    message: str
    scope: Scope = field(default=None, compare=False)  # type: ignore[assignment]  # see below
    cause: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        """Without a scope, as in a doubt that version 0.4 stored, the other fields tell it."""
        if self.scope is None:
            scope = Scope.SPECTRUM if self.parameter is None else Scope.PARAMETER
            vars(self)["scope"] = Scope.INPUT if self.kind is DoubtKind.INPUT else scope

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __str__(self) -> str:
        return self.message


def messages(doubts: Sequence[Doubt]) -> list[str]:
    """Doubts about several parameters can share a message."""
    return list(dict.fromkeys(doubt.message for doubt in doubts))


class Estimate(NamedTuple):
    """What a fit has found for a free parameter."""

    name: str
    role: str
    """It is "tau", "beta", or "" for any other parameter."""
    value: float
    error: float
    is_undetermined: bool = False
    bound: str = ""
    """It is "lower" or "upper" if a tau is at a bound, or a beta at the end of its range."""
    pull: float = 0.0
    """By how many standard errors the data would put a beta beyond its bound."""


def doubts_of_parameters(estimates: Sequence[Estimate]) -> list[Doubt]:
    lost = [e for e in estimates if e.is_undetermined or (e.role == "tau" and e.error > e.value)]
    doubts = []
    if lost:
        reason = "the fit does not depend on their separate values"
        if not any(estimate.is_undetermined for estimate in lost):
            reason = f"the error of {lost[0].name} is {lost[0].error / lost[0].value:.2g} times "
            reason += "its value"
        message = (
            f"the data do not determine {', '.join(estimate.name for estimate in lost)}; {reason}; "
            "fix a parameter, leave out a term, or fit a wider range"
        )
        doubts = [Doubt(DoubtKind.UNDETERMINED, estimate.name, message) for estimate in lost]
    for estimate in estimates:
        name, role, value, error, _, bound, pull = estimate
        if not role or estimate in lost:
            continue
        # A Gaussian has beta = 2, so that end is a sound result unless the data want more.
        if bound and (role == "tau" or value < MOST_B / 2 or pull > _SIGNIFICANT):
            message = f"{name} has run into its {bound} bound, {value:.3g}"
            doubts.append(Doubt(DoubtKind.AT_LIMIT, name, message))
        elif not error <= VAGUE * value:
            doubts.append(poorly_determined(name, error / value))
    return doubts


def poorly_determined(name: str, share: float) -> Doubt:
    size = f"{100 * share:.0f} % of" if share < 10 else f"{share:.2g} times"
    message = f"{name} is poorly determined: its error is {size} its value"
    return Doubt(DoubtKind.POORLY_DETERMINED, name, message)


class OtherTau(NamedTuple):
    """A value of tau that the error bar excludes, and that is worth a second fit."""

    tau: float
    kind: DoubtKind

    def doubt(self, name: str, rise: float, unit: str = "") -> Doubt | None:
        """`rise` is that of chi-squared, with tau held at this value."""
        if not rise < _EXCLUDED**2:
            return None
        start = f"{name} is less certain than its error bar says"
        if self.kind is DoubtKind.PEAK_OUTSIDE:
            start = f"the data do not determine {name}; its peak may lie far outside them"
        value = f"{self.tau:.2g} {unit}".rstrip()
        message = f"{start}, since {name} = {value} fits almost as well"
        return Doubt(self.kind, name, message)


def other_taus(tau: float, error: float, omega: Array | None) -> list[OtherTau]:
    """Return the values to try. `omega` has the frequencies of a sweep.

    The flank of a loss peak can look like its start, with a little noise. A line can also trade its
    tau against its beta along a curved valley. In both cases, the standard error is too small.
    """
    others = []
    if omega is not None and _SHARP * tau < error <= VAGUE * tau:
        sizes = np.abs(omega[omega != 0])
        slowest, fastest = 1 / float(sizes.min()), 1 / float(sizes.max())  # peaks at the two ends
        far = 30 * max(tau, slowest) if tau**2 > slowest * fastest else min(tau, fastest) / 30
        others.append(OtherTau(far, DoubtKind.PEAK_OUTSIDE))
    if _LINEAR * tau < error <= VAGUE * tau:
        factor = math.exp(_TRIED * error / tau)
        others += [OtherTau(x, DoubtKind.POORLY_DETERMINED) for x in (tau / factor, tau * factor)]
    return others


def misses_of_spectra(data: Array, curve: Array, sigma: Array, chi_squared: Array) -> list[str]:
    """Say for each row by how much the curve misses the spectrum, or nothing if it does not.

    `chi_squared` is the reduced one. It is NaN where `sigma` tells only the form of the noise.
    """
    residuals = (data - curve) / sigma
    # Noise that is larger than the error bars is no fault of the model.
    is_high = chi_squared > _MOST_CHI_SQUARED * np.maximum(typical_variance(residuals), 1)
    shares = np.abs(data - curve) / np.abs(data).max(axis=-1, keepdims=True)
    # Error bars are no measure of data that are far smoother than they suggest.
    is_credible = np.isfinite(chi_squared) & (np.mean(np.diff(residuals) ** 2, axis=-1) > 0.2)
    shares = np.where(is_credible[:, None] & (np.abs(residuals) < _SIGNIFICANT), 0, shares)
    is_far = is_systematic(residuals) & (shares.max(axis=-1) > _FAR)
    misses = [""] * len(data)
    for row in np.flatnonzero(is_far):
        misses[row] = f"the residuals reach {100 * shares[row].max():.0f} % of the peak"
    for row in np.flatnonzero(is_high):
        misses[row] = f"the reduced chi-squared is {chi_squared[row]:.3g}"
    return misses


def misses_of_sweeps(relative: Array, weighted: Array | None = None) -> list[str]:
    """The same for relative residuals, in which each part follows the other along a row.

    A pattern is sought in the `weighted` residuals, if they are not the same.
    """
    rms = np.sqrt(np.mean(relative**2, axis=-1))
    has_pattern = is_systematic(relative if weighted is None else weighted)
    is_missed = (rms > _MOST_RMS) | ((rms > _MOST_SYSTEMATIC_RMS) & has_pattern)
    texts = (f"the rms of the relative residuals is {100 * value:.1f} %" for value in rms.tolist())
    return [text if miss else "" for text, miss in zip(texts, is_missed, strict=True)]


def misfit(figure: str, advice: str, cause: str = "") -> Doubt:
    return Doubt(
        DoubtKind.MISFIT, None, f"the fit misses the data: {figure}; {advice}", cause=cause
    )
