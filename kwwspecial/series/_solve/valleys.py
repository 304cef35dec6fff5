"""Enlarge the errors of a fit whose minimum lies in a curved valley.

If two terms overlap, one can make up for the other over a wide range of parameters. A standard
error describes only the tangent of that valley. Where beta turns round along the valley, the
tangent does not change beta at all, and its error comes out many times too small.

So each shape *walks* away from its best value, in both directions, while the free parameters
follow. The errors must then cover all the points that these walks have met. The *distance* of a
point is the root of the rise of chi-squared, which in a straight valley is its number of errors.
"""

from collections.abc import Iterator

import numpy as np

from ..._estimation.functions import Array
from .covariance import Errors
from .descent import descend, moved
from .search import sought_terms
from .spectra import Position, Spectra

# A walk ends at this distance.
REACH = 3.0
# No point on the way may lie more errors from the fit than this. It is above REACH, so that a
# valley that is only slightly lopsided keeps its standard errors.
_MOST_ERRORS = 4.0
# A step is at most this share of a typical change, so that the other parameters can follow it.
_LONGEST_STEP = 0.75
_MOST_STEPS, _GROWTH = 6, 1.5


def shortfalls(variances: Array, changes: Array) -> Array:
    """Return the share of each squared change that a variance lacks. It is negative if none."""
    return _MOST_ERRORS**-2 - variances / changes**2


def cover_valleys(
    spectra: Spectra, best: Position, is_held: Array, errors: Errors
) -> tuple[Array, Array]:
    """Walk, and enlarge the errors. Return the spectrum and the values of each point on the way."""
    rows, values = map(np.concatenate, zip(*_walks(spectra, best, is_held, errors), strict=True))
    cover(spectra, errors, rows, values - best.values[rows])
    return rows, values


def cover(spectra: Spectra, errors: Errors, rows: Array, changes: Array) -> None:
    """Enlarge the covariance where these points lie too many errors from a KWW process's fit.

    It grows towards the farthest point, so that the errors of derived quantities follow.
    """
    model = spectra.model
    for column in [*model.relaxation, *map(model.amplitude_of, model.processes)]:
        shares = shortfalls(errors.covariance[rows, column, column], changes[:, column])
        short = np.flatnonzero(shares > 0)
        farthest = {rows[n]: n for n in short[shares[short].argsort()]}  # a row keeps its last one
        for row, n in farthest.items():
            errors.covariance[row] += shares[n] * np.outer(changes[n], changes[n])


def _walks(
    spectra: Spectra, best: Position, is_held: Array, errors: Errors
) -> Iterator[tuple[Array, Array]]:
    """Yield the spectra and the values of the fits, and then those after each step of all walks."""
    yield best.rows, best.values
    model = spectra.model
    shapes = [column for term in sought_terms(spectra) for column in model.own_shapes(term)]
    rows, columns = np.tile(np.nonzero(~is_held & np.isin(range(len(model.names)), shapes)), 2)
    signs = np.repeat([1, -1], len(rows) // 2)

    # The first step follows the tangent, and ends the walk if the valley is straight.
    sigma = np.sqrt(np.abs(errors.covariance[rows, columns, columns]))
    steps = errors.inverse[rows, columns]
    steps *= (signs * _MOST_ERRORS * sigma / _own(steps, columns))[:, None]
    here, distances = best.take(rows), np.zeros(len(rows))
    for _ in range(_MOST_STEPS):
        if not len(columns):
            return
        there = _step(spectra, here, np.nan_to_num(steps), columns, is_held)
        rows, steps = there.rows, np.nan_to_num(there.values - here.values)
        reached = np.sqrt(np.maximum(there.squares - best.squares[rows], 0) / errors.unit[rows])
        is_beyond = ~(reached < REACH)
        used = np.where(is_beyond, (REACH - distances) / (reached - distances), 1)
        yield rows, here.values + np.nan_to_num(used)[:, None] * steps

        goes_on = ~is_beyond & (_own(steps, columns) != 0)
        here, distances = there.take(goes_on), reached[goes_on]
        columns, steps = columns[goes_on], _GROWTH * steps[goes_on]


def _own(values: Array, columns: Array) -> Array:
    """Return for each walk the entry of the shape that it moves."""
    return values[np.arange(len(columns)), columns]


def _step(
    spectra: Spectra, here: Position, steps: Array, columns: Array, is_held: Array
) -> Position:
    """Move each walk's own shape, and let the free parameters descend from their expected place."""
    rows, walks = here.rows, np.arange(len(columns))
    longest = _LONGEST_STEP * spectra.units[rows, columns]
    steps = steps * (longest / np.maximum(np.abs(_own(steps, columns)), longest))[:, None]
    # `moved` would shorten the whole step for the sake of a parameter that has no effect.
    start, held = moved(spectra, here, steps), is_held[rows]
    target = np.clip(here.values + steps, spectra.low[rows], spectra.high[rows])
    start[walks, columns], held[walks, columns] = _own(target, columns), True
    return descend(spectra, rows, start, held)
