"""Arrays of many shapes, at each CPU level; and the other functions beside kwwc."""

import json
import os
import re
import subprocess
import sys

import numpy as np
from scipy.special import voigt_profile

import kwwspecial as kww
from benchmarks import compiled, laplace
from benchmarks.timing import LOG_WINDOW, new_b, print_table, ratio, rng, show
from kwwspecial._tables.engine import supported_levels


def measure() -> dict[str, float]:
    shuffled = 10 ** rng.uniform(-6, 6, 10**6)
    workloads = {
        "log window": (LOG_WINDOW, new_b()),
        "linear window": (np.linspace(-50, 50, 1000), new_b()),
        "cross-over, b from 0.1 to 1.9": (np.logspace(-2, 1.3, 1000), new_b(0.1, 1.9)),
        "b from 1.9 to 2": (np.linspace(0.01, 20, 1000), new_b(1.9, 2)),
        "50 points": (np.logspace(-3, 3, 50), new_b()),
        "1e6 points, shuffled": (shuffled, new_b(0.1, 2)),
        "1e5 points, each with its own b": (shuffled[: 10**5], new_b(0.1, 2, (10**5,))),
        "w, b[:, None], 1000 by 20": (LOG_WINDOW, new_b(shape=(20, 1))),
        "w[:, None], b, 1000 by 20": (LOG_WINDOW[:, None], new_b(shape=(20,))),
        "w[:, None], b, 1000 by 500": (LOG_WINDOW[:, None], new_b(shape=(500,))),
        "w[:, None], b, 200 by 4000": (LOG_WINDOW[::5, None], new_b(shape=(4000,))),
        "every third element": (np.repeat(LOG_WINDOW, 3)[::3], new_b()),
        "float32": (LOG_WINDOW.astype(np.float32), new_b()),
    }
    ratios = {name: ratio(kww.kwwc, *workload) for name, workload in workloads.items()}
    ratios["scalar, over voigt_profile"] = ratio(
        lambda w, b: kww.kwwc(w, b), 1.3, new_b(0.1, 2), lambda w, b: voigt_profile(w, 1.0, b)
    )
    own_b = new_b(shape=(10**5,))
    ratios["a b for each point, over one b"] = ratio(
        kww.kwwc, shuffled[: 10**5], own_b, lambda w, b: kww.kwwc(w, b[0])
    )
    ratios["cython_kww, over exp(-pow(w, b)) in C"] = compiled.scalar_ratio()
    return ratios


def _held_to(level: str) -> dict[str, str]:
    """The environment in which kwwspecial, NumPy and the C library see no better CPU."""
    offered = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    beyond = {"avx512": "$^", "avx2": "AVX512|X86_V4", "baseline": "", "neon": "SVE"}[level]
    return {
        "KWWSPECIAL_CPU": level,
        "NPY_DISABLE_CPU_FEATURES": " ".join(name for name in offered if re.search(beyond, name)),
        "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX" if level == "baseline" else "",
    }


_MEASURES = {"kwwc": measure, "laplace": laplace.workloads}


def _at_each_level(which: str) -> list[list[str]]:
    levels, columns = supported_levels[::-1], []
    for level in levels:  # a level is chosen at import
        environment = os.environ | _held_to(level)
        command = [sys.executable, "-m", __name__, which]
        columns.append(json.loads(subprocess.check_output(command, env=environment)))
    rows = [[name, *(show(column[name]) for column in columns)] for name in columns[0]]
    return [["workload", *levels], *rows]


def report_levels() -> None:
    print_table("Time of kwwc, over that of np.exp(-w**b)", _at_each_level("kwwc"))


def report_laplace_levels() -> None:
    print_table("Time over that of np.exp(-x**b)", _at_each_level("laplace"))


def report_family() -> None:
    names = ["kwws", "kwwp", "kwwpc", "kwwf", "kwwchi", "kwwc_grad", "kwws_grad", "kwwp_grad"]
    names += ["kwwchi_grad", "log_kwwc", "log_kwwpc"]
    rows = [[n, show(ratio(getattr(kww, n), LOG_WINDOW, new_b(), kww.kwwc))] for n in names]
    for name, p in (("kwwpinv", np.arctan(LOG_WINDOW)), ("kwwpcinv", np.arctan(1 / LOG_WINDOW))):
        cost = ratio(getattr(kww, name), p, new_b(), lambda _, b: kww.kwwc(LOG_WINDOW, b))
        rows.append([name, show(cost)])
    print_table("Time on the log window, over that of kwwc", [["function", "time"], *rows])


if __name__ == "__main__":
    print(json.dumps(_MEASURES[sys.argv[1]]()))
