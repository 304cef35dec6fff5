"""Dielectric and mechanical spectra."""

import os
import re

import numpy as np

from ._arguments import Columns, checked
from ._choice import Choice
from ._labels import choose, label_note
from ._quantities import CHI1, CHI2, DIELECTRIC, MODULUS
from ._records import Sweep
from ._series import read_parts
from ._spelling import plain
from ._titles import Layout


def _is_susceptibility(choice: Choice) -> bool:
    """The first column of data tells. If its title is only "real" or the like, the header does."""
    first = choice.data[1]
    if re.search("eps|perm|dielectric", plain(first.title.text)):
        return False
    is_mentioned = re.search(r"(?i)suscept|χ'|\bchi'", "\n".join(choice.table.header))
    return first.quantity in (CHI1, CHI2) or bool(is_mentioned)


def _read(
    path: str | os.PathLike[str], layout: Layout, columns: Columns, unit: str | None, merge: bool
) -> list[Sweep]:
    path, words = checked(path, columns, unit, merge)
    parts = read_parts(path, layout, words, unit, merge)
    name, labels = choose([part.labels for part in parts])
    sweeps = []
    for (values, stated, choice), own in zip(parts, labels, strict=True):
        frequency, storage, loss = values[:, np.isfinite(values).all(axis=0)]
        data_unit, size = choice.data_unit
        real = storage / size if len(choice.data) == 3 else None
        source = f"{choice}; {label_note(name, stated, choice.label_origin)}"
        is_chi = layout is DIELECTRIC and _is_susceptibility(choice)
        fields = frequency, real, loss / size, own[name], name, own, source, data_unit
        sweeps.append(Sweep(*fields, is_susceptibility=is_chi))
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
        tan(delta). It may have the magnitude of eps in place of eps', or a susceptibility.
    columns : str or list, optional
        Use this if the headers are not recognised. Give the numbers of the columns for the
        frequency, eps' and eps'', as in ``"1,2,5"`` or ``[1, 2, 5]``, or a name for every column,
        as in ``"T,f,-,eps',tan_delta"``. The first column has the number 1.
    unit : str, optional
        The unit of the frequency, if the file states none: mHz to THz, or rad/s. The default is Hz.
    merge : bool, optional
        Whether to read all rows as one sweep, as for a master curve.

    Returns
    -------
    list of Sweep

    Raises
    ------
    InputError
        If the file cannot be read, or if it is not clear what it holds.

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
    return _read(path, DIELECTRIC, columns, unit, merge)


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
    path, columns, unit, merge
        These are as for `read_dielectric`, with G' and G'' in place of eps' and eps''. The modulus
        keeps the unit that it has in the file.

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
    return _read(path, MODULUS, columns, unit, merge)
