"""How the rows of a `case_table` are read."""

import pytest
from samples import changed

import critload
from critload.studyfile.parsing.reader import read_table, with_rows

PANEL = {
    "member": {"section": "plate", "length": "400 mm", "width": "200 mm"},
    "walls": {"material": "al", "thickness": "2 mm"},
    "load": [{"type": "in-plane"}],
    "case_table": "loads.csv",
}


@pytest.fixture
def read(tmp_path):
    def table(text, changes=None):
        (tmp_path / "loads.csv").write_text(text, "utf-8")
        return read_table(with_rows(changed(PANEL, changes or {}), tmp_path)).case_table

    return table


def facts(table):
    return [(c.name, c.factor, c.temperature, [(load.nx, load.nxy) for load in c.loads]) for c in table.cases]


@pytest.mark.parametrize("changes", [{}, {"load": None}, {"load": {"type": "in-plane"}}])
@pytest.mark.parametrize(
    "text",
    [
        "case,nx (N/mm),nxy (N/mm),factor,temperature (degC)\ngust,12.5,,1.5,-55\n7,,3,,",
        "Wing loads, issue C\n\nLoad case;Nxx;Nxy;Factor;Temp\n;kN/m;kN/m;;°C\ngust;12,5;-;1,5;-55\n;;\n7;0;3;1\nEnd",
        "ID\tload[1].nx\tload.nxy\tfactor\ttemperature\ngust\t12.5 N/mm\t0\t1.5\t-55 degC\n7\t\t3 N/mm",
    ],
)
def test_rows_as_they_are_saved(read, text, changes):
    expected = [("gust", 1.5, pytest.approx(218.15), [(12500, 0)]), ("7", 1, None, [(0, 3000)])]
    table = read(text, changes)
    assert (facts(table), table.warnings) == (expected, ())
    # A stored study has the first row's sizes in its load.
    stored = PANEL | {"load": [{"type": "in-plane", "nx": "12.5 N/mm", "nxy": "3 N/mm"}], "case_table": table.written}
    assert facts(read_table(stored).case_table) == expected


def test_an_empty_cell_keeps_the_study_s_value_and_same_as_follows_the_row(read):
    loads = [{"type": "in-plane", "nx": "2 N/mm"}, {"type": "in-plane", "nxy": {"same_as": "load[1].nx"}}]
    table = read("case,load[1].nx (N/mm),factor\na,5,1\nb,,2", {"load": loads})
    assert facts(table) == [("a", 1, None, [(5000, 0), (0, 5000)]), ("b", 2, None, [(2000, 0), (0, 2000)])]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("case,nx (N/mm),Mx (N)\na,1,2", "'Mx (N)'"),
        ("case,nx (N/mm),Safety factor\na,1,2", "'Safety factor'"),
        ("case,nx (N/mm)\na,1\nb,0", "no load, such as 'b'"),
        ("case,Nxx (N/mm)\na,-1\nb,-2", "tension"),
    ],
)
def test_suspect_tables_are_warned_of_with_or_without_their_file(read, text, said):
    table = read(text)
    assert [said in warning.problem for warning in table.warnings] == [True]
    assert read_table(PANEL | {"case_table": table.written}).case_table.warnings == table.warnings


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("case,nx (N/mm)\na,1\nb,2 kg", r"case 'b'.*load\[1\].nx"),
        ("case,nx (N/mm)\na,2 kg", r"case 'a'.*load\[1\].nx"),
        ("case,nx\na,1", "no unit"),
        ("case,nx (N/mm)\na,1\na,2", "'a' has two rows"),
        ("case,nx (N/mm),factor\na,1,0", "factor"),
        ("case,nx (N/mm),temperature\na,1,20", "temperature"),
        ("case,member.length\na,1 m", "member.length"),
        ("case,load[2].nx\na,1 N/mm", r"load\[2\].nx"),
        ("case,note\na,b", "no column that sets a load"),
        pytest.param("nx (N/mm)" + "\n1" * 20_001, "over 20,000 rows", id="long"),
    ],
)
def test_a_bad_table_is_refused_by_name(read, text, said):
    with pytest.raises(critload.InputError, match=rf"^case_table.*{said}"):
        read(text)


def test_a_spreadsheet_s_sum_is_warned_of(read):
    (warning,) = read("case,nx (N/mm)\na,5\nb,6\nTotal,11").warnings
    assert "'Total', which is checked as a case" in warning.problem
