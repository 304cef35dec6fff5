"""Groups and arrays of an HDF5 file, read step by step and without following links out of it."""

import contextlib
import importlib
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import MOST_POINTS, require_at_most
from ._text import Floats

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_LINKED = "links to another file at {}; save all data in one file"

Step = Callable[[int], None]
"""Is called before each use of the library, with the number of points that it will read."""


class Unreadable(Exception):
    """A group cannot be read. The message says why, and continues the group's name."""


def is_hdf5(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            start = file.read(4096)
    except OSError:
        return False
    return any(start.startswith(_SIGNATURE, offset) for offset in (0, 512, 1024, 2048))


def attribute(node: Any, name: str) -> str:
    """An attribute can be a string, bytes, a number or an array of them."""
    items = np.ravel(node.attrs.get(name, "")).tolist()
    texts = [x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in items]
    return ",".join(text.strip("\0 ") for text in texts)[:500]


class Group:
    """A group whose members are opened only when they are asked for."""

    def __init__(self, path: Path, node: Any, step: Step) -> None:
        step(0)
        self.path, self.node, self.step = path, node, step
        self._members: dict[str, Any] = {}
        # The second workspace comes before the tenth.
        self.names = sorted(node, key=lambda n: re.sub(r"\d+", lambda m: m[0].zfill(9), str(n)))

    def member(self, name: str) -> Any:
        import h5py

        if name not in self._members:
            self.step(0)
            link = self.node.get(name, getlink=True)
            leads_out = isinstance(link, h5py.SoftLink) and self.node[name].file != self.node.file
            if leads_out or isinstance(link, h5py.ExternalLink):
                raise Unreadable(_LINKED.format(name))
            self._members[name] = self.node[name]
        return self._members[name]

    def array(self, name: str) -> Any:
        """Return the array of that name, or None."""
        node = self.member(name) if name in self.names else None
        return node if hasattr(node, "dtype") and getattr(node, "shape", None) is not None else None

    def marked(self, mark: str) -> dict[str, str]:
        """Return the arrays' names by their value of an attribute. A "primary" array wins."""
        found = []
        for name in self.names:
            with contextlib.suppress(Unreadable, KeyError):  # a link that leads out, or nowhere
                if array := self.array(name):
                    found.append((attribute(array, "primary"), attribute(array, mark), name))
        return {value: name for _, value, name in sorted(found)}

    def numbers(self, name: str, default: Any = math.nan) -> Floats:
        """Read an array. A small file can declare a huge one, so look at its size first."""
        if (array := self.array(name)) is None:
            return np.array(default)
        if array.is_virtual or array.external:
            raise Unreadable(_LINKED.format(name))
        require_at_most(MOST_POINTS, math.prod(array.shape), "points", self.path)
        if array.dtype.kind not in "fiu":
            raise Unreadable(f"has no numbers in {name}")
        if _missing_filters(array):
            with contextlib.suppress(ImportError):
                importlib.import_module("hdf5plugin")
        self.step(array.size)
        try:
            return np.asarray(array[()], dtype=float)
        except OSError:
            if not (missing := _missing_filters(array)):
                raise
        raise Unreadable(
            f"needs the compression filter {missing}, which is not installed; try 'pip install "
            "hdf5plugin', or save the file with gzip compression"
        )


def _missing_filters(array: Any) -> str:
    import h5py

    properties = array.id.get_create_plist()
    filters = map(properties.get_filter, range(properties.get_nfilters()))
    return " and ".join(
        f"{number} {name.decode(errors='replace').partition(';')[0]}".strip()
        for number, _, _, name in filters
        if not h5py.h5z.filter_avail(number)
    )
