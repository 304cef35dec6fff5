"""Compiled code gives back all memory that it takes.

tracemalloc does not see `malloc`, and the size of a process is too coarse for a small leak. So
these tests ask the C library how many bytes are in use. That is exact, also under an emulator.
Only glibc tells. With another C library, they count Python's objects alone.
"""

import contextlib
import ctypes
import gc
import statistics
import sys

import numpy as np
import pytest
from scipy import special

import kwwspecial as kww
from kwwspecial import models
from kwwspecial.models._smooth import elastic_of_batch, lines_of_batch, values_of_batch
from support import UFUNCS, WINDOWS, arguments

LIBC = ctypes.CDLL("ucrtbase" if WINDOWS else None)
COUNTS_BYTES = hasattr(LIBC, "mallinfo")

ROUNDS, CALLS = 5, 20
LEAST_BLOCK = 32  # bytes; glibc's malloc hands out nothing smaller


class MallocInfo(ctypes.Structure):
    """Unlike mallinfo2, mallinfo is in every glibc. Its fields wrap around at 32 bits."""

    _fields_ = (
        ("before", ctypes.c_uint * 4),
        ("hblkhd", ctypes.c_uint),  # bytes in blocks so large that they are mapped singly
        ("between", ctypes.c_uint * 2),
        ("uordblks", ctypes.c_uint),  # bytes in all other blocks in use
        ("after", ctypes.c_uint * 2),
    )


def in_use():
    """Return the C library's bytes and Python's blocks, without garbage."""
    # The cache of attributes keeps thousands of names alive. Python 3.13 renamed this function.
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
    gc.collect()
    if not COUNTS_BYTES:
        return 0, sys.getallocatedblocks()
    LIBC.mallinfo.restype = MallocInfo
    info = LIBC.mallinfo()
    return info.hblkhd + info.uordblks, sys.getallocatedblocks()


def leaks(call):
    """Whether each call leaves a block of the C library behind, or one of Python's.

    Caches fill in the first rounds and then rest, while a leak shows in every round.
    """
    lost_bytes, lost_objects = [], []
    call()
    gc.freeze()  # so that a collection looks only at what is new
    try:
        for _ in range(ROUNDS):
            bytes_before, objects_before = in_use()
            for _ in range(CALLS):
                call()
            bytes_after, objects_after = in_use()
            lost_bytes.append(ctypes.c_int32(bytes_after - bytes_before).value)
            lost_objects.append(objects_after - objects_before)
    finally:
        gc.unfreeze()
    # Half of the smallest leak that there can be
    return (
        statistics.median(lost_bytes) > CALLS * LEAST_BLOCK / 2
        or statistics.median(lost_objects) > CALLS / 2
    )


@pytest.mark.skipif(not COUNTS_BYTES, reason="only glibc has mallinfo")
@pytest.mark.parametrize("size", [1, 1_000_000])
def test_a_leak_of_any_size_is_seen(size):
    LIBC.malloc.restype, LIBC.malloc.argtypes = ctypes.c_void_p, [ctypes.c_size_t]
    LIBC.free.argtypes = [ctypes.c_void_p]
    blocks, slots = (ctypes.c_void_p * (ROUNDS * CALLS + 1))(), iter(range(ROUNDS * CALLS + 1))

    def take():
        blocks[next(slots)] = LIBC.malloc(size)

    assert leaks(take)
    for block in blocks:
        LIBC.free(block)
    assert not leaks(lambda: LIBC.free(LIBC.malloc(size)))


def test_a_leak_of_a_python_object_is_seen():
    assert leaks(lambda: ctypes.pythonapi.Py_IncRef(ctypes.py_object(object())))


# Uneven bins give near fields on several levels, and the far points give outer patches.
CENTRES = np.sinh(np.linspace(-4, 4, 41))
HEIGHTS = 1 / (1 + CENTRES**2)
POINTS = np.r_[CENTRES, -1e3, 1e4]


def test_no_leak_in_making_a_resolution():
    assert not leaks(lambda: models.SmoothResolution(CENTRES, HEIGHTS))


@pytest.mark.parametrize("method", ["convolve", "convolve_grad", "elastic", "elastic_grad"])
@pytest.mark.parametrize("points", [POINTS, [np.inf], [np.nan]], ids=["ordinary", "far", "refused"])
@pytest.mark.parametrize("width", [0.0, 50.0])
def test_no_leak_in_a_convolution(method, points, width):
    function = getattr(models.SmoothResolution(CENTRES, HEIGHTS), method)
    line = (3.0, 0.6) if method.startswith("convolve") else ()
    refused = np.isnan(points).any()

    def call():  # with new arrays, so that a reference which is kept also keeps memory
        with pytest.raises(ValueError, match="NaN") if refused else contextlib.nullcontext():
            function(np.array(points), *line, width=np.full(len(points), width))

    assert not leaks(call)


@pytest.mark.parametrize("function", [lines_of_batch, values_of_batch, elastic_of_batch])
def test_no_leak_in_a_batch(function):
    omega = np.array([POINTS, POINTS * np.nan, POINTS / 2])  # the second spectrum is unusable
    line = () if function is elastic_of_batch else ([3.0] * 3, [0.6, 0.6, 1.0])

    def call():  # with a new resolution, so that a reference which is kept also keeps memory
        resolutions = [models.SmoothResolution(CENTRES, HEIGHTS)] * 3
        function(resolutions, omega.copy(), np.full(omega.shape, 50.0), *line)

    assert not leaks(call)


@pytest.mark.parametrize(("name", "x"), [("kwwl", 0.3 - 1j * CENTRES), ("kwwr", CENTRES)])
def test_no_leak_of_the_expansions_that_a_call_keeps(name, x):
    assert not leaks(lambda: getattr(kww, name)(x, 0.6))


@pytest.mark.parametrize("name", UFUNCS)
def test_no_leak_in_a_ufunc_or_in_its_error(name):
    function = getattr(kww, name)

    def call():
        function(*arguments(function, np.array([1e-4, 1.0]), 0.6))
        with special.errstate(domain="raise"), pytest.raises(special.SpecialFunctionError):
            function(*arguments(function, 1.0, 3.0))

    assert not leaks(call)
