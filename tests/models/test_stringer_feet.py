"""Stringers that are bonded to the skin by a foot."""

import numpy as np
import pytest
from pytest import approx
from references import design_of

import critload
from critload.models import InputError, Laminate, Responses, Solid, built_in
from critload.models.walls import Zoned
from critload.models.walls.bonded import bonded

AL = built_in("al-2024-t3")


def panel(kind="blade", foot=0.03, skin=0.002, depth=0.025, **walls):
    stringers = {"type": kind, "count": 3, "depth": depth, "foot": foot}
    stringers |= {} if kind == "blade" else {"width": 0.02}
    return {
        "units": "SI",
        "member": {"section": "stiffened-panel", "length": 0.8, "width": 0.3, "stringers": stringers},
        "walls": {"material": AL.name, "thickness": 0.002, "skin": {"thickness": skin}} | walls,
        "load": [{"type": "in-plane", "nx": 1000.0}],
    }


def test_two_bonded_sheets_are_one_thick_sheet_off_the_plane():
    found, whole = bonded(Solid(AL, 0.001), Solid(AL, 0.002)).stiffness, Solid(AL, 0.003).stiffness
    assert found.bending == approx(whole.bending) and found.axial == approx(whole.axial)
    assert found.abd[0, 0, 3] == approx(0.001 * whole.abd[0, 0, 0])


def test_a_foot_and_a_skin_keep_their_own_zones():
    skin = Zoned((Solid(AL, 0.001), Solid(AL, 0.002)), (0.3,))
    foot = Zoned((Laminate.from_layup("[0/90]s", fiber=built_in("carbon"), thickness=0.004), Solid(AL, 0.008)), (0.6,))
    wall = bonded(skin, foot)
    assert wall.along(lambda own: own.thickness, np.array([[0.1, 0.5, 0.9]]))[0] == approx([0.005, 0.006, 0.01])
    assert sorted(wall.steps) == [0.3, 0.6]


def test_feet_that_cover_the_skin_make_it_a_thicker_one():
    covered = Responses(design_of(panel(foot=0.0999, skin=0.001, depth=0.026)))
    thick = Responses(design_of(panel(foot=0, skin=0.003)))
    for name in ("mass", "load_factor", "failure_factor", "rigid_factor"):
        assert getattr(covered, name) == approx(getattr(thick, name), rel=0.03)


@pytest.mark.parametrize(
    ("kind", "bonded_over"),
    [("blade", [(35, 50), (50, 65)]), ("Z", [(20, 50)]), ("hat", [(25, 40), (60, 75)])],
)
def test_where_the_foot_lies_and_what_it_weighs(kind, bonded_over):
    design = design_of(panel(kind, foot=0.03))
    section = design.member.section
    feet = [1000 * section.points[0, [strip.a, strip.b], 0] for strip in section.strips if strip.wall == "foot"]
    assert np.array(feet[: len(bonded_over)]) == approx(np.array(bonded_over))
    added = Responses(design).mass - Responses(design_of(panel(kind, foot=0))).mass
    assert added == approx(3 * 0.03 * 0.002 * 0.8 * AL.density)


def test_a_result_describes_the_foot_alone():
    study = panel() | {"materials": {"plain": {"E": 7e10, "nu": 0.3, "density": 2700}}}
    study["walls"] |= {"material": "plain", "foot": {"thickness": 0.0015}}
    found = critload.analyze(study)
    assert found.walls["foot"]["thickness"] == approx(0.0015)
    assert critload.analyze(found.to_study()).mass == found.mass


@pytest.mark.parametrize(
    ("study", "key"),
    [
        (panel(foot=0.1), "member.stringers.foot"),
        (panel("Z", foot=0.06), "member.stringers.foot"),
        (panel(foot=0.001), "member.stringers.foot"),
        (panel(depth=0.0025), "member.stringers.depth"),
    ],
)
def test_a_foot_that_does_not_fit_is_refused(study, key):
    with pytest.raises(InputError) as error:
        critload.load(study)
    assert error.value.key == key
