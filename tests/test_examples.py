"""The example programs, on data made from closed forms at b = 1."""

import re

import numpy as np
import pytest
from scipy import constants, special

import fit_dielectric
import fit_qens
from support import ROOT, run_python, unwritable
from textfile import InputError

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
        run.out, run.warnings = capsys.readouterr()
        return parameters(run.out)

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


def test_conductivity(run, tmp_path):
    loss = DEBYE.imag + 3e-9 / (2 * np.pi * FREQUENCY * constants.epsilon_0)
    np.savetxt(tmp_path / "data", np.column_stack([FREQUENCY, DEBYE.real, loss]))
    found = run(fit_dielectric, "data", "--conductivity")
    assert [v for v, _ in found.values()] == pytest.approx([2, 7, 1e-4, 1, 3e-9], rel=1e-4, abs=0)
    assert not run.warnings
    run(fit_dielectric, "data")
    assert re.search("misses the data.*--conductivity", run.warnings)


def test_a_conductivity_that_is_not_there(run, tmp_path):
    np.savetxt(tmp_path / "data", SPECTRUM)
    found = run(fit_dielectric, "data", "--conductivity")
    assert [v for v, _ in found.values()] == pytest.approx([2, 7, 1e-4, 1, 0], rel=1e-4, abs=1e-18)


def neutron_files(folder, elastic):
    """A Voigt profile in uneven bins, and its Gaussian, with masked rows and a second Q."""
    for name, energy in (
        ("sample", np.sinh(np.linspace(-1, 1, 61))),
        ("vanadium", np.linspace(-0.6, 0.6, 121)),
    ):
        nodes, weights = np.polynomial.legendre.leggauss(6)
        x = energy[:, None] + np.gradient(energy)[:, None] * nodes / 2
        peak, line = (
            special.voigt_profile(x - 0.01 * (name == "sample"), 0.05, gamma) @ weights / 2
            for gamma in (0, fit_qens.HBAR / 5)
        )
        signal = peak if name == "vanadium" else 3 * line + elastic * peak + 0.1 + 0.02 * energy
        rows = np.column_stack([0.8 + 0 * energy, energy, signal, 0.01 + 0 * energy])
        rows[[0, 5], 2:] = 99, -1
        np.savetxt(folder / name, np.vstack([rows, rows + np.array([1, 0, 5, 0])]))


def test_elastic_line(run, tmp_path):
    neutron_files(tmp_path, 1)
    found = run(fit_qens, "sample", "vanadium", "--q", "0.8", "--elastic")
    truth = [5, 1, 3, 0.01, 0.1, 0.02, 1, 0.25]
    assert [v for v, _ in found.values()] == pytest.approx(truth, rel=1e-4)
    assert not run.warnings
    run(fit_qens, "sample", "vanadium", "--q", "0.8")
    assert re.search("misses the data.*--elastic", run.warnings)


def test_qens_files_with_masked_rows(run, tmp_path):
    neutron_files(tmp_path, 0)
    found = run(fit_qens, "sample", "vanadium", "--q", "0.8")
    assert list(found) == ["tau", "beta", "area", "centre", "background", "slope"]
    assert [v for v, _ in found.values()] == pytest.approx([5, 1, 3, 0.01, 0.1, 0.02], abs=1e-4)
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
        (b"1 2\n", "found 2 columns"),
        (b"1 2 3\n2 x 3\n", "line 2: 'x' is not a number"),
        (b"1 x 3\n2 2 3\n", "line 1: 'x' is not a number"),
        (b"f,a,b\n#N/A,2,3\n", "line 2: '#N/A' is not a number"),
        (b"f,a,b\nca. 1.5,2.5,3\n", "line 2: 'ca. 1.5' is not a number"),
        (b"1 2 3\n2 3\n", "line 2: found 2 columns"),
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


def test_an_error_is_one_line(tmp_path):
    result = run_python(ROOT / "examples" / "fit_qens.py", "a", "b", cwd=tmp_path, check=False)
    assert (result.returncode, result.stderr) == (
        1,
        "error: cannot read a: No such file or directory\n",
    )


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_cannot_be_written(tmp_path, unbuffered):
    outcomes = unwritable([ROOT / "examples" / "fit_dielectric.py"], tmp_path, unbuffered)
    assert outcomes == [("", 141), ("error: cannot write the output: No space left on device\n", 1)]
