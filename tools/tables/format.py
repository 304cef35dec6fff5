"""The bytes of a table file, little-endian; `kwwspecial/_tables/layout.pxd` reads them.

A file is a directory followed by strips. Every part starts on a 64-byte boundary.

directory  uint32 strip_at[2049]   offset of the strip for each floor(1024 b)
           uint32 core_at          offset of the Gaussian core's strip, or 0
strip      double b_centre, shear, bins_per_unit, zero_bin
           uint32 has_core, panel_count
           uint8 panel_of_bin[2048]
           a cell for each panel
cell       double low[3][16], middle[6][8]; float high[6][16]
           A column holds the polynomial in u, from the lowest power up, of one number in a row:
           the tail for x^0 to x^12, the centre, and the head for x^0 and x^1. The last eight
           columns have no middle part, so their high part starts at u^3.
"""

import struct

from tools.tables.fit import (
    HIGH_TERMS,
    LEADING_X_TERMS,
    LOW_TERMS,
    MIDDLE_TERMS,
    X_TERMS,
    Cell,
    u_terms,
)
from tools.tables.layout import B_STEPS, FittedStrip

_LINE = 64


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % _LINE)


def _pack_cell(cell: Cell) -> bytes:
    columns = [[cell.tail[k, j] for j in range(u_terms(k))] for k in range(X_TERMS)]
    short = range(LOW_TERMS + HIGH_TERMS)
    columns.append([cell.centre if j == 0 else 0.0 for j in short])
    columns += [[cell.head.get((k, j), 0.0) for j in short] for k in (0, 1)]
    low = [column[j] for j in range(LOW_TERMS) for column in columns]
    middle = [
        column[LOW_TERMS + j] for j in range(MIDDLE_TERMS) for column in columns[:LEADING_X_TERMS]
    ]
    high = [column[j] for j in range(-HIGH_TERMS, 0) for column in columns]
    numbers = [number + 0.0 for number in low + middle + high]  # no negative zero
    return struct.pack(f"<{len(low + middle)}d{len(high)}f", *numbers)


def pack_strip(fitted: FittedStrip, has_core: bool) -> bytes:
    header = struct.pack(
        "<4d2I",
        fitted.strip.centre,
        fitted.strip.shear,
        fitted.bins_per_unit,
        fitted.zero_bin,
        has_core,
        len(fitted.cells),
    )
    return _padded(header + bytes(fitted.panel_of_bin)) + b"".join(map(_pack_cell, fitted.cells))


def pack_table(strips: list[tuple[float, bytes]], core: bytes) -> bytes:
    """Join packed strips, each given with the b at which it starts, and the core, if any."""
    entries = 2 * B_STEPS + 1
    offset = len(_padded(bytes(4 * (entries + 1))))
    strip_at = [offset] * entries
    for start, packed in strips:
        first = round(start * B_STEPS)
        strip_at[first:] = [offset] * (entries - first)
        offset += len(packed)
    directory = struct.pack(f"<{entries + 1}I", *strip_at, offset if core else 0)
    return _padded(directory) + b"".join(packed for _, packed in strips) + core
