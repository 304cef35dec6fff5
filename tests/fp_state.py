"""Read and set the floating-point state, through the C library's fenv_t."""

import contextlib
import ctypes
import struct

_libm = ctypes.CDLL("libm.so.6")
_LAYOUT = struct.Struct("<HxxH22xI")  # x87 control and status words, and MXCSR
_X87_FLAGS = 0x3F


def _environment():
    buffer = ctypes.create_string_buffer(_LAYOUT.size)
    _libm.fegetenv(buffer)
    return buffer


def current():
    control, status, mxcsr = _LAYOUT.unpack(_environment().raw)
    return control, status & _X87_FLAGS, mxcsr


@contextlib.contextmanager
def changed(x87=0x37F, sse=0x1F80):
    """Set the two control words, with no flag raised."""
    before, during = _environment(), _environment()
    for form, offset, value in (("<H", 0, x87), ("<H", 4, 0), ("<I", 28, sse)):
        struct.pack_into(form, during, offset, value)
    _libm.fesetenv(during)
    try:
        yield
    finally:
        _libm.fesetenv(before)
