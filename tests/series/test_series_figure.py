"""The figure of a result, and the files that a result writes."""

from dataclasses import replace

import numpy as np
import pytest

from kwwspecial import io, series
from measurements import FREQUENCY, debye
from tools.error_bars import simulate as sim

pyplot = pytest.importorskip("matplotlib.pyplot")
pyplot.switch_backend("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def sweeps(rng, taus):
    return [sim.sweep(rng, sim.permittivity(tau), temperature=t) for t, tau in taus.items()]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_doubtful_points_do_not_set_the_axes(rng):
    result = series.fit_dielectric(sweeps(rng, {200: 1e9, 220: 1e-2, 240: 1e-4}))
    assert result.fits[0].values["tau"] > 10
    axes = result.plot().axes[0]
    low, high = axes.get_ylim()
    assert 1e-5 < low < 1e-4 < 1e-2 < high < 1e-1
    assert legend(axes) == ["doubtful", "outside the frame"]


@pytest.mark.parametrize(
    ("phase", "label"), [(0, "residual (%)"), (1e-4, "residual / \N{GREEK SMALL LETTER SIGMA}")]
)
def test_phase_noise_does_not_flatten_the_residuals(rng, phase, label):
    data = sim.sweep(rng, sim.permittivity(1e-1), 0.005, 0.005, phase)
    assert label in [axes.get_ylabel() for axes in series.fit_dielectric(data).plot().axes]


def test_a_title_in_celsius_says_so(rng):
    result = series.fit_dielectric(sweeps(rng, {273: 1e-2, 293: 1e-3}), labels="T=0C,20C")
    assert sum(axes.get_title().startswith("T = 20 C\n") for axes in result.plot().axes) == 1


def test_a_temperature_law_is_a_curve_through_the_separate_fits(rng):
    def law(t):
        return 1e-18 * np.exp(70 / (sim.GAS_CONSTANT * t))

    result = series.fit_dielectric(
        sweeps(rng, {t: law(t) for t in (200, 225, 250)}), law="arrhenius"
    )
    axes = result.plot().axes[0]
    assert (axes.get_xlabel(), axes.get_yscale()) == ("1000 / T (1/K)", "log")
    x, tau = axes.lines[0].get_data()
    assert tau == pytest.approx(law(1000 / x), rel=0.02)
    x, tau = axes.containers[0].lines[0].get_data()
    assert list(x) == [5, 1000 / 225, 4]
    assert list(tau) == [fit.values["tau"] for fit in result.separate]


def test_a_wrong_label_does_not_set_the_axes(rng):
    data = sweeps(
        rng, {t: 1e-18 * np.exp(70 / (sim.GAS_CONSTANT * t)) for t in range(220, 280, 10)}
    )
    data[-1] = replace(data[-1], label=27, labels={})
    axes = series.fit_dielectric(data, law="arrhenius").plot().axes[0]
    assert axes.get_xlim()[1] < 5
    assert axes.get_ylim()[1] < 1


def test_the_power_law_has_logarithmic_axes(rng):
    samples = [sim.neutron_spectrum(rng, 30 / q**2, 1e5, q=q) for q in (0.5, 1.0)]
    axes = series.fit_neutron(samples, sim.vanadium(rng), law="power").plot().axes[0]
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    q, tau = axes.lines[0].get_data()
    assert tau == pytest.approx(30 / q**2, rel=0.1)


def test_temperatures_at_one_q_can_be_told_apart(rng):
    samples = [
        replace(sim.neutron_spectrum(rng, 30, 1e5, q=q), labels={"Q (1/Angstrom)": q, "T (K)": t})
        for t in (280, 300)
        for q in (0.5, 1.0)
    ]
    axes = series.fit_neutron(samples, sim.vanadium(rng)).plot().axes[0]
    assert legend(axes) == ["T = 280 K", "T = 300 K"]
    assert len({bars.lines[0].get_color() for bars in axes.containers}) == 2
    axes = series.fit_neutron(samples, sim.vanadium(rng), q=1).plot().axes[0]
    assert axes.get_xlabel() == "T (K)"


def test_a_panel_shows_each_process():
    eps = 2 + debye(1e-2) + 7 * debye(1e-5)
    figure = series.fit_dielectric(io.Sweep(FREQUENCY, None, eps.imag), processes=2).plot()
    lines = {line.get_label(): line.get_data() for line in figure.axes[1].lines}
    for name, strength, tau in (("process 1", 1, 1e-2), ("process 2", 7, 1e-5)):
        f, loss = lines[name]
        assert loss == pytest.approx(strength * debye(tau, f).imag, rel=1e-3)
    assert "not fitted" not in lines


@pytest.mark.parametrize(
    ("method", "interrupted"),
    [("plot", "matplotlib.figure.Figure.savefig"), ("to_csv", "os.replace")],
)
def test_an_interrupt_leaves_the_old_file(rng, tmp_path, monkeypatch, method, interrupted):
    def interrupt(*args, **kwargs):
        raise KeyboardInterrupt

    result, path = series.fit_dielectric(sweeps(rng, {200: 1e-2})), tmp_path / "old.png"
    path.write_text("old")
    monkeypatch.setattr(interrupted, interrupt)
    with pytest.raises(KeyboardInterrupt):
        getattr(result, method)(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])
