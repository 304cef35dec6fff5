"""What the two examples share: a least-squares fit with uncertainties, and their output."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from columns import InputError

try:
    from matplotlib.figure import Figure as Figure
except ImportError:
    sys.exit('error: the examples need matplotlib; install it with pip install ".[examples]"')

Floats = NDArray[np.float64]
BOUNDS = {"tau": (0.0, np.inf), "beta": (0.1, 2.0)}


@dataclass(frozen=True)
class Fit:
    values: dict[str, float]
    errors: dict[str, float]
    """Standard errors, scaled by the scatter of the residuals."""
    residuals: Floats
    reduced_chi_squared: float


def fit(residuals: Callable[..., Floats], start: dict[str, float], sizes: dict[str, float]) -> Fit:
    """Minimise the squares of residuals(**parameters). `sizes` are their typical magnitudes."""
    names = list(start)
    scale = np.array([sizes[name] for name in names])
    lower, upper = np.array([BOUNDS.get(name, (-np.inf, np.inf)) for name in names]).T

    def scaled(x: Floats) -> Floats:
        return residuals(**dict(zip(names, x * scale, strict=True)))

    solution = least_squares(
        scaled,
        np.array(list(start.values())) / scale,
        bounds=(lower / scale, upper / scale),
        jac="3-point",
        x_scale="jac",
        ftol=1e-12,
        xtol=1e-12,
    )
    if not solution.success:
        raise InputError("the fit does not converge; choose a range with one clear peak")
    _, singular, directions = np.linalg.svd(np.asarray(solution.jac), full_matrices=False)
    if not singular[-1] > 1e-10 * singular[0]:
        raise InputError("the data do not determine all parameters; choose a range with a peak")
    variance = 2 * solution.cost / (solution.fun.size - len(names))
    errors = np.sqrt(variance * ((directions / singular[:, None]) ** 2).sum(axis=0))
    return Fit(
        dict(zip(names, solution.x * scale, strict=True)),
        dict(zip(names, errors * scale, strict=True)),
        solution.fun,
        variance,
    )


def print_parameters(result: Fit, units: dict[str, str]) -> None:
    for name, value in result.values.items():
        print(
            f"{name:10} = {value:.5g} +/- {result.errors[name]:.2g} {units.get(name, '')}".rstrip()
        )
    if min(abs(result.values["beta"] - bound) for bound in BOUNDS["beta"]) < 1e-4:
        print("warning: beta is at the end of its range; the model does not suit", file=sys.stderr)
    if result.errors["tau"] > result.values["tau"]:
        print("warning: the data hardly determine tau", file=sys.stderr)


def save(figure: Figure, path: Path) -> None:
    try:
        figure.savefig(path, dpi=130)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot save the plot as {path}: {error}") from None
    print(f"plot saved as {path}")


def run(main: Callable[[], None]) -> None:
    try:
        main()
    except InputError as error:
        sys.exit(f"error: {error}")
