"""Refuse a name for a table or a figure that would do harm."""

import os
import re
import threading
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..._platform.system import is_stream
from ...io import InputError, read_dielectric, read_modulus, read_neutron
from ...io._arguments import described
from ...io._recognition import looks_like_data

_SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# How our tables begin, also after a spreadsheet program has saved them, and how figures begin that
# are text. Their numbers could pass for a measurement.
_OUR_OWN = re.compile(rb"\W*file\W+label\W+tau\W+tau_error\b|%PDF|%!PS|%% Creator|<\?xml|<svg")
_HDF5 = b"\x89HDF"

ONE_AT_A_TIME = threading.RLock()
"""The filters of warnings and the style of Matplotlib are global, so threads must take turns."""


def output_path(path: object, for_open_file: str) -> Path:
    """`for_open_file` is the call that writes the same output to an open file."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(
            f"path must be the name of a file, not {described(path)}; to write to an open file, "
            f"use {for_open_file}"
        )
    return Path(path)


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def _is_measurement(path: Path, reading: dict[str, Any]) -> bool:
    if not path.is_file() or is_stream(path):
        return False
    try:
        with path.open("rb") as file:
            start = file.read(200).replace(b"\0", b"")  # as if UTF-16 were ASCII
    except OSError:
        return False
    if not start or _OUR_OWN.match(start):
        return False
    with ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        for read in (read_dielectric, read_modulus, read_neutron):
            for options in ({}, {"merge": True}, reading):
                with suppress(InputError, ImportError):
                    return bool(read(path, **options))
        # The readers may refuse a measurement for one damaged cell, or because h5py is missing.
        return start.startswith(_HDF5) or looks_like_data(path)


def require_replaceable(path: Path, taken: Iterable[Path], **reading: Any) -> None:
    """`taken` has the files in use, and `reading` the user's options for reading them."""
    for other in taken:
        if _is_same(path, other):
            raise InputError(f"writing {path} would overwrite {other}; choose another name")
    if _is_measurement(path, reading):
        raise InputError(
            f"writing {path} would overwrite a measurement; choose another name, or delete that "
            "file if you no longer need it"
        )


def require_csv_name(path: Path) -> None:
    if path.suffix.lower() in _SPREADSHEETS:
        raise InputError(
            f"the table is written as a CSV file, which must not be named {path.name}; "
            f"name it {path.stem}.csv, which a spreadsheet program can open"
        )
