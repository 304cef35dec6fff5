"""The examples in the docstrings and in the manual's pages."""

import doctest
import re

import matplotlib.pyplot as plt
import pytest

import kwwspecial as kww
from kwwspecial import fitting, io, models, stats
from support import ROOT

OBJECTS = {name: getattr(m, name) for m in (kww, models, fitting, io, stats) for name in m.__all__}
PAGES = [path for path in sorted(ROOT.glob("docs/**/*.rst")) if ">>>" in path.read_text()]


def assert_examples_hold(text, name):
    plt.switch_backend("agg")
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    plt.close("all")
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", OBJECTS)
def test_docstring(name):
    assert_examples_hold(OBJECTS[name].__doc__, name)


def test_the_quick_start():
    assert_examples_hold(kww.__doc__, "kwwspecial")


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.stem)
def test_page(page, monkeypatch):
    monkeypatch.chdir(page.parent)  # as Sphinx does, for the files that a page reads
    assert_examples_hold(page.read_text(), page.name)


@pytest.mark.parametrize("name", OBJECTS)
def test_the_reference_lists_every_public_name(name):
    listed = " ".join(path.read_text() for path in ROOT.glob("docs/reference/*.rst"))
    assert re.search(rf"(?m)(^ +|:: ){name}(\(|$)", listed)
