"""The ufuncs' docstrings. The build copies them into the loop table; not installed."""

from textwrap import indent

_W = "w : array_like\n    Angular frequency times the relaxation time; any real number."
_POSITIVE_W = "w : array_like\n    Angular frequency times the relaxation time, ``w > 0``."
_B = "b : array_like\n    Exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error."
_OUT = "out : ndarray or tuple of ndarray, optional\n    Where to put the result."
_LAST_BIT = "The error is at most 0.75 ulp, and so below 2.2e-16 relative."
_EXTENDED = "``longdouble`` arguments go to the paper's engine, with 2.2e-16 relative."
_ONE_SIDED = "At ``b = 0.1`` and ``b = 2`` the derivative by `b` is one-sided."

_NAMES = {"kwwc": "cosine transform", "kwws": "sine transform", "kwwp": "primitive"}
_METHODS = {"low": "small-w series", "mid": "quadrature", "hig": "large-w series"}
_STATUS = (
    "scalar or ndarray\n"
    "    The value to 2.2e-16 relative or, if the method cannot reach that,\n"
    "    a negative `Status`."
)


def _page(
    summary: str, arguments: list[str], returns: str, notes: str, example: str, formula: str = ""
) -> str:
    definition = f".. math::\n\n{indent(formula, '    ')}\n\n" if formula else ""
    parameters = "\n".join([*arguments, _OUT])
    return (
        f"{summary}\n\n{definition}Parameters\n----------\n{parameters}\n\n"
        f"Returns\n-------\n{returns}\n\nNotes\n-----\n{notes}\n\n"
        f"Examples\n--------\n>>> import numpy as np\n>>> import kwwspecial as kww\n{example}\n"
    )


def _gradient(prefix: str, symbol: str, scale_w: str, example: str) -> str:
    return _page(
        f"Derivatives of the {_NAMES[prefix]} `{prefix}` by w and by b.",
        [_W, _B],
        f"d_w : scalar or ndarray\n    The derivative by `w`, to 1e-11 {scale_w}.\n"
        "d_b : scalar or ndarray\n    The derivative by `b`, to 1e-11 of the larger of itself "
        f"and :math:`|{symbol}|`.",
        _ONE_SIDED,
        example,
        r", \quad ".join(rf"\frac{{\partial {symbol}}}{{\partial {x}}}" for x in "wb"),
    )


DOCSTRINGS = {
    "kwwc": _page(
        "Cosine transform of the stretched exponential.",
        [_W, _B],
        "scalar or ndarray\n    Q, which is even in `w` and falls from ``gamma(1 + 1/b)`` to 0.",
        f"{_LAST_BIT}\n{_EXTENDED}",
        "\nAt ``b = 1`` it is the Lorentzian ``1 / (1 + w**2)``:\n\n"
        ">>> kww.kwwc([0.0, 1.0, 2.0], 1.0)\narray([1. , 0.5, 0.2])",
        r"Q(w, b) = \int_0^\infty \cos(wt)\, e^{-t^b}\, dt",
    ),
    "kwws": _page(
        "Sine transform of the stretched exponential.",
        [_W, _B],
        "scalar or ndarray\n    V, which is odd in `w` and approaches ``1 / w``.",
        f"{_LAST_BIT}\n{_EXTENDED}",
        "\nAt ``b = 1`` it is ``w / (1 + w**2)``:\n\n"
        ">>> kww.kwws([-1.0, 0.0, 2.0], 1.0)\narray([-0.5,  0. ,  0.4])",
        r"V(w, b) = \int_0^\infty \sin(wt)\, e^{-t^b}\, dt",
    ),
    "kwwp": _page(
        "Primitive of the cosine transform of the stretched exponential.",
        [_W, _B],
        "scalar or ndarray\n    P, which is odd in `w` and rises to pi/2.",
        f"{_LAST_BIT}\n{_EXTENDED}\nFor ``pi/2 - P`` in the tail, use `kwwpc`.",
        "\nAt ``b = 1`` it is ``arctan(w)``:\n\n"
        ">>> kww.kwwp([0.0, 1.0, np.inf], 1.0) / np.pi\narray([0.  , 0.25, 0.5 ])",
        r"P(w, b) = \int_0^w Q(v, b)\, dv",
    ),
    "kwwpc": _page(
        "Complement of the primitive, accurate in the tail.",
        [_W, _B],
        "scalar or ndarray\n    It falls from pi, through pi/2 at ``w = 0``, to 0.",
        _LAST_BIT,
        "\nThe subtraction would leave nothing here:\n\n"
        ">>> kww.kwwpc([1e20, 1e200], 1.0)\narray([1.e-020, 1.e-200])",
        r"P_c(w, b) = \frac{\pi}{2} - P(w, b) = \int_w^\infty Q(v, b)\, dv",
    ),
    "kwwf": _page(
        "Complex Fourier transform of the stretched exponential.",
        [_W, _B],
        "complex scalar or ndarray\n    F. Its parts have the bits of `kwwc` and `kwws`.",
        "This transforms the relaxation function. The susceptibility is `kwwchi`.",
        ">>> kww.kwwf([0.0, 2.0], 1.0)\narray([1. +0.j , 0.2+0.4j])",
        r"F(w, b) = \int_0^\infty e^{iwt}\, e^{-t^b}\, dt = Q + iV",
    ),
    "kwwchi": _page(
        "Complex susceptibility of a stretched exponential relaxation.",
        [_W, _B],
        "complex scalar or ndarray\n    Its imaginary part, the loss, is positive for ``w > 0``.",
        "The real part is good to 1e-15 of the modulus, also where ``1 - w V`` cancels,\n"
        "and the imaginary part to 4.4e-16 relative.",
        "\nAt ``b = 1`` it is Debye's ``1 / (1 - 1j * w)``:\n\n"
        ">>> kww.kwwchi([0.0, 1.0, 2.0], 1.0)\narray([1. +0.j , 0.5+0.5j, 0.2+0.4j])",
        r"\chi(w, b) = 1 + iwF(w, b) = 1 - wV + iwQ",
    ),
    "kwwc_grad": _gradient(
        "kwwc",
        "Q",
        "relative",
        '>>> d_w, d_b = kww.kwwc_grad(1.0, 1.0)\n>>> print(f"{d_w:.6f} {d_b:.6f}")\n'
        "-0.500000 0.392699",
    ),
    "kwws_grad": _gradient(
        "kwws",
        "V",
        "of the larger of itself and :math:`V / w`",
        '>>> d_w, d_b = kww.kwws_grad(0.0, 1.0)\n>>> print(f"{d_w:.6f} {abs(d_b):.6f}")\n'
        "1.000000 0.000000",
    ),
    "kwwp_grad": _gradient(
        "kwwp",
        "P",
        "relative",
        '>>> d_w, d_b = kww.kwwp_grad(1.0, 1.0)\n>>> print(f"{d_w:.6f} {d_b:.6f}")\n'
        "0.500000 0.069196",
    ),
    "kww_diagnose": _page(
        "Value, algorithm and number of terms of the paper's engine.",
        [_W, _B, "kind : array_like\n    0 for `kwwc`, 1 for `kwws`, 2 for `kwwp`."],
        "value : scalar or ndarray\n    To 2.2e-16 relative.\n"
        "algorithm : int or ndarray\n"
        "    0 closed form, 1 small-w series, 2 quadrature, 3 large-w series.\n"
        "terms : int or ndarray\n    Terms of the series, or evaluations of the integrand.",
        "The count is that of the method that succeeded. With a NaN value, both integers are 0.",
        ">>> value, algorithm, terms = kww.kww_diagnose([0.0, 1e-4, 0.01, 10.0], 0.5, 0)\n"
        ">>> algorithm\narray([0, 1, 2, 3])",
    ),
}

# For each method a w that it can do at b = 1, and Q, V and P there
_SAMPLES = {
    "low": (0.5, {"kwwc": 0.8, "kwws": 0.4, "kwwp": 0.463648}),
    "mid": (1.0, {"kwwc": 0.5, "kwws": 0.5, "kwwp": 0.785398}),
    "hig": (2.0, {"kwwc": 0.2, "kwws": 0.4, "kwwp": 1.107149}),
}

for _suffix, _method in _METHODS.items():
    _w, _values = _SAMPLES[_suffix]
    _third = "kind" if _suffix == "mid" else "koffs"
    DOCSTRINGS[f"kww__{_suffix}"] = _page(
        f"Cosine or sine transform by the {_method} alone.",
        [
            _POSITIVE_W,
            _B,
            f"{_third} : array_like\n    0 for the cosine, 1 for the sine transform.",
        ],
        _STATUS,
        f"The same as `kwwc_{_suffix}` and `kwws_{_suffix}`.",
        f">>> kww.kww__{_suffix}({_w}, 1.0, [0, 1])\narray([{_values['kwwc']}, {_values['kwws']}])",
    )
    for _prefix, _name in _NAMES.items():
        DOCSTRINGS[f"{_prefix}_{_suffix}"] = _page(
            f"The {_name} by the {_method} alone.",
            [_POSITIVE_W, _B],
            _STATUS,
            f"This is one method of the paper's engine. `{_prefix}` is faster and never fails.",
            f">>> print(round(kww.{_prefix}_{_suffix}({_w}, 1.0), 6))\n{_values[_prefix]}",
        )
        if _suffix != "mid":
            DOCSTRINGS[f"{_prefix}_lim_{_suffix}"] = _page(
                f"The w {'up to' if _suffix == 'low' else 'from'} which the paper's engine tries "
                f"`{_prefix}_{_suffix}`.",
                [_B],
                "scalar or ndarray\n    The limit.",
                "It is interpolated between results of ``kwwspecial findlims``, so the series can\n"
                "still fail close to it. The engine then takes the quadrature.",
                f">>> print(kww.{_prefix}_lim_low(1.0) < 1 < kww.{_prefix}_lim_hig(1.0))\nTrue",
            )
for _n in ("log_kwwc", "log_kwwpc", "kwwpinv", "kwwpcinv"):
    DOCSTRINGS[_n] = DOCSTRINGS["kwwc"]
