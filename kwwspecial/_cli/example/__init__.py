"""Write simulated files to try, and print a command that fits them.

The manual uses these files. The comment at the top of each file states its
true parameters. No file is overwritten.
"""

import argparse
import os
import sys
from pathlib import Path

from ..command_line import program, quoted
from ..output import printable

# These commands write no file and need no extra, so that pasting one is always safe.
_FITS = {
    "neutron": "sample.csv vanadium.csv --emax 1 --beta shared --law power",
    "dielectric": "sweeps.csv --conductivity --beta shared --law vft",
    "modulus": "rubber_0C.csv rubber_20C.csv rubber_40C.csv --labels T=0C,20C,40C --law arrhenius",
}


def fit_command(kind: str, folder: Path = Path()) -> str:
    """Return a command that fits the example files in this folder."""
    prefix = "" if folder == Path() else folder.as_posix().removesuffix("/") + "/"
    if prefix.startswith(("-", "~")):  # which would be an option, or a home folder
        prefix = f"./{prefix}"
    words = [quoted(prefix + w) if w.endswith(".csv") else w for w in _FITS[kind].split()]
    return f"{program()} fit {kind} {' '.join(words)}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=list(_FITS), help="the kind of measurement to simulate")
    parser.add_argument(
        "folder",
        type=Path,
        nargs="?",
        default=Path(),
        metavar="FOLDER",
        help="where to write the files; it is created if needed (default: the current folder)",
    )


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _create(path: Path, content: bytes) -> None:
    """Write a file that must not exist yet, and leave no part of it behind after a failure."""
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise


def _write(folder: Path, contents: dict[Path, bytes]) -> list[Path]:
    """Write the files that are missing, and return their paths."""
    missing = [path for path in contents if not os.path.lexists(path)]
    for path, content in contents.items():
        if path not in missing and not _holds(path, content):
            raise FileExistsError(
                f"{path} already exists and is not the example file, so nothing was written; "
                "name another folder at the end of the command"
            )
    if os.path.lexists(folder) and not folder.is_dir():
        raise NotADirectoryError(f"{folder} already exists and is not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path in missing:
        _create(path, contents[path])
    return missing


def execute(args: argparse.Namespace) -> int:
    from .simulation import SIMULATIONS  # here, so that the other commands do not load SciPy

    files = {args.folder / file.name: file for file in SIMULATIONS[args.kind]()}
    try:
        written = _write(args.folder, {path: file.content() for path, file in files.items()})
    except OSError as error:
        reason = f"cannot write to {args.folder}: {error.strerror}" if error.strerror else error
        print(printable(f"error: {reason}"), file=sys.stderr)
        return 1
    for path, file in files.items():
        outcome = f"wrote {path}" if path in written else f"kept {path}, which was already there"
        print(printable(f"{outcome}: {file.subject}"))
    print("\nNow try this command. With --plot fits.png, it also saves a figure.\n")
    print(printable(f"  {fit_command(args.kind, args.folder)}"))
    return 0
