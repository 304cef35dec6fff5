"""Ctrl-C during an import raises KeyboardInterrupt, and ends a command quietly at any moment."""

import os

import pytest

from support import run_python

# Python runs this at its start. It interrupts the program when a certain module is imported.
SITE = """
import atexit, os, signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
module, way = os.environ["INTERRUPT"].split()
sys.modules.pop(module, None)

def send():
    signal.raise_signal(signal.SIGINT)

def throw():
    raise KeyboardInterrupt

def convert():
    try:
        send()
    except KeyboardInterrupt:
        raise ImportError("as compiled modules do") from None

def drop():
    type("Dying", (), {"__del__": lambda self: send()})()
    for _ in range(3000):
        time.sleep(0.01)
    print("the interrupt was lost")

def late():
    atexit.register(send)

class Finder:
    def find_spec(self, name, path, target=None):
        if name == module:
            sys.meta_path.remove(self)
            globals()[way]()

sys.meta_path.insert(0, Finder())
"""
IMPORT = """
import signal
try:
    import kwwspecial.models
except KeyboardInterrupt:
    import kwwspecial.models
    is_restored = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    print(kwwspecial.kwwc(0, 1), is_restored)
"""
SCRIPT = "from kwwspecial._cli.main import {0}\nraise SystemExit({0}())"


@pytest.fixture
def run(tmp_path):
    def run(interrupt, *arguments):
        (tmp_path / "site").mkdir()
        (tmp_path / "site" / "sitecustomize.py").write_text(SITE)
        paths = [str(tmp_path / "site"), *filter(None, [os.environ.get("PYTHONPATH")])]
        environment = {"INTERRUPT": interrupt, "PYTHONPATH": os.pathsep.join(paths)}
        result = run_python(*arguments, cwd=tmp_path, check=False, **environment)
        return result.returncode, result.stdout, result.stderr

    return run


@pytest.mark.parametrize(
    "interrupt",
    [
        "inspect throw",  # Cython's start-up code crashed here
        "inspect send",
        "numpy._core._exceptions send",  # within the start-up code of NumPy
        "kwwspecial._paper.engine convert",
        "kwwspecial._convolution.splines send",  # within that of a module that is imported later
    ],
)
def test_an_import_raises_and_can_be_repeated(run, interrupt):
    assert run(interrupt, "-c", IMPORT) == (0, "1.0 True\n", "")


@pytest.mark.parametrize(
    "interrupt",
    [
        "inspect send",
        "kwwspecial._cli.arguments send",
        "kwwspecial._cli.fit send",
        "kwwspecial.series convert",
        "kwwspecial.series drop",
    ],
)
def test_the_module_ends_quietly(run, interrupt):
    assert run(interrupt, "-m", "kwwspecial", "fit", "modulus", "x") == (130, "", "")


@pytest.mark.parametrize(("name", "function"), [("kwwspecial", "main"), ("runkww", "runkww")])
def test_the_scripts_end_quietly(run, tmp_path, name, function):
    (tmp_path / name).write_text(SCRIPT.format(function))
    assert run("numpy send", "-P", name, "--help") == (130, "", "")


def test_an_interrupt_after_the_work_changes_nothing(run):
    status, output, errors = run("numpy late", "-m", "kwwspecial", "--version")
    assert (status, output.split()[0], errors) == (0, "kwwspecial", "")


def test_another_program_keeps_its_traceback(run):
    assert "KeyboardInterrupt" in run("numpy send", "-c", "import kwwspecial", "kwwspecial")[2]
