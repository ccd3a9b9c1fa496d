"""[cases.NAME]: combinations of load cases, each with its own limits and temperature."""

import re
import tomllib

import pytest
from pytest import approx
from samples import assert_as_unbroken, changed

import critload
from critload.cli.output import print_design
from critload.reports.checks import checks, governing
from critload.reports.verdict import verdict

LENGTH, DEPTH, WIDTH, THICKNESS, E, DENSITY = 4.0, 0.2, 0.1, 0.006, 210e9, 7850
INERTIA = THICKNESS * DEPTH**3 / 12 + 2 * WIDTH * THICKNESS * (DEPTH / 2) ** 2
FIGURES = ("load_factor", "critical_load", "failure_load", "deflection", "strength", "reserve_factor")
DEAD, FLOOR = {"type": "self-weight"}, {"type": "distributed", "height": "top", "value": 2e3}
BEAM = {
    "name": "floor",
    "units": "SI",
    "theory": "beam",
    "materials": {"mild": {"E": E, "nu": 0.3, "density": DENSITY, "yield_strength": 235e6}},
    "member": {"length": LENGTH, "depth": DEPTH, "width": WIDTH},
    "walls": {"material": "mild", "thickness": THICKNESS},
    "load": [DEAD | {"case": "dead"}, FLOOR | {"case": "floor"}],
    "cases": {
        "service": {"combine": {"dead": 1, "floor": 1}, "limits": {"deflection": {"max": "L/1000"}}},
        "ULS": {"combine": {"dead": 1.35, "floor": 1.5}, "limits": {"load_factor": {"min": 1}}},
    },
}


def beam(**changes):
    return BEAM | changes


def by_hand(loads, **changes):
    return critload.analyze({key: value for key, value in beam(load=loads, **changes).items() if key != "cases"})


@pytest.mark.parametrize("theory", ["beam", pytest.param("plates", marks=pytest.mark.slow)])
def test_a_combination_gives_what_its_loads_typed_by_hand_give(theory):
    loads = [
        *BEAM["load"],
        {"type": "moment", "value": [1e3, -2e3], "case": "wind"},
        {"type": "axial", "value": 1e4, "held": True, "case": "dead"},
        {"type": "point", "value": 500, "at": 0.3},
    ]
    cases = {"ULS": {"combine": {"wind": -0.9, "dead": 1.35, "floor": "150 %", "common": 1.2}}}
    keys = {"theory": theory, "failure": {"safety_factor": 1.1}}
    found = critload.analyze(beam(load=loads, cases=cases, **keys))
    typed = [
        DEAD | {"value": 1.35, "held": False},
        FLOOR | {"value": 3e3},
        {"type": "moment", "value": [-900, 1800]},
        {"type": "axial", "value": 1.35e4, "held": True},
        {"type": "point", "value": 600, "at": 0.3},
    ]
    expected = by_hand(typed, **keys)
    assert (list(found.cases), found.mode) == (["ULS"], expected.mode)
    for name in (*FIGURES, "frequency", "strain"):
        assert found.cases["ULS"][name] == getattr(found, name) == approx(getattr(expected, name), rel=1e-6), name


def test_a_combined_moving_load_is_at_its_worst_place_in_the_deck_too():
    crane = {"type": "point", "value": 1e4, "at": "moving", "axles": [0, 1]}
    cases = {"ULS": {"combine": {"crane": 1.5, "floor": 1.2}}}
    found = critload.analyze(beam(load=[crane | {"case": "crane"}, FLOOR | {"case": "floor"}], cases=cases))
    expected = by_hand([crane | {"value": 1.5e4}, FLOOR | {"value": 2.4e3}])
    assert (found.load_factor, found.position) == approx((expected.load_factor, expected.position))
    assert found.shape()[1] == approx(expected.shape()[1], abs=1e-6)


def test_a_part_is_checked_alone_only_with_a_table_and_combinations_nest():
    loads = [*BEAM["load"], {"type": "axial", "value": 1e3, "case": "erection"}]
    cases = {
        "limit": {"combine": {"dead": 1, "floor": 1}},
        "ultimate": {"combine": {"limit": 1.5}},
        "dead": {"limits": {"deflection": {"max": "1 mm"}}},
    }
    found = critload.analyze(beam(load=loads, cases=cases)).cases
    assert list(found) == ["erection", "limit", "ultimate", "dead"]
    assert found["limit"]["load_factor"] == approx(1.5 * found["ultimate"]["load_factor"])
    weight = DENSITY * 9.80665 * (DEPTH + 2 * WIDTH) * THICKNESS
    assert found["dead"]["deflection"] == approx(5 * weight * LENGTH**4 / (384 * E * INERTIA), rel=0.04)


def test_each_limit_holds_in_its_own_case_and_the_tightest_governs():
    found = critload.analyze(beam(limits={"reserve_factor": {"min": 1.1}}))
    service, ultimate = found.cases["service"], found.cases["ULS"]
    assert list(service["limits"]) == ["reserve_factor.min", "cases.service.deflection.max"]
    assert list(ultimate["limits"]) == ["reserve_factor.min", "cases.ULS.load_factor.min"]
    sag = found.limits["cases.service.deflection.max"]
    assert (sag["limit"], sag["value"], sag["case"], sag["met"]) == (0.004, service["deflection"], "service", True)
    assert service["limits"]["reserve_factor.min"]["value"] == service["reserve_factor"] > found.reserve_factor

    stiffer = critload.analyze(changed(BEAM, {"cases.service.limits.deflection.max": "L/4000"}))
    assert stiffer.governing_limit == "cases.service.deflection.max"
    worst = governing(checks(stiffer))
    assert (worst.case, worst.name, worst.reserve) == ("service", "Deflection", approx(0.001 / sag["value"]))
    assert verdict(stiffer).headline.startswith("Fails a limit: deflection in case service ≤ 0.001 m is missed")


def test_a_limit_on_a_load_has_the_unit_of_its_own_case():
    loads = [FLOOR | {"case": "floor"}, {"type": "axial", "value": 1e3, "case": "strut"}]
    cases = {"strut": {"limits": {"critical_load": {"min": "50 kN"}}}}
    found = critload.analyze(beam(load=loads, cases=cases))
    euler = 3.14159**2 * E * (THICKNESS * WIDTH**3 / 6) / LENGTH**2
    assert found.limits["cases.strut.critical_load.min"]["margin"] == approx(euler / 5e4 - 1, rel=0.01)


SEARCHED = changed(
    BEAM,
    {
        "member.depth": {"min": 0.1, "max": 0.4},
        "goal": {"minimize": "mass"},
        "responses": {"spare": lambda design: design.load_factor - 1},
        "cases.ULS.limits": {"spare": {"min": 0}},
        "search": {"trials": 300},
    },
)


def test_a_search_meets_the_service_limit_in_that_case_alone_and_its_answer_reads_back(tmp_path):
    best = critload.run(SEARCHED, tmp_path / "a.db").best
    assert best.cases["service"]["deflection"] == approx(LENGTH / 1000, rel=0.005)
    assert best.cases["ULS"]["deflection"] > 1.4 * LENGTH / 1000
    assert best.limits["cases.ULS.spare.min"]["value"] == approx(best.cases["ULS"]["load_factor"] - 1)
    assert "cases.service.deflection" in critload.results("floor", tmp_path / "a.db")
    written = tomllib.loads(critload.export("floor", db=tmp_path / "a.db"))
    assert written["cases"]["service"] == BEAM["cases"]["service"]
    with pytest.raises(critload.InputError, match=r"cases\.ULS\.combine\.dead: was 1\.35, is 1\.2"):
        critload.run(changed(SEARCHED, {"cases.ULS.combine.dead": 1.2}), tmp_path / "a.db")


def test_a_goal_may_be_a_response_in_one_case():
    goal = {"minimize": ["mass", "cases.service.deflection"]}
    front = critload.run(changed(SEARCHED, {"goal": goal, "cases.ULS.limits": None}), "sqlite://", trials=32).front
    sags = [design.cases["service"]["deflection"] for design in sorted(front, key=lambda design: design.mass)]
    assert len(sags) > 5 and sags == sorted(sags, reverse=True)


def test_of_many_cases_the_tightest_are_listed_with_their_own_loads(capsys):
    rows = [{"case": f"row {n}", "value (kN/m)": 1 + (7 * n) % 20, "factor": 1.2} for n in range(20)]
    study = {key: value for key, value in BEAM.items() if key != "cases"}
    print_design(critload.analyze(study | {"load": [{"type": "distributed"}], "case_table": rows}))
    text = capsys.readouterr().out
    listed = re.findall(r"^  row (\d+) +Buckling", text, re.MULTILINE)
    assert [1 + (7 * int(n)) % 20 for n in listed] == list(range(20, 8, -1))
    assert "The 12 tightest of 20 load cases" in text and re.search("distributed, 20 kN/m.*case row 17", text)
    assert re.search("Case row 17 +1.2 × load 1", text)


def test_a_case_may_have_the_name_of_a_key():
    study = changed(BEAM, {"load[1].case": "layup", "load[2].case": "count"})
    cases = {"min": {"combine": {"layup": 1.35, "count": 1.5}}}
    assert critload.analyze(study | {"cases": cases}).to_study().to_dict()["cases"] == cases


@pytest.mark.slow
def test_a_resumed_search_is_exact_and_its_report_has_every_case(tmp_path):
    study = changed(SEARCHED, {"responses.spare": "load_factor - 1"})
    critload.run(study, tmp_path / "a.db", trials=100)
    best = critload.run(study, tmp_path / "a.db").best
    assert_as_unbroken(study, tmp_path / "a.db", tmp_path)
    critload.report(best, tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert all(text in page for text in ("1.35 × dead + 1.5 × floor", "Deflection (governs)", "its limit is 0.004 m"))


# With no Poisson's effect and equal expansion across the fibers, the layers act as bars side by side.
METAL = {"E": 70e9, "nu": 0, "density": 2700, "yield_strength": 300e6, "alpha": 23e-6}
PLY = {"E1": 140e9, "E2": 10e9, "G12": 5e9, "nu12": 0, "density": 1600, "alpha1": 0, "alpha2": 23e-6}
CURE, TEMPERATURES = 393.0, {"cold": 218.0, "hot": 353.0}
SHEET = {
    "units": "SI",
    "materials": {"alloy": METAL, "tape": PLY | {"strain_limits": [0.05, 0.05, 0.05]}},
    "member": {"section": "plate", "length": 0.3, "width": 0.2},
    "walls": {"layup": "[alloy/0/alloy]", "fiber": "tape", "thickness": 3e-3, "metal_fraction": 2 / 3}
    | {"cure_temperature": f"{CURE} K"},
    "load": [{"type": "in-plane", "nx": -1e5}],
    "cases": {name: {"temperature": f"{kelvin} K"} for name, kelvin in TEMPERATURES.items()},
}


def yield_load(kelvin):
    """N/m. Metal and fibers are equally stiff, so the metal keeps half of the difference in their free strains."""
    locked_in = METAL["E"] * METAL["alpha"] * (CURE - kelvin) / 2
    return (METAL["yield_strength"] - locked_in) * 4e-3


def test_a_fiber_metal_sheet_yields_at_the_closed_form_load_when_hot_and_when_cold():
    found = critload.analyze(SHEET | {"theory": "published"})
    assert {name: own["failure_load"] for name, own in found.cases.items()} == approx(
        {name: yield_load(kelvin) for name, kelvin in TEMPERATURES.items()}, rel=1e-3
    )
    assert found.governing_cases["failure_load"] == "cold"


@pytest.mark.parametrize("theory", ["beam", pytest.param("plates", marks=pytest.mark.slow)])
def test_a_tie_of_such_walls_does_too(theory):
    member = {"length": 1, "depth": 0.06, "width": 0.04}
    keys = {"theory": theory, "member": member, "load": [{"type": "axial", "value": -1e4}]}
    found = critload.analyze(SHEET | keys | {"imperfections": {"bow": 0, "local": 0}})
    for name, kelvin in TEMPERATURES.items():
        assert found.cases[name]["strength"] == approx(yield_load(kelvin) * 0.14, rel=0.02)


@pytest.mark.slow
def test_the_deck_of_a_case_is_that_of_its_temperature():
    pressed = SHEET | {"load": [{"type": "in-plane", "nx": 1e4}]}
    plain = {key: value for key, value in pressed.items() if key != "cases"}
    studies = (pressed | {"cases": {"cold": {"temperature": "218 K"}}}, plain | {"temperature": "218 K"}, plain)
    decks = [critload.export(study, "calculix", nonlinear=True, mesh=4) for study in studies]
    combined, typed, warm = ([line for line in deck.splitlines() if not line.startswith("**")][2:] for deck in decks)
    assert combined == typed != warm


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cases.ULS.combine.flor": 1}, r"cases\.ULS\.combine\.flor: is the case of no load; did you mean 'floor'"),
        ({"cases.flor": {"temperature": "300 K"}}, r"cases\.flor: is the case of no load, and combines none"),
        ({"cases.ULS.combine": {"service": 1}, "cases.service.combine": {"ULS": 1}}, "in a circle"),
        ({"cases.ULS.combine": {"dead": 0}}, r"cases\.ULS\.combine: needs a case with a factor other than 0"),
        ({"cases.ULS.combine.dead": {"min": 1, "max": 2}}, "takes one value"),
        ({"cases.ULS.combine": {"dead": 1}, "load[1].held": True}, r"cases\.ULS: has no load that scales"),
        ({"cases.ULS.limits": {"mass": {"max": 1}}}, r"cases\.ULS\.limits\.mass: is the same in every case"),
        ({"cases.ULS.limits": {"deflecton": {"max": 1}}}, "did you mean 'deflection'"),
        ({"cases.ULS.limits": {"strength": {"min": 1}}, "materials.mild.yield_strength": None}, "has no strength"),
        ({"goal": {"minimize": "cases.servce.deflection"}}, "goal: 'servce' is not a load case.*'service'"),
        ({"member.length": {"min": 3, "max": 5}}, r"deflection\.max: is a share of the length.*member\.length"),
        ({"cases": {str(n): {"combine": {"dead": 1}} for n in range(501)}}, "at most 500 cases"),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(critload.InputError, match=message):
        critload.load(changed(BEAM, changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load[1].case": None, "cases": {"ULS": {"combine": {"floor": 1.5}}}}, "acts here with no factor"),
        ({"cases": {"ULS": {"combine": {"dead": 0, "floor": 1}}}}, "load[1]: has the factor 0"),
        ({"support": [{"at": 0.5}]}, "takes L as the member's whole length"),
    ],
)
def test_input_that_may_not_mean_what_it_says_is_warned_of(changes, message):
    assert critload.load(BEAM).warnings == []
    assert any(message in text for text in critload.load(changed(BEAM, changes)).warnings)
