"""Report a domain error in the way that scipy.special.errstate asks for."""

import sys
import warnings

from .._constants import LEAST_B, MOST_B


def range_rule(name: str) -> str:
    return f"{name} must lie in {LEAST_B:g} <= {name} <= {MOST_B:g}"


def report_domain_error(function: str, causes: list[str], stacklevel: int) -> None:
    """Raise, warn or stay silent. `stacklevel` is what the caller would give `warnings.warn`."""
    # Nobody can have left the default, which is silence, without importing scipy.special.
    special = sys.modules.get("scipy.special")
    if special is None or not hasattr(special, "geterr"):
        return
    action = special.geterr()["domain"]
    message = f"kwwspecial/{function}: domain error: {'; '.join(causes)}"
    if action == "raise":
        raise special.SpecialFunctionError(message)
    if action == "warn":
        warnings.warn(message, special.SpecialFunctionWarning, stacklevel=stacklevel + 1)
