"""What a result holds. The table, the text and the figure are made from it."""

from dataclasses import dataclass
from pathlib import Path

from .._data import TECHNIQUES
from .._data.technique import Technique
from .._model.laws import LAWS, Law
from .._model.model import Model, stored_model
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


def model_of(result: Contents) -> Model:
    tags = max(fit.terms for fit in result.fits)  # a failed fit may have none
    return stored_model(result.fits[0].kind, tags, result.units)


def technique_of(result: Contents) -> type[Technique]:
    return TECHNIQUES[result.fits[0].kind]


def law_of(result: Contents) -> type[Law] | None:
    return LAWS[result.law] if result.law and result.shared else None
