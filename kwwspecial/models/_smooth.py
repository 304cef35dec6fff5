"""A resolution as a spline, and its convolution with the spectrum."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .._convolution import engine
from .._convolution.plan import Plan
from ._arguments import Floats, require_no_nan, require_widths
from ._dispatch import dispatch
from ._measured import Measured, each_line

# The spline's third derivative, which goes with a width to the power -3, must stay in range.
_NARROWEST, _WIDEST = 1e-60, 1e60


class SmoothResolution(Measured):
    """A measured resolution function, as a smooth curve of unit area.

    Make it from a spectrum of a purely elastic scatterer, such as vanadium. The curve's mean over
    each bin is the measured value, and beyond the outermost bins the curve is zero.

    Parameters
    ----------
    omega : array_like
        Bin centres as angular frequencies (energy / hbar), ascending or descending, evenly spaced
        or not. Edges lie halfway between centres, and the outer bins are symmetric about theirs.
    intensity : array_like
        Height of each bin, in any unit: a density, not counts per bin. Single bins may be
        negative, as after a background subtraction.

    Raises
    ------
    ValueError
        For unsorted or repeated centres, mismatched lengths, NaN, or no positive area; for a
        bin narrower than 1e-60 or wider than 1e60; and for a grid that would need over 1 GB,
        such as twenty million even bins.

    See Also
    --------
    kwwspecial.fitting.SpectrumModel : The convolution as an lmfit model.
    HistogramResolution : The same measurement as a histogram; not for fitting.

    Notes
    -----
    The curve is the derivative of the cubic spline (not-a-knot) through the cumulative area at
    the bin edges. Where the measurement drops sharply to zero, the curve dips below zero, and so
    can the result for a narrow line: by 3 to 5 % of the peak for a triangle whose full width at
    half maximum is 3 bins, and by up to 20 % beside a box.

    The object never changes, so threads can share it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from kwwspecial.models import SmoothResolution
    >>> centres = np.linspace(-2, 2, 21)
    >>> measured = np.exp(-3 * centres**2) + 0.1 * np.exp(-((centres + 0.5) ** 2))
    >>> resolution = SmoothResolution(centres, measured)
    >>> omega = np.linspace(-4, 4, 400)
    >>> _ = plt.plot(omega, resolution.elastic(omega), "k", label="elastic")
    >>> for tau in (10, 1):
    ...     _ = plt.plot(omega, resolution.convolve(omega, tau, 0.6), label=f"tau = {tau}")
    >>> _ = plt.gca().set(xlabel="omega", ylabel="spectrum", yscale="log", ylim=(1e-3, 1))
    >>> _ = plt.legend()
    >>> plt.show()  # doctest: +SKIP
    """

    def __init__(self, omega: ArrayLike, intensity: ArrayLike) -> None:
        super().__init__(omega, intensity)
        self._prepare()

    def _prepare(self) -> None:
        for width in (self._widths.min(), self._widths.max()):
            if not _NARROWEST <= width <= _WIDEST:
                raise ValueError(
                    f"omega has a bin of width {width:.3g}; "
                    f"widths must lie between {_NARROWEST:g} and {_WIDEST:g}"
                )
        self._plan = Plan(self._edges, self._density)
        self._width = self._widths[self._density.argmax()]  # the default

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_plan", "_width")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._prepare()

    @overload
    def convolve(
        self, omega: float, tau: float, beta: float, *, width: float | None = None
    ) -> np.float64: ...
    @overload
    def convolve(
        self, omega: ArrayLike, tau: ArrayLike, beta: ArrayLike, *, width: ArrayLike | None = None
    ) -> Floats: ...
    def convolve(
        self, omega: ArrayLike, tau: ArrayLike, beta: ArrayLike, *, width: ArrayLike | None = None
    ) -> Any:
        """Return the convolution with `spectrum`, as its mean over a bin about each point.

        Parameters
        ----------
        omega : array_like
            Centres of the data's bins: any points, in any order, but no NaN.
        tau, beta : array_like
            Relaxation time and stretching exponent. They broadcast with `omega`.
        width : array_like, optional
            Widths of the data's bins; they broadcast with `omega`. The default is the width of
            the bin at the resolution's peak, and 0 gives point values.

        Returns
        -------
        scalar or ndarray
            A density of unit area, to 1e-5 of its peak. In power-law wings it is good to 1e-4
            relative, for ``beta <= 1.99``; closer to 2, that holds where the Gaussian part has
            died away.

        Notes
        -----
        Each pair of `tau` and `beta` costs time in proportion to the number of points plus the
        number of bins, on any grid.
        """
        return self._line(False, omega, tau, beta, width)

    def convolve_grad(
        self, omega: ArrayLike, tau: ArrayLike, beta: ArrayLike, *, width: ArrayLike | None = None
    ) -> tuple[Any, ...]:
        """Return `convolve` and its derivatives; the arguments are the same.

        Returns
        -------
        value, d_omega, d_tau, d_beta : scalar or ndarray
            For a line at ``omega - centre``, the derivative by the centre is ``-d_omega``.
        """
        rows = self._line(True, omega, tau, beta, width)
        return rows[0], rows[1], rows[2], rows[3]  # tuple() would wait for an IndexError

    @overload
    def elastic(self, omega: float, *, width: float | None = None) -> np.float64: ...
    @overload
    def elastic(self, omega: ArrayLike, *, width: ArrayLike | None = None) -> Floats: ...
    def elastic(self, omega: ArrayLike, *, width: ArrayLike | None = None) -> Any:
        """Return `convolve` for an infinitely narrow line: the resolution's mean over each bin.

        Returns
        -------
        scalar or ndarray
            A density of unit area, exact up to rounding.
        """
        return self._elastic(False, omega, width)

    def elastic_grad(self, omega: ArrayLike, *, width: ArrayLike | None = None) -> tuple[Any, ...]:
        """Return `elastic` and its derivative; the arguments are the same.

        Returns
        -------
        value, d_omega : scalar or ndarray
        """
        rows = self._elastic(True, omega, width)
        return rows[0], rows[1]

    def _line(self, gradient: bool, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        # A fit's call goes straight to the engine. If that refuses it, the long way says why.
        widths = self._width if width is None else width
        rows = engine.line(self._plan, omega, tau, beta, widths, gradient)
        return self._any_line(gradient, omega, tau, beta, width) if rows is None else rows

    def _any_line(self, gradient: bool, omega: Any, tau: Any, beta: Any, width: Any) -> Any:
        # The power of time in the unit of the value, and of its derivatives by omega, tau and beta
        powers = (1, 2, 0, 1) if gradient else (1,)

        def line(tau: float, beta: float, points: Floats, widths: Floats) -> Any:
            if np.isnan(tau + beta):
                return np.full((len(powers), points.size), np.nan)
            return engine.line(self._plan, points, tau, beta, widths, gradient)

        def compute(points: Floats, tau: Floats, beta: Floats, widths: Floats = self._width) -> Any:
            _require_bins(points, widths)
            rows = each_line(line, len(powers), tau, beta, points, widths)
            return rows if gradient else rows[0]

        name = "convolve_grad" if gradient else "convolve"
        arguments = {"omega": omega, "tau": tau, "beta": beta} | _unless_none(width)
        return dispatch(name, compute, arguments, powers, resolution=self)

    def _elastic(self, gradient: bool, omega: Any, width: Any) -> Any:
        rows = engine.elastic(self._plan, omega, self._width if width is None else width, gradient)
        if rows is not None:
            return rows

        def compute(points: Floats, widths: Floats = self._width) -> Any:
            _require_bins(points, widths)
            points, widths = np.broadcast_arrays(points, widths)
            rows = engine.elastic(self._plan, points.ravel(), widths.ravel(), gradient)
            shaped = rows.reshape(rows.shape[:-1] + points.shape)
            return tuple(shaped) if gradient else shaped[()]

        name = "elastic_grad" if gradient else "elastic"
        arguments = {"omega": omega} | _unless_none(width)
        powers = (1, 2) if gradient else (1,)  # as in _any_line
        return dispatch(name, compute, arguments, powers, resolution=self)


def lines_of_batch(
    resolutions: Sequence[SmoothResolution],
    omega: ArrayLike,
    width: ArrayLike,
    tau: ArrayLike,
    beta: ArrayLike,
    *,
    by_beta: bool = True,
) -> Floats:
    """Return `convolve_grad` for n spectra of m points each, with shape (n, 4, m).

    `omega` and `width` have shape (n, m), and `tau` and `beta` have shape (n,). Unless `by_beta`
    is set, the derivative by beta is left zero. That saves time, and most at beta = 1. A spectrum
    is NaN if one of its arguments is not finite or out of range.
    """
    plans, x, widths, taus, betas = _batch(resolutions, (omega, width), (tau, beta))
    return engine.lines_of_batch(plans, x, widths, taus, betas, 3 if by_beta else 2)


def values_of_batch(
    resolutions: Sequence[SmoothResolution],
    omega: ArrayLike,
    width: ArrayLike,
    tau: ArrayLike,
    beta: ArrayLike,
) -> Floats:
    """Return `convolve` as `lines_of_batch` returns `convolve_grad`, with shape (n, m)."""
    plans, x, widths, taus, betas = _batch(resolutions, (omega, width), (tau, beta))
    return engine.lines_of_batch(plans, x, widths, taus, betas, 1)[:, 0]


def elastic_of_batch(
    resolutions: Sequence[SmoothResolution], omega: ArrayLike, width: ArrayLike
) -> Floats:
    """Return `elastic_grad` as `lines_of_batch` returns `convolve_grad`, with shape (n, 2, m)."""
    return engine.elastic_of_batch(*_batch(resolutions, (omega, width)))


def _batch(
    resolutions: Sequence[SmoothResolution],
    of_points: tuple[ArrayLike, ...],
    of_spectra: tuple[ArrayLike, ...] = (),
) -> Any:
    """Return the plans and the arrays as the engine takes them. The engine trusts their shapes."""
    plans = tuple([resolution._plan for resolution in resolutions])
    arrays = [np.asarray(x, np.float64) for x in (*of_points, *of_spectra)]
    shapes = [array.shape for array in arrays]
    table = (len(plans), shapes[0][-1] if shapes[0] else 0)
    if shapes != [table] * len(of_points) + [table[:1]] * len(of_spectra):
        raise ValueError(f"for {len(plans)} spectra, the arguments cannot have the shapes {shapes}")
    return plans, *arrays


def _unless_none(width: Any) -> dict[str, Any]:
    return {} if width is None else {"width": width}


def _require_bins(points: Floats, widths: Floats) -> None:
    require_no_nan("omega", points)
    require_widths(widths)
