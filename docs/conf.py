"""Sphinx configuration. The manual documents the installed package, and needs no network."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

import kwwspecial
from kwwspecial._cli.example.simulation import SIMULATIONS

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
    "sphinx_copybutton",
]
smartquotes = False  # eps' and eps'' are no quotations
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
        "errors",
        "accuracy",
        "speed",
        "contributing",
    ]
}
html_theme_options = {
    "header_links_before_dropdown": 8,
    "navbar_persistent": ["search-button"],
    "secondary_sidebar_items": [],
}

man_pages: list[tuple[str, str, str, list[str], int]] = [
    ("man/library", "kwwspecial", "Fourier transform of the stretched exponential", [], 3),
    ("reference/commands", "kwwspecial", "fit KWW spectra, and test the transforms", [], 1),
]


def write_example_files(app: Sphinx, config: Config) -> None:
    """Let the figures run in a folder with the files of `kwwspecial example`."""
    folder = Path(app.doctreedir, "example")
    folder.mkdir(parents=True, exist_ok=True)
    for simulate in SIMULATIONS.values():
        for file in simulate():
            (folder / file.name).write_bytes(file.content())
    config.plot_working_directory = str(folder)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", write_example_files)
    # Autodoc reads a ufunc's signature itself, and fails on the one that numpydoc offers.
    for listener in list(app.events.listeners["autodoc-process-signature"]):
        if listener.handler.__module__.startswith("numpydoc"):
            app.disconnect(listener.id)
