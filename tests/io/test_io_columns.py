"""Titles and units: every spelling gives the same numbers, or an error that names the cause."""

import numpy as np
import pytest

from kwwspecial.io import InputError, read_dielectric, read_modulus, read_neutron

# f in Hz, eps', eps''
DIELECTRIC = [[2000, 4, 1], [5000, 2.5, 0.5]]
USUAL, SWAPPED = "\n2000 4 1\n5000 2.5 0.5\n", "\n2000 1 4\n5000 0.5 2.5\n"
TANGENT, KILO = "\n2000 4 0.25\n5000 2.5 0.2\n", "\n2 4 1\n5 2.5 0.5\n"
RADIANS = f"\n{4000 * np.pi} 4 1\n{10_000 * np.pi} 2.5 0.5\n"
# E in meV, S, sigma
NEUTRON = [[-0.5, 7, 0.1], [0.25, 9, 0.2]]
MILLI, MICRO = "\n-0.5 7 0.1\n0.25 9 0.2\n", "\n-500 7 0.1\n250 9 0.2\n"
DAVE = (
    "# Number of Energy transfer values\n2\n# Number of q values\n2\n"
    "# Energy transfer (micro eV) values\n-500\n250\n# q (1/Angstroms) values\n0.9\n1.0\n"
    "# Group 0\n1 1\n1 1\n# Group 1\n7 0.1\n9 0.2\n"
)


@pytest.fixture
def write(tmp_path):
    def write(content):
        (tmp_path / "data").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "data"

    return write


def rows(sweeps):
    (sweep,) = sweeps
    return np.transpose([sweep.frequency, sweep.storage, sweep.loss])


@pytest.mark.parametrize(
    "content",
    [
        USUAL,
        "# f a b\n2000 4 10e-1\n\n5000 2.5 .5 # note\n",
        "x y z" + USUAL,
        "Frequency sweep of sample 7 at 1 kHz" + USUAL,
        "# frequency eps' eps'' of the second film" + USUAL,
        b"\xef\xbb\xbf2000,4,1\r\n5000,2.5,0.5\r\n",
        b'Sample 7, 25 \xb0C\n"f", "a", "b"\n"2000", "4", "1",\n,,\n5000, 2.5, 0.5\n',
        "f;a;b\n2000;4;1\n5000;2,5;0,5\n",
        "2000\t4\t10D\N{MINUS SIGN}1\r5000\t2,5\t0,5".encode("utf-16"),
        "2000,\t4,\t1\n5000,\t2.5,\t0.5\n",
        "Freq. [Hz] Eps'' Eps'" + SWAPPED,
        "# f/Hz Eps\" Eps'" + SWAPPED,
        "Frequency (Hz)  \u03b5\u2033  \u03b5\u2032" + SWAPPED,
        "% nu, Im(eps), Re(eps)\n-----------" + SWAPPED,
        "freq_Hz eps_imag eps_real\n# measured twice" + SWAPPED,
        '"Frequency in Hz" "Imaginary part" "Real part"' + SWAPPED,
        "f eps2 eps1" + SWAPPED,
        "Freq eps' eps''\nkhz - -" + KILO,
        "Freq\teps'\teps''\nRad/sec\t\t" + RADIANS,
        "Freq eps' eps''\nrad s-1 - -" + RADIANS,
        "kHz eps' eps''" + KILO,
        "rad/s eps' eps''" + RADIANS,
        "FrequencykHz eps' eps''" + KILO,
        "f,eps1,eps2\n2000,4,1\n3000,,\n4000,,7\n5000,2.5,0.5\n",
        "f\teps1\teps2\n2000\t4\t1\n4000\t\t7\n5000\t2.5\t0.5\n",
        "# loss real freq[Hz]\n1 4 2000\n0.5 2.5 5000\n",
        "Freq. [Hz] Eps' Tan(Delta)" + TANGENT,
        "f eps' tan \u03b4" + TANGENT,
        "frequency\tpermittivity\tloss tangent" + TANGENT,
        "f eps' tand[%]\n2000 4 25\n5000 2.5 20\n",
        "f [kHz] eps' eps''" + KILO,
        "X (kHz) Y1 Y2" + KILO,
        "f_kHz e' e''" + KILO,
        "Frequency\tEps'\tEps''\nkHz\t-\t-" + KILO,
        "f [kHz],eps',eps''\nkHz,,\n2,4,1\n5,2.5,0.5\n",
        "# frequencies in kHz" + KILO,
        "f eps' eps''\n# frequencies in kHz" + KILO,
        "sample temperature was stable" + USUAL,
        "f/MHz eps' eps''\n2e-3 4 1\n5e-3 2.5 0.5\n",
        "f/mHz eps' eps''\n2e6 4 1\n5e6 2.5 0.5\n",
        "f(GHz) eps' eps''\n2e-6 4 1\n5e-6 2.5 0.5\n",
        "omega eps' eps''" + RADIANS,
        "Angular frequency [1/s] eps' eps''" + RADIANS,
        "Frequency (rad/s) eps' eps''" + RADIANS,
        (
            "Film, 3.4.2021\r\nFixed value(s) :  Temp. [\xb0C]=2.5e+01  AC Volt  [Vrms]=1.0e+00\r\n"
            " Freq. [Hz]\t Eps'  \t Sig' [S/cm]\tTan(Delta)\t Eps''  \t Cp' [F]\r\n"
            "2000\t4\t1e-9\t9\t1\t1e-10\r\n5000\t2.5\t1e-9\t9\t0.5\t1e-10\r\n"
        ).encode("cp1252"),
        ",f,eps',eps' error,eps''\n0,2000,4,9,1\n1,5000,2.5,#N/A,0.5\n",
        "time\tf\teps'\teps''\n2021-03-04 10:15\t2000\t4\t1\n2021-03-04 10:16\t5000\t2.5\t0.5\n",
        "f eps' eps'' remark\n2000 4 1 all is well here\n5000 2.5 0.5\n",
        "f |Eps| eps' eps''\n2000 9 4 1\n5000 9 2.5 0.5\n",
        f"f |Eps| tand\n2000 {17**0.5} 0.25\n5000 {6.5**0.5} 0.2\n",
        f"f Eps* eps''\n2000 {17**0.5} 1\n5000 {6.5**0.5} 0.5\n",
        "f tand eps''\n2000 0.25 1\n5000 0.2 0.5\n",
        "f eps' eps''\n5000 2.5 0.5\n3000 nan nan\n2000 4 1\n",
        "f eps'' eps'\n2000 1 4\n# phase error, check temperature\n5000 0.5 2.5\n",
        "T f eps' eps''\nRT 2000 4 1\nRT 5000 2.5 0.5\n",
        "film 2000 4 1\nfilm 5000 2.5 0.5\n",
        'sample,f,eps\',eps\'\'\n"film 2, dry",2000,4,1\n"film 2, dry",5000,2.5,0.5\n',
        "sample f eps' eps''\nthin film 2000 4 1\nthin film 5000 2.5 0.5\n",
    ],
)
def test_spellings_of_one_dielectric_table(write, content):
    np.testing.assert_allclose(rows(read_dielectric(write(content))), DIELECTRIC, rtol=1e-15)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Freq. [Hz] Eps' Sig' [S/cm]" + USUAL, r"column 3 is \"Sig' \[S/cm\]\", where eps''"),
        ("f M' M''" + USUAL, 'column 2 is "M\'"'),
        ("f eps' conductivity" + USUAL, "conductivity"),
        ("f eps' loss modulus" + USUAL, "loss modulus"),
        ("log(f) eps' eps''" + USUAL, r"log\(f\)"),
        ("T eps' eps''" + USUAL, "column 1 is 'T'"),
        ("f [rpm] eps' eps''" + USUAL, "'rpm', which is no known unit"),
        ("f [mhz] eps' eps''" + USUAL, "'mhz'"),
        ("omega [Hz] eps' eps''" + USUAL, "omega in Hz, which may be"),
        ("f eps' k[Pa]" + USUAL, "'Pa', which is no known unit of eps''"),
        ("f eps'' b" + USUAL, "where eps' belongs"),
        ("f eps'' eps' of film" + USUAL, "do not fit 3 columns"),
        ("f eps' conductivity of film" + USUAL, "do not fit 3 columns"),
        ("steps chosen kHz" + USUAL, "perhaps kHz"),
        ("f,a,b,name\nlow,4,1,film\n5,2,1,film\n", "line 2: 'low' is not a number"),
        ("f\ttand  \teps'\teps''" + USUAL, "do not fit 3 columns"),
        ("f,E_stor,E_loss" + USUAL, "E_stor"),
        ("f,E',E''\nHz,MPa,MPa" + USUAL, "'MPa', which is no known unit"),
        ("f,a,b\nHz,MPa,MPa" + USUAL, "MPa"),
        ("f |Eps| eps'" + USUAL, "where eps'' belongs"),
        ("f eps'\n1 2\n", "none is named eps''"),
        ("1 2 3 4\n", "found 4 columns.*--columns"),
        ("f eps' eps'' eps' eps''\n1 2 3 4 5\n", "several columns"),
        ("f eps' Sig' Cp'\n1 2 3 4\n", r"\(f, eps', Sig', Cp'\), and none is named eps''"),
    ],
)
def test_a_doubtful_header_is_an_error(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_dielectric(write(content))


@pytest.mark.parametrize(
    ("content", "names", "unit"),
    [
        (SWAPPED, "1,3,2", None),
        (TANGENT, "f,eps',tan_delta", None),
        ("a b tand" + TANGENT, "1,2,3", None),
        ("f M' M''" + USUAL, "1,2,3", None),
        ("f a(raw) b(raw)" + USUAL, "1,2,3", None),
        ("9 4 1 2\n9 2.5 0.5 5\n", "-,eps',eps'',f[kHz]", None),
        ("a[kHz] b c" + KILO, "f,eps',eps''", None),
        (KILO, None, "kHz"),
        ("f[kc] eps' eps''" + KILO, None, "kHz"),
        (RADIANS, None, "rad/s"),
    ],
)
def test_options_settle_what_a_header_does_not(write, content, names, unit):
    found = read_dielectric(write(content), names, unit)
    np.testing.assert_allclose(rows(found), DIELECTRIC, rtol=1e-15)


@pytest.mark.parametrize(
    ("names", "unit", "cause"),
    [
        ("1,2,4", None, "1 to 3"),
        ("1,1,2", None, "different"),
        ("f", None, "1 names"),
        ("", "eV", "eV"),
    ],
)
def test_bad_options(write, names, unit, cause):
    with pytest.raises(InputError, match=cause):
        read_dielectric(write(USUAL), names, unit)


def test_a_stated_unit_wins(write):
    with pytest.warns(UserWarning, match="states kHz, so --unit is not used"):
        found = read_dielectric(write("f[kHz] eps' eps''" + KILO), unit="Hz")
    np.testing.assert_allclose(rows(found), DIELECTRIC)


def test_the_choice_is_recorded(write):
    assert read_dielectric(write("x eps' tand" + TANGENT))[0].source == (
        "frequency from column 1 (x) in Hz (assumed); eps' from column 2 (eps'); "
        "tan(delta) from column 3 (tand); column 1 assumed; columns 2, 3 stated; no label"
    )


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("f (Hz),eps''\n2000,1\n5000,0.5\n", None),
        ("f Sig' eps''" + USUAL, None),
        ("T f eps''\n250 2000 1\n250 5000 0.5\n", None),
        (USUAL, "1,3"),
        (USUAL, "f,-,eps''"),
        (SWAPPED, "f,eps'',-"),
    ],
)
def test_the_loss_alone(write, content, names):
    (sweep,) = read_dielectric(write(content), names)
    assert (sweep.storage, list(sweep.frequency), list(sweep.loss)) == (
        None,
        [2000, 5000],
        [1, 0.5],
    )


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("f M'' M'" + SWAPPED, ""),
        ("Freq. [Hz]\tModulus'\tModulus''" + USUAL, ""),
        ("f,E_loss,E_stor\nkHz, MPa, MPa\n2,1,4\n5,0.5,2.5", "MPa"),
        ("f G'[kPa] G''[Pa]\n2000 4e-3 1\n5000 2.5e-3 0.5", "Pa"),
        ("f G'[MPa] G''[mPa]\n2000 4e-9 1\n5000 2.5e-9 0.5", "mPa"),
        ("f G'[GPa] G''" + USUAL, "GPa"),
        ("Angular frequency (rad/s),Storage modulus (Pa),Loss modulus (Pa)" + RADIANS, "Pa"),
        ("f Storage Modulus [MPa] Tan Delta" + TANGENT, "MPa"),
        (f"f |G*| tan_delta\n2000 {17**0.5} 0.25\n5000 {6.5**0.5} 0.2\n", ""),
        ("No.\tf\tG''\tG'\n\t[kHz]\t[Pa]\t[Pa]\n1\t2\t1\t4\n2\t5\t0.5\t2.5", "Pa"),
    ],
)
def test_spellings_of_one_modulus(write, content, unit):
    found = read_modulus(write(content))
    np.testing.assert_allclose(rows(found), DIELECTRIC, rtol=1e-15)
    assert found[0].unit == unit


@pytest.mark.parametrize("titles", ["f eps' eps''", "f J' J''", "f G'[V] G''[V]"])
def test_what_is_no_modulus(write, titles):
    with pytest.raises(InputError, match=r"belongs|no known unit"):
        read_modulus(write(titles + USUAL))


@pytest.mark.parametrize(
    "content",
    [
        MILLI,
        "# X , Y , E" + MILLI,
        "# spectrum of water" + MILLI,
        "# X , E , Y\n-0.5,0.1,7\n0.25,0.2,9\n",
        "# Ei = 3.27 meV, resolution 20 ueV" + MILLI,
        "# E[ueV] S sigma" + MICRO,
        "E S err\nmicroeV - -" + MICRO,
        "ueV counts error" + MICRO,
        "EueV S stdev" + MICRO,
        "# energy in micro-eV\n# E S err" + MICRO,
        "# Energy transfer (\u00b5eV) S(Q,E) error" + MICRO,
        "\u0127\u03c9/\u03bceV I dI" + MICRO,
        ("E [\u00b5eV] counts err" + MICRO).encode("cp1252"),
        "# X units: ueV\n# X Y E" + MICRO,
        "sigma S E Q[1/nm]\n0.1 7 -0.5 10\n0.2 9 0.25 10\n1 1 1 20\n",
        "Q[\u00c5\u207b\u00b9] E S sigma T\n1 -0.5 7 0.1 300\n1 0.25 9 0.2 300\n",
        "# (Energy Transfer (ueV)) (Error) (Signal)\n-750 nan nan\n-500 0.1 7\n250 0.2 9\n",
        "#X Units: Energy / micro eV\n#X Value Intensity dIntensity" + MICRO,
        "# X , Y , E Distribution=true\n1\n-0.5,7,0.1\n0.25,9,0.2\n",
        DAVE,
        DAVE.replace("micro eV) values\n-500\n250", "meV) Values:\n-0.5\n0.25"),
        "#\n2\n#\n2\n# Q\n0.9\n1\n# Energy (ueV)\n-500\n250\n#\n1 1\n7 0.1\n#\n1 1\n9 0.2\n",
    ],
)
def test_spellings_of_one_neutron_table(write, content):
    (found,) = (one for one in read_neutron(write(content)) if one.label == 1)
    np.testing.assert_allclose(
        np.transpose([found.energy, found.intensity, found.error]), NEUTRON, rtol=1e-15
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("E[THz] S sigma" + MILLI, "THz"),
        ("#X Units: Energy / cm-1\n#X Value Intensity dIntensity" + MILLI, "cm-1"),
        ("E S sigma\ncm-1 - -" + MILLI, "cm-1"),
        ("E S sigma\n1/ps - -" + MILLI, "1/ps"),
        ("# energy in cm^-1\nE S sigma" + MILLI, "cm"),
        ("E S variance" + MILLI, "variance"),
        ("sample temperature was stable\n1 -1 7 0.1\n1 1 7 0.1\n", "none is named E"),
        ("tof S sigma" + MILLI, "tof"),
        ("Q E S" + MILLI, "where sigma belongs"),
        ("(|Q|) (Signal) (Error)" + MILLI, "where E belongs"),
        ("-1 7 0.1 0\n0 8 0.1 0\n1 7 0.1 0\n", "Q changes from row to row"),
        (DAVE[:-6], "2 groups of 2 points"),
        ("9999999\n9999999\n1\n2\n3\n", "9999999 groups"),
        (DAVE.replace("micro eV", "cm-1"), "cm-1"),
    ],
)
def test_doubtful_neutron_files(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_neutron(write(content))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows"),
        (b"\x89PNG\0\0", "not a text file; the formats that"),
        (b"1 2\n", "found 2 columns"),
        (b"1 2 3\n2 x 3\n", "line 2: 'x' is not a number"),
        (b"1 x 3\n2 2 3\n", "line 1: 'x' is not a number"),
        (b"f,a,b\n#N/A,2,3\n", "no row in which all of the needed cells"),
        (b"f,a,b\nca. 1.5,2.5,3\n", "line 2: 'ca. 1.5' is not a number"),
        (b"1 2 3\n2 3\n", "line 2: found 2 columns"),
        (b"1 2 3\n# later\n2 3 4 5\n", "line 3: found 4 columns"),
        (b"1 2 3\nthen it broke\n2 3 4\n", "line 2: 'then' is not a number"),
        (b"1,000 2.5 3\n", "thousands"),
        (b"1 2 3\n2 1e999 3\n", "line 2: a value is infinite"),
        (b"-1 2 3\n0 2 3\n", "frequency is negative"),
        pytest.param(b"\n" * 2_000_001, "limit of 2,000,000 lines", id="too long"),
    ],
)
def test_unusable_files(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_dielectric(write(content))
