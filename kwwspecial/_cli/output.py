"""Rows on standard output, and a progress line on a terminal."""

import sys
from collections.abc import Iterator, Sequence
from typing import TextIO, TypeVar

Item = TypeVar("Item")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _show_progress(text: str) -> None:
    if is_terminal(sys.stderr):
        print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)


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
