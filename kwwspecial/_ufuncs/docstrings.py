"""The docstrings of the table engine's ufuncs. The build copies them; this is not installed."""

DOCSTRINGS = {}

DOCSTRINGS["kwwc"] = r"""
Cosine transform of the stretched exponential.

.. math:: \mathrm{kwwc}(w, b) = \int_0^\infty \cos(wt)\, e^{-t^b}\, dt

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It falls from ``gamma(1 + 1/b)`` at ``w = 0`` to 0, and is the same at ``-w``.

See Also
--------
kwws, kwwf : The sine and the complex transform.
log_kwwc, kwwc_grad : Its logarithm and its derivatives.
kwwspecial.models.spectrum : The same in physical units.

Notes
-----
The error is at most 0.75 units in the last place, and so below 2.2e-16 relative.
``longdouble`` arguments go to the series and the quadrature of Wuttke [1]_,
with 2.2e-16 relative. He calls this function Q; it is not the momentum transfer.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwc(1.0, 0.5):.6g}")
0.270514
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.3, 0.6, 1.0):
...     _ = plt.loglog(w, kww.kwwc(w, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="kwwc")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwws"] = r"""
Sine transform of the stretched exponential.

.. math:: \mathrm{kwws}(w, b) = \int_0^\infty \sin(wt)\, e^{-t^b}\, dt

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It has the sign of `w`, and approaches ``1 / w`` far from zero.

See Also
--------
kwwc, kwwf : The cosine and the complex transform.
kwws_grad : Its derivatives.

Notes
-----
The error is at most 0.75 units in the last place, and so below 2.2e-16 relative.
``longdouble`` arguments go to the series and the quadrature of Wuttke [1]_,
with 2.2e-16 relative. He calls this function V.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwws(1.0, 0.5):.6g}")
0.465122
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.3, 0.6, 1.0):
...     _ = plt.loglog(w, kww.kwws(w, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="kwws")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwf"] = r"""
Complex Fourier transform of the stretched exponential.

.. math:: \mathrm{kwwf}(w, b) = \int_0^\infty e^{iwt}\, e^{-t^b}\, dt

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
complex scalar or ndarray
    Exactly ``kwwc(w, b) + 1j * kwws(w, b)``.

See Also
--------
kwwc, kwws : Its parts.
kwwchi : The susceptibility.
kwwl : The same at a complex frequency.

Notes
-----
This is the F of Wuttke [1]_, with his sign in the exponent. It is not the
susceptibility that dielectric spectroscopy measures; that is `kwwchi`.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwf(1.0, 0.5):.6f}")
0.270514+0.465122j
>>> w = np.geomspace(1e-4, 1e3, 300)
>>> for b in (0.5, 0.7, 1.0):
...     _ = plt.plot(kww.kwwf(w, b).real, kww.kwwf(w, b).imag, label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="real part", ylabel="imaginary part", aspect=1)
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwchi"] = r"""
Complex susceptibility of a stretched exponential relaxation.

.. math:: \mathrm{kwwchi}(w, b) = 1 + iw \int_0^\infty e^{iwt}\, e^{-t^b}\, dt

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
complex scalar or ndarray
    The real part is ``1 - w * kwws(w, b)``. The imaginary part, the loss, is
    ``w * kwwc(w, b)``, and so positive for ``w > 0``.

See Also
--------
kwwf : The integral alone.
kwwchi_grad : Its derivatives.
kwwspecial.models.susceptibility : The same in physical units.

Notes
-----
The first appendix of Wuttke [1]_ derives it. The real part is good to 1e-15 of
``abs(result)``, also at large `w`, and the loss to 4.4e-16 relative.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwchi(1.0, 0.5):.6f}")
0.534878+0.270514j
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.3, 0.6, 1.0):
...     _ = plt.semilogx(w, kww.kwwchi(w, b).imag, label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="loss")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwl"] = r"""
Laplace transform of the stretched exponential.

.. math:: \mathrm{kwwl}(s, b) = \int_0^\infty e^{-st}\, e^{-t^b}\, dt

Parameters
----------
s : array_like
    A rate times the relaxation time; real or complex. A negative real part gives NaN
    and a domain error.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It is complex if `s` is. It is ``gamma(1 + 1/b)`` at ``s = 0``, and approaches
    ``1 / s`` far from zero.

See Also
--------
kwwf : Its values on the imaginary axis.
kwwr : The density of the rates.
kwwspecial.models.laplace : The same in physical units.

Notes
-----
``kwwl(g - 1j * w, b).real`` is the cosine transform of ``exp(-g * t - t**b)``, the
product of a stretched and a plain exponential.

For a real `s`, the error is at most 0.75 units in the last place, and so below
2.2e-16 relative. Real ``longdouble`` arguments go to the series of Wuttke [1]_ and a
quadrature, with 2.2e-16 relative.

For a complex `s`, the error is at most 1e-15 of ``abs(result)``. On the real axis, the
result has the bits of the real function, and ``kwwl(-1j * w, b)`` has those of
``kwwf(w, b)``. The conjugate of `s` gives exactly the conjugate result.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwl(1.0, 0.5):.6g}")
0.454359
>>> print(f"{kww.kwwl(1 - 1j, 1.0):.6g}")  # 1 / (1 + s)
0.4+0.2j
>>> w = np.linspace(-3, 3, 601)
>>> for g in (0.0, 0.1, 0.5):
...     _ = plt.plot(w, kww.kwwl(g - 1j * w, 0.5).real, label=f"g = {g}")
>>> _ = plt.gca().set(xlabel="w", ylabel="real part of kwwl(g - iw, 0.5)")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwr"] = r"""
Density of the rates whose exponential decays add up to a stretched exponential.

.. math:: e^{-t^b} = \int_0^\infty \mathrm{kwwr}(u, b)\, e^{-ut}\, du

Parameters
----------
u : array_like
    A rate times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b < 1``. Any other gives NaN and a domain error. At
    ``b = 1`` there is a single rate, and above it no density exists.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It has unit area, and is 0 for ``u <= 0``.

See Also
--------
kwwl : The Laplace transform of the stretched exponential.
kwwspecial.models.time_distribution : The density of the relaxation times.

Notes
-----
This is the inverse Laplace transform of the stretched exponential, and the one-sided
stable density: ``scipy.stats.levy_stable.pdf(u, b, 1, scale=cos(pi * b / 2)**(1 / b))``.

The relative error is at most 2e-15 + 2e-17 c. Here ``c = (b / u)**(b / (1 - b))`` is
about the factor by which the function magnifies a relative change of `u` on its steep
left flank.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwr(1.0, 0.5):.6g}")  # exp(-1/4) / (2 sqrt(pi))
0.219696
>>> u = np.linspace(0, 2, 401)
>>> for b in (0.5, 0.7, 0.9):
...     _ = plt.plot(u, kww.kwwr(u, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="u", ylabel="kwwr")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwp"] = r"""
Primitive (integral from 0) of the cosine transform of the stretched exponential.

.. math:: \mathrm{kwwp}(w, b) = \int_0^w \mathrm{kwwc}(v, b)\, dv

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It rises from -pi/2, through 0 at ``w = 0``, to pi/2.

See Also
--------
kwwpc : ``pi/2 - kwwp``, for the tail.
kwwpinv, kwwp_grad : Its inverse and its derivatives.
kwwspecial.models.binned_spectrum : Means over bins.

Notes
-----
The error is at most 0.75 units in the last place, and so below 2.2e-16 relative.
``longdouble`` arguments go to the series and the quadrature of Wuttke [1]_,
extended to the primitive, with 2.2e-16 relative.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwp(1.0, 0.5):.6g}")
0.718544
>>> w = np.linspace(-5, 5, 401)
>>> for b in (0.3, 0.6, 1.0):
...     _ = plt.plot(w, kww.kwwp(w, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="kwwp")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwpc"] = r"""
Complement of the primitive, accurate in the tail.

.. math:: \mathrm{kwwpc}(w, b) = \frac{\pi}{2} - \mathrm{kwwp}(w, b)
          = \int_w^\infty \mathrm{kwwc}(v, b)\, dv

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It falls from pi, through pi/2 at ``w = 0``, to 0.

See Also
--------
kwwp : The primitive.
log_kwwpc, kwwpcinv : Its logarithm and its inverse.

Notes
-----
The error is at most 0.75 units in the last place, and so below 2.2e-16 relative.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwpc(1e40, 0.5):.6g}")
1.25331e-20
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.3, 0.6, 1.0):
...     _ = plt.loglog(w, kww.kwwpc(w, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="kwwpc")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwc_grad"] = r"""
Derivatives of the cosine transform `kwwc` by w and by b.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : tuple of ndarray, optional
    Where to put the result.

Returns
-------
d_w : scalar or ndarray
    The derivative by `w`, to 1e-11 relative.
d_b : scalar or ndarray
    The derivative by `b`, to 1e-11 of the larger of itself and ``abs(kwwc)``.

See Also
--------
kwwc : The function itself.
kwwspecial.models.SmoothResolution.convolve_grad : Those of a convolved line.

Notes
-----
At ``b = 0.1`` and ``b = 2`` the derivative by `b` is one-sided.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> d_w, d_b = kww.kwwc_grad(1.0, 0.5)
>>> print(f"{d_w:.6g} {d_b:.6g}")
-0.28949 0.49822
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.5, 0.7, 1.0):
...     _ = plt.semilogx(w, kww.kwwc_grad(w, b)[1], label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="d kwwc / db")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwws_grad"] = r"""
Derivatives of the sine transform `kwws` by w and by b.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : tuple of ndarray, optional
    Where to put the result.

Returns
-------
d_w : scalar or ndarray
    The derivative by `w`, to 1e-11 of the larger of itself and ``kwws / w``.
d_b : scalar or ndarray
    The derivative by `b`, to 1e-11 of the larger of itself and ``abs(kwws)``.

See Also
--------
kwws : The function itself.

Notes
-----
At ``b = 0.1`` and ``b = 2`` the derivative by `b` is one-sided.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> d_w, d_b = kww.kwws_grad(1.0, 0.5)
>>> print(f"{d_w:.6g} {d_b:.6g}")
-0.265311 0.157548
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.5, 0.7, 1.0):
...     _ = plt.semilogx(w, kww.kwws_grad(w, b)[1], label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="d kwws / db")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwp_grad"] = r"""
Derivatives of the primitive `kwwp` by w and by b.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : tuple of ndarray, optional
    Where to put the result.

Returns
-------
d_w : scalar or ndarray
    The derivative by `w`, to 1e-11 relative.
d_b : scalar or ndarray
    The derivative by `b`, to 1e-11 of the larger of itself and ``abs(kwwp)``.

See Also
--------
kwwp : The function itself.

Notes
-----
At ``b = 0.1`` and ``b = 2`` the derivative by `b` is one-sided.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> d_w, d_b = kww.kwwp_grad(1.0, 0.5)
>>> print(f"{d_w:.6g} {d_b:.6g}")
0.270514 0.207438
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.5, 0.7, 1.0):
...     _ = plt.semilogx(w, kww.kwwp_grad(w, b)[1], label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="d kwwp / db")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwchi_grad"] = r"""
Derivatives of the susceptibility `kwwchi` by w and by b.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : tuple of ndarray, optional
    Where to put the result.

Returns
-------
d_w : complex scalar or ndarray
    The derivative by `w`.
d_b : complex scalar or ndarray
    The derivative by `b`.

See Also
--------
kwwchi : The function itself.

Notes
-----
The real and the imaginary parts keep their own digits, also where `kwwchi` is near
0 or 1. Each part of ``w * d_w`` and of `d_b` is good to 1e-11 of the larger of itself
and a scale. For an imaginary part, the scale is the loss. For a real part, it is the
smaller of ``abs(kwwchi)`` and ``1 - kwwchi.real``.

At ``b = 0.1`` and ``b = 2`` the derivative by `b` is one-sided.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> d_w, d_b = kww.kwwchi_grad(1.0, 0.5)
>>> print(f"{d_w:.5f} {d_b:.5f}")
-0.19981-0.01898j -0.15755+0.49822j
>>> w = np.geomspace(1e-3, 1e3, 200)
>>> for b in (0.3, 0.6, 1.0):
...     _ = plt.semilogx(w, kww.kwwchi_grad(w, b)[1].imag, label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="d loss / db")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["log_kwwc"] = r"""
Natural logarithm of the cosine transform `kwwc`.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It is finite also where `kwwc` underflows to 0.

See Also
--------
kwwc, log_kwwpc
kwwspecial.stats.symmetric_stable : Its log density is ``log_kwwc - log(pi)``.

Notes
-----
The error is at most 4.4e-16 of ``max(1, abs(result))``.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.log_kwwc(1e300, 0.5):.6g}")
-1036.63
>>> w = np.linspace(0, 14, 200)
>>> for b in (0.5, 1.9, 1.9999, 2.0):
...     _ = plt.plot(w, kww.log_kwwc(w, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="log_kwwc", ylim=(-25, 2))
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["log_kwwpc"] = r"""
Natural logarithm of the complement `kwwpc`.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It is finite also where `kwwpc` underflows to 0.

See Also
--------
kwwpc, log_kwwc

Notes
-----
The error is at most 4.4e-16 of ``max(1, abs(result))``.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.log_kwwpc(1e300, 0.5):.6g}")
-345.162
>>> w = np.linspace(-4, 14, 200)
>>> for b in (0.5, 1.9, 1.9999, 2.0):
...     _ = plt.plot(w, kww.log_kwwpc(w, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="w", ylabel="log_kwwpc", ylim=(-22, 2))
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwpinv"] = r"""
Inverse of the primitive `kwwp`.

Parameters
----------
p : array_like
    A value of `kwwp`, from -pi/2 to pi/2. Any other gives NaN and a domain error.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    The w at which ``kwwp(w, b)`` is `p`. For ``np.pi / 2`` it is infinite.

See Also
--------
kwwp
kwwpcinv : The inverse that is accurate in the tail.

Notes
-----
The relative error is at most 4.4e-16 times ``max(1, c)``, with the condition
number ``c = abs(p / (w * kwwc(w, b)))``.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwpinv(0.718544089, 0.5):.6g}")
1
>>> p = np.linspace(-1.4, 1.4, 201)
>>> for b in (0.3, 0.6, 1.0):
...     _ = plt.plot(p, kww.kwwpinv(p, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="p", ylabel="w", ylim=(-5, 5))
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwpcinv"] = r"""
Inverse of the complement `kwwpc`.

Parameters
----------
p : array_like
    A value of `kwwpc`, from 0 to pi. Any other gives NaN and a domain error.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    The w at which ``kwwpc(w, b)`` is `p`. For 0, ``np.pi / 2`` and ``np.pi`` it is
    inf, 0 and -inf.

See Also
--------
kwwpc
kwwpinv : The inverse that is accurate near ``w = 0``.

Notes
-----
The relative error is at most 4.4e-16 times ``max(1, c)``, with the condition
number ``c = abs(p / (w * kwwc(w, b)))``.

Examples
--------
>>> import matplotlib.pyplot as plt
>>> import numpy as np
>>> import kwwspecial as kww
>>> print(f"{kww.kwwpcinv(1.253314137e-20, 0.5):.6g}")
1e+40
>>> p = np.geomspace(1e-4, 1.5, 200)
>>> for b in (0.6, 1.0, 1.99):
...     _ = plt.loglog(p, kww.kwwpcinv(p, b), label=f"b = {b}")
>>> _ = plt.gca().set(xlabel="p", ylabel="w")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""
