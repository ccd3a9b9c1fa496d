"""The safety factor on held loads, and what each figure is of when there are several load cases."""

import pytest
from pytest import approx

import critload
from critload.search.evaluation.measurements import measure

LENGTH, DEPTH, WIDTH, THICKNESS, YIELD = 2.0, 0.1, 0.06, 0.006, 235e6
AREA = (DEPTH + 2 * WIDTH) * THICKNESS


def bar(loads, theory="beam", **keys):
    return {
        "units": "SI",
        "theory": theory,
        "materials": {"mild": {"E": 210e9, "nu": 0.3, "density": 7850, "yield_strength": YIELD}},
        "member": {"length": LENGTH, "depth": DEPTH, "width": WIDTH},
        "walls": {"material": "mild", "thickness": THICKNESS},
        "load": loads,
    } | keys


def axial(value, **keys):
    return {"type": "axial", "value": value} | keys


def safety(factor):
    return {"failure": {"safety_factor": factor}}


@pytest.mark.parametrize("theory", ["beam", "plates"])
def test_a_tie_keeps_the_safety_factor_on_its_held_load(theory):
    straight = {"imperfections": {"bow": 0, "local": 0}}
    found = critload.analyze(bar([axial(-1e4), axial(-1e5, held=True)], theory, **safety(2), **straight))
    assert found.reserve_factor == approx((AREA * YIELD / 2 - 1e5) / 1e4, rel=0.02)
    assert found.strength == approx(AREA * YIELD - 1e5, rel=0.01)


HELD = [
    {"type": "distributed", "value": [2e3, 4e3]},
    {"type": "point", "value": 3e3, "at": "moving"},
    {"type": "moment", "value": [2e3, 1e3]},
    {"type": "self-weight", "value": 20},
    axial(2e4),
]


@pytest.mark.parametrize("held", HELD, ids=lambda load: load["type"])
def test_the_reserve_is_that_of_the_loads_factored_by_hand(held):
    def loads(factor):
        value = [factor * v for v in held["value"]] if isinstance(held["value"], list) else factor * held["value"]
        return [{"type": "distributed", "value": 1e3 * factor}, held | {"value": value, "held": True}]

    found, by_hand = critload.analyze(bar(loads(1), **safety(1.5))), critload.analyze(bar(loads(1.5)))
    assert found.reserve_factor == approx(by_hand.reserve_factor, rel=1e-3)
    assert found.failure_load == approx(by_hand.failure_load / 1.5, rel=1e-3)


def test_a_panel_and_the_quick_estimates_factor_held_loads_too():
    def panel(factor, **keys):
        loads = [{"type": "in-plane", "nx": 1e4 * factor}, {"type": "in-plane", "nxy": 2e5 * factor, "held": True}]
        return bar(loads, "plates", member={"section": "plate", "length": 0.2, "width": 0.2}, **keys)

    def beam(factor, **keys):
        return bar([axial(1e3 * factor), axial(3e4 * factor, held=True)], "plates", **keys)

    limits = {"limits": {"reserve_factor": {"min": 1}}}
    for make, method in ((panel, "theory"), (panel, "estimate"), (beam, "estimate")):
        studies = map(critload.load, (make(1, **safety(1.5), **limits), make(1.5, **limits)))
        found, by_hand = (measure(s, s.space.samples()[:1], method).response("reserve_factor") for s in studies)
        assert found == approx(by_hand, rel=1e-3)


def test_a_held_load_that_relieves_is_not_factored():
    loads = [axial(1e4), axial(-5e4, held=True)]
    plain, factored = (critload.analyze(bar(loads, **safety(factor))) for factor in (1, 2))
    assert factored.reserve_factor == approx(plain.reserve_factor / 2)


TIE_AND_STRUT = [axial(-2e5, case="tie"), axial(1e4, case="strut")]


def test_each_load_is_that_of_the_case_that_governs_it():
    found = critload.analyze(bar(TIE_AND_STRUT))
    tie, strut = (critload.analyze(bar([axial(load["value"])])) for load in TIE_AND_STRUT)
    assert (found.strength, found.reserve_factor) == approx((tie.strength, tie.reserve_factor))
    assert (found.critical_load, found.by_mode) == (approx(strut.critical_load), approx(strut.by_mode))
    assert (found.case, found.strength_case) == ("strut", "tie")
    assert found.governing_cases["load_factor"] == "strut" and found.governing_cases["reserve_factor"] == "tie"


def test_a_limit_on_a_load_must_hold_in_every_case():
    study = critload.load(bar(TIE_AND_STRUT, limits={"strength": {"min": 2e5}}))
    found, strut = critload.analyze(study), critload.analyze(bar([axial(1e4)]))
    assert found.cases["tie"]["strength"] > 2e5 and found.reserve_factor > 1
    limit = found.limits["strength.min"]
    assert (limit["met"], limit["case"], limit["value"]) == (False, "strut", approx(strut.strength))
    assert any("least of any load case" in text for text in found.warnings)
    stored = measure(study, study.space.samples()[:1])
    assert stored.response("strength") == approx(strut.strength)
    assert stored.response("critical_load") == approx(strut.critical_load)


def test_a_search_meets_a_limit_on_a_load_in_every_case():
    walls = {"material": "mild", "thickness": {"min": 0.002, "max": 0.012}}
    aims = {"goal": {"minimize": "mass"}, "limits": {"critical_load": {"min": 1e5}}, "search": {"trials": 300}}
    best = critload.run(bar(TIE_AND_STRUT, walls=walls, **aims), "sqlite://").best
    assert 1e5 <= best.cases["strut"]["critical_load"] < 1.01e5


def test_a_limit_on_loads_of_unlike_kinds_is_warned_of():
    loads = [axial(1e4, case="thrust"), {"type": "moment", "value": 3e3, "case": "bending"}]
    (warning,) = critload.load(bar(loads, limits={"strength": {"min": 1e4}})).warnings
    assert "a moment in case 'bending'" in warning and "reserve_factor" in warning
    assert critload.load(bar(loads)).goals[0].response == "load_factor"


def test_loads_that_name_no_case_are_checked_alone_too():
    found, alone = (critload.analyze(bar([axial(2e5), *more])) for more in ([axial(-1.5e5, case="uplift")], []))
    assert found.reserve_factor == approx(alone.reserve_factor) and found.governing_cases["reserve_factor"] == "common"
    assert found.cases["uplift"]["reserve_factor"] > 1 > found.reserve_factor
    assert any("names no case" in text for text in found.warnings)


def test_a_held_load_that_names_no_case_adds_none():
    found = critload.analyze(bar([{"type": "self-weight"}, *TIE_AND_STRUT]))
    assert list(found.cases) == ["tie", "strut"] and not any("case" in text for text in found.warnings)
