"""lmfit's ModelResult, for fits that do not depend on units."""

import copy
import functools
from typing import Any

import lmfit
import numpy as np
from scipy import special

from .._estimation.doubts import Doubt
from .._estimation.functions import Array
from .._ufuncs.domain import warn_caller
from ._bounds import bound_small_times, impose_domain, lift_automatic_bounds
from ._derivatives import derivatives
from ._derived import add_derived, constrain_again, copied_names, propagate_errors, with_errors
from ._guess import start_afresh
from ._inputs import doubts_of_weights, plain_array, require_model_of_data, weighted, without_unit
from ._lmfit_internals import component_name, has_own_residual
from ._objective import Neighbourhood
from ._plots import Plots
from ._review import report, review
from ._scaled import LEAST_SQUARES, can_be_scaled, minimize_scaled, sets_tolerance
from ._structure import own_components

# lmfit finds a confidence limit to 2e-12 absolute, which is a thousandth of this error.
_LEAST_ERROR_FOR_INTERVALS = 2e-9


def _has_turned_a_line(model: lmfit.Model, params: Any) -> bool:
    """Two lines of opposite sign can imitate almost anything, which makes a false minimum."""
    lines = [part for part in own_components(model) if "tau" in part.def_vals]
    amplitudes = [params.get(line.prefix + "amplitude") for line in lines]
    free = [amplitude for amplitude in amplitudes if amplitude is not None and amplitude.vary]
    return any(amplitude.value * amplitude.init_value < 0 for amplitude in free)


class _Result(Plots, lmfit.model.ModelResult):  # type: ignore[misc]
    """The local methods go through `minimize_scaled`, and every fit goes through `review`."""

    max_nfev: Any
    _end: Neighbourhood | None = None  # of the last minimisation, until it is reviewed

    def fit(
        self,
        data: Any = None,
        params: Any = None,
        weights: Any = None,
        method: str | None = None,
        nan_policy: str | None = None,
        **kwargs: Any,
    ) -> None:
        """Fit again, as lmfit does. x stays whole, so a masked point becomes an omitted NaN."""
        arrays = []
        for values in (data, weights):
            if values is not None:
                values, is_masked = plain_array(values)
                if np.any(is_masked):
                    values, nan_policy = np.where(is_masked, np.nan * values, values), "omit"
            arrays.append(values)
        if "x" in kwargs:
            kwargs["x"] = without_unit(self.model, kwargs["x"])
        self.__dict__.pop("uvars", None)
        super().fit(arrays[0], params, arrays[1], method, nan_policy, **kwargs)
        add_derived(self.model, self)
        propagate_errors(self)
        # lmfit's is complex for complex data, and has an absolute floor.
        data = np.asarray(self.data)
        missed, spread = (np.nansum(abs(data - x) ** 2) for x in (self.best_fit, np.nanmean(data)))
        if spread > 0:
            self.rsquared = float(1 - missed / spread)

    @functools.cached_property
    def uvars(self) -> Any:
        """The parameters with their correlated errors, the derived ones among them."""
        return None if self.covar is None else with_errors(self)

    def minimize(self, method: str = "leastsq", params: Any = None, **options: Any) -> Any:
        require_model_of_data(self)
        params = self.params if params is None else params
        constrain_again(self.model, params, copied_names(self.model, params))
        found, doubts = self._reviewed(method, params, options)
        may_be_better = bool(doubts) or _has_turned_a_line(self.model, found.params)
        may_restart = found.method in LEAST_SQUARES and not sets_tolerance(self.kws | options)
        if may_be_better and may_restart and not found.aborted:
            found, doubts = self._better_of_two(found, doubts, method, options)
        report(found, doubts_of_weights(self.data, self.weights) + doubts)
        bound_small_times(self.model, found.params)  # they may start a fit that we do not steer
        vars(found).pop("uvars", None)
        return found

    def _reviewed(self, method: str, params: Any, options: Any) -> tuple[Any, list[Doubt]]:
        self._end = None
        found = super().minimize(method, params, **options)
        end, self._end = self._end, None
        if has_own_residual(self.model):
            return found, []
        advice = "give better starting values"
        if self.kws or found.method not in LEAST_SQUARES:
            advice = "fit again from these parameters, with the default method and without fit_kws"
        return found, review(self, found, end, advice)

    def _better_of_two(
        self, first: Any, doubts: list[Doubt], method: str, options: Any
    ) -> tuple[Any, list[Doubt]]:
        """A doubtful end often comes from a poor start, so try the guess as well."""
        start, limit = self.params, self.max_nfev
        fresh = start_afresh(self, start)
        if fresh is None or first.nfev >= limit:
            return first, doubts
        try:
            self.max_nfev = limit - first.nfev
            second, other_doubts = self._reviewed(method, fresh, options)
        finally:
            self.params, self.max_nfev, self.result = start, limit, first
        first.nfev = second.nfev = first.nfev + second.nfev
        costs = [getattr(found, "cost", found.chisqr) for found in (first, second)]  # of any loss
        if not (second.success and costs[1] < costs[0] * (1 - 1e-6)):
            return first, doubts
        second.init_vals, second.init_values = first.init_vals, first.init_values
        for name, parameter in second.params.items():
            parameter.init_value = first.params[name].init_value
        self.result = second
        return second, other_doubts

    def prepare_fit(self, params: Any = None) -> Any:
        found = super().prepare_fit(params)
        impose_domain(self.model, found.params)
        return found

    def _local(self, solver: str, params: Any, options: dict[str, Any]) -> Any:
        params = self.params if params is None else params
        is_global = options.get("method") == "differential_evolution"
        if (
            is_global
            or not can_be_scaled(self.kws | options)
            or has_own_residual(self.model)
            or not any(parameter.vary for parameter in params.values())
        ):
            params = copy.deepcopy(params)
            impose_domain(self.model, params)
            bound_small_times(self.model, params)
            return getattr(super(), solver)(params=params, **options)
        found = self.prepare_fit(params)
        lift_automatic_bounds(self.model, found.params)
        self._end = minimize_scaled(self, found, solver, self.kws | options)
        return found

    def leastsq(self, params: Any = None, max_nfev: int | None = None, **options: Any) -> Any:
        return self._local("leastsq", params, options | {"max_nfev": max_nfev})

    def least_squares(self, params: Any = None, max_nfev: int | None = None, **options: Any) -> Any:
        return self._local("least_squares", params, options | {"max_nfev": max_nfev})

    def scalar_minimize(
        self,
        method: str = "Nelder-Mead",
        params: Any = None,
        max_nfev: int | None = None,
        **options: Any,
    ) -> Any:
        options |= {"method": method, "max_nfev": max_nfev}
        return self._local("scalar_minimize", params, options)

    def conf_interval(self, **kwargs: Any) -> Any:
        names = kwargs.get("p_names") or self.var_names
        errors = {name: self.params[name].stderr or np.inf for name in names}
        if small := [name for name in names if errors[name] < _LEAST_ERROR_FOR_INTERVALS]:
            warn_caller(
                f"lmfit finds confidence limits to 2e-12 absolute, which is too coarse for "
                f"{', '.join(small)}; fit in units that make the errors larger, such as ps",
                RuntimeWarning,
            )
        try:
            return super().conf_interval(**kwargs)
        finally:
            self._end = None

    def eval_uncertainty(
        self, params: Any = None, sigma: float = 1, dscale: float = 0.01, **kwargs: Any
    ) -> Any:
        """Return the half width of the fit's confidence band, as lmfit does.

        For a complex model, each part of the result belongs to that part of the model. The
        band in ``dely_predicted`` also has the noise of a point, which follows from its weight.
        """
        params = self.params if params is None else params
        if self.covar is None or any(params[name].stderr is None for name in self.var_names):
            return super().eval_uncertainty(params, sigma, dscale, **kwargs)
        variables = self.userkws | kwargs
        if "x" in variables:
            variables["x"] = plain_array(without_unit(self.model, variables["x"]))[0]
        probability = sigma if sigma < 1 else special.erf(sigma / np.sqrt(2))
        factor = special.stdtrit(self.nfree, (1 + probability) / 2)
        total = np.asarray(self.model.eval(params, **variables))

        def band(model: lmfit.Model, noise: Any = 0.0) -> Array:
            columns = derivatives(model, params, variables)[1]
            zeros = np.zeros_like(total)
            rows = [zeros + columns.get(name, 0) for name in self.var_names]
            jacobian = weighted(rows, None, total.ndim)
            variance = np.maximum(np.sum(jacobian * (self.covar @ jacobian), axis=0), 0)
            variance += weighted(zeros + noise, None, total.ndim) ** 2
            widths: Array = factor * np.sqrt(variance)
            return widths.view(total.dtype).reshape(total.shape)

        noise = self._noise_at(variables["x"] if "x" in kwargs else None)
        self.dely, self.dely_predicted = band(self.model), band(self.model, noise)
        self.dely_comps = {component_name(part): band(part) for part in self.model.components}
        return self.dely

    def _noise_at(self, x: Array | None) -> Any:
        """Return the standard deviation of a new measurement at x, or at the data's points.

        lmfit takes the root of the reduced chi-squared, which holds only without weights.
        """
        noise = np.sqrt(self.redchi) if self.weights is None else self._errors()
        if np.iscomplexobj(self.data) and not np.iscomplexobj(noise):
            noise = noise * (1 + 1j)
        if x is None or self.weights is None:
            return noise
        known = np.asarray(self.userkws["x"])
        if known.shape != noise.shape:
            return np.nan
        has_weight = noise != 0
        order = known[has_weight].argsort()
        return np.interp(x, known[has_weight][order], noise[has_weight][order])
