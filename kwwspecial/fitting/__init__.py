"""Models for lmfit, which comes with the extra ``fitting``.

They behave like lmfit's built-in models. The independent variable ``x`` is an angular frequency,
in the inverse unit of ``tau``. Bounds keep ``tau`` positive and ``beta`` within 0.1 to 2.

lmfit resolves a parameter with only a lower bound to 1e-16 absolute. So for a ``tau`` below 1e-5,
``guess`` and these models' own ``fit`` set an upper bound too, at 1e4 times the starting value.
"""

import copy
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import models
from .._constants import LEAST_B, MOST_B
from ..models._arguments import as_floats, require_finite, require_widths
from ..models._lines import centred_spectrum
from . import _guess
from ._guess import Array

try:
    import lmfit
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "kwwspecial.fitting needs lmfit; install it with 'pip install lmfit'", name=error.name
    ) from error

__all__ = ["ElasticModel", "ModulusModel", "SpectrumModel", "SusceptibilityModel"]

_Resolution = models.SmoothResolution | models.Resolution


class _Model(lmfit.Model):  # type: ignore[misc]
    def __init__(
        self, function: Callable[..., Any], prefix: str, nan_policy: str, **kwargs: Any
    ) -> None:
        kwargs.setdefault("independent_vars", ["x"])
        super().__init__(function, prefix=prefix, nan_policy=nan_policy, **kwargs)
        if "tau" in self.def_vals:
            self.set_param_hint("tau", min=1e-100)
            self.set_param_hint("beta", min=LEAST_B, max=MOST_B)

    def _scale(self, params: lmfit.Parameters, width: float = 0.0) -> None:
        """Suit the parameters to lmfit's steps, which are absolute near zero."""
        tau, beta, center = (params.get(self.prefix + name) for name in ("tau", "beta", "center"))
        if tau is not None and tau.vary and tau.max == np.inf and tau.value < 1e-5:
            tau.max = max(1e4 * tau.value, 1e-12)  # lmfit takes closer bounds for equal
        if tau is not None and beta is not None and not width:
            width = float(models.half_width(tau.value, beta.value))
        if center is not None and center.vary and abs(center.value) < 1e-6 * width:
            center.value = 1e-6 * width

    def _start(self, guess: _guess.Guess, overrides: dict[str, Any], width: float = 0.0) -> Any:
        values = {name: getattr(guess, name) for name in self.def_vals}
        params = self.make_params(**values | overrides)
        self._scale(params, width)
        return params

    def fit(
        self, data: ArrayLike, params: Any = None, weights: Any = None, *args: Any, **kwargs: Any
    ) -> Any:
        """Fit the model to the data, as ``lmfit.Model.fit`` does.

        A start that is far off in tau is first moved, by up to a factor of 100.
        """
        params = self.make_params() if params is None else copy.deepcopy(params)
        for name in set(kwargs) & set(self.param_names) & set(params):
            if not isinstance(kwargs[name], lmfit.Parameter):
                params[name].set(value=kwargs.pop(name))
        if "tau" in self.def_vals and "x" in kwargs and set(self.param_names) <= set(params):
            self._approach(params, data, weights, kwargs["x"])
        self._scale(params)
        return super().fit(data, params, weights, *args, **kwargs)

    def _approach(self, params: lmfit.Parameters, data: Any, weights: Any, x: Any) -> None:
        """From far away, a descent tends to end with beta stuck at a bound."""
        tau, amplitude = params[self.prefix + "tau"], params[self.prefix + "amplitude"]
        weights = np.asarray(1.0 if weights is None else weights)
        target, start, trials = np.asarray(data) * weights, tau.value, []
        if not (tau.vary and np.shape(x) == target.shape and np.isfinite(x).all()):
            return
        known, values = np.isfinite(target), self.make_funcargs(params, {"x": x})
        for value in np.clip(start * 10 ** (np.arange(-6, 7) / 3), tau.min, tau.max).tolist():
            curve = (np.asarray(self.func(**values | {"tau": value})) * weights)[known]
            scale = 1.0
            if amplitude.vary and (norm := np.vdot(curve, curve).real) > 0:
                scale = np.vdot(curve, target[known]).real / norm
            trials.append((np.linalg.norm(scale * curve - target[known]), value, scale))
        _, value, scale = min(trials)
        if not start / 3 < value < start * 3:
            tau.value, amplitude.value = value, amplitude.value * scale

    def post_fit(self, fitresult: Any) -> None:
        """Warn if lmfit's handling of bounds has kept tau from its best value."""
        tau = fitresult.params.get(self.prefix + "tau")
        if tau is None or not tau.vary:
            return
        if tau.max == np.inf and (tau.init_value or tau.value) < 1e-9:
            problem = "is too small for lmfit without an upper bound; set its max, or use guess"
        elif tau.value > 0.999 * tau.max:
            problem = f"has run into its upper bound, {tau.max:.3g}"
        else:
            return
        warnings.warn(f"{tau.name} {problem}", RuntimeWarning, stacklevel=2)


class _Binned:
    """A model function that carries its resolution and bins, so that lmfit can store them."""

    def __init__(self, resolution: Any, width: ArrayLike | None) -> None:
        self.resolution, self.centres, self.width = resolution, None, None
        if width is not None:
            self.width = np.array(as_floats("width", width))
            if self.width.ndim == 2 and len(self.width) == 2:
                require_finite("width", self.width)
                self.centres, self.width = self.width[:, self.width[0].argsort()]
            require_widths(self.width)

    def widths(self, x: ArrayLike) -> Any:
        if self.centres is not None and self.width is not None:
            return np.interp(as_floats("x", x), self.centres, self.width)
        if self.width is not None and self.width.shape not in ((), np.shape(x)):
            raise ValueError(
                f"width has shape {self.width.shape}, and x {np.shape(x)}; "
                "for points that are omitted or lie between the data, give width=(x, widths)"
            )
        return self.width

    def line(self, omega: Any, tau: float, beta: float, width: Any) -> Any:
        if self.resolution is None and width is None:
            return models.spectrum(omega, tau, beta)
        if self.resolution is None:
            return centred_spectrum(omega, width, tau, beta)
        if width is None:
            return self.resolution.convolve(omega, tau, beta)
        return self.resolution.convolve(omega, tau, beta, width=width)

    def guess(self, data: ArrayLike, x: ArrayLike, of_elastic: bool) -> tuple[_guess.Guess, float]:
        """Return the guess, and the typical step in x."""
        points, values = _guess.usable_points(data, x, float)
        width = self.widths(x)
        if np.ndim(width):
            order = np.argsort(x, axis=None)
            width = np.interp(points, np.ravel(x)[order], np.ravel(width)[order])

        def line(omega: Array, tau: float, beta: float) -> Any:
            return self.line(omega, tau, beta, width)

        def elastic(omega: Array, *_: float) -> Any:
            return self.resolution.elastic(omega, width=width)

        is_smooth = isinstance(self.resolution, models.SmoothResolution)
        offset = 0.0 if self.resolution is None else self.resolution._peak_position()
        found = _guess.peak(
            points, values, line, elastic if is_smooth else None, offset, of_elastic
        )
        return found, float(np.diff(np.unique(points)).min())


class _Spectrum(_Binned):
    __name__ = "kww_spectrum"

    def __call__(
        self,
        x: Any,
        amplitude: float = 1.0,
        center: float = 0.0,
        tau: float = 1.0,
        beta: float = 0.7,
    ) -> Any:
        return amplitude * self.line(np.subtract(x, center, dtype=float), tau, beta, self.widths(x))


class _Elastic(_Binned):
    __name__ = "elastic"

    def __call__(self, x: Any, amplitude: float = 1.0, center: float = 0.0) -> Any:
        omega = np.subtract(x, center, dtype=float)
        return amplitude * self.resolution.elastic(omega, width=self.widths(x))


def _susceptibility(x: Any, amplitude: float = 1.0, tau: float = 1.0, beta: float = 0.7) -> Any:
    return amplitude * models.susceptibility(x, tau, beta)


def _modulus(x: Any, amplitude: float = 1.0, tau: float = 1.0, beta: float = 0.7) -> Any:
    return amplitude * models.modulus(x, tau, beta)


class SpectrumModel(_Model):
    """A quasi-elastic line: ``amplitude * spectrum(x - center, tau, beta)``, or its convolution.

    The parameters are ``amplitude``, which is the area, ``center``, ``tau`` and ``beta``.

    Parameters
    ----------
    resolution : SmoothResolution or Resolution, optional
        The line is convolved with it.
    prefix, nan_policy, **kwargs
        As for ``lmfit.Model``.
    width : float or array_like, optional
        Widths of the data's bins, over which the model is averaged: one for all, one for each
        ``x``, or a pair ``(x, widths)``. The pair is interpolated, so it also serves when points
        are omitted or a plot takes more. The default is that of `.SmoothResolution.convolve`;
        without a resolution, it is point values.

    See Also
    --------
    ElasticModel, kwwspecial.models.spectrum

    References
    ----------
    J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
    https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import fitting, models
    >>> x = np.linspace(-2, 2, 101)
    >>> data = np.random.default_rng(0).normal(models.spectrum(x, 2.0, 0.6), 0.01)
    >>> model = fitting.SpectrumModel()
    >>> result = model.fit(data, model.guess(data, x), x=x)
    >>> print(f"{result.params['tau'].value:.1f} {result.params['beta'].value:.1f}")
    2.0 0.6
    >>> _ = result.plot_fit(datafmt=".", title=" ")
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(
        self,
        resolution: _Resolution | None = None,
        prefix: str = "",
        nan_policy: str = "raise",
        *,
        width: ArrayLike | None = None,
        **kwargs: Any,
    ) -> None:
        if not isinstance(resolution, _Resolution | None):
            raise TypeError(
                f"resolution must be a models.SmoothResolution, not {type(resolution).__name__}"
            )
        if isinstance(resolution, models.Resolution) and width is not None:
            raise TypeError("a Resolution gives point values; for a width, use SmoothResolution")
        super().__init__(_Spectrum(resolution, width), prefix, nan_policy, **kwargs)

    def guess(self, data: ArrayLike, x: ArrayLike, **kwargs: Any) -> Any:
        """Return starting parameters; keywords replace single values.

        The data may also hold a linear background and an elastic line.
        """
        found, step = self.func.guess(data, x, False)
        return self._start(found, kwargs, max(step, models.half_width(found.tau, found.beta)))


class ElasticModel(_Model):
    """An elastic line: ``amplitude * resolution.elastic(x - center)``.

    The parameters are ``amplitude``, which is the area, and ``center``.

    Parameters
    ----------
    resolution : SmoothResolution
        The line's shape.
    prefix, nan_policy, width, **kwargs
        As for `SpectrumModel`.

    See Also
    --------
    SpectrumModel

    References
    ----------
    J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
    https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import fitting, models
    >>> x = np.linspace(-2, 2, 101)
    >>> resolution = models.SmoothResolution(x, np.exp(-50 * x**2))
    >>> line = fitting.SpectrumModel(resolution)
    >>> elastic = fitting.ElasticModel(resolution, prefix="el_")
    >>> data = 0.3 * resolution.elastic(x) + 0.7 * resolution.convolve(x, 2.0, 0.6)
    >>> params = line.guess(data, x) + elastic.guess(data, x)
    >>> params["el_center"].expr = "center"
    >>> result = (line + elastic).fit(data, params, x=x)
    >>> print(f"{result.params['el_amplitude'].value:.3f}")
    0.300
    >>> _ = result.plot_fit(datafmt=".", title=" ")
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(
        self,
        resolution: models.SmoothResolution,
        prefix: str = "",
        nan_policy: str = "raise",
        *,
        width: ArrayLike | None = None,
        **kwargs: Any,
    ) -> None:
        if not isinstance(resolution, models.SmoothResolution):
            raise TypeError(
                f"resolution must be a models.SmoothResolution, not {type(resolution).__name__}"
            )
        super().__init__(_Elastic(resolution, width), prefix, nan_policy, **kwargs)

    def guess(self, data: ArrayLike, x: ArrayLike, **kwargs: Any) -> Any:
        """Return starting parameters; keywords replace single values.

        The data may also hold a linear background and a quasi-elastic line.
        """
        found, step = self.func.guess(data, x, True)
        return self._start(found, kwargs, step)


class _Relaxation(_Model):
    def guess(self, data: ArrayLike, x: ArrayLike, **kwargs: Any) -> Any:
        """Return starting parameters; keywords replace single values.

        The data are complex, with a positive loss. They may also hold a constant, and a loss
        that goes with ``1 / x`` or with ``x``, as from a conductivity or a viscosity.
        """

        def line(omega: Array, tau: float, beta: float) -> Any:
            return self.func(omega, 1.0, tau, beta)

        points, values = _guess.usable_points(data, x, complex)
        found = _guess.relaxation(points, values, line)
        negative = np.median(values.imag * np.sign(points)) < 0
        if negative and _guess.relaxation(points, values.conj(), line).score < found.score - 20:
            raise ValueError("the data's loss is negative; fit their complex conjugate")
        return self._start(found, kwargs)


class SusceptibilityModel(_Relaxation):
    """A complex susceptibility: ``amplitude * susceptibility(x, tau, beta)``.

    The parameters are ``amplitude``, which is the relaxation strength, ``tau`` and ``beta``.
    Give ``fit`` real weights, such as ``1 / abs(data)``; lmfit 1.3 multiplies by complex ones
    instead of applying them part by part.

    Parameters
    ----------
    prefix, nan_policy, **kwargs
        As for ``lmfit.Model``.

    See Also
    --------
    ModulusModel, kwwspecial.models.susceptibility

    References
    ----------
    J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
    https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import fitting, models
    >>> x = np.geomspace(1e6, 1e12, 50)
    >>> data = np.random.default_rng(0).normal(5, 0.1, 50) * models.susceptibility(x, 1e-9, 0.6)
    >>> model = fitting.SusceptibilityModel()
    >>> result = model.fit(data, model.guess(data, x), x=x, weights=1 / abs(data))
    >>> print(f"{result.params['tau'].value:.1e} {result.params['beta'].value:.2f}")
    1.0e-09 0.60
    >>> _ = plt.loglog(x, data.imag, ".", x, result.best_fit.imag)
    >>> _ = plt.gca().set(xlabel="x", ylabel="loss")
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(self, prefix: str = "", nan_policy: str = "raise", **kwargs: Any) -> None:
        super().__init__(_susceptibility, prefix, nan_policy, **{"name": "susceptibility"} | kwargs)


class ModulusModel(_Relaxation):
    """A complex modulus: ``amplitude * modulus(x, tau, beta)``.

    The parameters and weights are those of `SusceptibilityModel`.

    Parameters
    ----------
    prefix, nan_policy, **kwargs
        As for ``lmfit.Model``.

    See Also
    --------
    SusceptibilityModel, kwwspecial.models.modulus

    References
    ----------
    J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
    https://arxiv.org/abs/0911.4796

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import fitting, models
    >>> x = np.geomspace(1e-2, 1e3, 40)
    >>> data = np.random.default_rng(0).normal(1e9, 2e7, 40) * models.modulus(x, 0.3, 0.5)
    >>> model = fitting.ModulusModel()
    >>> result = model.fit(data, model.guess(data, x), x=x, weights=1 / abs(data))
    >>> print(f"{result.params['tau'].value:.1f} {result.params['beta'].value:.2f}")
    0.3 0.50
    >>> _ = plt.loglog(x, data.imag, ".", x, result.best_fit.imag)
    >>> _ = plt.gca().set(xlabel="x", ylabel="loss")
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(self, prefix: str = "", nan_policy: str = "raise", **kwargs: Any) -> None:
        super().__init__(_modulus, prefix, nan_policy, **{"name": "modulus"} | kwargs)
