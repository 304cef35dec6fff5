"""The steps of fitting a measurement: separate fits, then a shared beta, then a law."""

import statistics
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._estimation import doubts
from .._estimation.doubts import Doubt, DoubtKind, Estimate
from .._estimation.functions import Array
from ._model.laws import Law
from ._review.spectrum import doubts_of_elastic_line, review
from ._solve.covariance import Errors
from ._solve.descent import Position, Spectra
from ._solve.joint import JointFit, Ties, Verdict
from ._solve.separate import Progress, find_vague, fit_separately, reweight

# A spectrum that misses its own fit, with this many times the usual variance, has no say.
_OUTLIER = 10
# For its weight in a joint fit, a spectrum's variance borrows this many points from the others.
_BORROWED = 5
_REJECTIONS = DoubtKind.REJECTS_LAW, DoubtKind.REJECTS_SHARED_BETA


def _by_itself(doubt: Doubt) -> Doubt:
    """Say that its figures are those of the separate fit, and not those in the table."""
    return replace(doubt, message=f"when this spectrum is fitted by itself, {doubt.message}")


class Outcome(NamedTuple):
    """The fits of all spectra, in the solver's parameters."""

    here: Position
    is_held: Array
    errors: Errors
    doubts: list[list[Doubt]]


class Analysis:
    """`separate` has the separate fits, and `final` those with the ties, if there are any."""

    def __init__(
        self,
        spectra: Spectra,
        beta: float | str | None,
        law: Law | None,
        progress: Progress,
    ) -> None:
        self.spectra, self.progress = spectra, progress
        self.shared: dict[str, tuple[float, float]] = {}
        held = np.where(spectra.is_absent, 0.0, np.nan)
        if isinstance(beta, float):
            held[:, spectra.model.betas] = beta
        here, has_converged = fit_separately(spectra, held, progress)
        is_held = ~np.isnan(held)
        errors = Errors(spectra, here, is_held)
        found = review(spectra, here, is_held, errors, has_converged)
        self.separate = self.final = Outcome(here, is_held, errors, found)

        is_shared = beta == "shared"
        self.elastic = doubts_of_elastic_line(spectra, here, is_held, errors, is_shared)
        for row, doubt in self.elastic.items():
            found[row].append(doubt)
            self.elastic[row] = _by_itself(doubt)
        if is_shared or law:
            self._fit_jointly(is_shared, law)

    def _fit_jointly(self, is_shared: bool, law: Law | None) -> None:
        spectra, model = self.spectra, self.spectra.model
        here, is_held, errors, separate_doubts = self.separate
        self.added: list[list[Doubt]] = [[] for _ in spectra.rows]
        is_voter = self._choose_voters()
        unit = errors.unit * self._equalise_weights() ** 2
        here = spectra.position(here.rows, here.values, is_held)
        is_clear = np.array([all(d.parameter is None for d in own) for own in separate_doubts])
        shared, surplus = np.zeros(0), dict[int, float]()

        for stage in [None] * is_shared + ([law] if law else []):
            ties = Ties(model, is_shared, stage)
            start = self._start(stage, here, is_held, is_voter, is_clear)
            is_held = is_held | np.isin(range(is_held.shape[1]), ties.columns)
            joint = JointFit(spectra, ties, is_held, unit, here, np.r_[shared, start], is_voter)
            joint.settle(is_clear, self.progress)
            if stage or not spectra.is_plain:
                joint.drop_outliers(here)
            verdict = joint.verdict(here)
            self._add_rejections(joint, verdict, here)
            surplus |= {} if spectra.is_plain else verdict.surplus
            here, shared, is_voter = joint.here, joint.shared, joint.is_voter
            if not stage and not spectra.technique.sees_flanks:
                errors = Errors(spectra, here, is_held)
                self.elastic |= doubts_of_elastic_line(spectra, here, is_held, errors, False)

        if not spectra.is_plain:  # weights from a spectrum's own curve would follow its noise
            reweight(spectra, here)
            joint.minimise()
        errors = Errors(spectra, joint.here, is_held)
        slopes = ties.slopes(joint.shared, spectra.rows)
        common = self._report_shared(joint, errors.join(slopes, is_voter, surplus))
        found = self._all_doubts(joint, errors, common)
        self.final = Outcome(joint.here, is_held, errors, found)

    def _start(
        self, law: Law | None, here: Position, is_held: Array, is_voter: Array, is_clear: Array
    ) -> Array:
        """Return starting values for the law, or without one for the shared betas."""
        if not law:
            is_chosen = is_voter & is_clear if (is_voter & is_clear).any() else is_voter
            return np.median(here.values[is_chosen][:, self.spectra.model.betas], axis=0)
        has_tau = is_clear | ~find_vague(self.spectra, here, is_held)[:, 0]
        rows = np.flatnonzero(is_voter & has_tau)
        if len(set(law.labels[rows].tolist())) < law.size:
            self._add_too_few(law)
            rows = np.flatnonzero(is_voter)
        return law.start(rows, here.values[rows, 0])

    def _all_doubts(
        self, joint: JointFit, errors: Errors, common: list[Doubt]
    ) -> list[list[Doubt]]:
        spectra = self.spectra
        found = review(spectra, joint.here, joint.is_held, errors, np.ones(len(spectra.rows), bool))
        gaps = np.diff(joint.here.values[:, spectra.model.taus])
        for row, added in enumerate(self.added):
            if any(doubt.kind in _REJECTIONS for doubt in added):
                # The tie is the cause of all else, so any further advice would mislead.
                own = [doubt for doubt in self.separate.doubts[row] if doubt.parameter is None]
                found[row] = [d if d.kind is DoubtKind.INPUT else _by_itself(d) for d in own]
            found[row] += added + common
            if row in self.elastic:
                found[row].append(self.elastic[row])
            if (gaps[row] > 0).any():
                message = "the processes of the joint fit are not in the order of their tau"
                found[row].append(Doubt(DoubtKind.PROCESS_ORDER, None, message))
        return found

    def _choose_voters(self) -> Array:
        """Return which spectra decide on the shared parameters."""
        errors = self.separate.errors
        variances = errors.squares / errors.freedom
        usual = statistics.median_low(variances.tolist())
        is_left_out = (variances > _OUTLIER * usual) & [bool(point.miss) for point in errors.points]
        for row in np.flatnonzero(is_left_out):
            message = (
                "the spectrum is left out in finding the shared parameters, since the variance "
                f"of its own fit is {variances[row] / usual:.2g} times the usual one"
            )
            self.added[row].append(Doubt(DoubtKind.LEFT_OUT, None, message))
        return ~is_left_out

    def _equalise_weights(self) -> Array:
        """Let a noisier spectrum count less. Return the factors on the weights."""
        spectra, errors = self.spectra, self.separate.errors
        if spectra.is_plain:
            return np.ones(len(spectra.rows))
        borrowed = _BORROWED * np.median(errors.squares / errors.freedom)
        factors = (
            (errors.squares + borrowed) / (errors.freedom + _BORROWED) + spectra.floor
        ) ** -0.5
        for batch, _, rows in spectra.by_batch(spectra.rows):
            spectra.weights[batch] = spectra.weights[batch] * factors[rows, None]
        spectra.scale = factors
        return factors

    def _add_too_few(self, law: Law) -> None:
        message = (
            f"the {law.title} has {law.size} parameters, but fewer spectra than that "
            "determine their tau by themselves"
        )
        for own in self.added:
            own.append(Doubt(DoubtKind.UNDETERMINED, "tau", message))

    def _add_rejections(self, joint: JointFit, verdict: Verdict, before: Position) -> None:
        model, law = self.spectra.model, joint.ties.law
        alone = "with the shared beta alone" if law and joint.ties.betas else "by themselves"
        kinds = {doubt.kind for own in self.added for doubt in own}
        for row in np.flatnonzero(verdict.rejects):
            if law:
                kind, name, tie = DoubtKind.REJECTS_LAW, "tau", law.title
                value = np.exp(before.values[row, 0]) * model.time_unit
            else:
                changes = np.abs(joint.here.values - before.values)[row, model.betas]
                column = model.betas[changes.argmax()]
                kind, name, tie = DoubtKind.REJECTS_SHARED_BETA, model.names[column], "shared beta"
                value = before.values[row, column]
            message = (
                f"the data reject the {tie} by {verdict.distances[row]:.0f} standard errors; "
                f"{alone} they give {name} = {value:.3g} {model.units[name]}"
            )
            self.added[row].append(Doubt(kind, name, message.rstrip()))
        if law and (verdict.rejects & joint.is_voter).any():
            # The others lie near a curve that is bent by these, so their tau is wrong too.
            advice = law.if_rejected
            if DoubtKind.REJECTS_SHARED_BETA in kinds:
                advice = "the cause may be the shared beta, so try the law without it"
            message = (
                f"the {law.title} does not describe this measurement, since "
                f"{verdict.rejects.sum()} of {len(self.added)} spectra reject it; {advice}"
            )
            for own in self.added:
                own.append(Doubt(DoubtKind.REJECTS_LAW, None, message))

    def _report_shared(self, joint: JointFit, covariance: Array) -> list[Doubt]:
        """Fill in `shared`, and return the doubts about it."""
        model, ties, found = self.spectra.model, joint.ties, []
        count, is_at_end = len(ties.betas), (joint.shared <= ties.low) | (joint.shared >= ties.high)
        for n, column in enumerate(ties.betas):
            name, value, error = model.names[column], joint.shared[n], covariance[n, n] ** 0.5
            self.shared[name] = float(value), float(error)
            if is_at_end[n]:  # `review` judges its error
                bound = "lower" if value < 1 else "upper"
                estimate = Estimate(name, "beta", value, 0, False, bound, np.inf)
                found += doubts.doubts_of_parameters([estimate])
        if not joint.has_converged:
            message = "the joint fit has stopped short of the minimum"
            found.append(Doubt(DoubtKind.NOT_CONVERGED, None, message))
        if not ties.law:
            return found

        own = ties.law.estimates(joint.shared[count:], covariance[count:, count:])
        self.shared |= own
        return found + ties.law.doubts(own, is_at_end[count:])
