"""NeXus files as Mantid, LAMP and the standard have them, and those that must be refused."""

import os
import sys

import h5py
import numpy as np
import pytest

from kwwspecial.io import InputError, _isolated, _nexus, read_neutron

EDGES = np.array([-1.0, -0.5, 0.5, 0.75])
CENTRES, WIDTHS = [-0.75, 0, 0.625], [0.5, 1, 0.25]
S = np.array([[1.0, 2, 3], [4, 5, 6]])


def add(group, name, values, **attributes):
    group[name] = values
    group[name].attrs.update(attributes)


def mantid(file, distribution="1", units="DeltaE", entry="mantid_workspace_1", edges=EDGES):
    group = file.create_group(f"{entry}/workspace")
    group.attrs["NX_class"] = np.bytes_("NXdata")
    counts = S if distribution == "1" else S * WIDTHS
    add(group, "values", counts, signal=1, axes=np.bytes_("axis2,axis1"))
    add(group, "errors", counts / 10)
    add(group, "axis1", edges, units=np.bytes_(units), distribution=np.bytes_(distribution))
    add(group, "axis2", [0.4, 0.6, 0.8], units=np.bytes_("MomentumTransfer"))
    return group


def lamp(file):
    group = file.create_group("entry1/data1")
    group.attrs["class"] = [np.bytes_("NXdata")]
    add(group, "DATA", np.float32(S), signal=[1])
    add(group, "errors", S / 10)
    add(group, "X", CENTRES, axis=[1], long_name=[np.bytes_(" Energy Transfer (meV)")])
    q = np.float32([0.5, 0.7])
    add(group, "Y", q, axis=[2], long_name=[np.bytes_("Wavevector Transfer (A!U-1!N)")])
    add(group, "Z", np.arange(9), axis=[3])


def standard(file):
    """Transposed, descending, in other units, and beside a group that holds something else."""
    group = file.create_group("entry/data")
    group.attrs.update(NX_class="NXdata", signal="sqw", axes=["energy", "q"])
    add(group, "sqw", S.T[::-1])
    add(group, "sqw_errors", S.T[::-1] / 10)
    add(group, "energy", 1000 * EDGES[::-1], units="ueV")
    add(group, "q", [5, 7], units="1/nm")
    file["entry/again"] = group
    file.create_group("entry/beam").attrs["NX_class"] = "NXdata"


@pytest.fixture
def read(tmp_path):
    def read(fill, is_isolated=False, **options):
        """A second process takes half a second, so only the tests of that process start one."""
        with h5py.File(tmp_path / "data", "w") as file:
            fill(file)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "frozen", not is_isolated, raising=False)
            return read_neutron(tmp_path / "data", **options)

    return read


@pytest.mark.parametrize(
    "fill",
    [
        mantid,
        lambda file: mantid(file, distribution="0"),
        lambda file: mantid(file, edges=[EDGES, EDGES]),
        lamp,
        standard,
    ],
)
def test_layouts(read, fill):
    found = read(fill, is_isolated=fill is standard)
    assert [(one.label, one.label_name) for one in found] == [
        (0.5, "Q (1/Angstrom)"),
        (0.7, "Q (1/Angstrom)"),
    ]
    for one, row in zip(found, S, strict=True):
        np.testing.assert_allclose([one.energy, one.intensity, one.error], [CENTRES, row, row / 10])
        if fill is not lamp:
            np.testing.assert_allclose(one.width, WIDTHS)


def test_axes_that_are_numbered_from_the_other_end(read):
    def fill(file):
        lamp(file)
        file["entry1/data1/X"].attrs["axis"], file["entry1/data1/Y"].attrs["axis"] = 2, 1

    np.testing.assert_allclose([one.intensity for one in read(fill)], S)


def test_every_workspace_is_read_in_order(read):
    def fill(file):
        for number in (10, 2):
            mantid(file, entry=f"mantid_workspace_{number}")["values"][0, 0] = number

    assert [one.intensity[0] for one in read(fill)] == [2, 4, 10, 4]


def replaced(name, create):
    def fill(file):
        group = mantid(file)
        attributes = dict(group.pop(name).attrs)
        create(group, name)
        if isinstance(group.get(name, getlink=True), h5py.HardLink):
            group[name].attrs.update(attributes)

    return fill


def linked(group, name):
    group[name] = h5py.ExternalLink("other.nxs", "values")


def virtual(group, name):
    layout = h5py.VirtualLayout(S.shape, float)
    layout[:] = h5py.VirtualSource("other.nxs", "values", S.shape)
    group.create_virtual_dataset(name, layout)


def stored_outside(group, name):
    group.create_dataset(name, S.shape, float, external=[("other.bin", 0, S.nbytes)])


def unknown_filter(group, name):
    options = {"chunks": S.shape, "compression": 307, "allow_unknown_filter": True}
    group.create_dataset(name, S.shape, float, **options).id.write_direct_chunk((0, 0), b"BZh9")


def nxspe(file):
    file["run/definition"] = [b"NXSPE"]
    file["run"].attrs["NX_class"] = "NXentry"
    mantid(file, entry="run")


def huge(file):
    group = file.create_group("data")
    group.attrs.update(NX_class="NXdata", signal="s", axes="energy")
    for name in ("s", "errors", "energy"):
        group.create_dataset(name, (10**11,), float, chunks=True)


@pytest.mark.parametrize(
    ("fill", "cause"),
    [
        (lambda file: None, "no NXdata group; the formats that"),
        (lambda file: mantid(file, units="TOF"), "one axis of energy transfer, and has: .*TOF"),
        (lambda file: mantid(file, units="DeltaE_inWavenumber"), "inWavenumber"),
        (lambda file: mantid(file, edges=EDGES[:2]), "shape"),
        (replaced("errors", lambda group, name: None), "no errors"),
        (replaced("values", linked), "links to another file"),
        (replaced("values", virtual), "links to another file"),
        (replaced("errors", stored_outside), "links to another file"),
        (replaced("axis2", linked), "links to another file at axis2"),
        (replaced("values", unknown_filter), "needs the compression filter 307"),
        (nxspe, "NXSPE format.*SofQW"),
        (huge, "limit of 2,000,000 points"),
    ],
)
def test_refusals(read, fill, cause, monkeypatch):
    monkeypatch.setitem(sys.modules, "hdf5plugin", None)
    with pytest.raises(InputError, match=cause):
        read(fill)


def test_a_damaged_file(read, tmp_path):
    read(mantid)
    path = tmp_path / "data"
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged HDF5 file"):
        read_neutron(path)


def test_a_file_on_which_the_library_hangs(read, tmp_path):
    """In the heap of strings, free space of size 0 makes an endless loop, or else an error."""
    read(standard)
    content = bytearray((tmp_path / "data").read_bytes())
    first_object = content.index(b"GCOL") + 16
    content[first_object : first_object + 16] = bytes(16)
    (tmp_path / "data").write_bytes(content)
    with pytest.raises(InputError, match="damaged HDF5 file"):
        read_neutron(tmp_path / "data")


def test_without_h5py(read, tmp_path, monkeypatch):
    read(mantid)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ModuleNotFoundError, match="pip install h5py"):
        read_neutron(tmp_path / "data")


def test_a_frozen_or_embedding_application_is_not_started_again(read, tmp_path, monkeypatch):
    monkeypatch.setattr(_isolated, "subprocess", None)
    assert len(read(mantid)) == 2
    for executable in ("", None, "/opt/workbench"):
        monkeypatch.setattr(sys, "executable", executable)
        assert len(read_neutron(tmp_path / "data")) == 2


def test_python_may_print_at_its_start_and_end(read, tmp_path, monkeypatch):
    code = "import atexit; print('hello', flush=True); print('there'); atexit.register(print, 1)"
    (tmp_path / "sitecustomize.py").write_text(code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with pytest.warns(UserWarning, match="states meV"):
        assert len(read(mantid, is_isolated=True, unit="ueV")) == 2
    with pytest.raises(InputError, match="no NXdata"):
        read(lambda file: None, is_isolated=True)


def test_logs_are_not_opened_and_an_array_gets_time_for_its_size(read, tmp_path):
    def steps(count):
        def fill(file):
            mantid(file)
            for number in range(count):
                file.create_group(f"mantid_workspace_1/logs/{number}")

        read(fill)
        taken = []
        _nexus.read(tmp_path / "data", None, taken.append)
        return taken

    assert steps(50) == steps(0)
    assert max(steps(0)) == S.size


def test_links_that_the_data_do_not_need(read):
    def fill(file):
        for group in (lamp(file) or file["entry1/data1"], file["entry1"]):
            linked(group, "raw")
            group["lost"] = h5py.SoftLink("/nowhere")
        file["entry1/loop"] = file["entry1"]
        virtual(file["entry1/data1"], "detector")

    assert len(read(fill)) == 2


def test_a_soft_link_does_not_lead_out_of_the_file(read, tmp_path):
    with h5py.File(tmp_path / "other.nxs", "w") as other:
        other["values"] = S

    def detour(group, name):
        linked(group.file, "outside")
        group[name] = h5py.SoftLink("/outside")

    with pytest.raises(InputError, match="links to another file at errors"):
        read(replaced("errors", detour))


def without_errors(file, entry):
    del mantid(file, entry=entry)["errors"]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (without_errors, "no errors"),
        (lambda file, entry: mantid(file, entry=entry, units="TOF"), "TOF"),
        (lambda file, entry: file.create_group(f"{entry}/table_workspace"), "no NXdata"),
        (linked, "links to another file"),
    ],
)
def test_an_unreadable_workspace_is_named(read, spoil, cause):
    def fill(file):
        mantid(file)
        spoil(file, "mantid_workspace_2")
        mantid(file, entry="mantid_workspace_3")

    with pytest.warns(UserWarning, match=f"left out, because /mantid_workspace_2.*{cause}"):
        assert len(read(fill)) == 4


def test_unreadable_spectra_beside_others_in_one_entry_are_named(read):
    def fill(file):
        without_errors(file, "entry")
        file.move("entry/workspace", "entry/second")
        mantid(file, entry="entry")

    with pytest.warns(UserWarning, match="/entry/second has no errors"):
        assert len(read(fill)) == 2


def test_the_default_group_is_preferred_and_every_entry_is_read(read):
    def fill(file):
        for entry in ("first", "second"):
            mantid(file, entry=entry)["values"][0, 0] = 7
            file.move(f"{entry}/workspace", f"{entry}/reduced")
            mantid(file, entry=entry)
            file[entry].attrs["default"] = "reduced"
        file.attrs["default"] = "first"

    assert [one.intensity[0] for one in read(fill)] == [7, 4, 7, 4]


def test_data_deeper_in_an_entry(read):
    assert len(read(lambda file: mantid(file, entry="entry/process/result"))) == 2


@pytest.mark.parametrize("entry", ["entry", "mantid_workspace_1"])
def test_spectra_do_not_hide_others_in_their_entry(read, entry):
    def fill(file):
        mantid(file, entry=entry)
        mantid(file, entry=f"{entry}/corrected")

    assert len(read(fill)) == 4


def test_a_factor_without_a_name_belongs_to_the_signal(read):
    one, _ = read(lambda file: mantid(file).update(offset=1, scaling_factor=2))
    expected = [CENTRES, 2 * (S[0] + 1), S[0] / 5]
    np.testing.assert_allclose([one.energy, one.intensity, one.error], expected)


def test_scaled_arrays_and_further_axes(read):
    def fill(file):
        group = file.create_group("entry/data")
        group.attrs.update(NX_class="NXdata", signal="s", axes=[".", "energy"])
        group.attrs.update(q_indices=0, temperature_indices=[0])
        group.update(s=2 * S - 3, s_offset=3, s_scaling_factor=0.5, s_errors=S / 5)
        add(group, "energy", np.int16(4 * EDGES + 8), units="meV")
        group.update(energy_offset=-8, energy_scaling_factor=0.25, q=[5, 7], q_scaling_factor=0.1)
        add(group, "temperature", [250, 260], units="K")

    one, other = read(fill)
    np.testing.assert_allclose([one.energy, one.intensity, one.error], [CENTRES, S[0], S[0] / 10])
    assert other.labels == {"Q (1/Angstrom)": 0.7, "T (K)": 260}


def test_a_listed_bin_is_no_zero_count_in_any_spectrum(read):
    def fill(file):
        group = file.create_group("data")
        group.attrs.update(NX_class="NXdata", signal="s", axes=[".", "energy"])
        counts = np.array([[1, 2, 0, 1, 1], [1, 0, 0, 1, 1]])
        group.update(s=counts, errors=counts**0.5, energy=range(5))
        group.update(masked_spectra=[[0, 0]], masked_bins=[1], mask_weights=[1.0])

    assert [list(one.energy) for one in read(fill)] == [[0, 1, 2, 3, 4], [0, 2, 3, 4]]


def test_axes_without_names_need_the_unit(read):
    def fill(file):
        lamp(file)
        for name in "XY":
            del file["entry1/data1"][name].attrs["long_name"]

    with pytest.raises(InputError, match="if X is that axis, give its unit with --unit"):
        read(fill)
    one, _ = read(fill, unit="ueV")
    np.testing.assert_allclose(1000 * one.energy, CENTRES)
    assert (one.label_name, one.source.count("X (assumed) in ueV (given)")) == ("label", 1)


def test_only_mantid_means_counts_by_distribution(read):
    def fill(file):
        standard(file)
        file["entry/data/energy"].attrs["distribution"] = 0

    np.testing.assert_array_equal([one.intensity for one in read(fill)], S)


@pytest.mark.parametrize(
    ("axes", "are_stated"), [(["energy", "q"], 0), (["energy", "q"], 1), ([".", "."], 1)]
)
@pytest.mark.parametrize("indices", [[0, 1], [1, 0]])
def test_axes_with_two_dimensions_follow_their_indices(read, axes, are_stated, indices):
    """The signal is square, so that its shape does not tell."""
    energy, signal = np.array([[-1.0, 1], [-1.25, 1.5]]), S[:, :2]

    def fill(file):
        group = file.create_group("entry/data")
        group.attrs.update(NX_class="NXdata", signal="s", axes=axes)
        if are_stated:
            group.attrs.update(energy_indices=indices, q_indices=indices)
        add(group, "s", signal.T)
        add(group, "s_errors", signal.T / 10)
        add(group, "energy", energy.T.transpose(indices), units="meV")
        add(group, "q", np.transpose([[0.5, 0.7]] * 2, indices), units="1/angstrom")

    found = read(fill)
    np.testing.assert_array_equal([one.energy for one in found], energy)
    np.testing.assert_array_equal([one.intensity for one in found], signal)
    assert [one.label for one in found] == [0.5, 0.7]
