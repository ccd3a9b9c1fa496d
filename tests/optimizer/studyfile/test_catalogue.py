"""How the rows of a `catalogue` are read, stored and built."""

import json

import numpy as np
import pytest
from pytest import approx
from samples import changed, saved

import critload
from critload.analysis import describe
from critload.studyfile.serialization.writer import differences, document_of
from critload.studyfile.study import Study, reopened

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

BEAM = {
    "name": "beam",
    "theory": "beam",
    "member": {"length": "4 m", "measured": "outside"},
    "walls": {"material": "steel"},
    "load": [{"type": "distributed", "value": "5 kN/m", "height": "top"}],
    "catalogue": "sections.csv",
}
SIZES = {"A 120": (120, 64, 4.4, 6.3), "A 200": (200, 100, 5.6, 8.5), "A 160": (160, 82, 5, 7.4)}
KEYS = ("member.depth", "member.width", "web.thickness", "flange.thickness")
CSV = "Section,h (mm),b (mm),tw (mm),tf (mm)\n" + "".join(f"{k},{','.join(map(str, v))}\n" for k, v in SIZES.items())
TYPED = {label: {key: f"{size} mm" for key, size in zip(KEYS, row, strict=True)} for label, row in SIZES.items()}


@pytest.fixture
def loaded(tmp_path):
    def load(text=CSV, changes=None):
        (folder := tmp_path / "elsewhere").mkdir(exist_ok=True)
        (folder / "sections.csv").write_text(text, "utf-8")
        return critload.load(saved(changed(BEAM, changes or {}), folder))

    return load


def assert_rows_are(study, typed, base=BEAM):
    """Each row, solved in one batch and as a study of its own, gives what its values typed by hand give."""
    (variable,) = study.space.variables
    assert (variable.name, variable.labels) == ("catalogue", tuple(typed))
    for found, changes in zip(
        describe(study, np.arange(len(typed), dtype=float)[:, None]), typed.values(), strict=True
    ):
        expected = critload.analyze(changed(base, changes | {"catalogue": None}))
        for design in (found, critload.analyze(found.to_study())):
            assert (design.load_factor, design.mass) == approx((expected.load_factor, expected.mass), rel=1e-9)
            assert design.member == expected.member


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        (CSV, {}),
        ("Maker's list\n\n" + CSV.replace(",", ";").replace(".", ",").replace("A 160", "Heavy;;\nA 160"), {}),
        (CSV.replace("h (mm)", "Z"), {"catalogue": {"file": "sections.csv", "columns": {"Z": "member.depth (mm)"}}}),
        (CSV.replace("b (mm)", "q (mm)"), {"catalogue": {"file": "sections.csv", "columns": {"q": "member.width"}}}),
        ("", {"catalogue": [{"name": label} | changed({}, row) for label, row in TYPED.items()]}),
        (CSV, {"member.depth": {"min": "1 m", "max": "2 m"}}),
    ],
)
def test_each_form_gives_the_rows_and_outlasts_its_file(loaded, text, changes):
    study = loaded(text, changes)
    stored = reopened(json.loads(json.dumps(document_of(study))))
    assert differences(stored, study) == differences(loaded(), study) == stored.warnings == []
    assert_rows_are(stored, TYPED)


def test_columns_of_words_and_same_as(loaded):
    changes = {"walls": {"fiber": "carbon", "ply_thickness": "0.2 mm"}, "member.measured": "mid-line"}
    changes |= {"member.depth": "99 mm", "member.width": {"same_as": "member.depth"}}
    text = "name,depth (mm),walls.layup,load.height\na,100,[0/90]2s,top\nb,,[±45/0]2s,20 mm\nc,80,[0/90]2s,top"
    rows = {"a": (100, "[0/90]2s", "top"), "b": (99, "[±45/0]2s", "20 mm"), "c": (80, "[0/90]2s", "top")}
    typed = {k: {"member.depth": f"{d} mm", "walls.layup": y, "load[1].height": z} for k, (d, y, z) in rows.items()}
    assert_rows_are(reopened(document_of(loaded(text, changes))), typed, changed(BEAM, changes))


def test_a_changed_row_is_another_problem(loaded):
    assert differences(loaded(), loaded(CSV.replace("7.4", "7.5")))[0].startswith("flange.thickness")
    assert differences(loaded(), loaded(CSV.replace("A 160", "B 160")))[0].startswith("catalogue")


def test_rows_with_no_label_or_the_same_one_are_numbered(loaded):
    labels = loaded(CSV.replace("A 200", "").replace("A 160", "A 120")).space.variables[0].labels
    assert labels == ("A 120", "row 2", "A 120 (row 3)")


@pytest.mark.parametrize(
    ("text", "changes", "said"),
    [
        (CSV.replace("\n", ",Gap (mm)\n", 1), {}, "'Gap (mm)'"),
        (CSV, {"member.measured": None}, "outside"),
        (CSV.replace("A 160", "UPN 160"), {}, 'section = "C"'),
    ],
)
def test_warnings_outlast_the_file(loaded, text, changes, said):
    study = loaded(text, changes)
    assert [said in warning for warning in reopened(document_of(study)).warnings] == [True]


@pytest.mark.parametrize(
    ("text", "changes", "said"),
    [
        (CSV.replace("82", "8x2"), {}, "member.width.*row 'A 160'"),
        (CSV.replace("82", ""), {}, "row 'A 160' has no member.width"),
        ("name,section\na,I\nb,C", {}, "member.section.*same in every row"),
        ("name,note\na,b", {}, "no column that names a key"),
        ("name,limits.mass.max\na,1 kg", {}, "not a key that this table can set"),
        (CSV, {"catalogue": "missing.csv"}, "catalogue: cannot read"),
        (CSV, {"catalogue": "sections.xlsx"}, "save its sheet as CSV"),
        (CSV, {"catalogue": []}, "catalogue: must be"),
        (CSV, {"catalogue": {"file": "sections.csv", "columns": {"x": "member.depth"}}}, "catalogue.columns.x"),
        (CSV, {"catalogue": {"file": "sections.csv", "columns": {"h": "deep"}}}, "catalogue.columns.h"),
    ],
)
def test_a_bad_catalogue_is_refused_by_name(loaded, text, changes, said):
    with pytest.raises(critload.InputError, match=said):
        loaded(text, changes)


@pytest.mark.parametrize("key", ["catalogue", "case_table"])
@pytest.mark.parametrize("given", ["sections.csv", {"file": "sections.csv"}])
def test_a_request_or_a_stored_study_reads_no_file(tmp_path, key, given):
    (tmp_path / "sections.csv").write_text(CSV, "utf-8")
    for read in (Study, reopened):
        with pytest.raises(critload.InputError, match="not read here"):
            read(changed(BEAM, {"catalogue": None}) | {key: given})


@pytest.mark.slow
def test_the_longest_catalogue_is_read_from_a_file_and_in_place(loaded, tmp_path):
    text = CSV.partition("\n")[0] + "".join(f"\nS{i},{100 + i / 100},80,5,{6 + i % 50 / 10}" for i in range(20_000))
    study = loaded(text)
    assert differences(critload.load(saved(document_of(study), tmp_path)), study) == []
    with pytest.raises(critload.InputError, match="over 20,000 rows"):
        loaded(text + "\nS,1,1,1,1")
