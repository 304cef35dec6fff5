"""The entry points."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from .._platform.system import is_closed_pipe
from .._ufuncs.registry import __version__
from . import checks, countterms, example, findlims, run
from .arguments import Parser
from .interrupts import interruptible

_COMMANDS = {
    "example": example,
    "run": run,
    "findlims": findlims,
    "countterms": countterms,
    "checks": checks,
}
_DESCRIPTION = (
    "Fit measured spectra with the Fourier transform of the stretched exponential "
    "exp(-(t/tau)^beta). To get started, run 'kwwspecial example neutron' or 'kwwspecial example "
    "dielectric'. The commands run, findlims, countterms and checks test the transform itself."
)
_AS_WRITTEN = argparse.RawDescriptionHelpFormatter


def _as_positionals(words: Sequence[str]) -> list[str]:
    """Keep argparse from taking a number like -1e-3 for an option."""
    return list(words) if {"-h", "--help", "--"} & set(words) else ["--", *words]


def _execute(parser: Parser, words: list[str], command: ModuleType | None = None) -> int:
    try:
        try:
            if isinstance(sys.stdout, io.TextIOWrapper):
                # Redirected output on Windows has a code page, which lacks most characters.
                sys.stdout.reconfigure(errors="backslashreplace")
            args = parser.parse_args(words)
            status: int = (command or _COMMANDS[args.command]).execute(args)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except argparse.ArgumentError as error:
        parser.error(str(error))
    except OSError as error:
        reader_has_gone = is_closed_pipe(error)
        if sys.stdout:  # or Python would complain again at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if reader_has_gone:
            return 141
        parser.exit(1, f"{parser.prog}: error: cannot write the output: {error.strerror}\n")
    return status


def main(argv: Sequence[str] | None = None) -> int:
    return interruptible(_kwwspecial, argv)


def _kwwspecial(words: list[str]) -> int:
    if words[:1] == ["fit"]:
        from . import fit  # here, so that the other commands do not wait for it

        return _execute(fit.make_parser(), fit.with_values_attached(words[1:] or ["--help"]), fit)
    parser = Parser(prog="kwwspecial", description=_DESCRIPTION)
    parser.add_argument("--version", action="version", version=f"kwwspecial {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands")
    commands.add_parser("fit", help="Fit every spectrum of a measurement, and print tau and beta.")
    for name, command in _COMMANDS.items():
        text = command.__doc__ or name  # python -OO drops docstrings
        command.add_arguments(
            commands.add_parser(
                name, help=text.splitlines()[0], description=text, formatter_class=_AS_WRITTEN
            )
        )
    if words[:1] == ["run"]:
        words[1:] = _as_positionals(words[1:])
    return _execute(parser, words or ["--help"])


def runkww(argv: Sequence[str] | None = None) -> int:
    """`kwwspecial run`, with the arguments of libkww's program."""
    return interruptible(_runkww, argv)


def _runkww(words: list[str]) -> int:
    parser = Parser(prog="runkww", description=run.__doc__, formatter_class=_AS_WRITTEN)
    parser.add_argument("debug", type=int, help="any integer; it has no effect")
    run.add_arguments(parser)
    return _execute(parser, _as_positionals(words or ["--help"]), run)
