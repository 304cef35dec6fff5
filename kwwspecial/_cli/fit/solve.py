"""Fit one spectrum, and judge the result."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .problem import Fit, Measurement, Problem

# The data do not determine a parameter whose error is above this share of its value.
_VAGUE = {"tau": 1.0, "beta": 0.5}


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


def solve(fit: Fit, measurement: Measurement, beta: float | None) -> None:
    prefixes = measurement.prefixes
    with failing_alone(fit):
        problem = fit.problem = fit.prepare()
        fixed = {f"{prefix}beta": {"value": beta, "vary": False} for prefix in prefixes if beta}
        with recording(RuntimeWarning):
            params = problem.model.guess(problem.data, problem.x, weights=problem.weights, **fixed)
        result, doubts = descend(problem, params)
        by_time = sorted(prefixes, key=lambda prefix: -result.params[f"{prefix}tau"].value)
        if by_time != prefixes:  # two processes have passed each other
            params = result.params.copy()
            for prefix, source in zip(prefixes, by_time, strict=True):
                for name in ("amplitude", "tau", "beta"):
                    old = result.params[source + name]
                    params[prefix + name].max = old.max
                    params[prefix + name].value = old.value
            result, doubts = descend(problem, params)
        judge(fit, measurement, result, doubts, {})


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
    for name, (value, error) in fit.values.items():
        share = _VAGUE.get(name.rstrip("23"))
        if share and name not in mentioned and not error <= share * value:
            doubts.append(f"the data do not determine {name}")
        elif share and name not in mentioned and name in fit.at_bound:
            doubts.append(f"{name} is at the end of its range; the model does not suit")
    fit.doubts = [*fit.problem.doubts, *doubts]
    if advice := fit.problem.advice_on_a_miss(result):
        if not result.params["beta"].vary:
            advice += ", or drop --beta"
        fit.doubts.append(f"the fit misses the data; {advice}")
