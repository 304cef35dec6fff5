"""Check the arguments of the readers."""

import operator
import os
from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

import numpy as np

Columns = str | Sequence[int | str] | None
"""The option: numbers or names, in a list or with commas between them."""


def described(value: object) -> str:
    is_short = isinstance(value, str | bytes | int | float | None) and len(repr(value)) < 40
    return repr(value) if is_short else f"an object of the type {type(value).__name__}"


def checked(path: Any, columns: Any, unit: Any, merge: Any) -> tuple[Path, list[str]]:
    """Return the path, and the items of `columns` as texts."""
    words = checked_options(columns, unit, merge)
    return _path(path), words


def checked_options(columns: Any, unit: Any, merge: Any) -> list[str]:
    if not (unit is None or isinstance(unit, str)):
        raise TypeError(
            f"unit must be the name of a unit, such as 'kHz' or 'ueV', not {described(unit)}"
        )
    if not (merge is None or (isinstance(merge, int | np.bool_ | np.integer) and merge in (0, 1))):
        raise TypeError(f"merge must be True or False, not {described(merge)}")
    return _words(columns)


def _path(path: Any) -> Path:
    if isinstance(path, str | bytes | os.PathLike):
        name = os.fsdecode(path)
        if "\0" in name or ("\n" in name and not os.path.exists(name)):
            raise TypeError("path must be the name of a file, not its content; save that first")
        return Path(name)
    if hasattr(path, "read"):
        advice = "give the name of the open file, or save its content in a file first"
    elif isinstance(path, list | tuple) and all(isinstance(p, str | os.PathLike) for p in path):
        advice = "read one file at a time"
    else:
        advice = "for arrays or a DataFrame, make an io.Sweep or an io.NeutronSpectrum of them"
    raise TypeError(f"path must be the name of a file, not {described(path)}; {advice}")


def _words(columns: Any) -> list[str]:
    items = columns.split(",") if isinstance(columns, str) else [] if columns is None else columns
    try:
        if not isinstance(items, Iterable) or isinstance(items, Mapping | Set | bytes):
            raise TypeError
        words = [_word(item) for item in items]
    except TypeError:
        raise TypeError(
            "columns must be a list of the numbers of the columns, as in columns=[1, 2, 5], or of "
            f'a name for every column, as in columns="E,-,S,sigma", not {described(columns)}'
        ) from None
    return words if any(words) else []


def _word(item: Any) -> str:
    """None stands for a column that is not needed."""
    if isinstance(item, bool):
        raise TypeError
    return (
        "-"
        if item is None
        else item.strip()
        if isinstance(item, str)
        else str(operator.index(item))
    )
