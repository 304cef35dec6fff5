"""What the spectra of a result are drawn over, and which of them belong together."""

from collections.abc import Sequence

import numpy as np

from ...._escape import escaped
from ...._estimation.functions import Array
from ....io._labels import NUMBER_NAME
from ..fit import Fit
from ..table import label_names, labels


def _varies(values: Array) -> bool:
    return bool(np.fmin.reduce(values) < np.fmax.reduce(values))


def varying_label(fits: Sequence[Fit]) -> tuple[str, Array]:
    """Return the first label that varies, or else the numbers of the rows."""
    is_fitted = [bool(fit.values) for fit in fits]
    for name in sorted(label_names(fits), key=lambda name: name == NUMBER_NAME):
        values = labels(fits, name)
        if np.isfinite(values[is_fitted]).all() and _varies(values):
            return name, values
    return "row of the table", np.arange(1.0, len(fits) + 1)


def groups_of(fits: Sequence[Fit], name: str, x: Array) -> dict[str, Array]:
    """Where several spectra have the same x, tell them apart by another label or by their file."""
    if len(set(x.tolist())) < len(x):
        for other in label_names(fits):
            values = labels(fits, other)
            if other not in (name, NUMBER_NAME) and _varies(values) and np.isfinite(values).all():
                symbol, _, unit = other.partition(" ")
                return {
                    f"{symbol} = {value:.4g} {unit.strip('()')}": values == value
                    for value in np.unique(values)
                }
        files = np.array([escaped(fit.file.name) if fit.file else "" for fit in fits])
        if 1 < len(set(files)) < len(files):
            return {file.replace("$", r"\$"): files == file for file in dict.fromkeys(files)}
    return {"": np.ones(len(x), bool)}
