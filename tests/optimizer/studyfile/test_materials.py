"""[materials.NAME]: which walls a table reaches, and constants that no material has."""

import pytest
from pytest import approx
from samples import changed

import critload
from critload.models.layup import Ply, format_layup, parse_layup
from critload.models.library import LIBRARY
from critload.studyfile.serialization.writer import differences, document_of
from critload.studyfile.study import ready_studies, reopened

TAPE = {"E1": "140 GPa", "E2": "10 GPa", "G12": "5 GPa", "nu12": 0.3, "density": "1600 kg/m3"}
TAPE |= {"Xt": "1500 MPa", "Xc": "1200 MPa", "Yt": "50 MPa", "Yc": "200 MPa", "S": "70 MPa"}
TAPE |= {"alpha1": "-0.3 ppm/K", "alpha2": "28 ppm/K"}
ALLOY = {"E": "70 GPa", "nu": 0.33, "density": "2700 kg/m3", "yield_strength": "250 MPa"}


def plate(walls, materials):
    member = {"section": "plate", "length": "400 mm", "width": "200 mm"}
    return {"member": member, "materials": materials, "walls": walls, "load": [{"type": "in-plane", "nx": "1 kN/m"}]}


def of_tape(changes):
    return changed(plate({"layup": "[0/90]s", "ply_thickness": "0.125 mm"}, {"m": TAPE}), changes)


def of_alloy(changes):
    return changed(plate({"material": "m", "thickness": "2 mm"}, {"m": ALLOY}), changes)


def yield_strengths(study):
    (wall,) = study.samples[0].design.member.walls.values()
    return {getattr(layer.material, "yield_strength", None) for layer in wall.layers()} - {None}


@pytest.mark.parametrize("table", ["al", "AL", "al-2024-t3", "Al 2024-T3", "AL2024T3", "2024-T3", "al_2024_t3"])
@pytest.mark.parametrize(
    "walls",
    [
        {"layup": "GLARE 2A-3/2-0.4"},
        {"material": "al-2024-t3", "thickness": "2 mm"},
        {"material": "2024-t3", "thickness": "2 mm"},
        {"layup": "[Al/0/90]s", "fiber": "glass", "thickness": "2 mm", "metal_fraction": 0.5},
    ],
)
def test_a_table_reaches_its_material_by_any_name(table, walls):
    study = critload.load(plate(walls, {table: {"yield_strength": "200 MPa"}}))
    assert (yield_strengths(study), study.warnings) == ({200e6}, [])
    again = reopened(document_of(study))
    assert (yield_strengths(again), again.warnings, differences(again, study)) == ({200e6}, [], [])


def test_a_written_out_stack_keeps_a_name_that_starts_with_a_digit():
    plies = [Ply(0, "2024-t3", bare=True), Ply(45)]
    assert parse_layup(format_layup(plies), ["2024-T3"]).plies() == plies


def test_a_stored_study_that_dropped_its_table_is_the_same_problem_as_its_file():
    walls, own = {"layup": "GLARE 2A-3/2-0.4"}, {"al-2024-t3": {"yield_strength": "200 MPa"}}
    stored = document_of(critload.load(plate(walls, own)))
    stored["materials"] |= document_of(critload.load(plate(walls, {})))["materials"]
    assert differences(reopened(stored), critload.load(plate(walls, own))) == []


def test_two_tables_of_one_entry_stay_apart_and_a_third_name_is_ambiguous():
    tables = {"al": {"yield_strength": "200 MPa"}, "al-2024-t3": {}}
    study = critload.load(plate({"layup": "[al/al-2024-t3]s", "thickness": "2 mm"}, tables))
    assert yield_strengths(study) == yield_strengths(reopened(document_of(study))) == {200e6, 345e6}
    with pytest.raises(critload.InputError, match=r"may mean \[materials.al\] or"):
        critload.load(plate({"material": "2024-t3", "thickness": "2 mm"}, tables))


def test_one_s_own_carbon_in_place_of_the_library_s_is_pointed_out():
    (warning,) = critload.load(plate({"layup": "[0/90:t300-5208]s", "thickness": "1 mm"}, {"carbon": TAPE})).warnings
    assert "empty table [materials.t300-5208]" in warning


@pytest.mark.parametrize("name", ["aluminium", "glass", "fm94", "al-7475-t761", "mine"])
def test_a_table_that_nothing_uses_is_warned_of(name):
    table = ALLOY if name == "mine" else {"cost": 3}
    (warning,) = critload.load(plate({"layup": "GLARE 3-3/2-0.3"}, {name: table})).warnings
    assert warning.startswith(f"materials.{name}: is used by no wall") and "al, s-glass" in warning


def test_a_material_among_choices_is_used():
    assert critload.load(of_alloy({"walls.material": {"choices": ["al", "m"]}})).warnings == []


@pytest.mark.parametrize(
    ("study", "key", "value", "named"),
    [
        *((of_tape, "nu12", value, "nu12") for value in (2.8, 0.9, -0.3, {"min": 0.2, "max": 0.8})),
        (of_tape, "E1", "140000 GPa", "E1"),
        (of_tape, "E2", "10 MPa", "E2"),
        (of_tape, "G12", "5 MPa", "G12"),
        (of_tape, "density", "1.6 kg/m3", "E1"),
        (of_tape, "Xt", "15000 MPa", "Xt"),
        (of_tape, "Yt", "400 MPa", "Yt"),
        (of_tape, "alpha1", "30 ppm/K", "alpha1"),
        (of_tape, "alpha2", "28e-6 ppm/K", "alpha2"),
        (of_tape, "strain_limits", [0.8, 0.5, 0.9], "strain_limits"),
        *((of_alloy, "nu", value, "nu") for value in (-0.33, 0.033, 0.5)),
        (of_alloy, "E", "70 MPa", "E"),
        (of_alloy, "E", "70000 GPa", "E"),
        (of_alloy, "density", "26500 kg/m3", "density"),
        (of_alloy, "density", "2.7 kg/m3", "E"),
        (of_alloy, "yield_strength", "2500 MPa", "yield_strength"),
    ],
)
def test_an_implausible_constant_is_named(study, key, value, named):
    assert critload.load(study({})).warnings == []
    warnings = critload.load(study({f"materials.m.{key}": value})).warnings
    assert any(text.startswith(f"materials.m.{named}:") for text in warnings)


@pytest.mark.parametrize(
    "material",
    [
        {"E": "60 MPa", "nu": 0.32, "density": "60 kg/m3"},  # a PVC foam
        {"E": "303 GPa", "nu": 0.07, "density": "1850 kg/m3"},  # beryllium
        {"E1": "550 GPa", "E2": "5 GPa", "G12": "4 GPa", "nu12": 0.35, "density": "1800 kg/m3"},  # pitch fibers
        {"E1": "11 GPa", "E2": "0.4 GPa", "G12": "0.55 GPa", "nu12": 0.45, "density": "450 kg/m3"},  # softwood
    ],
)
def test_extreme_but_real_materials_pass(material):
    assert critload.load(of_alloy({"materials.m": material})).warnings == []


@pytest.mark.parametrize("name", LIBRARY)
def test_the_library_s_constants_pass(name):
    assert critload.load(plate({"material": name, "thickness": "2 mm"}, {name: {"cost": 1}})).warnings == []


def test_no_ready_study_has_a_suspect_material():
    assert not [text for name in ready_studies() for text in critload.load(name).warnings if "materials" in text]


@pytest.mark.parametrize("drop", ["-160 degC", "160 K", "-280 degF", {"min": "-160 degC", "max": "180 degC"}])
def test_a_drop_for_a_cure_temperature_is_refused_but_opens_when_stored(drop):
    study = of_tape({"walls.cure_temperature": drop})
    with pytest.raises(critload.InputError, match=r"walls.cure_temperature.*not the drop"):
        critload.load(study)
    assert "not the drop" in reopened(study).warnings[0]


@pytest.mark.parametrize(("cure", "count"), [("0 degC", 1), ("20 degC", 0), ("350 degF", 0), ("450 K", 0)])
def test_a_cold_cure_is_warned_of(cure, count):
    assert len(critload.load(of_tape({"walls.cure_temperature": cure})).warnings) == count


@pytest.mark.parametrize("last", ["90_{5/2}", "90_2.5", "90_{2.5}", "90_2½", "90₅/₂", "90_5⁄2"])
def test_a_count_of_halves_is_read_where_it_can_be_nothing_else(last):
    found, whole = (critload.analyze(of_tape({"walls.layup": text})) for text in (f"[0/{last}]s", "[0/90_5/0]T"))
    assert (found.load_factor, found.mass) == approx((whole.load_factor, whole.mass))


@pytest.mark.parametrize("layup", ["[0/90_5/2]s", "[0/90_3 / 2]s", "[0/(±45)3/2]s", "[90_2.5/0]s", "[90_{5/2}/0]s"])
def test_any_other_count_of_halves_is_refused(layup):
    with pytest.raises(critload.InputError, match="middle"):
        critload.load(of_tape({"walls.layup": layup}))


@pytest.mark.usefixtures("no_unasked_strength")
def test_a_real_ply_at_two_degrees_can_be_written():
    printed = format_layup([Ply(90)] * 3 + [Ply(2)])
    for layup in (printed, "[90_3/2°]T"):
        found = critload.analyze(of_tape({"walls.layup": layup, "walls.cure_temperature": None}))
        assert [ply["angle"] for ply in found.walls["walls"]["plies"]] == [90, 90, 90, 2]
