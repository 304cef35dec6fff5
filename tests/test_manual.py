"""The examples in the docstrings and in the manual's pages.

A page is followed as a reader would: its blocks run from top to bottom in an empty folder, and
what they print must be what the page shows, where "..." stands for any text.
"""

import contextlib
import doctest
import re
import shlex
import sys
import textwrap
from decimal import Decimal

import matplotlib.pyplot as plt
import pytest

import kwwspecial as kww
from kwwspecial import fitting, io, models, series, stats
from kwwspecial._cli.main import main, runkww
from support import ROOT

MODULES = kww, models, fitting, io, series, stats
OBJECTS = {name: getattr(module, name) for module in MODULES for name in module.__all__}
PROGRAMS = {"kwwspecial": main, "runkww": runkww}
# What a block can need beyond the extra `test`. Each of these gives its page one more test.
LIBRARIES = re.compile(r"(?m)^(?:import|from) (dask|jax|numba|pandas|downstream)\b")
NUMBER = r"\d+\.\d+(?:e[+-]\d+)?"
ROUGHLY = doctest.register_optionflag("ROUGHLY")
DIRECTIVE = re.compile(r"(?m)^( *)\.\. (code-block|literalinclude):: (\S+)\n((?:\1 +.*\n|\n)*)")


class Checker(doctest.OutputChecker):
    """A command prints two digits of each error, and the last one depends on where a fit stops."""

    def check_output(self, want, got, optionflags):
        if not optionflags & ROUGHLY:
            return super().check_output(want, got, optionflags)
        parts = re.split(f"({NUMBER})", " ".join(want.split()))
        texts = [re.sub(r"(\\ )?(\\\.){3}(\\ )?", ".*?", re.escape(text)) for text in parts[::2]]
        match = re.fullmatch(f"({NUMBER})".join(texts), " ".join(got.split()))
        return bool(match) and all(map(self.is_near, parts[1::2], match.groups()))

    @staticmethod
    def is_near(shown, found):
        last_digit = 10.0 ** Decimal(shown).as_tuple().exponent
        return abs(float(found) - float(shown)) <= min(3.5 * last_digit, 0.1 * float(shown))


def run_command(line):
    program, *words = shlex.split(line)
    with contextlib.redirect_stderr(sys.stdout):
        assert PROGRAMS[program](words) == 0


def step(call, output, line):
    """Without an output in the page, any output will do."""
    return doctest.Example(call, output or "...", lineno=line, options={ROUGHLY: True})


def blocks(page):
    """Yield the language, the text and the line number of each block of code."""
    text = page.read_text("utf-8")
    for match in DIRECTIVE.finditer(text):
        _, directive, argument, body = match.groups()
        language, code = argument, textwrap.dedent(body).strip()
        if directive == "literalinclude":
            language = "cython" if argument.endswith(".pyx") else "python"
            code = (page.parent / argument).read_text("utf-8")
        yield language, code, text.count("\n", 0, match.start())


def steps(page):
    """Return all that a reader would paste, in order, each with the library that it needs."""
    found = [(one, None) for one in doctest.DocTestParser().get_examples(page.read_text("utf-8"))]
    # Other pages also tell how to install and to measure, which a test must not do.
    is_for_pasting = page.parent.name == "howto" or page.stem == "commands"
    for language, code, line in blocks(page):
        if language in ("sh", "console"):
            for part in code.splitlines() if language == "sh" else f"\n{code}".split("\n$ ")[1:]:
                command, _, output = part.partition("\n")
                if is_for_pasting or command.startswith("kwwspecial example"):
                    found.append((step(f"run_command({command!r})", output, line), None))
        elif is_for_pasting and language == "python":
            library = LIBRARIES.search(code)
            found.append((step(f"exec({code!r})", "", line), library and library[1]))
        elif is_for_pasting:
            assert language in ("cython", "text"), f"{page} has a block that no test runs"
    return sorted(found, key=lambda pair: pair[0].lineno)


def run(examples, name):
    """Return the variables that the examples leave behind."""
    plt.switch_backend("agg")
    test = doctest.DocTest(examples, {"run_command": run_command}, name, name, 0, None)
    failed, attempted = doctest.DocTestRunner(Checker()).run(test, clear_globs=False)
    plt.close("all")
    assert attempted
    assert not failed
    return test.globs


@pytest.fixture
def follow(monkeypatch, tmp_path):
    def follow(page, library=None):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("COLUMNS", "80")  # the pages show tables as in a terminal of this width
        return run([one for one, needed in steps(page) if needed in (None, library)], str(page))

    return follow


@pytest.mark.parametrize(
    ("output", "agrees"),
    [
        ("file\ntau = 8.14 +/- 0.13 ps  ok", True),
        ("file\ntau = 8.20 +/- 0.14 ps  ok", False),
        ("file\ntau = 8.12 +/- 0.20 ps  ok", False),
        ("file\ntau = 8.12 +/- 0.14 ps  doubtful", False),
    ],
)
def test_only_the_last_digit_of_a_command_may_differ(output, agrees):
    assert Checker().check_output("...\ntau = 8.12 +/- 0.14 ps ok\n", output, ROUGHLY) == agrees


@pytest.mark.parametrize("name", OBJECTS)
def test_docstring(name):
    run(doctest.DocTestParser().get_examples(OBJECTS[name].__doc__), name)


def test_the_quick_start():
    run(doctest.DocTestParser().get_examples(kww.__doc__), "kwwspecial")


@pytest.mark.parametrize(
    ("page", "library"),
    [
        pytest.param(page, library, id=f"{page.parent.name}/{page.stem}-{library or 'plain'}")
        for page in sorted(ROOT.glob("docs/**/*.rst"))
        for library in dict.fromkeys(needed for _, needed in steps(page))
    ],
)
def test_page(follow, page, library):
    if library == "downstream":
        pytest.skip("this needs a compiler, so integration/test_compiled_callers.py covers it")
    if library:
        pytest.importorskip(library, reason=f"{library} comes with the extra 'integration'")
    follow(page, library)


def test_the_recipes_for_a_model_of_ones_own_find_the_truth(follow):
    found = follow(ROOT / "docs" / "howto" / "dielectric.rst")
    truths = {
        "with_cole_cole": {"tau": 0.01, "beta": 0.6, "cc_tau": 2e-6, "cc_alpha": 0.45, "c": 3},
        "with_dipoles": {"tau": 1e-4, "beta": 1 / 3, "amplitude": 0.1, "c": 15},
    }
    for recipe, truth in truths.items():
        for name, value in truth.items():
            fitted = found[recipe].params[name]
            assert abs(fitted.value - value) < 3 * fitted.stderr < 0.15 * value, (recipe, name)


def test_the_recipe_for_a_rotation_convolves_rightly(follow):
    """At beta = 1, the rates of the two decays add up."""
    found = follow(ROOT / "docs" / "howto" / "neutron.rst")
    x = found["vanadium"].energy
    expected = found["resolution"].convolve(x - 0.003, 1 / (1 / 30 + 1 / 3), 1)
    assert found["rotating"](x, 1, 0.003, 30, 1, 3, 0) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", OBJECTS)
def test_the_reference_lists_every_public_name(name):
    listed = " ".join(path.read_text("utf-8") for path in ROOT.glob("docs/reference/*.rst"))
    assert re.search(rf"(?m)(^ +|:: ){name}(\(|$)", listed)
