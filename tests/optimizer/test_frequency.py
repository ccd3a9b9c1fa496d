"""`frequency` from the study file to the search, the report and CalculiX."""

import numpy as np
import pytest
from pytest import approx
from samples import changed, saved

import critload

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

FLOOR = {"type": "distributed", "value": "1 kN/m", "height": "top", "held": True, "mass": True}
JOIST = {
    "name": "joist",
    "theory": "beam",
    "materials": {"s": {"E": "210 GPa", "nu": 0.3, "density": "7850 kg/m^3"}},
    "member": {"length": "6 m", "depth": "200 mm", "width": "100 mm"},
    "walls": {"material": "s", "thickness": "8 mm"},
    "brace": [{"at": "continuous", "height": "top"}, {"at": "continuous", "height": "bottom"}],
    "load": [{"type": "distributed", "value": "2 kN/m", "height": "top"}, FLOOR],
    "limits": {"frequency": {"min": "480 rpm"}},
}


def by_hand(depth, floor=1000.0):
    inertia, area = 0.008 * depth**2 * (depth + 0.6) / 12, 0.008 * (depth + 0.2)
    return np.pi / 72 * np.sqrt(210e9 * inertia / (7850 * area + floor / 9.80665))


def test_analyze_gives_it_with_its_limit_and_its_mode(cli, tmp_path):
    (found,) = cli("analyze", saved(JOIST, tmp_path), "--json").objects
    assert found["frequency"] == approx(by_hand(0.2), rel=0.005)
    assert "upright" in found["frequency_detail"]
    assert found["limits"]["frequency.min"]["limit"] == approx(8) and found["limits"]["frequency.min"]["met"]


def test_the_case_with_the_most_mass_governs():
    loads = [JOIST["load"][0] | {"case": "empty"}, FLOOR, FLOOR | {"case": "full", "held": False, "value": "2 kN/m"}]
    found = critload.analyze(changed(JOIST, {"load": loads}))
    assert found.cases["empty"]["frequency"] == approx(by_hand(0.2), rel=0.005)
    assert found.frequency == approx(by_hand(0.2, 3000.0), rel=0.005)
    assert found.limits["frequency.min"]["case"] == "full" and not found.limits["frequency.min"]["met"]


@pytest.mark.parametrize("theory", ["beam", pytest.param("plates", marks=pytest.mark.slow)])
def test_a_search_finds_the_least_depth_that_is_stiff_enough(theory):
    free = {"member.depth": {"min": "120 mm", "max": "300 mm"}, "goal.minimize": "mass", "theory": theory}
    best = critload.run(changed(JOIST, free), trials=200).best
    assert 8 <= best.frequency < 8.04
    assert by_hand(best.values["member.depth"]) == approx(8, rel=0.015)


def test_a_theory_that_has_none_refuses_the_limit():
    plate = {
        "theory": "published",
        "member": {"section": "plate", "length": "600 mm", "width": "300 mm"},
        "walls": {"material": "al", "thickness": "2 mm"},
        "load": [{"type": "in-plane", "nx": "1 kN/m"}],
    }
    assert critload.analyze(plate).frequency is None
    with pytest.raises(critload.InputError, match="no frequency"):
        critload.analyze(plate | {"limits": JOIST["limits"]})


@pytest.mark.slow
def test_the_report_draws_the_mode(tmp_path):
    critload.report(JOIST, tmp_path / "joist.html")
    assert "Lowest vibration mode" in (tmp_path / "joist.html").read_text("utf-8")


@pytest.mark.slow
def test_calculix_confirms_plates_and_sees_through_a_rigid_section(calculix):
    strut = {"member.length": "2 m", "brace": [], "load": [FLOOR, {"type": "axial", "value": "10 kN"}]}
    found = critload.verify(changed(JOIST, strut | {"theory": "plates"}), mesh=3)
    assert found.frequency_ratio == approx(1, abs=0.02) and found.holds
    on_a_bracket = changed(
        JOIST, strut | {"load": [FLOOR | {"height": "600 mm"}, strut["load"][1]], "brace": JOIST["brace"]}
    )
    found = critload.verify(on_a_bracket, mesh=3)
    assert found.frequency_ratio < 0.9 and not found.holds


def test_the_members_own_mass_counts_once_and_cannot_be_left_out():
    own = {"type": "self-weight", "mass": True}
    assert critload.analyze(changed(JOIST, {"load": [*JOIST["load"], own]})).frequency == approx(
        by_hand(0.2), rel=0.005
    )
    with pytest.raises(critload.InputError, match="always vibrates"):
        critload.load(changed(JOIST, {"load": [*JOIST["load"], own | {"mass": False}]}))


def test_a_study_that_does_not_use_it_has_its_caution_in_the_detail_alone():
    stubby = changed(JOIST, {"member.length": "1 m", "load": JOIST["load"][:1]})
    asked, unasked = critload.analyze(stubby), critload.analyze(stubby | {"limits": {}})
    assert asked.frequency == unasked.frequency and "may overstate" in unasked.frequency_detail
    assert [any("frequency" in text for text in found.warnings) for found in (asked, unasked)] == [True, False]


@pytest.mark.slow
def test_calculix_confirms_a_stiffened_floor_panel_under_its_weight(calculix):
    stringers = {"type": "blade", "count": 2, "depth": "25 mm"}
    panel = {
        "member": {"section": "stiffened-panel", "length": "600 mm", "width": "400 mm", "stringers": stringers},
        "walls": {"material": "al", "thickness": "2 mm"},
        "load": [{"type": "in-plane", "nx": "1 kN/m"}, {"type": "pressure", "value": "1 kPa", "mass": True}],
    }
    assert critload.verify(panel, mesh=4).frequency_ratio == approx(1, abs=0.02)
