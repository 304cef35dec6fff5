"""Read an HDF5 file in a process of its own: a single wrong byte can make the library hang."""

import importlib.util
import pickle
import signal
import subprocess
import sys
import warnings
from pathlib import Path

from . import _nexus
from ._errors import InputError, warn

_CPU_SECONDS = 3  # a file at the limits of size takes under 1 s
_PROGRAM = f"import sys; sys.path[:] = sys.argv[3:]; import {__name__} as m; m._serve()"


def read_nexus(path: Path, unit: str | None) -> list[_nexus.Histogram]:
    try:
        if importlib.util.find_spec("h5py") is None:
            raise ModuleNotFoundError("No module named 'h5py'")
        command = [sys.executable, "-c", _PROGRAM, str(path), unit or "", *sys.path]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
        if done.returncode < 0:
            raise InputError(f"{path} is a damaged HDF5 file: the library hangs or crashes on it")
        if done.returncode:
            raise RuntimeError(f"cannot read {path}: {done.stderr.decode(errors='replace')}")
        outcome, doubts = pickle.loads(done.stdout)
        if isinstance(outcome, Exception):
            raise outcome
    except ImportError as error:
        raise ModuleNotFoundError(
            f"{path} is an HDF5 file, which needs h5py; install it with 'pip install h5py'",
            name="h5py",
        ) from error
    for doubt in doubts:
        warn(doubt)
    return list(outcome)


def _serve() -> None:
    """Answer with the spectra or an exception, and the warnings."""
    outcome: object
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            importlib.import_module("h5py")  # first, since that can be slow on its own
            signal.setitimer(signal.ITIMER_PROF, _CPU_SECONDS)  # its signal ends the process
            outcome = _nexus.read(Path(sys.argv[1]), sys.argv[2])
        except (InputError, ImportError) as error:
            outcome = error
    doubts = [str(warning.message) for warning in caught if warning.category is UserWarning]
    pickle.dump((outcome, doubts), sys.stdout.buffer)
