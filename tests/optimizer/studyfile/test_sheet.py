"""`critload analyze` with a CSV of designs."""

import csv
import io

import pytest
from samples import girder, saved

import critload

DESIGNS = [
    {"member.length": "2.5 m", "web.layup": "[al/0/90]s"},
    {"member.length": "4.25 m"},
]


@pytest.fixture
def analyzed(cli, tmp_path):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "designs.csv").write_bytes(text.encode(encoding))
        return cli("analyze", saved(girder(), tmp_path), "designs.csv", *options)

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "member.length,web.layup\n2.5 m,[al/0/90]s\n4.25 m,\n",
        "Length (mm);Web layup;Note\r\n2500;[al/0°/90°]s;é\r\n4250;;\r\n;;\r\n",
        "sep=;\nmember.length [m];web.layup\n2,5;[al/0/90]s\n4,25",
        'My beams,\n\n"member.length","web.layup"\n"2,5 m","[al, 0, 90]s"\n"4,25 m",""\n',
        "member.length\tweb.layup\t\n2.5 m\t[al/0/90]s\t\n4.25 m\t\t\n",
    ],
)
def test_sheets_as_they_are_saved(analyzed, text, encoding):
    expected = [critload.analyze(girder(changes)).to_dict() for changes in DESIGNS]
    assert analyzed(text, "--json", encoding=encoding).objects == expected


def test_full_width_digits_and_brackets(analyzed):
    assert analyzed("length（m）\n２．５\n", "--json").objects[0]["member"]["length"] == 2.5


def test_a_bad_row_costs_the_others_nothing_and_no_note_becomes_a_formula(analyzed):
    done = analyzed('length,note\n3 kg,=1+1\n3 m,"@SUM(A1)"\n')
    bad, good = csv.DictReader(io.StringIO(done.out))
    assert done.status == 2 and "line 2" in done.err and "member.length" in bad["error"]
    assert float(good["critical_load"]) == critload.analyze(girder()).critical_load
    assert (bad["note"], good["note"]) == ("'=1+1", "'@SUM(A1)")


def test_its_own_output_can_be_given_again(analyzed):
    first = analyzed("length;width (mm);note\n2,5 m;70;-x\n").out
    again = analyzed(first).out
    assert [*csv.DictReader(io.StringIO(again), delimiter=";")] == [*csv.DictReader(io.StringIO(first), delimiter=";")]


@pytest.mark.parametrize("header", ["member.length,thickness", "member.length,widht", "a,b", "length,member.length"])
def test_an_unclear_header_is_refused(analyzed, header):
    done = analyzed(f"{header}\n3 m,5 mm\n")
    assert (done.status, done.out) == (2, "")
