"""Measure the logarithms and the inverses against the high-precision reference.

Errors are in units of their bound, 4.4e-16 times max(1, |result|) for a logarithm and times
max(1, the condition number) for an inverse. The exit status is 1 above 1.
"""

import argparse
import math
import multiprocessing

import numpy as np
from flint import arb, ctx

import kwwspecial
from tools.reference import sweep
from tools.reference.series import series
from tools.reference.ulps import Floats

BOUND = 4.4e-16
FORWARD = {"log_kwwc": "kwwc", "log_kwwpc": "kwwpc", "kwwpinv": "kwwp", "kwwpcinv": "kwwpc"}
_LARGEST = float(np.finfo(float).max)


def _exact(name: str, w: float, b: float) -> arb:
    """Q, P or pi/2 - P at any finite w other than 0."""
    x = abs(arb(w))
    if name == "kwwc":
        return arb.pi().sqrt() / 2 * (-x * x / 4).exp() if b == 2 else series("Q", b)(x)
    if name == "kwwp":
        return series("P", b)(x) * (1 if w > 0 else -1)
    tail = arb.pi() / 2 * (x / 2).erfc() if b == 2 else series("Pc", b)(x)
    return tail if w > 0 else arb.pi() - tail


def _log_error(name: str, w: float, b: float, found: float) -> float:
    exact = _exact(name, w, b).mid().log()
    if abs(exact) > _LARGEST:
        return 0 if found == -math.inf else math.inf
    return abs(float(found - exact)) / max(1, abs(float(exact)))


def _inverse_error(name: str, p: float, b: float, w: float) -> float:
    """To first order, the error in w is the miss in p over the slope."""
    if abs(p) in (math.pi, math.pi / 2) or p == 0:  # these count as exact
        middle = math.pi / 2 if name == "kwwpc" else 0
        return 0 if abs(w) == (0 if p == middle else math.inf) else math.inf
    if math.isinf(w) or abs(w) < 1e-307:  # the root must lie within an ulp, or beyond the range
        ends = np.nextafter(w, [0, 0]) if math.isinf(w) else np.nextafter(w, [-1, 1])
        misses = [(_exact(name, x, b) if x else arb(0)) - p for x in ends]
        beyond = misses[0] * math.copysign(1, w) * (1 if name == "kwwpc" else -1) > 0
        return 0 if (beyond if math.isinf(w) else misses[0] * misses[1] <= 0) else math.inf
    miss = abs(float((_exact(name, w, b) - p) / p))
    return miss / max(1, abs(float(w * _exact("kwwc", w, b) / p)))


def errors(name: str, w: Floats, b: float) -> Floats:
    """An inverse is tried at the doubles just below the forward function's values at w."""
    forward, is_log = FORWARD[name], name.startswith("log")
    x = w if is_log else np.nextafter(getattr(kwwspecial, forward)(w, b), 0)
    pairs = zip(x.tolist(), getattr(kwwspecial, name)(x, b).tolist(), strict=True)
    with ctx.workprec(1200 if b == 2 else 200):
        error = _log_error if is_log else _inverse_error
        found = [math.inf if math.isnan(y) else error(forward, x, b, y) for x, y in pairs]
    return np.array([value / BOUND for value in found])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=100_000, help="besides the panel edges")
    parser.add_argument("--seed", type=int, default=0)
    args, worst = parser.parse_args(), 0.0
    for name, forward in FORWARD.items():
        work = [(name, w, b) for _, b, w in sweep.batches(forward, args.points, args.seed)]
        with multiprocessing.Pool() as pool:
            found = pool.starmap(errors, work, 8)
        error, w, b = max(
            (e.max(), w[e.argmax()], b) for e, (_, w, b) in zip(found, work, strict=True)
        )
        print(f"{name:10} {sum(map(len, found)):8} points  {error:.3f} at w={w}, b={b}", flush=True)
        worst = max(worst, error)
    return int(worst > 1)


if __name__ == "__main__":
    raise SystemExit(main())
