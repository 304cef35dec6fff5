"""What this package's models and their composites do differently from lmfit's."""

import copy
import operator
import warnings
from typing import Any

import lmfit
import numpy as np
from numpy.typing import ArrayLike

from ._bounds import require_domain
from ._derived import allow_derived, derived_of
from ._guess import guess
from ._inputs import has_unit, points_to_fit, without_unit
from ._lmfit_internals import Model, as_array
from ._result import _Result


class Fitting(Model):
    def make_params(self, verbose: bool = False, **kwargs: Any) -> Any:
        """Return the parameters with their default values, as ``lmfit.Model.make_params`` does."""
        params = super().make_params(verbose, **kwargs)
        allow_derived(self, params)
        return params

    def guess(
        self, data: ArrayLike, x: ArrayLike, *, weights: ArrayLike | None = None, **kwargs: Any
    ) -> Any:
        """Return starting parameters for `fit`.

        A sum of these models and lmfit's ``ConstantModel`` or ``LinearModel`` is guessed as a
        whole. It may have up to three KWW lines, and the first of them gets the longest tau. Any
        other term keeps its own starting values. The guess for a single model allows for a
        background, an elastic line or a conductivity in the data.

        Parameters
        ----------
        data, x : array_like
            The same arrays as for `fit`. Points that are NaN or masked are skipped.
        weights : array_like, optional
            The same weights as for `fit`. By default, the guess estimates them from the data.
        **kwargs
            Starting values that replace the guess for single parameters. Parameter hints that
            fix or constrain a parameter are also kept.

        Returns
        -------
        lmfit.Parameters
        """
        return guess(self, data, x, weights, kwargs)

    def fit(
        self,
        data: ArrayLike,
        params: Any = None,
        weights: ArrayLike | None = None,
        method: str = "leastsq",
        iter_cb: Any = None,
        scale_covar: bool = True,
        verbose: bool = False,
        fit_kws: dict[str, Any] | None = None,
        nan_policy: str | None = None,
        calc_covar: bool = True,
        max_nfev: int | None = None,
        coerce_farray: bool = True,
        **kwargs: Any,
    ) -> Any:
        """Fit the model to the data. The arguments are those of ``lmfit.Model.fit``.

        The same data in other units give the same fit and the same error bars. The real part of
        complex `weights` applies to the real part of the data, and the imaginary part to the
        imaginary part. Masked points are left out.

        Returns
        -------
        lmfit.model.ModelResult
            Its parameters include each line's ``mean_time``, and its ``fwhm`` or ``loss_peak``.
            Its attribute ``doubts`` lists the reasons not to trust the fit.

        Warns
        -----
        RuntimeWarning
            If the fit has not reached its minimum, the data determine a parameter poorly or not at
            all, tau or beta has run into a bound, or the fitted curve misses the data.
        """
        params = self._starting_params(params, kwargs, verbose)
        if nan_policy is not None:
            self.nan_policy = nan_policy
        values, weights, variables = points_to_fit(
            self, data, weights, kwargs, self.nan_policy == "omit"
        )
        if coerce_farray:
            variables = {name: as_array(x) for name, x in variables.items()}

        result = _Result(
            self,
            None,  # saves a copy of the parameters
            method=method,
            iter_cb=iter_cb,
            scale_covar=scale_covar,
            fcn_kws=variables,
            nan_policy=self.nan_policy,
            calc_covar=calc_covar,
            max_nfev=max_nfev,
            **(fit_kws or {}),
        )
        result.fit(data=values, params=params, weights=weights)
        result.components = self.components
        return result

    def _starting_params(self, params: Any, kwargs: dict[str, Any], verbose: bool) -> Any:
        """Move the keywords that name parameters into a copy of `params`, and check both."""
        given = {name: kwargs.pop(name) for name in self.param_names if name in kwargs}
        if params is None:
            params = self.make_params(verbose=verbose)
        elif given:
            params = copy.deepcopy(params)
        for name, value in given.items():
            if isinstance(value, lmfit.Parameter):
                params[name] = copy.deepcopy(value)
            elif name in params:
                params[name].set(value=value)
            else:
                params.add(name, value)

        for name in set(derived_of(self, params)) - set(self.independent_vars):
            kwargs.pop(name, None)  # as in fit(data, x=x, **result.values)
        for name in set(kwargs) - set(self.independent_vars):
            message = f"the keyword {name} is no parameter or variable of the model, and is ignored"
            warnings.warn(message, UserWarning, stacklevel=3)
        if missing := set(self.independent_vars) - {*kwargs, *params, *self.opts}:
            raise ValueError(f"the independent variable '{min(missing)}' is missing")
        lacking = [name for name in self.param_names if name not in params]
        lacking += [p.name for p in params.values() if p.vary and not np.isfinite(p.value)]
        if lacking:
            raise ValueError(f"these parameters need a starting value: {', '.join(lacking)}")
        require_domain(self, params)
        return params

    def eval(self, params: Any = None, **kwargs: Any) -> Any:
        x = kwargs.get("x")
        # If tau is a quantity too, the functions of kwwspecial.models convert both.
        if type(x) is not np.ndarray and sum(map(has_unit, kwargs.values())) == 1 and has_unit(x):
            kwargs["x"] = without_unit(self, x)
        return super().eval(params, **kwargs)

    def __add__(self, other: Any) -> Any:
        return _Composite(self, other, operator.add)

    def __sub__(self, other: Any) -> Any:
        return _Composite(self, other, operator.sub)

    def __mul__(self, other: Any) -> Any:
        return _Composite(self, other, operator.mul)

    def __truediv__(self, other: Any) -> Any:
        return _Composite(self, other, operator.truediv)

    # Python asks these first if the left model is a plain lmfit.Model, since ours derive from it.
    def __radd__(self, other: Any) -> Any:
        return _Composite(other, self, operator.add)

    def __rsub__(self, other: Any) -> Any:
        return _Composite(other, self, operator.sub)

    def __rmul__(self, other: Any) -> Any:
        return _Composite(other, self, operator.mul)

    def __rtruediv__(self, other: Any) -> Any:
        return _Composite(other, self, operator.truediv)


class _Composite(Fitting, lmfit.CompositeModel):  # type: ignore[misc]
    def eval_components(self, **kwargs: Any) -> Any:
        if has_unit(kwargs.get("x")):
            kwargs["x"] = without_unit(self, kwargs["x"])
        return super().eval_components(**kwargs)
