"""Sections, walls, loads and restraints as a file gives them. Nothing here is solved."""

import json

import jsonschema
import numpy as np
import pytest
from pytest import approx
from samples import changed

import critload
from critload.models.batch import scalar
from critload.models.errors import UnbuildableError
from critload.studyfile.schema.document import json_schema
from critload.studyfile.serialization.description import described_stiffeners, described_walls
from critload.studyfile.serialization.writer import differences, document_of, fixed_document
from critload.studyfile.study import Study, reopened

STEEL = 7850
SHEET = {"material": "steel", "thickness": "2 mm"}
CORNER = {"a": ["50 mm", 0], "b": [0, 0], "c": [0, "80 mm"]}
PANEL = {
    "member": {
        "section": "stiffened-panel",
        "length": "1 m",
        "width": "600 mm",
        "stringers": {"type": "T", "count": 3, "depth": "30 mm", "width": "20 mm"},
    },
    "load": [{"type": "in-plane", "nx": "1 kN/m"}],
}


def beam(changes=None):
    study = {
        "member": {"section": "C", "length": "4 m", "depth": "200 mm", "width": "60 mm"},
        "walls": SHEET,
        "load": [{"type": "distributed", "value": "1 kN/m"}],
    }
    return changed(study, changes or {})


def custom(points=CORNER, through="abc", **more):
    strips = [{"through": list(path), "wall": "sheet"} for path in through.split()]
    return {"member": {"section": "custom", "length": "4 m", "points": points, "strips": strips} | more}


def span(low, high):
    return {"min": low, "max": high}


def design(changes):
    return Study(beam(changes)).samples[0].design


@pytest.mark.parametrize(
    ("changes", "square_mm"),
    [
        ({}, 2 * 320),
        ({"member.lip": "15 mm"}, 2 * 350),
        ({"member.lip": 0}, 2 * 320),
        ({"member.section": "zed", "member.top_width": "70 mm"}, 2 * 330),
        ({"member.section": "I", "member.top_width": "100 mm", "walls.top_flange.thickness": "5 mm"}, 500 + 2 * 260),
        ({"member.section": "T", "flange.thickness": "5 mm"}, 300 + 400),
        ({"member.section": "L", "member.measured": "outside"}, 2 * (199 + 59)),
        ({"member.section": "hat", "member.lip": "20 mm", "walls.flange.thickness": "3 mm"}, 3 * 100 + 800),
        ({"member.lip": "15 mm", "flange.thickness": "3 mm", "walls.lip.thickness": "1 mm"}, 360 + 400 + 30),
        ({"member.corner_radius": "5 mm"}, 2 * (320 - 2 * 5 * (2 - np.pi / 2))),
        ({"member.corner_radius": "4 mm", "member.measured": "outside"}, 2 * (316 - 2 * 5 * (2 - np.pi / 2))),
        ({"web.zones": [{"to": "1 m", "thickness": "4 mm"}, {}]}, 2 * 320 + 400 / 4),
        ({"walls.zones": [{"to": 0.5, "thickness": "4 mm"}, {}], "web.thickness": "1 mm"}, 3 * 120 + 200),
        ({"stiffener": [{"count": 3}, {"at": [0, "4 m"], "thickness": "5 mm"}]}, 640 + 200 * 60 * 16 / 4000),
        (custom(), 2 * 130),
        (custom({"1": [0, 0], "2": [0, "80 mm"]}) | {"member.strips[1].through": [1, 2]}, 2 * 80),
        (PANEL | {"walls.skin.thickness": "3 mm", "member.length": "4 m"}, 1800 + 3 * 100),
    ],
)
def test_mass_follows_from_the_keys(changes, square_mm):
    assert Study(beam(changes)).samples[0].mass[0] == approx(STEEL * 4 * square_mm * 1e-6, rel=1e-9)


def test_a_custom_section_tapers_about_mid_depth():
    heights = design(custom(depth_ratio=0.5)).member.outline(np.array([[0.0, 1.0]]))[0, :, :, 1]
    assert heights.max(axis=1) + heights.min(axis=1) == approx(0) and np.ptp(heights, axis=1) == approx([0.08, 0.04])


def test_unequal_flanges_taper_alike():
    member = design({"member.top_width": "100 mm", "member.width_ratio": 0.5}).member
    assert sorted(member.outline(np.array([[1.0]]))[0, 0, :, 0]) == approx([0, 0, 0.03, 0.05])


@pytest.mark.parametrize("place", [0.25, "25 %", "1 m", "1000 mm", "L/4", "0.25 L", "1/4", {"same_as": "brace[1].at"}])
def test_a_place_is_a_share_or_a_length(place):
    loads = [{"type": "point", "at": place}, {"type": "distributed", "from": place}]
    built = design({"units": "SI", "load": loads, "support": {"at": place}, "brace": [{"at": 0.25}]})
    assert (built.loads[0].at, built.loads[1].start, built.member.interior_supports[0].at) == approx([0.25] * 3)


def test_an_end_may_be_free_beyond_an_interior_support():
    overhang = {"member.supports": {"start": "fork", "end": "free"}}
    assert design(overhang | {"support": {"at": "3 m"}}).member.interior_supports[0].at == 0.75
    with pytest.raises(critload.InputError, match="free to move"):
        design(overhang)


def test_loads_and_braces_reach_the_model():
    wheel = {"type": "point", "at": "Moving", "axles": [0, "2.5 m"], "bearing": "80 mm", "direction": "y", "case": "a"}
    braces = [
        {"at": "continuous", "stiffness": "2 kN/m/m"},
        {"at": "continuous", "type": "torsional", "stiffness": "1 kNm/rad/m", "height": "centroid"},
        {"at": 0.5, "type": "torsional"},
    ]
    built = design(
        {"load": [wheel, {"type": "distributed", "value": [0, "-2 kN/m"], "offset": "9 mm"}], "brace": braces}
    )
    moving, shaped = built.loads
    assert (moving.axles, moving.case, moving.wheel.bearing, moving.wheel.direction) == ((0, 2.5), "a", 0.08, "y")
    assert (shaped.value.values, shaped.offset) == ((0, -2000), 0.009)
    assert [(b.stiffness, b.grips_section) for b in built.member.braces] == [(2e3, False), (1e3, False), (None, True)]


def test_imperfections_and_temperatures_reach_the_model():
    built = design(
        {"imperfections": {"bow": "l / 1,500", "local": "0.5 mm"}, "temperature": "-67 degF"}
        | {"walls": {"layup": "GLARE 3-3/2-0.3"}, "web.cure_temperature": "175 °C"}
    )
    imperfections, walls = built.settings.imperfections, built.member.walls
    assert (imperfections.bow.of(3)[0], imperfections.local.of(3)[0], built.settings.temperature) == approx(
        (0.002, 0.0005, 218.15)
    )
    assert (walls["top_flange"].cure_temperature, walls["web"].cure_temperature) == approx((393.15, 448.15))


def test_a_step_in_temperature_is_a_difference():
    (variable,) = Study(beam({"temperature": span("-40 degC", "80 degC") | {"step": "60 degC"}})).space.variables
    assert [variable.show(value) for value in variable.at(np.arange(3))] == ["-40 degC", "20 degC", "80 degC"]


def test_walls_share_the_free_plies_of_the_table_that_gives_their_stack():
    laminate = {"layup": "[?_2]s", "fiber": "carbon", "ply_thickness": "0.2 mm"}
    study = Study(beam({"member.lip": "15 mm", "walls": laminate, "walls.flange.layup": "[?]s"}))
    assert [variable.name for variable in study.space.variables] == ["walls.flange.ply_1", "walls.ply_1", "walls.ply_2"]


def test_each_zone_has_free_plies_of_its_own_where_a_wall_changes_their_angles():
    zones = [{"to": 0.5, "layup": "[?]s"}, {"layup": "[?]s"}]
    study = Study(beam({"walls": {"fiber": "carbon", "thickness": "2 mm", "zones": zones}, "web.angles": [45, -45]}))
    names = {f"{wall}.zones[{zone}].ply_1" for wall in ("walls", "web") for zone in (1, 2)}
    assert {variable.name for variable in study.space.variables} == names


@pytest.mark.parametrize(
    ("changes", "key", "mend"),
    [
        ({"member.lip": "100 mm"}, "member.lip", "twin"),
        ({"member.section": "T", "member.lip": "10 mm"}, "member.lip", "does not apply"),
        ({"member.corner_radius": "70 mm"}, "member.corner_radius", "smaller"),
        ({"member.width": None, "member.top_width": "60 mm"}, "member.width", "missing"),
        ({"walls.wbe.thickness": "1 mm"}, "walls.wbe", "web"),
        ({"walls.lip.thickness": "1 mm"}, "walls.lip", "not a wall"),
        ({"web": SHEET, "walls": SHEET | {"web": SHEET}}, "walls.web", "keep one"),
        ({"walls.top_flange.thickness": "1 kg"}, "walls.top_flange.thickness", "a length"),
        ({"walls.top_flange.fiber": "glass"}, "walls.top_flange.fiber", "solid wall"),
        ({"top_flange": SHEET}, "top_flange", "[walls.top_flange]"),
        (custom() | {"walls": None}, "walls.sheet", "never described"),
        (custom(through="abx"), "member.strips[1].through", "'x'"),
        (custom(CORNER | {"d": ["20 mm", "-20 mm"]}, "abcd"), "member.strips", "'a' to 'b' and from 'c' to 'd' cross"),
        (custom(CORNER | {"d": ["9 mm", "90 mm"]}, "ab cd"), "member.strips", "join"),
        (custom(depth="80 mm"), "member.depth", "does not apply"),
        ({"load[1].to": "5 m"}, "load[1].to", "past the member's end"),
        ({"load[1].to": 3}, "load[1].to", "1.5 m"),
        ({"load[1].from": 0.6, "load[1].to": 0.4}, "load[1].to", "swap"),
        ({"load[1].to": span(0.5, "3 m")}, "load[1].to", "mixes"),
        ({"load[1].value": [0, "1 N/m"], "load[1].shape": "elliptic"}, "load[1].value", "one value"),
        ({"load": {"type": "point", "axles": [0, "1 m"]}}, "load[1].axles", "moving"),
        ({"brace": {"at": "continous"}}, "brace[1].at", "did you mean 'continuous'"),
        ({"brace": {"at": "continuous", "stiffness": "1 kN/m"}}, "brace[1].stiffness", "per length"),
        ({"support": {"at": "4 m"}}, "support[1].at", "member.supports"),
        ({"support": [{"at": 0.5}, {"at": "2 m"}]}, "support[2].at", "support[1].at"),
        ({"stiffener": {"at": 0.5, "count": 2}}, "stiffener[1]", "either"),
        ({"stiffener": {"count": 2.5}}, "stiffener[1].count", "whole"),
        ({"stiffener": {"count": 2, "layup": "[0]s"}}, "stiffener[1].fiber", "missing"),
        ({"web.zones": [{"to": 0.6}, {"to": 0.4}, {}]}, "web.zones[2].to", "order"),
        ({"web.zones": [{"to": "3 m"}, {"to": 0.5}, {}]}, "web.zones[2].to", "order"),
        ({"web.zones": [{}, {}]}, "web.zones[1].to", "missing"),
        ({"web.zones": [{"to": 0.3}, {"to": 0.8}]}, "web.zones[2].to", "last"),
        ({"web.zones": [{"to": 0.3, "fiber": "glass"}, {}]}, "web.zones[1].fiber", "solid"),
        (PANEL | {"member.stringers.width": "250 mm"}, "member.stringers.width", "overlap"),
        (PANEL | {"member.stringers.count": 41}, "member.stringers.count", "40"),
        (PANEL | {"member.edges": "free"}, "member.edges", "free to move"),
        (PANEL | {"member.radius": "100 mm"}, "member.radius", "half circle"),
        (PANEL | {"stiffener": {"count": 1}}, "stiffener", "for beams"),
        ({"imperfections.bow": "b/200"}, "imperfections.bow", "L/500"),
        ({"temperature": 20, "units": "SI"}, "temperature", "degC"),
        ({"materials.steel.alpha": "12 /K"}, "materials.steel.alpha", "ppm/K"),
        ({"walls.cure_temperature": "120 degC"}, "walls.cure_temperature", "does not apply"),
        (
            {"materials.m": {"E": "70 GPa", "nu": 0.3, "density": "3 g/cc"}}
            | {"walls": {"layup": "[m/ti]s", "thickness": "2 mm", "cure_temperature": "120 degC"}},
            "materials.m.alpha",
            "cure_temperature",
        ),
    ],
)
def test_a_refusal_names_the_key_and_the_mend(changes, key, mend):
    with pytest.raises(critload.InputError) as raised:
        Study(beam(changes))
    assert raised.value.key == key and mend in raised.value.problem


def test_a_study_stands_if_only_some_of_its_designs_can_be_built():
    """Here neither the lowest nor the highest of all its values can."""
    study = Study(beam({"member.lip": span("60 mm", "150 mm"), "member.depth": span("100 mm", "280 mm")}))
    assert study.design(study.one([0.28, 0.06])).size == 1
    with pytest.raises(UnbuildableError, match="twin"):
        study.design(study.one([0.1, 0.06]))


PLIES = {"layup": "[?_{1..3}]s", "fiber": "carbon", "ply_thickness": "0.25 mm"}
FREE = {
    "folded": {
        "member.lip": {"choices": [0, "15 mm"]},
        "member.top_width": span("50 mm", "70 mm"),
        "member.measured": "outside",
        "member.corner_radius": span("2 mm", "4 mm"),
        "walls.web.thickness": span("1 mm", "2 mm"),
        "walls.top_flange.thickness": {"same_as": "walls.web.thickness"},
        "load[1].from": span(0, "1 m"),
        "support": [{"at": span(0.4, 0.6), "bearing": "100 mm"}],
        "stiffener": [{"count": span(0, 4)}, {"at": span("1 m", "2 m"), "thickness": "3 mm"}],
        "temperature": span("-55 degC", "70 degC"),
    },
    "custom": custom(CORNER | {"c": [span("-9 mm", "9 mm"), "80 mm"]}) | {"walls": {"sheet": PLIES}},
    "zoned": {
        "member.section": "I",
        "walls": PLIES,
        "flange.zones": [{"to": span(0, 0.5), "layup": "[?_2]s"}, {"to": span(0.4, 1), "thickness": "1 mm"}, {}],
        "imperfections.bow": {"choices": ["L/500", "3 mm"]},
    },
    "panel": PANEL
    | {
        "member.stringers.type": {"choices": ["blade", "hat"]},
        "member.stringers.count": span(2, 5),
        "member.edges": {"x0": "clamped"},
        "walls": SHEET | {"skin": {"layup": "GLARE 3-3/2-0.3"}},
    },
}


@pytest.mark.parametrize("name", FREE)
def test_a_study_is_stored_whole_and_each_design_is_written_as_it_is(name):
    jsonschema.Draft202012Validator(json_schema()).validate(beam(FREE[name]))
    study = Study(beam(FREE[name]))
    stored = reopened(json.loads(json.dumps(document_of(study))))
    assert differences(stored, study) == []
    assert [v.name for v in stored.space.variables] == [v.name for v in study.space.variables]
    for x in [*study.space.samples(), *study.space.drawn(2)]:
        member = study.design(study.one(x)).member
        fixed = Study(json.loads(json.dumps(fixed_document(study, x, "fixed"))))
        again, places = fixed.samples[0].design.member, np.array([[0.05, 0.45, 0.95]])
        assert not len(fixed.space) and not fixed.warnings
        assert again.section.points == approx(member.section.points)
        for wall in member.walls:
            first, second = (m.walls[wall].along(lambda s: s.abd[:, 3, 3], places) for m in (again, member))
            assert first == approx(second)
        assert [scalar(p.at) for p in again.stiffeners] == approx([scalar(p.at) for p in member.stiffeners])


@pytest.mark.parametrize(
    ("before", "after", "differs"),
    [
        ({"web.thickness": "3 mm"}, {"walls.web.thickness": "3 mm"}, False),
        ({}, {"load[1].direction": "z", "load[1].to": 1, "imperfections.bow": "L/1000"}, False),
        ({"load[1].to": 0.5}, {"load[1].to": "0.5 m"}, True),
        ({"stiffener": {"count": 2}}, {"stiffener": {"count": 3}}, True),
        ({}, {"imperfections.local": 0}, True),
        (custom(), custom(through="acb"), True),
    ],
)
def test_what_makes_another_problem(before, after, differs):
    assert bool(differences(Study(beam(before)), Study(beam(after)))) == differs


def test_results_give_zones_and_stiffeners_at_their_shares_of_the_length():
    study = Study(beam({"web.zones": [{"to": "1 m", "thickness": "4 mm"}, {}], "stiffener": {"at": "3 m"}}))
    rows = study.one([])
    zones = described_walls(study, rows, study.design(rows).member, 0)["web"]["zones"]
    assert [(zone["to"], zone["plies"][0]["thickness"]) for zone in zones] == [(0.25, 0.004), (1, 0.002)]
    assert [(plate["at"], plate["material"]) for plate in described_stiffeners(study, rows)] == [(0.75, "steel")]
