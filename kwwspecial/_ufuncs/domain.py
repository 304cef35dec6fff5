"""Report a domain error in the way that scipy.special.errstate asks for."""

import sys
import warnings

from .._constants import LEAST_B, MOST_B


def range_rule(name: str, below_one: bool = False) -> str:
    upper_limit = "< 1" if below_one else f"<= {MOST_B:g}"
    return f"{name} must lie in {LEAST_B:g} <= {name} {upper_limit}"


def warn_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn in the name of the nearest frame outside this package, and outside lmfit."""
    frame, level, inside = sys._getframe(), 1, ("kwwspecial.", "lmfit.")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(inside):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def report_domain_error(function: str, causes: list[str]) -> None:
    """Raise, warn or stay silent."""
    # Nobody can have left the default, which is silence, without importing scipy.special.
    special = sys.modules.get("scipy.special")
    if special is None or not hasattr(special, "geterr"):
        return
    action = special.geterr()["domain"]
    message = f"kwwspecial/{function}: domain error: {'; '.join(causes)}"
    if action == "raise":
        raise special.SpecialFunctionError(message)
    if action == "warn":
        warn_caller(message, special.SpecialFunctionWarning)
