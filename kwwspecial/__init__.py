"""The Fourier transform of the stretched exponential exp(-t^b), as NumPy ufuncs.

Quick start
-----------
``w`` is an angular frequency times the relaxation time, and ``b`` the exponent, from 0.1 to 2.

>>> import numpy as np
>>> from kwwspecial import kwwc, models
>>> kwwc([0.0, 1.0], 0.5)  # the cosine transform, which is the shape of a spectrum
array([2.        , 0.27051358])
>>> omega = 2 * np.pi * np.geomspace(1, 1e6, 31)  # from Hz to rad/s
>>> loss = 5 * models.susceptibility(omega, tau=1e-4, beta=0.6).imag  # tau in s

A fit needs no starting values. It takes files, or records made from arrays:

>>> from kwwspecial import io, series
>>> result = series.fit_dielectric(io.Sweep(omega / (2 * np.pi), None, loss))
>>> print("{tau:.2g} s, beta {beta:.2g}".format(**result.fits[0].values))
0.0001 s, beta 0.6

To do the same from the shell, see ``kwwspecial fit --help``.

Where to look
-------------
kwwc, kwws, kwwf    the cosine, sine and complex transform
kwwchi              the susceptibility: its imaginary part is the loss
kwwp, kwwpc         the integral of kwwc from 0 to w, and from w to infinity
kwwl, kwwr          the Laplace transform, and the density of the rates behind the decay
kwwspecial.models   the same in physical units, in bins, and convolved with a resolution
kwwspecial.series   the fit of a whole measurement: fit_neutron, fit_dielectric, fit_modulus
kwwspecial.fitting  lmfit models: SpectrumModel for neutrons, SusceptibilityModel, ModulusModel
kwwspecial.io       readers for neutron, dielectric and mechanical spectra
kwwspecial.stats    the symmetric stable distribution
"""

import sys as _sys


def _is_command() -> bool:
    """Whether this import starts one of our commands, as a script or with ``python -m``."""
    program = _sys.argv[0] if getattr(_sys, "argv", None) else ""
    if program == "-m" and len(_sys.orig_argv) >= len(_sys.argv):
        return _sys.orig_argv[-len(_sys.argv)].removeprefix("-m") == __name__
    name = program.replace("\\", "/").rpartition("/")[2]
    return name.removesuffix(".exe") in (__name__, "runkww")


def _end_quietly(kind: type[BaseException], error: BaseException, traceback: object) -> None:
    if issubclass(kind, KeyboardInterrupt):
        raise SystemExit(130)
    _sys.__excepthook__(kind, error, error.__traceback__)


# A command imports the package before its own code runs, so it cannot catch Ctrl-C at that time.
if _is_command():
    _sys.excepthook = _end_quietly

import importlib as _importlib
import signal as _signal


def _import_compiled() -> None:
    """Import NumPy and the compiled modules, and let Ctrl-C wait until that is done.

    The start-up code of a compiled module may drop a KeyboardInterrupt, turn it into an
    ImportError, or leave NumPy in a state from which it cannot be imported again.
    """
    interrupts = []

    def note(number: int, frame: object) -> None:
        interrupts.append(number)
        if len(interrupts) > 1:  # the import may hang
            raise KeyboardInterrupt

    is_ours = _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler
    try:
        if is_ours:
            _signal.signal(_signal.SIGINT, note)
    except ValueError:  # another thread than the main one, which gets no KeyboardInterrupt
        is_ours = False
    try:
        # With the limited API, each Cython module imports this, and crashes if that fails.
        _importlib.import_module("inspect")
        _importlib.import_module(f"{__name__}._ufuncs.registry")
    finally:
        if is_ours:
            _signal.signal(_signal.SIGINT, _signal.default_int_handler)
        if interrupts:
            raise KeyboardInterrupt from None


try:
    _import_compiled()
except ImportError as error:
    if error.name != f"{__name__}._ufuncs.registry":
        raise
    raise ImportError(
        "kwwspecial cannot be imported from its source folder, which has no compiled modules. "
        "Install it with 'pip install .', then start Python in another folder, or with -P."
    ) from None

from ._status import Status as Status
from ._tables.engine import level as _level
from ._ufuncs import registry as _registry
from ._ufuncs.registry import *  # noqa: F403

__version__: str = _registry.__version__
__all__ = [*_registry.__all__, "Status", "cpu_level"]


def cpu_level() -> str:
    """Return the CPU level in use: "baseline", "avx2" or "avx512", or on Arm "neon".

    The best one that the machine supports is chosen at import, unless the environment
    variable ``KWWSPECIAL_CPU`` names another.

    Examples
    --------
    >>> import kwwspecial as kww
    >>> kww.cpu_level() in ("baseline", "avx2", "avx512", "neon")
    True
    """
    return _level


def __getattr__(name: str) -> object:
    if name in ("fitting", "io", "models", "series", "stats"):  # on demand, since they need SciPy
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    # Not fitting: tools that visit every name would fail without lmfit.
    return sorted({*globals(), "io", "models", "series", "stats"})
