"""Write the C header of the constants and the status codes. Usage: header.py OUTPUT.h"""

import runpy
import sys
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[2] / "kwwspecial"


def constants() -> dict[str, Any]:
    """Read _constants.py without importing the package, which may not be built yet."""
    return {k: v for k, v in runpy.run_path(str(PACKAGE / "_constants.py")).items() if k.isupper()}


def header() -> str:
    numbers = constants()
    codes = runpy.run_path(str(PACKAGE / "_status.py"))["Status"]
    lines = ["#pragma once", *(f"#define KWW_{k} {v!r}" for k, v in numbers.items())]
    lines.append(f"#define KWW_LEAST_LONG_B {numbers['LEAST_B']!r}L")
    lines.append(f"enum Failure {{{', '.join(f'{c.name} = {c.value}' for c in codes)}}};")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(header())
