"""Write a C file that links data files in, read-only: NAME.bin becomes kww_NAME.

Usage: embed.py OUTPUT.c DATA.bin...; the build runs it. Pages of such data are read
when first used, so the tables cost nothing at import.
"""

import json
import sys
from pathlib import Path


def main() -> None:
    lines = ['#include "system.h"']
    for path in map(Path, sys.argv[2:]):
        name = json.dumps(path.as_posix(), ensure_ascii=False)
        lines.append(f"EMBED(kww_{path.stem}, {name});")
    Path(sys.argv[1]).write_text("\n".join([*lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
