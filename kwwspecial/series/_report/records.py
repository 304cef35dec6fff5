"""From the solver's arrays to the records that the user gets."""

from collections.abc import Sequence

import numpy as np

from .._data.inputs import Entry
from .._review.spectrum import Outcome
from .fit import Fit


def as_fits(entries: Sequence[Entry], outcome: Outcome) -> list[Fit]:
    spectra, here, is_held, found, *_ = outcome.solution
    model, names = spectra.model, list(spectra.model.units)
    values, slopes = model.reported(here.values)
    covariances = slopes @ found.covariance @ slopes.mT
    errors = np.sqrt(np.abs(np.einsum("nii->ni", covariances)))
    is_at_bound = np.logical_or(*spectra.is_at_bound(here)) & ~is_held
    fits = []
    for row, (entry, problem) in enumerate(zip(entries, spectra.problems, strict=True)):
        point, size = found.points[row], problem.axis.size
        arrays = [problem.data, problem.data - point.curve, point.sigma]
        own, own_errors, covariance = values[row].tolist(), errors[row].tolist(), covariances[row]
        absent = {model.names[n] for n in spectra.is_absent[row].nonzero()[0]}
        known = [n for n, name in enumerate(names) if name not in absent]
        if problem.data.size > size:
            arrays = [both[:size] + 1j * both[size:] for both in arrays]
        fits.append(
            Fit(
                model.kind,
                entry.file,
                entry.spectrum,
                values={names[n]: own[n] for n in known},
                errors={names[n]: own_errors[n] for n in known},
                covariance=covariance[known][:, known],
                x=problem.axis,
                data=arrays[0],
                residuals=arrays[1],
                sigma=arrays[2],
                goodness=float(point.goodness),
                doubts=tuple(outcome.doubts[row]),
                at_bound=tuple(model.names[n] for n in is_at_bound[row].nonzero()[0]),
                resolution=problem.resolution,
                width=problem.width,
                terms=model.tags,
                container=problem.cell.values if problem.cell else None,
            )
        )
    return fits
