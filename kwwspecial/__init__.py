"""The Fourier transform of the stretched exponential exp(-t^b), as NumPy ufuncs.

``kwwc``, ``kwws`` and ``kwwf`` are the cosine, sine and complex transforms, ``kwwp`` and
``kwwpc`` the primitive and its complement, and ``kwwchi`` the susceptibility.
``kwwspecial.models`` has them in physical units, binned and convolved with a resolution;
``kwwspecial.fitting`` as lmfit models; and ``kwwspecial.stats`` as a distribution.
"""

import importlib as _importlib

try:
    from ._ufuncs import registry as _registry
except ImportError as error:
    if error.name != f"{__name__}._ufuncs":
        raise
    raise ImportError(
        "kwwspecial cannot be imported from its source folder, which has no compiled modules. "
        "Install it with 'pip install .', then start Python in another folder, or with -P."
    ) from None

from ._status import Status as Status
from ._tables.engine import level as _level
from ._ufuncs.registry import *  # noqa: F403

__version__: str = _registry.__version__
__all__ = [*_registry.__all__, "Status", "cpu_level"]


def cpu_level() -> str:
    """Return the CPU level in use: "baseline", "avx2" or "avx512".

    The best one that the machine supports is chosen at import, unless the environment
    variable ``KWWSPECIAL_CPU`` names another.

    Examples
    --------
    >>> import kwwspecial as kww
    >>> kww.cpu_level() in ("baseline", "avx2", "avx512")
    True
    """
    return _level


def __getattr__(name: str) -> object:
    if name in ("fitting", "io", "models", "stats"):  # on demand, since they need SciPy
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    # Not fitting: tools that visit every name would fail without lmfit.
    return sorted({*globals(), "io", "models", "stats"})
