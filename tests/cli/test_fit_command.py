"""`kwwspecial fit`, from files to the CSV and the figure."""

import csv
import io
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import least_squares

from kwwspecial import models
from kwwspecial._cli.command_line import with_flags
from kwwspecial._cli.main import main
from measurements import FREQUENCY, dc_loss, debye, neutron_rows, write_neutron, write_sweeps
from support import WINDOWS, run_python

TAUS = {0.5: 8.0, 1.0: 5.0, 2.0: 2.0}
SWEEPS = {250: 2 + 7 * debye(1e-2), 260: 2 + 6 * debye(1e-3), 270: 2 + 5 * debye(1e-4)}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fit(capsys):
    def fit(words, *more, status=0):
        kind, *rest = words.split()
        Path("out.csv").unlink(missing_ok=True)
        assert main(["fit", kind, "--output", "out.csv", *rest, *more]) == status
        out, error = capsys.readouterr()
        text = Path("out.csv").read_text("utf-8") if Path("out.csv").exists() else ""
        rows = list(csv.DictReader(text.splitlines()))

        def column(name):
            return [float(row[name] or "nan") for row in rows]

        statuses = [row["status"] for row in rows]
        return SimpleNamespace(out=out, error=error, rows=rows, column=column, statuses=statuses)

    return fit


def approx(values, rel=2e-4):
    return pytest.approx(list(values), rel=rel, abs=0, nan_ok=True)


def test_every_q_with_its_own_resolution(fit, tmp_path):
    write_neutron(tmp_path, TAUS, elastic=1)
    np.savetxt("vanadium", np.loadtxt("vanadium")[::-1] * [1.0003, 1, 1, 1])
    found = fit("neutron sample vanadium --elastic")
    assert ",".join(found.rows[0]).startswith("file,label,tau,tau_error,beta,beta_error,mean_time,")
    assert found.column("label") == list(TAUS)
    assert found.column("tau") == approx(TAUS.values())
    assert found.column("mean_time") == approx(TAUS.values())
    assert found.column("fraction") == approx([0.25] * 3)
    assert (found.statuses, found.error) == (["ok"] * 3, "")
    assert len(re.findall(r"(?m)^[\d.]+ .* ok$", found.out)) == 3
    missed = fit("neutron sample vanadium --q 1")
    assert re.search("misses the data.*--elastic", missed.error)
    assert missed.statuses[0].startswith("doubtful")


def test_selecting_spectra_and_energies(fit, tmp_path):
    write_neutron(tmp_path, TAUS)
    found = fit("neutron sample vanadium --q 2 0.5 --emin -12e-2 --emax 0.12 --beta 1")
    assert (found.column("points"), found.column("beta")) == ([7, 7], [1, 1])
    assert found.column("tau") == approx([8, 2], 0.02)  # the window cuts no resolution's peak
    assert "has no Q = 99; it has Q (1/Angstrom) = 0.5, 1, 2" in (
        fit("neutron sample vanadium --q 1 99", status=1).error
    )
    assert "the data run from" in fit("neutron sample vanadium --emin 5", status=1).error


def write_blocks(name, opening, labels, qs=TAUS):
    with open(name, "w") as file:
        for label, q in zip(labels, qs, strict=True):
            rows = neutron_rows(q, TAUS[q])[name == "vanadium"]
            np.savetxt(file, rows[:, 1:], header=opening.format(label), comments="")


@pytest.mark.parametrize(
    ("sample", "vanadium"),
    [(("# Q = {}", TAUS), ("{}", [1, 2, 3])), (("{}", [1, 2, 3]), ("# spectrum {}", [0, 1, 2]))],
)
def test_labels_of_different_kinds_are_paired_in_order(fit, sample, vanadium):
    write_blocks("sample", *sample)
    write_blocks("vanadium", *vanadium)
    found = fit("neutron sample vanadium --q 1 2")
    assert found.column("tau") == approx([5, 2] if "Q" in sample[0] else [8, 5])
    assert "paired in the order of the files" in found.error


def test_resolutions_that_do_not_match(fit):
    write_blocks("sample", "# Q = {}", TAUS)
    write_blocks("vanadium", "# Q = {}", [0.6, 1.1, 2.1])
    assert "but has Q (1/Angstrom) = 0.6, 1.1" in fit("neutron sample vanadium", status=1).error
    write_blocks("vanadium", "{}", [1, 2], [0.5, 1])
    assert "but has spectrum = 1, 2" in fit("neutron sample vanadium", status=1).error
    write_blocks("vanadium", "# Q = {}", [2, 0.5], [2, 0.5])
    found = fit("neutron sample vanadium", status=1)
    assert found.column("tau") == approx([8, np.nan, 2])
    assert "no spectrum with this label" in found.statuses[1]


def test_q_can_choose_the_resolution(fit):
    write_blocks("sample", "# no label", [0], [2])
    write_blocks("vanadium", "# Q = {}", TAUS)
    assert "choose one with --q" in fit("neutron sample vanadium", status=1).error
    assert fit("neutron sample vanadium --q 2").column("tau") == approx([2])


def test_labels_without_a_name_are_matched_with_q(fit):
    write_blocks("vanadium", "# Q = {}", TAUS)
    write_blocks("sample", "#Group Value: {}", [2, 1, 0.5], [2, 1, 0.5])
    found = fit("neutron sample vanadium")
    assert (found.column("tau"), found.error) == (approx([2, 5, 8]), "")
    write_blocks("sample", "#Group Value: {}", [2], [2])
    assert "--q selects nothing" in fit("neutron sample vanadium --q 0.5", status=1).error
    write_blocks("sample", "#Group Value: {}", [1], [2])
    assert "taken for its number" in fit("neutron sample vanadium --q 2").error
    write_blocks("sample", "# T = {} K", [250, 300, 350], [1, 1, 1])
    assert "must hold one spectrum" in fit("neutron sample vanadium", status=1).error


def test_a_shared_beta_that_the_data_reject(fit):
    omega = 2 * np.pi * FREQUENCY
    betas = {250: 0.6, 260: 0.6, 270: 0.6, 280: 0.62}
    sweeps = {t: 2 + 5 * models.susceptibility(omega, 1e-3, b) for t, b in betas.items()}
    write_sweeps("data", sweeps, noise=0.003)
    found = fit("dielectric data --beta shared")
    assert ["reject the shared beta" in status for status in found.statuses] == [0, 0, 0, 1]


def test_a_unit_in_one_file_alone(fit):
    sample, vanadium = (rows[:, 1:] * [1000, 1, 1] for rows in neutron_rows(1))
    np.savetxt("sample", sample, header="E/ueV S sigma")
    np.savetxt("vanadium", vanadium)
    assert "states ueV and the other no unit" in fit("neutron sample vanadium", status=1).error
    assert fit("neutron sample vanadium --unit ueV").column("tau") == approx([5])


@pytest.mark.parametrize("option", ["", "--beta shared"])
def test_a_bad_spectrum_does_not_stop_the_rest(fit, tmp_path, option):
    write_neutron(tmp_path, TAUS | {2.5: 1, 3.0: 1})
    rows = np.loadtxt("sample")
    rows[rows[:, 0] == 1, 3] = -1
    rows[rows[:, 0] == 2.5, 2] *= -1
    rows[rows[:, 0] == 3, 2] = np.random.default_rng(0).uniform(0, 9, 61)
    np.savetxt("sample", rows)
    found = fit(f"neutron sample vanadium --plot x.png {option}", status=1)
    assert found.column("tau")[:4] == approx([8, np.nan, 2, np.nan])
    verdicts = [status.split(";")[0] for status in found.statuses]
    assert verdicts == ["ok", "failed", "ok", "failed", "doubtful"]
    assert "error: Q = 2.5: the spectrum has no positive area" in found.error


def test_the_elastic_fraction_stays_physical(fit, tmp_path):
    write_neutron(tmp_path, {1: 5}, elastic=-0.01)
    found = fit("neutron sample vanadium --elastic")
    assert (found.column("fraction"), found.error) == ([0], "")
    assert found.statuses == ["ok; elastic at its bound"]
    assert 0 < found.column("tau_error")[0] < 0.05


def test_a_line_that_the_data_do_not_determine(fit):
    write_sweeps("data", {250: 2 + 7 * debye(1e-10)}, noise=0.01)
    found = fit("dielectric data")
    assert re.match("doubtful;.* the data do not determine .*tau", found.statuses[0])
    assert "warning: the data do not determine" in found.error


def test_a_flank_is_not_taken_for_a_peak(fit):
    flank = 3 + 5 * models.susceptibility(2 * np.pi * FREQUENCY, 166, 0.88)
    write_sweeps("data", dict.fromkeys(range(0, 50, 10), flank), noise=0.01)
    for status in fit("dielectric data --conductivity").statuses:
        assert re.match("doubtful;.* determine .*tau", status)


@pytest.mark.parametrize(
    ("eps", "name", "bound"),
    [(0.9 + 7 * debye(1e-6), "eps_inf", 1), (SWEEPS[260] - dc_loss(1e-13), "sigma_dc", 0)],
)
def test_dielectric_parameters_stay_physical(fit, eps, name, bound):
    write_sweeps("data", {250: eps}, noise=0.002)
    found = fit("dielectric data --conductivity --fmax 4e5")
    assert found.column(name) == [bound]
    assert f"{name} at its bound" in found.statuses[0]
    assert 0 < found.column("tau_error")[0] < 0.05 * found.column("tau")[0]


def test_several_files_and_one_that_cannot_be_read(fit):
    write_sweeps("both", SWEEPS)
    loss = np.transpose([FREQUENCY, debye(1e-5).imag])
    np.savetxt("loss", loss, header="Temperature = 280 K\nf eps''")
    found = fit("dielectric both missing loss --plot x.png", status=1)
    assert [row["file"] for row in found.rows] == ["both"] * 3 + ["missing", "loss"]
    assert found.column("label") == approx([250, 260, 270, np.nan, 280])
    assert found.column("tau") == approx([1e-2, 1e-3, 1e-4, np.nan, 1e-5])
    assert found.column("eps_inf") == approx([2, 2, 2, np.nan, np.nan])
    assert found.error == "error: cannot read missing: No such file or directory\n"


def test_two_processes_and_a_conductivity(fit):
    write_sweeps("data", {250: 2 + debye(1e-2) + 7 * debye(1e-5) + dc_loss(1e-11)})
    found = fit("dielectric data --processes 2 --conductivity")
    names = "tau", "delta_eps", "tau2", "beta2", "delta_eps2", "sigma_dc"
    assert [found.column(name)[0] for name in names] == approx([1e-2, 1, 1e-5, 1, 7, 1e-11])
    write_sweeps("data", {250: 2 + 7 * debye(1e-5) + dc_loss(1e-10)}, noise=0.003)
    assert re.search("misses the data.*--conductivity", fit("dielectric data").error)


def test_a_modulus(fit):
    write_sweeps("data", {20: 20 + 900 * (1 - debye(1e-3).conj())}, "T f G'[MPa] G''[MPa]")
    found = fit("modulus data")
    names = "tau", "beta", "constant", "amplitude"
    assert [found.column(name)[0] for name in names] == approx([1e-3, 1, 20, 900])
    assert found.rows[0]["unit"] == "MPa"
    assert "where eps' belongs" in fit("dielectric data", status=1).error


def test_losses_that_are_not_positive(fit):
    write_sweeps("data", {250: np.where(FREQUENCY > 1, SWEEPS[250], 9), 260: SWEEPS[260].conj()})
    found = fit("dielectric data", status=1)
    assert found.column("tau") == approx([1e-2, np.nan])
    assert "eps'' is 0 at 1 Hz; points that are not positive are left out" in found.statuses[0]
    assert "check its sign" in found.statuses[1]


def test_a_shared_beta_is_that_of_the_joint_fit(fit):
    """Only the high flank is seen, so that the error of beta is much of that of tau."""
    taus, omega = np.array([[0.3], [0.1], [0.03]]), 2 * np.pi * FREQUENCY
    exact = 2 + 5 * models.susceptibility(omega, taus, 0.6)
    write_sweeps("data", dict(zip(SWEEPS, exact, strict=True)), noise=0.01)
    storage, loss = np.loadtxt("data")[:, 2:].T.reshape(2, 3, -1)

    def residuals(p):
        eps = p[1:4, None] + p[4:7, None] * models.susceptibility(omega, p[7:, None], p[0])
        return np.hstack([eps.real / storage - 1, eps.imag / loss - 1]).ravel()

    start = np.r_[0.6, [2] * 3, [5] * 3, taus.ravel()]
    joint = least_squares(residuals, start, x_scale=start, ftol=1e-14, xtol=1e-14)
    variance = 2 * joint.cost / (joint.fun.size - 10)
    errors = np.sqrt(np.diag(np.linalg.inv(joint.jac.T @ joint.jac)) * variance)

    found = fit("dielectric data --beta shared --weights plain")
    assert found.column("beta") == pytest.approx([joint.x[0]] * 3, abs=0.03 * errors[0])
    assert (abs(found.column("tau") - joint.x[7:]) < 0.03 * errors[7:]).all()
    assert found.column("beta_error") == approx([errors[0]] * 3, 0.01)
    # The rest of the error is scaled by each spectrum's own scatter.
    fixed = fit(f"dielectric data --beta {joint.x[0]} --weights plain")
    own = np.sum(joint.fun.reshape(3, -1) ** 2, axis=1) / 47
    conditional = np.square(fixed.column("tau_error"))
    expected = errors[7:] ** 2 + conditional * (1 - variance / own)
    # The joint errors neglect the model's curvature, which counts about as much as the noise.
    assert found.column("tau_error") == approx(np.sqrt(expected), 0.02)
    assert (np.sqrt(expected / conditional) > 1.1).all()


def test_shared_betas_where_one_process_leaves_the_window(fit):
    omega, slow = 2 * np.pi * FREQUENCY, [1e3, 1e-2, 3e-3, 1e-3, 1e-5, 3e-6]
    fast = [1e-5, 3e-6, 2e-6, 1e-6, 1e-12, 1e-12]
    eps = 3 + 5 * models.susceptibility(omega, np.c_[slow], 0.8)
    eps += models.susceptibility(omega, np.c_[fast], 0.5)
    write_sweeps("data", dict(zip(range(200, 260, 10), eps, strict=True)), noise=0.003)
    found = fit("dielectric data --processes 2 --beta shared")
    assert [found.column("beta")[0], found.column("beta2")[0]] == approx([0.8, 0.5], 0.02)
    assert found.column("tau")[1:] == approx(slow[1:], 0.03)
    assert [status[:2] for status in found.statuses] == ["do", "ok", "ok", "ok", "do", "do"]


def test_a_law_for_files_that_state_no_temperature(fit):
    temperatures = [-20, 0, 20]
    for t in temperatures:
        eps = 2 + 7 * debye(1e-14 * np.exp(6000 / (t + 273.15)))
        np.savetxt(f"at{t}", np.transpose([FREQUENCY, eps.real, eps.imag]))
    command = "dielectric at-20 at0 at20 --law arrhenius"
    assert "--labels" in fit(command, status=1).error
    found = fit(f"{command} --labels T=-20C,0C,20C")
    assert (found.column("label"), found.error) == (temperatures, "")
    energy = float(re.search(r"energy = (\S+)", found.out)[1])
    assert energy == pytest.approx(6000 * 8.314462618e-3, rel=1e-5)


def test_several_samples_before_the_resolution(fit):
    for q, tau in TAUS.items():
        np.savetxt(f"q{q}", neutron_rows(q, tau)[0][:, 1:])
    write_blocks("vanadium", "# Q = {}", TAUS)
    found = fit("neutron q2.0 q0.5 vanadium --labels Q=2,0.5")
    assert (found.column("tau"), found.error) == (approx([2, 8]), "")


def test_one_temperature_for_each_file_of_several_q(fit):
    for name in ("cold", "warm", "vanadium"):
        write_blocks(name, "# Q = {}", TAUS)
    found = fit("neutron cold warm vanadium --labels T=280,300")
    assert found.column("tau") == approx([*TAUS.values()] * 2)
    assert re.search(r"(?m)^warm +(0.5 +300|300 +0.5) ", found.out)


@pytest.mark.parametrize("value", ["common", "2.5"])
def test_a_bad_beta(capsys, value):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", "dielectric", "data", "--beta", value])
    assert re.search("beta must .* shared", capsys.readouterr().err)


@pytest.mark.skipif(WINDOWS, reason="Windows forbids these characters in the name of a file")
def test_names_stay_text(fit):
    names = ["=1+1", "$\\frac$\x1b[2J\n"]
    for name in names:
        write_sweeps(name, {250: SWEEPS[250]})
    found = fit("dielectric --plot x.svg", *names)
    assert [row["file"] for row in found.rows] == ["'=1+1", "$\\frac$\\x1b[2J\\n"]
    assert "\x1b" not in found.out
    assert "$\\frac$" in Path("x.svg").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--output ./data.png", "would overwrite data.png"),
        ("--plot link.png", "would overwrite data.png"),
        ("--output x.png --plot x.png", "would overwrite x.png"),
        ("--output no/x.csv", "existing folder"),
        ("--plot x.doc", "end its name in"),
        ("--output x.XLSX", "name it x.csv"),
    ],
)
def test_outputs_that_are_refused(fit, words, cause):
    write_sweeps("data.png", SWEEPS)
    Path("link.png").hardlink_to("data.png")
    before = Path("data.png").read_bytes()
    assert cause in fit(f"dielectric data.png {words}", status=1).error
    assert Path("data.png").read_bytes() == before


def test_a_plot_gets_the_name_that_is_given(fit):
    write_sweeps("data.png", SWEEPS)
    fit("dielectric data.png --plot data")
    assert Path("data").read_bytes().startswith(b"\x89PNG")
    assert Path("data.png").read_text().startswith("#")


def test_a_pdf_has_pages(fit, monkeypatch):
    monkeypatch.setattr("kwwspecial.series._report.figure._ON_A_PAGE", 2)
    monkeypatch.setattr("kwwspecial.series._report.figure._MOST_IN_A_PICTURE", 2)
    write_sweeps("data", SWEEPS)
    assert "plot to a .pdf" in fit("dielectric data --plot x.png", status=1).error
    fit("dielectric data --plot x.pdf")
    assert b"/Count 2" in Path("x.pdf").read_bytes()


def test_progress_on_a_terminal(fit, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    write_sweeps("data", SWEEPS)
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    fit("dielectric data")
    assert "fits: 2/3" in terminal.getvalue()


def test_missing_packages(fit, monkeypatch):
    write_sweeps("data", SWEEPS)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install matplotlib" in fit("dielectric data --plot x.png", status=1).error


def test_only_what_is_needed_is_loaded(tmp_path):
    write_sweeps("data", SWEEPS)
    program = """
import sys
from kwwspecial._cli.command_line import with_flags
from kwwspecial._cli.main import main, runkww
runkww("0 c a 1 1".split())
assert not {"kwwspecial.io", "kwwspecial._cli.fit"} & set(sys.modules)
import kwwspecial.io
kwwspecial.io.read_dielectric("data")
assert not {"scipy", "lmfit", "h5py"} & set(sys.modules)
sys.modules["matplotlib"] = sys.modules["lmfit"] = None
sys.exit(main(["fit", "dielectric", "data"]))
"""
    assert run_python("-c", program, cwd=tmp_path).stdout.count(" ok") == 3


def test_the_options_for_each_process_and_the_extra_terms(fit):
    sweeps = {
        t: 2 + 5 * debye(1e-14 * np.exp(7000 / t)) + debye(3e-6) for t in (250, 260, 270, 280)
    }
    flank = 0.5 * (-2j * np.pi * FREQUENCY) ** -0.8
    write_sweeps("data", {t: eps + flank for t, eps in sweeps.items()})
    found = fit(
        "dielectric data --processes 2 --beta shared,1 --law arrhenius,free "
        "--extra power-law --tmin -5 --tmax 275"
    )
    assert found.column("power_law_exponent") == approx([0.8] * 3)
    assert found.column("tau2") == approx([3e-6] * 3)
    assert "Arrhenius law: energy = 58.20" in found.out
    assert "one entry for each KWW process" in fit("dielectric data --beta 1,1", status=1).error


def test_an_empty_cell(fit, tmp_path):
    write_neutron(tmp_path, TAUS)
    cell = np.vstack([neutron_rows(q, 100.0)[0] for q in TAUS])
    rows = np.loadtxt("sample")
    rows[:, 2] += 0.5 * cell[:, 2]
    np.savetxt("both", rows)
    np.savetxt("cell", cell)
    found = fit("neutron both vanadium --container cell --container-scale 0.5")
    assert found.column("tau") == approx(TAUS.values())
    assert (
        "would overwrite cell"
        in fit("neutron both vanadium --container cell --plot cell", status=1).error
    )


def test_the_suggested_command_leads_to_a_better_fit(fit, tmp_path):
    write_neutron(tmp_path, TAUS, elastic=1)
    first = fit("neutron sample vanadium --emax 0.9 --compare")
    warning, suggestion, command = first.error.splitlines()
    assert warning.startswith("warning: all spectra: ")
    assert suggestion == "suggestion: if there is an elastic line, try this command:"
    assert len(re.findall(r"--elastic +\S+ +\S+ +\S+ +\S+ +yes", first.out)) == 3
    second = fit(command.partition(" fit ")[2])
    assert (second.column("tau"), second.error) == (approx(TAUS.values()), "")
    assert (
        "needs the alternatives"
        in fit("neutron sample vanadium --compare --no-alternatives", status=1).error
    )


def test_a_suggestion_replaces_an_option_and_quotes_names():
    words = ["neutron", "my file", "--emax", "1", "--emin=-2", "--extra", "lorentzian", "--", "-v"]
    command = with_flags(words, ["--emin", "-0.8", "--emax", "0.8", "--extra", "lorentzian"])
    assert command.endswith(
        'fit neutron "my file" --extra lorentzian --emin -0.8 --emax 0.8 --extra lorentzian -- -v'
    )


def test_abbreviations_that_scripts_may_use(fit, tmp_path):
    write_neutron(tmp_path, {1.0: 5.0})
    assert fit("neutron sample vanadium --b 1 --co=1,2,3,4").column("beta") == [1]


def test_the_columns_of_the_sample_need_not_fit_the_resolution(fit):
    sample, vanadium = (rows[:, 1:] for rows in neutron_rows(1))
    np.savetxt("sample", np.c_[sample[:, 0], 0 * sample[:, 1:], sample[:, 1:]])
    np.savetxt("vanadium", vanadium)
    assert fit("neutron sample vanadium --columns 1,4,5").column("tau") == approx([5])
