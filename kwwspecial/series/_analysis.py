"""The steps of fitting a measurement: the separate fits, the joint fit, and their reviews."""

from typing import NamedTuple

import numpy as np

from .._estimation.functions import Array
from ._options import Options
from ._review.joint import by_itself, review_joint
from ._review.spectrum import Outcome, doubts_of_elastic_line, review
from ._solve.separate import fit_separately
from ._solve.spectra import Spectra
from ._solve.stages import fit_jointly
from ._solve.ties import Ties


class Analysis(NamedTuple):
    outcomes: list[Outcome]
    """The separate fits, and then those with the ties, if there are any."""
    shared: dict[str, tuple[float, float]]


def analyse(spectra: Spectra, ties: Ties, order: Array, options: Options) -> Analysis:
    """`order` lists the spectra along their labels."""
    held = np.where(spectra.is_absent, 0.0, np.nan)
    for name, value in options.fixed.items():
        held[:, spectra.model.column[name]] = value
    solution = fit_separately(spectra, held, order, options.progress)
    separate = Outcome(solution, review(solution))
    elastic = doubts_of_elastic_line(*solution[:4], bool(ties.sharing))
    for row, doubt in elastic.items():
        separate.doubts[row].append(doubt)
    if not ties.columns:
        return Analysis([separate], {})

    is_clear = np.array([all(d.parameter is None for d in own) for own in separate.doubts])
    joint = fit_jointly(solution, ties, is_clear, options.progress)
    final = Outcome(joint.solution, review_joint(joint, separate.doubts))
    for row, doubt in elastic.items():
        final.doubts[row].append(by_itself(doubt))
    return Analysis([separate, final], ties.estimates(joint.fit.shared, joint.covariance))
