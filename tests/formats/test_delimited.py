"""Files as people save them give the clean file's network, or a message with the cause."""

import re
import unicodedata
from dataclasses import asdict

import pytest
from numpy.testing import assert_equal

from netadjust.core.formats import read_files
from netadjust.core.formats.delimited import read_delimited
from netadjust.core.model.findings import NetAdjustError


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


VARIANTS = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "two encodings": lambda text: text[:130].encode() + text[130:].encode("cp1252"),
    "windows": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "old mac": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "decimal commas": lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_line(lambda line: '"' + line.replace(",", '" , "').replace(".", ",") + '"'),
    "padded": lambda text: text.replace(",", " , "),
    "title": lambda text: 'Survey "north", station list\n\n' + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n \n"),
    "comments": lambda text: text.replace("\n", "\n# checked, twice\n"),
    "trailing delimiters": each_line(lambda line: line + ",,"),
    "short rows": each_line(lambda line: line.rstrip(",")),
    "repeated header": lambda text: text + text.splitlines()[0],
    "underlined header": lambda text: text.replace("\n", "\n---,-,-\n", 1),
    "upper-case header": lambda text: text[: text.index("\n")].upper() + text[text.index("\n") :],
    "ids as formulas": lambda text: re.sub(r"(?<!\.)007", '="007"', text),
    "ids as decimals": lambda text: re.sub(r"(?m)(^|,)(7|10\d)(?=,)", r"\1\2.0", text),
}


def content(network):
    columns = {**asdict(network.observations), **asdict(network.points), "line": None}
    return {**columns, "sigmas": network.observations.sigma, "labels": network.labels}


@pytest.mark.parametrize("name", ["points.csv", "observations.csv", "field_book.csv"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_variants(read, sample, name, variant):
    assert_equal(content(read(VARIANTS[variant](sample(name)))), content(read(sample(name))))


def test_columns_aligned_with_spaces(read, errors):
    assert read(" id  east north\n P    1.5  2\n").points.coordinates[0, :2].tolist() == [1.5, 2]
    assert errors("id east north height\nP   3.5") == [("bad_row", "a, line 2")]


def test_a_code_page_is_named_or_warned_of(read, errors):
    data = "id,height\nŘíčany,1".encode("cp1250")
    assert read(data, encoding="cp1250").points.ids == ["Říčany"]
    assert "encoding" in [finding.code for finding in read(data).findings]
    assert errors(data, encoding="utf-8") == [("encoding", "a, line 2")]


@pytest.mark.parametrize("cell", ["1.234.567,5", "1,234,567.5", "1 234 567,5", "1'234'567.5", "1\u202f234\u202f567,5"])
def test_thousands_separators(read, cell):
    assert read(f"id;height\nP;{cell}").points.coordinates[0, 2] == 1234567.5


@pytest.mark.parametrize(
    "text",
    [
        'id,east,north\nP,"1,234",5',
        "id;east;north\nP;1.234;5,5",
        "id;east;north\nP;1,234;5.5",
        "id;east;north\nP;512.345;5.612.345",
    ],
)
def test_a_mark_that_reads_either_way(errors, text):
    assert errors(text) == [("ambiguous_number", "a, line 2")]


def test_what_settles_the_decimal_mark(read):
    def east(text, **choices):
        return read(text, **choices).points.coordinates[0, 0]

    assert east("id;east;north\nP;1,234;5") == east("id\teast\tnorth\nP\t1,234\t5,5") == 1.234
    assert east('id,east,north\nP,"1,234",5', decimal="comma") == 1.234
    assert east('id,east,north\nP,"1,234",5', decimal="point") == 1234


@pytest.mark.parametrize("cell", ["1_000", "inf", "1,23,4", "12 34", "0x10", "1.5 m"])
def test_no_numbers(errors, cell):
    assert errors(f"id;height\nP;{cell}") == [("bad_number", "a, line 2")]


def test_ids_with_decimals_stay(read):
    assert read("id,height\n7.0,1\n7.1,1\n7.10,1").points.ids == ["7.0", "7.1", "7.10"]
    assert read("id,height\n7.0,1\n7,1").points.ids == ["7.0", "7"]


@pytest.mark.parametrize("row", ["A,C,100,5,2", "A,C,100,5,", 'A,"C,100,2\nA,D,100,2'])
def test_rows_that_fall_apart(errors, row):
    assert errors(f"station,target,hd,sigma\nA,B,100,2\n{row}") == [("bad_row", "a, line 3")]


def test_line_numbers_survive_titles_gaps_and_long_cells(tmp_path):
    file = tmp_path / "points.csv"
    file.write_text('Title\nid,height,remark\n\n007,1,"two\nlines"\n' + "".join(f"{n},1,\n" for n in range(1200)))
    table = read_delimited(file)
    assert table.lines.tolist() == [4, *range(6, 1206)]
    assert (table.columns[0][0], table.columns[0][1200]) == ("007", "1199")


@pytest.mark.parametrize(
    ("data", "code"),
    [(b" \n", "empty_input"), (b"PK\x03\x04", "unknown_format"), (b"1,2,3\n4,5,6", "unknown_format")],
)
def test_files_that_hold_no_table(errors, data, code):
    assert errors(data) == [(code, "a")]


def test_the_errors_of_all_files_come_together(tmp_path):
    good = tmp_path / "good.csv"
    good.write_text("id,height\nP,1")
    with pytest.raises(NetAdjustError) as raised:
        read_files([tmp_path / "absent.csv", good, tmp_path, good])
    assert [finding.code for finding in raised.value.findings][:3] == ["unreadable_file"] * 2 + ["duplicate_file"]
