"""Print how often the truth lies within one error bar. Honest errors give 68 %."""

import argparse

import numpy as np

from .cases import JOINT, SEPARATE
from .simulate import Floats


def _summary(pulls: Floats) -> str:
    return f"{np.mean(abs(pulls) < 1):3.0%} ({np.nanmean(pulls):+.2f}, {np.nanstd(pulls):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.error_bars", description=__doc__)
    parser.add_argument("--copies", type=int, default=1000, help="noisy copies of each case")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--weights", choices=("auto", "plain"), default="auto")
    parser.add_argument("--only", default="", help="only the cases whose name has this text")
    args = parser.parse_args()
    print("For each parameter: the share within one error bar, and the mean and spread of the pull")
    for name, case in (SEPARATE | JOINT).items():
        if args.only in name:
            pulls, share_ok = case(np.random.default_rng(args.seed), args.copies, args.weights)
            figures = [f"{parameter} {_summary(own)}" for parameter, own in pulls.items()]
            print(f"{name:48} ok {share_ok:4.0%}; {'; '.join(figures)}", flush=True)


if __name__ == "__main__":
    main()
