"""The caller's floating-point state changes no bit, and is the same after a call."""

import numpy as np
import pytest

import fp_state
import kwwspecial as kww
from fp_state import STATES
from kwwspecial import cython_kww
from support import (
    DIGEST,
    FUNCTIONS,
    arguments,
    assert_same_bits,
    compiled,
    outputs,
    random_points,
    run_python,
)

W, B = random_points(200)
W[:5], B[5:8] = [0, np.nan, 1e-310, 1e305, np.inf], [3, np.nan, 0.1]
each_state = pytest.mark.parametrize("state", STATES.values(), ids=STATES)


@each_state
@pytest.mark.parametrize("name", FUNCTIONS)
def test_ufuncs(name, state):
    function = getattr(kww, name)
    for types in function.types:
        kinds = types[0], *2 * types[0].lower()
        with np.errstate(all="ignore"):
            first = W + 1j * W[::-1] if types[0].isupper() else W
            args = arguments(function, *map(np.asarray, (first, B, np.ones(200)), kinds))
        with fp_state.changed(state):
            found = function(*args)
            after, _ = fp_state.current()
        assert after == state
        for one, other in zip(outputs(found), outputs(function(*args)), strict=True):
            np.testing.assert_array_equal(one, other, strict=True)


def test_the_lorentzian_when_rounding_upward():
    w = np.array([0.5, 1, 2, 3])
    with fp_state.changed(STATES["upward"]):
        found = kww.kwwc(w, 1.0)
    assert found.tolist() == [0.8, 0.5, 0.2, 0.1]


@each_state
@pytest.mark.parametrize("name", sorted(set(cython_kww.__pyx_capi__) & set(FUNCTIONS)))
def test_compiled_callers(name, state):
    function, ufunc = compiled(name), getattr(kww, name)
    points = list(zip(*arguments(ufunc, W.tolist(), B.tolist()), strict=True))
    with fp_state.changed(state):
        found = [function(*point) for point in points]
        after, flags = fp_state.current()
    assert (after, flags) == (state, 0)
    assert_same_bits(np.array(found), ufunc(*arguments(ufunc, W, B)))


def test_the_limits_are_exported():
    assert {name for name in FUNCTIONS if "_lim_" in name} <= set(cython_kww.__pyx_capi__)


@pytest.mark.parametrize("state", [name for name in ("upward", "x87 at 53 bits") if name in STATES])
def test_an_import_in_another_state(tmp_path, state):
    assert run_python(DIGEST, state, cwd=tmp_path).stdout == run_python(DIGEST, cwd=tmp_path).stdout
