"""Import, CPU levels and stubs."""

import pydoc
import re

import pytest

import kwwspecial as kww
from kwwspecial._tables.engine import LEVELS, supported_levels
from support import DIGEST, ROOT, UFUNCS, run_python
from tools.codegen import loops

LEVEL_TESTS = [
    "accuracy",
    "fp_state",
    "laplace",
    "logs_and_inverses",
    "fuzz",
    "identical_bits",
    "properties",
    "smooth_resolution",
    "stack",
    "susceptibility_gradient",
    "ufuncs",
]


def require(level):
    if level not in supported_levels:
        pytest.skip(f"this CPU lacks the level {level}")


def test_avx2_and_avx512_give_the_same_bits(tmp_path):
    require("avx512")
    digests = [
        run_python(DIGEST, cwd=tmp_path, KWWSPECIAL_CPU=x).stdout for x in ("avx2", "avx512")
    ]
    assert digests[0] == digests[1] != ""


@pytest.mark.parametrize("level", [name for name in LEVELS if name != kww.cpu_level()])
def test_the_other_cpu_levels(level, tmp_path):
    require(level)
    program = "import kwwspecial; print(kwwspecial.cpu_level())"
    assert run_python("-c", program, cwd=tmp_path, KWWSPECIAL_CPU=level).stdout == level + "\n"
    files = [next(ROOT.glob(f"tests/**/test_{name}.py")) for name in LEVEL_TESTS]
    result = run_python(
        "-m", "pytest", "-q", "-p", "no:cacheprovider", *files, cwd=ROOT, KWWSPECIAL_CPU=level
    )
    assert " passed" in result.stdout


def test_an_unknown_level_is_a_clear_error(tmp_path):
    result = run_python("-c", "import kwwspecial", cwd=tmp_path, check=False, KWWSPECIAL_CPU="mmx")
    assert "ImportError: KWWSPECIAL_CPU='mmx' is not a known CPU level" in result.stderr


def test_a_level_of_another_family_is_a_clear_error(tmp_path):
    level = "avx2" if "neon" in supported_levels else "neon"
    result = run_python("-c", "import kwwspecial", cwd=tmp_path, check=False, KWWSPECIAL_CPU=level)
    assert f"is not supported by this CPU; choose from {supported_levels[0]}" in result.stderr


def test_import_leaves_scipy_alone(tmp_path):
    program = """
import sys, kwwspecial
print(kwwspecial.kwwc(1.0, 3.0), "scipy" in sys.modules, kwwspecial.models.mean_time(2, 1))
"""
    result = run_python("-c", program, cwd=tmp_path)
    assert (result.stdout, result.stderr) == ("nan False 2.0\n", "")


def test_the_source_folder_says_what_to_do():
    result = run_python("-S", "-c", "import kwwspecial", cwd=ROOT, check=False)
    assert "ImportError: kwwspecial cannot be imported from its source folder" in result.stderr


def test_the_stubs_follow_the_function_table():
    for path, text in loops.stubs().items():
        assert path.read_text() == text


def test_dir_lists_the_modules_that_load_on_demand(tmp_path):
    program = "import kwwspecial; print({'models', 'stats'} <= set(dir(kwwspecial)))"
    assert run_python("-c", program, cwd=tmp_path).stdout == "True\n"


@pytest.mark.parametrize("name", UFUNCS)
def test_help_names_the_arguments(name):
    assert re.search(
        rf"{name}\(([wpsu], b|b),", pydoc.render_doc(getattr(kww, name), renderer=pydoc.plaintext)
    )
