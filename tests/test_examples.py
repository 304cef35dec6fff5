"""The example programs, on data made from closed forms at b = 1."""

import re

import numpy as np
import pytest

import fit_dielectric
import fit_qens
from columns import InputError, read_columns
from support import ROOT, run_python

FREQUENCY = np.geomspace(1, 1e6, 25)
DEBYE = 2 + 7 / (1 - 2j * np.pi * FREQUENCY * 1e-4)
SPECTRUM = np.column_stack([FREQUENCY, DEBYE.real, DEBYE.imag])


def parameters(text):
    return {n: (float(v), float(e)) for n, v, e in re.findall(r"(\w+) += (\S+) \+/- (\S+)", text)}


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    def run(example, *words):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("sys.argv", ["example", *words])
        example.main()
        return parameters(capsys.readouterr().out)

    return run


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("dielectric", {"eps_inf": 3, "delta_eps": 5, "tau": 1e-4, "beta": 0.6}),
        ("qens", {"tau": 6, "beta": 0.7, "area": 2, "centre": 0.005}),
    ],
)
def test_simulated_data(tmp_path, name, truth):
    found = parameters(run_python(ROOT / "examples" / f"fit_{name}.py", cwd=tmp_path).stdout)
    for key, value in truth.items():
        assert abs(found[key][0] - value) < 4 * found[key][1] < 0.3 * value
    assert (tmp_path / f"{name}_fit.png").read_bytes().startswith(b"\x89PNG")


def test_dielectric_file_and_range(run, tmp_path):
    np.savetxt(tmp_path / "debye.txt", np.vstack([SPECTRUM, [1e9, 50, -1]]))
    found = run(fit_dielectric, "debye.txt", "--fmax", "1e7")
    assert [value for value, _ in found.values()] == pytest.approx([2, 7, 1e-4, 1], rel=1e-4)


def test_qens_files_with_masked_rows(run, tmp_path):
    energy, width = np.linspace(-1, 1, 41), fit_qens.HBAR / 5
    box = 1.0 * (abs(energy) < 0.11)  # five bins, so 0.25 meV wide
    line = (
        (np.arctan((energy + 0.125) / width) - np.arctan((energy - 0.125) / width)) / np.pi / 0.25
    )
    for name, signal in (("sample", 3 * line + 0.1), ("vanadium", box)):
        rows = np.column_stack([np.full(41, 0.8), energy, signal, np.full(41, 0.01)])
        rows[[0, 5], 2:] = 99, -1
        np.savetxt(tmp_path / name, np.vstack([rows, rows + np.array([1, 0, 5, 0])]))
    found = run(fit_qens, "sample", "vanadium", "--q", "0.8")
    assert [v for v, _ in found.values()] == pytest.approx([5, 1, 3, 0, 0.1, 0], abs=1e-4)
    for words, cause in (
        ([], "several Q"),
        (["--q", "2"], "no Q = 2"),
        (["--q", "0.8", "--emax", "0.1"], "needs 7"),
    ):
        with pytest.raises(InputError, match=cause):
            run(fit_qens, "sample", "vanadium", *words)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read"),
        (b"", "no rows"),
        (b"\x89PNG\0\0", "not a text file"),
        (b"1 2\n", "line 1: found 2 columns"),
        (b"1 2 3\n2 x 3\n", "line 2: 'x' is not a number"),
        (b"1 x 3\n2 2 3\n", "line 1: 'x' is not a number"),
        (b"f,a,b\n#N/A,2,3\n", "line 2: '#N/A' is not a number"),
        (b"f,a,b\nca. 1.5,2.5,3\n", "line 2: 'ca.' is not a number"),
        (b"# loss real freq[Hz]\n1 2 3\n", "column 3 is 'freq.Hz.'; the order must be"),
        (b"1,000 2.5 3\n", "thousands"),
        (b"1 2 3\n2 2 3\n", "3 or more frequencies"),
        (b"1 2 3\n2 2 -3\n3 2 1\n", "eps'' is -3 at 2 Hz"),
        (b"1 2 3\n2 nan 3\n3 2 1\n", "eps' is nan"),
        (b"1 2 3\n2 1e999 3\n", "infinite"),
    ],
)
def test_unusable_files(run, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "data").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        run(fit_dielectric, "data")


def test_e_is_the_error_only_after_x_and_y(tmp_path):
    path = tmp_path / "data"
    path.write_text("# X , Y , E\n1,2,3\n")
    assert fit_qens.load(path, None).tolist() == [[1], [2], [3]]
    path.write_text("# X , E , Y\n1,2,3\n")
    with pytest.raises(InputError, match="column 2 is 'E'"):
        fit_qens.load(path, None)


def test_an_error_is_one_line(tmp_path):
    result = run_python(ROOT / "examples" / "fit_qens.py", "a", "b", cwd=tmp_path, check=False)
    assert (result.returncode, result.stderr) == (
        1,
        "error: cannot read a: No such file or directory\n",
    )


@pytest.mark.parametrize(
    "content",
    [
        b"# f a b\n1.5 2 -3e-1\n\n4 5 6 # note\n",
        b"\xef\xbb\xbf1.5,2,-0.3\r\n4,5,6\r\n",
        b'Sample 7, 25 \xb0C\n"f", "a", "b"\n"1.5", "2", "-0.3",\n,,\n4, 5, 6\n',
        b"f;a;b\n1,5;2;-0,3\n4;5;6\n",
        "1,5\t2\t\N{MINUS SIGN}3D-1\r4\t5\t6".encode("utf-16"),
    ],
)
def test_spellings_of_one_table(tmp_path, content):
    (tmp_path / "data").write_bytes(content)
    assert read_columns(tmp_path / "data", {3: ""}).T.tolist() == [[1.5, 2, -0.3], [4, 5, 6]]
