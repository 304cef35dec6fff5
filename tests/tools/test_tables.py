"""The data files: their structure, and that the generator gives these very bytes."""

import struct

import numpy as np
import pytest
from flint import ctx

from tools.tables import constants, generate
from tools.tables.layout import strips
from tools.tables.targets import GAUSSIAN_FROM, TABLES

STRIP_BYTES, CELL_BYTES = 2112, 1152  # the structs of layout.pxd


def read(name):
    return (generate.DATA / f"{name}.bin").read_bytes()


@pytest.mark.parametrize("name", TABLES)
def test_no_index_leads_outside_a_table(name):
    """The sanitizers cannot see the ends of linked-in data, so follow every index here."""
    data = read(name)
    *strip_at, core_at = np.frombuffer(data, "<u4", 2050).tolist()
    assert bool(core_at) == bool(TABLES[name].core)
    for step, at in [*enumerate(strip_at), *([(0, core_at)] if core_at else [])]:
        has_core, count = struct.unpack_from("<2I", data, at + 32)
        assert has_core == (bool(core_at) and step >= GAUSSIAN_FROM * 1024)
        panel_of_bin = np.frombuffer(data, np.uint8, 2048, at + 40)
        assert (np.diff(panel_of_bin.astype(int)) >= 0).all()
        assert panel_of_bin[-1] == count - 1 < 64
        assert at + STRIP_BYTES + count * CELL_BYTES in {*strip_at, core_at, len(data)}


def test_size():
    assert sum(len(read(name)) for name in TABLES) <= 9_000_000


def test_the_generator_reproduces_the_files():
    with ctx.workprec(generate.PRECISION):
        assert constants.header() == (generate.DATA / "constants.h").read_text()
    strip = list(strips(TABLES["cosine"].plain))[10]
    assert generate.make_strip("cosine", "plain", strip) in read("cosine")
