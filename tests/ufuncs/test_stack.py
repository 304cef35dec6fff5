"""Compiled code fits into a small stack. A program that embeds Python may give a thread little."""

from support import run_python

PROGRAM = """
import threading
from concurrent.futures import ThreadPoolExecutor
import numpy as np
import kwwspecial as kww
from kwwspecial import models

x = np.sinh(np.linspace(-4, 4, 401))
w, b = np.linspace(0.001, 1.5, x.size), np.linspace(0.1, 2, x.size)

def call_everything():
    results = []
    for function in (getattr(kww, name) for name in kww.__all__):
        if isinstance(function, np.ufunc):
            for exponent in (b, 0.7):
                arguments = {1: (exponent,), 2: (w, exponent), 3: (w, exponent, 1)}[function.nin]
                results += [function(*arguments, signature=types) for types in function.types[1:]]
    results += [kww.kwwl(w - 1j * x, exponent) for exponent in (b, 0.7)]
    resolution = models.SmoothResolution(x, 1 / (1 + x * x))
    results += [resolution.convolve_grad(x, 3.0, 0.6, width=0.5), resolution.elastic_grad(x)]
    results.append(models.binned_spectrum(x, 3.0, 0.6))
    return np.concatenate([np.ravel(result) for result in results])

expected = call_everything()
threading.stack_size(256 * 1024)
with ThreadPoolExecutor(1) as pool:
    print(np.array_equal(pool.submit(call_everything).result(), expected, equal_nan=True))
"""


def test_every_function_in_a_thread_with_256_kib(tmp_path):
    """In a process of its own, since an overflow is a crash."""
    assert run_python("-c", PROGRAM, cwd=tmp_path).stdout == "True\n"
