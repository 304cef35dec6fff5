"""Count the quadrature's evaluations of the integrand, between the limits of the series."""

import argparse

import numpy as np

from .._ufuncs import registry
from .arguments import KINDS, add_scan_options, count, exponents
from .output import print_row, with_progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scan_options(parser, list(KINDS))
    parser.add_argument(
        "--points", type=count, default=200, help="values of w, even in log w (default: 200)"
    )


def execute(args: argparse.Namespace) -> int:
    cases = [(kind, b) for kind in args.kind for b in exponents(args)]
    print_row(f"{'# kind':6} {'b':>12} {'mean':>8} {'most':>6} {'failures':>8}")
    for kind, b in with_progress(cases, "countterms"):
        low, high = (getattr(registry, f"kww{kind}_lim_{series}")(b) for series in ("low", "hig"))
        w = np.geomspace(low, high, args.points)
        value, _, terms = registry._diagnose_mid(w, b, KINDS[kind])
        print_row(f"{kind:6} {b:12.10g} {terms.mean():8.1f} {terms.max():6} {(value < 0).sum():8}")
    return 0
