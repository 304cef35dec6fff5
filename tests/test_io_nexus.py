"""NeXus files as Mantid, LAMP and the standard have them, and those that must be refused."""

import sys

import h5py
import numpy as np
import pytest

from kwwspecial.io import InputError, read_neutron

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
    def read(fill):
        with h5py.File(tmp_path / "data", "w") as file:
            fill(file)
        return read_neutron(tmp_path / "data")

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
    found = read(fill)
    assert [(one.label, one.label_name) for one in found] == [
        (0.5, "Q (1/Angstrom)"),
        (0.7, "Q (1/Angstrom)"),
    ]
    for one, row in zip(found, S, strict=True):
        np.testing.assert_allclose([one.energy, one.intensity, one.error], [CENTRES, row, row / 10])
        if fill is not lamp:
            np.testing.assert_allclose(one.width, WIDTHS)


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


def huge(file):
    group = file.create_group("data")
    group.attrs.update(NX_class="NXdata", signal="s", axes="energy")
    for name in ("s", "errors", "energy"):
        group.create_dataset(name, (10**11,), float, chunks=True)


@pytest.mark.parametrize(
    ("fill", "cause"),
    [
        (lambda file: None, "no NXdata group; what is read is"),
        (lambda file: mantid(file, units="TOF"), "one axis of energy transfer, and has: .*TOF"),
        (lambda file: mantid(file, units="DeltaE_inWavenumber"), "inWavenumber"),
        (lambda file: mantid(file, edges=EDGES[:2]), "shape"),
        (replaced("errors", lambda group, name: None), "no errors"),
        (replaced("values", linked), "links to another file"),
        (replaced("values", virtual), "links to another file"),
        (replaced("errors", stored_outside), "links to another file"),
        (huge, "limit of 2,000,000 points"),
    ],
)
def test_refusals(read, fill, cause):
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
