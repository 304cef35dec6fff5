"""The example programs."""

import re
import runpy

import matplotlib.pyplot as plt
import numpy as np
import pytest

from measurements import dc_loss, debye, write_neutron, write_sweeps
from support import ROOT, WRITE_ERROR, run_python, unwritable

EXAMPLES = ROOT / "examples"


def parameters(text):
    return {n: (float(v), float(e)) for n, v, e in re.findall(r"(\w+) += (\S+) \+/- (\S+)", text)}


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    def run(name, words):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("sys.argv", [name, *words.split()])
        plt.switch_backend("agg")
        if main := runpy.run_path(str(EXAMPLES / name)).get("main"):
            assert main() == 0
        plt.close("all")
        out, error = capsys.readouterr()
        assert not error
        return out

    return run


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("dielectric", {"eps_inf": 3, "delta_eps": 5, "tau": 1e-4, "beta": 0.6}),
        ("qens", {"tau": 6, "beta": 0.7, "area": 2, "centre": 0.005}),
    ],
)
def test_simulated_data(tmp_path, name, truth):
    found = parameters(run_python(EXAMPLES / f"fit_{name}.py", cwd=tmp_path).stdout)
    for key, value in truth.items():
        assert abs(found[key][0] - value) < 4 * found[key][1] < 0.3 * value
    assert (tmp_path / f"{name}_fit.png").read_bytes().startswith(b"\x89PNG")


def test_the_flags_and_names_of_fit_dielectric(run, tmp_path):
    write_sweeps(tmp_path / "data", {250: 2 + 7 * debye(1e-4) + dc_loss(3e-9)}, "a b c d")
    flags = "--fmin 2 --fmax 5e5 --conductivity --columns 2,3,4 --unit Hz --plot x.svg"
    out = run("fit_dielectric.py", f"data {flags}")
    found = {name: value for name, (value, _) in parameters(out).items()}
    truth = {"eps_inf": 2, "delta_eps": 7, "tau": 1e-4, "beta": 1, "sigma_dc": 3e-9}
    truth["peak_frequency"] = 1e4 / (2 * np.pi)
    assert list(found) == list(truth)
    assert found == pytest.approx(truth, rel=1e-4, abs=0)
    assert re.search(r"21 points from 3.16228 to 316228 Hz\n(.*\n)+rms relative residual = 0", out)
    assert (tmp_path / "x.svg").exists()


def test_the_flags_and_names_of_fit_qens(run, tmp_path):
    write_neutron(tmp_path, {0.8: 5, 1.8: 2}, elastic=1)
    out = run("fit_qens.py", "--q 0.8 sample vanadium --emax 1.1 --elastic --unit meV")
    found = {name: value for name, (value, _) in parameters(out).items()}
    names = "tau beta area centre background slope elastic fraction"
    assert " ".join(found) == names
    assert list(found.values()) == pytest.approx([5, 1, 3, 0.01, 0.1, 0.02, 1, 0.25], rel=1e-4)
    assert "reduced chi-squared = 0.000" in out


def test_tau_of_q(run, tmp_path):
    write_neutron(tmp_path, {0.8: 5, 1.8: 2})
    found = re.findall(r"(\S+): tau \(?([\d.]+)", run("tau_of_q.py", "sample vanadium"))
    assert {float(q): float(tau) for q, tau in found} == pytest.approx({0.8: 5, 1.8: 2}, rel=1e-4)
    assert (tmp_path / "tau_of_q.png").exists()


def test_tau_of_t(run, tmp_path):
    truth = {250: 0.02, 260: 0.003}
    write_sweeps(tmp_path / "data", {t: 2 + 7 * debye(tau) for t, tau in truth.items()}, noise=0.01)
    found = re.findall(r"(\S+): tau ([\d.]+)", run("tau_of_t.py", "data"))
    assert {float(t): float(tau) for t, tau in found} == pytest.approx(truth, rel=0.02)
    assert (tmp_path / "tau_of_t.png").exists()


def test_an_error_is_one_line(tmp_path):
    result = run_python(EXAMPLES / "fit_qens.py", "a", "b", cwd=tmp_path, check=False)
    assert (result.returncode, result.stderr) == (
        1,
        "error: cannot read a: No such file or directory\n",
    )


def test_output_that_cannot_be_written(tmp_path):
    closed, full = unwritable([EXAMPLES / "fit_dielectric.py"], tmp_path)
    assert closed == ("", 141)
    assert full == (f"kwwspecial fit: error: cannot write the output: {WRITE_ERROR}\n", 1)
