"""Cells keep their places, whatever the separator, the encoding and the empty cells."""

import numpy as np
import pytest

import test_io_columns
from kwwspecial.io import InputError, read_dielectric, read_modulus, read_neutron

# Tables are written with | between the cells. All hold these values of f in Hz, G' and G''.
EXPECTED = [[2000, 3000, 5000], [4, 3, 2.5], [1, 0.75, 0.5]]
KILO = ["2|4|1", "3|3|0.75", "5|2.5|0.5"]
Q = "Q (1/Angstrom)"


def rows(form):
    return "\n".join(form.format(*row.split("|")) for row in KILO)


@pytest.fixture(params=["\t", ",", ";", ", ", "; decimal comma", "\t decimal comma"])
def write(request, tmp_path):
    def write(content, encoding="utf-8"):
        separator, has_comma, _ = request.param.partition(" decimal")
        content = content.replace(".", ",") if has_comma else content
        (tmp_path / "data").write_text(content.replace("|", separator), encoding)
        return tmp_path / "data"

    return write


save = test_io_columns.write  # without any change


def check(sweeps):
    (sweep,) = sweeps
    np.testing.assert_allclose([sweep.frequency, sweep.storage, sweep.loss], EXPECTED)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("f|G'|G''|T|Torque\nkHz|Pa|Pa|C|Nm\n" + rows("{}|{}|{}|25"), "1,2,3"),
        ("f [kHz]|G''|G'|tan delta|Gap\n" + rows("{0}|{2}|{1}"), "1,3,2"),
        ("Time|Freq|G'|G''|Torque\ns|kHz|Pa|Pa|Nm\n" + rows("7|{}|{}|{}"), "2,3,4"),
        ("Status|Note|f|G'|G''\n||kHz|Pa|Pa\n" + rows("Data point||{}|{}|{}"), "3,4,5"),
        ("Note|f|G''||G'\n|kHz|Pa||Pa\n" + rows("|{0}|{2}||{1}"), "2,5,3"),
        ("|f/kHz|G'|G''|Note\n" + rows("0|{}|{}|{}|"), "-,f,G',G'',-"),
        ("||f/kHz|G'|G''||\n" + rows("||{}|{}|{}||"), [3, 4, 5]),
        ("#|f/kHz|G'|G''\n" + rows("9|{}|{}|{}"), np.array([2, 3, 4])),
        ("f/kHz|omega|G'|G''\n" + rows("{}||{}|{}"), "1,3,4"),
        ("Film 7|||\n|||\nf/kHz|G'|G''|\n" + rows("{}|{}|{}|") + "\n|||\nEnd|||", "f,G',G''"),
        (
            "Step|t|f/kHz|G'|G''\nRest|1|||\n"
            + rows("Sweep|2|{}|{}|{}\nRest||||\nRest|3|||\nRest|4"),
            "3,4,5",
        ),
        ("t|rate|stress|eta|f/kHz|G'|G''\n" + rows("1|2|3|4|||\n5||||{}|{}|{}"), "5,6,7"),
    ],
)
def test_headers_units_and_numbers_keep_their_places(write, content, columns):
    check(read_modulus(write(content)))
    check(read_modulus(write(content), columns))


@pytest.mark.parametrize("word", ["", "n/a", "N/A", "NA", "#N/A", "#DIV/0!", "-", "---", "NaN"])
def test_rows_with_a_missing_value_are_skipped(write, word):
    gaps = f"1|{word}|{word}\n{{}}|{{}}|{{}}\n{word}|8|9\n4|{word}|9\n2.5|8|{word}"
    content = "f/kHz|G'|G''\n" + gaps.format(2, 4, 1) + "\n" + "\n".join(KILO[1:]) + f"\n6|1|{word}"
    check(read_modulus(write(content)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("stray", [b"", b"\n", b"\0", b"\x1a"])
def test_encodings_with_a_stray_byte(save, encoding, stray):
    content = "f/kHz\t\u03b5''\t\u03b5'\r\n" + rows("{0}\t{2}\t{1}") + "\r\n"
    check(read_dielectric(save(content.encode(encoding) + stray)))


@pytest.mark.parametrize(
    "content",
    [
        "f/kHz\tG''\tG'\n" + rows("{0}\t\t{2}\t\t{1}"),
        "f/kHz\t\tG''\t\tG'\n" + rows("{0}\t{2}\t{1}"),
        "#\tf\tG''\tG'\n#\tkHz\tPa\tPa\n" + rows("{0}\t{2}\t{1}"),
        "f/kHz\tG''\tG'\n" + rows("\t{0}\t{2}\t{1}"),
        "\tf/kHz\tG''\tG'\n" + rows("{0}\t{2}\t{1}\t"),
        "f/kHz\tG''\tG'\n2\t\t1\t\t4\n3\t\t0.7500000\t3\n5.0000000\t0.5\t2.5",
        "f/kHz G''  G'\n2 1\t4\n3\t0.75\t3\n5\t0.5\t2.5",
        "# f/kHz G'' G'\n" + rows("{0},,{2},{1}"),
        "Freq G'' G' Temp Torque\nkHz Pa Pa C Nm\n" + rows("{0} {2} {1} 25"),
        "T f G'' G'\nK kHz Pa Pa\n" + rows("250 {0} {2} {1}"),
        "f/kHz G' G''\n" + rows("{} {} {};"),
        "f/kHz G' G''\n" + rows("{}\t{}\t{};"),
    ],
)
def test_tabs_and_blanks_that_only_align(save, content):
    check(read_modulus(save(content)))


def test_the_counting_that_skips_empty_columns_gives_a_warning(save):
    path = save("Note\tf/kHz\t\tG'\tG''\n" + rows("\t{}\t\t{}\t{}"))
    with pytest.warns(UserWarning, match="shows the chosen columns as 2,4,5"):
        check(read_modulus(path, "1,2,3"))
    check(read_modulus(path, "f,G',G''"))
    with pytest.raises(InputError, match="not empty, which are 2, 4, 5"):
        read_modulus(save(rows(",{},,{},{}")), "1,2,3")


@pytest.mark.parametrize(
    "header",
    ["Step time Freq G' G'' Temp Torque", "Name\tt\tu\tf\tG'\tG''", "#\tt\tf\tx\ty\tT\tGap"],
)
def test_surplus_headers_that_could_be_shifted_are_refused(save, header):
    separator = "\t" if "\t" in header else " "
    with pytest.raises(InputError, match="--columns"):
        read_modulus(save(header + "\n" + rows(separator.join(["7", "{}", "{}", "{}", "25"]))))


def test_a_needed_header_beyond_the_columns_shows_a_shift(write):
    with pytest.raises(InputError, match="do not fit 3 columns"):
        read_modulus(write("T|f|G''|G'\n" + rows("{0}|{2}|{1}")))


@pytest.mark.parametrize("separator", [",", "\t", " ", ";", ":"])
@pytest.mark.parametrize(
    ("openings", "labels"),
    [
        (["1|0.52", "2|1"], {"spectrum": 2, Q: 1}),
        (["1|0.52|25.5", "2|1.2|60"], {"spectrum": 2, Q: 1.2, "angle (deg)": 60}),
        (["0.52|25.5", "1.2|60"], {Q: 1.2, "angle (deg)": 60}),
        (["1|5.5", "2|60"], {"spectrum": 2, "label": 60}),
        (["1", "1.5"], {"label": 1.5}),
        (["0.5", "1"], {"label": 1}),
    ],
)
def test_the_lines_that_open_mantid_spectra(save, separator, openings, labels):
    padded = ["# X|Y|E Distribution=true", *openings]
    header, first, second = (line.replace("|", f" {separator} ") for line in padded)
    data = "-0.5|7|0.1\n0|8|1\n1|9|0.2".replace("|", separator)
    found = read_neutron(save("\n".join([header, first, data, second, data, ""])))
    assert [list(one.intensity) for one in found] == [[7, 8, 9]] * 2
    assert found[1].labels == labels
    assert found[1].source.endswith("label assumed" if Q in labels else "label stated")


def test_a_masked_first_row_opens_no_spectrum(write):
    (found,) = read_neutron(write("E|S|sigma\n-1||\n-0.5|7|0.1\n0||\n0.5|9|0.2"))
    assert list(found.energy) == [-0.5, 0.5]


def test_q_in_a_mantid_file_without_the_blanks(write):
    found = read_neutron(write("# X|Y|E DISTRIBUTION=TRUE\n3|0.5|\n-1|7|0.1\n1|9|0.2"))
    assert found[0].labels == {"spectrum": 3, Q: 0.5}


def test_mantid_after_a_spreadsheet_has_saved_it(write):
    found = read_neutron(write("# X|Y|E\n3||\n-1|7|0.1\n1|9|0.2\n5||\n-1|7|0.1\n1|9|0.2"))
    assert [(one.label, len(one.energy)) for one in found] == [(3, 2), (5, 2)]
