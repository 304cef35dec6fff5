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


def test_a_fit_that_misses_shows_its_residuals_in_percent(rng):
    data = sim.sweep(rng, sim.permittivity(1e-4) + 30j / sim.FREQUENCY**0.5, phase=1e-5)
    assert series.fit_dielectric(data).plot().axes[0].get_ylabel() == "residual (%)"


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


def labelled(axes):
    return {line.get_label(): line.get_data() for line in axes.lines}


def with_label(figure, text):
    (axes,) = [axes for axes in figure.axes if text in axes.get_ylabel()]
    return axes


def test_a_neutron_panel_shows_all_terms(rng):
    sample, cell = sim.in_a_cell(rng, 1e6, 1.0)
    options = {"elastic": True, "extra": "lorentzian", "container": cell, "container_scale": 1}
    lifted = replace(sample, intensity=sample.intensity + 200)
    figure = series.fit_neutron(lifted, sim.vanadium(rng), **options).plot()
    lines = labelled(with_label(figure, "S(Q, E)"))
    assert {"KWW line", "elastic line", "Lorentzian", "empty cell", "background"} < set(lines)
    assert lines["empty cell"][1] == pytest.approx(cell.intensity)


def test_each_part_of_a_sweep_has_its_own_axes():
    eps = 40 + debye(1e-3)
    _, of_loss, of_real = series.fit_dielectric(io.Sweep(FREQUENCY, eps.real, eps.imag)).plot().axes
    assert 39.5 < of_real.get_ylim()[0] < 40 < 41 < of_real.get_ylim()[1] < 41.5
    assert 0.5 < of_loss.get_ylim()[1] < 1
    assert labelled(of_real)["constant"][1] == pytest.approx(40)


def test_the_sweeps_fall_on_a_master_curve(rng):
    data = [
        sim.sweep(
            rng,
            3 + strength * debye(tau, sim.FREQUENCY) + 0.1j / sim.FREQUENCY,
            1e-4,
            1e-4,
            temperature=t,
        )
        for t, strength, tau in ((200, 9, 1e-2), (250, 4, 1e-4))
    ]
    figure = series.fit_dielectric(data, conductivity=True).plot()
    assert len(figure.axes[2].collections[0].get_offsets()) == 82
    x, height = (
        with_label(figure, " / \N{GREEK CAPITAL LETTER DELTA}").collections[0].get_offsets().data.T
    )
    assert height == pytest.approx(x / (1 + x**2), rel=0.01)


def test_the_elastic_fraction_and_the_rates_of_the_jump_law(rng):
    qs = np.array([0.6, 1.0, 1.4])
    samples = [
        sim.neutron_spectrum(rng, 5 + 20 / q**2, 1e6, elastic=q / 4, q=q, beta=1) for q in qs
    ]
    figure = series.fit_neutron(samples, sim.vanadium(rng), elastic=True, beta=1, law="jump").plot()
    points = with_label(figure, "fraction").containers[0].lines[0].get_data()
    assert np.array(points, float) == pytest.approx(np.array([qs, qs / 4]), rel=0.03)
    axes = with_label(figure, "1 / mean time")
    for squares, rates in (axes.lines[0].get_data(), axes.containers[0].lines[0].get_data()):
        assert rates == pytest.approx(squares / (5 * squares + 20), rel=0.03)


def test_the_model_error_is_a_lighter_bar(rng):
    samples = [sim.neutron_spectrum(rng, 15 / q, 1e6, elastic=0.02, q=q) for q in (1, 2)]
    result = series.fit_neutron(samples, sim.vanadium(rng))
    axes, fit = result.plot().axes[0], result.fits[0]
    low, high = axes.collections[0].get_segments()[0][:, 1]
    assert (high - fit.values["tau"], low * high) == pytest.approx(
        (fit.model_errors["tau"], fit.values["tau"] ** 2)
    )
    assert "model error" in legend(axes)


def test_the_model_errors_of_a_joint_fit_are_bands(rng):
    samples = [sim.neutron_spectrum(rng, 15 / q**2, 1e6, elastic=0.01, q=q) for q in (1, 1.2, 1.4)]
    result = series.fit_neutron(samples, sim.vanadium(rng), beta="shared", law="power")
    of_tau, of_beta = result.plot().axes[:2]
    q, tau = of_tau.collections[0].get_paths()[0].vertices.T
    first = result.fits[0]
    assert tau[q == 1].max() == pytest.approx(first.values["tau"] + first.model_errors["tau"])
    assert of_beta.patches[1].get_height() == pytest.approx(2 * result.model_errors["beta"])
    assert result.model_errors["beta"] > 0
    assert legend(of_tau)[:2] == ["power law", "its model error"]


def test_a_narrow_logarithmic_axis_has_round_ticks(rng):
    samples = [sim.neutron_spectrum(rng, 30 / q**2, 1e5, q=q) for q in (0.7, 1.1)]
    axes = series.fit_neutron(samples, sim.vanadium(rng), law="power").plot().axes[0]
    assert np.diff(axes.get_xticks()) == pytest.approx(0.1)
