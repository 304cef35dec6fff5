"""A user's compiler flags give a right build, or a stop that says why."""

import os
import platform
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from kwwspecial._tables.engine import supported_levels
from support import DIGEST, ROOT, WINDOWS, run_python

pytestmark = pytest.mark.skipif(WINDOWS, reason="these builds use the flags and tools of Linux")

IS_X86 = platform.machine() == "x86_64"
on_x86 = pytest.mark.skipif(not IS_X86, reason="these instructions and flags are x86's")

HARMFUL = (
    "-Ofast -ffast-math -funsafe-math-optimizations -ffinite-math-only -fassociative-math "
    "-freciprocal-math -fno-signed-zeros -ffp-contract=fast -fsingle-precision-constant "
)
if IS_X86:
    HARMFUL += "-mfpmath=387 -march=sapphirerapids -mavx2 -mavx512f -mbmi2 -mno-fma"
else:
    HARMFUL += "-march=armv8.4-a+sve -mlow-precision-div -mlow-precision-sqrt"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    command = ["-m", "pip", "install", "--no-deps", "--target", folder, ROOT]
    run_python(*command, cwd=folder, CFLAGS=HARMFUL, LDFLAGS=HARMFUL)
    return folder


def refusal(folder, *options, flags=""):
    """Return what Meson prints as it stops. pip would only add the time to fetch the tools."""
    command = ["-m", "mesonbuild.mesonmain", "setup", *options, folder / "build", ROOT]
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]  # for Cython
    result = run_python(*command, cwd=folder, check=False, CFLAGS=flags, LDFLAGS=flags, PATH=path)
    assert result.returncode != 0
    return result.stdout + result.stderr


def with_build(folder, *arguments, **environment):
    """-S keeps out the import hook of an editable install."""
    path = ":".join([str(folder), *(entry for entry in sys.path if entry.endswith("-packages"))])
    return run_python("-S", *arguments, cwd=folder, PYTHONPATH=path, **environment).stdout


@pytest.mark.parametrize("level", supported_levels)
def test_the_bits_are_the_same(built, level):
    expected = run_python(DIGEST, cwd=built.parent, KWWSPECIAL_CPU=level).stdout
    assert with_build(built, DIGEST, KWWSPECIAL_CPU=level) == expected


def test_the_import_leaves_subnormals_alone(built):
    program = "import kwwspecial.models as m; x = 1e-308; print(m.__file__, x / 2 * 2 > 0)"
    path, gradual = with_build(built, "-c", program).split()
    assert Path(path).is_relative_to(built)
    assert gradual == "True"


@on_x86
def test_a_level_is_what_its_name_says(built):
    modules = list(built.rglob("*.so"))
    assert len(modules) > 10
    for module in modules:
        code = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", module], text=True)
        level = module.name.split(".")[0]
        assert bool(re.search(r"%zmm|%k[0-7]", code)) == (level == "avx512"), module
        assert bool(re.search(r"\tv[a-z]+ +\S*%[xy]mm", code)) == level.startswith("avx"), module
        assert not re.search(r"\t(s[ah][lr]x|mulx|lzcnt) ", code), module


@on_x86
@pytest.mark.parametrize(
    ("flags", "cause"),
    [("-mpc64", "precision of the x87 unit"), ("-mlong-double-128", "long double is not the type")],
)
def test_what_cannot_be_undone_stops_the_build(tmp_path, flags, cause):
    assert cause in refusal(tmp_path, flags=flags)


@pytest.mark.parametrize(
    ("system", "family", "advice"),
    [
        ("windows", "x86_64", "must be built with the GCC of MinGW-w64"),
        ("windows", "x86", "Use a 64-bit Python"),
        ("darwin", "aarch64", "in a Linux container"),
        ("linux", "ppc64", "this is linux on ppc64"),
    ],
)
def test_another_system_is_told_what_to_use(tmp_path, system, family, advice):
    """The cross file names no compiler: the advice must come before one is looked for."""
    machine = f"system = '{system}'\ncpu_family = '{family}'\ncpu = 'any'\nendian = 'little'"
    (tmp_path / "cross.ini").write_text(f"[host_machine]\n{machine}\n")
    assert advice in refusal(tmp_path, "--cross-file", tmp_path / "cross.ini")
