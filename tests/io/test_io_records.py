"""Records that are made from arrays, and labels that the user gives."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from kwwspecial.io import InputError, NeutronSpectrum, Sweep, read_neutron
from kwwspecial.io._labels import relabel

Q = "Q (1/Angstrom)"


class WithUnit(list):
    units = "ueV"


def test_a_spectrum_from_lists():
    one = NeutronSpectrum([4, 1, np.nan, 2, 3], [9, 1, 1, np.nan, 4], [3, 1, 1, 1, 2])
    found = [one.energy, one.intensity, one.error, one.width]
    np.testing.assert_array_equal(found, [[1, 3, 4], [1, 4, 9], [1, 2, 3], [1, 1, 1]])
    assert (one.label, one.label_name, one.labels) == (1, "spectrum", {"spectrum": 1})
    assert (one.source, one.stated_unit, one.doubts) == ("", "", ())


def test_counts_are_treated_as_in_a_file(tmp_path):
    energy, counts = np.arange(9)[::-1], np.array([0, 1, 0, 2, 400, 0, 900, 0, 1])
    np.savetxt(tmp_path / "data", np.transpose([energy, counts, counts**0.5]))
    for one in (NeutronSpectrum(energy, counts, counts**0.5), *read_neutron(tmp_path / "data")):
        assert list(one.energy) == [0, 1, 2, 4, 5, 6, 7]
        assert list(one.error[one.intensity == 0]) == pytest.approx([1, 1])


def test_a_masked_bin_is_no_empty_one():
    counts = np.ma.array([1, 0, 0, 1], mask=[0, 1, 0, 0])
    assert list(NeutronSpectrum(range(4), counts, counts.data**0.5).energy) == [0, 2, 3]


def test_a_sweep_is_sorted_and_owns_its_arrays():
    frequency = np.array([3.0, 1, 2])
    one = Sweep(frequency, None, [5, 6, np.nan])
    frequency[:] = 0
    assert (list(one.frequency), one.storage, list(one.loss)) == ([1, 3], None, [6, 5])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"energy": [1, 2, 3]}, "intensity has 2 values, but energy has 3"),
        ({"intensity": [[1, 2]]}, "intensity must have one dimension"),
        ({"error": None}, "error must have one dimension"),
        ({"intensity": [1j, 2]}, "intensity must consist of real numbers: it is complex"),
        ({"intensity": ["a", "b"]}, "real numbers"),
        ({"error": [1, np.inf]}, "error has an infinite value"),
        ({"energy": WithUnit([1, 2])}, "energy has the unit 'ueV'"),
        ({"energy_unit": "ueV"}, "must be 'meV'"),
        ({"width": [1, -1]}, "width has a value that is negative"),
        ({"label": np.nan}, "must be one number"),
        ({"label": [1, 2]}, "must be one number"),
        ({"label_name": 3}, "must be a text"),
    ],
)
def test_bad_spectra(change, cause):
    with pytest.raises(InputError, match=cause):
        NeutronSpectrum(**{"energy": [1, 2], "intensity": [1, 2], "error": [1, 1]} | change)


def test_bad_sweeps():
    with pytest.raises(InputError, match="frequency is negative"):
        Sweep([1, -1], [1, 1], [1, 1])
    with pytest.raises(InputError, match="must be 'Hz'"):
        Sweep([1, 2], [1, 1], [1, 1], frequency_unit="rad/s")


def sweep(name="spectrum", label=1):
    return Sweep([1, 2], [3, 4], [5, 6], label, name)


@pytest.mark.parametrize(
    ("name", "ours", "value"),
    [
        ("Q", Q, 5),
        ("q [1/nm]", Q, 0.5),
        ("T (°C)", "T (C)", 5),
        ("temperature/K", "T (K)", 5),
        ("T", "T", 5),
        ("pressure (bar)", "pressure (bar)", 5),
    ],
)
def test_names_of_labels(name, ours, value):
    one = sweep(name, 5)
    assert (one.label_name, one.label, one.labels) == (ours, value, {ours: value})


def test_replace():
    assert replace(sweep("Q", 1), label=2).labels == {Q: 2}
    one = NeutronSpectrum([0, 1, 2, 3], [1, 0, np.nan, 1], [1, 0, 1, 1])
    other = replace(one, intensity=2 * one.intensity)
    assert (list(other.intensity), list(other.width)) == ([2, 0, 2], [1, 1, 1])


def test_a_pickle_without_the_newer_fields():
    one = sweep()
    del vars(one)["doubts"], vars(one)["is_susceptibility"]
    stored = pickle.dumps(one, 0).replace(b"io._records", b"io._sweeps")
    assert replace(pickle.loads(stored)).doubts == ()


@pytest.mark.parametrize(
    ("labels", "name", "values"),
    [
        ("T=250,260", "T (K)", [250, 260]),
        (" T = 250 K, 2.6e2 K ", "T (K)", [250, 260]),
        ("T(C)=-20,30", "T (C)", [-20, 30]),
        ("T=20C,30°C", "T (C)", [20, 30]),
        ("T=20,30 deg C", "T (C)", [20, 30]),
        ("Q=0.5,1", Q, [0.5, 1]),
        ("Q[1/nm]=5,10", Q, [0.5, 1]),
        ("angle=30,60", "angle (deg)", [30, 60]),
        ({"T": np.array([250, 260])}, "T (K)", [250, 260]),
        (["T=250,250", "Q=1,2"], Q, [1, 2]),
        (None, "spectrum", [1, 1]),
    ],
)
def test_given_labels(labels, name, values):
    found = relabel([sweep(), sweep()], labels)
    assert [(one.label_name, one.label, one.labels[name]) for one in found] == [
        (name, value, value) for value in values
    ]


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ("T=250", "number of spectra is 2, but it has 1"),
        ("T=1,2,3", "it has 3"),
        ("T=-20,0", "Celsius"),
        (["T=1,2", "T(C)=1,2"], "twice"),
        *[
            (labels, "as in T=250,260")
            for labels in ("250,260", "", "T=1,", "p=1,2", "E=1,2", "T=1K,2C", "T=1s,2s", "Q^2=1,2")
        ],
    ],
)
def test_bad_labels(labels, cause):
    with pytest.raises(InputError, match=cause):
        relabel([sweep(), sweep()], labels)


def test_a_missing_record_uses_up_a_value():
    missing, one = relabel([None, sweep()], "T=250,260")
    assert (missing, one.label) == (None, 260)


def test_a_constant_label_leaves_the_one_that_varies():
    found = relabel([sweep("T (K)", 250), sweep("T (K)", 260)], "Q=1,1")
    assert [(one.label, one.labels[Q]) for one in found] == [(250, 1), (260, 1)]


def test_a_given_label_replaces_the_stated_one():
    for stated in (sweep("T (C)", 20), sweep("T", 20), sweep("T (F)", 68)):
        assert relabel([stated], "T=293")[0].labels == {"T (K)": 293}
    with pytest.warns(UserWarning, match=r"gets T \(K\) = 20 .* states T \(C\) = 20"):
        assert relabel([sweep("T (C)", 20)], "T=20")[0].labels == {"T (K)": 20}
    with pytest.warns(UserWarning, match="states Q"):
        assert relabel([sweep("Q", 1)], "Q=1.2")[0].label == 1.2


def test_one_label_for_each_file():
    records = [sweep("Q", 1), sweep("Q", 2), None, sweep("Q", 1)]
    found = relabel(records, ["T=250,260,270", "angle=10,20,30,40"], per_file=[2, 1, 1])
    assert [one and list(one.labels.values()) for one in found] == [
        [1, 250, 10],
        [2, 250, 20],
        None,
        [1, 270, 40],
    ]
    assert found[0].source == "T (K) and angle (deg) given"
    with pytest.raises(InputError, match=r"or for each file \(3\)"):
        relabel(records, "T=250,260", per_file=[2, 1, 1])


@pytest.mark.parametrize(("neighbour", "run", "kept"), [(4, 2, 2), (4, 30, 0), (1, 30, 30)])
def test_a_long_run_of_zeros_among_counts_is_a_mask(neighbour, run, kept):
    counts = np.array([neighbour, *[0] * run, neighbour])
    assert len(NeutronSpectrum(range(run + 2), counts, counts**0.5).energy) == 2 + kept


@pytest.mark.parametrize(
    ("pattern", "run", "kept"),
    [([1, 0, 0, 0], 30, 30), ([1, 0, 0, 0], 50, 0), ([2], 3, 3), ([2], 9, 0)],
)
def test_zeros_at_the_ends_are_kept_if_they_can_be_chance(pattern, run, kept):
    inner = np.trim_zeros(pattern * 10)
    counts = np.array([*[0] * run, *inner, *[0] * run])
    spectrum = NeutronSpectrum(range(counts.size), counts, counts**0.5)
    assert list(spectrum.intensity) == [*[0] * kept, *inner, *[0] * kept]
