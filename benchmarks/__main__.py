"""Benchmark the installed package. Every time is a ratio of two measured in turns."""

import argparse

import numpy as np
import scipy

import kwwspecial
from benchmarks import (
    alternatives,
    command,
    convolution,
    fitting,
    laplace,
    scaling,
    series,
    stable,
    workloads,
)

SECTIONS = {
    "alternatives": alternatives.report,
    "levels": workloads.report_levels,
    "family": workloads.report_family,
    "laplace": laplace.report,
    "laplace-levels": workloads.report_laplace_levels,
    "convolution": convolution.report,
    "bias": convolution.report_bias,
    "fitting": fitting.report,
    "series": series.report,
    "command": command.report,
    "stable": stable.report,
    "scaling": scaling.report,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    args = parser.parse_args()
    print(
        f"kwwspecial {kwwspecial.__version__} at level {kwwspecial.cpu_level()}, "
        f"NumPy {np.__version__}, SciPy {scipy.__version__}"
    )
    for section in args.only:
        SECTIONS[section]()


if __name__ == "__main__":
    main()
