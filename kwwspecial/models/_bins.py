"""The mean of the spectrum over bins, to 1e-10 relative however narrow or remote they are."""

import numpy as np

from .._ufuncs.registry import kwwc, kwwp, kwwpc
from ._arguments import Floats, parameters

# Gauss-Legendre with three points, on a bin of unit width
_NODES = np.sqrt(0.15) * np.array([[-1.0], [0.0], [1.0]])
_WEIGHTS = np.array([[5.0], [8.0], [5.0]]) / 18

# A difference of primitives loses the digits of (distance / width), times at most 15.
# Bins narrower than this share of their distance from zero take the Gauss rule instead.
_NARROW = 1e-3
# The Gaussian's logarithm is up to 1500 times as steep as that of omega.
_NARROW_GAUSSIAN = 1e-4
# Q is flat over this much of omega tau, at every beta.
_FLAT = 1e-25


def bin_means(edges: Floats, widths: Floats, tau: Floats, beta: Floats) -> Floats:
    """Return the mean of `spectrum` between neighbours along the last axis of `edges`.

    `widths` are the positive distances between them, which a caller may know more
    precisely than a subtraction would give. `tau` and `beta` are constant along that axis.
    The caller silences floating-point warnings.
    """
    x = edges * tau
    primitive, tail = kwwp(x, beta), kwwpc(np.abs(x), beta)
    # Whichever of P and pi/2 - P is the smaller cancels less.
    in_tail = (tail[..., 1:] + tail[..., :-1] < np.pi / 2) & ((x[..., 1:] > 0) == (x[..., :-1] > 0))
    area = np.where(
        in_tail, tail[..., 1:] - tail[..., :-1], primitive[..., 1:] - primitive[..., :-1]
    )
    means: Floats = np.abs(area) / np.pi / widths

    share = np.where(beta == 2, _NARROW_GAUSSIAN, _NARROW)
    narrow = widths <= share * np.abs(edges[..., 1:]) + _FLAT / tau
    if narrow.any():
        centres = edges[..., 1:] / 2 + edges[..., :-1] / 2
        centre, width, time, exponent = (
            np.broadcast_to(values, means.shape)[narrow] for values in (centres, widths, tau, beta)
        )
        samples = kwwc((centre + _NODES * width) * time, exponent)
        means[narrow] = (_WEIGHTS * samples).sum(axis=0) * (time / np.pi)
    return means


def centred_means(omega: Floats, width: Floats, tau: float, beta: float) -> Floats:
    """Return the mean of `spectrum` over a bin about each point; a width may be 0."""
    line = parameters("spectrum", tau, beta)
    with np.errstate(all="ignore"):
        edges = np.stack([omega - width / 2, omega + width / 2], axis=-1)
        return bin_means(edges, np.diff(edges), *line)[..., 0]
