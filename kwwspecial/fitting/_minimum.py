"""What the Jacobian tells about a fit's end: whether it is a minimum, and how well defined."""

import numpy as np

from .._estimation.covariance import LEAST_EIGENVALUE, invert
from .._estimation.functions import Array
from ._objective import Neighbourhood, Objective

# A point counts as the minimum if it is within this many standard errors of it ...
_CLOSE = 0.1
# ... or, for exact data, if the model is within this share of the data's size.
_EXACT = 1e-7
# The dampings that a step is tried with, over the square of the data's size
_DAMPINGS = (1e-16, 1e-9, 1e-6, 1e-4, 1e-2, 1.0)
# These steps suffice to follow a valley, when all but tau and beta is linear.
_MOST_STEPS = 30


def _least_gain(here: Neighbourhood) -> float:
    """A smaller fall in the sum of squares does not matter."""
    return max(_CLOSE**2 * here.variance, (_EXACT * here.size) ** 2)


def _gauss_newton(here: Neighbourhood, moving: Array, damping: float) -> tuple[Array, float]:
    """Return a step in the coordinates, and the fall in the sum of squares that it promises."""
    rows = here.jacobian * (here.scales * moving / here.size)[:, None]
    downhill = -(rows @ here.residuals) / here.size
    normal = rows @ rows.T
    normal[np.diag_indices_from(normal)] *= 1 + LEAST_EIGENVALUE
    step = np.linalg.solve(normal + damping * np.eye(len(rows)), downhill)
    return step, float(step @ downhill) * here.size**2


def better_position(here: Neighbourhood) -> Array | None:
    """Return parameters that fit clearly better, or None at a minimum.

    A promise is not enough, since it fails in a curved valley: each step is tried.
    """
    objective, best, least = here.objective, None, here.squares - _least_gain(here)
    for damping in _DAMPINGS:
        step, promise = _gauss_newton(here, ~here.is_held, damping)
        if not here.squares - promise < least:
            break
        values = here.values_at(step)[0]
        try:
            objective.move_to(values)
            with np.errstate(all="ignore"):
                squares = float(np.sum(objective.residuals() ** 2))
        except (ArithmeticError, ValueError):  # outside the domain of a foreign function
            continue
        finally:
            objective.move_to(here.origin)
        if squares < least:
            best, least = values, squares
    return best


def least_squares_nearby(objective: Objective) -> float:
    """Move to the nearest minimum without lmfit, and return the sum of squares there."""
    for _ in range(_MOST_STEPS):
        here = Neighbourhood(objective)
        if not np.isfinite(here.jacobian).all() or (better := better_position(here)) is None:
            break
        objective.move_to(better)
    return here.squares


def pull_on_bound(here: Neighbourhood, index: int) -> float:
    """Return how many standard errors beyond its bound the data would put a parameter."""
    moving = ~here.is_held
    moving[index] = False
    held = _gauss_newton(here, moving, _DAMPINGS[0])[1]
    moving[index] = True
    gain = _gauss_newton(here, moving, _DAMPINGS[0])[1] - held
    return 0.0 if gain < _least_gain(here) else (gain / here.variance) ** 0.5


def covariance(here: Neighbourhood) -> tuple[Array, Array]:
    """Return the inverse of the normal equations, and which parameters they leave undetermined.

    Those get huge variances, and the others keep theirs. A parameter at a bound counts as free:
    the data cannot tell that it lies exactly there.
    """
    has_effect = here.effects * here.scales > LEAST_EIGENVALUE * here.size
    rows = here.jacobian * has_effect[:, None]
    return invert(rows @ rows.T, here.scales / here.size)
