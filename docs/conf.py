"""Sphinx configuration. The manual documents the installed package, and needs no network."""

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
smartquotes = False  # eps' and eps'' are no quotations
doctest_global_cleanup = "import matplotlib.pyplot as plt; plt.close('all')"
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
    page: []
    for page in [
        "start",
        "background",
        "algorithms",
        "convolution",
        "accuracy",
        "speed",
        "contributing",
    ]
}
html_theme_options = {
    "header_links_before_dropdown": 9,
    "navbar_persistent": ["search-button"],
    "secondary_sidebar_items": [],
}

man_pages: list[tuple[str, str, str, list[str], int]] = [
    ("man/library", "kwwspecial", "Fourier transform of the stretched exponential", [], 3),
    ("reference/commands", "kwwspecial", "fit KWW spectra, and test the transforms", [], 1),
]


def setup(app: Sphinx) -> None:
    """Autodoc reads a ufunc's signature itself, and fails on the one that numpydoc offers."""
    for listener in list(app.events.listeners["autodoc-process-signature"]):
        if listener.handler.__module__.startswith("numpydoc"):
            app.disconnect(listener.id)
