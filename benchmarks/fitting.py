"""A fit without starting values, over the same with lmfit's Lorentzian and no resolution."""

from typing import Any

import lmfit
import numpy as np
from lmfit.models import LinearModel, LorentzianModel

from benchmarks.timing import print_table, ratio, rng, show
from kwwspecial import fitting, models


def _costs(size: int) -> list[str]:
    x = np.linspace(-1, 1, size)
    resolution = models.SmoothResolution(x, np.exp(-0.5 * (x / 0.04) ** 2))
    ours, lorentzian = fitting.SpectrumModel(resolution), LorentzianModel()

    def new_counts() -> Any:
        tau, beta = rng.uniform([4, 0.6], [12, 1])
        return rng.poisson(3000 * resolution.convolve(x - 0.003, tau, beta) + 50).astype(float)

    def fit(line: lmfit.Model, counts: Any) -> None:
        params = line.guess(counts, x) + lmfit.create_params(intercept=0, slope=0)
        (line + LinearModel()).fit(counts, params, x=x, weights=counts**-0.5)

    def fit_sum(_: Any, counts: Any) -> None:
        model = ours + LinearModel()
        model.fit(counts, model.guess(counts, x), x=x, weights=counts**-0.5)

    calls = [lambda _, y: ours.guess(y, x), lambda _, y: fit(ours, y), fit_sum]
    ratios = [ratio(call, x, new_counts, lambda _, y: fit(lorentzian, y)) for call in calls]
    return [f"{size:,}", *map(show, ratios)]


def report() -> None:
    header = ["points", "guess", "guess and fit", "the sum's guess and fit"]
    print_table("A line and a linear background", [header, *map(_costs, (80, 500, 2000))])
