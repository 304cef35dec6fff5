"""Rows on standard output, warnings, and a progress line on a terminal."""

import sys
from collections.abc import Iterator, Sequence
from typing import TextIO, TypeVar

from .._escape import escaped

Item = TypeVar("Item")

# Blanks wipe the progress line, since the older console of Windows would print an escape sequence.
_PROGRESS_WIDTH = 50


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def printable(text: str) -> str:
    """Spell out control characters, and whatever the terminal's encoding lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return escaped(text).encode(encoding, "backslashreplace").decode(encoding)


def warn(message: str) -> None:
    print(printable(f"warning: {message}"), file=sys.stderr)


def _show_progress(text: str) -> None:
    if is_terminal(sys.stderr):
        print(
            f"\r{'':{_PROGRESS_WIDTH}}\r{text[:_PROGRESS_WIDTH]}",
            end="",
            file=sys.stderr,
            flush=True,
        )


def print_row(row: str) -> None:
    """Print at once, so that an interrupt loses nothing."""
    _show_progress("")
    print(row, flush=True)


def with_progress(items: Sequence[Item], title: str) -> Iterator[Item]:
    """Yield the items, and count them."""
    try:
        for done, item in enumerate(items):
            _show_progress(f"{title}: {done}/{len(items)}")
            yield item
    finally:
        _show_progress("")
