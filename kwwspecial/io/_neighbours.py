"""The titles of a neutron spectrum whose meaning depends on their neighbours."""

import re

from ._quantities import ENERGY, SIGMA, SIGNAL
from ._spelling import POWER_OF_TEN, plain, with_operators, words_of
from ._titles import Layout, Quantity, Title, parse, resembles

_NUMBER = rf"(?:{POWER_OF_TEN}|\d[\d.]*(?:[eE][+-]?\d+)?)"
_FACTOR = re.compile(rf"^{_NUMBER}[\s*x]+|\s*[*x/]\s*{_NUMBER}(?!\w)")
# Words in brackets. A symbol is left alone, since it may be an argument, as in "sigma(E)".
_REMARK = re.compile(r"[(\[{]\s*(?:(?:of|in|on)\s+)?((?!omega)[^\W\d][\w ]{2,})[)\]}]")
_BESIDE_THE_SIGNAL = r"background|b(ck|k)?gr?d?|mon(itor)?"


def read_together(titles: list[Title], layout: Layout) -> list[Title]:
    titles = list(titles)
    for n in range(len(titles) - 1):
        titles[n : n + 2] = _with_shared_factor(titles[n : n + 2], layout)
    if {"y", "e"} <= {plain(title.text) for title in titles}:
        # In Mantid's X, Y, E, the E is the error.
        roles = {letter: need[0] for letter, need in zip("xye", layout.needs, strict=True)}
        titles = [t._replace(quantity=roles.get(plain(t.text), t.quantity)) for t in titles]
    return [_unless_of_another(titles, n, layout) for n in range(len(titles))]


def _unless_of_another(titles: list[Title], n: int, layout: Layout) -> Title:
    """Return the n-th title, as an unknown one if its brackets say that it is not S or sigma.

    "I (background)" stays S if no other column could be, as in the file of an empty cell.
    """
    title = titles[n]
    before = titles[n - 1].text if n else ""
    after = titles[n + 1].text if n + 1 < len(titles) else ""
    if title.quantity is SIGMA and is_of_another(title.text, SIGMA, before, layout):
        return Title(title.text)
    if title.quantity is SIGNAL and is_of_another(title.text, SIGNAL, after, layout):
        others = [one for one in titles if one.text and one is not title]
        if any(resembles(one, SIGNAL, layout) for one in others):
            return Title(title.text)
    return title


def is_of_another(text: str, quantity: Quantity, partner: str, layout: Layout) -> bool:
    """Whether brackets give a title to something else, as in "Error (energy)" or "I (monitor)".

    A remark that S shares with its sigma, the `partner`, describes the spectrum instead.
    """
    others = [_BESIDE_THE_SIGNAL]
    if quantity is SIGMA:
        others += [layout.foreign, *(one.titles for one in (ENERGY, *layout.labels))]
    return any(
        re.fullmatch("|".join(others), plain(remark))
        and not set(words_of(remark)) & set(words_of(partner))
        and not resembles(Title(remark), SIGNAL, layout)
        for remark in _REMARK.findall(text)
    )


def _with_shared_factor(pair: list[Title], layout: Layout) -> list[Title]:
    """A factor that S shares with sigma, as in "S*1000" and "err*1000", is a part of their unit."""
    texts = [with_operators(title.text) for title in pair]
    ours, theirs = map(_FACTOR.search, texts)
    if not (ours and theirs and ours[0] == theirs[0]):
        return pair
    signal, sigma = (parse(f"{t.replace(ours[0], '')} [{ours[0].strip()}]", layout) for t in texts)
    is_sigma = sigma.quantity is SIGMA or resembles(sigma, SIGMA, layout, signal.text)
    return [signal, sigma] if is_sigma else pair
