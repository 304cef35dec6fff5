# Written by tools/codegen/loops.py from functions.py. Do not edit.

from . import fitting as fitting
from . import io as io
from . import models as models
from . import series as series
from . import stats as stats
from ._status import Status as Status
from ._ufuncs.registry import *  # noqa: F403

__version__: str
__all__ = [
    "Status",
    "cpu_level",
    "kww__hig",
    "kww__low",
    "kww__mid",
    "kww_diagnose",
    "kwwc",
    "kwwc_grad",
    "kwwc_hig",
    "kwwc_lim_hig",
    "kwwc_lim_low",
    "kwwc_low",
    "kwwc_mid",
    "kwwchi",
    "kwwchi_grad",
    "kwwf",
    "kwwl",
    "kwwp",
    "kwwp_grad",
    "kwwp_hig",
    "kwwp_lim_hig",
    "kwwp_lim_low",
    "kwwp_low",
    "kwwp_mid",
    "kwwpc",
    "kwwpcinv",
    "kwwpinv",
    "kwwr",
    "kwws",
    "kwws_grad",
    "kwws_hig",
    "kwws_lim_hig",
    "kwws_lim_low",
    "kwws_low",
    "kwws_mid",
    "log_kwwc",
    "log_kwwpc",
]

def cpu_level() -> str: ...
