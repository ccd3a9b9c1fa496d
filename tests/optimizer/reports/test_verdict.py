import math

import pytest
from pytest import approx
from samples import changed, saved

import critload
from critload.reports.checks import checks
from critload.reports.verdict import verdict
from critload.reports.words import factor_words

METAL = {"E": "200 GPa", "nu": 0.3, "density": "7850 kg/m^3"}
STRUT = {
    "theory": "beam",
    "materials": {"metal": METAL | {"yield_strength": "300 MPa"}},
    "member": {"section": "box", "length": "5 m", "depth": "80 mm", "width": "80 mm"},
    "walls": {"material": "metal", "thickness": "5 mm"},
    "load": [{"type": "axial", "value": "50 kN"}],
}
EULER = math.pi**2 * 200e9 * (2 / 3 * 0.08**3 * 0.005) / 5**2
UNRATED = {"materials.metal": METAL}


@pytest.mark.parametrize(
    ("changes", "state", "opening"),
    [
        ({}, "holds", "Holds: reserve factor"),
        ({"load[1].value": f"{0.98 * EULER} N"}, "fails", "Fails: reserve factor 0.9"),
        ({"failure.safety_factor": 3}, "fails", "Fails: reserve factor 0.8"),
        ({"limits.mass.max": "1 kg"}, "fails", "Fails a limit: mass ≤ 1 kg is missed"),
        (UNRATED, "unknown", "Strength not checked: it buckles at 2.69 times"),
        (UNRATED | {"load[1].value": "200 kN"}, "fails", "Fails: it buckles at 0.67"),
        (UNRATED | {"load[1].value": "-50 kN"}, "unknown", "Strength not checked: nothing buckles"),
        ({"load": [{"type": "axial"}]}, "unknown", "No verdict: it buckles at 13"),
        ({"load": [{"type": "axial"}], "limits.strength.min": "50 kN"}, "unknown", "Meets its limits"),
        ({"load": [{"type": "axial"}], "limits.strength.min": "500 kN"}, "fails", "Fails a limit"),
        (
            {"load": [*STRUT["load"], {"type": "axial", "value": "200 kN", "held": True}]},
            "fails",
            "Fails: reserve factor 0",
        ),
    ],
)
def test_only_a_member_whose_strength_is_enough_holds(changes, state, opening):
    found = verdict(critload.analyze(changed(STRUT, changes)))
    assert (found.state, found.headline[: len(opening)]) == (state, opening)


def test_each_case_has_its_own_reserve_factors_and_the_worst_is_named():
    loads = [
        {"type": "axial", "value": value, "case": case} for case, value in (("light", "20 kN"), ("heavy", "80 kN"))
    ]
    design = critload.analyze(changed(STRUT, {"load": loads}))
    reserves = {(check.case, check.name): check.reserve for check in checks(design)}
    for case, load in (("light", 20e3), ("heavy", 80e3)):
        assert reserves[case, "Buckling"] == approx(EULER / load, rel=0.01)
        assert reserves[case, "First failure"] == approx(300e6 * 4 * 0.08 * 0.005 / load, rel=0.01)
    assert reserves["heavy", "Strength"] == design.reserve_factor == approx(reserves["light", "Strength"] / 4, rel=1e-3)
    assert verdict(design).remarks[0].startswith("What governs, in case heavy")


def test_the_text_result_opens_with_the_verdict_and_a_failing_design_exits_0(cli, tmp_path):
    done = cli("analyze", saved(changed(STRUT, {"load[1].value": "200 kN"}), tmp_path))
    assert done.status == 0
    assert " - Fails: reserve factor" in done.out.splitlines()[0]


@pytest.mark.parametrize(("factor", "text"), [(0.99999, "0.999"), (1.0, "1.00"), (1.15, "1.15"), (2.349, "2.34")])
def test_a_reserve_factor_is_never_rounded_up(factor, text):
    assert factor_words(factor) == text
