"""Measure the installed package's errors in ulps against the high-precision reference.

Reference values are kept in a cache folder, so an interrupted sweep resumes, and a second
CPU level (KWWSPECIAL_CPU) takes seconds. The exit status is 1 above 0.75 ulp, or if a
monotonic function steps the wrong way by more than 1 ulp between neighbouring doubles.
"""

import argparse
import functools
import hashlib
import multiprocessing
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import kwwspecial
from kwwspecial._cli.scan import find_changes
from kwwspecial._ufuncs import registry
from tools import ROOT
from tools.reference import ulps
from tools.reference.ulps import Floats

_BATCH = 250  # values of w that share a b, and so the series' coefficients
_DIRECTIONS = {"kwwc": -1, "kwwp": 1, "kwwpc": -1}
_ALL_W = np.exp(np.sinh(np.linspace(-7.3, 7.25, 2000)))

Batch = tuple[str, float, Floats]
"""A group's name, b, and values of w."""


def _both_sides(x: Floats) -> Floats:
    return np.concatenate([x, np.nextafter(x, np.inf)])


def panel_edges(name: str) -> Iterator[Batch]:
    """Yield both sides of every edge in w, on both sides of every edge in b and between them."""
    cell = getattr(registry, f"_{name}_cell")
    edges = find_changes(lambda b: cell(0.0, b), np.linspace(0.1, 2, 2000))
    ends = np.concatenate([[0.1], edges, [2.0]])
    for b in [0.1, 2.0, *_both_sides(edges), *(ends[1:] + ends[:-1]) / 2]:
        yield (
            "panel edges",
            b,
            _both_sides(find_changes(functools.partial(lambda b, w: cell(w, b), b), _ALL_W)),
        )


def _bend(rng: np.random.Generator, b: float) -> Floats:
    """Return values of w, two thirds of them between the series and the rest in the tails."""
    low, high = np.log([kwwspecial.kwws_lim_low(b), kwwspecial.kwwc_lim_hig(b)])
    tails = rng.uniform(low - 20, high + 40 / b, _BATCH // 3)
    middle = rng.uniform(low - 2, high + 2 / b, _BATCH - tails.size)
    w: Floats = np.exp(np.concatenate([middle, tails]))
    return w


def _extremes(rng: np.random.Generator, name: str, b: float) -> Floats:
    """Return random bit patterns, subnormal w, and w at which the result is subnormal."""
    limits = np.finfo(float)
    function, every = getattr(kwwspecial, name), np.array([1.0, limits.max])
    patterns = rng.integers(1, every.view(np.int64)[1], 100).view(np.float64)
    parts: list[ArrayLike] = [
        patterns,
        10 ** rng.uniform(-323.3, -305, 48),
        [limits.smallest_subnormal, limits.max],
    ]
    start = find_changes(lambda w: function(w, b) < 4 * limits.tiny, every)
    if start.size:
        end = [*find_changes(lambda w: function(w, b) == 0, every), limits.max][0]
        parts.append(start[0] * (end / start[0]) ** rng.uniform(0, 1, 100) ** 3)
    return np.concatenate(parts)


def batches(name: str, points: int, seed: int) -> Iterator[Batch]:
    yield from panel_edges(name)
    for i in range(-(-points // _BATCH)):
        rng = np.random.default_rng([seed, i])
        b = rng.uniform(0.1, 2) if rng.random() < 0.5 else 0.1 * 20 ** rng.random()
        if i % 10 == 0:
            b = 2 - (i // 20 * 2.0**-52 if i % 20 == 0 else 10 ** rng.uniform(-15, -1))
            yield "near b = 2", b, np.concatenate([_bend(rng, b)[::2], rng.uniform(0, 30, 125)])
        elif i % 10 == 1:
            b = {1: 2.0, 11: 2 - 2.0**-52, 21: 0.1}.get(i % 500, b)
            yield "extreme w", b, _extremes(rng, name, b)
        else:
            signs = rng.choice([1, 1, 1, -1], _BATCH) if name == "kwwpc" else 1
            yield "random", b, _bend(rng, b) * signs


def exact_values(cache: Path, name: str, b: float, w: Floats) -> Floats:
    path = cache / f"{name}-{hashlib.sha256(np.append(w, b).tobytes()).hexdigest()[:24]}.npy"
    if not path.exists():
        partial = path.with_suffix(".partial.npy")
        np.save(partial, ulps.exact(name, w, b))
        partial.rename(path)
    stored: Floats = np.load(path)
    return stored


def sweep(name: str, args: argparse.Namespace) -> bool:
    """Print a function's figures, and return whether they hold."""
    work = list(batches(name, args.points, args.seed))
    with multiprocessing.Pool(args.jobs) as pool:
        exact = pool.starmap(exact_values, [(args.cache, name, b, w) for _, b, w in work], 8)
    group = np.concatenate([[label] * w.size for label, _, w in work])
    b = np.concatenate([[b] * w.size for _, b, w in work])
    w = np.concatenate([w for _, _, w in work])
    function = getattr(kwwspecial, name)
    found = function(w, b)
    error = ulps.errors(found, *np.hstack(exact))
    for label in [*dict.fromkeys(group), "all"]:
        (part,) = np.nonzero((group == label) | (label == "all"))
        i = part[error[part].argmax()]
        print(
            f"{name:6} {label:12} {part.size:8} {error[i]:8.3f} {np.mean(error[part] <= 0.5):9.2%}"
            f"  {w[i]},{b[i]}"
        )
    step = 0.0
    if name in _DIRECTIONS:
        here = function(np.abs(w), b)
        rise = function(np.nextafter(np.abs(w), np.finfo(float).max), b) - here
        step = max(0, (-_DIRECTIONS[name] * rise / np.spacing(here)).max())
        print(f"{name:6} largest step against the slope: {step:g} ulp", flush=True)
    if args.keep:
        worst = {f"{name},{w[i]},{b[i]}" for i in error.argsort()[-10:]}
        known = set(args.keep.read_text().splitlines()[1:]) if args.keep.exists() else set()
        args.keep.write_text("\n".join(["function,w,b", *sorted(known | worst), ""]))
    return bool(error.max() <= ulps.LIMIT and step <= 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ulps.SYMBOLS, default=list(ulps.SYMBOLS))
    parser.add_argument("--points", type=int, default=500_000, help="besides the panel edges")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, help="processes; default: one for each core")
    parser.add_argument("--cache", type=Path, default=ROOT / "build" / "sweep-cache")
    parser.add_argument(
        "--keep", type=Path, metavar="CSV", help="add the worst inputs to this file"
    )
    args = parser.parse_args()
    args.cache.mkdir(parents=True, exist_ok=True)
    print(f"CPU level {kwwspecial.cpu_level()}")
    print("name   group          points  max ulp  correctly rounded, worst w,b")
    held = [sweep(name, args) for name in args.only]
    return 0 if all(held) else 1


if __name__ == "__main__":
    raise SystemExit(main())
