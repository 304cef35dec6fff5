"""The public models."""

from typing import Any

from numpy.typing import ArrayLike

from .. import models
from .._estimation.functions import (
    Function,
    _Conductivity,
    _Elastic,
    _Modulus,
    _Spectrum,
    _Susceptibility,
)
from ._base import Fitting
from ._bounds import DOMAIN
from ._derived import add_derived, drop_copies, with_errors
from ._lmfit_internals import ModelWithDefaults, fit_in_progress
from ._result import _Result
from ._review import review_foreign
from ._structure import own_components

_Resolution = models.SmoothResolution | models.HistogramResolution


class _Model(Fitting, ModelWithDefaults):
    def __init__(self, function: Function, prefix: str, nan_policy: str, **kwargs: Any) -> None:
        kwargs.setdefault("independent_vars", ["x"])
        super().__init__(function, prefix=prefix, nan_policy=nan_policy, **kwargs)
        for name, (low, high) in DOMAIN.items():
            if self.prefix + name in self.param_names:
                hint = self.param_hints.get(name, {})  # from a Parameter among the keywords
                low, high = max(low, hint.get("min", low)), min(high, hint.get("max", high))
                self.set_param_hint(name, min=low, max=high)

    def post_fit(self, fitresult: Any) -> None:
        """Check a fit that lmfit has made without us, and add the derived parameters."""
        fit = fit_in_progress(fitresult)
        if fit is None or isinstance(fit, _Result) or self is not own_components(fit.model)[0]:
            return
        drop_copies(fit, fitresult)
        review_foreign(fit, fitresult)
        add_derived(fit.model, fitresult)
        if fitresult.covar is not None:
            fitresult.uvars = with_errors(fitresult)


class SpectrumModel(_Model):
    """A quasi-elastic line: ``amplitude * spectrum(x - center, tau, beta)``, or its convolution.

    ``x`` is an angular frequency in the inverse unit of ``tau``. You can also give an energy
    transfer in meV. Then multiply the fitted ``tau`` by hbar = 0.6582119569 meV ps to get
    picoseconds.

    The parameters are ``amplitude``, which is the area, ``center``, ``tau`` and ``beta``. A result
    also has ``mean_time``, and the line's own full width at half maximum, ``fwhm``.

    Parameters
    ----------
    resolution : SmoothResolution, optional
        The line is convolved with it. A `.HistogramResolution` works too, but biases the fit.
    prefix, nan_policy, **kwargs
        These are passed on to ``lmfit.Model``.
    width : float or array_like, optional
        The widths of the data's bins, over which the model is averaged. Give one width for all
        bins, one width for each ``x``, or a pair ``(x, widths)``. The pair is interpolated, so it
        also works when points are omitted, or when a plot needs more points. The default is that
        of `.SmoothResolution.convolve`. Without a resolution, the model is by default not averaged.
        A quantity is converted to the unit of the resolution, and is refused if there is no such
        unit.

    See Also
    --------
    ElasticModel, kwwspecial.models.spectrum

    Examples
    --------
    This example simulates a resolution, and a noisy spectrum with a tau of 20 ps:

    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from lmfit.models import ConstantModel
    >>> from kwwspecial import fitting, models
    >>> hbar = 0.6582119569  # meV ps
    >>> energy = np.linspace(-0.5, 0.5, 201)  # meV
    >>> resolution = models.SmoothResolution(energy, np.exp(-0.5 * (energy / 0.01) ** 2))
    >>> exact = 100 * resolution.convolve(energy, 20 / hbar, 0.7) + 5
    >>> counts = np.random.default_rng(0).poisson(10 * exact)

    The fit needs no starting values:

    >>> model = fitting.SpectrumModel(resolution) + ConstantModel()
    >>> params = model.guess(counts, energy)
    >>> result = model.fit(counts, params, x=energy, weights=1 / np.sqrt(counts))
    >>> print(f"tau = {hbar * result.uvars['tau']:.1f} ps, beta = {result.uvars['beta']:.2f}")
    tau = 19.8+/-0.2 ps, beta = 0.70+/-0.01
    >>> _ = result.plot_fit(datafmt=".", xlabel="energy transfer (meV)", ylabel="counts", title=" ")
    >>> plt.yscale("log")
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
        if isinstance(resolution, models.HistogramResolution) and width is not None:
            raise TypeError(
                "a HistogramResolution gives point values; to give a width, use SmoothResolution"
            )
        super().__init__(_Spectrum(resolution, width), prefix, nan_policy, **kwargs)


class ElasticModel(_Model):
    """An elastic line: ``amplitude * resolution.elastic(x - center)``.

    The parameters are ``amplitude``, which is the area, and ``center``. ``x`` is in the unit of
    the resolution.

    Parameters
    ----------
    resolution : SmoothResolution
        The measured resolution, which is the shape of the elastic line.
    prefix, nan_policy, width, **kwargs
        These have the same meaning as for `SpectrumModel`.

    See Also
    --------
    SpectrumModel

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import fitting, models
    >>> x = np.linspace(-2, 2, 101)
    >>> resolution = models.SmoothResolution(x, np.exp(-50 * x**2))
    >>> exact = 0.3 * resolution.elastic(x) + 0.7 * resolution.convolve(x, 2.0, 0.6)
    >>> data = np.random.default_rng(0).normal(exact, 0.002)
    >>> model = fitting.SpectrumModel(resolution) + fitting.ElasticModel(resolution, "el_")
    >>> params = model.guess(data, x)
    >>> params["el_center"].expr = "center"
    >>> result = model.fit(data, params, x=x)
    >>> print(f"{result.params['el_amplitude'].value:.2f}")
    0.30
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


class SusceptibilityModel(_Model):
    """A relaxation in a permittivity or a compliance: ``amplitude * susceptibility(x, tau, beta)``.

    ``x`` is an angular frequency. For a frequency f in Hz, give ``x = 2 * pi * f``; then ``tau``
    is in seconds. Complex data are ``real + 1j * loss``, with a positive loss.

    The parameters are ``amplitude``, which is the relaxation strength, ``tau`` and ``beta``.
    A result also has ``mean_time``, and the angular frequency of the ``loss_peak``.

    Parameters
    ----------
    prefix, nan_policy, **kwargs
        These are passed on to ``lmfit.Model``.
    part : {"complex", "imag", "real"}
        The part that the data hold. With "imag" the data are the loss alone, and with "real" they
        are the real part alone. In both cases, give them as real numbers.

    See Also
    --------
    ConductivityModel, ModulusModel, kwwspecial.models.susceptibility

    Notes
    -----
    The weights ``1 / data.real + 1j / data.imag`` give relative residuals in each part. With
    ``1 / abs(data)``, a loss that is much smaller than the real part hardly counts.

    Examples
    --------
    This example simulates a permittivity with 1 % of noise and a tau of 0.1 ms:

    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from lmfit.models import ConstantModel
    >>> from kwwspecial import fitting, models
    >>> x = 2 * np.pi * np.geomspace(1, 1e6, 43)  # from Hz to rad/s
    >>> exact = 3 + 5 * models.susceptibility(x, 1e-4, 0.6)
    >>> real, loss = np.random.default_rng(0).normal(1, 0.01, (2, 43)) * [exact.real, exact.imag]

    The constant is the permittivity at high frequencies. The fit needs no starting values:

    >>> model, eps = fitting.SusceptibilityModel() + ConstantModel(), real + 1j * loss
    >>> result = model.fit(eps, model.guess(eps, x), x=x, weights=1 / real + 1j / loss)
    >>> print(f"tau = {result.uvars['tau']:.2e} s, beta = {result.uvars['beta']:.3f}")
    tau = (1.00+/-0.00)e-04 s, beta = 0.600+/-0.001
    >>> _ = result.plot_fit(datafmt=".", xlabel="x (rad/s)", ylabel="permittivity", title=" ")
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(
        self, prefix: str = "", nan_policy: str = "raise", *, part: str = "complex", **kwargs: Any
    ) -> None:
        super().__init__(_Susceptibility(part), prefix, nan_policy, **kwargs)


class ModulusModel(_Model):
    """A relaxation in a mechanical or electric modulus: ``amplitude * modulus(x, tau, beta)``.

    ``x``, the parameters and the weights are those of `SusceptibilityModel`. Complex data are
    ``storage + 1j * loss``.

    Parameters
    ----------
    prefix, nan_policy, part, **kwargs
        These have the same meaning as for `SusceptibilityModel`.

    See Also
    --------
    SusceptibilityModel, kwwspecial.models.modulus

    Examples
    --------
    This example fits the loss modulus alone, in Pa:

    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import fitting, models
    >>> x = np.geomspace(1e-2, 1e3, 40)  # rad/s
    >>> loss = np.random.default_rng(0).normal(1e9, 2e7, 40) * models.modulus(x, 0.3, 0.5).imag
    >>> model = fitting.ModulusModel(part="imag")
    >>> result = model.fit(loss, model.guess(loss, x), x=x, weights=1 / loss)
    >>> print(f"{result.params['tau'].value:.2f} {result.params['beta'].value:.2f}")
    0.30 0.50
    >>> _ = result.plot_fit(datafmt=".", xlabel="x (rad/s)", ylabel="loss modulus (Pa)", title=" ")
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(
        self, prefix: str = "", nan_policy: str = "raise", *, part: str = "complex", **kwargs: Any
    ) -> None:
        super().__init__(_Modulus(part), prefix, nan_policy, **kwargs)


class ConductivityModel(_Model):
    """A DC conductivity in a relative permittivity: ``1j * sigma / (epsilon_0 * x)``.

    ``x`` is an angular frequency in rad/s, and the one parameter, ``sigma``, is in S/m.

    Parameters
    ----------
    prefix, nan_policy, part, **kwargs
        These have the same meaning as for `SusceptibilityModel`. All terms of a sum must have the
        same `part`.

    See Also
    --------
    SusceptibilityModel

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial import fitting
    >>> x = 2 * np.pi * np.geomspace(0.01, 1e6, 49)
    >>> model = fitting.SusceptibilityModel(part="imag") + fitting.ConductivityModel(part="imag")
    >>> exact = model.eval(x=x, amplitude=5, tau=1e-4, beta=0.6, sigma=2e-12)
    >>> loss = np.random.default_rng(0).normal(exact, 0.01 * exact)
    >>> result = model.fit(loss, model.guess(loss, x), x=x, weights=1 / loss)
    >>> print(f"{result.params['sigma'].value:.1e} S/m")
    2.0e-12 S/m
    >>> _ = result.plot_fit(datafmt=".", xlabel="x (rad/s)", ylabel="loss", title=" ")
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(
        self, prefix: str = "", nan_policy: str = "raise", *, part: str = "complex", **kwargs: Any
    ) -> None:
        super().__init__(_Conductivity(part), prefix, nan_policy, **kwargs)
