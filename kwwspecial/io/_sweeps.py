"""Dielectric and mechanical spectra."""

import os
from pathlib import Path

import numpy as np

from ._columns import Choice, Columns
from ._errors import InputError
from ._labels import choose
from ._quantities import DIELECTRIC, MODULUS, TANGENT
from ._records import Sweep
from ._series import read_parts
from ._text import Floats, Table
from ._titles import Layout


def _unit(choice: Choice) -> tuple[str, float]:
    """Return the unit of the data, which is the loss's if both parts state one, and its size."""
    for column in reversed(choice.data[1:]):
        if column.quantity is not TANGENT and column.unit:
            return column.unit, column.quantity.size_of(column.unit) or 1
    return "", 1


def _read(
    path: Path, layout: Layout, columns: Columns, unit: str | None, merge: bool
) -> list[Sweep]:
    def both_parts(table: Table, choice: Choice, values: Floats) -> Floats:
        for row, column in zip(values[1:], choice.data[1:], strict=True):
            if column.quantity is not TANGENT and not column.unit:
                row *= _unit(choice)[1]
        if (values[0] < 0).any():
            raise InputError(f"{path}: a frequency is negative; a logarithm is not read")
        if len(values) == 2:
            return np.array([values[0], np.zeros_like(values[0]), values[1]])
        frequency, first, second = values
        is_magnitude = choice.data[1].quantity.name.startswith("|")
        with np.errstate(all="ignore"):
            if choice.data[2].quantity is TANGENT:
                storage = first / np.hypot(1, second) if is_magnitude else first
                return np.array([frequency, storage, storage * second])
            if choice.data[1].quantity is TANGENT:
                first = second / first
            elif is_magnitude:
                first = np.sqrt((first - second) * (first + second))
        return np.array([frequency, first, second])

    parts = read_parts(path, layout, columns, unit, merge, both_parts)
    name, labels = choose([part.labels for part in parts])
    sweeps = []
    for (values, _, choice), own in zip(parts, labels, strict=True):
        frequency, storage, loss = values[:, np.isfinite(values).all(axis=0)]
        stated, size = _unit(choice)
        real = storage / size if len(choice.data) == 3 else None
        sweeps.append(
            Sweep(frequency, real, loss / size, own[name], name, own, str(choice), stated)
        )
    return sweeps


def read_dielectric(
    path: str | os.PathLike[str],
    columns: Columns = None,
    unit: str | None = None,
    *,
    merge: bool = False,
) -> list[Sweep]:
    """Read the permittivity over frequency, with a `Sweep` for each temperature.

    Parameters
    ----------
    path : path-like
        A text table. It holds the frequency and either eps'' alone or two of eps', eps'' and
        tan(delta). The magnitude of eps can stand for eps'.
    columns : str, optional
        Where titles do not tell: the numbers of the columns for the frequency, eps' and eps'', as
        in ``"1,2,5"``, or a name for every column, as in ``"T,f,-,eps',tan_delta"``.
    unit : str, optional
        That of the frequency, if the file states none: mHz to THz, or rad/s. The default is Hz.

    Returns
    -------
    list of Sweep

    Raises
    ------
    InputError
        If the file cannot be read, or leaves in doubt what it holds.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from kwwspecial import io
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "film.csv")
    ...     _ = path.write_text("f (kHz),eps',tan delta\\n2,4,0.25\\n1,5,0.1")
    ...     (sweep,) = io.read_dielectric(path)
    >>> print(sweep.frequency, sweep.storage, sweep.loss)
    [1000. 2000.] [5. 4.] [0.5 1. ]
    """
    return _read(Path(path), DIELECTRIC, columns, unit, merge)


def read_modulus(
    path: str | os.PathLike[str],
    columns: Columns = None,
    unit: str | None = None,
    *,
    merge: bool = False,
) -> list[Sweep]:
    """Read G, E or the electric modulus M over frequency, with a `Sweep` for each temperature.

    Parameters
    ----------
    path, columns, unit
        As for `read_dielectric`, with G' and G'' for eps' and eps''. The modulus keeps the file's
        unit.

    Returns
    -------
    list of Sweep

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from kwwspecial import io
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rubber.csv")
    ...     _ = path.write_text("# T = 20 C\\nf,E' (GPa),E'' (MPa)\\n1,0.5,40\\n2,0.6,30")
    ...     (sweep,) = io.read_modulus(path)
    >>> print(sweep.label, sweep.label_name, sweep.storage, sweep.unit)
    20.0 T (C) [500. 600.] MPa
    """
    return _read(Path(path), MODULUS, columns, unit, merge)
