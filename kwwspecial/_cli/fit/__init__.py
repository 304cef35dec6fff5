"""The command `kwwspecial fit`: its options, and the checks that come before any work."""

import argparse
import importlib
import math
import os
import sys
from pathlib import Path

from ...io import InputError
from ..arguments import Parser, exponent, number
from ..output import printable

_DESCRIPTION = "Fit KWW lines to every spectrum of a measurement, and print a row for each."
_FREQUENCY_UNITS = "mHz to THz, or rad/s (default: Hz)"


def _beta(text: str) -> float | str:
    return text if text == "shared" else exponent(text)


def _add_neutron(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sample", type=Path, metavar="SAMPLE", help="a table, or a DAVE, .inx or NeXus file")
    add("resolution", type=Path, metavar="RESOLUTION", help="one spectrum, or one for each Q")
    add("--q", type=number, nargs="+", action="extend", help="fit only these Q, or other labels")
    add("--emin", type=number, metavar="E", help="fit above this energy, in meV (default: -emax)")
    add("--emax", type=number, metavar="E", default=math.inf, help="fit below this energy")
    add("--elastic", action="store_true", help="add an elastic line")
    _add_common(parser, "Q (if any), E, S, sigma", "E,-,S,sigma", "neV to eV (default: meV)")


def _add_sweeps(parser: argparse.ArgumentParser, symbol: str) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="a table of one or more sweeps")
    add("--fmin", type=number, metavar="F", default=0.0, help="lowest frequency to fit, in Hz")
    add("--fmax", type=number, metavar="F", default=math.inf, help="highest frequency to fit")
    if symbol == "eps":
        add("--conductivity", action="store_true", help="add sigma_dc / (2 pi f eps_0) to eps''")
    add("--processes", type=int, choices=(1, 2, 3), default=1, help="KWW processes (default: 1)")
    order, example = f"frequency, {symbol}', {symbol}''", f"T,f,-,{symbol}',tan_delta"
    _add_common(parser, order, example, _FREQUENCY_UNITS)


def _add_common(parser: argparse.ArgumentParser, order: str, example: str, units: str) -> None:
    add = parser.add_argument
    add("--beta", type=_beta, metavar="VALUE|shared", help="fix beta, or fit one for all spectra")
    add("--output", type=Path, metavar="CSV", help="write all parameters and their errors")
    add("--plot", type=Path, metavar="FILE", help="save a figure, as .png, .pdf, .svg or the like")
    add(
        "--columns",
        help=f"where titles do not tell: the numbers of the columns for {order}, with commas; "
        f'or a name for every column, as in "{example}"',
    )
    add("--unit", help=f"of the axis, where a file states none: {units}")


def make_parser() -> Parser:
    parser = Parser(prog="kwwspecial fit", description=_DESCRIPTION)
    kinds = parser.add_subparsers(dest="kind", required=True)

    def kind(name: str, text: str) -> argparse.ArgumentParser:
        return kinds.add_parser(name, help=text, description=f"Fit {text}.")

    _add_neutron(kind("neutron", "quasi-elastic spectra, convolved with a measured resolution"))
    _add_sweeps(kind("dielectric", "a permittivity over frequency"), "eps")
    _add_sweeps(kind("modulus", "a modulus G or E, or the electric modulus M"), "G")
    return parser


def with_values_attached(words: list[str]) -> list[str]:
    """Keep argparse from taking -1e-3, or the columns -,E,S,sigma, for an option."""
    attached: list[str] = []
    for word in words:
        if attached[-1:] in (["--emin"], ["--emax"], ["--columns"]) and word[:2] != "--":
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def _check_outputs(args: argparse.Namespace) -> None:
    taken = [args.sample, args.resolution] if args.kind == "neutron" else list(args.files)
    for option, path in (("--output", args.output), ("--plot", args.plot)):
        if path is None:
            continue
        for other in taken:
            if _is_same(path, other):
                raise InputError(f"{option} {path} would overwrite {other}; choose another name")
        if os.path.isdir(path) or not os.path.isdir(path.parent):
            raise InputError(f"{option} {path} is no file in an existing folder")
        taken.append(path)


def _require(package: str, user: str) -> None:
    try:
        importlib.import_module(package)
    except ImportError:
        raise InputError(
            f"{user} needs {package}; install it with 'pip install {package}'"
        ) from None


def execute(args: argparse.Namespace) -> int:
    try:
        _check_outputs(args)
        _require("lmfit", "kwwspecial fit")
        if args.plot:
            _require("matplotlib", "--plot")
        from .run import run

        return run(args)
    except (InputError, ModuleNotFoundError) as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        return 1
