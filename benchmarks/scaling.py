"""Threads, large arrays, and the cost of the import."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

import kwwspecial as kww
from benchmarks.timing import Function, new_b, print_table, ratio, rng, show

_IMPORT = """
import os, time, numpy
def resident():
    return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
memory, start = resident(), time.perf_counter()
import kwwspecial
print(1e3 * (time.perf_counter() - start), (resident() - memory) / 1e6)
"""


def _gain_of_two_threads(function: np.ufunc, w: Any, out: Any) -> float:
    def in_chunks(mapper: Any) -> Function:
        return lambda w, b: list(mapper(function, np.split(w, 20), [b] * 20, np.split(out, 20)))

    with ThreadPoolExecutor(2) as pool:
        return ratio(in_chunks(map), w, new_b(), in_chunks(pool.map), least_rounds=61)


def report() -> None:
    w = 10 ** rng.uniform(-6, 6, 10**7)
    out = np.zeros_like(w)

    def whole(w: Any, b: float) -> None:
        kww.kwwc(w, b, out=out)

    def first_tenth_ten_times(w: Any, b: float) -> None:
        for _ in range(10):
            kww.kwwc(w[: 10**6], b, out=out[: 10**6])

    size = ratio(whole, w, new_b(), first_tenth_ten_times)
    runs = [
        subprocess.check_output([sys.executable, "-P", "-c", _IMPORT]).split() for _ in range(7)
    ]
    milliseconds, megabytes = np.median(np.array(runs, dtype=float), axis=0)
    rows = [
        ["measure", "value"],
        ["speed of two threads over one, 1e7 points", show(_gain_of_two_threads(kww.kwwc, w, out))],
        ["the same for np.power, as a control", show(_gain_of_two_threads(np.power, w, out))],
        ["cost a point, 1e7 points over 1e6", show(size)],
        ["import after NumPy, ms", f"{milliseconds:.1f}"],
        ["import after NumPy, MB", f"{megabytes:.1f}"],
    ]
    print_table("Scaling and import", rows)
