"""Sphinx configuration. The manual documents the installed package, and needs no network."""

import inspect
import re
from typing import Any

import numpy as np
from docutils import nodes
from sphinx.application import Sphinx

import kwwspecial

project = "kwwspecial"
author = "the kwwspecial developers"
copyright = f"2026, {author}"
release = version = kwwspecial.__version__

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "sphinx-mathjax-offline",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.doctest",
    "sphinx.ext.napoleon",
]
default_role = "py:obj"
templates_path = ["_templates"]
autodoc_typehints = "none"
napoleon_use_rtype = False

plot_formats = [("png", 130)]
plot_html_show_formats = False
plot_html_show_source_link = False
plot_rcparams = {"figure.constrained_layout.use": True, "figure.figsize": (7.5, 3.6)}

html_theme = "pydata_sphinx_theme"
html_title = f"kwwspecial {release}"
html_show_sourcelink = False
html_sidebars: dict[str, list[str]] = {
    page: [] for page in ("start", "algorithms", "accuracy", "speed", "contributing")
}
html_theme_options = {"header_links_before_dropdown": 7, "navbar_persistent": ["search-button"]}

man_pages = [("index", "kwwspecial", "Fourier transform of the stretched exponential", author, 3)]


def _arguments(ufunc: np.ufunc) -> list[str]:
    return re.findall(r"^(\w+) : array_like", ufunc.__doc__ or "", re.MULTILINE)


def _name_arguments(
    _: Sphinx, what: str, name: str, obj: Any, *rest: Any
) -> tuple[str, None] | None:
    """NumPy calls a ufunc's arguments x1, x2; take their names from the docstring."""
    if what == "function" and isinstance(obj, np.ufunc):
        return f"({', '.join(_arguments(obj))}, /, out=None)", None
    return None


def _drop_generic_signature(
    _: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]
) -> None:
    if isinstance(obj, np.ufunc):
        lines[:] = inspect.cleandoc(obj.__doc__ or "").split("\n\n", 1)[1].splitlines()


def _unlink_man_page(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """A man page would print the target of each link within the manual."""
    if app.builder.name == "man":
        for link in list(doctree.findall(nodes.reference)):
            if link.get("internal"):
                link.replace_self(link.children)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _name_arguments, priority=100)
    app.connect("autodoc-process-docstring", _drop_generic_signature, priority=100)
    app.connect("doctree-resolved", _unlink_man_page)
