"""The only Python code that knows the operating system."""

import contextlib
import errno
import glob
import io
import os
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

WINDOWS = sys.platform == "win32"

_OPEN_ELSEWHERE = "The file is open in another program. Close it there, and try again."


def expand_wildcards(paths: list[Path]) -> list[Path]:
    """Expand ``*`` and ``?`` in sorted order on Windows, where the shell does not.

    A name that exists, or a pattern without a match, stays as it is. Brackets are literal.
    """
    if not WINDOWS:
        return paths
    expanded = []
    for path in paths:
        pattern = glob.escape(str(path)).replace("[*]", "*").replace("[?]", "?")
        matches = [] if os.path.lexists(path) else sorted(map(Path, glob.glob(pattern)))
        expanded += matches or [path]
    return expanded


def why_unreadable(error: OSError) -> str:
    """Windows calls a pattern without a match an "Invalid argument"."""
    if WINDOWS and error.errno == errno.EINVAL:
        return os.strerror(errno.ENOENT)
    return error.strerror or str(error)


def is_closed_pipe(error: OSError) -> bool:
    """Whether the error says that the reader of standard output has gone, as under ``| head``."""
    if WINDOWS and error.errno == errno.EINVAL and error.filename is None and sys.stdout:
        return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a binary file, which takes the place of `path` only if the block succeeds.

    After any exception the old file is whole, and no other file is left. A symbolic link is
    followed, and an existing file keeps its permissions. A device, a pipe or an open stream is
    written directly. An OSError has a `strerror` that can be shown to the user.
    """
    try:
        old = os.stat(path)
    except FileNotFoundError:
        old = None
    if old and stat.S_ISDIR(old.st_mode):  # Windows would only say "Permission denied"
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    if old and (descriptor := _descriptor(path)) is not None:
        # Opening the name anew would erase what a redirected stream has written so far.
        if stream := {1: sys.stdout, 2: sys.stderr}.get(descriptor):
            stream.flush()
        with open(descriptor, "wb", closefd=False) as file:
            yield file
        return
    if old and not stat.S_ISREG(old.st_mode):
        with open(path, "wb") as file:
            yield file
        return
    try:
        with _renaming(Path(os.path.realpath(path)), old) as file:
            yield file
    except PermissionError as error:
        if _is_open_elsewhere(path):
            raise PermissionError(errno.EACCES, _OPEN_ELSEWHERE, str(path)) from error
        raise


def is_stream(path: Path) -> bool:
    """Whether `replacing` continues this file, since the process has it open for its output."""
    return _descriptor(path) is not None


def _descriptor(path: Path) -> int | None:
    """Recognise /dev/stdout, /dev/fd/3 and the like, and the file that standard output goes to."""
    is_numbered = path.name.isdecimal() and Path(os.path.realpath(path.parent)).name == "fd"
    for number in (int(path.name), 1, 2) if is_numbered else (1, 2):
        with contextlib.suppress(OSError):
            named, opened = os.stat(path), os.fstat(number)
            if named.st_ino and os.path.samestat(
                named, opened
            ):  # a device of Windows has no number
                return number
    return None


@contextlib.contextmanager
def _renaming(target: Path, old: os.stat_result | None) -> Iterator[BinaryIO]:
    """Yield a new file beside the target, and then rename it."""
    if old:
        os.close(os.open(target, os.O_WRONLY))  # a rename would not respect a read-only file
    if old and not os.access(target.parent, os.W_OK):  # the folder takes no new file
        yield (content := io.BytesIO())
        target.write_bytes(content.getvalue())
        return
    temporary = target.with_name(f".kwwspecial-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if old:
                _copy_permissions(old, temporary)
            yield file
        os.replace(temporary, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            temporary.unlink()
        if isinstance(error, OSError) and error.filename == str(temporary):
            raise OSError(error.errno, error.strerror, str(target)) from None
        raise


def _copy_permissions(old: os.stat_result, path: Path) -> None:
    """Copy as much as the user and the file system allow. On Windows, the folder decides."""
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(path, owner, group)
        with contextlib.suppress(OSError):
            os.chmod(path, stat.S_IMODE(old.st_mode))


def _is_open_elsewhere(path: Path) -> bool:
    """Ask Windows for the file alone. Its "Access is denied" does not tell the cause."""
    if sys.platform != "win32":
        return False
    import ctypes
    from ctypes.wintypes import HANDLE

    generic_read, open_existing, sharing_violation = 0x80000000, 3, 32
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel.CreateFileW.restype = HANDLE
    handle = kernel.CreateFileW(str(path), generic_read, 0, None, open_existing, 0, None)
    if handle == HANDLE(-1).value:
        return ctypes.get_last_error() == sharing_violation
    kernel.CloseHandle(HANDLE(handle))
    return False
