import io
import math
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import kwwspecial as kww
from kwwspecial._cli import checks, countterms, findlims
from kwwspecial._cli.main import main, runkww
from kwwspecial._cli.output import with_progress
from kwwspecial._cli.scan import find_changes
from support import WRITE_ERROR, run_python, unwritable


def rows(capsys):
    return [line.split() for line in capsys.readouterr().out.splitlines() if line[0] != "#"]


@pytest.mark.parametrize(
    ("words", "value", "algorithm"),
    [
        ("c a 1 0.5", 0.8, 1),
        ("c a 1 0", 1.0, 0),
        ("s a 1 -2e0", -0.4, 3),
        ("p a 1 -inf", -math.pi / 2, 0),
        ("p m 1 1", math.pi / 4, 2),
        ("s l 1 -0.5", -0.4, 1),
        ("c h 1 -3", 0.1, 3),
    ],
)
def test_run_and_runkww(capsys, words, value, algorithm):
    assert main(["run", *words.split()]) == runkww(["-7", *words.split()]) == 0
    first, second = rows(capsys)
    assert first == second
    assert len(first[0].lstrip("-0.").replace(".", "")) == 19
    assert float(first[0]) == pytest.approx(value, rel=2.2e-16, abs=0)
    assert int(first[1]) == algorithm
    assert (int(first[2]) > 0) == (algorithm > 0)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_failed_method_is_explained_only_on_a_terminal(capsys, monkeypatch):
    assert runkww(["0", "c", "l", "0.5", "10"]) == 0
    out, error = capsys.readouterr()
    assert (float(out.split()[0]), error) == (kww.Status.DIVERGENCE, "")
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    assert runkww(["0", "c", "l", "0.5", "10"]) == 0
    assert "DIVERGENCE" in terminal.getvalue()


@pytest.mark.parametrize("command", [findlims, countterms])
def test_an_interrupt_keeps_the_finished_rows(capsys, monkeypatch, command):
    def interrupted(items, title):
        yield from items[:2]
        raise KeyboardInterrupt

    monkeypatch.setattr(command, "with_progress", interrupted)
    assert main([command.__name__.split(".")[-1], "--b-min", "1"]) == 130
    assert len(rows(capsys)) == 2


@pytest.mark.parametrize("words", ["run c a 1 1", "countterms --steps 1", "--help"])
def test_output_that_cannot_be_written(tmp_path, words):
    failed = f"kwwspecial: error: cannot write the output: {WRITE_ERROR}\n"
    outcomes = unwritable(["-m", "kwwspecial", *words.split()], tmp_path)
    assert outcomes == [("", 141), (failed, 1)]


@pytest.mark.parametrize("code_page", ["cp1252", "cp1251", "cp932", "utf-8"])
def test_redirected_output_in_any_code_page(tmp_path, code_page):
    program = """
from kwwspecial._cli import main, run
run.__doc__ = "\\xb5eV \\u03c4 \\udcff"  # the last is from a file name that is not valid text
main.main(["run", "--help"])
"""
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    out = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL
    )
    expected = {"cp1252": b"\xb5eV \\u03c4", "cp1251": b"\xb5eV \\u03c4"}
    expected |= {"cp932": b"\\xb5eV \x83\xd1", "utf-8": b"\xc2\xb5eV \xcf\x84"}
    assert expected[code_page] + b" \\udcff" in out.split(os.linesep.encode())


def test_installed_commands(tmp_path):
    def output(name, *words):
        path = Path(sysconfig.get_path("scripts")) / name
        return subprocess.check_output([path, *words], stdin=subprocess.DEVNULL, text=True)

    assert output("runkww", "0", "c", "a", "1", "0") == "1.000000000000000000 0 0\n"
    assert output("runkww").startswith("usage: runkww")
    assert "findlims" in output("kwwspecial", "--help")
    assert "countterms" in run_python("-m", "kwwspecial", cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("entry", "words", "cause"),
    [
        (runkww, "x c a 1 1", "debug"),
        (runkww, "0 c a 1", "required: w"),
        (runkww, "0 q a 1 1", "kind"),
        (runkww, "0 c a 3 1", "0.1 <= b <= 2"),
        (runkww, "0 c a 1 nan", "not a number"),
        (runkww, "0 c m 1 0", "w = 0"),
        (main, "fly", "invalid choice"),
        (main, "findlims --b-min 1.5 --b-max 1", "above"),
        (main, "countterms --steps 0", "whole number"),
        (main, "checks --tolerance 0", "positive"),
        (main, "checks --engine paper --kind pc", "no kind pc"),
    ],
)
def test_bad_arguments_get_one_line(capsys, entry, words, cause):
    with pytest.raises(SystemExit) as stop:
        entry(words.split())
    out, error = capsys.readouterr()
    assert (stop.value.code, out, error.count("\n")) == (2, "", 1)
    assert cause in error


def test_findlims(capsys):
    assert main(["findlims", "--kind", "c", "--b-min", "1", "--steps", "2"]) == 0
    lorentzian, gaussian = rows(capsys)
    assert 0.8 < float(lorentzian[2]) < 1 < float(lorentzian[3]) < 1.3  # the radius of convergence
    assert gaussian[3] == "inf"


def test_countterms(capsys):
    assert main(["countterms", "--steps", "5", "--points", "20"]) == 0
    table = np.array([row[2:] for row in rows(capsys)], float)
    assert table.shape == (15, 3)
    assert ((table[:, 0] > 81) & (table[:, 0] <= table[:, 1]) & (table[:, 2] == 0)).all()


def test_checks_pass(capsys):
    assert main(["checks", "--steps", "3", "--points", "40", "--b-min", "1.6"]) == 0
    *table, verdict = rows(capsys)
    assert verdict[0] == "passed:"
    assert len(table) == 14
    assert all(int(row[3]) > 0 for row in table)


def test_checks_find_a_planted_step(capsys, monkeypatch):
    def planted(w, b):
        return (1 + 1e-13 * (w > 3)) / (1 + w) + 0 * b, (w > 3) + 0 * b

    monkeypatch.setattr(checks, "evaluator", lambda engine, kind: planted)
    assert main(["checks", "--steps", "1", "--kind", "c", "--engine", "table"]) == 1
    _, _, _, changes, jump, violation, w, _ = rows(capsys)[0]
    assert (changes, w) == ("1", "3.0")
    assert [float(jump), float(violation)] == pytest.approx([1e-13, 1e-13], rel=0.01, abs=0)


def test_bisection_finds_every_step():
    found = find_changes(np.floor, np.array([0.5, 3.5]))
    assert np.nextafter(found, 9).tolist() == [1, 2, 3]


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_only_on_a_terminal(monkeypatch, terminal):
    monkeypatch.setattr("sys.stderr", stream := Terminal() if terminal else io.StringIO())
    assert list(with_progress("ab", "scan")) == ["a", "b"]
    assert ("scan: 1/2" in stream.getvalue()) == terminal


def test_progress_is_wiped_without_escape_sequences(monkeypatch):
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    list(with_progress(range(11), "a rather long title"))
    shown = ""
    for text in terminal.getvalue().split("\r"):
        assert text.isprintable()
        shown = text + shown[len(text) :]
    assert shown.isspace()
