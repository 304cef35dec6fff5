"""Fit one spectrum, and judge the result."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from .problem import Fit, Measurement, Problem

_VAGUE = 0.3  # beyond this share of tau or beta, a standard error is no guide


@contextmanager
def recording(category: type[Warning]) -> Iterator[list[str]]:
    """Collect the texts of the warnings of one category; the list is filled at the end."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield texts
    texts += dict.fromkeys(str(one.message) for one in caught if one.category is category)


def descend(problem: Problem, params: Any) -> tuple[Any, list[str]]:
    """Return lmfit's result, and the model's warnings about it."""
    with recording(RuntimeWarning) as doubts, np.errstate(all="ignore"):
        result = problem.model.fit(problem.data, params, problem.weights, x=problem.x)
    if not np.isfinite(result.chisqr):
        raise ValueError("the fit does not converge; choose a range with one clear peak")
    return result, doubts


@contextmanager
def failing_alone(fit: Fit) -> Iterator[None]:
    """One bad spectrum does not stop the rest."""
    try:
        yield
    except (ValueError, ArithmeticError) as error:
        fit.failure, fit.result, fit.values, fit.goodness = str(error), None, {}, np.nan


def guess(problem: Problem, held: dict[str, float]) -> Any:
    """Return starting parameters, with some held at these values."""
    fixed = {name: {"value": value, "vary": False} for name, value in held.items()}
    with recording(RuntimeWarning):
        return problem.model.guess(problem.data, problem.x, weights=problem.weights, **fixed)


def reordered(params: Any, prefixes: list[str], order: Sequence[str], names: list[str]) -> Any:
    """Return a copy in which the lines have taken the named values from those in `order`."""
    moved = params.copy()
    for prefix, source in zip(prefixes, order, strict=True):
        for name in names:
            moved[prefix + name].max = params[source + name].max
            moved[prefix + name].value = params[source + name].value
    return moved


def slowest_first(params: Any, prefixes: list[str]) -> list[str]:
    return sorted(prefixes, key=lambda prefix: -params[f"{prefix}tau"].value)


def solve(fit: Fit, measurement: Measurement, beta: float | None) -> None:
    prefixes = measurement.prefixes
    with failing_alone(fit):
        problem = fit.problem = fit.prepare()
        betas = {f"{prefix}beta": beta for prefix in prefixes} if beta else {}
        result, doubts = descend(problem, guess(problem, betas))
        order = slowest_first(result.params, prefixes)
        if order != prefixes:  # two processes have passed each other
            params = reordered(result.params, prefixes, order, ["amplitude", "tau", "beta"])
            result, doubts = descend(problem, params)
        judge(fit, measurement, result, doubts, {})


def _could_be_far_out(problem: Problem, result: Any, name: str) -> bool:
    """Whether a tau far outside the window fits within three standard errors.

    A flank with some noise can look like the start of a peak, and then has a small error.
    """
    tau = result.params[name]
    far = problem.far_out(tau.value)
    if far is None or tau.stderr < 0.02 * tau.value:  # noise does not feign so sharp a peak
        return False
    held = {key: p.value for key, p in result.params.items() if not (p.vary or p.expr)}
    try:
        other = descend(problem, guess(problem, held | {name: far}))[0]
    except ValueError:
        return False
    return bool(other.chisqr < result.chisqr + 3**2 * result.redchi)


def judge(
    fit: Fit, measurement: Measurement, result: Any, doubts: list[str], added: dict[str, float]
) -> None:
    """Fill in the row. `added` has variances from outside this fit, by lmfit's names."""
    assert fit.problem
    fit.result, fit.goodness = result, fit.problem.goodness(result)
    fit.values, fit.at_bound = {}, []
    for name, source, _, factor in measurement.parameters:
        if source not in result.params:
            continue
        parameter = result.params[source]
        own = np.nan if parameter.stderr is None else parameter.stderr
        error = np.hypot(own, np.sqrt(added.get(source, 0)))
        fit.values[name] = parameter.value * factor, error * factor
        if parameter.vary and not parameter.min < parameter.value < parameter.max:
            fit.at_bound.append(name)

    names = {shown.source: shown.name for shown in measurement.parameters}
    doubts = [re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text) for text in doubts]
    mentioned = set(re.findall(r"\w+", " ".join(doubts)))
    for source, name in names.items():
        if name.rstrip("23") not in ("tau", "beta") or name in mentioned:
            continue
        value, error = fit.values[name]
        if not error <= _VAGUE * value:
            doubts.append(f"the data hardly determine {name}")
        elif name.startswith("tau") and _could_be_far_out(fit.problem, result, source):
            doubts.append(f"the data do not determine {name}; its peak may lie far outside them")
        elif name in fit.at_bound:
            doubts.append(f"{name} is at the end of its range; the model does not suit")
    fit.doubts = [*fit.problem.doubts, *doubts]
    if advice := fit.problem.advice_on_a_miss(result):
        if not result.params["beta"].vary:
            advice += ", or drop --beta"
        fit.doubts.append(f"the fit misses the data; {advice}")
