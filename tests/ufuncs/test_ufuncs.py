"""Types, edge values, error reports and pickling."""

import pickle
import threading
import tracemalloc
import warnings

import numpy as np
import pytest
from scipy import special

import kwwspecial as kww
from support import (
    FUNCTIONS,
    LAST_B,
    TABLE_FUNCTIONS,
    UFUNCS,
    arguments,
    assert_same_bits,
    outputs,
    random_points,
)

each_ufunc = pytest.mark.parametrize("name", UFUNCS)


def test_loops_and_their_order():
    public = {name for name in kww.__all__ if isinstance(getattr(kww, name), np.ufunc)}
    assert public == set(UFUNCS)
    for name, rows in FUNCTIONS.items():
        assert getattr(kww, name).types == [row.types for row in rows]
    for function in (kww.kwwc, kww.kwws, kww.kwwp):
        assert function.types == ["ff->f", "dd->d", "gg->g"]
    assert kww.kwwl.types == ["ff->f", "dd->d", "gg->g", "Ff->F", "Dd->D"]
    assert kww.kwwpc.types == kww.kwwr.types == ["ff->f", "dd->d"]
    assert kww.kwwf.types == kww.kwwchi.types == ["ff->F", "dd->D"]
    assert kww.kwwc_grad.types == ["ff->ff", "dd->dd"]
    assert kww.kwwc(1, 1).dtype == kww.kww__low(0.5, 1.0, np.array([0, 1])).dtype == np.float64
    assert kww.kwwc(np.float32(1), 0.1).dtype == np.float32


@pytest.mark.parametrize("name", TABLE_FUNCTIONS)
def test_float32_is_computed_in_double(name):
    function = getattr(kww, name)
    w, b = (x.astype(np.float32) for x in random_points(500))
    for single, double in zip(
        outputs(function(w, b)), outputs(function(w.astype(float), b)), strict=True
    ):
        with np.errstate(over="ignore"):
            assert_same_bits(single, double.astype(single.dtype))


@each_ufunc
def test_complex_input_is_a_type_error(name):
    function = getattr(kww, name)
    with pytest.raises(TypeError):
        function(*arguments(function, 1j, 1 + 0j))


@each_ufunc
def test_pickle(name):
    assert pickle.loads(pickle.dumps(getattr(kww, name))) is getattr(kww, name)


@pytest.mark.parametrize("dtype", "fdg")
@pytest.mark.parametrize("b", [0.1, 0.5, 1.0, 1.95, LAST_B, 2.0])
def test_limits_and_signs(dtype, b):
    w, b = np.array([0.0, -0.0, np.inf, -np.inf], dtype), np.dtype(dtype).type(b)
    area, limit = special.gamma(1 + 1 / float(b)), 1e-7 if dtype == "f" else 1e-14
    expected = {
        kww.kwwc: [area, area, 0.0, 0.0],
        kww.kwws: [0.0, -0.0, 0.0, -0.0],
        kww.kwwp: [0.0, -0.0, np.pi / 2, -np.pi / 2],
    }
    if dtype != "g":
        expected[kww.kwwpc] = [np.pi / 2, np.pi / 2, 0.0, np.pi]
    for function, values in expected.items():
        np.testing.assert_allclose(function(w, b), values, rtol=limit)
        np.testing.assert_array_equal(np.signbit(function(w, b)), np.signbit(values))


@pytest.mark.parametrize("b", [0.1, 0.5, 1.95, 2.0])
def test_limits_of_the_derived_functions(b):
    w, area = np.array([0.0, np.inf, -np.inf]), special.gamma(1 + 1 / b)
    np.testing.assert_array_equal(kww.kwwchi(w, b), [1, 0, 0])
    area_by_b = -area * special.digamma(1 + 1 / b) / b**2
    np.testing.assert_allclose(kww.kwwc_grad(w, b), [[0, 0, 0], [area_by_b, 0, 0]], rtol=1e-11)
    moment = special.gamma(2 / b) / b
    np.testing.assert_allclose(kww.kwws_grad(w, b), [[moment, 0, 0], [0, 0, 0]], rtol=1e-11)
    np.testing.assert_allclose(kww.kwwp_grad(w, b), [[area, 0, 0], [0, 0, 0]], rtol=1e-11)
    np.testing.assert_allclose(kww.kwwchi_grad(w, b), [[1j * area, 0, 0], [0, 0, 0]], rtol=1e-11)


@each_ufunc
@pytest.mark.parametrize("dtype", "fd")
def test_nan_and_extreme_values_are_silent(name, dtype):
    function, limits = getattr(kww, name), np.finfo(dtype)
    w = np.array([np.nan, 1, limits.smallest_subnormal, limits.max, np.inf, 60], dtype)
    w = np.minimum(w, np.pi / 2) if name.endswith("inv") else w
    b = np.array([[np.nan], [0.1], [1.95], [2]], dtype)
    b = np.minimum(b, 0.99) if name == "kwwr" else b
    with np.errstate(all="raise"), special.errstate(all="raise"):
        value = outputs(function(*arguments(function, w, b)))[0]
    np.testing.assert_array_equal(np.isnan(value), np.isnan(b if function.nin == 1 else w + b))


@each_ufunc
def test_bad_exponents(name):
    function = getattr(kww, name)
    b = np.array([np.nextafter(0.1, 0), 0.7, np.nextafter(2, 3), -1, 0, np.inf])
    args = arguments(function, 0.5, b)
    value = outputs(function(*args))[0]
    assert np.isnan(np.delete(value, 1)).all()
    assert value[1] == outputs(function(*arguments(function, 0.5, 0.7)))[0]
    message = rf"{name}: domain error: .*0\.1 <= b {'< 1' if name == 'kwwr' else '<= 2'}"
    with (
        special.errstate(domain="warn"),
        pytest.warns(special.SpecialFunctionWarning, match=message),
    ):
        function(*args)
    with (
        special.errstate(domain="raise"),
        pytest.raises(special.SpecialFunctionError, match=message),
    ):
        function(*args)


@pytest.mark.parametrize("dtype", ["f", "d", "g", "i8", ">f8"])
def test_errors_leave_long_and_buffered_loops(dtype):
    w = np.ones(30_000, dtype)
    with special.errstate(domain="raise"), pytest.raises(special.SpecialFunctionError):
        kww.kwwc(w, 3.0)
    with special.errstate(domain="warn"), warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(special.SpecialFunctionWarning):
            kww.kwwc(w, 3.0)


@pytest.mark.parametrize(
    ("function", "args", "cause"),
    [
        (kww.kwwpinv, (np.nextafter(np.pi / 2, 2), 1.0), "-pi/2 <= p <= pi/2"),
        (kww.kwwpinv, (-np.inf, 1.0), "-pi/2 <= p <= pi/2"),
        (kww.kwwpcinv, (-5e-324, 1.0), "0 <= p <= pi"),
        (kww.kwwpcinv, (np.nextafter(np.pi, 4), 1.0), "0 <= p <= pi"),
        (kww.kwwc_low, (0.0, 1.0), "w > 0"),
        (kww.kwwp_mid, (-1.0, 1.0), "w > 0"),
        (kww.kww__hig, (1.0, 1.0, 2), "0 or 1"),
        (kww.kww__mid, (1.0, 1.0, 0.5), "0 or 1"),
        (kww.kww_diagnose, (1.0, 1.0, -1), "0, 1 or 2"),
    ],
)
def test_other_domain_errors(function, args, cause):
    assert np.isnan(outputs(function(*args))[0])
    with special.errstate(domain="raise"), pytest.raises(special.SpecialFunctionError, match=cause):
        function(*args)


@pytest.mark.parametrize("name", TABLE_FUNCTIONS)
def test_out_allocates_nothing_that_grows(name):
    function, (w, b) = getattr(kww, name), random_points(200_000)
    out = function(w, b)
    tracemalloc.start()
    function(w, b, out=out)
    function(w, 0.5, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000


@pytest.mark.parametrize(("dtype", "size"), [("d", 3_000_000), ("g", 5000)])
def test_loops_release_the_gil(dtype, size):
    """Only without the GIL can another thread see an output that is partly written."""
    w, b = (x.astype(dtype) for x in random_points(size))

    def is_seen_partly_written():
        out = np.full(size, -1, dtype)
        worker = threading.Thread(target=kww.kwwc, args=(w, b, out))
        worker.start()
        seen = False
        while worker.is_alive():
            seen |= bool(out[0] >= 0 and out[-1] < 0)
        return seen

    # On a busy machine, this thread may get no turn during a whole call.
    assert any(is_seen_partly_written() for _ in range(100))
