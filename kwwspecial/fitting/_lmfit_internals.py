"""Every use of lmfit's private names, of its undocumented ones, and of the call stack.

If lmfit changes one of them, ``tests/fitting/test_fitting_internals.py`` fails and says which.
"""

import inspect
import sys
from collections.abc import Callable
from typing import Any

import lmfit
import numpy as np

from ._inputs import weighted
from ._structure import is_overridden


class Model(lmfit.Model):  # type: ignore[misc]
    """A model that applies complex weights part by part."""

    def _residual(self, params: Any, data: Any, weights: Any, **kwargs: Any) -> Any:
        curve = self.eval(params, **kwargs)
        if self.nan_policy == "raise" and not np.isfinite(curve).all():
            raise ValueError("the model is NaN or infinite; check x, or give the parameters bounds")
        difference = data - curve
        return weighted(difference, weights, np.ndim(difference))


class ModelWithDefaults(lmfit.Model):  # type: ignore[misc]
    """A model that keeps its default values when its prefix changes. lmfit forgets them."""

    def _parse_params(self) -> None:
        super()._parse_params()
        arguments = inspect.signature(self.func).parameters
        self.def_vals = {name: arguments[name].default for name in arguments if name != "x"}


class CovarianceMinimizer(lmfit.Minimizer):  # type: ignore[misc]
    """A minimizer that leaves out the errors and correlations, which take time."""

    def _calculate_uncertainties_correlations(self) -> None:
        if self.scale_covar:
            self.result.covar *= self.result.redchi


_CONSTRAINT_FUNCTIONS: dict[str, Callable[..., float]] = {}


def offer_to_constraints(name: str, function: Callable[..., float]) -> None:
    """Make a function known to all Parameters that are created from now on."""
    lmfit.parameter.SCIPY_FUNCTIONS[name] = _CONSTRAINT_FUNCTIONS[name] = function


class Constraint(lmfit.Parameter):  # type: ignore[misc]
    """A parameter that also brings those functions into Parameters that are older."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "_expr_eval" and value is not None:  # the interpreter of its Parameters
            value.symtable.update(_CONSTRAINT_FUNCTIONS)
        super().__setattr__(name, value)


def has_own_residual(model: lmfit.Model) -> bool:
    """Whether a user's subclass defines what the fit minimises."""
    return is_overridden(model, "_residual")


def takes_any_parameter(model: lmfit.Model) -> bool:
    """Whether the model's function has ``**kwargs``, and so is given all parameters."""
    return bool(model._func_haskeywords)


def component_name(model: lmfit.Model) -> str:
    """Return the model's key in the result of ``eval_components``."""
    return str(model.prefix or model._name)


def as_array(values: Any) -> Any:
    """Convert an independent variable as ``lmfit.Model.fit`` does."""
    return lmfit.model.coerce_arraylike(values)


def sums_squares(fit: lmfit.Minimizer) -> bool:
    """Whether the fit has the default ``reduce_fcn``."""
    return fit.reduce_fcn in (None, lmfit.minimizer.reduce_chisquare)


def update_statistics(found: lmfit.minimizer.MinimizerResult) -> None:
    """Compute chi-squared and the like from ``residual`` and ``init_vals``."""
    found._calculate_statistics()


def fit_in_progress(found: Any) -> lmfit.model.ModelResult | None:
    """Return the ModelResult that is handing `found` to post_fit.

    lmfit passes no data to that hook, and calls nothing else of ours in a composite model that
    starts with one of its own. The call stack is the only way to the data.
    """
    frame: Any = sys._getframe()
    while frame := frame.f_back:
        if frame.f_code.co_name == "fit":
            caller = frame.f_locals.get("self")
            if isinstance(caller, lmfit.model.ModelResult) and caller.result is found:
                return caller
    return None
