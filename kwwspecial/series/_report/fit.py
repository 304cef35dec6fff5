"""The fit of one spectrum. Stored results hold its fields by name."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._estimation.doubts import Doubt, messages
from ..._estimation.functions import Array
from ...io import NeutronSpectrum, Sweep
from ...io._errors import as_floats
from ...models import SmoothResolution
from .._model.model import stored_model
from .._model.term import Points
from .alternative import Alternative


def _empty() -> Array:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Fit:
    """The fit of one spectrum, which is a row of the table.

    Attributes
    ----------
    kind : str
        It is "neutron", "dielectric" or "modulus".
    file : pathlib.Path or None
        The file that the spectrum was read from.
    spectrum : io.NeutronSpectrum, io.Sweep or None
        The whole spectrum with its labels. It is None if the file cannot be read.
    values, errors : dict
        The parameters and their standard errors, with the names and units of the table. Both are
        empty if the fit has failed.
    covariance : ndarray
        The covariance matrix of the parameters, in the order of `values`.
    x : ndarray
        The points that were fitted: energies in meV, or frequencies in Hz.
    data, residuals, sigma : ndarray
        The data at `x`, the data minus the fitted curve, and the noise of each point. For a sweep
        with both parts they are complex, with the loss as the imaginary part.
    goodness : float
        The reduced chi-squared of a neutron spectrum, or the rms relative residual of a sweep.
    doubts : tuple of Doubt
        The reasons not to trust the fit. The fit is "ok" if there are none.
    at_bound : tuple of str
        The parameters that have ended at a bound, such as an elastic line of area 0.
    failure : str
        Why the spectrum could not be fitted, or "".
    resolution : models.SmoothResolution or None
        The resolution of a neutron spectrum, over the energy in meV.
    width : ndarray or None
        The widths of the bins of a neutron spectrum, in meV.
    terms : tuple of str
        The tags of the terms of the model, such as "kww" and "elastic".
    container : ndarray or None
        The spectrum of the empty cell at `x`, before it is multiplied by ``container_scale``.
    model_errors : dict
        The :ref:`model errors <model-error>` of tau, beta and the mean time of each process.
    alternatives : tuple of Alternative
        The fits with other models, from which the model errors follow.

    Examples
    --------
    >>> import numpy as np
    >>> from kwwspecial import io, series
    >>> f = np.geomspace(1, 1e6, 25)
    >>> eps = 3 + 5 / (1 - 2j * np.pi * f * 1e-3)
    >>> (fit,) = series.fit_dielectric(io.Sweep(f, eps.real, eps.imag)).fits
    >>> print(fit.status, f"{fit.values['tau']:.3g} s, {fit.curve(1e3 / (2 * np.pi)):.2f}")
    ok 0.001 s, 5.50+2.50j
    """

    kind: str = field(repr=False)
    file: Path | None = field(repr=False)
    spectrum: NeutronSpectrum | Sweep | None = field(repr=False)
    values: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    covariance: Array = field(default_factory=_empty, repr=False)
    x: Array = field(default_factory=_empty, repr=False)
    data: Array = field(default_factory=_empty, repr=False)
    residuals: Array = field(default_factory=_empty, repr=False)
    sigma: Array = field(default_factory=_empty, repr=False)
    goodness: float = np.nan
    doubts: tuple[Doubt, ...] = ()
    at_bound: tuple[str, ...] = ()
    failure: str = ""
    resolution: SmoothResolution | None = field(default=None, repr=False)
    width: Array | None = field(default=None, repr=False)
    terms: tuple[str, ...] = field(default=(), repr=False)
    container: Array | None = field(default=None, repr=False)
    model_errors: dict[str, float] = field(default_factory=dict)
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"model_errors": {}} | state)  # version 0.4 had none

    @property
    def verdict(self) -> str:
        """It is "ok", "doubtful" or "failed"."""
        return "failed" if self.failure else "doubtful" if self.doubts else "ok"

    @property
    def status(self) -> str:
        """The verdict, followed by any parameters at a bound and by the reasons."""
        reasons = [self.failure] if self.failure else messages(self.doubts)
        return "; ".join([self.verdict, *(f"{n} at its bound" for n in self.at_bound), *reasons])

    def curve(self, x: ArrayLike | None = None) -> Any:
        """Return the fitted curve at energies in meV or frequencies in Hz, by default at `x`."""
        return sum(self.components(x).values())

    def components(self, x: ArrayLike | None = None) -> dict[str, Any]:
        """Return the terms of `curve` by name, such as "process 1" or "background"."""
        if self.failure:
            raise ValueError(f"the fit has failed, so it has no curve: {self.failure}")
        wanted = self.x if x is None else as_floats("x", x)
        model, row = stored_model(self.kind, self.terms, self.values), wanted.reshape(1, -1)
        if self.resolution is not None and self.width is not None:
            points = Points(row, [self.resolution], np.interp(row, self.x, self.width))
            if self.container is not None:  # it is known only within the window
                points = points._replace(
                    cell=np.interp(row, self.x, self.container, np.nan, np.nan)
                )
        else:
            points = Points(2 * np.pi * row)
        is_loss = self.resolution is None and not np.iscomplexobj(self.data)
        return {
            title: (curve.imag if is_loss else curve).reshape(wanted.shape)[()]
            for title, curve in model.components(points, self.values).items()
        }
