"""What a result holds. The table, the text and the figure are made from it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._data import TECHNIQUES
from .._data.technique import Technique
from .._model.laws import ProcessLaw, process_laws
from .._model.model import Model, stored_model
from .alternative import Alternative
from .fit import Fit


@dataclass(frozen=True, eq=False, repr=False)
class Contents:
    """`Result` describes the fields. Stored results hold them by name."""

    fits: tuple[Fit, ...]
    shared: dict[str, tuple[float, float]]
    law: str | None
    separate: tuple[Fit, ...]
    units: dict[str, str]
    sources: tuple[str, ...]
    noise: str
    files: tuple[Path, ...]
    laws: tuple[str | None, ...] = ()
    model_errors: dict[str, float] = field(default_factory=dict)
    suggestion: Alternative | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 0.4 had no model errors."""
        vars(self).update({"model_errors": {}} | state)


def model_of(result: Contents) -> Model:
    return stored_model(result.fits[0].kind, result.fits[0].terms, result.units)


def technique_of(result: Contents) -> type[Technique]:
    return TECHNIQUES[result.fits[0].kind]


def laws_of(result: Contents) -> list[ProcessLaw]:
    """Version 0.4 stored only `law`."""
    return process_laws(result.laws or [result.law]) if result.shared else []
