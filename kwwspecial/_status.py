"""The negative values by which a single method reports failure."""

from enum import IntEnum


class Status(IntEnum):
    """Why a single method, such as `kwwc_low`, did not reach the accuracy.

    Attributes
    ----------
    TERM_OVERFLOW
        A term of the series is too large for a long double.
    TERM_UNDERFLOW
        A term of the series is too small for a long double.
    CANCELLATION
        The terms cancel so far that rounding errors could exceed the tolerance.
    DIVERGENCE
        The terms of an asymptotic series started to grow.
    TOO_MANY_TERMS
        The series needs more than 200 terms.
    NOT_CONVERGED
        The quadrature's finest two levels disagree, or its nodes miss part of the integrand.

    Examples
    --------
    >>> import kwwspecial as kww
    >>> kww.Status(kww.kwwc_low(10.0, 0.5))
    <Status.DIVERGENCE: -4>
    """

    TERM_OVERFLOW = -1
    TERM_UNDERFLOW = -2
    CANCELLATION = -3
    DIVERGENCE = -4
    TOO_MANY_TERMS = -5
    NOT_CONVERGED = -6


Status.__module__ = "kwwspecial"
