"""Fit each spectrum by itself: from a guess, and with weights that follow the fitted curve."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..._estimation.covariance import invert
from ..._estimation.doubts import VAGUE
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import is_systematic
from .descent import CLOSE, NEAR, Position, Spectra

Progress = Callable[[Sequence[Any], str], Iterable[Any]]


def silently(items: Sequence[Any], title: str) -> Iterable[Any]:
    return items


class Unfit(Exception):
    """Some spectra cannot be fitted. The argument has the reason for each row."""


def fit_separately(spectra: Spectra, held: Array, progress: Progress) -> tuple[Position, Array]:
    """Return the minima, and whether each has been reached. `held` is NaN where a value is free."""
    rows, is_held, is_rough = spectra.rows, ~np.isnan(held), len(spectra.model.processes) == 1
    values, reasons = np.nan_to_num(held), {}
    for row in progress(rows.tolist(), "fits"):
        try:
            values[row, : spectra.model.shapes] = guess(spectra, row, held[row], is_rough)
        except (ValueError, ArithmeticError) as error:
            reasons[row] = str(error)
    if reasons:
        raise Unfit(reasons)
    here = _finite(spectra.descend(rows, values, is_held, NEAR)[0])
    if is_rough:  # that start serves for a clear peak only
        is_vague = find_vague(spectra, here, is_held).any(axis=1)
        unclear = np.flatnonzero(is_vague | _has_pattern(spectra, here))
        guess_again(spectra, here, unclear, is_held, progress)

    for _ in range(0 if spectra.is_plain else 2):
        reweight(spectra, here, estimates_noise=True)
        here = _finite(spectra.descend(rows, here.values, is_held, NEAR)[0])
    reweight(spectra, here)
    here, has_converged = spectra.descend(rows, slowest_first(spectra, here.values), is_held, CLOSE)
    return _finite(here), has_converged


def guess(spectra: Spectra, row: int, held: Array, is_rough: bool = False) -> list[float]:
    batch = spectra.batches[int(spectra.batch_of[row])]
    model, place = spectra.model, spectra.place_of[row]
    pairs = zip(held[model.taus].tolist(), held[model.betas].tolist(), strict=True)
    fixed = [
        (None if log_tau != log_tau else np.exp(log_tau), None if beta != beta else beta)
        for log_tau, beta in pairs
    ]
    search = batch.search(model, place, spectra.weights[batch][place], fixed)
    if is_rough:
        centre, *shapes = search.rough_line().shape
    else:
        peaks = search.start().peaks[: len(fixed)]
        shapes = [x for peak in peaks for x in (np.log(peak["tau"]), peak["beta"])]
        centre = peaks[0]["center"]
    spectra.units[row] = ([1.0, 0.3] * len(fixed) + [search.data.shift])[: model.shapes]
    return [*shapes, centre][: model.shapes]


def guess_again(
    spectra: Spectra, here: Position, rows: Array, is_held: Array, progress: Progress
) -> Array:
    """Give these spectra the full guess, and keep its fit where that is better."""
    values = here.values[rows]
    for place, row in enumerate(progress(rows.tolist(), "starts")):
        held = np.where(is_held[row], here.values[row], np.nan)
        with suppress(ValueError, ArithmeticError):  # the fit at hand remains
            values[place, : spectra.model.shapes] = guess(spectra, row, held)
    return try_start(spectra, here, rows, values, is_held)


def try_start(
    spectra: Spectra, here: Position, rows: Array, values: Array, is_held: Array
) -> Array:
    """Keep the fit from another start where it is better. Return the rows where it clearly is."""
    values = np.where(is_held[rows], here.values[rows], values)
    other = spectra.descend(rows, values, is_held[rows], NEAR)[0]
    gains = (here.squares[rows] - other.squares) / spectra.variance(other)
    here.put(rows[gains > 0], other.take(gains > 0))
    return rows[gains > 1]


def reordered(spectra: Spectra, values: Array, order: Array) -> Array:
    """Return values in which each spectrum has its processes in the order of its row."""
    model, moved = spectra.model, values.copy()
    for columns in (model.taus, model.betas):  # the amplitudes follow from these
        moved[:, columns] = np.take_along_axis(values[:, columns], order, axis=1)
    return moved


def slowest_first(spectra: Spectra, values: Array) -> Array:
    """Two processes can pass each other in a descent."""
    return reordered(spectra, values, np.argsort(-values[:, spectra.model.taus], axis=1))


def reweight(spectra: Spectra, here: Position, estimates_noise: bool = False) -> None:
    """Give all spectra the weights that go with these fits."""
    for batch, places, rows in spectra.by_batch(here.rows):
        curve = spectra.curve(batch, places, here.values[rows])
        if estimates_noise:
            batch.estimate_noise(spectra.model, here.values[rows], curve)
        spectra.weights[batch] = spectra.scale[rows, None] / batch.sigma(curve)


def find_vague(spectra: Spectra, here: Position, is_held: Array) -> Array:
    """Return which tau and beta of each spectrum are in doubt, by a quick estimate of errors."""
    inverse = invert(here.normal * (~is_held[:, :, None] & ~is_held[:, None, :]))[0]
    variances = np.diagonal(inverse, axis1=1, axis2=2) * spectra.variance(here)[:, None]
    errors = np.sqrt(variances * ~is_held)
    errors[:, spectra.model.betas] /= here.values[:, spectra.model.betas]
    is_stuck = (here.values <= spectra.low) | (here.values >= spectra.high)
    return (~(errors < VAGUE) | is_stuck)[:, spectra.model.relaxation]


def _has_pattern(spectra: Spectra, here: Position) -> Array:
    has_pattern = np.zeros(len(here.rows), bool)
    for batch, places, rows in spectra.by_batch(here.rows):
        residuals = batch.data - spectra.curve(batch, places, here.values[rows])
        has_pattern[rows] = is_systematic(residuals * spectra.weights[batch])
    return has_pattern


def _finite(here: Position) -> Position:
    if (lost := np.flatnonzero(~np.isfinite(here.squares))).size:
        reason = "the fit does not converge; choose a range with one clear peak"
        raise Unfit(dict.fromkeys(lost.tolist(), reason))
    return here
