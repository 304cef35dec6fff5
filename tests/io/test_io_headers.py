"""A header counts only if all of it is understood. Otherwise there is an error or a warning."""

import math
import warnings

import numpy as np
import pytest

import test_io_columns
from kwwspecial.io import InputError, read_dielectric, read_modulus, read_neutron
from kwwspecial.io._labels import relabel
from kwwspecial.io._neutron import read_resolution

write = test_io_columns.write
SWEEP, MODULUS, NEUTRON = ["f", "eps'", "eps''"], ["f", "G' (Pa)", "G'' (Pa)"], ["E", "S", "sigma"]
READERS = {"f": read_dielectric, "G": read_modulus, "E": read_neutron}
TITLES = {"f": SWEEP, "G": MODULUS, "E": NEUTRON}
RADIAN = 1 / (2 * math.pi)
Q, KELVIN, CELSIUS = "Q (1/Angstrom)", "T (K)", "T (C)"


def table(titles, separator=",", above=""):
    rows = [titles, [2, 8, 1, 4, 5][: len(titles)], [3, 6, 0.5, 4, 5][: len(titles)]]
    return above + "\n".join(separator.join(map(str, row)) for row in rows)


def cases(kind, place, titles):
    """The usual titles, with each of the others in one place."""
    usual = TITLES[kind]
    return [(kind, [*usual[:place], one, *usual[place + 1 :]]) for one in titles.split(" | ")]


def first_row(records):
    (one,) = records
    if hasattr(one, "energy"):
        return [one.energy[0], one.intensity[0], one.error[0]]
    return [one.frequency[0], one.storage[0], one.loss[0]]


@pytest.mark.parametrize(
    ("title", "hertz"),
    [
        *[(t, 2 * RADIAN) for t in ["2πf", "2πf (1/s)", "2*pi*f", "2 pi f (Hz)", "2π·f [s⁻¹]"]],
        *[(t, 2 * RADIAN) for t in ["f*2pi", "2ΠF", "2πf (rad/s)", "omega (1/s)"]],
        *[(t, 2) for t in ["ω/2π (Hz)", "omega/(2*pi)", "f (Hz, nominal)"]],
        *[(t, 2000) for t in ["f (10^3 Hz)", "f/10³Hz", "10^-3*f (Hz)"]],
        *[(t, 2 * RADIAN) for t in ["Kreisfrequenz (1/s)", "Pulsation"]],
        *[(t, 2e6) for t in ["Freq-MHz", "Freq.MHz", "Frequency..MHz.", "f:MHz", "Fréquence-MHz"]],
        *[(t, 2000) for t in ["f {kHz}", "f <kHz>"]],
        ("Freq.rad/s", 2 * RADIAN),
        ("2πf (kHz)", 2000 * RADIAN),
        ("log(2πf)", 100 * RADIAN),
    ],
)
@pytest.mark.parametrize("columns", [None, "1,2,3", "f,eps',eps''"])
def test_a_formula_for_the_frequency_is_converted(write, title, hertz, columns):
    for separator in "\t ":
        found = read_dielectric(write(table([title, *SWEEP[1:]], separator)), columns)
        assert first_row(found) == pytest.approx([hertz, 8, 1], rel=1e-15)


@pytest.mark.parametrize(
    ("kind", "titles", "expected"),
    [
        ("f", ["f", "eps'", "1000*eps''"], [2, 8, 1e-3]),
        ("f", ["f", "eps'", "10³ tanδ"], [2, 8, 8e-3]),
        ("G", ["f", "G' (10^3 Pa)", "G'' (Pa)"], [2, 8000, 1]),
        ("E", ["E (10^-3 meV)", "S", "sigma"], [2e-3, 8, 1]),
        ("E", ["Energy.ueV.", "S", "sigma"], [2e-3, 8, 1]),
        ("E", ["Energie/micro-eV", "S", "sigma"], [2e-3, 8, 1]),
        ("G", ["omega (rad/s)", "G'", "G''", "F (N)"], [2 * RADIAN, 8, 1]),
        ("f", ["f", "eps'", "eps''", "2πf", "1/f"], [2, 8, 1]),
        ("E", ["E", "S", "sigma", "S (fit)"], [2, 8, 1]),
        ("E", ["E", "S", "sigma", "d2s/dOdE"], [2, 8, 1]),
        ("E", ["E", "S", "Error (energy)", "Error (S)"], [2, 8, 4]),
        ("E", ["E", "Counts", "Counts (monitor)", "err"], [2, 8, 4]),
        ("E", ["E", "I (background)", "err", "mask"], [2, 8, 1]),
        ("G", ["f", "Module de perte", "Module de conservation"], [2, 1, 8]),
        ("G", ["f", "Verlustmodul [Pa]", "Speichermodul [kPa]"], [2, 1000, 8]),
    ],
)
def test_other_conversions_and_columns(write, kind, titles, expected):
    assert first_row(READERS[kind](write(table(titles)))) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("kind", "titles"),
    [
        *cases("f", 0, "2f | f/2 (Hz) | f^2 | f² (Hz²) | √f | sqrt(f) | f**2 | 1/f | f^-1 | 4πf"),
        *cases("f", 0, "f x 1000 (Hz) | f·10³ (Hz) | f (x1000 Hz) | f (Hz) x 1000 | 1000 f | f/f0"),
        *cases("f", 0, "f (Hz, x1000) | f/2π | ω/2π (rad/s) | ωτ | log2 f | -log f | log(1/f)"),
        *cases("f", 0, "f (log) | f (s) | Period | shear rate (1/s) | half frequency | x^2 | Δf"),
        *cases("f", 2, "eps^2 | eps² | eps*2 | eps''*1000 | 100 eps'' | tan δ · 10⁴ | tand (‰)"),
        *cases("f", 2, "tand (10^4) | eps''/eps' | f*eps'' | eps''_fit | eps''_deriv | HN | n''"),
        *cases("f", 2, "loss angle"),
        *cases("G", 2, "G'' (Pa·s) | G''/ω | G² (Pa) | G'' (1/Pa) | G'' (Pa, x1000) | Torque"),
        *cases("E", 0, "E^2 | 2E | E/kT | E (1/meV) | E (K) | log E | Ef (meV) | |E|"),
        *cases("E", 1, "log S | S (log) | I (dB) | S^2 | S*E | S/Q | S/1000 | I/sigma | I (fit)"),
        *cases("E", 2, "ModelFit | ycalc | I_calc | theory | bkg | y2 | S2 | xerr | monitor"),
        *cases("E", 2, "σ² | sigma2 | 1/sigma | 2sigma | error (%) | error % | rel. error | dI/I"),
        *cases("E", 2, "error (2 sigma) | error (x10) | err/1000 | error (counts^2) | sigma (meV)"),
        *cases("E", 2, "smoothed curve | noise/signal | err*1000 | err (95%)"),
        *cases("E", 1, "S (sqrt(N))"),
        *cases("E", 2, "Error (energy) | error [of energy transfer] | err (monitor) | dy (angle)"),
        *cases("f", 2, "eps'' derivative"),
        ("E", ["E", "data", "Counts (monitor)", "err"]),
        ("E", ["E", "S*1000", "err*100"]),
        ("E", ["E", "S*1000", "calc*1000"]),
        ("E", ["E*1000", "S*1000", "err*1000"]),
        ("E", ["Energy", "data", "theory"]),
        ("E", ["Energy", "data", "background"]),
    ],
)
def test_what_is_half_understood_is_never_silent(write, kind, titles):
    for separator in "\t ":
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            with pytest.raises((InputError, UserWarning), match=r"--columns|--unit|convert"):
                READERS[kind](write(table(titles, separator)))


@pytest.mark.parametrize(
    ("kind", "titles"),
    [
        *cases("f", 0, "x | Col1 | Fréquence (Hz) | Test frequency (Hz) | aT*f (Hz)"),
        *cases("f", 0, "Sweep frequency (Hz)"),
        *cases("f", 1, "Y1 | eps'_exp | eps'_250K | Realteil | $\\varepsilon'$ | Re(ε*) | eps^'"),
        *cases("f", 2, "-eps'' | -Im(eps) | eps_dprime | Imaginärteil | ε₂"),
        *cases("G", 2, "bT*G'' (Pa) | Verlustmodul [Pa] | Pa"),
        *cases("E", 0, "hbar*omega | Energie (meV) | Ei-Ef (meV) | meV"),
        *cases("E", 1, "S(Q,E) (1/meV) | counts/s | I/I0 | y_obs | data | Intensity (cm^-1)"),
        *cases("E", 2, "dy | yerr | Standard deviation | Fehler | Error (1 sigma) | sqrt(counts)"),
        ("E", ["E", "I_water", "err_water"]),
        ("E", ["E", "I (bkg)", "err (bkg)"]),
        ("E", ["E", "I(energy)", "err(energy)"]),
        *cases("E", 2, "sigma(E) | err(omega) | err (per channel) | Error (spectrum)"),
        ("E", ["x", "y1", "yerr1"]),
        ("E", ["E", "water", "water_err"]),
        ("E", ["E", "300K", "error"]),
        ("E", ["E", "S (%)", "err (%)"]),
        *cases("E", 0, "Energy loss (meV) | Ef-Ei (meV)"),
        *cases("E", 1, "d2s/dOdE | d²s/dΩdE | d2sigma/dOmega/dE (barn/sr/meV)"),
        *cases("E", 2, "1sigma | +- | sigma_stat | Incertitude"),
        *cases("E", 2, "err (68%) | err (sqrt(N)) | Fehlerbalken"),
        ("E", ["E", "S*1000", "err*1000"]),
        ("E", ["E", "S x 10^3", "err x 10^3"]),
        ("E", ["E", "S/1000", "err/1000"]),
        ("E", ["x", "1000*y", "1000*dy"]),
    ],
)
def test_harmless_titles_give_no_warning(write, kind, titles):
    for separator in "\t ":
        assert first_row(READERS[kind](write(table(titles, separator)))) == [2, 8, 1]


@pytest.mark.parametrize(
    ("kind", "comment"),
    [
        ("E", "glycerol third run"),
        ("E", "Energy resolution function"),
        ("E", "energy calibration run"),
        ("E", "Energy spectrum water"),
        ("f", "Frequency sweep data"),
        ("f", "Frequency domain data"),
        ("f", "units: Hz, -, -"),
        ("G", "25 mm plates"),
        ("f", "50 um film"),
        ("E", "0.5 M NaCl"),
        ("E", "10 K/min cooling"),
    ],
)
def test_a_comment_with_a_word_for_each_column(write, kind, comment):
    assert first_row(READERS[kind](write(f"# {comment}\n2 8 1\n3 6 2"))) == [2, 8, 1]


def test_the_advice_about_an_unknown_title_confirms_it(write):
    path = write(table(["E", "S", "Streuung"]))
    with pytest.warns(UserWarning, match=r'\(Streuung\) is sigma.*--columns "E,S,sigma"'):
        assert first_row(read_neutron(path)) == [2, 8, 1]
    assert first_row(read_neutron(path, "E,S,sigma")) == [2, 8, 1]


@pytest.mark.parametrize(
    "titles", [["f^2", *SWEEP[1:]], [*SWEEP[:2], "eps'' (x100)"], [*SWEEP[:2], "conductivity"]]
)
def test_numbers_do_not_hide_a_formula(write, titles):
    with pytest.warns(UserWarning, match="although its header is"):
        read_dielectric(write(table(titles)), "1,2,3")


def test_a_curve_without_a_title_is_no_sigma(write):
    peak = 1000 / (1 + np.linspace(-5, 5, 21) ** 2)
    with pytest.warns(UserWarning, match="like a fitted curve"):
        (one,) = read_neutron(write("\n".join(f"{n} {s:.0f} {s}" for n, s in enumerate(peak))))
    assert len(one.doubts) == 1
    read_neutron(write("\n".join(f"{n} {s:.0f} {s**0.5}" for n, s in enumerate(peak))))


@pytest.mark.parametrize(
    ("title", "labels"),
    [
        *[(t, {}) for t in ["t (s)", "t[s]", "t/s", "t_s", "T (s)", "T [m]", "t (min)", "ts"]],
        *[(t, {}) for t in ["Tg/T", "T/Tg", "T-Tg", "T^2", "T (K^-1)", "1/t", "1000/T (1/°C)"]],
        ("t, s", {}),
        *[(t, {}) for t in ["Q^3", "1/Q", "log Q", "1000/T (10^-3 K^-1)", "Temps"]],
        *[(t, {KELVIN: 4}) for t in ["Température (K)", "Temperatura [K]"]],
        *[(t, {KELVIN: 250}) for t in ["1000/T", "10³/T [K⁻¹]", "1000 K/T", "1/T (10^-3 K^-1)"]],
        *[(t, {Q: 2}) for t in ["Q^2", "Q² [Å⁻²]", "Q**2", "Q squared", "|Q|^2 (1/A^2)"]],
        *[(t, {"T": 4}) for t in ["Ts", "T_s", "T (sample)", "M Temp"]],
        ("Q^2 (nm^-2)", {Q: 0.2}),
        *[(t, {CELSIUS: 4}) for t in ["t (°C)", "Temp. (Cel)"]],
        ("T (mK)", {KELVIN: 0.004}),
    ],
)
def test_columns_of_labels(write, title, labels):
    (one,) = read_neutron(write(table([*NEUTRON, title], "\t" if "," in title else ",")))
    assert one.labels == (labels or {"spectrum": 1})


def test_a_temperature_with_a_unit_is_the_main_label(write):
    (one,) = read_dielectric(write("t_meas,T (K),f,eps',eps''\n10,250,2,8,1\n10,250,3,6,2"))
    assert (one.label_name, one.label) == (KELVIN, 250)


def test_delta_belongs_to_the_signal_after_it(write):
    (one,) = read_neutron(write(table(["E", "S", "Delta S", "M Temp"], "   ")))
    assert first_row([one]) == [2, 8, 1]
    assert one.labels == {"T": 4}


@pytest.mark.parametrize("title", ["Q (Å^-2)", "Q^2 (1/A)", "Q (deg)"])
def test_q_with_another_dimension(write, title):
    with pytest.raises(InputError, match="no known unit of Q"):
        read_neutron(write(table([*NEUTRON, title])))


@pytest.mark.parametrize(
    ("titles", "labels"), [(["T (°C)", "1000/T"], {CELSIUS: 4}), (["Q^2", "Q"], {Q: 5})]
)
def test_a_label_itself_comes_before_a_formula(write, titles, labels):
    assert read_neutron(write(table(NEUTRON + titles, "\t")))[0].labels == labels


@pytest.mark.parametrize("separator", "\t ")
def test_m_temp_is_no_modulus(write, separator):
    with pytest.raises(InputError, match="name every column"):
        read_dielectric(write(table(["f", "a", "b", "c", "M Temp"], separator)))


@pytest.mark.parametrize(
    "header",
    [
        "f\tG'\tG''\trate\nkHz\tMPa\tkPa\t1/s",
        "f G' G'' rate\nkHz MPa kPa 1/min",
        "f;G';G'';rate\n[kHz]; [MPa]; [kPa]; 2 furlongs",
        "f (kHz),G',G'',n\n,MPa,kPa,1",
        "f\tG'\tG''\tn\n10^3 Hz\t10^6 Pa\tkPa\t-",
        "kHz,MPa,kPa,s\nf,G',G'',t",
        "f,G',G'',t\n# second run\nkHz,MPa,kPa,s",
        "f G' G'' t\n# units: kHz MPa kPa s",
        "f,G',G'',t\nkHz,MPa,kPa,hh:mm",
        "f,G',G'',C\nkHz,MPa,kPa,F",
        "f,G',G'',k\nkHz,MPa,kPa,W/(m K)",
        'f,G\',G\'\',t\n"(kHz)\n",MPa,kPa,"1/\ns"',
        '"f\n(kHz)";"Storage\nmodulus (MPa)";"G""\n(kPa)";t',
    ],
)
def test_rows_of_units(write, header):
    separator = next(mark for mark in "\t;, " if mark in header)
    content = header + "\n2 8 1 4\n3 6 2 4".replace(" ", separator)
    assert first_row(read_modulus(write(content))) == [2000, 8000, 1]


@pytest.mark.parametrize("separator", "\t, ")
@pytest.mark.parametrize("clock", ["hh:mm:ss", "[h:m:s]", "mm:ss"])
def test_a_row_of_units_that_begins_with_a_clock(write, separator, clock):
    content = f"Time f G' G''\n{clock} Hz MPa kPa\n0:01 2 8 1\n0:02 3 6 2"
    assert first_row(read_modulus(write(content.replace(" ", separator)))) == [2, 8000, 1]


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize(
    ("header", "expected"),
    [
        *[(f"f,eps',tand\n{row}", [2, 8, 0.08]) for row in [",,%", "-,-,[%]", "#,,%"]],
        *[(f"f,eps',eps''\n{row}", [100, 8, 1]) for row in ["log Hz,,", "[lg(Hz)],[-],[-]"]],
        *[(f"log f,eps',eps''\n{row}", [100, 8, 1]) for row in ["log10(Hz),-,-", "log,,"]],
        ("f,eps',eps''\nln kHz,,", [1000 * math.e**2, 8, 1]),
        ("%%%%\n% f,eps'',eps'\n% ---- %", [2, 1, 8]),
    ],
)
def test_a_row_of_units_with_one_cell(write, separator, header, expected):
    content = f"{header}\n2,8,1\n3,6,2".replace(",", separator)
    assert first_row(read_dielectric(write(content))) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize("separator", "\t, ")
@pytest.mark.parametrize(
    ("kind", "row"),
    [
        *[("f", row) for row in ["-,-,10^-3", "-,-,(x10^-3)", "x1000,-,-", "log,-,-", "-,-,%"]],
        ("G", "-,-,x1000"),
        *[("E", row) for row in ["-,-,%", "meV,log,-"]],
    ],
)
def test_a_scale_in_the_row_of_units_is_refused(write, separator, kind, row):
    content = f"{','.join(TITLES[kind])}\n{row}\n2,8,1\n3,6,2".replace(" ", "")
    with pytest.raises(InputError, match=r"convert|'S \[log\]', where S belongs"):
        READERS[kind](write(content.replace(",", separator)))


@pytest.mark.parametrize(
    ("kind", "line"),
    [("E", "Energy unit: GHz"), ("E", "energy units = cm-1"), ("f", "Frequency unit: rpm")],
)
def test_an_unknown_unit_in_a_comment(write, kind, line):
    with pytest.raises(InputError, match="no known unit"):
        READERS[kind](write(table(TITLES[kind], above=f"# {line}\n")))


@pytest.mark.parametrize(
    ("kind", "above", "titles"),
    [
        *[("E", line, NEUTRON) for line in ["errors in %", "The errors are given in percent"]],
        ("f", "tan delta (%)", ["f", "eps'", "tand"]),
        ("E", "", ["E", "S (counts/s)", "err (counts)"]),
        ("E", "", ["E", "S (1/meV)", "err (1/ueV)"]),
    ],
)
def test_a_hint_at_another_scale(write, kind, above, titles):
    with pytest.warns(UserWarning, match="convert the numbers"):
        READERS[kind](write(table(titles, above=f"# {above}\n")))


@pytest.mark.parametrize(
    ("kind", "header", "expected"),
    [
        *[("f", f"f,eps',tand,RH\n,,%,{unit}", [2, 8, 0.08]) for unit in ("%", "min", "x1000")],
        *[
            ("f", f"f,eps',eps'',n\n,{note},{note},", [2, 8, 1])
            for note in ("10 min", "1 V", "T=4")
        ],
        ("f", "log f,eps',eps'',n\nfirst,film,film,", [100, 8, 1]),
        ("G", "f,G',G'',n\nkHz (set),Pa,Pa,", [2000, 8, 1]),
        ("G", "f,Storage,Loss,n\n,Modulus,Modulus,\nHz,Pa,Pa,", [2, 8, 1]),
        ("G", "f,Storage,Loss,n\n,Modulus,Tangent,\nHz,Pa,,", [2, 8, 8]),
        ("G", "Angular,,,\nFrequency,G',G'',n", [2 * RADIAN, 8, 1]),
        ("f", "f,eps',eps'',n\nrad s\\+(-1),,,", [2 * RADIAN, 8, 1]),
        ("f", "\\i(\\g(w)),\\g(e)\\-(2),\\g(e)\\-(1),n", [2 * RADIAN, 1, 8]),
        *[("f", f"f,eps',eps'',n\n{unit},,,", [2000, 8, 1]) for unit in ("10\\+(3) Hz", "кГц")],
        *[("E", f"E,S,err,n\n{unit},,,", [2e-3, 8, 1]) for unit in ("\\g(m)eV", "мкэВ")],
        ("E", "E,S,err,n\nmeV,counts,sqrt(counts),", [2, 8, 1]),
    ],
)
@pytest.mark.parametrize("separator", "\t,")
def test_headers_of_several_rows(write, separator, kind, header, expected):
    content = f"{header}\n2,8,1,4\n3,6,2,4".replace(",", separator)
    assert first_row(READERS[kind](write(content))) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize("header", ["f,G',G''\nHz,Pa,Pa\n,x1000,", "log Hz,,"])
def test_a_scale_that_belongs_to_no_title(write, header):
    with pytest.warns(UserWarning, match="is not applied to column"):
        read_modulus(write(f"{header}\n2,8,1\n3,6,2"))


def test_a_loss_factor_over_two_rows_is_no_loss_modulus(write):
    with pytest.raises(InputError, match="Loss Factor"):
        read_modulus(write("f,Storage,Loss\n,Modulus,Factor\nHz,Pa,\n2,8,1\n3,6,2"))


def test_omega_in_hertz_needs_a_decision(write):
    path = write(table(["omega (Hz)", *SWEEP[1:]]))
    with pytest.raises(InputError, match="--unit Hz or --unit rad/s"):
        read_dielectric(path)
    assert first_row(read_dielectric(path, unit="Hz")) == [2, 8, 1]


@pytest.mark.parametrize("unit", ["x1000 Hz", "kilohertz", "kc/s"])
def test_an_unknown_unit_alone_in_its_row(write, unit):
    path = write(f"f,eps',eps''\n{unit},,\n2,8,1\n3,6,2")
    with pytest.raises(InputError, match=f"{unit}.*--unit"):
        read_dielectric(path)


@pytest.mark.parametrize("line", ["Gap,1,mm", "A,B,C", "Pressure: 1 bar", "Frequency: 1 kHz"])
def test_what_is_no_row_of_units(write, line):
    assert first_row(read_dielectric(write(f"f,eps',eps''\n# {line}\n2,8,1\n3,6,2"))) == [2, 8, 1]


@pytest.mark.parametrize("header", ["mm mm V\nf G' G''", "K Hz Pa\nf G' G''", "f G' G''\nmm mm V"])
def test_units_that_cannot_belong_to_the_titles(write, header):
    assert first_row(read_modulus(write(f"{header}\n2 8 1\n3 6 2"))) == [2, 8, 1]


@pytest.mark.parametrize("header", ["rpm bar bar\nf G' G''", "f G' G''\nU/min bar bar"])
def test_a_row_of_units_that_are_all_unknown(write, header):
    with pytest.raises(InputError, match="no known unit"):
        read_modulus(write(f"{header}\n2 8 1\n3 6 2"))


@pytest.mark.parametrize("text", ['"film\nT = 250 K"', 'Note,"film\nT = 250 K",'])
def test_a_statement_after_a_line_break_in_a_cell(write, text):
    assert read_dielectric(write(table(SWEEP, above=text + "\n")))[0].labels == {KELVIN: 250}


@pytest.mark.parametrize(("by_frequency", "sizes"), [(False, [6, 6, 6]), (True, [6, 5, 6])])
def test_a_damaged_temperature(write, by_frequency, sizes):
    rows = [[t, 2**n, t, 1] for t in (250, 260, 270) for n in range(6)]
    rows[8][0] = "26O"
    rows.sort(key=lambda row: row[1] * by_frequency)
    content = "T (K),f,eps',eps''\n" + "\n".join(",".join(map(str, row)) for row in rows)
    with pytest.warns(UserWarning, match="'26O' is not a number"):
        sweeps = read_dielectric(write(content))
    assert [{one.label, *one.storage} for one in sweeps] == [{250}, {260}, {270}]
    assert [len(one.frequency) for one in sweeps] == sizes


@pytest.mark.parametrize(
    "header",
    [
        "f (Hz),G',G''\nkHz,Pa,Pa",
        "f,G' (Pa),G''\nHz,MPa,Pa",
        "# frequencies in kHz\nf (Hz),G',G''",
        "# X unit: rad/s\nf,G',G''\nHz,Pa,Pa",
    ],
)
def test_units_that_disagree(write, header):
    with pytest.warns(UserWarning, match="disagrees"):
        assert first_row(read_modulus(write(header + "\n2,8,1\n3,6,2"))) == [2, 8, 1]


@pytest.mark.parametrize(
    ("above", "column", "labels"),
    [
        ("T = 250 K\nannealed at T = 400 K for 2 h", [], {KELVIN: 250}),
        *[(f"T = 250 K\n{line}", [], {KELVIN: 250}) for line in ["Tm = 400 K", "Curing: T = 400"]],
        ("annealed: T = 250 K", [], {KELVIN: 250}),
        ("dried at T = 400 K, measured at T = 250 K", [], {KELVIN: 250}),
        ("dried for 2 h in vacuum at T = 400 K\nT = 250 K", [], {KELVIN: 250}),
        *[
            (f"{sample} at T = 250 K", [], {KELVIN: 250})
            for sample in ["polymer melt", "annealed film", "ambient pressure", "normalised data"]
        ],
        *[(f"T = 25 {unit}", [], {CELSIUS: 25}) for unit in ["degrees Celsius", "Grad C"]],
        *[(f"Q = 8 {unit}", [], {Q: 0.8}) for unit in ["inverse nm", "nanometer^-1"]],
        ("T = 60\nTemp = 60 C", [], {CELSIUS: 60}),
        ("T = 60 C\nTemp = 333", [], {CELSIUS: 60}),
        ("T=4;", ["Temp (°C)"], {CELSIUS: 4}),
        ("T = 4 °C", ["Temp"], {CELSIUS: 4}),
        ("T = 250 K\nt = 600 s", [], {KELVIN: 250}),
        ("Q² = 0.25 Å⁻², 1000/T = 4", [], {Q: 0.5, KELVIN: 250}),
        *[(line, [], {}) for line in ["T = 600 s", "T = 2.5 x 10^2 K", "T (K) = 25 °C"]],
        *[(line, [], {}) for line in ["Q = 0.25 A^-2", "Q = 5 nm", "T/Tg = 1.2", "Q 2 = 0.6"]],
        *[(line, [], {}) for line in ["T = 1 250 K", "T = 1'250 K", "T = 250\u2013260 K"]],
        ("T = \u201320 °C", [], {CELSIUS: -20}),
        ("T = 250(1) K", [], {KELVIN: 250}),
        ("T = 293,150 K, Q = 1,250", [], {KELVIN: 293.15, Q: 1.25}),
    ],
)
def test_statements(write, above, column, labels):
    (one,) = read_neutron(write(table(NEUTRON + column, above=f"# {above}\n")))
    assert one.labels == (labels or {"spectrum": 1})


@pytest.mark.parametrize(
    ("above", "column", "labels"),
    [
        ("T = 250 K\nT = 300 K", [], {KELVIN: 300}),
        ("T = 250 K, T = 25 C", [], {CELSIUS: 25}),
        ("Q = 0.5\nQ = 8 1/nm", [], {Q: 0.8}),
        ("T = 250 K", ["T (°C)"], {CELSIUS: 4}),
        ("Q = 1", ["Q"], {Q: 4}),
        ("annealed at T = 400 K", [], {KELVIN: 400}),
        ("Annealing: T = 400 K", [], {KELVIN: 400}),
        ("Tm = 400 K", [], {KELVIN: 400}),
    ],
)
def test_statements_that_disagree(write, above, column, labels):
    with pytest.warns(UserWarning, match="if it is wrong, give --labels"):
        (one,) = read_neutron(write(table(NEUTRON + column, above=f"# {above}\n")))
    assert one.labels == labels


def test_a_statement_above_several_temperatures(write):
    rows = "".join(f"\n{t} {f} 8 1" for t in (250, 260) for f in (1, 2, 3))
    sweeps = read_dielectric(write("# T = 20 C\nT/K f eps' eps''" + rows))
    assert [one.labels for one in sweeps] == [{KELVIN: 250}, {KELVIN: 260}]


def cut(energies, axis="-1.0,1.0,0.5"):
    rows = "".join(f"\n{energy:.7e} 7 1" for energy in energies)
    return (
        f"# Cut axis: DeltaE,{axis}\n# Integration axis: |Q|,1,2,0.0\n"
        f"# (Energy Transfer (meV)) (Signal) (Error){rows}"
    )


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (cut(np.linspace(-1, 1, 4)), [-0.75, -0.25, 0.25, 0.75]),
        (cut([-1, -0.3, 0.3, 1]), [-0.75, -0.25, 0.25, 0.75]),
        (cut([1, 1 / 3, -1]), [-0.75, 0.25, 0.75]),
        (cut(np.linspace(-1, 1, 4), "-1,1,0.6"), [-0.7, -0.1, 0.5, 0.9]),
        (cut([-0.75, -0.25, 0.25, 0.75]), [-0.75, -0.25, 0.25, 0.75]),
        (cut(np.linspace(-1, 1, 5)), [-1, -0.5, 0, 0.5, 1]),
        (cut([-1, 0, 1], "-1,1,0"), [-1, 0, 1]),
    ],
)
def test_the_axis_of_an_mslice_cut(write, content, expected):
    (one,) = read_neutron(write(content))
    assert (list(one.energy), one.label) == (pytest.approx(expected, abs=1e-15), 1.5)


@pytest.mark.parametrize(
    ("option", "labels"),
    [
        ("Q", {Q: 5}),
        (["angle"], {"angle (deg)": 5}),
        (["Q (1/nm)", "T=250"], {Q: 0.5, KELVIN: 250}),
    ],
)
def test_the_meaning_of_an_inx_label(write, option, labels):
    path = write("5 1 2 0 0 0 0 2\ntitle\n5 3.27 0 0\n0 0 0\n-1 7 0.1\n1 9 0.2\n")
    (one,) = relabel(read_neutron(path), option)
    assert (one.labels, one.label) == (labels, labels[one.label_name])


def test_a_meaning_needs_an_unnamed_label(write):
    with pytest.raises(InputError, match=r"--labels Q without values.*Q=1,2"):
        relabel(read_neutron(write(table(NEUTRON))), "Q")


@pytest.mark.parametrize("columns", ["1,4,5", "E,-,-,S,sigma"])
def test_a_resolution_need_not_have_the_columns_of_the_sample(write, columns):
    path = write(table(NEUTRON))
    assert first_row(read_resolution(path, columns, None, merge=False)) == [2, 8, 1]
    with pytest.raises(InputError, match="--columns"):
        read_neutron(path, columns)
    path = write(table(["x", "y1", "yerr1", "y2", "yerr2"]))
    assert first_row(read_resolution(path, columns, None, merge=False)) == [2, 4, 5]
