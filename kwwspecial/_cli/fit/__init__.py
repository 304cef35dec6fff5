"""The command `kwwspecial fit`: its options."""

import argparse
import math
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._constants import LEAST_B, MOST_B
from ..._platform.system import expand_wildcards
from ..._ufuncs.domain import range_rule
from ...io import InputError
from ..arguments import Parser, number
from ..example import fit_command
from ..output import printable

_DESCRIPTION = (
    "Fit every spectrum of a measurement with the Fourier transform of the KWW function "
    "exp(-(t/tau)^beta), and print tau and beta for each spectrum. To see the options and an "
    "example, name the kind of measurement, as in 'kwwspecial fit neutron --help'."
)
_CAN_START_WITH_A_DASH = "--emin", "--emax", "--tmin", "--tmax", "--columns"
# Scripts may use these, which were unambiguous before further options were added.
_ABBREVIATIONS = {"--b": "--beta", "--c": "--columns", "--co": "--columns"}


def _beta(text: str) -> float | str:
    if text in ("shared", "free"):
        return text
    try:
        if LEAST_B <= float(text) <= MOST_B:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{range_rule('beta')}, or be shared or free, not {text!r}")


def _law(text: str) -> str | None:
    from ...series._options import law_tag  # here, so that --help does not wait for it

    try:
        return law_tag(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _one_or_each(convert: Callable[[str], object]) -> Callable[[str], object]:
    """An option takes one value, or one for each process."""
    return lambda text: list(map(convert, _words(text))) if "," in text else convert(text)


def _add_extra(parser: argparse.ArgumentParser, terms: str) -> None:
    parser.add_argument(
        "--extra",
        type=_words,
        action="extend",
        metavar="TERM",
        help=f"add up to three further terms, separated by commas; each is {terms}",
    )


def _add_neutron(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        type=Path,
        nargs="+",
        metavar="SAMPLE",
        help="the spectra to fit, as a text table or as a DAVE, .inx or NeXus file",
    )
    add(
        "resolution",
        type=Path,
        metavar="RESOLUTION",
        help="the measured resolution, with one spectrum for all Q or one for each Q",
    )
    add(
        "--q",
        type=number,
        nargs="+",
        action="extend",
        help="fit only the spectra at these values of Q, in 1/Angstrom",
    )
    add(
        "--emin",
        type=number,
        metavar="E",
        help="fit only above this energy, in meV (default: minus the value of --emax)",
    )
    add(
        "--emax",
        type=number,
        metavar="E",
        default=math.inf,
        help="fit only below this energy, in meV",
    )
    add("--elastic", action="store_true", help="add an elastic line to the model")
    _add_extra(parser, "the word lorentzian, for a wider line")
    add(
        "--background",
        choices=("linear", "constant", "none"),
        default="linear",
        help="the form of the background (default: linear)",
    )
    add(
        "--container",
        type=Path,
        metavar="FILE",
        help="the measured empty cell, with one spectrum for all Q or one for each Q",
    )
    add(
        "--container-scale",
        type=number,
        metavar="FACTOR",
        help="multiply the empty cell by this factor (default: the factor is fitted)",
    )
    _add_common(
        parser,
        "Q (if any), E, S, sigma",
        "E,-,S,sigma",
        "energy: neV, ueV, meV (the default) or eV",
    )


def _add_sweeps(parser: argparse.ArgumentParser, symbol: str) -> None:
    add = parser.add_argument
    add(
        "files",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="a text table with one or more frequency sweeps",
    )
    add("--fmin", type=number, metavar="F", default=0.0, help="the lowest frequency to fit, in Hz")
    add(
        "--fmax",
        type=number,
        metavar="F",
        default=math.inf,
        help="the highest frequency to fit, in Hz",
    )
    if symbol == "eps":
        add(
            "--conductivity",
            action="store_true",
            help="add a dc conductivity, whose loss is sigma_dc / (2 pi f eps_0)",
        )
    add(
        "--processes",
        type=int,
        choices=(1, 2, 3),
        default=1,
        help="the number of KWW processes, each of which makes one loss peak (default: 1)",
    )
    _add_extra(parser, "cole-cole or power-law")
    order, example = f"frequency, {symbol}', {symbol}''", f"T,f,-,{symbol}',tan_delta"
    _add_common(parser, order, example, "frequency: mHz to THz, or rad/s (default: Hz)")


def _add_common(parser: argparse.ArgumentParser, order: str, example: str, units: str) -> None:
    add = parser.add_argument
    has_processes = parser.get_default("processes") is not None
    for_each = "; several processes can each have an entry, as in {}" * has_processes
    of_q = ", and power or jump (jump diffusion) over Q" * (not has_processes)
    add(
        "--beta",
        type=_one_or_each(_beta),
        metavar="VALUE|shared",
        help="fix beta at this value; with the word shared, fit one beta to all spectra together"
        + for_each.format("shared,free"),
    )
    add(
        "--law",
        type=_one_or_each(_law),
        help="fit all spectra together, so that the slowest tau follows a law: arrhenius or vft "
        f"(Vogel-Fulcher-Tammann) over the temperature{of_q}"
        + for_each.format("vft,arrhenius or vft,free"),
    )
    for option, end in (("--tmin", "lowest"), ("--tmax", "highest")):
        text = f"the {end} temperature to fit, in the unit of the labels"
        add(option, type=number, metavar="T", help=text)
    add(
        "--weights",
        choices=("auto", "plain"),
        default="auto",
        help="with auto (the default), the weights follow the noise that the data show; with "
        "plain, they are one over the error bar for neutrons and one over the value otherwise, "
        "as in most other programs",
    )
    add(
        "--no-alternatives",
        dest="alternatives",
        action="store_false",
        help="try no other models, except an elastic line for neutrons; this is faster, but you do "
        "not learn how much tau depends on the model",
    )
    add(
        "--compare",
        action="store_true",
        help="also print tau, beta and the goodness of the fit with each of the other models",
    )
    add(
        "--output",
        type=Path,
        metavar="CSV",
        help="save all parameters and their errors in this CSV file",
    )
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="save a figure in this file, whose suffix (such as .png or .pdf) sets the format; "
        "this needs Matplotlib",
    )
    add = parser.add_argument_group("how to read the files").add_argument
    add(
        "--labels",
        action="append",
        metavar="NAME=VALUES",
        help="label the spectra in the order in which they are read, as in T=250,260,270 (in K), "
        "T=20C,30C, Q=0.5,0.8 or angle=30,60; Q or angle without values says what the labels of "
        "an .inx file mean",
    )
    add(
        "--merge",
        action="store_true",
        help="take all rows of a file as one spectrum, as for a master curve",
    )
    add(
        "--columns",
        help=f"if the headers are not recognised, give the numbers of the columns for {order}, "
        f'separated by commas; or give a name for every column, as in "{example}"',
    )
    add("--unit", help=f"if a file does not state it, give the unit of the {units}")


class _Parser(Parser):
    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Keep the words too, so that a suggestion can repeat them."""
        return super().parse_args(args, namespace or argparse.Namespace(words=args))


def make_parser() -> Parser:
    parser = _Parser(prog="kwwspecial fit", description=_DESCRIPTION)
    kinds = parser.add_subparsers(dest="kind", required=True, title="kinds of measurement")

    def kind(name: str, text: str) -> argparse.ArgumentParser:
        return kinds.add_parser(
            name,
            help=text,
            description=f"Fit {text}.",
            epilog="example, in which the first command writes simulated files:\n"
            f"  kwwspecial example {name}\n  {fit_command(name)}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    _add_neutron(kind("neutron", "quasi-elastic spectra, convolved with a measured resolution"))
    _add_sweeps(kind("dielectric", "a permittivity as a function of frequency"), "eps")
    _add_sweeps(kind("modulus", "a mechanical modulus G or E, or the electric modulus M"), "G")
    return parser


def with_values_attached(words: list[str]) -> list[str]:
    """Keep argparse from taking -1e-3, or the columns -,E,S,sigma, for an option."""
    attached: list[str] = []
    for word in words:
        if attached and attached[-1] in _CAN_START_WITH_A_DASH and re.match("-[^-]", word):
            attached[-1] += f"={word}"
        else:
            name, sign, value = word.partition("=")
            attached.append(_ABBREVIATIONS.get(name, name) + sign + value)
    return attached


def execute(args: argparse.Namespace) -> int:
    options = vars(args).copy()
    kind, output, plot, words = map(options.pop, ("kind", "output", "plot", "words"))
    inputs = [expand_wildcards(options.pop("files"))]
    if kind == "neutron":  # as a shell would, this leaves the last name for the resolution
        *samples, resolution = inputs[0] + expand_wildcards([options.pop("resolution")])
        inputs = [samples, [resolution]]
    try:
        from .run import run  # here, so that --help does not wait for it

        return run(kind, inputs, options, output, plot, words)
    except (InputError, ModuleNotFoundError) as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        return 1
