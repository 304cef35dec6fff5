"""Sphinx configuration. The manual documents the installed package, and needs no network."""

import inspect
import re
from typing import Any

import numpy as np
from sphinx.application import Sphinx

import kwwspecial

project = "kwwspecial"
author = "the kwwspecial developers"
copyright = f"2026, {author}"
release = version = kwwspecial.__version__

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "numpydoc",
    "sphinx-mathjax-offline",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.doctest",
    "sphinx_copybutton",
]
default_role = "py:obj"
templates_path = ["_templates"]
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
numpydoc_show_class_members = False
numpydoc_use_plots = True
copybutton_prompt_text = r">>> |\.\.\. |\.\.\.$|\$ "
copybutton_prompt_is_regexp = True

plot_formats = [("png", 130)]
plot_include_source = True
plot_html_show_formats = False
plot_html_show_source_link = False
plot_apply_rcparams = True
plot_rcparams = {"figure.constrained_layout.use": True, "figure.figsize": (6, 3.3)}

html_theme = "pydata_sphinx_theme"
html_title = f"kwwspecial {release}"
html_show_sourcelink = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_sidebars: dict[str, list[str]] = {
    page: [] for page in ("start", "background", "algorithms", "accuracy", "speed", "contributing")
}
html_theme_options = {
    "header_links_before_dropdown": 8,
    "navbar_persistent": ["search-button"],
    "secondary_sidebar_items": [],
}

man_pages = [
    ("man/library", "kwwspecial", "Fourier transform of the stretched exponential", [], 3),
    ("reference/commands", "kwwspecial", "test programs for the KWW transforms", [], 1),
]


def _name_arguments(
    _: Sphinx, what: str, name: str, obj: Any, *rest: Any
) -> tuple[str, None] | None:
    """Older NumPy calls a ufunc's arguments x1, x2; take their names from the docstring."""
    if what == "function" and isinstance(obj, np.ufunc):
        names = re.findall(r"^(\w+) : array_like", obj.__doc__ or "", re.MULTILINE)
        return f"({', '.join(names)}, /, out=None)", None
    return None


def _drop_signature(
    _: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]
) -> None:
    if isinstance(obj, np.ufunc):
        lines[:] = inspect.cleandoc(obj.__doc__ or "").split("**kwargs)\n\n", 1)[1].splitlines()


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _name_arguments, priority=100)
    app.connect("autodoc-process-docstring", _drop_signature, priority=100)
