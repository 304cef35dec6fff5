"""How the readers refuse, warn and say what they assumed, and the limits of size."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A text file at these limits takes about 1.5 GB of memory to read.
MOST_BYTES = 100_000_000
MOST_POINTS = 2_000_000
MOST_SPECTRA = 10_000

FORMATS = "the formats that can be read are text tables and, for neutrons, DAVE, .inx and NeXus"

# Each unit, column and label is stated by the file, given by the user, or assumed.
STATED, GIVEN, ASSUMED = "stated", "given", "assumed"


class InputError(ValueError):
    """A file cannot be read, or it is not clear what it holds. The message says why.

    If the message names an option such as ``--unit``, use the keyword of that name in Python.

    Examples
    --------
    >>> from kwwspecial import io
    >>> try:
    ...     io.read_neutron("missing.txt")
    ... except io.InputError as error:
    ...     print(error)
    cannot read missing.txt: No such file or directory
    """


class ColumnsDoNotFit(InputError):
    """The option --columns was written for a file with other columns."""


def warn(message: str) -> None:
    warnings.warn(message, UserWarning, stacklevel=2)


def require_at_most(limit: int, count: int, things: str, path: Path) -> None:
    if count > limit:
        raise InputError(f"{path} has more than the limit of {limit:,} {things}; split the file")


def as_floats(name: str, given: Any) -> NDArray[np.float64]:
    """Convert the user's numbers without losing a unit or an imaginary part. A mask gives NaN."""
    if (unit := getattr(given, "unit", None) or getattr(given, "units", None)) is not None:
        raise InputError(
            f"{name} has the unit '{unit}'; give plain numbers, with energies in meV and "
            "frequencies in Hz"
        )
    try:
        if np.iscomplexobj(given):
            raise TypeError("it is complex")
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must consist of real numbers: {error}") from None
    if hasattr(given, "filled"):
        values = np.where(given.mask, np.nan, values)
    if np.isinf(values).any():
        raise InputError(f"{name} has an infinite value; use NaN for a point that is missing")
    return values
