"""Compare the installed package's two engines on seeded random points.

The exit status is 1 if they differ by more than their error bounds allow together.
"""

import argparse

import numpy as np

import kwwspecial

LIMIT = 0.75 * 2.0**-52 + 1.05e-16
"""Relative: the table engine's 0.75 ulp, and the paper's engine before its final rounding."""


def worst_difference(name: str, points: int, seed: int) -> tuple[float, float, float]:
    """Return the largest relative difference, and its w and b. Fifty points share a b."""
    rng = np.random.default_rng(seed)
    function, worst = getattr(kwwspecial, name), (0.0, np.nan, np.nan)
    for start in range(0, points, 100_000):
        shape = (-(-min(points - start, 100_000) // 50), 1)
        b = np.where(
            rng.random(shape) < 0.6, rng.uniform(0.1, 2, shape), 0.1 * 20 ** rng.random(shape)
        )
        b = np.where(rng.random(shape) < 0.15, 2 - 10 ** rng.uniform(-16.5, -1, shape), b)
        low, high = np.log(kwwspecial.kwws_lim_low(b)), np.log(kwwspecial.kwwc_lim_hig(b))
        # Most points lie where the methods meet; the rest reach far into both tails.
        reach = np.repeat([0.3, 3, 40], [25, 15, 10])
        w = np.exp(rng.uniform(low - reach, high + reach / b))
        paper = function(w, b, dtype=np.longdouble)
        difference = abs(function(w, b) - paper) / np.maximum(paper, np.finfo(float).tiny)
        difference = np.nan_to_num(difference.astype(float), nan=np.inf)
        i, j = np.unravel_index(difference.argmax(), w.shape)
        worst = max(worst, (difference[i, j], w[i, j], b[i, 0]))
    return worst


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=10**7, help="for each function")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    failed = False
    for name in ("kwwc", "kwws", "kwwp"):
        difference, w, b = worst_difference(name, args.points, args.seed)
        print(f"{name}: {difference:.3g} (limit {LIMIT:.3g}) at w={w}, b={b}", flush=True)
        failed |= difference > LIMIT
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
