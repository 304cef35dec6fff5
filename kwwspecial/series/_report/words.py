"""How numbers and spectra are named in the text and in the figure."""

import math
from collections.abc import Sequence

from ..._escape import escaped
from .fit import Fit
from .table import label_names, labels

# A value is printed with at most this many digits, which only exact data would exceed.
_MOST_DIGITS = 6
# In a warning, a title states the unit of a temperature unless it is K.
_SCALES = {"T (C)": " C", "T (F)": " F"}


def with_error(value: float, error: float) -> str:
    """Round the error to two digits, and give the value the same decimals and exponent."""
    if not (0 < error < math.inf and math.isfinite(value)):
        return f"{value:.5g} +/- {error:.2g}" if error else f"{value:.5g}"
    first = int(f"{max(abs(value), error):.5e}".partition("e")[2])
    last = max(int(f"{error:.1e}".partition("e")[2]) - 1, first + 1 - _MOST_DIGITS)
    if first >= -3 and last <= 0:
        return f"{value:z.{-last}f} +/- {error:.{-last}f}"
    if 0 < last <= first < 4:
        return f"{round(value, -last):z.0f} +/- {round(error, -last):.0f}"
    if error > abs(value):  # the error's exponent would hide the value
        return f"{value:.1e} +/- {error:.1e}"
    decimals, unit = max(first - last, 1), 10.0**first
    return f"{value / unit:z.{decimals}f}e{first:+03} +/- {error / unit:.{decimals}f}e{first:+03}"


def as_percent(share: float) -> str:
    """A model error has two digits at most. Beyond a factor of ten, a percentage would mislead."""
    if 0 < share < 1e-3:
        return "< 0.1 %"
    if share >= 9:
        return f"factor {float(f'{1 + share:.2g}'):g}"
    return f"{float(f'{100 * share:.2g}'):g} %"


def label_texts(fits: Sequence[Fit]) -> dict[str, list[str]]:
    return {
        name: ["" if x != x else f"{x:.10g}" for x in labels(fits, name).tolist()]
        for name in label_names(fits)
    }


def has_several_files(fits: Sequence[Fit]) -> bool:
    return len({fit.file for fit in fits}) > 1


def titles(fits: Sequence[Fit], states_kelvin: bool = False) -> list[str]:
    """Name each spectrum briefly, as in "Q = 0.8"."""
    texts, with_file, found = label_texts(fits), has_several_files(fits), []
    scales = _SCALES | ({"T (K)": " K"} if states_kelvin else {})
    for row, fit in enumerate(fits):
        words = [
            f"{name.split()[0]} = {own[row]}{scales.get(name, '')}"
            for name, own in texts.items()
            if own[row]
        ]
        if fit.file and (with_file or words == ["spectrum = 1"] * len(fits)):
            words = [fit.file.name, *(word for word in words if word != "spectrum = 1")]
        found.append(escaped(", ".join(words)))
    return found
