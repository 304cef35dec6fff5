"""From the solver's arrays to the records that the user gets."""

from collections.abc import Sequence

import numpy as np

from .._analysis import Outcome
from .._data.inputs import Entry
from .._solve.descent import Spectra
from .fit import Fit


def as_fits(entries: Sequence[Entry], spectra: Spectra, outcome: Outcome) -> list[Fit]:
    model, here, names = spectra.model, outcome.here, list(spectra.model.units)
    values, slopes = model.reported(here.values)
    covariances = slopes @ outcome.errors.covariance @ slopes.mT
    errors = np.sqrt(np.abs(np.einsum("nii->ni", covariances)))
    is_at_bound = ((here.values <= spectra.low) | (here.values >= spectra.high)) & ~outcome.is_held
    fits = []
    for row, (entry, problem) in enumerate(zip(entries, spectra.problems, strict=True)):
        point, size = outcome.errors.points[row], problem.axis.size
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
            )
        )
    return fits
