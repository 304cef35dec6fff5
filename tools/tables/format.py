"""The bytes of a table file, little-endian; `kwwspecial/_tables/layout.pxd` reads them.

A file is a directory followed by strips. Every part starts on a 64-byte boundary.

directory  uint32 strip_at[2049]   offset of the strip for each floor(1024 b)
           uint32 core_at          offset of the Gaussian core's strip, or 0
strip      double b_centre, shear, bins_per_unit, zero_bin
           uint32 has_core, panels
           64 x {uint32 cell_at (from the strip), uint16 leading_terms, trailing_terms}
           uint8 panel_of_bin[2048]
           its cells
cell       leading_terms lines, then trailing_terms lines, of 8 doubles each; line j holds
           the coefficients of u^j. Leading: centre, head for x^0 and x^1, tail for x^0 to
           x^4. Trailing: tail for x^5 to x^12.
"""

import struct

from tools.tables.fit import LEADING_X_TERMS, X_TERMS, Cell
from tools.tables.layout import B_STEPS, BINS, MAX_PANELS, FittedStrip

_LINE = 64


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % _LINE)


def _pack_cell(cell: Cell) -> bytes:
    leading, trailing = cell.u_terms
    numbers: list[float] = []
    for j in range(leading):
        numbers += [cell.centre * (j == 0), cell.head.get((0, j), 0), cell.head.get((1, j), 0)]
        numbers += [cell.tail[k, j] for k in range(LEADING_X_TERMS)]
    for j in range(trailing):
        numbers += [cell.tail[k, j] for k in range(LEADING_X_TERMS, X_TERMS)]
    return struct.pack(f"<{len(numbers)}d", *(number + 0.0 for number in numbers))


def pack_strip(fitted: FittedStrip, has_core: bool) -> bytes:
    strip, cells = fitted.strip, [_pack_cell(cell) for cell in fitted.cells]
    header = struct.pack(
        "<4d2I",
        strip.centre,
        strip.shear,
        fitted.bins_per_unit,
        fitted.zero_bin,
        has_core,
        len(cells),
    )
    offset = len(_padded(header + bytes(8 * MAX_PANELS + BINS)))
    panels = b""
    for cell, packed in zip(fitted.cells, cells, strict=True):
        panels += struct.pack("<I2H", offset, *cell.u_terms)
        offset += len(packed)
    index = header + panels.ljust(8 * MAX_PANELS, b"\0") + bytes(fitted.panel_of_bin)
    return _padded(index) + b"".join(cells)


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
