"""The titles of a neutron spectrum whose meaning depends on their neighbours."""

import re

from ._quantities import SIGMA
from ._spelling import POWER_OF_TEN, plain, with_operators
from ._titles import Layout, Title, parse, resembles

_NUMBER = rf"(?:{POWER_OF_TEN}|\d[\d.]*(?:[eE][+-]?\d+)?)"
_FACTOR = re.compile(rf"^{_NUMBER}[\s*x]+|\s*[*x/]\s*{_NUMBER}(?!\w)")


def read_together(titles: list[Title], layout: Layout) -> list[Title]:
    titles = list(titles)
    for n in range(len(titles) - 1):
        titles[n : n + 2] = _with_shared_factor(titles[n : n + 2], layout)
    if {"y", "e"} <= {plain(title.text) for title in titles}:
        # In Mantid's X, Y, E, the E is the error.
        roles = {letter: need[0] for letter, need in zip("xye", layout.needs, strict=True)}
        titles = [t._replace(quantity=roles.get(plain(t.text), t.quantity)) for t in titles]
    return titles


def _with_shared_factor(pair: list[Title], layout: Layout) -> list[Title]:
    """A factor that S shares with sigma, as in "S*1000" and "err*1000", is a part of their unit."""
    texts = [with_operators(title.text) for title in pair]
    ours, theirs = map(_FACTOR.search, texts)
    if not (ours and theirs and ours[0] == theirs[0]):
        return pair
    signal, sigma = (parse(f"{t.replace(ours[0], '')} [{ours[0].strip()}]", layout) for t in texts)
    is_sigma = sigma.quantity is SIGMA or resembles(sigma, SIGMA, layout, signal.text)
    return [signal, sigma] if is_sigma else pair
