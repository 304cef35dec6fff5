"""cython_kww in a loop over points, as compiled callers use it. This needs a C compiler."""

import ctypes
import importlib
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import LOG_WINDOW, Function, new_b, ratio

_SOURCE = """
#include <math.h>

double yardstick(double w, double b) { return exp(-pow(w, b)); }

void loop(double (*function)(double, double), const double *w, double b, double *out, int size)
{
    for (int i = 0; i < size; i++)
        out[i] = function(w[i], b);
}
"""


def _library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "loop.so")
        command = ["cc", "-O2", "-shared", "-fPIC", "-xc", "-", "-lm", "-o", path]
        subprocess.run(command, input=_SOURCE, text=True, check=True)
        return ctypes.CDLL(path)


def _address_of_kwwc() -> ctypes.c_void_p:
    module = importlib.import_module("kwwspecial.cython_kww")
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    get_pointer = signature(("PyCapsule_GetPointer", ctypes.pythonapi))
    return ctypes.c_void_p(get_pointer(module.__pyx_capi__["kwwc"], b"double (double, double)"))


def scalar_ratio() -> float:
    """Return the time of kwwc on the log window, point by point, over that of exp(-pow(w, b))."""
    library, out = _library(), np.empty_like(LOG_WINDOW)
    source, target = (ctypes.c_void_p(array.ctypes.data) for array in (LOG_WINDOW, out))

    def looping(function: Any) -> Function:
        return lambda _, b: library.loop(function, source, ctypes.c_double(b), target, out.size)

    return ratio(looping(_address_of_kwwc()), LOG_WINDOW, new_b(), looping(library.yardstick))
