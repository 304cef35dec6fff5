"""Write a C file that links data files in, read-only: NAME.bin becomes kww_NAME.

Usage: embed.py OUTPUT.c DATA.bin...; the build runs it. Pages of such data are read
when first used, so the tables cost nothing at import.
"""

import json
import sys
from pathlib import Path


def main() -> None:
    lines = [".pushsection .rodata"]
    for path in map(Path, sys.argv[2:]):
        symbol = f"kww_{path.stem}"
        lines += [".balign 64", f".globl {symbol}", f".hidden {symbol}", f"{symbol}:"]
        lines.append(f'.incbin "{path}"')
    quoted = [json.dumps(line + "\n", ensure_ascii=False) for line in [*lines, ".popsection"]]
    Path(sys.argv[1]).write_text("\n".join(["__asm__(", *quoted, ");", ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
