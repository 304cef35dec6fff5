"""The command `kwwspecial example`, and the examples in the help of `kwwspecial fit`."""

import hashlib
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from kwwspecial._cli.main import main
from support import run_python

# The true values that the comments in the files state
TRUTH = {
    "neutron": {"beta": 0.7, "tau1": 8, "exponent": 2},
    "dielectric": {
        "beta": 0.6,
        "tau0": 1e-13,
        "B": 1500,
        "T0": 160,
        "Tg": 203.43,
        "fragility": 70.26,
    },
    "modulus": {"tau0": 1e-12, "energy": 60, "Tg": 223.86, "fragility": 14},
}
# The manual shows results for exactly these bytes, on every system and with every NumPy.
DIGESTS = {
    "neutron": "b4e9a5150db1bb6a",
    "dielectric": "4b71d900f89a573b",
    "modulus": "bebe1e218312442a",
}


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    def run(*words, status=0):
        try:
            found = main(words)
        except SystemExit as exit:
            found = exit.code
        out, error = capsys.readouterr()
        assert found == status, error
        assert not (out if status else error)
        return out + error

    monkeypatch.chdir(tmp_path)
    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def assert_truth(output, kind):
    found = re.findall(r"(?m)^(?:shared|\w+ law:) (\w+) = (\S+) \+/- (\S+)", output)
    assert [name for name, _, _ in found] == list(TRUTH[kind])
    for name, value, error in found:
        assert abs(float(value) - TRUTH[kind][name]) < 3 * float(error)


@pytest.mark.parametrize("kind", TRUTH)
def test_the_example_in_the_help_finds_the_truth(run, kind):
    write, fit = run("fit", kind, "--help").splitlines()[-2:]
    assert run(*write.split()[1:]).splitlines()[-1] == fit
    assert_truth(run(*fit.split()[1:]), kind)


@pytest.mark.parametrize("kind", TRUTH)
def test_the_files_are_the_same_everywhere(run, kind):
    run("example", kind)
    files = contents(".").values()
    assert all(b"\n# Truth: " in content for content in files)
    assert hashlib.sha256(b"".join(files)).hexdigest()[:16] == DIGESTS[kind]


@pytest.mark.parametrize("folder", ["new/deep", "my data", "-x", "~", "it's", "$5 (a&b)", "µ"])
def test_the_printed_command_names_the_folder(run, folder):
    command = run("example", "modulus", "--", folder).splitlines()[-1]
    assert len(contents(folder)) == 3
    assert_truth(run(*shlex.split(command)[1:]), "modulus")


def test_the_printed_command_works_in_the_shell_of_this_system(tmp_path):
    output = run_python("-m", "kwwspecial", "example", "modulus", "my (new) data", cwd=tmp_path)
    command = output.stdout.splitlines()[-1].strip()
    assert " -m kwwspecial fit " in command
    done = subprocess.run(
        command, shell=True, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert_truth(done.stdout, "modulus")


def test_a_second_run_writes_only_what_is_missing(run):
    run("example", "modulus")
    before = contents(".")
    os.remove("rubber_20C.csv")
    os.utime("rubber_0C.csv", (1e9, 1e9))
    lines = run("example", "modulus").splitlines()
    assert [line.split()[0] for line in lines[:3]] == ["kept", "wrote", "kept"]
    assert os.path.getmtime("rubber_0C.csv") == 1e9
    assert contents(".") == before


def test_all_kinds_fit_into_one_folder(run):
    assert sum(run("example", kind).count("wrote ") for kind in TRUTH) == len(contents(".")) == 14


def test_a_file_of_the_user_is_left_alone(run):
    Path("rubber_40C.csv").write_bytes(b"measured")
    message = run("example", "modulus", status=1)
    assert re.match(r"error: rubber_40C.csv already exists.*nothing was written.*folder", message)
    assert contents(".") == {"rubber_40C.csv": b"measured"}


@pytest.mark.parametrize(
    ("folder", "message"), [("file", "is not a folder"), ("file/inner", "cannot write to file")]
)
def test_a_folder_that_cannot_be_made(run, folder, message):
    Path("file").touch()
    assert message in run("example", "modulus", folder, status=1)


def test_a_failed_write_leaves_no_partial_file(run, monkeypatch):
    monkeypatch.setattr("kwwspecial._cli.example.simulation.File.content", lambda _: "no bytes")
    with pytest.raises(TypeError):
        run("example", "modulus")
    assert not contents(".")


def test_the_help_begins_with_fit_and_example_and_loads_no_simulation(tmp_path):
    program = """
import atexit, sys
from kwwspecial._cli.main import main
atexit.register(lambda: print({"scipy", "kwwspecial.models"} & set(sys.modules)))
main(["--help"])
"""
    output = run_python("-c", program, cwd=tmp_path).stdout
    assert "{fit,example," in output
    assert output.endswith("set()\n")
