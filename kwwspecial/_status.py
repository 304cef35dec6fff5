"""The negative values by which a single method reports failure."""

from enum import IntEnum


class Status(IntEnum):
    """Why a single method, such as `kwwc_low`, did not reach the accuracy.

    Examples
    --------
    >>> import kwwspecial as kww
    >>> kww.Status(kww.kwwc_low(10.0, 0.5)).name
    'DIVERGENCE'
    """

    TERM_OVERFLOW = -1
    """A term of the series is too large for a long double."""
    TERM_UNDERFLOW = -2
    """A term of the series is too small for a long double."""
    CANCELLATION = -3
    """The terms cancel so far that rounding errors could exceed the tolerance."""
    DIVERGENCE = -4
    """The terms of an asymptotic series started to grow."""
    TOO_MANY_TERMS = -5
    """The series needs more than 200 terms."""
    NOT_CONVERGED = -6
    """The finest two levels of the quadrature disagree, or its nodes miss part of the integrand."""


Status.__module__ = "kwwspecial"
