"""What a contributor is told who adds a function and leaves out a step."""

import shutil

import pytest

from tools.codegen import loops

ARGUMENTS = "w : array_like\nb : array_like\n"
EXAMPLE = "Examples\n--------\n>>> 1\n1\n"


@pytest.fixture
def generate(tmp_path, monkeypatch):
    """Generate the module with one more row in the function table, and this docstring for it."""
    shutil.copytree(loops.UFUNCS, tmp_path, dirs_exist_ok=True)
    monkeypatch.setattr(loops, "UFUNCS", tmp_path)

    def with_docstring(docstring):
        with (tmp_path / "functions.py").open("a") as file:
            print('FUNCTIONS["novel"] = table("COSINE")', file=file)
        if docstring:
            with (tmp_path / "docstrings.py").open("a") as file:
                print(f'DOCSTRINGS["novel"] = {docstring!r}', file=file)
        return loops.module("1.0")

    return with_docstring


@pytest.mark.parametrize(
    ("docstring", "advice"),
    [
        (None, r'novel has no docstring\. Add DOCSTRINGS\["novel"\]'),
        (ARGUMENTS, 'novel has no example. Add a section "Examples"'),
        ("w, b : array_like\n" + EXAMPLE, "novel takes 2 arguments, and its docstring names 0"),
    ],
)
def test_an_incomplete_docstring_says_what_to_add(generate, docstring, advice):
    with pytest.raises(SystemExit, match=advice):
        generate(docstring)


def test_the_arguments_are_named_by_the_docstring(generate):
    assert "name_arguments(novel, ['w', 'b'])" in generate(ARGUMENTS + EXAMPLE)
