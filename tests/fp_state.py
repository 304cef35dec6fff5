"""Read and set the floating-point state, through the C library's fenv_t."""

import contextlib
import ctypes
import platform
import struct

# Each register is (format, offset in fenv_t, its control bits, its exception flags).
# A state has a value for each register with control bits. In MXCSR and FPSR, the flag for a
# subnormal operand is left out, since ctypes itself raises it.
if platform.machine() == "x86_64":
    _REGISTERS = {
        "x87 control": ("<H", 0, 0xFFFF, 0),
        "x87 status": ("<H", 4, 0, 0x3F),
        "MXCSR": ("<I", 28, 0xFFC0, 0x3D),
    }
    STATES = {
        "default": (0x37F, 0x1F80),
        "downward": (0x77F, 0x3F80),
        "upward": (0xB7F, 0x5F80),
        "towards zero": (0xF7F, 0x7F80),
        "x87 at 53 bits": (0x27F, 0x1F80),
        "x87 at 24 bits": (0x07F, 0x1F80),
        "subnormals flushed": (0x37F, 0x9FC0),
    }
else:
    _REGISTERS = {"FPCR": ("<I", 0, 0xFFFFFFFF, 0), "FPSR": ("<I", 4, 0, 0x1F)}
    STATES = {
        "default": (0,),
        "upward": (1 << 22,),
        "downward": (2 << 22,),
        "towards zero": (3 << 22,),
        "subnormals flushed": (1 << 24,),
        "default NaN": (1 << 25,),
    }

_libm = ctypes.CDLL("libm.so.6")


def _environment():
    buffer = ctypes.create_string_buffer(32)  # enough for either fenv_t
    _libm.fegetenv(buffer)
    return buffer


def current():
    """Return the state, as in STATES, and the exception flags."""
    environment, state, raised = _environment(), [], 0
    for form, offset, control, flags in _REGISTERS.values():
        (value,) = struct.unpack_from(form, environment, offset)
        raised |= value & flags
        if control:
            state.append(value & control)
    return tuple(state), raised


@contextlib.contextmanager
def changed(state):
    """Set a state, with no flag raised."""
    before, during, values = _environment(), _environment(), iter(state)
    for form, offset, control, _ in _REGISTERS.values():
        struct.pack_into(form, during, offset, next(values) if control else 0)
    _libm.fesetenv(during)
    try:
        yield
    finally:
        _libm.fesetenv(before)
