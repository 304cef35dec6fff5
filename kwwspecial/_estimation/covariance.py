"""The inverse of the normal equations, also where they are singular."""

import numpy as np

from .functions import Array

# Of the normal equations with a unit diagonal. A smaller eigenvalue is rounding.
LEAST_EIGENVALUE = 1e-14
# A parameter is undetermined if it has more than this share in a change that has no effect.
_LEAST_SHARE = 1e-4


def invert(normal: Array, units: Array | float = 1.0) -> tuple[Array, Array]:
    """Return the inverse of each matrix, and which parameters it leaves undetermined.

    Those get huge variances, and the others keep theirs. `units` are typical changes of the
    parameters, which matter only for those without any effect.
    """
    effects = np.sqrt(np.diagonal(normal, axis1=-2, axis2=-1))
    scales = np.divide(1, effects, out=np.ones(effects.shape) * units, where=effects > 0)
    both = scales[..., :, None] * scales[..., None, :]
    scaled = normal * both  # what has overflowed counts as undetermined
    eigenvalues, vectors = np.linalg.eigh(np.where(np.isfinite(scaled), scaled, 0))
    eigenvalues = eigenvalues[..., None, :]
    inverse = (vectors / np.maximum(eigenvalues, LEAST_EIGENVALUE)) @ vectors.mT
    shares = np.sum(vectors**2 * (eigenvalues < LEAST_EIGENVALUE), axis=-1)
    return inverse * both, shares > _LEAST_SHARE
