"""Fit each spectrum by itself: from a search, and with weights that follow the fitted curve."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._estimation.covariance import invert
from ..._estimation.doubts import VAGUE
from ..._estimation.functions import Array
from ..._estimation.weights.scatter import is_systematic
from .assignment import assign, first_rivals, slowest_first
from .covariance import Errors
from .descent import descend, minimise
from .search import Search, keep_better, quick_search, sought_terms
from .spectra import Position, Spectra, pooled
from .valleys import cover_valleys

Progress = Callable[[Sequence[Any], str], Iterable[Any]]
# So many spectra are treated between two signs of progress.
_AT_ONCE = 200


def silently(items: Sequence[Any], title: str) -> Iterable[Any]:
    return items


def in_parts(rows: Array, progress: Progress, title: str) -> Iterator[Array]:
    for place in progress(range(len(rows)), title):
        if place % _AT_ONCE == 0:
            yield rows[place : place + _AT_ONCE]


class Unfit(Exception):
    """Some spectra cannot be fitted. The argument has the reason for each row."""


class Solution(NamedTuple):
    """The fits of all spectra, in the solver's parameters."""

    spectra: Spectra
    here: Position
    is_held: Array
    errors: Errors
    has_converged: Array
    rivals: tuple[Position, Array] | None = None
    """Other minima, and by how much their chi-squared is higher."""
    valleys: tuple[Array, Array] | None = None
    """The spectra and the values of points that fit almost as well, if these have been sought."""


def fit_separately(spectra: Spectra, held: Array, order: Array, progress: Progress) -> Solution:
    """`held` is NaN where a value is free. `order` lists the spectra along their labels."""
    rows, is_held, rivals = spectra.rows, ~np.isnan(held), None
    has_several_terms = len(sought_terms(spectra)) > 1
    if has_several_terms:
        search = Search(spectra, held)
        parts = in_parts(rows, progress, "fits")
        minima = pooled([first_rivals(spectra, search.minima(part), is_held) for part in parts])
        here = _finite(minima.take(minima.best()))
    else:
        parts = in_parts(rows, progress, "fits")
        here = _finite(pooled([quick_search(spectra, part, held[part]) for part in parts]))
        is_vague = find_vague(spectra, here, is_held).any(axis=1)
        unclear = np.flatnonzero(is_vague | _has_pattern(spectra, here))
        search_again(spectra, here, unclear, is_held, progress)

    spectra.weighs_cell = True
    for _ in range(0 if spectra.is_plain else 2):
        reweight(spectra, here, estimates_noise=True)
        here = _finite(descend(spectra, rows, here.values, is_held))
    if has_several_terms:
        here, rivals = assign(spectra, pooled([here, minima]), is_held, order)
    reweight(spectra, here, estimates_noise=has_several_terms and not spectra.is_plain)
    values = slowest_first(spectra, here.values, is_held)
    here, has_converged = minimise(spectra, rows, values, is_held)
    errors = Errors(spectra, _finite(here), is_held)
    may_curve = has_several_terms and not spectra.is_plain  # "plain" keeps the usual errors
    valleys = cover_valleys(spectra, here, is_held, errors) if may_curve else None
    return Solution(spectra, here, is_held, errors, has_converged, rivals, valleys)


def search_again(
    spectra: Spectra, here: Position, rows: Array, is_held: Array, progress: Progress
) -> Array:
    """Give these spectra the thorough search. Return the rows where it is clearly better."""
    search = Search(spectra, np.where(is_held, here.values, np.nan))
    parts = in_parts(rows, progress, "starts")
    better = [keep_better(spectra, here, search.minima(part), is_held) for part in parts]
    return np.concatenate([rows[:0], *better])


def reweight(spectra: Spectra, here: Position, estimates_noise: bool = False) -> None:
    """Give all spectra the weights that go with these fits."""
    for batch, places, rows in spectra.by_batch(here.rows):
        curve = spectra.curve(batch, places, here.values[rows])
        curve += spectra.weights_at(batch, places, here.values[rows])[1] * (batch.data - curve)
        if estimates_noise:
            batch.estimate_noise(spectra.model, here.values[rows], curve)
        spectra.weights[batch] = spectra.scale[rows, None] / batch.sigma(curve)


def find_vague(spectra: Spectra, here: Position, is_held: Array) -> Array:
    """Return which tau and beta of each spectrum are in doubt, by a quick estimate of errors.

    The columns are those of the model, and False for all other parameters.
    """
    model = spectra.model
    inverse = invert(here.normal * (~is_held[:, :, None] & ~is_held[:, None, :]))[0]
    variances = np.diagonal(inverse, axis1=1, axis2=2) * spectra.variance(here)[:, None]
    errors = np.sqrt(variances * ~is_held)
    errors[:, model.betas] /= here.values[:, model.betas]
    is_vague = ~(errors < VAGUE) | np.logical_or(*spectra.is_at_bound(here))
    return is_vague & np.isin(range(len(model.names)), model.relaxation)


def _has_pattern(spectra: Spectra, here: Position) -> Array:
    has_pattern = np.zeros(len(here.rows), bool)
    for batch, places, rows in spectra.by_batch(here.rows):
        has_pattern[rows] = is_systematic(spectra.residuals(batch, places, here.values[rows]))
    return has_pattern


def _finite(here: Position) -> Position:
    if (lost := np.flatnonzero(~np.isfinite(here.squares))).size:
        reason = "the fit does not converge; choose a range with one clear peak"
        raise Unfit(dict.fromkeys(lost.tolist(), reason))
    return here
