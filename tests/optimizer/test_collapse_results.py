"""Collapse as a study asks for it."""

import pytest
from pytest import approx
from samples import changed

import critload
from critload import InputError
from critload.analysis import model_of
from critload.models.collapse.response import ROUNDED_CURVE
from critload.reports.design_charts import design_charts
from critload.reports.verdict import verdict

COLUMN = {
    "units": "SI",
    "member": {"section": "I", "length": 1.0, "depth": 0.1, "width": 0.06},
    "walls": {"material": "stainless", "thickness": 0.008},
    "load": [{"type": "axial", "value": 1e5}],
    "imperfections": {"local": 0},
    "failure": {"safety_factor": 1.5},
}
ASKED = {"limits": {"collapse_factor": {"min": 1}}}


def test_it_is_worked_out_only_where_it_is_asked_for_and_leaves_the_strength_alone():
    plain, asked = critload.analyze(COLUMN), critload.analyze(COLUMN | ASKED)
    assert plain.collapse_load is None and ROUNDED_CURVE in plain.warnings and ROUNDED_CURVE not in asked.warnings
    assert asked.collapse_load < asked.strength == plain.strength
    assert asked.collapse_factor == approx(asked.collapse_load / 1.5e5)
    assert asked.collapse_path[-1][1] == approx(asked.collapse_load, rel=1e-4) and "buckling" in asked.collapse_detail


@pytest.mark.parametrize("theory", ["beam", "plates"])
@pytest.mark.parametrize(
    "change", [{"materials.stainless": {"ramberg_osgood": 5}}, {"imperfections.residual_stress": "welded"}]
)
def test_a_curve_or_a_residual_stress_that_the_study_gives_limits_the_strength(change, theory):
    found = critload.analyze(changed(COLUMN | {"theory": theory}, change))
    assert found.strength == found.collapse_load and found.reserve_factor == found.collapse_factor


@pytest.mark.parametrize(
    ("table", "exponent"),
    [
        ({"cost": 3}, 13),
        ({"ramberg_osgood": 9}, 9),
        ({"yield_strength": 3e8}, None),
        ({"E": 72.4e9, "nu": 0.33, "density": 2780, "yield_strength": 345e6}, None),
    ],
)
def test_a_metal_of_the_users_own_has_no_library_curve(table, exponent):
    study = changed(COLUMN | {"theory": "beam"}, {"materials.al": table, "walls.material": "al", "member.length": 4})
    design = critload.load(study).samples[0].design if exponent == 9 else model_of(critload.analyze(study))
    assert design.member.walls["web"].material.ramberg_osgood == exponent


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"imperfections.residual_stress": "rolled", "member.section": "C"}, "residual_stress.*only for an I-section"),
        ({"imperfections.residual_stress": "rolled", "member.section": "box"}, "residual_stress.*this shape"),
        ({"imperfections.residual_stress": "welded", "walls": {"layup": "GLARE 3-3/2-0.3"}}, "one metal"),
        ({"materials.stainless": {"ramberg_osgood": 0.1}}, "ramberg_osgood.*above 1"),
        ({"materials.stainless": {"tensile_strength": 1e8}}, "tensile_strength.*below yield_strength"),
        ({"materials.steel": {"ramberg_osgood": 9}, "walls.material": "steel"}, "yield_strength.*missing"),
        ({"walls.material": "steel"} | ASKED, "collapse_factor"),
    ],
)
def test_what_cannot_be_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        critload.load(changed(COLUMN, change))


def test_the_verdict_rests_on_collapse_and_on_the_strength_only_where_that_has_a_limit():
    bar = changed(COLUMN, {"walls.material": "al", "load": [{"type": "axial", "value": -4.2e5}], "member.length": 0.3})
    allowed = critload.analyze(bar | ASKED)
    assert allowed.reserve_factor < 1 < allowed.collapse_factor and verdict(allowed).state == "holds"
    assert any("first yields" in remark for remark in verdict(allowed).remarks)
    assert {"collapse", "yielded"} <= design_charts(allowed).keys()
    limited = critload.analyze(bar | {"limits": ASKED["limits"] | {"reserve_factor": {"min": 1}}})
    assert verdict(limited).state == "fails"
