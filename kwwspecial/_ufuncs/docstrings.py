"""The docstrings of the table engine's ufuncs. The build copies them; this is not installed."""

DOCSTRINGS = {}

DOCSTRINGS["kwwc"] = r"""
Cosine transform of the stretched exponential.

.. math:: Q(w, b) = \int_0^\infty \cos(wt)\, e^{-t^b}\, dt

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    Q, which is even in `w` and falls from ``gamma(1 + 1/b)`` to 0.

See Also
--------
kwws, kwwf : The sine and the complex transform.
log_kwwc, kwwc_grad : Its logarithm and its derivatives.
kwwspecial.models.spectrum : The same in physical units.

Notes
-----
The error is at most 0.75 ulp, and so below 2.2e-16 relative.
``longdouble`` arguments go to the series and the quadrature of Wuttke [1]_,
with 2.2e-16 relative.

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
>>> _ = plt.gca().set(xlabel="w", ylabel="Q")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwws"] = r"""
Sine transform of the stretched exponential.

.. math:: V(w, b) = \int_0^\infty \sin(wt)\, e^{-t^b}\, dt

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    V, which is odd in `w` and approaches ``1 / w``.

See Also
--------
kwwc, kwwf : The cosine and the complex transform.
kwws_grad : Its derivatives.

Notes
-----
The error is at most 0.75 ulp, and so below 2.2e-16 relative.
``longdouble`` arguments go to the series and the quadrature of Wuttke [1]_,
with 2.2e-16 relative.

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
>>> _ = plt.gca().set(xlabel="w", ylabel="V")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwf"] = r"""
Complex Fourier transform of the stretched exponential.

.. math:: F(w, b) = \int_0^\infty e^{iwt}\, e^{-t^b}\, dt

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
complex scalar or ndarray
    F = Q + iV. Its parts have the bits of `kwwc` and `kwws`.

See Also
--------
kwwc, kwws : Its parts.
kwwchi : The susceptibility.

Notes
-----
This transforms the relaxation function, with the sign of Wuttke [1]_.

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
>>> _ = plt.gca().set(xlabel="Q", ylabel="V", aspect=1)
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwchi"] = r"""
Complex susceptibility of a stretched exponential relaxation.

.. math:: \chi(w, b) = 1 + iwF = 1 - wV + iwQ

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
complex scalar or ndarray
    Its imaginary part, the loss, is positive for ``w > 0``.

See Also
--------
kwwf : The transform F.
kwwspecial.models.susceptibility : The same in physical units.

Notes
-----
The first appendix of Wuttke [1]_ derives it. The real part is good to 1e-15 of
the modulus, also where ``1 - w V`` cancels, and the loss to 4.4e-16 relative.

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

DOCSTRINGS["kwwp"] = r"""
Primitive of the cosine transform of the stretched exponential.

.. math:: P(w, b) = \int_0^w Q(v, b)\, dv

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    P, which is odd in `w` and rises to pi/2.

See Also
--------
kwwpc : ``pi/2 - P``, for the tail.
kwwpinv, kwwp_grad : Its inverse and its derivatives.
kwwspecial.models.binned_spectrum : Means over bins.

Notes
-----
The error is at most 0.75 ulp, and so below 2.2e-16 relative.
``longdouble`` arguments go to the series and the quadrature of Wuttke [1]_,
with 2.2e-16 relative.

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
>>> _ = plt.gca().set(xlabel="w", ylabel="P")
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwpc"] = r"""
Complement of the primitive, accurate in the tail.

.. math:: P_c(w, b) = \frac{\pi}{2} - P = \int_w^\infty Q(v, b)\, dv

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    It falls from pi, through pi/2 at ``w = 0``, to 0.

See Also
--------
kwwp : The primitive P.
log_kwwpc, kwwpcinv : Its logarithm and its inverse.

Notes
-----
The error is at most 0.75 ulp, and so below 2.2e-16 relative.
Q is defined as in Wuttke [1]_.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
>>> _ = plt.gca().set(xlabel="w", ylabel="pi/2 - P")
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
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : tuple of ndarray, optional
    Where to put the result.

Returns
-------
d_w : scalar or ndarray
    The derivative by `w`, to 1e-11 relative.
d_b : scalar or ndarray
    The derivative by `b`, to 1e-11 of the larger of itself and ``abs(Q)``.

See Also
--------
kwwc : The function itself.
kwwspecial.models.SmoothResolution.convolve_grad : Those of a convolved line.

Notes
-----
Q builds on the definitions of Wuttke [1]_. At ``b = 0.1`` and ``b = 2`` the
derivative by `b` is one-sided.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
>>> _ = plt.gca().set(xlabel="w", ylabel="dQ / db")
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
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : tuple of ndarray, optional
    Where to put the result.

Returns
-------
d_w : scalar or ndarray
    The derivative by `w`, to 1e-11 of the larger of itself and ``V / w``.
d_b : scalar or ndarray
    The derivative by `b`, to 1e-11 of the larger of itself and ``abs(V)``.

See Also
--------
kwws : The function itself.

Notes
-----
V builds on the definitions of Wuttke [1]_. At ``b = 0.1`` and ``b = 2`` the
derivative by `b` is one-sided.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
>>> _ = plt.gca().set(xlabel="w", ylabel="dV / db")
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
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : tuple of ndarray, optional
    Where to put the result.

Returns
-------
d_w : scalar or ndarray
    The derivative by `w`, to 1e-11 relative.
d_b : scalar or ndarray
    The derivative by `b`, to 1e-11 of the larger of itself and ``abs(P)``.

See Also
--------
kwwp : The function itself.

Notes
-----
P builds on the definitions of Wuttke [1]_. At ``b = 0.1`` and ``b = 2`` the
derivative by `b` is one-sided.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
>>> _ = plt.gca().set(xlabel="w", ylabel="dP / db")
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
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    ln Q. It is finite also where Q underflows.

See Also
--------
kwwc, log_kwwpc
kwwspecial.stats.symmetric_stable : Its log density is ``ln Q - ln pi``.

Notes
-----
The error is at most 4.4e-16 of ``max(1, abs(result))``.
Q is defined as in Wuttke [1]_.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
>>> _ = plt.gca().set(xlabel="w", ylabel="ln Q", ylim=(-25, 2))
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
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
out : ndarray, optional
    Where to put the result.

Returns
-------
scalar or ndarray
    ln(pi/2 - P). It is finite also where `kwwpc` underflows.

See Also
--------
kwwpc, log_kwwc

Notes
-----
The error is at most 4.4e-16 of ``max(1, abs(result))``.
P is the primitive of the Q of Wuttke [1]_.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
>>> _ = plt.gca().set(xlabel="w", ylabel="ln(pi/2 - P)", ylim=(-22, 2))
>>> _ = plt.legend()
>>> plt.show()  # doctest: +SKIP
"""

DOCSTRINGS["kwwpinv"] = r"""
Inverse of the primitive `kwwp`.

Parameters
----------
p : array_like
    A value of P, from -pi/2 to pi/2. Any other gives NaN and a domain error.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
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
number ``c = abs(p / (w * Q))``. Q is defined as in Wuttke [1]_.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
    A value of pi/2 - P, from 0 to pi. Any other gives NaN and a domain error.
b : array_like
    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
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
number ``c = abs(p / (w * Q))``. Q is defined as in Wuttke [1]_.

References
----------
.. [1] J. Wuttke, "Fourier Transform of the Stretched Exponential Function",
       https://arxiv.org/abs/0911.4796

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
