"""The command `kwwspecial fit`: its options, and the checks that come before any work."""

import argparse
import math
import os
import sys
from pathlib import Path

from ..._constants import LEAST_B, MOST_B
from ..._platform.system import expand_wildcards
from ..._ufuncs.domain import range_rule
from ...io import InputError
from ..arguments import Parser, number
from ..output import printable

_DESCRIPTION = "Fit KWW lines to every spectrum of a measurement, and print a row for each."
_SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_EXAMPLES = {
    "neutron": "sample.csv vanadium.csv --emax 1 --beta shared --law power --plot fits.png",
    "dielectric": "sweeps.csv --conductivity --beta shared --law vft --output fits.csv",
    "modulus": "20C.csv 40C.csv 60C.csv --labels T=20C,40C,60C --law arrhenius",
}


def _beta(text: str) -> float | str:
    if text == "shared":
        return text
    try:
        if LEAST_B <= float(text) <= MOST_B:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{range_rule('beta')}, or be the word shared, not {text!r}")


def _add_neutron(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        type=Path,
        nargs="+",
        metavar="SAMPLE",
        help="a table, or a DAVE, .inx or NeXus file",
    )
    add(
        "resolution",
        type=Path,
        metavar="RESOLUTION",
        help="a file with one spectrum, or with one for each Q",
    )
    add("--q", type=number, nargs="+", action="extend", help="fit only the spectra with these Q")
    add("--emin", type=number, metavar="E", help="fit above this energy, in meV (default: -emax)")
    add("--emax", type=number, metavar="E", default=math.inf, help="fit below this energy, in meV")
    add("--elastic", action="store_true", help="add an elastic line")
    _add_common(parser, "Q (if any), E, S, sigma", "E,-,S,sigma", "neV to eV (default: meV)")


def _add_sweeps(parser: argparse.ArgumentParser, symbol: str) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="a table of one or more sweeps")
    add("--fmin", type=number, metavar="F", default=0.0, help="the lowest frequency to fit, in Hz")
    add("--fmax", type=number, metavar="F", default=math.inf, help="the highest frequency to fit")
    if symbol == "eps":
        add("--conductivity", action="store_true", help="add sigma_dc / (2 pi f eps_0) to eps''")
    add(
        "--processes",
        type=int,
        choices=(1, 2, 3),
        default=1,
        help="the number of KWW processes (default: 1)",
    )
    order, example = f"frequency, {symbol}', {symbol}''", f"T,f,-,{symbol}',tan_delta"
    _add_common(parser, order, example, "mHz to THz, or rad/s (default: Hz)")


def _add_common(parser: argparse.ArgumentParser, order: str, example: str, units: str) -> None:
    add = parser.add_argument
    add(
        "--beta",
        type=_beta,
        metavar="VALUE|shared",
        help="fix beta at a value, or fit one beta to all spectra",
    )
    add(
        "--law",
        choices=("arrhenius", "vft", "power"),
        help="fit all spectra together, with the slowest tau following this law of the "
        "temperature (arrhenius, vft) or of Q (power)",
    )
    add(
        "--weights",
        choices=("auto", "plain"),
        default="auto",
        help="auto (the default) follows the noise that the data show; plain uses 1/sigma or "
        "1/data, as most other programs do",
    )
    add("--output", type=Path, metavar="CSV", help="write all parameters and their errors")
    add("--plot", type=Path, metavar="FILE", help="save a figure, as .png, .pdf, .svg or the like")
    add = parser.add_argument_group("how to read the files").add_argument
    add(
        "--labels",
        action="append",
        metavar="NAME=VALUES",
        help="label the spectra in the order in which they are read, as in T=250,260,270 (in K), "
        "T=20C,30C, Q=0.5,0.8 or angle=30,60",
    )
    add("--merge", action="store_true", help="take all rows of a file as one spectrum")
    add(
        "--columns",
        help=f"if the headers are not recognised, give the numbers of the columns for {order}, "
        f'separated by commas; or give a name for every column, as in "{example}"',
    )
    add("--unit", help=f"the unit of the axis, if a file states none: {units}")


def make_parser() -> Parser:
    parser = Parser(prog="kwwspecial fit", description=_DESCRIPTION)
    kinds = parser.add_subparsers(dest="kind", required=True)

    def kind(name: str, text: str) -> argparse.ArgumentParser:
        return kinds.add_parser(
            name,
            help=text,
            description=f"Fit {text}.",
            epilog=f"example:\n  kwwspecial fit {name} {_EXAMPLES[name]}\n\n"
            f"To get files to try, run: kwwspecial example {name}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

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


def _check_outputs(inputs: list[Path], output: Path | None, plot: Path | None) -> None:
    taken = list(inputs)
    for option, path in (("--output", output), ("--plot", plot)):
        if path is None:
            continue
        for other in taken:
            if _is_same(path, other):
                raise InputError(f"{option} {path} would overwrite {other}; choose another name")
        if os.path.isdir(path) or not os.path.isdir(path.parent):
            raise InputError(f"{option} {path} is not a file in an existing folder")
        taken.append(path)
    if output and output.suffix.lower() in _SPREADSHEETS:
        raise InputError(
            f"--output writes a CSV file, which must not be named {output.name}; "
            f"name it {output.stem}.csv, which a spreadsheet program can open"
        )


def execute(args: argparse.Namespace) -> int:
    options = vars(args).copy()
    kind, output, plot = (options.pop(name) for name in ("kind", "output", "plot"))
    inputs = [expand_wildcards(options.pop("files"))]
    if kind == "neutron":  # as a shell would, this leaves the last name for the resolution
        *samples, resolution = inputs[0] + expand_wildcards([options.pop("resolution")])
        inputs = [samples, [resolution]]
    try:
        _check_outputs([path for paths in inputs for path in paths], output, plot)
        from .run import run  # here, so that --help does not wait for it

        return run(kind, inputs, options, output, plot)
    except (InputError, ModuleNotFoundError) as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        return 1
