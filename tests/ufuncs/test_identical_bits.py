"""A value depends on (w, b) alone, however the arrays are laid out or cut."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import special

import kwwspecial as kww
from support import TABLE_FUNCTIONS, assert_same_bits, compiled, outputs, random_points
from tools.reference import sweep, ulps

SPECIAL_W = [0.0, -0.0, np.inf, -np.inf, np.nan, 5e-324, 1e-310, 53.5, 1e103, 1e308]
BETAS = np.array([0.1, 0.37, 1.0, 1.90625, 1.97, 2.0, 3.0, np.nan])


@pytest.fixture(params=TABLE_FUNCTIONS)
def function(request):
    return getattr(kww, request.param)


@pytest.fixture
def points():
    w, b = random_points(300)
    w[1::3] = np.pi * np.tanh(np.abs(w[1::3]))  # in the range of the inverses
    w[::30], b[3::40] = SPECIAL_W, BETAS
    return w, b


def one_by_one(function, *arrays):
    arrays = np.broadcast_arrays(*arrays)
    scalars = [outputs(function(*point)) for point in zip(*(a.flat for a in arrays), strict=True)]
    return tuple(np.reshape(column, arrays[0].shape) for column in zip(*scalars, strict=True))


def pick(result, index):
    return tuple(part[index] for part in outputs(result))


def test_any_cut_and_stride(function, points):
    w, b = points
    expected = one_by_one(function, w, b)
    cuts = [slice(None), slice(None, None, -1), slice(1, None, 3), slice(0, 0)]
    for cut in cuts + [slice(7, 7 + n) for n in (1, 2, 3, 8, 9, 127, 128, 129)]:
        assert_same_bits(function(w[cut], b[cut]), pick(expected, cut))


@pytest.mark.parametrize("dtype", "fd")
def test_broadcasts_runs_and_cycles_of_b(function, points, dtype):
    with np.errstate(over="ignore"):
        w, betas = np.sort(points[0]).astype(dtype), BETAS.astype(dtype)
    expected = one_by_one(function, w, betas[:, None])
    assert_same_bits(function(w, betas[:, None]), expected)
    assert_same_bits(function(w[:, None], betas), tuple(part.T for part in expected))
    for i, b in enumerate(betas):
        assert_same_bits(function(w, b), pick(expected, i))
    rng = np.random.default_rng(0)
    runs = np.repeat(rng.integers(0, 8, 40), rng.integers(1, 60, 40))
    broken_cycle = np.append(np.arange(999) % 3, 5)
    for rows in (runs, np.arange(1001) % 8, broken_cycle):
        columns = rng.integers(0, w.size, rows.size)
        assert_same_bits(function(w[columns], betas[rows]), pick(expected, (rows, columns)))


@pytest.mark.parametrize("dtype", "fd")
@pytest.mark.parametrize("rows", [3, 7, 16, 37, 63, 64])
def test_grids_of_any_shape(function, points, rows, dtype):
    """A grid is computed in bands of columns, and a band reuses ln w if it can."""
    rng = np.random.default_rng(rows)
    with np.errstate(over="ignore"):
        scattered, betas = points[0][:rows].astype(dtype), points[1][:45].astype(dtype)
    betas[[5, 17, 18, 44]] = 1.97, np.nan, 3.0, 2.0
    close = np.geomspace(0.3, 1.5, rows, dtype=dtype)
    for w in (scattered[:, None], close[:, None], close[:, None] * (1 + np.arange(45) // 19)):
        w, b = (array.ravel() for array in np.broadcast_arrays(w.astype(dtype), betas))
        order = rng.permutation(w.size)  # in which b has no period
        expected = pick(function(w[order], b[order]), np.argsort(order))
        for cut in (slice(None), slice(None, None, -1), slice(0, -11)):
            assert_same_bits(function(w[cut], b[cut]), pick(expected, cut))


@pytest.mark.parametrize("overwritten", [0, 1])
def test_a_grid_in_place(overwritten):
    w, b = np.geomspace(1e-3, 1e3, 40), np.linspace(0.2, 2, 21)
    arguments = [np.repeat(w, b.size), np.tile(b, w.size)]
    found = kww.kwwc(*arguments, out=arguments[overwritten])
    assert_same_bits(found, np.ravel([kww.kwwc(w, exponent) for exponent in b], order="F"))


def test_a_grid_reports_a_bad_b():
    with special.errstate(domain="raise"), pytest.raises(special.SpecialFunctionError):
        kww.kwwc(np.ones(5 * 21), np.tile(np.linspace(0.2, 2.01, 21), 5))


@pytest.mark.parametrize("name", ["kwwc", "kwwpc"])
@pytest.mark.parametrize("b", [1.91, 2 - 1e-8, np.nextafter(2, 0), 2.0])
def test_leaving_out_the_gaussian_core_changes_no_bit(name, b):
    """The ufuncs leave it out at large w, and the path for compiled callers never does."""
    w = np.r_[np.linspace(5, 60, 400), np.geomspace(60, 1e170, 100), -40, np.inf]
    expected = np.array([compiled(name)(x, b) for x in w.tolist()])
    assert_same_bits(one_by_one(getattr(kww, name), w, b), expected)


@pytest.mark.parametrize("name", ulps.SYMBOLS)
def test_compiled_callers_get_the_bits_of_the_ufunc(name):
    """They have a path of their own. These are the sweep's points, with every edge of a cell."""
    batches = [(w, np.full(w.size, b)) for _, b, w in sweep.batches(name, 12_000, seed=2)]
    edges = [grid.ravel() for grid in np.meshgrid(SPECIAL_W, BETAS)]
    w, b = np.hstack([*batches, edges, random_points(3000)])
    found = np.array(list(map(compiled(name), w.tolist(), b.tolist())))
    assert_same_bits(found, getattr(kww, name)(w, b))


def test_unaligned_and_byte_swapped_arrays(function, points):
    def unaligned(array):
        return np.frombuffer(bytearray(b"\0" + array.tobytes()), array.dtype, offset=1)

    expected = function(*points)
    assert_same_bits(function(*(x.astype(">f8") for x in points)), expected)
    out = tuple(unaligned(np.zeros_like(part)) for part in outputs(expected))
    function(*map(unaligned, points), out=out)
    assert_same_bits(out, expected)


def test_where(function, points):
    expected, mask = function(*points), np.random.default_rng(0).random(300) < 0.7
    out = tuple(np.full_like(part, 7) for part in outputs(expected))
    function(*points, out=out, where=mask)
    assert_same_bits(pick(out, mask), pick(expected, mask))
    assert all((part[~mask] == 7).all() for part in out)


@pytest.mark.parametrize("shift", [-130, -1, 0, 1, 130])
@pytest.mark.parametrize("overwritten", [0, 1])
def test_overlap(shift, overwritten):
    arguments = [random_points(600)[0], np.tile([0.4, 0.9, 1.95], 200)]
    expected = kww.kwwc(*arguments)
    memory = np.pad(arguments[overwritten], 130)
    arguments[overwritten] = memory[130:730]
    assert_same_bits(kww.kwwc(*arguments, out=memory[130 + shift : 730 + shift]), expected)


@pytest.mark.parametrize("dtype", "fd")
def test_interleaved_operands(function, points, dtype):
    table = np.zeros((300, 8), dtype)
    with np.errstate(over="ignore"):
        table[:, 4], table[:, 7] = points
    expected = outputs(function(table[:, 4].copy(), table[:, 7].copy()))
    out = table.view(expected[0].dtype).T
    assert_same_bits(function(table[:, 4], table[:, 7], out=tuple(out[: function.nout])), expected)


def test_reduce_and_accumulate_go_in_order():
    b = np.random.default_rng(0).uniform(0.5, 2, 200)
    expected = [b[0]]
    for exponent in b[1:]:
        expected.append(kww.kwwc(expected[-1], exponent))
    assert_same_bits(kww.kwwc.accumulate(b), np.array(expected))
    assert kww.kwwc.reduce(b) == expected[-1]


def test_threads(function):
    w, b = random_points(40_000)
    with ThreadPoolExecutor(8) as pool:
        parts = list(pool.map(lambda i: function(w[i::8], b[i::8]), range(8)))
    expected = function(w, b)
    for i, part in enumerate(parts):
        assert_same_bits(part, pick(expected, slice(i, None, 8)))


def test_the_papers_engine_forgets_earlier_points(points):
    w, b, kind = points[0][:120], np.repeat([0.2, 0.8, 1.8], 40), np.arange(120) // 10 % 3
    assert_same_bits(kww.kww_diagnose(w, b, kind), one_by_one(kww.kww_diagnose, w, b, kind))
