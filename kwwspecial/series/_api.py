"""The public functions."""

import math
import numbers
from collections.abc import Callable, Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from .. import io
from ..io._columns import Columns
from ..io._errors import as_floats
from ._data.inputs import Entry, Labels, Sources, apply_labels, describe, load, require_a_file
from ._data.neutron import Neutrons
from ._data.pairing import pair
from ._data.sweeps import Sweeps
from ._measurement import Options, fit_entries
from ._model.model import Model
from ._report.result import Result
from ._solve.separate import Progress


def _limit(name: str, value: float | None, default: float) -> float:
    if value is None:
        return default
    if not isinstance(value, numbers.Real) or math.isnan(value):
        raise ValueError(f"{name} must be a plain number, not {value!r}")
    return float(value)


def _switch(name: str, value: bool) -> bool:
    if value not in (True, False, None):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def fit_neutron(
    samples: Sources,
    resolutions: Sources,
    *,
    q: ArrayLike | None = None,
    emin: float | None = None,
    emax: float | None = None,
    elastic: bool = False,
    beta: float | str | None = None,
    law: str | None = None,
    weights: str = "auto",
    labels: Labels = None,
    merge: bool = False,
    columns: Columns = None,
    unit: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Fit quasi-elastic spectra with a KWW line, convolved with the resolution.

    The line stands on a linear background. Times are reported in ps, and energies in meV.

    Parameters
    ----------
    samples : path, io.NeutronSpectrum, or a list of either
        The spectra to fit.
    resolutions : path, io.NeutronSpectrum, or a list of either
        One resolution for all spectra, or one for each Q.
    q : float or list of float, optional
        Fit only the spectra at these Q, in 1/Angstrom.
    emin, emax : float, optional
        Fit only between these energies, in meV. The default of `emin` is ``-emax``.
    elastic : bool
        Whether to add an elastic line.
    beta : float or "shared", optional
        Fix beta at this value, or fit one beta to all spectra together.
    law : {"arrhenius", "vft", "power"}, optional
        Fit all spectra together, with tau following this law of the temperature or of Q.
    weights : {"auto", "plain"}
        By default, the weights and the errors follow from the noise that the data show. "plain"
        takes 1/sigma as it is, as most other programs do.
    labels : dict or str, optional
        The label of each sample spectrum or file, such as ``{"T": [250, 260]}`` or ``"Q=0.5,0.8"``.
    merge, columns, unit : optional
        How to read the files, as for `kwwspecial.io.read_neutron`.
    progress : callable, optional
        A function like ``tqdm.tqdm``, which shows the progress of long loops.

    Returns
    -------
    Result
        A spectrum that cannot be fitted is a row with the status "failed".

    Raises
    ------
    io.InputError
        If the only file cannot be read, the resolutions do not match the samples, or a law lacks
        the labels that it needs. Where a message names an option of the command, such as
        ``--labels``, give the keyword of the same name.

    Examples
    --------
    >>> import numpy as np
    >>> from kwwspecial import io, models, series
    >>> energy, rng = np.linspace(-0.5, 0.5, 201), np.random.default_rng(0)
    >>> peak = np.exp(-0.5 * (energy / 0.01) ** 2)
    >>> line = models.SmoothResolution(energy, peak).convolve(energy, 20 / 0.6582, 0.7)
    >>> counts = rng.poisson([1e3 * line + 5, 1e5 * peak])
    >>> sample, vanadium = (io.NeutronSpectrum(energy, n, np.sqrt(n)) for n in counts)
    >>> (fit,) = series.fit_neutron(sample, vanadium).fits
    >>> print(f"tau = {fit.values['tau']:.0f} ps, beta = {fit.values['beta']:.1f}, {fit.status}")
    tau = 20 ps, beta = 0.7, ok
    """
    options = Options(beta, law, weights, progress)
    high = _limit("emax", emax, math.inf)
    window = Neutrons(_limit("emin", emin, -high), high)
    dormant = [] if _switch("elastic", elastic) else ["elastic"]
    model = Model("neutron", ["kww", "elastic", "background", "slope"], dormant)

    def read(path: Path) -> Sequence[io.NeutronSpectrum]:
        return io.read_neutron(path, columns, unit, merge=merge)

    files = load("samples", samples, io.NeutronSpectrum, read)
    partners = load("resolutions", resolutions, io.NeutronSpectrum, read)
    require_a_file(files + partners, unit, columns, merge)
    apply_labels(files, labels)
    sources = describe(files) + describe(partners)
    wanted = [] if q is None else as_floats("q", q).ravel().tolist()
    entries = pair(files, [entry for file in partners for entry in file], wanted, sources)
    return fit_entries(entries, model, window, options, sources, files + partners)


def fit_dielectric(
    sweeps: Sources,
    *,
    fmin: float | None = None,
    fmax: float | None = None,
    processes: int = 1,
    conductivity: bool = False,
    beta: float | str | None = None,
    law: str | None = None,
    weights: str = "auto",
    labels: Labels = None,
    merge: bool = False,
    columns: Columns = None,
    unit: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Fit a permittivity with ``eps_inf`` plus KWW processes. Times are reported in s.

    Parameters
    ----------
    sweeps : path, io.Sweep, or a list of either
        The sweeps to fit. A sweep may have both parts, or the loss alone.
    fmin, fmax : float, optional
        Fit only from and to these frequencies, in Hz.
    processes : {1, 2, 3}
        The number of KWW processes. They are numbered from the slowest.
    conductivity : bool
        Whether to add a dc conductivity.
    beta : float or "shared", optional
        Fix every beta at this value, or fit one beta for each process to all sweeps together.
    law : {"arrhenius", "vft"}, optional
        Fit all sweeps together, with the slowest tau following this law of the temperature.
    weights : {"auto", "plain"}
        By default, the residuals are relative, but allow for the phase noise that the data show.
        "plain" divides each residual by the measured value, as most other programs do.
    labels : dict or str, optional
        The temperature of each sweep, such as ``{"T": [250, 260]}`` in K or ``"T=20C,30C"``.
    merge, columns, unit : optional
        How to read the files, as for `kwwspecial.io.read_dielectric`.
    progress : callable, optional
        A function like ``tqdm.tqdm``, which shows the progress of long loops.

    Returns
    -------
    Result
        A sweep that cannot be fitted is a row with the status "failed".

    Raises
    ------
    io.InputError
        If the only file cannot be read, or a law lacks the temperatures. Where a message names an
        option of the command, such as ``--labels``, give the keyword of the same name.

    Examples
    --------
    >>> import numpy as np
    >>> from kwwspecial import io, models, series
    >>> f, rng, sweeps = np.geomspace(1, 1e6, 37), np.random.default_rng(0), []
    >>> for t in (230, 250, 270, 290):
    ...     tau = 1e-16 * np.exp(60 / (8.314e-3 * t))
    ...     eps = 3 + 5 * models.susceptibility(2 * np.pi * f, tau, 0.6)
    ...     storage, loss = rng.normal(1, 0.01, (2, f.size)) * [eps.real, eps.imag]
    ...     sweeps.append(io.Sweep(f, storage, loss, label=t, label_name="T (K)"))
    >>> result = series.fit_dielectric(sweeps, beta="shared", law="arrhenius")
    >>> print("{:.1f} +/- {:.2f} kJ/mol".format(*result.shared["energy"]))
    60.0 +/- 0.04 kJ/mol
    """
    options = Options(beta, law, weights, progress)
    model, window = _window(
        "dielectric", fmin, fmax, processes, _switch("conductivity", conductivity), weights
    )
    files = _load_sweeps(sweeps, io.read_dielectric, columns, unit, merge)
    return _fit_sweeps(files, labels, model, window, options)


def fit_modulus(
    sweeps: Sources,
    *,
    fmin: float | None = None,
    fmax: float | None = None,
    processes: int = 1,
    beta: float | str | None = None,
    law: str | None = None,
    weights: str = "auto",
    labels: Labels = None,
    merge: bool = False,
    columns: Columns = None,
    unit: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Fit a modulus G or E, or the electric modulus M, with a constant plus KWW processes.

    Parameters
    ----------
    sweeps, fmin, fmax, processes, beta, law, weights, labels, merge, columns, unit, progress
        As for `fit_dielectric`. The modulus keeps the unit of the file.

    Returns
    -------
    Result

    Examples
    --------
    >>> import numpy as np
    >>> from kwwspecial import io, models, series
    >>> f = np.geomspace(0.01, 100, 21)
    >>> g = 20 + 900 * models.modulus(2 * np.pi * f, 0.05, 0.45)
    >>> (fit,) = series.fit_modulus(io.Sweep(f, g.real, g.imag)).fits
    >>> print("{constant:.0f} + {amplitude:.0f}, tau = {tau:.3f} s".format(**fit.values))
    20 + 900, tau = 0.050 s
    """
    options = Options(beta, law, weights, progress)
    model, window = _window("modulus", fmin, fmax, processes, False, weights)
    files = _load_sweeps(sweeps, io.read_modulus, columns, unit, merge)
    return _fit_sweeps(files, labels, model, window, options)


def _window(
    kind: str, fmin: float | None, fmax: float | None, processes: int, conducts: bool, weights: str
) -> tuple[Model, Sweeps]:
    if processes not in (1, 2, 3):
        raise ValueError(f"processes must be 1, 2 or 3, not {processes!r}")
    low, high = _limit("fmin", fmin, 0.0), _limit("fmax", fmax, math.inf)
    tags = ["kww"] * int(processes) + ["constant"] + ["conductivity"] * (kind == "dielectric")
    model = Model(kind, tags, ["conductivity"] * (kind == "dielectric" and not conducts))
    return model, Sweeps(kind, low, high, weights == "plain")


def _load_sweeps(
    sweeps: Sources,
    read: Callable[..., Sequence[io.Sweep]],
    columns: Columns,
    unit: str | None,
    merge: bool,
) -> list[list[Entry]]:
    files = load("sweeps", sweeps, io.Sweep, lambda path: read(path, columns, unit, merge=merge))
    require_a_file(files, unit, columns, merge)
    return files


def _fit_sweeps(
    files: list[list[Entry]],
    labels: Labels,
    model: Model,
    window: Sweeps,
    options: Options,
) -> Result:
    apply_labels(files, labels)
    entries = [entry for file in files for entry in file]
    return fit_entries(entries, model, window, options, describe(files), files)
