"""The steps of the command: read, fit, report."""

import argparse
import sys

from ..output import printable, warn, with_progress
from . import neutron, report, sweeps
from .shared import share_beta
from .solve import recording, solve


def run(args: argparse.Namespace) -> int:
    with recording(UserWarning) as doubts:
        measurement = (neutron if args.kind == "neutron" else sweeps).load(args)
    fits = measurement.fits
    for source in measurement.sources:
        print(printable(source))
    for doubt in doubts:
        warn(doubt)
    if args.plot:
        from . import figure

        figure.check(args.plot, len(fits))

    for fit in with_progress(fits, "fits"):
        solve(fit, measurement, None if args.beta == "shared" else args.beta)
    if args.beta == "shared":
        share_beta(measurement)

    try:  # first, so that a closed pipe does not lose it
        if args.output:
            report.write_csv(measurement, args.output)
    finally:
        report.print_table(measurement)
        if len(fits) == 1 and not fits[0].failure:
            report.print_parameters(measurement, fits[0])
        if sys.stdout:
            sys.stdout.flush()
        report.print_doubts(fits)
    if args.output:
        print(printable(f"table saved as {args.output}"))
    if args.plot and any(fit.problem for fit in fits):
        figure.save(measurement, args.plot)
        print(printable(f"plot saved as {args.plot}"))
    return int(any(fit.failure for fit in fits))
