"""What the examples share: their parameters, warnings, plots and errors on the way out."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from textfile import Floats, InputError

try:
    import lmfit as lmfit
    from matplotlib.figure import Figure as Figure

    from kwwspecial import fitting as fitting
except ImportError as error:
    sys.exit(f'error: the examples need {error.name}; install it with pip install ".[examples]"')


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def print_parameters(result: Any, shown: dict[str, tuple[str, float, str]]) -> None:
    """`shown` has, for each name to print: lmfit's name, if it has it, a factor, and the unit."""
    tau, beta = result.params["tau"], result.params["beta"]
    at_bound = min(beta.value - beta.min, beta.max - beta.value) < 1e-4
    if not result.success or not np.isfinite(result.chisqr):
        raise InputError("the fit does not converge; choose a range with one clear peak")
    # On exact data a parameter can reach 0, where lmfit's differences vanish.
    if not (result.errorbars or at_bound or result.redchi < 1e-12):
        raise InputError("the data do not determine all parameters; choose a range with a peak")
    for name, (source, factor, unit) in shown.items():
        if source not in result.params:
            continue
        value, error = result.params[source].value, result.params[source].stderr or np.nan
        print(f"{name:10} = {value * factor:.5g} +/- {error * factor:.2g} {unit}".rstrip())
    if at_bound:
        warn("beta is at the end of its range; the model does not suit")
    if (tau.stderr or 0) > tau.value:
        warn("the data hardly determine tau")


def is_systematic(residuals: Floats) -> bool:
    """Whether neighbours along the last axis are off together, which noise is not."""
    return bool(np.mean(np.diff(residuals) ** 2) < np.mean(residuals**2))


def save(figure: Figure, path: Path) -> None:
    try:
        figure.savefig(path, dpi=130)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot save the plot as {path}: {error}") from None
    print(f"plot saved as {path}")


def run(main: Callable[[], None]) -> None:
    try:
        try:
            main()
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except InputError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:  # of standard output; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        closed = isinstance(error, BrokenPipeError)  # as under `| head`
        sys.exit(141 if closed else f"error: cannot write the output: {error.strerror}")
