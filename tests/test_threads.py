"""Calls from several threads at once give the same bits as calls in turn, also without the GIL."""

import sys
import sysconfig
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import special

import kwwspecial as kww
from kwwspecial import io, models, series
from support import run_python

THREADS = 4
BETAS = [0.3, 0.55, 0.8, 1.0]
ENERGY = np.linspace(-0.5, 0.5, 101)
PEAK = np.exp(-0.5 * (ENERGY / 0.02) ** 2)


@pytest.fixture(autouse=True)
def _switch_often():
    """With the GIL, threads take turns only every 5 ms."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def assert_same_in_threads(function, repeats):
    """Call `function(beta)` with another beta in each thread. The threads come first, so that
    they also meet where something is set up on its first use."""
    barrier = threading.Barrier(THREADS)

    def repeat(beta):
        barrier.wait(60)
        return [function(beta) for _ in range(repeats)]

    with ThreadPoolExecutor(THREADS) as pool:
        found = list(pool.map(repeat, BETAS))
    for beta, results in zip(BETAS, found, strict=True):
        np.testing.assert_equal(results, [function(beta)] * repeats)


def test_threads_import_the_package_and_the_gil_stays_off(tmp_path):
    program = """
import importlib, sys
from concurrent.futures import ThreadPoolExecutor
names = [f"kwwspecial.{name}" for name in ("models", "series", "io", "cython_kww")]
with ThreadPoolExecutor(4) as pool:
    pool.submit(importlib.import_module, "kwwspecial").result()
    list(pool.map(importlib.import_module, names))
print(getattr(sys, "_is_gil_enabled", lambda: True)())
"""
    result = run_python("-c", program, cwd=tmp_path)
    has_gil = not sysconfig.get_config_var("Py_GIL_DISABLED")
    assert (result.stdout, result.stderr) == (f"{has_gil}\n", "")


@pytest.mark.parametrize(
    "name", [name for name in kww.__all__ if getattr(getattr(kww, name), "nin", 0) == 2]
)
def test_ufuncs(name):
    is_slow = name.endswith(("_low", "_mid", "_hig"))
    ufunc, w = getattr(kww, name), np.geomspace(1e-3, 1.5, 20 if is_slow else 500)
    inputs = [types[:2] for types in ufunc.types]

    def call(beta):
        found = [ufunc(w, beta), ufunc(w, np.linspace(0.2, beta, w.size)), ufunc(1.0, beta)]
        if "gg" in inputs:
            found.append(ufunc(w[::100].astype(np.longdouble), beta))
        if "Dd" in inputs:
            found.append(ufunc(w * (1 + 2j), beta))
        return found

    assert_same_in_threads(call, 10)


def test_a_domain_error_reaches_its_own_thread():
    def call(beta):
        try:
            with special.errstate(domain="raise"):
                return kww.kwwc(np.ones(1000), 3 * beta)[0]
        except special.SpecialFunctionError:
            return "raised"

    # Before SciPy 1.15, all threads share the setting. Each one then restores the same value.
    with special.errstate(domain="raise"):
        assert_same_in_threads(call, 100)
    assert [call(beta) == "raised" for beta in BETAS] == [False, False, True, True]


@pytest.mark.parametrize(
    ("kind", "method"),
    [
        (models.SmoothResolution, "convolve"),
        (models.SmoothResolution, "convolve_grad"),
        (models.HistogramResolution, "convolve"),
    ],
)
def test_resolutions(kind, method):
    shared = kind(ENERGY, PEAK)

    def call(beta):
        own = kind(ENERGY, PEAK**beta)
        return [getattr(one, method)(ENERGY, 30, beta) for one in (shared, own)]

    assert_same_in_threads(call, 10)


def test_series(tmp_path):
    rng, frequency = np.random.default_rng(0), np.geomspace(1, 1e6, 31)
    vanadium = io.NeutronSpectrum(ENERGY, 1e5 * PEAK + 1, np.sqrt(1e5 * PEAK + 1))
    samples = {}
    for beta in BETAS:
        line = models.SmoothResolution(ENERGY, PEAK).convolve(ENERGY, 30, beta)
        counts = rng.poisson(1e3 * line + 20)
        samples[beta] = io.NeutronSpectrum(ENERGY, counts, np.sqrt(counts))
        eps = 3 + 5 * models.susceptibility(2 * np.pi * frequency, 1e-4, beta)
        columns = np.array([frequency, eps.real, eps.imag]) * rng.normal(1, 0.003, (3, 31))
        np.savetxt(tmp_path / str(beta), columns.T, header=f"T = {beta} K\nf (Hz) eps' eps''")

    def call(beta):
        results = [
            series.fit_neutron(samples[beta], vanadium),
            series.fit_dielectric(tmp_path / str(beta)),
        ]
        return [(fit.values, fit.errors, fit.status) for one in results for fit in one.fits]

    filters, errors = list(warnings.filters), np.geterr()
    assert_same_in_threads(call, 2)
    assert (warnings.filters, np.geterr()) == (filters, errors)
