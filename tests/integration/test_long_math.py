"""The powl and tgammal of the build for Windows. They need only x86, so Linux can test them."""

import ctypes
import platform
import subprocess

import numpy as np
import pytest
from flint import arb, ctx

from support import ROOT, to_arb

pytestmark = pytest.mark.skipif(
    platform.machine() != "x86_64", reason="NumPy's longdouble must be the type of the x87 unit"
)

LIMIT = 2 * 2.0**-64  # what long_math.h states
SIZE = 5000
SOURCE = """
#include "long_math.h"
void power(long double *x, long double *y) { *x = accurate_powl(*x, *y); }
void gamma_function(long double *x) { *x = accurate_tgammal(*x); }
"""


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    path = tmp_path_factory.mktemp("long_math") / "long_math.so"
    headers = ROOT / "kwwspecial" / "_platform" / "windows"
    command = ["cc", "-O3", "-shared", "-fPIC", "-I", headers, "-xc", "-", "-o", path]
    subprocess.run(command, input=SOURCE, text=True, check=True)
    library = ctypes.CDLL(path)

    def call(name, *arguments):
        arrays = [np.array([x], np.longdouble) for x in arguments]
        library[name](*(array.ctypes for array in arrays))
        return arrays[0][0]

    return call


def spread(rng, low, high):
    """Long doubles from low to high, evenly in the logarithm, and with all 64 bits in use."""
    return np.exp(rng.uniform(np.log(low), np.log(high), SIZE).astype(np.longdouble))


@pytest.mark.parametrize(
    ("bases", "exponents"),
    [((1e-308, 1e308), (-2, -0.1)), ((0.5, 2), (-2, -0.1)), ((0.7, 1), (1, 999))],
    ids=["any w", "w near 1", "the truncation bound"],
)
def test_power(call, bases, exponents):
    rng = np.random.default_rng(0)
    with ctx.workprec(128):
        for x, y in zip(spread(rng, *bases), rng.uniform(*exponents, SIZE), strict=True):
            assert abs(to_arb(call("power", x, y)) / to_arb(x) ** arb(y) - 1) < LIMIT, (x, y)


def test_gamma(call):
    with ctx.workprec(128):
        for x in [*spread(np.random.default_rng(0), 0.4, 1755), *np.arange(1.0, 30)]:
            assert abs(to_arb(call("gamma_function", x)) / to_arb(x).gamma() - 1) < LIMIT, x


def test_overflow_and_underflow(call):
    tiny, huge = np.finfo(np.longdouble).smallest_subnormal, np.finfo(np.longdouble).max
    assert call("power", tiny, -2) == call("gamma_function", 1756) == np.inf
    assert call("power", huge, -2) == call("power", np.inf, -0.1) == 0
