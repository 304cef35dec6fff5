"""Print a digest of each function of the table engine, to compare CPU families.

The inputs are made without the C library's functions, so they are the same everywhere. All NaNs
count as one, since their sign and payload are up to the CPU.
"""

import hashlib
import re
import runpy
from pathlib import Path

import numpy as np

from kwwspecial._ufuncs import registry

TABLE = Path(__file__).parents[1] / "kwwspecial" / "_ufuncs" / "functions.py"
SIZE = 20_000
rng = np.random.default_rng(0)


def scattered(low, high):
    """Doubles of both signs, with binary exponents from low to high."""
    return np.ldexp(rng.random(SIZE) - 0.5, rng.integers(low, high, SIZE))


SPECIAL_W = [0.0, -0.0, np.inf, -np.inf, np.nan, -np.nan, 5e-324, 1e-310, 1.0, 53.5, 1.7e308]
SPECIAL_W += [np.pi / 4, np.pi / 2, -np.pi / 2, np.pi]  # where the inverses change
SPECIAL_B = [0.1, 0.37, 1.0, 1.90625, 1.97, np.nextafter(2, 0), 2.0, 3.0, -1.0, np.inf, np.nan]
W = np.concatenate([scattered(-30, 30), scattered(-1074, 1024), 3.2 * rng.random(SIZE)])
NEAR_TWO = 2 - np.ldexp(0.1, -rng.integers(0, 50, W.size))
B = np.where(rng.random(W.size) < 0.2, NEAR_TWO, 0.1 + 1.9 * rng.random(W.size))
CALLS = [(W, B), (np.array(SPECIAL_W)[:, None], np.array(SPECIAL_B))]
CALLS += [(np.concatenate([SPECIAL_W, W[::20]]), b) for b in SPECIAL_B]
# For the functions that take a quadrature for each point, which is slow under emulation
THINNED_CALLS = [(W[::20], B[::20]), *CALLS[1:]]


def first_argument(w, dtype):
    """A complex one pairs each w with another."""
    if dtype.isupper():
        return np.stack([w, np.roll(w, 3)], axis=-1).astype(dtype.lower()).view(dtype)[..., 0]
    return np.asarray(w, dtype)


def digest_of(results):
    digest = hashlib.sha256()
    for result in map(np.array, results):
        parts = result.view(result.real.dtype)
        digest.update(np.where(np.isnan(parts), np.nan, parts).tobytes())
    return digest.hexdigest()


for name, rows in runpy.run_path(str(TABLE))["FUNCTIONS"].items():
    function = getattr(registry, name)
    for row in (row for row in rows if row.loop == "table_loop"):
        dtype, calls = row.types[0], CALLS
        if re.search("COMPLEX_LAPLACE|RATE_DENSITY", row.task["function"]):
            calls = THINNED_CALLS
        with np.errstate(over="ignore"):
            results = [
                function(first_argument(w, dtype), np.asarray(b, dtype.lower())) for w, b in calls
            ]
        print(name, dtype, digest_of(results))
