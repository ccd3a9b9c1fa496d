"""`critload analyze` with a CSV of designs."""

import csv
import io

import pytest
from samples import changed, girder, saved

import critload
from critload.studyfile.tables.design_table import DesignTable

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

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
        "length,web.layup,note\n[m],-,\n2.5,[al/0/90]s,\n4.25,,\n",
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


@pytest.mark.parametrize(
    ("title", "cell", "changes"),
    [
        ("width ratio", "0.5", {"member.width_ratio": 0.5}),
        ("Span (m)", "2", {"member.length": "2 m"}),
        ("web_thickness_mm", "2", {"web.thickness": "2 mm"}),
        ("Length / m", "2", {"member.length": "2 m"}),
        ("offset (mm)", "0", {"load[1].offset": "0 mm"}),
        ("E11 (GPa)", "45", {"materials.glass.E1": "45 GPa"}),
        ("al E (GPa)", "60", {"materials.al.E": "60 GPa"}),
        ("safety factor", "2", {"failure.safety_factor": 2}),
        ("walls.web.thickness", "2 mm", {"web.thickness": "2 mm"}),
    ],
)
def test_a_column_sets_a_key_that_the_base_lacks(analyzed, title, cell, changes):
    done = analyzed(f"{title}\n{cell}\n", "--json")
    assert (done.objects, done.err) == ([critload.analyze(girder(changes)).to_dict()], "")


def test_carried_columns_are_named_and_one_like_an_input_is_warned_of(analyzed):
    named, warned = analyzed("length,Source,Snow (kN/m2)\n3 m,catalogue,1.2\n").err.splitlines()
    assert "'Source', 'Snow (kN/m2)'" in named and warned.startswith("Warning") and "Snow" in warned


def test_ordinary_titles_stay_notes(analyzed):
    titles = "Code,Model,Mode,Measured,Location,Laminate,Number,Form,Cost,Case,Weight,ID,Date,Comment"
    done = analyzed(f"length,{titles}\n3 m{',x' * len(titles.split(','))}\n", "--json")
    assert done.objects == [critload.analyze(girder()).to_dict()]


def test_a_height_in_millimetres_may_be_the_depth():
    with pytest.raises(critload.InputError, match=r"load\[1\].height, member.depth"):
        DesignTable.read("length,height (mm)\n3 m,200\n", girder({"load[1].height": None}))


@pytest.mark.parametrize("header", ["Layer,Angle [deg],web.thickness", "Ply no.,theta,t"])
def test_a_table_of_plies_is_refused(analyzed, header):
    done = analyzed(f"{header}\n1,0,0.2 mm\n")
    assert done.status == 2 and "table of plies" in done.err


@pytest.mark.parametrize(("other", "warned"), [("4", True), ("4.5", False)])
def test_a_sheet_s_other_numbers_settle_what_its_point_marks(analyzed, other, warned):
    found = analyzed(f"load.value (N/m);length (m)\n12.000;{other}\n", "--json").objects[0]
    assert any("thousands" in text for text in found["warnings"]) == warned


@pytest.mark.parametrize("header", ["member.length,thickness", "member.length,widht", "a,b", "length,member.length"])
def test_an_unclear_header_is_refused(analyzed, header):
    done = analyzed(f"{header}\n3 m,5 mm\n")
    assert (done.status, done.out) == (2, "")


STEEL = {"material": "steel", "thickness": "10 mm"}
ROLLED = {"length": "6 m", "depth": "300 mm", "width": "150 mm", "measured": "outside"}
BEAM = {"member": ROLLED, "flange": STEEL, "web": STEEL, "load": [{"type": "point", "height": "top"}]}
IPE = {"member.depth": "200 mm", "member.width": "100 mm", "web.thickness": "5.6 mm", "flange.thickness": "8.5 mm"}


def first_row(text, base=BEAM):
    table = DesignTable.read(text, base)
    return table.document(min(table.cells.rows))


@pytest.mark.parametrize(
    "text",
    [
        "name2,Height (mm),Width (mm),Web thickness (mm),Flange thickness (mm)\nIPE 200,200,100,5.6,8.5",
        "Section,Depth (mm),Width (mm),Web thickness (mm),Flange thickness (mm)\nIPE 200,200,100,5.6,8.5",
        "Profile;h [mm];b [mm];tw [mm];tf [mm];r [mm];d [mm];e [mm];G [kg/m]\nIPE 200;200;100;5,6;8,5;12;159;1;22,4",
        "Type,Shape,W,d (mm),h (mm),bf (mm),tw (mm),tf (mm),t (mm),T (mm),h/tw\nW,W200,22,200,159,100,5.6,8.5,–,150,28",
        "Designation,D,B,t,T,r,d\n,mm,mm,mm,mm,mm,mm\n203x102,200,100,5.6,8.5,7.6,169",
        "Size,h_mm,b_mm,s_mm,t_mm,Mass (kg/m)\n200,200,100,5.6,8.5,22.4",
        "Section,Depth of section,Width of section,tw,Flange thickness\n,h,b,tw,tf\n,mm,mm,mm,mm\nA,200,100,5.6,8.5",
        'Section,"Overall height, h (mm)",Flange width b (mm),t_w (mm),T_F (mm)\nA,200,100,5.6,8.5',
    ],
)
def test_a_section_table_s_titles(text):
    assert first_row(text) == changed(BEAM, IPE)


def test_one_thickness_is_that_of_every_wall_and_a_radius_rounds_a_folded_section():
    base = changed(BEAM, {"member.section": "C"})
    changes = IPE | {"member.lip": "20 mm", "member.corner_radius": "3 mm"}
    changes |= {f"{wall}.thickness": "2 mm" for wall in ("walls", "flange", "web")}
    assert first_row("Section,h (mm),b (mm),c (mm),t (mm),r (mm)\nC200,200,100,20,2,3", base) == changed(base, changes)


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("Section\nC", {"member.section": "C"}),
        ("Height,Width (mm)\nbottom,90", {"load[1].height": "bottom", "member.width": "90 mm"}),
        ("Height (mm),Depth (mm)\n50,200", {"load[1].height": "50 mm", "member.depth": "200 mm"}),
    ],
)
def test_a_title_with_two_meanings_is_settled_by_its_cells_and_its_neighbours(text, changes):
    assert first_row(text) == changed(BEAM, changes)


def test_a_height_that_nothing_settles_is_refused():
    with pytest.raises(critload.InputError, match=r"load\[1\].height, member.depth"):
        first_row("name,Height (mm)\nA,200")


@pytest.mark.parametrize(
    ("label", "changes", "said"),
    [("IPE 200", {}, None), ("UPN 200", {}, 'section = "C"'), ("IPE 200", {"member.measured": None}, "outside")],
)
def test_a_maker_s_table_that_does_not_fit_the_base_is_warned_of(label, changes, said):
    notes = DesignTable.read(f"Section,h (mm),b (mm),Iy (cm4)\n{label},200,100,1943", changed(BEAM, changes)).notes
    warnings = [note for note in notes if note.startswith("Warning")]
    assert [said in text for text in warnings] == [True] * bool(said)
