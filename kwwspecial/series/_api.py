"""The public functions."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from .. import io
from ..io._columns import Columns
from ..io._errors import as_floats
from ..io._neutron import read_resolution
from ._data.inputs import Entry, Labels, Sources, apply_labels, describe, load, require_a_file
from ._data.neutron import Neutrons
from ._data.pairing import pair
from ._data.sweeps import Sweeps
from ._measurement import fit_entries
from ._model.model import Model
from ._model.neutron import Background, Container, Elastic, Line, Slope
from ._model.process import MOST_PROCESSES
from ._model.sweeps import Conductivity, Constant, Relaxation
from ._options import Beta, checked, choice, extra_terms, limit, switch
from ._report.result import Result
from ._solve.separate import Progress

_BACKGROUNDS = {
    "linear": [Background.tag, Slope.tag],
    "constant": [Background.tag],
    "none": [],
}


def fit_neutron(
    samples: Sources,
    resolutions: Sources,
    *,
    q: ArrayLike | None = None,
    emin: float | None = None,
    emax: float | None = None,
    elastic: bool = False,
    background: str = "linear",
    container: Sources | None = None,
    container_scale: float | None = None,
    extra: str | Sequence[str] | None = None,
    beta: Beta | Sequence[Beta] = None,
    law: str | Sequence[str | None] | None = None,
    tmin: float | None = None,
    tmax: float | None = None,
    weights: str = "auto",
    alternatives: bool = True,
    labels: Labels = None,
    merge: bool = False,
    columns: Columns = None,
    unit: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Fit quasi-elastic spectra with a KWW line, convolved with the resolution.

    Times are reported in ps, and energies in meV.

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
    background : {"linear", "constant", "none"}
        The form of the background on which the lines stand.
    container : path, io.NeutronSpectrum, or a list of either, optional
        The spectra of the empty cell: one for all samples, or one for each Q.
    container_scale : float, optional
        The factor on the spectrum of the empty cell. By default, it is fitted for each spectrum.
    extra : list of str, optional
        Up to three :ref:`extra terms <extra-terms>`. Each ``"lorentzian"`` is a further line that
        is wider than the KWW line.
    beta : float or "shared", optional
        Fix beta at this value, or fit one beta to all spectra together.
    law : {"arrhenius", "vft", "power", "jump"}, optional
        Fit all spectra together, with tau following this law of the temperature or of Q. The
        jump law needs a fixed or a shared beta.
    tmin, tmax : float, optional
        Fit only the spectra from and to these temperatures, in the unit of their labels.
    weights : {"auto", "plain"}
        By default, the weights and the errors follow from the noise that the data show. "plain"
        takes 1/sigma as it is, as most other programs do.
    alternatives : bool
        Whether to fit each spectrum with other models too, to find its :ref:`model errors
        <model-error>`. With False or with plain weights, only an elastic line is tried.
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
    tags = [Line.tag, *[Elastic.tag] * switch("elastic", elastic)]
    tags += _BACKGROUNDS[choice("background", background, _BACKGROUNDS)]
    tags += [Container.tag] * (container is not None) + extra_terms("neutron", extra)
    options = checked(Model("neutron", tags), locals())
    if container_scale is not None:
        if container is None:
            raise io.InputError(
                "container_scale needs the spectrum of the empty cell; give container"
            )
        if not 0 <= (scale := limit("container_scale", container_scale, 0)) < math.inf:
            raise io.InputError(f"container_scale must be 0 or a positive number, not {scale:g}")
        options.fixed[Container.amplitude.name] = scale
    high = limit("emax", emax, math.inf)
    technique = Neutrons(limit("emin", emin, -high), high)

    def read(name: str, sources: Sources, reader: Callable[..., Any]) -> list[list[Entry]]:
        return load(name, sources, io.NeutronSpectrum, _reader(reader, columns, unit, merge))

    files = read("samples", samples, io.read_neutron)
    partners = read("resolutions", resolutions, read_resolution)
    cells = [] if container is None else read("container", container, read_resolution)
    require_a_file(files + partners + cells, unit, columns, merge)
    apply_labels(files, labels)
    sources = describe(files) + describe(partners) + describe(cells)
    wanted = [] if q is None else as_floats("q", q).ravel().tolist()
    entries = pair(files, _joined(partners), _joined(cells), wanted, sources)
    return fit_entries(entries, technique, options, sources, files + partners + cells)


def fit_dielectric(
    sweeps: Sources,
    *,
    fmin: float | None = None,
    fmax: float | None = None,
    processes: int = 1,
    conductivity: bool = False,
    extra: str | Sequence[str] | None = None,
    beta: Beta | Sequence[Beta] = None,
    law: str | Sequence[str | None] | None = None,
    tmin: float | None = None,
    tmax: float | None = None,
    weights: str = "auto",
    alternatives: bool = True,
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
    extra : list of str, optional
        Up to three :ref:`extra terms <extra-terms>`, each ``"cole-cole"`` or ``"power-law"``.
    beta : float, "shared" or a list, optional
        Fix every beta at this value, or fit one beta for each process to all sweeps together. A
        list has an entry for each process, and None in it leaves that beta free.
    law : {"arrhenius", "vft"} or a list, optional
        Fit all sweeps together, with the slowest tau following this law of the temperature. A list
        has an entry for each process, and None in it leaves that tau free.
    tmin, tmax : float, optional
        Fit only the sweeps from and to these temperatures, in the unit of their labels.
    weights : {"auto", "plain"}
        By default, the residuals are relative, but allow for the phase noise that the data show.
        "plain" divides each residual by the measured value, as most other programs do.
    alternatives : bool
        Whether to fit each sweep with other models too, to find its :ref:`model errors
        <model-error>`. With plain weights, no other model is tried.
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
    further = [Conductivity.tag] * switch("conductivity", conductivity)
    return _fit_sweeps("dielectric", io.read_dielectric, further, locals())


def fit_modulus(
    sweeps: Sources,
    *,
    fmin: float | None = None,
    fmax: float | None = None,
    processes: int = 1,
    extra: str | Sequence[str] | None = None,
    beta: Beta | Sequence[Beta] = None,
    law: str | Sequence[str | None] | None = None,
    tmin: float | None = None,
    tmax: float | None = None,
    weights: str = "auto",
    alternatives: bool = True,
    labels: Labels = None,
    merge: bool = False,
    columns: Columns = None,
    unit: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Fit a modulus G or E, or the electric modulus M, with a constant plus KWW processes.

    Parameters
    ----------
    sweeps, fmin, fmax, processes, extra, beta, law, tmin, tmax, weights, alternatives
        As for `fit_dielectric`. The modulus keeps the unit of the file.
    labels, merge, columns, unit, progress
        As for `fit_dielectric`.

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
    return _fit_sweeps("modulus", io.read_modulus, [], locals())


def _fit_sweeps(
    kind: str, read: Callable[..., Sequence[io.Sweep]], further: list[str], given: Mapping[str, Any]
) -> Result:
    """`further` has the tags of terms that only this kind has, and `given` the user's arguments."""
    count = choice("processes", given["processes"], range(1, MOST_PROCESSES + 1))
    tags = [Relaxation.tag] * count + [Constant.tag, *further, *extra_terms(kind, given["extra"])]
    options = checked(Model(kind, tags), given)
    low, high = limit("fmin", given["fmin"], 0.0), limit("fmax", given["fmax"], math.inf)
    columns, unit, merge = given["columns"], given["unit"], given["merge"]
    files = load("sweeps", given["sweeps"], io.Sweep, _reader(read, columns, unit, merge))
    require_a_file(files, unit, columns, merge)
    apply_labels(files, given["labels"])
    technique = Sweeps(kind, low, high, options.is_plain)
    return fit_entries(_joined(files), technique, options, describe(files), files)


def _reader(
    read: Callable[..., Sequence[Any]], columns: Columns, unit: str | None, merge: bool
) -> Callable[[Path], Sequence[Any]]:
    return lambda path: read(path, columns, unit, merge=merge)


def _joined(files: list[list[Entry]]) -> list[Entry]:
    return [entry for file in files for entry in file]
