"""`kwwspecial.series`: the cost of each spectrum, and how that of a joint fit grows."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from lmfit.models import LinearModel, LorentzianModel

from benchmarks.timing import print_table, rng
from kwwspecial import series
from tools.error_bars import simulate as sim

_ROUNDS = 5
_COUNT = 200
_COUNTS = (20, 200, 2000)


def _seconds(function: Callable[[], object]) -> float:
    start = time.process_time()
    function()
    return time.process_time() - start


def _lorentzian(points: int) -> float:
    """Return the time of lmfit's plain Lorentzian on a linear background, with its guess."""
    x, line, background = np.linspace(-1, 1, points), LorentzianModel(), LinearModel()
    model = line + background

    def fit(y: Any) -> object:
        start = line.guess(y, x) + background.make_params(slope=0, intercept=0)
        return model.fit(y, start, x=x, weights=y**-0.5)

    copies = rng.poisson(1000 / (1 + (x / 0.1) ** 2) + 20, (20, points))
    return _seconds(lambda: list(map(fit, copies))) / len(copies)


def _sweeps(count: int) -> list[list[Any]]:
    temperatures = np.linspace(200, 260, count)
    taus = 1e-13 * np.exp(1800 / (temperatures - 140))
    pairs = zip(taus, temperatures, strict=True)
    return [[sim.sweep(rng, sim.permittivity(tau), temperature=t) for tau, t in pairs]]


def _spectra(count: int) -> list[list[Any]]:
    """Twenty values of Q, which repeat in a longer series. Each spectrum has its own resolution."""
    qs = np.resize(np.linspace(0.5, 1.5, 20), count)
    samples = [sim.neutron_spectrum(rng, 30 / q**2, 1e5, q=q) for q in qs]
    return [samples, [sim.vanadium(rng, 1e5, q) for q in qs]]


def _written(path: Path, spectra: list[Any], title: str, fields: str) -> Path:
    tables = [np.transpose([getattr(one, name) for name in fields.split()]) for one in spectra]
    rows = [np.c_[np.full(len(table), 100 + n), table] for n, table in enumerate(tables)]
    np.savetxt(path, np.vstack(rows), "%.7g", header=title)
    return path


_KINDS: dict[str, tuple[Any, ...]] = {
    "dielectric": (
        series.fit_dielectric,
        _sweeps,
        "vft",
        "T/K f eps' eps''",
        "frequency storage loss",
    ),
    "neutron": (series.fit_neutron, _spectra, "power", "Q E S sigma", "energy intensity error"),
}


def _report_each(folder: Path) -> None:
    rows = [
        [
            "kind",
            "values",
            "no alternatives",
            "separate fits",
            "from a file",
            "shared beta",
            "and a law",
        ]
    ]
    for kind, (fit, make, law, title, fields) in _KINDS.items():
        inputs = make(_COUNT)
        paths = [_written(folder / f"{n}.txt", own, title, fields) for n, own in enumerate(inputs)]
        points = sim.ENERGY.size if kind == "neutron" else 2 * sim.FREQUENCY.size
        runs = [
            partial(fit, *inputs, alternatives=False),
            partial(fit, *inputs),
            partial(fit, *paths),
            partial(fit, *inputs, beta="shared"),
            partial(fit, *inputs, beta="shared", law=law),
        ]
        ratios = [
            [_seconds(run) / _COUNT / _lorentzian(points) for run in runs] for _ in range(_ROUNDS)
        ]
        rows.append([kind, str(points), *(f"{ratio:.2f}" for ratio in np.median(ratios, axis=0))])
    print_table(f"Time for each of {_COUNT} spectra, over that of lmfit's Lorentzian", rows)


def _report_growth() -> None:
    rows = [["kind", *(f"{count:,} spectra" for count in _COUNTS)]]
    for kind, (fit, make, law, *_) in _KINDS.items():
        runs = [partial(fit, *make(count), beta="shared", law=law) for count in _COUNTS]
        times = np.min([[_seconds(run) for run in runs] for _ in range(3)], axis=0)
        cells = []
        for run, seconds in zip(runs, times, strict=True):
            tracemalloc.start()
            run()
            cells.append(
                f"{seconds / times[0]:.1f} ({tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB)"
            )
            tracemalloc.stop()
        rows.append([kind, *cells])
    print_table("A shared beta and a law: time over that for 20 spectra, and peak memory", rows)


def report() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _report_each(Path(folder))
    _report_growth()
