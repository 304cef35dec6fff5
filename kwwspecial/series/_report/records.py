"""From the solver's arrays to the records that the user gets."""

from collections.abc import Sequence

import numpy as np

from ..._estimation.functions import Array
from ..._ufuncs.registry import kwwc, kwwc_grad
from .._analysis import Outcome
from .._data.batch import Layout
from .._data.inputs import Entry
from .._data.sweeps import SUFFIXES
from .._solve.descent import Spectra
from .fit import Fit


def _reported(layout: Layout, fitted: Array) -> tuple[Array, Array]:
    """Return the parameters that are reported, and their derivatives by the solver's."""
    ones = np.broadcast_to(np.eye(fitted.shape[1]), (*fitted.shape, fitted.shape[1]))
    value = {name: fitted[:, n, None] for n, name in enumerate(layout.names)}
    slope = {name: ones[:, n] for n, name in enumerate(layout.names)}
    for suffix in SUFFIXES[: layout.processes]:
        tau, beta, mean = (name + suffix for name in ("tau", "beta", "mean_time"))
        value[tau] = np.exp(value[tau]) * layout.time_unit
        slope[tau] = value[tau] * slope[tau]
        gamma, by_beta = kwwc(0.0, value[beta]), kwwc_grad(0.0, value[beta])[1]  # Gamma(1 + 1/beta)
        value[mean] = value[tau] * gamma
        slope[mean] = gamma * slope[tau] + value[tau] * by_beta * slope[beta]
    if "fraction" in layout.units:
        total = value["area"] + value["elastic"] + 1e-300
        share = value["fraction"] = value["elastic"] / total
        slope["fraction"] = ((1 - share) * slope["elastic"] - share * slope["area"]) / total
    names = layout.units
    return np.hstack([value[name] for name in names]), np.stack([slope[n] for n in names], axis=1)


def as_fits(kind: str, entries: Sequence[Entry], spectra: Spectra, outcome: Outcome) -> list[Fit]:
    layout, here, names = spectra.layout, outcome.here, list(spectra.layout.units)
    values, slopes = _reported(layout, here.values)
    covariances = slopes @ outcome.errors.covariance @ slopes.mT
    errors = np.sqrt(np.abs(np.einsum("nii->ni", covariances)))
    is_at_bound = ((here.values <= spectra.low) | (here.values >= spectra.high)) & ~outcome.is_held
    fits = []
    for row, (entry, problem) in enumerate(zip(entries, spectra.problems, strict=True)):
        point, size = outcome.errors.points[row], problem.x.size
        arrays = [problem.data, problem.data - point.curve, point.sigma]
        own, own_errors, covariance = values[row].tolist(), errors[row].tolist(), covariances[row]
        known = list(range(len(names)))
        if problem.data.size > size:
            arrays = [both[:size] + 1j * both[size:] for both in arrays]
        elif kind != "neutron":  # the loss alone does not tell the constant
            known, covariance = known[1:], covariance[1:, 1:]
        fits.append(
            Fit(
                kind,
                entry.file,
                entry.spectrum,
                values={names[n]: own[n] for n in known},
                errors={names[n]: own_errors[n] for n in known},
                covariance=covariance,
                x=problem.axis,
                data=arrays[0],
                residuals=arrays[1],
                sigma=arrays[2],
                goodness=float(point.goodness),
                doubts=tuple(outcome.doubts[row]),
                at_bound=tuple(layout.names[n] for n in is_at_bound[row].nonzero()[0]),
                resolution=problem.resolution,
                width=problem.width,
            )
        )
    return fits
