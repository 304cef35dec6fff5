"""A comma, a point or a blank that may separate thousands gives a warning."""

import pytest

import test_io_columns
from kwwspecial.io import read_modulus
from test_io_headers import first_row

write = test_io_columns.write


@pytest.mark.parametrize(
    "rows",
    [
        "1\t3,516\t8,112\n2\t7,067\t514",
        '1,"3,516",8112\n2,"7,067",514',
        "1,000 3516 8112\n2,000 7067 514",
        "1;3,516;8112;20.5\n2;7,067;514;20.5",
        "1;3.516;8112;20,5\n2;7.067;514;20,5",
        "1;12.500;1.200\n2;13.100;950",
        "500;9;1\n1.000;7;3",
        "# T = 1,250 K\n1 3.5 8.1\n2 7.1 5.4",
        "f;G';G'';T (K)\n1;35;81;1,250\n2;71;54;1,250",
    ],
)
def test_a_mark_that_may_separate_thousands(write, rows):
    with pytest.warns(UserWarning, match="separates thousands"):
        read_modulus(write(rows), "1,2,3")


def test_blanks_that_may_separate_thousands(write):
    with pytest.warns(UserWarning, match="if they separate thousands"):
        read_modulus(write("f,G',G''\n2,85 293,1 200\n3,86 000,1 100"))
    assert first_row(read_modulus(write("f,G',G''\n2,5 293,1 200\n3,5 86,2 100"))) == [
        2.5,
        293.1,
        200,
    ]


@pytest.mark.parametrize(
    "rows", ["1.000;7.125;3.111\n5.000;6.000;2.222", "1;7.125;0.111\n5.000;6;2"]
)
def test_semicolons_with_decimal_points(write, rows):
    assert read_modulus(write(rows))[0].storage[0] == 7.125


def test_a_cold_sample_in_a_file_with_decimal_commas(write):
    assert read_modulus(write("# T = 1,250 K\n1 3,5 8,1\n2 7,1 5,4"))[0].label == 1.25


@pytest.mark.parametrize(
    "rest", ["2;7,067;0,514", "2;7,07;1", "2000,000;7;1", "# T = 20 C\n2;7,5;1", "2;7,067e0;1"]
)
def test_a_file_that_settles_its_decimal_comma(write, rest):
    assert read_modulus(write(f"# T = 10 C\n1;3,516;8,112\n{rest}"))[0].storage[0] == 3.516
