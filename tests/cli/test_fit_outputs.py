"""Writing the table and the figure never destroys a measurement, and never loses an output."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from kwwspecial import io, series
from kwwspecial._cli.main import main
from measurements import FREQUENCY, debye, write_neutron, write_sweeps
from support import WINDOWS

SWEEPS = {250: 2 + 7 * debye(1e-2), 260: 2 + 6 * debye(1e-3)}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_sweeps("data", SWEEPS)


def fit(words):
    return main(["fit", "dielectric", *words.split()])


def fit_in_a_process(words, stdout):
    command = [sys.executable, "-m", "kwwspecial", "fit", "dielectric", *words.split()]
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE, text=True
    )


@pytest.mark.parametrize("option", ["--output", "--plot"])
@pytest.mark.parametrize("name", ["permittivity", "modulus", "sample"])
def test_a_forgotten_name_does_not_cost_the_first_measurement(capsys, tmp_path, option, name):
    write_neutron(tmp_path, {1.0: 5.0})
    write_sweeps("permittivity", SWEEPS)
    write_sweeps("modulus", SWEEPS, "T f G' G''")
    before = Path(name).read_bytes()
    assert fit(f"{option} {name} data") == 1
    assert f"writing {name} would overwrite a measurement" in capsys.readouterr().err
    assert Path(name).read_bytes() == before


def test_a_measurement_that_only_the_options_make_readable(capsys):
    eps = SWEEPS[250]
    for name in ("first", "second"):
        np.savetxt(
            name,
            np.transpose(
                [-FREQUENCY, -eps.imag, FREQUENCY, eps.imag, 0 * FREQUENCY, eps.real, FREQUENCY]
            ),
        )
    assert fit("--columns 3,6,4 --output first second") == 1
    assert "would overwrite a measurement" in capsys.readouterr().err


@pytest.mark.parametrize(
    "content",
    [
        "f (Hz),G' (MPa),G'' (MPa)\n1,20,7\n2,overload,9\n4,25,11",
        "# film\n1 20 7\n2 overload 9\n4 25 11",
        "T (K),eps',eps''\n250,5,0.1\n260,6,0.3",
        "E (cm-1),counts,error\n-1,9,3\n1,16,4",
    ],
    ids=["a damaged cell", "a damaged cell and no titles", "a temperature scan", "an unknown unit"],
)
def test_a_measurement_that_the_readers_refuse(capsys, content):
    Path("first").write_text(content)
    assert fit("--output first data") == 1
    assert "would overwrite a measurement" in capsys.readouterr().err
    assert Path("first").read_text() == content


@pytest.mark.parametrize("content", ["to do", "T,tau,tau_error,beta,error\n250,1,0.1,0.6,0.01"])
def test_other_texts_are_replaced(content):
    Path("fits.csv").write_text(content)
    assert fit("data --no-alternatives --output fits.csv") == 0


def test_python_refuses_too():
    result = series.fit_dielectric(io.read_dielectric("data"))
    for write in (result.to_csv, result.plot):
        with pytest.raises(io.InputError, match="would overwrite a measurement"):
            write("data")


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf", "eps"])
def test_earlier_outputs_and_empty_files_are_replaced(suffix):
    write_sweeps("one", {250: SWEEPS[250]})
    Path("fits.csv").touch()
    for _ in range(2):
        assert fit(f"one --no-alternatives --output fits.csv --plot fits.{suffix}") == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_that_a_spreadsheet_has_saved_is_replaced(encoding):
    assert fit("data --output fits.csv") == 0
    table = Path("fits.csv").read_text()
    Path("fits.csv").write_text(table.replace(",", ";"), encoding)
    assert fit("data --output fits.csv") == 0
    assert Path("fits.csv").read_text() == table


def test_a_figure_of_failed_fits_replaces_the_old_one():
    Path("fits.svg").write_text("<svg>old</svg>")
    assert fit("data --fmin 1e9 --output fits.csv --plot fits.svg") == 1
    assert "failed" in Path("fits.svg").read_text()


@pytest.mark.skipif(WINDOWS, reason="Windows has no /dev/stdout")
def test_the_table_can_be_appended_to_a_log():
    Path("log").write_text("earlier\n")
    with open("log", "ab") as log:
        assert fit_in_a_process("data --output /dev/stdout", log).returncode == 0
    assert Path("log").read_text().startswith("earlier\nfile,label,tau,")
    assert Path("log").read_text().endswith("table saved as /dev/stdout\n")


def test_a_closed_pipe_loses_neither_the_files_nor_the_warnings():
    write_sweeps("data", {250: 2 + 7 * debye(1e-10)}, noise=0.01)
    reader, pipe = os.pipe()
    os.close(reader)
    done = fit_in_a_process("data --output fits.csv --plot fits.png", pipe)
    os.close(pipe)
    assert (done.returncode, done.stderr[:8]) == (141, "warning:")
    assert Path("fits.png").read_bytes().startswith(b"\x89PNG")
    assert Path("fits.csv").read_text().startswith("file,")


@pytest.mark.skipif(WINDOWS, reason="Windows has no device that acts as a full disk")
@pytest.mark.parametrize(("full", "other"), [("fits.pdf", "fits.csv"), ("fits.csv", "fits.pdf")])
def test_a_full_disk_is_one_error_and_spares_the_other_output(capsys, full, other):
    Path(full).symlink_to("/dev/full")
    assert fit("data --output fits.csv --plot fits.pdf") == 1
    out, error = capsys.readouterr()
    assert error.endswith(f" as {full}: No space left on device\n")
    assert (error.count("\n"), out.splitlines()[-1][-17:]) == (1, f"saved as {other}")
