"""Read and set the floating-point state, in the form of glibc's fenv_t."""

import contextlib
import ctypes
import platform
import struct
import sys

# Each register is (format, offset in fenv_t, its control bits, its exception flags).
# A state has a value for each register with control bits. In MXCSR and FPSR, the flag for a
# subnormal operand is left out, since ctypes itself raises it.
if platform.machine() in ("x86_64", "AMD64"):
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


def _windows_function(code):
    """Make a function of one pointer from machine code."""
    commit_and_reserve, execute_read_write = 0x3000, 0x40
    allocate = ctypes.WinDLL("kernel32").VirtualAlloc
    allocate.restype = ctypes.c_void_p
    address = allocate(None, ctypes.c_size_t(len(code)), commit_and_reserve, execute_read_write)
    ctypes.memmove(address, code, len(code))
    return ctypes.CFUNCTYPE(None, ctypes.c_void_p)(address)


if sys.platform == "win32":
    # Microsoft's fenv_t leaves out the x87 unit. These two have the layout of glibc's.
    # fnstenv (%rcx); fldenv (%rcx); stmxcsr 28(%rcx); ret
    _get = _windows_function(bytes.fromhex("d931 d921 0fae591c c3"))
    # fldenv (%rcx); ldmxcsr 28(%rcx); ret
    _set = _windows_function(bytes.fromhex("d921 0fae511c c3"))
else:
    _libm = ctypes.CDLL("libm.so.6")
    _get, _set = _libm.fegetenv, _libm.fesetenv


def _environment():
    buffer = ctypes.create_string_buffer(32)  # enough for either fenv_t
    _get(buffer)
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
    _set(during)
    try:
        yield
    finally:
        _set(before)
