"""Check the options that the user has given. Each error names the option, and says what to pass."""

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._constants import LEAST_B, MOST_B
from .._ufuncs.domain import range_rule
from ..io import InputError
from ._model.laws import LAWS, ProcessLaw, process_laws
from ._model.model import MOST_EXTRAS, Model
from ._model.term import TERMS
from ._solve.separate import Progress, silently

Beta = float | str | None
_FREE = "free"  # the command's word for None


def _shown(value: object) -> str:
    """An array or a table is named by its type."""
    text = repr(value)
    return text if len(text) < 40 and not hasattr(value, "ndim") else type(value).__name__


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and value == value


def limit(name: str, value: Any, default: float) -> float:
    if value is None:
        return default
    if not _is_number(value):
        raise InputError(f"{name} must be a plain number, not {_shown(value)}")
    return float(value)


def choice(name: str, value: Any, allowed: Iterable[Any], advice: str = "") -> Any:
    """Return the allowed value that equals this one."""
    if getattr(value, "ndim", 0) == 0:  # an array would be compared element by element
        for one in allowed:
            if value == one:
                return one
    *first, last = map(repr, allowed)
    listing = f"{', '.join(first)} or {last}" if first else last
    raise InputError(f"{name} must be {listing}, not {_shown(value)}{advice}")


def switch(name: str, value: Any) -> bool:
    return value is not None and choice(name, value, (True, False))


def _is_list(value: object) -> bool:
    is_array = getattr(value, "ndim", 0) == 1
    return is_array or (isinstance(value, Sequence) and not isinstance(value, str | bytes))


def extra_terms(kind: str, extra: Any) -> list[str]:
    given = list(extra) if _is_list(extra) else [] if extra is None else [extra]
    offered = [tag for (own, tag), term in TERMS.items() if own == kind and term.is_extra]
    if len(given) > MOST_EXTRAS:
        raise InputError(f"extra can have at most {MOST_EXTRAS} terms, not {len(given)}")
    return [choice(f"in a {kind} fit, an extra term", tag, offered) for tag in given]


def _for_each_process(name: str, values: Any, count: int) -> list[Any]:
    if len(values) != count:
        raise InputError(
            f"a list for {name} needs one entry for each KWW process, but it has {len(values)}, "
            f"and the model has {count}"
        )
    return list(values)


def _beta(value: Any) -> Beta:
    if _is_number(value) and LEAST_B <= value <= MOST_B:
        return float(value)
    if value is None or (isinstance(value, str) and value in ("shared", _FREE)):
        return None if value == _FREE else value
    raise InputError(f"{range_rule('beta')}, or be 'shared' or None, not {_shown(value)}")


def law_tag(value: Any) -> str | None:
    if value is None or (isinstance(value, str) and value in (*LAWS, _FREE)):
        return None if value == _FREE else value
    raise InputError(f"law must be one of {', '.join(LAWS)}, not {_shown(value)}")


@dataclass
class Options:
    """Those that all kinds of measurement have, after they have been checked."""

    model: Model
    betas: list[Beta]
    law_tags: tuple[str | None, ...]
    is_plain: bool
    tries_all: bool
    """Whether all alternatives are tried."""
    temperatures: tuple[float, float]
    progress: Progress
    fixed: dict[str, float] = field(default_factory=dict)
    """The parameters that are held, by name."""

    @property
    def laws(self) -> list[ProcessLaw]:
        return process_laws(self.law_tags)


def checked(model: Model, given: Mapping[str, Any]) -> Options:
    """`given` has the arguments of a public function by name."""
    count, beta, law = len(model.processes), given["beta"], given["law"]
    betas = _for_each_process("beta", beta, count) if _is_list(beta) else [beta] * count
    laws = _for_each_process("law", law, count) if _is_list(law) else [law] + [None] * (count - 1)
    advice = "; to weight a neutron spectrum by numbers of your own, give its record those errors"
    weights = choice(
        "weights", given["weights"], ("auto", "plain"), advice * (model.kind == "neutron")
    )
    temperatures = limit("tmin", given["tmin"], -math.inf), limit("tmax", given["tmax"], math.inf)
    if not (given["progress"] is None or callable(given["progress"])):
        raise TypeError("progress must be a function such as tqdm.tqdm, or None")
    options = Options(
        model,
        list(map(_beta, betas)),
        tuple(map(law_tag, laws)),
        weights == "plain",
        switch("alternatives", given["alternatives"]) and weights != "plain",
        temperatures,
        given["progress"] or silently,
    )
    for process, value in zip(model.processes, options.betas, strict=True):
        if isinstance(value, float):
            options.fixed[process.beta.name] = value
    for number, form in options.laws:
        if model.kind not in form.kinds:
            raise InputError(f"the {form.title} does not apply to a {model.kind} measurement")
        if form.ties_mean_time and options.betas[number] is None:
            raise InputError(
                f"the {form.title} gives the mean time, which depends on beta, so beta must be "
                "the same in all spectra; give --beta shared, or fix it as in --beta 1"
            )
    return options
