"""The fit of one spectrum with another model. Stored results hold its fields by name."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Alternative:
    """The fit of a spectrum with another model, from which its model errors follow.

    Attributes
    ----------
    options : dict
        The keywords that give this model. They take the place of those with the same names.
    flags : str
        The same, as the options to add to the command.
    condition : str
        What must be true of the sample or of the data for this model to be the right one.
    values : dict
        The parameters, with the names and units of the table.
    gain : float
        By how much chi-squared is lower than with the user's model, in units of this fit's own
        noise. If points are left out, their expected share is not counted.
    goodness : float
        An estimate of `Fit.goodness` for this model, with the weights of the user's fit.
    counts : bool
        Whether it enters the model errors.

    Examples
    --------
    >>> import numpy as np
    >>> from kwwspecial import io, series
    >>> f = np.geomspace(1, 1e6, 31)
    >>> eps = 3 + 5 / (1 - 2j * np.pi * f * 1e-3) + 0.1 * (-2j * np.pi * f) ** -0.2
    >>> (fit,) = series.fit_dielectric(io.Sweep(f, eps.real, eps.imag)).fits
    >>> best = max(fit.alternatives, key=lambda alternative: alternative.gain)
    >>> print(best.options, f"tau = {best.values['tau']:.3g} s")
    {'extra': ['power-law']} tau = 0.001 s
    """

    options: dict[str, Any]
    flags: str
    condition: str
    values: dict[str, float]
    gain: float
    goodness: float
    counts: bool
