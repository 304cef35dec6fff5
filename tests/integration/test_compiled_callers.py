"""cython_kww from Cython, from scipy.integrate.quad and from Numba."""

import ctypes
import importlib.util
import shutil
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.extending import get_cython_function_address
from scipy import LowLevelCallable
from scipy.integrate import quad

import kwwspecial as kww
from support import ROOT, WINDOWS, assert_same_bits, random_points, run_python

NAMES = ["kwwc", "kwws", "kwwp", "kwwpc", "kwwl", "kwwr"]
W, B = random_points(2000)
W[:4], B[4:7] = [0.0, -np.inf, np.nan, 5e-324], [3.0, np.nan, 0.1]


@pytest.fixture(scope="module")
def downstream(tmp_path_factory):
    folder = tmp_path_factory.mktemp("downstream")
    shutil.copy(Path(__file__).with_name("downstream.pyx"), folder)
    is_editable = Path(kww.__file__).parent.parent == ROOT  # which hides the .pxd file
    path = {"PYTHONPATH": str(ROOT)} if is_editable else {}
    run_python("-m", "Cython.Build.Cythonize", "-i", "downstream.pyx", cwd=folder, **path)
    built = next(folder.glob("*.pyd" if WINDOWS else "*.so"))
    spec = importlib.util.spec_from_file_location("downstream", built)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_cimport(downstream):
    columns = np.array([downstream.evaluate(w, b) for w, b in zip(W, B, strict=True)]).T
    assert_same_bits(tuple(columns), tuple(getattr(kww, name)(W, B) for name in NAMES[:4]))
    assert downstream.damped_line(2.0, 0.5, 0.6) == kww.kwwl(0.5 - 2j, 0.6).real


def test_low_level_callable_in_quad(downstream):
    integrand = LowLevelCallable.from_cython(downstream, "integrand")
    assert quad(integrand, 0, 2, args=(1.0,))[0] == pytest.approx(np.arctan(2), rel=1e-13)


@pytest.mark.parametrize("name", NAMES)
def test_exported_signature(name):
    module = importlib.import_module("kwwspecial.cython_kww")
    assert LowLevelCallable.from_cython(module, name).signature == "double (double, double)"


@pytest.mark.parametrize("name", NAMES)
def test_numba(name):
    signature = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double, ctypes.c_double)
    function = signature(get_cython_function_address("kwwspecial.cython_kww", name))

    @numba.njit
    def apply(w, b):
        return np.array([function(w[i], b[i]) for i in range(w.size)])

    assert_same_bits(apply(W, B), getattr(kww, name)(W, B))


def test_numba_function_in_quad():
    signature = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double, ctypes.c_double)
    kwwc = signature(get_cython_function_address("kwwspecial.cython_kww", "kwwc"))
    integrand = numba.cfunc("double(intc, CPointer(double))")(lambda n, x: kwwc(x[0], x[1]))
    area = quad(LowLevelCallable(integrand.ctypes), 0, 2, args=(1.0,))[0]
    assert area == pytest.approx(np.arctan(2), rel=1e-13)


def test_numba_vectorize_finds_no_flags_raised():
    signature = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double, ctypes.c_double)
    kwwc = signature(get_cython_function_address("kwwspecial.cython_kww", "kwwc"))
    ufunc = numba.vectorize(["f8(f8, f8)"])(lambda w, b: kwwc(w, b))
    with np.errstate(all="raise"):
        assert_same_bits(ufunc(W, B), kww.kwwc(W, B))
