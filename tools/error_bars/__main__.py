"""Print how often the truth lies within one error bar. Honest errors give 68 %."""

import argparse

import numpy as np

from .cases import JOINT, OVERLAPPING, SEPARATE, TERMS
from .incomplete import CASES, Case
from .simulate import Floats


def _summary(pulls: Floats) -> str:
    within, beyond = np.mean(abs(pulls) < 1), np.mean(abs(pulls) > 4)
    return f"{within:3.0%}, {beyond:.1%} ({np.nanmean(pulls):+.2f}, {np.nanstd(pulls):.2f})"


def _incomplete(case: Case, rng: np.random.Generator, copies: int) -> str:
    """Say how often all true values lie within three errors, and with two model errors added."""
    covered = []
    for _ in range(copies):
        result, truth = case(rng, True)
        misses, errors, of_model = np.transpose(
            [
                (abs(result.shared[n][0] - true), result.shared[n][1], result.model_errors[n])
                for n, true in truth.items()
            ]
        )
        covered.append([(misses < 3 * errors + k * of_model).all() for k in (0, 2)])
    needless = np.mean([any(case(rng, False)[0].model_errors.values()) for _ in range(copies)])
    without, with_model = np.mean(covered, axis=0)
    return (
        f"covered {without:.0%}, and with the model errors {with_model:.0%}; "
        f"a model error without the term {needless:.0%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.error_bars", description=__doc__)
    parser.add_argument("--copies", type=int, default=1000, help="noisy copies of each case")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--weights", choices=("auto", "plain"), default="auto")
    parser.add_argument("--only", default="", help="only the cases whose name has this text")
    args = parser.parse_args()
    print("For each parameter: the shares within one error and beyond four, and the mean and")
    print("the spread of the pull, which is the distance from the truth in errors")
    for name, case in (SEPARATE | TERMS | JOINT | OVERLAPPING).items():
        if args.only in name:
            pulls, share_ok = case(np.random.default_rng(args.seed), args.copies, args.weights)
            figures = [f"{parameter} {_summary(own)}" for parameter, own in pulls.items()]
            print(f"{name:48} ok {share_ok:4.0%}; {'; '.join(figures)}", flush=True)
    for name, incomplete in CASES.items():
        if args.only in name and args.weights == "auto":
            text = _incomplete(
                incomplete, np.random.default_rng(args.seed), max(args.copies // 10, 1)
            )
            print(f"{name:48} {text}", flush=True)


if __name__ == "__main__":
    main()
