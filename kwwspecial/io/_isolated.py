"""Read an HDF5 file in a process of its own: a single wrong byte can make the library hang."""

import faulthandler
import functools
import importlib.util
import pickle
import re
import subprocess
import sys
import time
import warnings
from pathlib import Path

from . import _nexus
from ._errors import InputError, warn

# The limit holds for each step, such as opening one group, which takes a millisecond. An array
# gets more time, since the library is slow if each point is stored in a chunk of its own.
_SECONDS_PER_STEP, _POINTS_PER_SECOND = 10, 10_000
_PROGRAM = f"import sys; sys.path[:] = sys.argv[3:]; import {__name__} as m; m._serve()"
_MARK = b"\0kwwspecial\0"  # the answer follows this, whatever Python has printed at its start


def _can_start_python() -> bool:
    """In a frozen or an embedding application, `sys.executable` is the application itself."""
    is_frozen = getattr(sys, "frozen", False) or "__compiled__" in globals()
    return not is_frozen and bool(re.search("(?i)python|pypy", Path(sys.executable or "").name))


def _run(command: list[str]) -> tuple[int, bytes, bytes]:
    """Return the exit status and both outputs. Kill the process when its timer has run out.

    The timer tries to end the process itself, but on Windows that waits for the hanging library.
    """
    from concurrent.futures import ThreadPoolExecutor  # here, so that --help does not wait for it

    pipe = subprocess.PIPE
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe)
    assert child.stdout is not None
    assert child.stderr is not None
    with child, ThreadPoolExecutor(1) as thread:
        try:
            output, errors = thread.submit(child.stdout.read), b""
            for line in child.stderr:
                errors += line
                if b"Timeout (" in line:
                    child.kill()
            return child.wait(), output.result(), errors
        finally:
            child.kill()  # after Ctrl-C


def read_nexus(path: Path, unit: str | None) -> list[_nexus.Histogram]:
    if importlib.util.find_spec("h5py") is None:
        raise ModuleNotFoundError(
            f"{path} is an HDF5 file, which needs h5py; install it with 'pip install h5py'",
            name="h5py",
        )
    if not _can_start_python():
        return _nexus.read(path, unit, lambda points: None)
    command = [sys.executable, "-c", _PROGRAM, str(path), unit or "", *map(str, sys.path)]
    status, output, errors = _run(command)
    _, has_started, answer = output.partition(_MARK)
    if not has_started:
        raise RuntimeError(f"cannot read {path}: {errors.decode(errors='replace')}")
    if status:
        raise InputError(f"{path} is a damaged HDF5 file: the library hangs or crashes on it")
    outcome, messages = pickle.loads(answer)
    if isinstance(outcome, Exception):
        raise outcome
    for message in messages:
        warn(message)
    return list(outcome)


@functools.lru_cache(maxsize=1)  # a new timer takes long, so equal steps share one for a second
def _start_timer(seconds: int, now: int) -> None:
    """End this process after that time. Unlike a thread of Python, this works while C hangs."""
    faulthandler.dump_traceback_later(seconds, exit=True, file=2)


def _allow_step(points: int) -> None:
    _start_timer(_SECONDS_PER_STEP + points // _POINTS_PER_SECOND, int(time.monotonic()))


def _serve() -> None:
    """Answer with the spectra or an exception, and with the warnings."""
    outcome: object
    importlib.import_module("h5py")  # before the limit starts, since this can be slow
    with open(1, "wb", closefd=False) as pipe, warnings.catch_warnings(record=True) as caught:
        pipe.write(_MARK)
        pipe.flush()
        warnings.simplefilter("always", UserWarning)
        try:
            outcome = _nexus.read(Path(sys.argv[1]), sys.argv[2], _allow_step)
        except InputError as error:
            outcome = error
        faulthandler.cancel_dump_traceback_later()
        pickle.dump((outcome, [str(w.message) for w in caught if w.category is UserWarning]), pipe)
