"""The docstrings of the ufuncs that expose Wuttke's methods. Their families are templates."""

DOCSTRINGS = {}

DOCSTRINGS["kww_diagnose"] = """
Value, algorithm and number of terms, by the methods of Wuttke, arXiv:0911.4796.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time; any real number.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.
kind : array_like
    0 for `kwwc`, 1 for `kwws`, 2 for `kwwp`.

Returns
-------
value : scalar or ndarray
    To 2.2e-16 relative. With a NaN value, both integers are 0.
algorithm : int or ndarray
    0 a closed form, 1 the series for small `w`, 2 the quadrature (a numerical
    integration), 3 the series for large `w`.
terms : int or ndarray
    Terms of the series, or evaluations of the integrand, in the method that succeeded.

Examples
--------
>>> import kwwspecial as kww
>>> value, algorithm, terms = kww.kww_diagnose([0.0, 1e-4, 0.01, 10.0], 0.5, 0)
>>> algorithm.tolist()
[0, 1, 2, 3]
"""

_METHOD = """
The {transform} by the {method} alone.

{source}
This serves to study the method; for a value at any `w`, use {ordinary}.

Parameters
----------
w : array_like
    Angular frequency times the relaxation time, ``w > 0``.
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.{third}

Returns
-------
scalar or ndarray
    The value to 2.2e-16 relative or, if the method cannot reach that, a negative `Status`.

Examples
--------
>>> import kwwspecial as kww
>>> print(abs(kww.{name}({w}, 0.5{kind}) / kww.{whole}({w}, 0.5) - 1) < 5e-16)
True
"""

_LIMIT = """
The w {side} which `kww_diagnose` tries `{prefix}_{suffix}`.

It is interpolated between results of ``kwwspecial findlims``, so the series can still fail
close to it. The quadrature then takes over.

Parameters
----------
b : array_like
    Stretching exponent, ``0.1 <= b <= 2``. Any other gives NaN and a domain error.

Returns
-------
scalar or ndarray
    The limit.

Examples
--------
>>> import kwwspecial as kww
>>> print(kww.{prefix}_lim_low(0.5) < 0.01 < kww.{prefix}_lim_hig(0.5))
True
"""

_TRANSFORMS = {"kwwc": "cosine transform", "kwws": "sine transform", "kwwp": "primitive"}
_IN_THE_PAPER = "The method is that of Wuttke, arXiv:0911.4796."
_BEYOND_THE_PAPER = "The method is that of Wuttke, arXiv:0911.4796, extended to the primitive."

for _suffix, _method, _w, _third, _side in [
    ("low", "small-w series", 1e-4, "koffs", "up to"),
    ("mid", "quadrature", 0.01, "kind", ""),
    ("hig", "large-w series", 10.0, "koffs", "from"),
]:
    DOCSTRINGS[f"kww__{_suffix}"] = _METHOD.format(
        transform="cosine or sine transform",
        method=_method,
        source=_IN_THE_PAPER,
        ordinary="`kwwc` or `kwws`",
        third=f"\n{_third} : array_like\n    0 for the cosine, 1 for the sine transform.",
        name=f"kww__{_suffix}",
        whole="kwws",
        w=_w,
        kind=", 1",
    )
    for _prefix, _transform in _TRANSFORMS.items():
        _name = f"{_prefix}_{_suffix}"
        DOCSTRINGS[_name] = _METHOD.format(
            transform=_transform,
            method=_method,
            source=_BEYOND_THE_PAPER if _prefix == "kwwp" else _IN_THE_PAPER,
            ordinary=f"`{_prefix}`",
            third="",
            name=_name,
            whole=_prefix,
            w=_w,
            kind="",
        )
        if _side:
            _limit = _LIMIT.format(side=_side, prefix=_prefix, suffix=_suffix)
            DOCSTRINGS[f"{_prefix}_lim_{_suffix}"] = _limit
