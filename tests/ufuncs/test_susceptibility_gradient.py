"""Each part of kwwchi_grad against the high-precision reference, and against closed forms."""

import numpy as np
import pytest

import kwwspecial as kww
from support import LAST_B, B, W, assert_precise, assert_relative
from tools.reference.ray import reference, susceptibility_gradient


def assert_each_part(w, b):
    values = reference(w, b)
    size = (values["chi_re"] ** 2 + values["chi_im"] ** 2).sqrt()
    scales = size.min(w * values["V"]), values["chi_im"]
    pairs = zip(kww.kwwchi_grad(w, b), susceptibility_gradient(w, b), (w, 1), strict=True)
    for found, exact, unit in pairs:
        for part, scale in zip(("real", "imag"), scales, strict=True):
            value = getattr(exact, part)
            assert_precise(getattr(found, part), value, 1e-11, abs(value).max(scale / unit))


def test_scattered_points():
    for w, b in zip(W[::5].tolist(), B[::5].tolist(), strict=True):
        assert_each_part(w, b)


@pytest.mark.parametrize("b", [0.1, 0.7, LAST_B, 2.0])
@pytest.mark.parametrize("w", [5e-324, 1e-100, 1 - 2.0**-13, 1 - 2.0**-12, 30.0, 1e105, 1.7e308])
def test_extremes_and_the_change_of_tables(w, b):
    assert_each_part(w, b)


@pytest.mark.parametrize("b", [0.3, 0.9, 1.5])
@pytest.mark.parametrize("w", [1e-40, 1e-9, 1e9, 1e40])
def test_no_part_cancels_near_zero_or_one(w, b):
    for found, exact in zip(kww.kwwchi_grad(w, b), susceptibility_gradient(w, b), strict=True):
        assert_precise([found.real, found.imag], [exact.real, exact.imag], 1e-11)


def test_debye_relaxation():
    w = np.geomspace(1e-60, 1e60, 400)
    d_w = kww.kwwchi_grad(w, 1.0)[0]
    assert_relative(d_w.real, -2 * w / (1 + w * w) ** 2, 1e-11)
    assert_relative(d_w.imag, (1 - w * w) / (1 + w * w) ** 2, 1e-11)
