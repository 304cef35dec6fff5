"""Compute one value by Wuttke's methods, and print it with its algorithm and number of terms.

Algorithm: 0 closed form, 1 small-w series, 2 quadrature, 3 large-w series.
A single method that cannot reach the accuracy gives a negative status as its value.
"""

import argparse
import math
import sys

from .._constants import LEAST_B, MOST_B
from .._status import Status
from .._ufuncs import registry
from .arguments import KINDS, exponent, number
from .output import is_terminal

_METHODS = {
    "a": registry.kww_diagnose,
    "l": registry._diagnose_low,
    "m": registry._diagnose_mid,
    "h": registry._diagnose_hig,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS, help="c cosine, s sine transform, p primitive")
    parser.add_argument(
        "method",
        choices=_METHODS,
        help="a automatic, l small-w series, m quadrature, h large-w series",
    )
    parser.add_argument("b", type=exponent, help=f"exponent, from {LEAST_B:g} to {MOST_B:g}")
    parser.add_argument("w", type=number, help="the angular frequency times tau")


def execute(args: argparse.Namespace) -> int:
    if args.w == 0 and args.method != "a":
        raise argparse.ArgumentError(None, "w = 0 has a closed form; use method a")
    value, algorithm, terms = _METHODS[args.method](abs(args.w), args.b, KINDS[args.kind])
    if value < 0:
        if is_terminal(sys.stderr):  # libkww's scripts stop at any output there
            print(f"the method failed: {Status(int(value)).name}", file=sys.stderr)
    elif args.kind != "c":
        value = math.copysign(value, args.w)
    print(f"{value:#.19g} {algorithm} {terms}")
    return 0
