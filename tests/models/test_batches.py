"""One compiled call for many spectra gives the bits of a call for each."""

import numpy as np
import pytest

from kwwspecial.models import SmoothResolution
from kwwspecial.models._smooth import elastic_of_batch, lines_of_batch, values_of_batch
from support import assert_same_bits

EVEN, UNEVEN = np.linspace(-1.4, 1.4, 15), np.sinh(np.linspace(-3, 2, 40))
FIRST, SECOND = (SmoothResolution(x, np.exp(-3 * x**2) + 0.01) for x in (EVEN, UNEVEN))
RESOLUTIONS = [FIRST, SECOND, FIRST, FIRST, SECOND]


def arguments():
    rng = np.random.default_rng(0)
    omega = np.sort(rng.normal(0, 4, (5, 37)))
    width = rng.choice([0, 1e-4, 0.2, 30], omega.shape)
    tau, beta = np.array([0.3, 5, 1e4, 2, 40]), np.array([0.1, 1, 0.6, 2, 1])
    return {"omega": omega, "width": width, "tau": tau, "beta": beta}


def test_a_batch_has_the_bits_of_single_calls():
    given = arguments()
    lines, values = lines_of_batch(RESOLUTIONS, **given), values_of_batch(RESOLUTIONS, **given)
    elastic = elastic_of_batch(RESOLUTIONS, given["omega"], given["width"])
    without_beta = lines_of_batch(RESOLUTIONS, **given, by_beta=False)
    assert_same_bits(without_beta[:, :3], lines[:, :3])
    assert not without_beta[:, 3].any()
    for i, resolution in enumerate(RESOLUTIONS):
        own = {name: array[i] for name, array in given.items()}
        assert_same_bits(tuple(lines[i]), resolution.convolve_grad(**own))
        assert_same_bits(values[i], resolution.convolve(**own))
        expected = resolution.elastic_grad(own["omega"], width=own["width"])
        assert_same_bits(tuple(elastic[i]), expected)


@pytest.mark.parametrize(
    ("name", "value"),
    [(name, value) for name in arguments() for value in (np.nan, np.inf, -np.inf)]
    + [("tau", 0), ("beta", 0.09), ("beta", 2.01), ("width", -1)],
)
def test_an_unusable_spectrum_is_nan_and_leaves_the_others_alone(name, value):
    good, bad = arguments(), arguments()
    bad[name].reshape(5, -1)[2, -1] = value
    calls = [(lines_of_batch, list(good)), (values_of_batch, list(good))]
    for function, names in [*calls, (elastic_of_batch, ["omega", "width"])]:
        expected, found = (function(RESOLUTIONS, *map(given.get, names)) for given in (good, bad))
        if name in names:
            expected[2] = np.nan
        np.testing.assert_array_equal(found, expected)


def test_any_layout_in_memory_and_empty_batches():
    given = arguments()
    strided = {name: np.repeat(array.T, 2, axis=0)[::2].T for name, array in given.items()}
    assert_same_bits(lines_of_batch(RESOLUTIONS, **strided), lines_of_batch(RESOLUTIONS, **given))
    assert lines_of_batch([], np.ones((0, 3)), np.ones((0, 3)), [], []).shape == (0, 4, 3)
    assert values_of_batch([FIRST], [[]], [[]], [1], [1]).shape == (1, 0)


@pytest.mark.parametrize("name", arguments())
def test_shapes_must_agree(name):
    given = arguments()
    given[name] = given[name][..., 1:]
    with pytest.raises(ValueError, match="cannot have the shapes"):
        lines_of_batch(RESOLUTIONS, **given)
