"""[responses] as formulas."""

import math

import numpy as np
import pytest
from own_responses import FREE, LIGHTEST, girder, run
from pytest import approx

import critload
from critload.models import cases
from critload.search.evaluation.measurements import measure
from critload.search.evaluation.scores import Scorer

pytestmark = pytest.mark.usefixtures("no_unasked_strength")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 - 2 - 3 + 4", 0),
        ("12 / 2 / 3 * 5", 10),
        ("-2 ** 2 + 2 ** -1 + 2 ** 3 ** 2", 508.5),
        ("min(3, 1, 2) + max(-1, -2) + abs(-4)", 4),
        ("sqrt(16) * exp(log(3))", 12),
        ("member.depth / walls.web.thickness", 50),
        ("+".join(["1"] * 500), 500),
        (7, 7),
    ],
)
def test_arithmetic(formula, expected):
    assert critload.analyze(girder({"x": formula})).x == approx(expected)


def test_a_formula_names_responses_cases_and_other_formulas():
    loads = [
        {"type": "distributed", "value": 1e3, "case": "snow"},
        {"type": "axial", "value": 5e4, "case": "hard wind"},
    ]
    responses = {
        "euler": "3.14159265 ** 2 * section.EIz / member.length ** 2",
        "share": {"formula": 'cases["hard wind"].critical_load / euler', "label": "Share of Euler's load"},
        "sag": {"formula": "1000 * deflection", "unit": "mm"},
        "snow_sag": "cases.snow.sag",
    }
    found = critload.analyze(girder(responses, load=loads, limits={"sag": {"max": "2 cm"}}))
    assert found.share == approx(1, rel=0.01) and found.to_dict()["share"] == found.share
    assert found.snow_sag == approx(1000 * found.cases["snow"]["deflection"])
    assert found.limits["sag.max"]["limit"] == 20
    assert "Share of Euler&#39;s load" in found._repr_html_()


def numbers_in(node, name):
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node, 1):
            yield from numbers_in(child, f"{name}[{key!r}]")
    elif isinstance(node, int | float):
        yield name, node


def test_every_number_of_the_resolved_design_is_the_same_in_a_batch_as_in_its_json():
    zones = [{"to": {"min": 0.3, "max": 0.6}, "layup": {"choices": ["[0/90]s", "[0_2/90]s"]}}, {"layup": "[0/90]s"}]
    keys = FREE | {
        "walls": {"fiber": "carbon", "ply_thickness": 2e-4},
        "flange": {"zones": zones},
        "web": {"material": "al-2024-t3", "thickness": {"min": 0.002, "max": 0.004}},
        "brace": [{"at": "1 m"}],
    }
    plain = critload.load(girder({}, **keys))
    x = plain.space.drawn(4)
    results = [critload.analysis.describe(plain, row[None])[0].to_dict() for row in x]
    parts = ("member", "section", "walls", "braces")
    expected = [dict(pair for part in parts for pair in numbers_in(own[part], part)) for own in results]
    names = [name for name in expected[0] if "plies" not in name or "['plies'][1]" in name]
    measured = measure(critload.load(girder({f"n{i}": name for i, name in enumerate(names)}, **keys)), x, "weighing")
    assert len(names) > 30
    for i, name in enumerate(names):
        assert measured.response(f"n{i}") == approx([own[name] for own in expected], rel=1e-9, abs=1e-9), name


@pytest.mark.parametrize(
    ("responses", "says"),
    [
        ({"x": "2 * masss"}, "did you mean 'mass'"),
        ({"x": "walls.web.thicknes"}, "did you mean 'thickness'"),
        ({"x": "walls.lip.thickness"}, "flange, web"),
        ({"x": "walls.web.material"}, "not a number"),
        ({"x": "cases.wind.mass"}, "not a load case"),
        ({"x": "y + 1", "y": "2 * x"}, "in a circle"),
        ({"x": "x"}, "in a circle"),
        ({"x": "abs(" * 40 + "1" + ")" * 40}, "nested"),
        ({"x": "(" * 900 + "1" + ")" * 900}, "nested"),
        ({"x": "-" * 1900 + "1"}, "nested"),
        ({"x": "1+" * 2000 + "1"}, "characters"),
        ({"x": "mass ^ 2"}, "**"),
        ({"x": "mass < 2"}, "[limits]"),
        ({"x": "3 kg"}, "no unit"),
        ({"x": "sin(mass)"}, "sqrt"),
        ({"x": "min(mass)"}, "two values"),
        ({"x": "open('notes.txt').read()"}, "arithmetic"),
        ({"x": "[mass for mass in (1, 2)]"}, "arithmetic"),
        ({"x": "checks:life"}, "function ="),
        ({"x": {"unit": "kg"}}, "either"),
        ({"x": {"function": "life"}}, "module"),
        ({"mass": "1"}, "choose another"),
        ({"my price": "1"}, "letters"),
    ],
)
def test_a_bad_formula_is_refused_by_its_key(responses, says):
    with pytest.raises(critload.InputError) as caught:
        critload.load(girder(responses))
    assert caught.value.key.startswith("responses.") and says in caught.value.problem


def test_no_own_response_can_hide_a_field_of_the_result():
    for name in (name for name in {*dir(critload.Analysis), *critload.Analysis.__annotations__} if name[0] != "_"):
        with pytest.raises(critload.InputError, match="choose another"):
            critload.load(girder({name: "1"}))


def test_a_formula_needs_what_its_responses_need():
    with pytest.raises(critload.InputError, match="yield_strength"):
        critload.load(girder({"x": "2 * strength"}, walls={"material": "steel", "thickness": 0.004}))


def test_formulas_that_name_each_other_twice_are_each_worked_out_once():
    responses = {"f0": "1"} | {f"f{i}": f"f{i - 1} + f{i - 1}" for i in range(1, 60)}
    assert critload.analyze(girder(responses)).f59 == 2**59


def test_a_formula_with_no_value_meets_no_limit():
    found = critload.analyze(girder({"x": "sqrt(1 - mass)"}, limits={"x": {"min": 1}}))
    assert found.x is None and not found.limits["x.min"]["met"] and "responses.x" in found.warnings[-1]
    outcome = run(girder({"x": "sqrt(member.depth - 0.2)"}, **FREE, goal={"minimize": "x"}))
    assert outcome.best.member["depth"] == approx(0.2, rel=1e-2) and "gives no number" in outcome.warnings[0]


def test_a_formula_of_cheap_quantities_costs_no_solve(monkeypatch):
    study = critload.load(girder({"x": "mass / section.EA"}, **FREE, theory="plates", goal={"minimize": "x"}))
    monkeypatch.setattr(cases.Case, "solution", None)
    assert np.isfinite(measure(study, study.space.drawn(5), "weighing").response("x")).all()
    assert Scorer(study).is_exact.all()


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        ("load_factor - 1", {"min": 0}),
        ("1 / load_factor", {"max": 1}),
        ("(4000 - critical_load) / 20", {"max": 0}),
        ("log(load_factor)", {"min": 0}),
    ],
)
def test_a_formula_keeps_the_estimate_and_the_branches_of_its_response(formula, limit):
    plain = critload.load(girder({}, **FREE, **LIGHTEST, theory="plates"))
    own = critload.load(girder({"x": formula}, **FREE, theory="plates", goal=LIGHTEST["goal"], limits={"x": limit}))
    x = plain.space.drawn(20)
    expected, found = (Scorer(study)(measure(study, x, "estimate")) for study in (plain, own))
    assert found.shape == expected.shape and found.shape[1] > 2
    if "log" in formula:
        assert (np.argsort(found, axis=0)[:, 1] == np.argsort(expected, axis=0)[:, 1]).all()
        assert (np.sign(found) == np.sign(expected)).all()
    else:
        assert found == approx(expected)


@pytest.fixture(scope="module")
def lightest():
    return run(girder({}, **FREE, **LIGHTEST)).best


@pytest.mark.parametrize(
    ("goal", "margin"),
    [
        ({"minimize": "price"}, "load_factor - 1"),
        ({"maximize": "saving"}, "min(load_factor - 1, 5 - member.depth)"),
        ({"maximize": "loss"}, "1 - 1 / load_factor"),
    ],
)
def test_the_same_problem_in_formulas_has_the_same_answer(lightest, goal, margin):
    responses = {"price": "3 * mass + 1", "saving": "12 - mass", "loss": "-mass", "margin": margin}
    best = run(girder(responses, **FREE, goal=goal, limits={"margin": {"min": 0}})).best
    assert best.mass == approx(lightest.mass, rel=0.01) and best.load_factor >= 1
    assert best.price == approx(3 * best.mass + 1) and best.limits["margin.min"]["met"]


def test_a_limit_that_is_not_monotonic_is_met_on_both_sides():
    keys = {"goal": {"maximize": "mass"}, "limits": {"off": {"max": 0.1}}}
    assert run(girder({"off": "abs(load_factor - 2)"}, **FREE, **keys)).best.load_factor == approx(2, abs=0.1)


def test_a_front_its_table_and_its_report_have_them(tmp_path):
    db, responses = tmp_path / "own.db", {"price": {"formula": "3 * mass", "unit": "<EUR>"}, "spare": "load_factor - 2"}
    keys = FREE | {"goal": {"minimize": "price", "maximize": "spare"}, "name": "own", "search": {"trials": 150}}
    outcome = critload.run(girder(responses | {"note": "2 * member.depth"}, **keys), db)
    spares = [design.spare for design in sorted(outcome.front, key=lambda design: design.price)]
    assert spares == sorted(spares) and spares[0] < 0 < spares[-1]
    table = critload.results("own", db)
    assert table["note"].tolist() == approx((2 * table["member.depth"]).tolist())
    critload.report("own", tmp_path / "own.html", db, points=2)
    assert "&lt;EUR&gt;" in (tmp_path / "own.html").read_text("utf-8")


def test_a_sweep_has_them():
    table = critload.sweep(girder({"price": "3 * mass"}, **FREE), points=2)
    assert table["price"].tolist() == approx((3 * table["mass"]).tolist())


def test_with_params_gives_a_trial_back(lightest):
    study = critload.load(girder({}, **FREE, **LIGHTEST))
    assert critload.analyze(study.with_params(lightest.values)).load_factor == approx(lightest.load_factor)
    for params in ({}, lightest.values | {"member.depth": 200}, lightest.values | {"member.depth": math.nan}):
        with pytest.raises(critload.InputError, match=r"member\.depth"):
            study.with_params(params)
