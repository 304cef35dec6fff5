"""Check what the modules of a wheel for Windows import. Usage: check_windows_wheel.py WHEEL

A module may need only the DLLs that Python itself needs, since a user has no others. And it may
take no function of long doubles from Microsoft's C runtime, where that type is a double.
"""

import re
import sys
import zipfile
from collections.abc import Iterator

import pefile

_ALLOWED_DLL = re.compile(r"(python3|kernel32|ucrtbase|api-ms-win-crt-[a-z]+-l1-1-0)\.dll")
# The functions of <math.h> that take a long double end in "l". Of the others, only `ceil` does.
_MATH_DLL = re.compile(r"ucrtbase\.dll|api-ms-win-crt-math-.*")
_LONG_DOUBLE_FUNCTION = re.compile(r"(?!ceil$)\w+l|_ld\w+")


def faults_of(module: bytes) -> Iterator[str]:
    for entry in pefile.PE(data=module).DIRECTORY_ENTRY_IMPORT:
        dll = entry.dll.decode().lower()
        if not _ALLOWED_DLL.fullmatch(dll):
            yield f"needs {dll}, which does not come with every Python"
        elif _MATH_DLL.fullmatch(dll):
            for name in (symbol.name.decode() for symbol in entry.imports):
                if _LONG_DOUBLE_FUNCTION.fullmatch(name):
                    yield f"takes {name} from {dll}, where a long double is a double"


def main() -> None:
    with zipfile.ZipFile(sys.argv[1]) as wheel:
        modules = [name for name in wheel.namelist() if name.endswith(".pyd")]
        faults = [f"{name} {fault}" for name in modules for fault in faults_of(wheel.read(name))]
    if not modules:
        faults.append("the wheel has no module for Windows")
    if faults:
        sys.exit("\n".join(f"error: {fault}" for fault in faults))
    print(f"{len(modules)} modules need no DLL beyond those of Python")


if __name__ == "__main__":
    main()
