"""Input as engineers type it: read where it has one meaning, and refused or warned of where it has two.

data/typed-input.json has 23 cases that were drawn from public bug reports and forums.
"""

import json
from pathlib import Path

import pytest
import tomli_w
from pytest import approx
from samples import changed, girder

import critload
from critload.studyfile.serialization.writer import differences, document_of
from critload.studyfile.study import reopened

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

CASES = json.loads((Path(__file__).parent / "data" / "typed-input.json").read_text("utf-8"))
TAPE = {"E1": "140 GPa", "E2": "10 GPa", "G12": "5 GPa", "nu12": 0.3, "density": "1600 kg/m3"}
WEAVE = TAPE | {"E1": "62 GPa", "E2": "60 GPa", "nu12": 0.05}
GLUE = {"E": "2.5 GPa", "nu": 0.25, "density": "1150 kg/m3"}


def plate(changes=None):
    study = {
        "member": {"section": "plate", "length": "400 mm", "width": "200 mm"},
        "materials": {"tape": TAPE, "weave": WEAVE, "glue": GLUE},
        "walls": {"layup": "[0/45/-45/90]s", "fiber": "tape", "ply_thickness": "0.125 mm"},
        "load": [{"type": "in-plane", "nx": "1 kN/m"}],
    }
    return changed(study, changes or {})


def remarks(study):
    """Whether it is refused, and all that is said of it but that it has materials to spare."""
    try:
        return False, " ".join(text for text in critload.load(study).warnings if "used by no wall" not in text)
    except critload.InputError as error:
        return True, str(error)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_reported_cases(case, cli, tmp_path):
    for name, text in {
        "typed.toml": case["toml"],
        "clean.toml": case.get("same_as", ""),
        **case.get("files", {}),
    }.items():
        (tmp_path / name).write_text(text, "utf-8")
    done = cli("analyze", "typed.toml", *case.get("args", ()), "--json")
    said = done.err + " ".join(text for found in done.objects for text in found["warnings"])
    if case["expect"] == "same" or (case["expect"] == "same-or-refuse" and not said):
        (found,), clean = done.objects, critload.analyze("clean.toml")
        assert (found["load_factor"], found["mass"]) == approx((clean.load_factor, clean.mass), rel=1e-9)
        assert found["warnings"] == clean.warnings
    else:
        assert said and case.get("mentions", "").lower() in said.lower()


@pytest.mark.parametrize(
    ("layup", "fiber", "refused", "mend"),
    [
        ("[(0/90)/(±45)]s", "weave", True, "fabric"),
        ("[(+45,-45)/0]s", "weave", True, "fabric"),
        ("[(0,90)/0]s", "tape", False, "fabric"),
        ("[±45/0]s", "weave", False, "fabric"),
        ("[±45:weave/0]s", "tape", False, "fabric"),
        ("[45f/0]s", "tape", True, "fabric"),
        ("[(0/90)F/0]s", "tape", True, "fabric"),
        ("[±67,5/0]s", "tape", True, "67.5"),
        ("[±22,5]s", "tape", True, "22/5"),
        ("[0; -22,5; 90]s", "tape", True, "comma"),
        ("[0, 11,25, 90]s", "tape", True, "11.25"),
        ("[0/54,7]s", "tape", False, "54.7"),
        ("[0,0/45,0]s", "tape", False, "comma"),
        ("[0,22,5,90]s", "tape", False, "comma"),
        ("[0/90/al_1/2]s", "tape", True, "middle"),
        ("[0/303]s", "tape", True, "30_3"),
        ("[±152/0]s", "tape", False, "15_2"),
        ("[±30²]s", "tape", True, "30_2"),
        ("[30⁰/60]s", "tape", True, "degrees"),
        ("[902/0]s", "tape", True, "_2"),
        ("[0/(±45)1/2]s", "tape", True, "middle"),
        ("[16, 8, 4]", "tape", False, "counts"),
        ("(4/8/2)", "tape", True, "counts"),
        ("[25/50/25]", "tape", False, "percentages"),
        ("[33/33/33]s", "tape", False, "percentages"),
        ("[50%/40%/10%]", "tape", True, "shares"),
        ("[0/90]as", "tape", True, "[0/90/0/90]T"),
        ("[0/90]ns", "tape", True, "count"),
        ("GLARE 4-3/2-0.4", "tape", True, "4A (0/90/0) or 4B (90/0/90)"),
    ],
)
def test_a_layup_with_two_readings(layup, fiber, refused, mend):
    changes = {"walls.layup": layup, "walls.fiber": fiber} | (
        {"walls.sheet_thickness": "1 mm"} if "al" in layup else {}
    )
    is_refused, said = remarks(plate(changes))
    assert is_refused == refused and said.startswith("walls.layup") and mend in said


@pytest.mark.parametrize(
    "layup",
    [
        *("[0,45,-45,90]s", "[0/45,-45/90]s", "[0/45,90]s", "[0_2,5/90]s", "[(0/90)2,45]s", "[0,5,10,15]s"),
        *(
            "[0/22.5]s",
            "[(0/90)/(±45)]s",
            "[(0,90)2]s",
            "[0/135/225/315]s",
            "[105/120/165]T",
            "[2°/4°/4°/2°]",
            "[2/4/4/2]T",
        ),
        *("[0/45/90]", "[90_10/2]s", "[90_1/22]s", "[12,37,61]s"),
    ],
)
def test_a_layup_with_one_reading_passes_without_a_word(layup):
    assert remarks(plate({"walls.layup": layup})) == (False, "")


@pytest.mark.parametrize(
    ("key", "typed", "warned"),
    [
        ("member.length", "6.000 mm", True),
        ("member.depth", "1.255 mm", True),
        ("materials.al.E", "72.400 MPa", True),
        ("materials.al.density", "2.780 kg/m³", True),
        ("materials.al.yield_strength", "345.000 kPa", True),
        ("load[1].value", "12.000 N/m", True),
        ("member.depth", {"min": "1.000 mm", "max": "2 m"}, True),
        ("member.length", "6.000 m", False),
        ("member.depth", "6.000 in", False),
        ("member.depth", "150.000 mm", False),
        ("web.thickness", "2.500 mm", False),
        ("materials.al.E", "72.400 GPa", False),
        ("materials.al.density", "2.780 g/cm3", False),
        ("load[1].value", "1.125 kN/m", False),
    ],
)
def test_a_point_that_may_mark_thousands(key, typed, warned):
    study = critload.load(girder({"flange.thickness": "0.4 mm", key: typed}))
    assert any(text.startswith(key) and "thousands" in text for text in study.warnings) == warned
    assert reopened(document_of(study)).warnings == study.warnings


@pytest.mark.parametrize(
    ("changes", "refused", "said"),
    [
        ({"materials.tape.nu12": 0.0214}, False, "nu12 = 0.3"),
        ({"materials.tape.E2": "5 GPa", "materials.tape.G12": "10 GPa"}, False, "swapped"),
        ({"materials.weave.G12": "4200 GPa"}, False, "weave.G12"),
        ({"materials.glass": {"Xt": "31 MPa", "Yt": "1062 MPa"}}, False, "swapped"),
        ({"materials.glass.Xc": "610 GPa"}, False, "units"),
        ({"materials.tape.nu21": 0.02}, True, "minor"),
        ({"materials.tape.G23": "3 GPa"}, True, "through the thickness"),
        ({"materials.glue.G": "1 GPa"}, True, "follows from"),
        ({"walls.layup": "[al/glue/0]s", "walls.sheet_thickness": "0.3 mm"}, False, "'glue' as metal"),
        ({"walls": {"layup": "[0/glue]s", "fiber": "tape", "thickness": "2 mm", "metal_fraction": 0.4}}, False, "glue"),
    ],
)
def test_suspect_materials(changes, refused, said):
    found = remarks(plate(changes))
    assert found[0] == refused and said in found[1]


def test_a_foam_core_with_a_thickness_of_its_own_is_not_warned_of():
    assert remarks(plate({"walls.layup": "[0/90/glue]os", "walls.sheet_thickness": "5 mm"})) == (False, "")


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("E1 =", "EL ="),
        ("E2 =", "E_22 ="),
        ("nu12 =", '"ν12" ='),
        ("nu =", "poisson ="),
        ("density =", "rho ="),
        ("length =", "span ="),
        ("layup =", "stacking_sequence ="),
        ('"1500 MPa"', '"-1500 MPa"'),
        ('"400 mm"', '"1\'-3 95/127""'),
        ('"[0/45/-45/90]s"', r'"$\left[0^\circ/\pm 45^\circ/90^\circ\right]_\text{s}$"'),
        ('"[0/45/-45/90]s"', r'"[0/\pm45/90]_{\rm s}"'),
        ('"[0/45/-45/90]s"', '[0, "±45", "90_2", -45.0, 45, 0]'),
    ],
)
def test_other_spellings_in_a_file(clean, typed, tmp_path):
    study = plate({"materials.carbon.Xc": "1500 MPa"})
    text = tomli_w.dumps(study)
    assert clean in text
    (tmp_path / "typed.toml").write_text(text.replace(clean, typed), "utf-8")
    assert critload.analyze("typed.toml").load_factor == approx(critload.analyze(study).load_factor, rel=1e-9)


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        ("member.supports", "Clamped-Free", "cantilever"),
        ("member.supports", "pinned-roller", "simply-supported"),
        ("member.supports", "built-in", "fixed"),
        ("member.supports", "propped cantilever", "fixed-pinned"),
        ("load[1].type", "UDL", "distributed"),
        ("load[1].height", "top flange", "top"),
        ("load[1].height", "shear centre", "centroid"),
        ("search.trials", "10.000", 10000),
    ],
)
def test_synonyms(key, typed, meant):
    first, second = (critload.load(girder({key: value})) for value in (typed, meant))
    assert differences(first, second) == [] and first.table.search == second.table.search


@pytest.mark.parametrize(
    ("changes", "offered"),
    [
        ({"member.supports": "cantilver"}, "cantilever"),
        ({"member.supports": "fixed-fre"}, "cantilever"),
        ({"web.thicknes": "3 mm"}, "thickness"),
        ({"member.supports": "pinned-fixed"}, None),
        ({"member.supports": "fixed-guided"}, None),
        ({"member.supports": "free"}, None),
        ({"load[1].weight": "1 kN"}, None),
        ({"load[1].type": "tension"}, None),
        ({"web.fiber": "kevlar-29"}, None),
        ({"web.fiber": "r-glass"}, None),
        ({"web.layup": "[al-7075-t6/0]s"}, None),
        ({"materials.glass.Zt": "1 MPa"}, None),
        ({"materials.glass.E12": "1 GPa"}, None),
        ({"goal.minimize": "stress"}, None),
    ],
)
def test_only_a_name_of_the_same_meaning_is_offered(changes, offered):
    refused, said = remarks(girder(changes))
    assert refused and (f"did you mean '{offered}'" in said if offered else "did you mean" not in said)


@pytest.mark.parametrize(
    ("name", "plies", "alloy"),
    [
        ("GLARE 1-2/1-0.3", [0, 0], "al-7475-t761"),
        ("Glare 2B-2/1-0.3", [90, 90], "al"),
        ("GLARE 4A-2/1-0.3", [0, 90, 0], "al"),
        ("GLARE® 5 2/1 0.3", [0, 90, 90, 0], "al"),
        ("glare6b-3/2-.3", [-45, 45, 45, -45], "al"),
    ],
)
def test_glare_grades(name, plies, alloy):
    wall = critload.analyze(plate({"walls": {"layup": name}})).walls["walls"]
    assert [ply["angle"] for ply in wall["plies"] if ply["material"] == "s-glass"] == plies
    assert wall["plies"][0] == {"material": alloy, "angle": 0, "thickness": approx(0.3e-3)}


def test_glare_with_its_own_prepreg_has_that_ply_thickness():
    study = critload.load(plate({"walls": {"layup": "GLARE 3-3/2-0.3", "fiber": "S2-glass/FM94"}}))
    stored = reopened(document_of(study))
    assert critload.analyze(stored).walls["walls"]["thickness"] == approx(3 * 0.3e-3 + 4 * 0.133e-3)
    assert differences(stored, study) == [] and sorted(stored.warnings) == sorted(study.warnings)


@pytest.mark.parametrize(("layup", "plies"), [("[0/22,5]s", 6), ("[0/90_1/2]s", 6), ("[±302]s", 4), ("[2/4/4/2]", 4)])
def test_a_stored_study_opens_with_the_meaning_that_it_had(layup, plies):
    found = critload.analyze(reopened(plate({"walls.layup": layup})))
    assert len(found.walls["walls"]["plies"]) == plies and layup in found.warnings[0]


def test_a_material_of_the_file_s_own_is_not_changed_by_a_later_entry_of_the_library():
    study = critload.load(plate({"materials.fm94": TAPE, "walls": {"layup": "GLARE 3-2/1-0.3", "fiber": "fm94"}}))
    assert study.table.materials["fm94"].Xt is None and "cure stress" in study.warnings[0]
    assert critload.analyze(study).walls["walls"]["thickness"] == approx(2 * 0.3e-3 + 2 * 0.125e-3)


def test_a_stored_moment_keeps_its_size():
    def size(study):
        return study.table.load[0].value

    document = girder({"load": [{"type": "moment", "value": "1 mNm"}]})
    assert size(reopened(document)) == 1e6
    assert size(reopened(document_of(reopened(document)))) == 1e6
    assert size(reopened(document_of(critload.load(document)))) == 1e-3
