"""Reference values, and helpers that several test files use."""

import csv
import ctypes
import importlib
import os
import subprocess
import sys

import numpy as np
import pytest
from flint import arb, ctx

from tools import ROOT
from tools.codegen import loops

WINDOWS = sys.platform == "win32"
# Windows has no device that acts as a full disk, so a file that is open for reading stands in.
WRITE_ERROR = "Bad file descriptor" if WINDOWS else "No space left on device"
DELTA = 2.2e-16
LAST_B = np.nextafter(2.0, 0)
DIGEST = ROOT / "tests" / "digest.py"
FUNCTIONS = {name: rows for name, rows in loops.functions().items() if name[0] != "_"}
UFUNCS = list(FUNCTIONS)
TABLE_FUNCTIONS = [name for name, rows in FUNCTIONS.items() if rows[0].loop == "table_loop"]


def read_csv(name):
    return list(csv.DictReader((ROOT / "tests" / "data" / name).read_text().splitlines()))


_rows = read_csv("values.csv")
W, B = (np.array([float(row[name]) for row in _rows]) for name in "wb")
EXACT = {name: np.array([np.longdouble(row[name]) for row in _rows]) for name in list(_rows[0])[2:]}
# For tests of the last bit, also where longdouble is a double
with ctx.workprec(128):
    PRECISE = {name: np.array([arb(row[name]) for row in _rows]) for name in EXACT}

# Not by np.finfo(np.longdouble): on Windows, NumPy would then also return that for np.finfo(float).
needs_wide_longdouble = pytest.mark.skipif(
    np.dtype(np.longdouble).itemsize == 8, reason="NumPy's longdouble is a double here"
)


def assert_relative(found, exact, limit, scale=None):
    """Like assert_allclose, but in long double, with gradual underflow and with no NaN."""
    scale = np.abs(exact if scale is None else scale)
    error = np.abs(found - exact) / np.maximum(scale, np.finfo(float).tiny)
    assert error.max() <= limit, f"{error.max():.3g} at index {error.argmax()}"


def to_arb(x):
    """Convert a finite number of any of NumPy's real types exactly."""
    numerator, denominator = x.as_integer_ratio()
    with ctx.workprec(128):
        return arb(numerator) / denominator


def assert_precise(found, exact, limit, scale=None):
    """Like assert_relative, for exact values of the type arb, on every system alike."""
    found, exact = np.ravel(found), np.ravel(exact)
    assert np.isfinite(found).all()
    scales, tiny = exact if scale is None else np.ravel(scale), arb(sys.float_info.min)
    for index, (x, value, size) in enumerate(zip(found, exact, scales, strict=True)):
        error = float(abs(to_arb(x) - value) / abs(arb(size)).max(tiny))
        assert error <= limit, f"{error:.3g} at index {index}"


def laplace_in_closed_form(s, b):
    """At an s of the type acb, for b = 1/2, 1 or 2."""
    if b == 1:
        return 1 / (1 + s)
    if b == 2:
        return arb.pi().sqrt() / 2 * (s * s / 4).exp() * (s / 2).erfc()
    z = 1 / (2 * s.sqrt())
    return (1 - arb.pi().sqrt() * z * (z * z).exp() * z.erfc()) / s


def long_double(value):
    """Round a value of the high-precision reference."""
    return np.longdouble(value.str(21, radius=False))


def arguments(function, w, b, kind=0):
    return {1: (b,), 2: (w, b), 3: (w, b, kind)}[function.nin]


def outputs(result):
    return result if isinstance(result, tuple) else (result,)


def assert_same_bits(found, expected):
    for one, other in zip(outputs(found), outputs(expected), strict=True):
        np.testing.assert_array_equal(one, other, strict=True)
        assert np.asarray(one).tobytes() == np.asarray(other).tobytes()


def random_points(size, seed=0):
    """Return w of both signs over many decades, and b with a share near 2."""
    rng = np.random.default_rng(seed)
    w = 10 ** (4 * rng.standard_normal(size)) * rng.choice([-1, 1], size)
    near_two = 2 - 10 ** rng.uniform(-17, -1, size)
    return w, np.where(rng.random(size) < 0.2, near_two, rng.uniform(0.1, 2, size))


def run_python(*arguments, cwd, check=True, **environment):
    result = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, **environment},
        stdin=subprocess.DEVNULL,  # on Windows, pytest's capture can leave a stale handle
        capture_output=True,
        text=True,
        errors="backslashreplace",
        timeout=500,
    )
    assert not check or result.returncode == 0, result.stdout + result.stderr
    return result


def unwritable(arguments, cwd, unbuffered=""):
    """Return standard error and the exit status, with a closed pipe and with a failing file.

    The file fails with the message WRITE_ERROR.
    """
    reader, pipe = os.pipe()
    os.close(reader)
    outcomes = []
    failing = os.open(__file__, os.O_RDONLY) if WINDOWS else os.open("/dev/full", os.O_WRONLY)
    for target in (pipe, failing):
        options = {"stdout": target, "stderr": subprocess.PIPE, "text": True, "cwd": cwd}
        environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
        done = subprocess.run(
            [sys.executable, *arguments], env=environment, stdin=subprocess.DEVNULL, **options
        )
        os.close(target)
        outcomes.append((done.stderr, done.returncode))
    return outcomes


def compiled(name):
    """A function of cython_kww, as a compiled caller gets it."""
    capsule = importlib.import_module("kwwspecial.cython_kww").__pyx_capi__[name]
    result, arguments = "double", ["double"] * (1 if "_lim_" in name else 2)
    if name == "kwwl_parts":
        result, arguments = "void", ["double", "double", "double", "double *"]
    types = {"void": None, "double": ctypes.c_double, "double *": ctypes.POINTER(ctypes.c_double)}
    kinds = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    get_pointer = kinds(("PyCapsule_GetPointer", ctypes.pythonapi))
    address = get_pointer(capsule, f"{result} ({', '.join(arguments)})".encode())
    return ctypes.CFUNCTYPE(*[types[kind] for kind in (result, *arguments)])(address)
