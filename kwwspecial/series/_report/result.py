"""The fits of a whole measurement."""

import functools
import importlib
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._solve.separate import Progress, silently
from .contents import Contents
from .outputs import output_path, require_csv_name, require_replaceable
from .printed import comparison_table, table_lines, terminal_width
from .table import columns, write_csv
from .text import as_html, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def require_matplotlib() -> None:
    try:
        importlib.import_module("matplotlib")
    except ImportError as error:
        message = "a figure needs Matplotlib; install it with 'pip install matplotlib'"
        raise ModuleNotFoundError(message, name="matplotlib") from error


@dataclass(frozen=True, eq=False, repr=False)
class Result(Contents):
    """The fits of all spectra of a measurement. It prints as a table, and it can be pickled.

    Attributes
    ----------
    fits : tuple of Fit
        The fit of each spectrum, in the order in which the spectra were read.
    shared : dict
        The value and the standard error of each parameter that all spectra share: beta if it is
        shared, and the parameters of the law.
    law : str or None
        The law that tau follows. With several processes, it is that of the first one.
    separate : tuple of Fit
        The fit of each spectrum by itself. Without shared parameters, it is the same as `fits`.
    units : dict
        The unit of each parameter in the table and in `shared`.
    sources : tuple of str
        How each file was read.
    noise : str
        What was found about the noise of the data. It is "" for plain weights.
    files : tuple of pathlib.Path
        The files that were read. `to_csv` and `plot` refuse to overwrite them.
    laws : tuple of str or None
        The law of each process.
    model_errors : dict
        The :ref:`model error <model-error>` of each entry of `shared`.
    suggestion : Alternative or None
        The other model that would help the most doubtful fits, if there is one.

    Examples
    --------
    >>> import numpy as np
    >>> from kwwspecial import io, series
    >>> f = np.geomspace(1, 1e6, 25)
    >>> losses = [(1 / (1 - 2j * np.pi * f * tau)).imag for tau in (1e-3, 1e-4)]
    >>> result = series.fit_dielectric([io.Sweep(f, None, loss) for loss in losses])
    >>> print(result.table["tau"].round(7), result.units["tau"], result.table["status"])
    [0.001  0.0001] s ['ok', 'ok']
    """

    @functools.cached_property
    def table(self) -> dict[str, Any]:
        """The columns of the CSV file by name, as ``pandas.DataFrame`` takes them.

        Numbers are arrays, with NaN where a value is missing. Texts are lists.
        """
        return columns(self)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write `table` as a CSV file.

        An existing file is replaced only by a complete one, and never if it holds a measurement.
        """
        target = output_path(path, "pandas.DataFrame(result.table).to_csv(file)")
        require_csv_name(target)
        require_replaceable(target, self.files)
        write_csv(self, target)

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, progress: Progress | None = None
    ) -> "Figure":
        """Draw an overview of all spectra, and below it each fit with its residuals.

        Parameters
        ----------
        path : path-like, optional
            Where to save the figure. The suffix sets the format, and a PDF file gets as many pages
            as it needs. Without a path, the figure belongs to pyplot, so ``plt.show()`` shows it.
        progress : callable, optional
            A function like ``tqdm.tqdm``, which shows the progress of the drawing.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, or its first page. Without a path, it has only the overview if there are
            more than 200 spectra.
        """
        require_matplotlib()
        from . import figure

        if path is None:
            return figure.on_screen(self, progress or silently)
        target = output_path(path, "result.plot().savefig(file)")
        require_replaceable(target, self.files)
        return figure.save(self, target, progress or silently)

    def comparison(self) -> str:
        """Return a table of tau, beta and the goodness of each spectrum with each alternative."""
        return "\n".join(table_lines(comparison_table(self), terminal_width()))

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
