"""What is stated, given or assumed; and advice that leads to the right result when followed."""

import re
import zipfile

import numpy as np
import pytest

import test_io_columns
from kwwspecial.io import InputError, read_dielectric, read_modulus, read_neutron

USUAL, KILO = "\n1000 4 1\n10000 2.5 0.5\n", "\n1 4 1\n10 2.5 0.5\n"
RADIANS = f"\n{2000 * np.pi} 4 1\n{20_000 * np.pi} 2.5 0.5\n"
LOGARITHMS = "\n3 4 1\n4 2.5 0.5\n"
write = test_io_columns.write


def check(sweeps):
    (one,) = sweeps
    np.testing.assert_allclose(
        [one.frequency, one.storage, one.loss], [[1e3, 1e4], [4, 2.5], [1, 0.5]]
    )
    return one


def inx(incident, low, high):
    return f"5 1 2 0 0 0 0 2\ntitle\n0.8 {incident} 0 0\n0 0 0\n{low} 7 0.1\n{high} 9 0.2\n"


@pytest.mark.parametrize("content", [inx(2.08, -15, 15), "# Ei = 2.08 meV\n-15 7 0.1\n15 9 0.2"])
def test_transfers_beyond_the_incident_energy_contradict_mev(write, content):
    with pytest.warns(UserWarning, match="--unit ueV") as caught:
        (one,) = read_neutron(write(content))
    assert one.doubts == tuple(str(warning.message) for warning in caught)
    (one,) = read_neutron(write(content), unit="ueV")
    assert (list(one.energy), one.doubts, one.stated_unit) == ([-0.015, 0.015], (), "ueV")
    assert read_neutron(write(content), unit="meV")[0].doubts == ()


def test_one_spectrum_puts_the_unit_of_the_whole_file_in_doubt(write):
    with pytest.warns(UserWarning, match="--unit ueV"):
        narrow, wide = read_neutron(write(inx(2.08, -2, 15) + inx(2.08, -15, 15)))
    assert narrow.doubts == wide.doubts != ()


@pytest.mark.parametrize("content", [inx(2.08, -15, 2), inx(2.08, -2, 15), inx(0, -15, 15)])
def test_an_inx_file_that_agrees_with_mev(write, content):
    (one,) = read_neutron(write(content))
    assert (one.doubts, one.stated_unit, one.source.count("meV (assumed)")) == ((), "", 1)


@pytest.mark.parametrize(
    ("content", "options", "notes"),
    [
        (USUAL, {}, ["Hz (assumed)", "columns 1, 2, 3 assumed", "no label"]),
        (KILO, {"unit": "kHz"}, ["kHz (given)"]),
        (KILO, {"columns": "f/kHz,eps',eps''"}, ["kHz (given)", "columns 1, 2, 3 given"]),
        ("# T = 20 C\nf/kHz eps' eps''" + KILO, {}, ["kHz (stated)", "3 stated", "label stated"]),
        ("# frequencies in kHz" + KILO, {"columns": "1,2,3"}, ["kHz (stated)", "3 given"]),
        ("omega eps' eps''" + RADIANS, {}, ["rad/s (assumed)"]),
        ("omega eps' eps''" + USUAL, {"unit": "Hz"}, ["Hz (given)"]),
        ("omega eps' eps''" + RADIANS, {"columns": "f,eps',eps''"}, ["rad/s"]),
        ("log(f) a b" + LOGARITHMS, {"columns": "f,eps',eps''"}, ["log10 of frequency"]),
    ],
)
def test_the_source_says_where_each_choice_comes_from(write, content, options, notes):
    source = check(read_dielectric(write(content), **options)).source
    assert [note for note in notes if note not in source] == []


@pytest.mark.parametrize(
    ("title", "values"),
    [
        *[(t, (3, 4)) for t in ["logf", "log f", "log10(f/Hz)", "Log Frequency [Hz]", "lg_f"]],
        ("log(f) (kHz)", (0, 1)),
        ("log10 (f [kHz])", (0, 1)),
        ("ln f", np.log([1e3, 1e4])),
        ("log(omega)", np.log10([2e3 * np.pi, 2e4 * np.pi])),
    ],
)
@pytest.mark.parametrize("separator", [" ", ","])
def test_logarithms(write, title, values, separator):
    rows = [[title, "eps'", "log eps''"], [values[0], 4, 0], [values[1], 2.5, np.log10(0.5)]]
    check(read_dielectric(write("\n".join(separator.join(map(str, row)) for row in rows))))


def test_a_logarithm_beside_the_frequency(write):
    check(read_dielectric(write("logf f eps' eps''\n9 1000 4 1\n9 10000 2.5 0.5")))


@pytest.mark.parametrize(
    "titles",
    [
        "Shear modulus (viscous component)(Pa),Shear modulus (elastic component)(Pa)",
        "Loss modulus\uff08Pa\uff09,Storage modulus\uff08Pa\uff09",
        "Shear loss modulus G'' [Pa],Shear storage modulus G' [Pa]",
        "G'' (loss modulus) in Pa,G' (storage modulus) in Pa",
        "Modulus (imaginary part) / Pa,Modulus (real part) / Pa",
    ],
)
def test_long_headers(write, titles):
    assert check(read_modulus(write(f"f,{titles}\n1000,1,4\n10000,0.5,2.5"))).unit == "Pa"


@pytest.mark.parametrize(
    ("header", "columns", "expected"),
    [
        ("f real(χ) imag(χ)", None, True),
        ("f chi' chi''", "1,2,3", True),
        ("f,Susceptibility (real part),Susceptibility (imaginary part)", None, True),
        ("# AC susceptibility\nf real imag", None, True),
        ("", "f,chi',chi''", True),
        ("# no susceptibility\nf eps' eps''", None, False),
        ("f real imag", None, False),
    ],
)
def test_a_susceptibility_is_marked(write, header, columns, expected):
    assert check(read_dielectric(write(header + USUAL), columns)).is_susceptibility is expected


@pytest.mark.parametrize(
    ("title", "values", "name"),
    [
        ("Y () values", "3\n9", "spectrum"),
        ("", "3\n9", "spectrum"),
        ("Spectrum () values", "3\n9", "spectrum"),
        ("Scattering angle (degrees) values", "3\n9", "angle (deg)"),
        ("q (1/Angstroms) values", "3\n9", "Q (1/Angstrom)"),
        ("", "3\n9.5", "Q (1/Angstrom)"),
    ],
)
def test_the_groups_of_a_dave_file(write, title, values, name):
    content = f"2\n2\n# Energy (meV) values\n-1\n1\n# {title}\n{values}\n" + "7 1\n" * 4
    one, _ = read_neutron(write(content))
    assert (one.label, one.label_name) == (3, name)


@pytest.mark.parametrize(
    ("content", "steps"),
    [
        ("a b\nkHz -" + KILO, [{"unit": "kHz"}]),
        ("# frequency in kHz\n# frequency in Hz" + KILO, [{"unit": "kHz"}]),
        ("f[kc] eps' eps''" + KILO, [{"unit": "kHz"}]),
        ("omega[Hz] eps' eps''" + USUAL, [{"unit": "Hz"}]),
        ("omega eps'" + RADIANS, [{"columns": "omega,eps',eps''"}]),
        ("f eps''\nrad/s -" + RADIANS, [{"unit": "rad/s"}]),
        ("f tand\n1000 4 0.25\n10000 2.5 0.2", [{"columns": "f,eps',tan_delta"}]),
        (
            "f eps'' eps' of film\nkHz\n1 1 4\n10 0.5 2.5",
            [{"columns": "f,eps'',eps'"}, {"unit": "kHz"}],
        ),
        ("1000 4 9 1\n10000 2.5 9 0.5", [{"columns": "frequency,eps',-,eps''"}]),
    ],
)
def test_following_the_advice(write, content, steps):
    options = {}
    for step in steps:
        with pytest.raises(InputError, match=f"--{next(iter(step))}"):
            read_dielectric(write(content), **options)
        options |= step
    check(read_dielectric(write(content), **options))


@pytest.mark.parametrize("title", ["f[kHz]", "f(kHz)", "f/kHz", "f_kHz", "f in kHz"])
def test_a_unit_in_headers_that_do_not_fit(write, title):
    check(read_dielectric(write(f"{title} and two more columns" + KILO)))


def test_a_file_with_the_loss_is_no_other_measurement(write):
    with pytest.raises(InputError, match=r"several columns.*name every column"):
        read_dielectric(write("f eps'' eps'' Z' sigma'\n1 2 3 4 5"))


@pytest.mark.parametrize("header", ["omega eps'", "logf eps'", "f tand", "omega eps'\n- -"])
def test_numbers_do_not_hide_headers_that_do_not_fit(write, header):
    with pytest.raises(InputError, match="name every column"):
        read_dielectric(write(header + KILO), "1,2,3")


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("omega eps'" + RADIANS, "rad/s"),
        ("Angular frequency (rad/s) eps'" + RADIANS, None),
        ("Odd name f eps' eps'' tand" + USUAL, None),
    ],
)
def test_numbers_are_enough_if_such_headers_leave_no_doubt(write, content, unit):
    check(read_dielectric(write(content), "1,2,3", unit))


def test_following_the_advice_about_q_and_merging(write):
    path = write("Q E S sigma\n1 -1 7 1\n1.1 0 8 1\n1.2 1 9 1")
    with pytest.raises(InputError) as caught:
        read_neutron(path)
    (one,) = read_neutron(path, re.search(r"--columns=(\S+)", str(caught.value))[1])
    assert list(one.intensity) == [7, 8, 9]
    path = write("1 2 3\n1 2 9\n2 2 3\n2 2 9")
    with pytest.raises(InputError, match="--merge"):
        read_dielectric(path)
    assert len(read_dielectric(path, merge=True)[0].loss) == 4


@pytest.mark.parametrize(
    ("read", "content", "kind"),
    [
        (read_dielectric, "Temp. [K]\tEps'\tEps''" + USUAL, "temperature scan"),
        (
            read_dielectric,
            "T,eps'(1kHz),eps'(2kHz),eps''\n200,1,2,3\n210,1,2,3",
            "temperature scan",
        ),
        (read_modulus, "t;T (C);E';E''\n1;20;4;1\n2;30;3;1", "temperature scan"),
        (
            read_modulus,
            "T f E' E''" + "".join(f"\n{t} 1 4 1" for t in range(9)),
            "temperature scan",
        ),
        (read_neutron, "T I dI" + USUAL, "temperature scan"),
        (read_dielectric, "f Z' -Z''" + USUAL, "impedance"),
        (read_dielectric, "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm" + USUAL, "impedance"),
        (read_dielectric, "f ReZ ImZ" + USUAL, "impedance"),
        (read_dielectric, "f,real (Ω),imag (Ω)" + USUAL, "impedance"),
        (read_modulus, "Pt,Freq,Zreal,Zimag,Zmod\n1,2,3,4,5", "impedance"),
        (read_dielectric, "f |Z| phase" + USUAL, "impedance"),
        (read_dielectric, "f G' G''" + USUAL, "fit modulus"),
        (read_modulus, "f eps' eps''" + USUAL, "fit dielectric"),
        (read_dielectric, "f eps' sigma'" + USUAL, "convert a conductivity"),
        (read_dielectric, "logf eps' eps''" + USUAL, "too large for logarithms"),
    ],
)
def test_other_measurements_are_told_what_they_are(write, read, content, kind):
    with pytest.raises(InputError, match=kind) as caught:
        read(write(content))
    assert "--columns" not in str(caught.value)


def test_a_spreadsheet_is_told_what_it_is(tmp_path):
    with zipfile.ZipFile(tmp_path / "data", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(InputError, match=r"spreadsheet.*CSV"):
        read_modulus(tmp_path / "data")


def test_options_against_the_header_are_not_silent(write):
    with pytest.raises(InputError, match="temperature scan"):
        read_dielectric(write("T eps' eps''" + USUAL), "1,2,3")
    for header in ("f eps'' eps'", "f Z' Z''"):
        with pytest.warns(UserWarning, match="as --columns says, although its header is"):
            check(read_dielectric(write(header + USUAL), "1,2,3"))
    with pytest.warns(UserWarning, match="states rpm, but"):
        check(read_dielectric(write("f/rpm eps' eps''" + USUAL), unit="Hz"))


def test_names_keep_the_units_of_the_header(write):
    check(read_modulus(write("f a[kPa] b[Pa]\n1000 4e-3 1\n10000 2.5e-3 0.5"), "f,G',G''"))
