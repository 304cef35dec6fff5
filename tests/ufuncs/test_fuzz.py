"""Random bit patterns in every argument. tools/sanitize.sh runs this under the sanitizers."""

import os
import re

import numpy as np
import pytest

import kwwspecial as kww
from support import TABLE_FUNCTIONS, UFUNCS, arguments, outputs, run_python

SCALE = int(os.environ.get("KWWSPECIAL_FUZZ_SCALE", "1"))
LOOPS = [(name, types[0]) for name in UFUNCS for types in getattr(kww, name).types]


def patterns(rng, dtype, size):
    values = np.frombuffer(bytearray(rng.bytes(size * np.dtype(dtype).itemsize)), dtype)
    special = [0.0, -0.0, np.inf, -np.inf, np.nan, 0.1, 1.0, 2.0]
    values[rng.integers(0, size, size // 20)] = rng.choice(special, size // 20)
    return values


@pytest.mark.parametrize(("name", "dtype"), LOOPS)
def test_nan_exactly_outside_the_domain(name, dtype):
    function, rng = getattr(kww, name), np.random.default_rng(0)
    size = 5000 if name in TABLE_FUNCTIONS and dtype != "g" else 300
    for _ in range(SCALE):
        w, b, kind = (patterns(rng, dtype.lower(), size) for _ in range(3))
        # Few patterns are a valid b or kind, or a w between the series; add some that are.
        w[::5] = 10 ** rng.uniform(-20, 2, size // 5)
        b[size // 4 :] = np.repeat(rng.uniform(0.1, 2, size), rng.choice([1, 1, 30], size))[
            size // 4 : size
        ]
        kind[size // 3 :] = rng.integers(0, 3, size - size // 3)
        imag = np.roll(w, 5) if dtype.isupper() else 0
        first = np.column_stack([w, imag]).view(dtype)[:, 0] if dtype.isupper() else w
        with np.errstate(all="raise"):
            results = outputs(function(*arguments(function, first, b, kind)))

        with np.errstate(invalid="ignore"):
            valid = (b >= np.longdouble("0.1")) & (b <= 2)
            if function.nin > 1:
                valid &= w > 0 if name.endswith(("low", "mid", "hig")) else ~np.isnan(w)
            if name == "kwwl":
                valid &= (w >= 0) & ~np.isnan(imag)
            if name == "kwwr":
                valid &= b < 1
            if name.endswith("inv"):
                half_pi = np.dtype(dtype).type(np.pi / 2)
                valid &= abs(w) <= half_pi if name == "kwwpinv" else (w >= 0) & (w <= 2 * half_pi)
            if function.nin > 2:
                valid &= (kind == 0) | (kind == 1) | ((kind == 2) & (name == "kww_diagnose"))
        for result in results[: 1 if name == "kww_diagnose" else 2]:
            np.testing.assert_array_equal(np.isnan(result), ~valid)
            assert not np.isinf(result).any() or re.search("^log_|inv$", name)


def test_many_threads_make_the_first_call_at_once(tmp_path):
    program = """
import threading, numpy as np, kwwspecial as kww
from concurrent.futures import ThreadPoolExecutor
w, barrier = np.geomspace(1e-6, 1e3, 2000), threading.Barrier(16)
def work(i):
    barrier.wait()
    return np.vstack([kww.kwwc(w, 1.95), *kww.kww_diagnose(w, 0.4, 1), *kww.kwwp_grad(w, 0.7)])
with ThreadPoolExecutor(16) as pool:
    print(len({result.tobytes() for result in pool.map(work, range(16))}))
"""
    assert run_python("-c", program, cwd=tmp_path).stdout == "1\n"
