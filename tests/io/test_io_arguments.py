"""A wrong argument gets an error that names it and says what to pass."""

import io
import os

import numpy as np
import pytest

from kwwspecial.io import InputError, NeutronSpectrum, Sweep
from kwwspecial.io import read_dielectric as dielectric
from kwwspecial.io import read_modulus as modulus
from kwwspecial.io import read_neutron as neutron
from kwwspecial.io._labels import relabel


@pytest.fixture
def path(tmp_path):
    (tmp_path / "data").write_text("1 4 1\n2 3 2\n")
    return tmp_path / "data"


@pytest.mark.parametrize("read", [dielectric, modulus, neutron])
@pytest.mark.parametrize(
    ("name", "values", "advice"),
    [
        ("merge", ["no", "", 2, 0.5, [True]], "True or False"),
        ("unit", [1e3, 0, True, b"Hz", ["Hz"]], "such as 'kHz'"),
        ("columns", [3, True, 1.5, [1.0, 2, 3], [[1, 2, 3]], {1, 2, 3}, {"f": 1}, b"1"], "1, 2, 5"),
        ("path", [io.StringIO("1 2 3"), io.BytesIO()], "name of the open file"),
        ("path", [np.ones((3, 3)), {"f": [1]}, None, 3], "io.Sweep"),
        ("path", [["a.txt", "b.txt"]], "one file at a time"),
        ("path", ["1 4 1\n2 3 2\n"], "not its content"),
    ],
)
def test_wrong_arguments(path, read, name, values, advice):
    for value in values:
        with pytest.raises(TypeError, match=f"^{name} must be .*{advice}"):
            read(**{"path": path, name: value})


@pytest.mark.parametrize(
    "options",
    [
        *[{"merge": value} for value in (True, 0, np.True_, None)],
        *[{"columns": value} for value in (range(1, 4), np.arange(1, 4), ("1", 2, 3), [], "")],
    ],
)
def test_right_arguments(path, options):
    assert list(dielectric(os.fsencode(path), **options)[0].loss) == [1, 2]


@pytest.mark.parametrize("record", [NeutronSpectrum, Sweep])
@pytest.mark.parametrize("labels", ["T=250", 250, [("T", 250)], None])
def test_the_labels_of_a_record(record, labels):
    with pytest.raises(InputError, match=r"^labels must be a dict.*\{'T \(K\)': 250\}"):
        record([1, 2], [4, 3], [1, 2], labels=labels)


def test_labels_without_a_name():
    with pytest.raises(TypeError, match="labels must name their quantity"):
        relabel([Sweep([1], [4], [1])], [250])
