"""Refuse a name for a table or a figure that would do harm."""

import os
from collections.abc import Iterable
from pathlib import Path

from ...io import InputError

_SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def require_other_file(path: Path, taken: Iterable[Path]) -> None:
    for other in taken:
        if _is_same(path, other):
            raise InputError(f"writing {path} would overwrite {other}; choose another name")


def require_csv_name(path: Path) -> None:
    if path.suffix.lower() in _SPREADSHEETS:
        raise InputError(
            f"the table is written as a CSV file, which must not be named {path.name}; "
            f"name it {path.stem}.csv, which a spreadsheet program can open"
        )
