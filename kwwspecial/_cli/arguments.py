"""Argument types, and a parser whose errors are one line."""

import argparse
import math
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from .._constants import LEAST_B, MOST_B
from .._ufuncs.domain import range_rule

KINDS = {"c": 0, "s": 1, "p": 2}
"""The letter that follows "kww" in a function's name, and its `kind` in kww_diagnose."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def exponent(text: str) -> float:
    if not LEAST_B <= (b := number(text)) <= MOST_B:
        raise argparse.ArgumentTypeError(f"{range_rule('b')}, not {text}")
    return b


def positive(text: str) -> float:
    if not 0 < (value := number(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"must be positive and finite, not {text}")
    return value


def count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 10**6):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 to 1000000, not {text}")
    return int(text)


def add_scan_options(parser: argparse.ArgumentParser, kinds: list[str]) -> None:
    """Add the choice of functions, and of the values of b."""
    names = ", ".join(f"{kind} = kww{kind}" for kind in kinds)
    parser.add_argument(
        "--kind", nargs="+", choices=kinds, default=kinds, help=f"{names} (default: all)"
    )
    parser.add_argument(
        "--b-min", type=exponent, default=LEAST_B, help="first b (default: %(default)g)"
    )
    parser.add_argument(
        "--b-max", type=exponent, default=MOST_B, help="last b (default: %(default)g)"
    )
    parser.add_argument(
        "--steps", type=count, default=20, help="evenly spaced values of b (default: 20)"
    )


def exponents(args: argparse.Namespace) -> NDArray[np.float64]:
    if args.b_min > args.b_max:
        raise argparse.ArgumentError(None, f"--b-min {args.b_min} is above --b-max {args.b_max}")
    return np.unique(np.linspace(args.b_min, args.b_max, args.steps))
