"""Measure the complex `kwwl` and `kwwr` against the high-precision reference.

The exit status is 1 if an error is above the bound that the function's docstring states.
"""

import argparse
import math
import multiprocessing
import sys
from collections.abc import Callable, Iterator

import numpy as np
from flint import acb, arb, ctx

import kwwspecial
from tools.reference import rates, ray

COMPLEX_BOUND = 1e-15
RATE_BOUND, RATE_BOUND_PER_CONDITION = 2e-15, 2e-17

Point = tuple[str, complex, float]
"""A group's name, the argument, and b."""


def _any_b(rng: np.random.Generator, most: float) -> float:
    """Return a b up to `most`, with a share at and next to 0.1, 1 and 2."""
    edge = rng.choice([0.1, 1.0, most])
    near = edge + rng.choice([-1, 1]) * 10 ** rng.uniform(-16, -1)
    b = rng.choice([rng.uniform(0.1, most), 0.1 * (10 * most) ** rng.random(), near, edge])
    return float(np.clip(b, 0.1, most))


def _any_double(rng: np.random.Generator) -> float:
    return math.ldexp(rng.uniform(1, 2), int(rng.integers(-1074, 1024)))


def complex_points(count: int, seed: int) -> Iterator[Point]:
    """Yield points in the upper half of the domain, mostly between the two series."""
    rng = np.random.default_rng(seed)
    for i in range(count):
        b = _any_b(rng, 2.0)
        size = math.exp(rng.uniform((math.log(b) - 2.4) / b - 1, 3 + 1 / b))
        small = size * 10 ** -(rng.uniform(0.5, 4) ** 2)
        match i % 8:
            case 0:
                yield "next to the imaginary axis", complex(small, size), b
            case 1:
                yield "next to the real axis", complex(size, small), b
            case 2:
                yield "any doubles", complex(_any_double(rng), _any_double(rng)), b
            case 3 | 4:  # these lie farthest from the centre of their expansion
                corner = complex(*(rng.integers(0, 10, 2) + 0.5 + rng.choice([-1e-9, 1e-9], 2)))
                yield "corners of the squares", corner * 2.0 ** round(math.log2(size / 8)), b
            case _:
                yield "random", size * complex(np.exp(0.5j * math.pi * rng.random())), b


def rate_points(count: int, seed: int) -> Iterator[Point]:
    rng = np.random.default_rng(seed)
    for i in range(count):
        b = _any_b(rng, math.nextafter(1, 0))
        # z0 = (1 - b) (b / u)^(b / (1 - b)) says where a point lies with respect to the peak.
        group, log_z0 = (
            ("left flank", rng.uniform(0, 6.7)) if i % 2 else ("peak", -9 * rng.random())
        )
        u = b * math.exp((math.log1p(-b) - log_z0) * (1 - b) / b)
        if i % 8 == 0:
            group, u = "any doubles", _any_double(rng)
        elif i % 8 in (1, 2):
            group, u = "right flank", 1 + 10 ** rng.uniform(math.log10(1 - b), 1 + 0.4 / b)
        yield group, u, b


def complex_error(s: complex, b: float) -> float:
    """Return the error of `kwwl` as a share of its bound."""
    with ctx.workprec(128):
        exact = ray.laplace(s, b)
        error = abs(acb(complex(kwwspecial.kwwl(s, b))) - exact)
        return float(error / abs(exact).max(arb(sys.float_info.min))) / COMPLEX_BOUND


def rate_error(rate: complex, b: float) -> float:
    """Return the error of `kwwr` as a share of its bound."""
    with ctx.workprec(128):
        u = rate.real
        exact, condition = rates.density(u, b), (arb(b) / u) ** (b / (1 - arb(b)))
        error = abs(float(kwwspecial.kwwr(u, b)) - exact) / exact.max(arb(sys.float_info.min))
        return float(error / (RATE_BOUND + RATE_BOUND_PER_CONDITION * condition))


def _sweep(name: str, error_at: Callable[[complex, float], float], points: list[Point]) -> float:
    with multiprocessing.Pool() as pool:
        errors = np.array(pool.starmap(error_at, [point[1:] for point in points], 64))
    groups = np.array([point[0] for point in points])
    for group in dict.fromkeys(groups):
        (part,) = np.nonzero(groups == group)
        i = part[errors[part].argmax()]
        figures = f"{part.size:7} {np.median(errors[part]):7.2f} {errors[i]:6.2f}"
        print(f"{name} {group:27} {figures}  {points[i][1]},{points[i][2]}", flush=True)
    return float(errors.max())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=24_000, help="kwwr gets a quarter of them")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    print(f"CPU level {kwwspecial.cpu_level()}; errors as a share of the bound")
    print(f"name {'group':27}  points  median  worst  at")
    worst = [
        _sweep("kwwl", complex_error, list(complex_points(args.points, args.seed))),
        _sweep("kwwr", rate_error, list(rate_points(args.points // 4, args.seed))),
    ]
    return 0 if all(error <= 1 for error in worst) else 1


if __name__ == "__main__":
    raise SystemExit(main())
