from . import models as models
from ._status import Status as Status
from ._ufuncs.registry import *  # noqa: F403

__version__: str

def cpu_level() -> str: ...
