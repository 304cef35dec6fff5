"""Files with several spectra: each comes out whole, alone, and under its own label."""

import numpy as np
import pytest

from kwwspecial.io import InputError, read_dielectric, read_neutron

F = np.geomspace(1, 1e5, 16)
E = np.linspace(-1, 1, 11)
rng = np.random.default_rng(0)


@pytest.fixture
def write(tmp_path):
    def write(content):
        (tmp_path / "data").write_text(content, "utf-8")
        return tmp_path / "data"

    return write


def text(rows, titles="", separator=" "):
    lines = [separator.join(f"{x:.17g}" for x in row) for row in rows]
    return "\n".join([titles, *lines, ""])


def sweep(number, *leading, f=F):
    """eps' is the sweep's number, so that a row in the wrong sweep shows."""
    return np.column_stack(np.broadcast_arrays(*leading, f, number, number * np.sqrt(f)))


def assert_sweeps(found, numbers, labels, name, sizes=None):
    assert [set(one.storage) for one in found] == [{number} for number in numbers]
    assert [len(one.frequency) for one in found] == (sizes or [len(F)] * len(numbers))
    assert all((np.diff(one.frequency) >= 0).all() for one in found)
    assert [one.label for one in found] == pytest.approx(labels, abs=0.06)
    assert {one.label_name for one in found} == {name}


@pytest.mark.parametrize("step", [0.2, 10])
@pytest.mark.parametrize("order", ["as measured", "descending", "by frequency", "shuffled"])
def test_a_nominal_temperature_in_any_order(write, order, step):
    labels = [-70, -70 + step, -70 + 2 * step]
    rows = np.vstack([sweep(n + 1, rng.normal(t, 0.3, 16), t) for n, t in enumerate(labels)])
    rows = {
        "as measured": rows,
        "descending": rows.reshape(3, 16, 5)[:, ::-1].reshape(-1, 5),
        "by frequency": rows[rows[:, 2].argsort()],
        "shuffled": rng.permutation(rows),
    }[order]
    found = read_dielectric(write(text(rows, "M Temp [°C] Temp. [°C] Freq. [Hz] Eps' Eps''")))
    assert_sweeps(found, [1, 2, 3], labels, "T (C)")


@pytest.mark.parametrize("digits", [1, 4])
@pytest.mark.parametrize("order", ["up", "down", "up and down", "by frequency", "shuffled"])
def test_a_measured_temperature(write, order, digits):
    drift = np.linspace(-0.12, 0.12, 16)
    sweeps = [sweep(n + 1, (t + drift).round(digits)) for n, t in enumerate([250, 252, 254])]
    rows = np.vstack(sweeps)
    rows = {
        "up": rows,
        "down": np.vstack([one[::-1] for one in sweeps]),
        "up and down": np.vstack([sweeps[0], sweeps[1][::-1], sweeps[2]]),
        "by frequency": rows[rows[:, 1].argsort()],
        "shuffled": rng.permutation(rows),
    }[order]
    found = read_dielectric(write(text(rows, "T/K f eps' eps''")))
    assert_sweeps(found, [1, 2, 3], [250, 252, 254], "T (K)")


def test_sweeps_closer_than_the_drift_and_on_other_frequencies(write):
    grids = [F, 1.1 * F[3:], 0.9 * F[:9]]
    rows = [sweep(n + 1, rng.normal(250, 0.03, len(f)), f=f) for n, f in enumerate(grids)]
    found = read_dielectric(write(text(np.vstack(rows), "T f eps' eps''")))
    assert_sweeps(found, [1, 2, 3], [250] * 3, "T", [16, 13, 9])


def test_measured_temperatures_on_ranges_that_do_not_overlap(write):
    drift = np.linspace(0, 0.1, 8)
    rows = np.vstack([sweep(1, 249.95 + drift, f=F[:8]), sweep(2, 279.95 + drift, f=F[8:])])
    found = read_dielectric(write(text(rows, "T f eps' eps''")))
    assert_sweeps(found, [1, 2], [250, 280], "T", [8, 8])


def test_a_ramp_warns(write):
    with pytest.warns(UserWarning, match="runs from 250 to 265 within one spectrum"):
        found = read_dielectric(write(text(sweep(1, 250 + np.arange(16)), "T f eps' eps''")))
    assert_sweeps(found, [1], [257.5], "T")


def test_heating_and_cooling(write):
    rows = np.vstack([sweep(n + 1, t) for n, t in enumerate([250, 260, 260, 250])])
    found = read_dielectric(write(text(rows, "T f eps' eps''")))
    assert_sweeps(found, [1, 2, 3, 4], [250, 260, 260, 250], "T")


def test_sweeps_without_labels_are_numbered(write):
    rows = np.vstack([sweep(1), sweep(2), sweep(3)[:2]])
    with pytest.warns(UserWarning, match="starts again"):
        found = read_dielectric(write(text(rows, "# T = 250 K")))
    assert_sweeps(found, [1, 2, 3], [1, 2, 3], "spectrum", [16, 16, 2])


@pytest.mark.parametrize(
    "order",
    [
        rng.permutation(16),
        np.r_[8:16, 0:8],  # two instruments
        np.r_[0:9, 7:16],  # whose ranges overlap
        np.r_[0:16, 4],  # a point measured again
        np.r_[0:5, 6, 5, 7:16],
    ],
)
def test_one_sweep_stays_one(write, order):
    found = read_dielectric(write(text(sweep(1)[order])))
    assert_sweeps(found, [1], [1], "spectrum", [len(order)])


def test_repeated_points_must_agree(write):
    with pytest.warns(UserWarning, match="agree"):
        found = read_dielectric(write(text(np.repeat(sweep(1), 2, axis=0))))
    assert_sweeps(found, [1], [1], "spectrum", [32])
    both = np.vstack([sweep(1), sweep(2)])
    for rows in (both[both[:, 0].argsort()], rng.permutation(both)):
        with pytest.raises(InputError, match="nothing tells which spectrum"):
            read_dielectric(write(text(rows)))


@pytest.mark.parametrize(
    "opening",
    [
        "# T = {} K",
        "Temperature (K): {}",
        "% measured at T={}K\nf eps' eps''",
        "Film, 3.4.2021\nFixed value(s) :  Temp. [K]={:.4e}  AC Volt  [Vrms]=1.0\nf eps' eps''",
    ],
)
def test_blocks_of_temperatures(write, opening):
    content = "".join(text(sweep(n + 1), opening.format(t)) for n, t in enumerate([260, 250]))
    assert_sweeps(read_dielectric(write(content)), [1, 2], [260, 250], "T (K)")


def test_each_block_has_its_own_titles(write):
    second = sweep(2)[:, [0, 2, 1]] / [1e3, 1, 1]
    content = text(sweep(1), "# T=1\n# f eps' eps''") + text(second, "# T=2\n# f/kHz eps'' eps'")
    found = read_dielectric(write(content))
    assert_sweeps(found, [1, 2], [1, 2], "T")
    np.testing.assert_allclose(found[1].frequency, F)


def spectrum(number, *leading, energy=E):
    return np.column_stack(np.broadcast_arrays(*leading, energy, number, 0.1))


def assert_spectra(found, labels, name):
    assert [(one.label, one.label_name) for one in found] == [(label, name) for label in labels]
    for number, one in enumerate(found, start=1):
        assert set(one.intensity) == {number}
        np.testing.assert_allclose([one.energy, one.width], [E, np.full(11, 0.2)], atol=1e-12)


@pytest.mark.parametrize(
    ("opening", "labels", "name"),
    [
        ("# Spectrum No. 7\n# q(Angstrom^-1) = {}\n# E(meV), Intensity, Error", [1.2, 0.8], "Q"),
        ("# Q = {} 1/nm", [12, 8], "Q"),
        ("# T = 300 K, Q: {} Å⁻¹, max Q = 2", [1.2, 0.8], "Q"),
        ("# Q = {} +/- 0.5 nm^-1", [12, 8], "Q"),
        ("# Q = {} m^-1", [1.2e10, 0.8e10], "Q"),
        ("Q={}", [1.2, 0.8], "Q"),
        ("#Group Label: Q\n#Group Value: {}", [1.2, 0.8], "Q"),
        ("#Group Label: Temperature\n#Group Units: K\n#Group Value: {}", [1.2, 0.8], "T (K)"),
        ("#Group Value: {}", [1.2, 0.8], "label"),
        ("# Q = 1\n# T = {} K", [1.2, 0.8], "T (K)"),
        ("# 2theta = {} deg", [1.2, 0.8], "angle (deg)"),
        ("{}", [5, 3], "spectrum"),
        ("1 {}", [1.2, 0.8], "label"),
        ("14 1 2 0 0 0 0 11\n\n{} 13.1 2.5 450 1.0 0\n0.0 4.0 0.0", [1.2, 0.8], "label"),
    ],
)
def test_blocks_of_neutron_spectra(write, opening, labels, name):
    content = "".join(text(spectrum(n + 1), opening.format(x)) for n, x in enumerate(labels))
    expected = labels if name == "spectrum" else [1.2, 0.8]
    assert_spectra(
        read_neutron(write(content)), expected, "Q (1/Angstrom)" if name == "Q" else name
    )


@pytest.mark.parametrize(
    "remark", ["dQ = 0.1", "Q: 0.5 - 2.0", "Q = 0.8, 1.0", "t = 60", "max Q = 2"]
)
def test_what_is_no_label(write, remark):
    assert_spectra(read_neutron(write(text(spectrum(1), f"# {remark}"))), [1], "spectrum")


@pytest.mark.parametrize(("titles", "columns"), [("", None), ("Q E S sigma", "2,3,4")])
def test_a_column_of_q_in_any_order(write, titles, columns):
    rows = np.vstack([spectrum(1, np.float32(0.6)), spectrum(2, 0.7)])
    found = read_neutron(write(text(rng.permutation(rows), titles)), columns)
    assert_spectra(found, [0.6, 0.7], "Q (1/Angstrom)")


def test_q_and_temperature_together(write):
    pairs = [(0.5, 250), (0.5, 300), (1, 250), (1, 300)]
    rows = np.vstack([spectrum(n + 1, *pair) for n, pair in enumerate(pairs)])
    found = read_neutron(write(text(rng.permutation(rows), "Q T E S sigma")))
    assert_spectra(found, [0.5, 0.5, 1, 1], "Q (1/Angstrom)")
    assert [one.labels["T"] for one in found] == [250, 300, 250, 300]


def test_temperatures_that_follow_one_q(write):
    openings = ["# Q = 0.5\n# T = 250 K", "# T = 300 K", "# Q = 1\n# T = 250 K", "# T = 300 K"]
    content = "".join(text(spectrum(n + 1), opening) for n, opening in enumerate(openings))
    assert_spectra(read_neutron(write(content)), [0.5, 0.5, 1, 1], "Q (1/Angstrom)")


def test_bins_without_a_count_are_not_masked(write):
    counts = np.array([0, 1, 0, 0, 2, 400, 0, 900, 30, 0, 1])
    (found,) = read_neutron(write(text(np.transpose([E, 0.5 * counts, 0.5 * counts**0.5]))))
    np.testing.assert_allclose(found.energy, np.delete(E, [0, 6]))
    np.testing.assert_allclose(found.error[found.intensity == 0], [0.5] * 3)


def test_masks_and_gaps_leave_the_widths(write):
    first, second = spectrum(1, 0.5), spectrum(2, 0.7)
    first[2, 3], first[4, 2:], second[:, 3] = -1, np.nan, 0
    one, other = read_neutron(write(text(np.vstack([first, second]))))
    np.testing.assert_allclose(one.energy, np.delete(E, [2, 4]))
    np.testing.assert_allclose(one.width, 0.2)
    assert (other.label, other.energy.size) == (0.7, 0)
    (gapped,) = read_neutron(write(text(spectrum(1, energy=np.array([0, 1, 2, 20, 21])))))
    assert list(gapped.width) == [1, 1, 1.5, 1.5, 1]


def test_mantid_counts_are_divided_by_the_widths(write):
    content = text(spectrum(0.2), "# X , Y , E Distribution=false\n1", ",")
    np.testing.assert_allclose(read_neutron(write(content))[0].intensity, 1)


@pytest.mark.parametrize("cut", [lambda rows: rows[:-1], lambda rows: rows[:8] + rows[9:]])
def test_an_inx_file_that_lacks_a_row(write, cut):
    lines = 2 * text(spectrum(1), "14 1 2 0 0 0 0 11\ntitle\n1 13.1\n0 4 0").splitlines()
    with pytest.raises(InputError, match="11 rows of three numbers"):
        read_neutron(write("\n".join(cut(lines))))
