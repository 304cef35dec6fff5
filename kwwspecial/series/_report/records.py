"""From the solver's arrays to the records that the user gets."""

from collections.abc import Sequence

import numpy as np

from ..._estimation.doubts import Scope
from .._data.inputs import Entry
from .._review.alternatives import Trial
from .._review.spectrum import Outcome
from .._solve.spectra import Spectra
from .alternative import Alternative
from .fit import Fit


def _alternatives(outcome: Outcome, trial: Trial) -> list[Alternative]:
    base, variant = outcome.solution, trial.variant
    rows = trial.here.rows.tolist()
    goodness = variant.spectra.variance(trial.here) / base.spectra.variance(base.here)[rows]
    goodness **= base.spectra.technique.goodness.power
    goodness *= [base.errors.points[row].goodness for row in rows]
    names, values = list(trial.values), np.transpose(list(trial.values.values())).tolist()
    columns = values, trial.gains.tolist(), goodness.tolist(), trial.counts.tolist()
    found = []
    for row, own, *figures in zip(rows, *columns, strict=True):
        by_name, options = dict(zip(names, own, strict=True)), variant.options(row)
        for name in _absent(base.spectra, row):
            del by_name[name]
        found.append(
            Alternative(options, variant.flags(options), variant.condition, by_name, *figures)
        )
    return found


def suggestion(outcome: Outcome) -> Alternative | None:
    """Return the model that is advised for the most spectra, as the first of them has it."""
    advised: dict[str, list[int]] = {}
    for row, doubts in enumerate(outcome.doubts):
        for cause in [
            doubt.cause for doubt in doubts if doubt.cause and doubt.scope is not Scope.INPUT
        ][:1]:
            advised.setdefault(cause, []).append(row)
    for cause, (row, *_) in sorted(advised.items(), key=lambda item: -len(item[1])):
        if trial := outcome.comparison.remedy(row, cause):
            return _alternatives(outcome, trial)[trial.here.rows.searchsorted(row)]
    return None


def _absent(spectra: Spectra, row: int) -> list[str]:
    """Return the parameters that the data cannot show."""
    return [spectra.model.names[n] for n in spectra.is_absent[row].nonzero()[0]]


def as_fits(entries: Sequence[Entry], outcome: Outcome) -> list[Fit]:
    spectra, here, is_held, found, *_ = outcome.solution
    model, names = spectra.model, list(spectra.model.units)
    values, slopes = model.reported(here.values)
    covariances = slopes @ found.covariance @ slopes.mT
    errors = np.sqrt(np.abs(np.einsum("nii->ni", covariances)))
    is_at_bound = np.logical_or(*spectra.is_at_bound(here)) & ~is_held
    alternatives = [
        _alternatives(outcome, t) for t in outcome.comparison.trials if t.is_alternative
    ]
    model_errors = {name: own.tolist() for name, own in outcome.comparison.errors.items()}
    fits = []
    for row, (entry, problem) in enumerate(zip(entries, spectra.problems, strict=True)):
        point, size = found.points[row], problem.axis.size
        arrays = [problem.data, problem.data - point.curve, point.sigma]
        own, own_errors, covariance = values[row].tolist(), errors[row].tolist(), covariances[row]
        absent = _absent(spectra, row)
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
                model_errors={name: own[row] for name, own in model_errors.items()},
                alternatives=tuple(own[row] for own in alternatives),
            )
        )
    return fits
