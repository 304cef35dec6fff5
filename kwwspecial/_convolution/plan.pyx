"""The set-up for one resolution: its bins, the tree of blocks, and each block's sources.

plan.pxd has the constants and the result, and docs/convolution.rst the method.
"""

from libc.limits cimport INT_MAX
from libc.math cimport floor, frexp, ldexp, sqrt
from libc.stdint cimport UINT8_MAX
from libc.stdlib cimport calloc, free
from libc.string cimport memset

import numpy as np

from kwwspecial._convolution import splines

include "buffers.pxi"
include "bins.pxi"
include "tree.pxi"
include "sources.pxi"


cdef void *allocate(size_t count, size_t size) except NULL:
    """Zeros, on which the set-up relies."""
    cdef void *memory = calloc(count, size)
    if not memory:
        raise MemoryError
    return memory


cdef class Plan:
    """Made from ascending edges, and the density between them."""

    def __cinit__(self, edges, density):
        cdef Layout *layout = &self.layout  # Cython starts it as zeros
        widths = np.diff(edges)
        cdef Doubles positions = doubles(edges), means = doubles(density)
        cdef Doubles at_edges = doubles(splines.values_at_edges(widths, density))
        layout.bin_count = means.size + 2
        layout.bins = <Bin *>allocate(layout.bin_count + 1, sizeof(Bin))
        layout.edges = <double *>allocate(positions.size + 2 * REACH, 2 * sizeof(double))
        layout.kinks = layout.edges + positions.size + 2 * REACH
        fill_bins(layout, positions.data, means.data, at_edges.data)
        fill_jumps(layout)

        cdef double cell
        layout.block_count, cell = smallest_tree(layout, np.median(widths))
        if layout.block_count > MOST_BLOCKS:
            raise ValueError(
                f"omega has too many bins, or too many that are far narrower than their "
                f"neighbours: its {means.size} bins would need over 1 GB; merge some"
            )
        layout.blocks = <Block *>allocate(layout.block_count, sizeof(Block))
        layout.sources = <double *>allocate(layout.block_count, SOURCES * sizeof(double))
        with nogil:
            plant(layout, cell)
            fill_sources(layout)
            fill_core(layout)

    def __dealloc__(self):  # also after an error in __cinit__
        free(self.layout.bins)
        free(self.layout.edges)
        free(self.layout.blocks)
        free(self.layout.sources)
