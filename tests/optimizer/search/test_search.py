import itertools

import numpy as np
import optuna
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from samples import front, girder, lightest, optuna_study

import critload
from critload.search.design_space.domain import Domain
from critload.search.evaluation import measurements as measures
from critload.search.multiobjective import pareto
from critload.stored import opened

pytestmark = pytest.mark.usefixtures("no_unasked_strength")


def test_fml_layup_finds_the_papers_optimum():
    found = critload.run("fml-layup")
    angles = {name: {ply["angle"] for ply in wall["plies"][1:-1]} for name, wall in found.best.walls.items()}
    assert angles == {"flange": {0}, "web": {45, -45}}
    assert found.proven


def test_a_proven_optimum_is_the_best_of_all_and_equivalent_stacks_are_solved_once():
    found = critload.run(girder({"web.layup": "[al/?_3]s"}))
    stacks = itertools.product([0, 45, -45, 90], repeat=3)
    loads = [critload.analyze(girder({"web.layup": "[al/{}/{}/{}]s".format(*s)})).critical_load for s in stacks]
    assert found.proven and found.best.critical_load == approx(max(loads))
    assert len(set(np.round(loads, 6))) <= found.trials < len(loads)


def test_mirror_images_are_one_design_by_shell_unless_a_torque_tells_them_apart():
    def distinct(changes):
        study = critload.load(girder({"theory": "plates", "flange.layup": "[al/?]s"} | changes))
        domain = Domain.of(study)
        return len(domain.unseen(domain.listed(4)))

    assert distinct({}) == 3 and distinct({"load": [{"type": "torque", "value": "10 N*m", "at": 0.5}]}) == 4
    loads = [critload.analyze(girder({"theory": "plates", "flange.layup": f"[al/{a}]s"})) for a in (45, -45)]
    assert loads[0].critical_load == approx(loads[1].critical_load, rel=1e-4)


def test_sqp_reaches_a_closed_form_optimum():
    study = {
        "member": {"section": "plate", "length": "1 m", "width": "1 m"},
        "walls": {"material": "steel", "thickness": {"min": "1 mm", "max": "20 mm"}},
        "load": [{"type": "in-plane", "nx": "1 kN/m"}],
        "goal": {"minimize": "mass"},
        "limits": {"critical_load": {"min": "100 kN/m"}},
    }
    best = critload.run(study, trials=400).best
    assert best.values["walls.thickness"] == approx((1e5 * 12 * 0.91 / (4 * np.pi**2 * 210e9)) ** (1 / 3), rel=1e-4)
    assert best.limits["critical_load.min"]["binds"] and best.critical_load >= 1e5
    assert best.sensitivities["walls.thickness"] == approx({"mass": 1, "critical_load": 3}, rel=0.02)


def test_every_trial_keeps_the_rules_and_none_comes_twice():
    rules = {"balanced": True, "max_contiguous": 2, "min_share": 0.1, "outer_45": True}
    critload.run(girder({"flange.layup": "[al/?_{6..14}]s", "flange.rules": rules}), trials=300)
    layups = critload.results("girder")["flange.layup"]
    assert layups.is_unique and len(layups) == 300
    for layup in layups[::10]:
        angles = [p["angle"] for p in critload.analyze(girder({"flange.layup": layup})).walls["flange"]["plies"][1:-1]]
        assert angles.count(45) == angles.count(-45) and abs(angles[0]) == 45
        assert max(len(list(run)) for _, run in itertools.groupby(angles)) <= 2
        assert min(map(angles.count, (0, 45, 90))) >= 0.1 * len(angles)


def test_rejected_trials_are_pruned_and_the_answer_is_by_plates():
    best = critload.run(lightest({"theory": "plates", "search.solves": 4})).best
    frame = critload.results("lightest")
    pruned = frame[frame["state"] == "pruned"]
    assert len(pruned) and pruned["critical_load"].isna().all() and not pruned["feasible"].any()
    assert all(optuna_study("lightest", None).trials[number].values is None for number in pruned["number"][:5])
    alone = critload.analyze(girder({"theory": "plates", "flange.layup": best.walls["flange"]["layup"]} | sizes(best)))
    assert alone.critical_load == approx(best.critical_load, rel=1e-6) and best.critical_load >= 1000


@pytest.mark.parametrize("seed", [1, 3])
def test_the_first_screened_generation_has_a_feasible_design(seed):
    assert critload.run(lightest({"theory": "plates", "search": {"solves": 2, "seed": seed}}), trials=2).best


def sizes(design):
    return {"units": "SI"} | {key: value for key, value in design.values.items() if "ply_" not in key}


@pytest.mark.parametrize("goal", [{}, {"goal.minimize": ["mass", "deflection"]}], ids=["two", "three"])
def test_no_trial_beats_a_point_of_the_front(goal):
    found = critload.run(front(goal))
    columns = ["mass", "critical_load", "deflection"][: 2 + len(goal)]
    points = critload.results("front")[columns].to_numpy() * [1, -1, 1][: len(columns)]
    beaten = [np.any(np.all(points <= point, axis=1) & np.any(points < point, axis=1)) for point in points]
    assert {tuple(points[design.trial]) for design in found.front} == set(map(tuple, points[~np.array(beaten)]))


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), min_size=1, max_size=30), st.integers(1, 3))
def test_pareto_front(rows, goals):
    points = np.array(rows, dtype=float)[:, :goals]
    unbeaten = {tuple(p) for p in points if not any((q <= p).all() and (q < p).any() for q in points)}
    assert sorted(map(tuple, points[pareto.front(points)])) == sorted(unbeaten)


def test_it_stops_on_time_or_a_stall():
    assert critload.run(lightest({"name": "timed", "search": {"time": "0.01 s"}})).stopped == "time"
    assert critload.run(lightest({"name": "stalled", "search": {"stall": 100}})).stopped == "stall"


@pytest.fixture
def brittle_solver(monkeypatch):
    def brittle(design):
        if np.any(design.member.depths.sizes > 0.23):
            raise FloatingPointError("too deep")
        return measures.Responses(design)

    monkeypatch.setattr(measures, "responses_of", brittle)


@pytest.mark.usefixtures("brittle_solver")
def test_a_design_that_breaks_the_solver_leaves_the_optimum_unproven():
    found = critload.run(girder({"member.depth": {"choices": ["200 mm", "240 mm"]}, "goal.minimize": "mass"}))
    assert found.best and (found.proven, found.stopped) == (False, "unproven")


@pytest.mark.usefixtures("brittle_solver")
def test_a_design_that_breaks_the_solver_fails_alone():
    assert critload.run(lightest()).best
    frame = critload.results("lightest")
    failed = frame["state"] == "fail"
    assert failed.any() and failed.equals(frame["member.depth"] > 0.23)
    assert frame["error"][failed].str.contains("too deep").all()


KINDS = {
    "materials": {"web.fiber": {"choices": ["glass", "carbon"]}, "member.supports": {"choices": ["fixed", "forks"]}},
    "braces": {"brace": [{"at": {"min": 0.2, "max": 0.8}}], "load[1].height": {"min": "0 mm", "max": "50 mm"}},
    "stations": {"member.depth_ratio": 1, "member.depth": ["100 mm", {"min": "80 mm", "max": "300 mm"}, "100 mm"]},
    "shop": {"web": {"layup": "[(al/?){1..3}/al]os", "fiber": "glass", "ply_thickness": "0.125 mm"}}
    | {"web.sheet_thickness": {"choices": ["0.3 mm", "0.5 mm"]}, "web.angles": ["0_2", "±45"]},
    "cases": {"load": [{"type": "distributed", "case": "snow"}, {"type": "axial", "case": "wind"}]},
    "responses": {"goal": {"maximize": "load_per_mass"}}
    | {"limits": {"cost": {"max": 200}}, "materials": {"al": {"cost": 5}, "glass": {"cost": 20}}},
    "nonlocal": {"member.nonlocal_mu": {"min": "0 m^2", "max": "0.1 m^2"}},
}


@pytest.mark.parametrize("kind", KINDS)
def test_any_value_can_be_searched_and_a_trial_reads_back_as_it_was_stored(kind):
    assert critload.run(lightest(KINDS[kind]), trials=150).best
    frame = critload.results("lightest")
    assert set(frame["state"]) == {"complete"}
    with opened("lightest", None) as stored:
        for number in (0, 77, 149):
            assert stored.design(number).critical_load == approx(frame["critical_load"][number], rel=1e-3)


def test_the_objective_and_the_sampler_in_a_users_own_study():
    own = optuna.create_study(sampler=critload.Sampler(lightest(), seed=1))
    own.optimize(critload.objective(lightest()), 300)
    assert own.best_value == approx(critload.run(lightest()).best.mass, rel=0.05)
    assert max(own.best_trial.constraints.values()) <= 0


def test_the_sampler_on_any_objective():
    def bowl(trial):
        x, count = trial.suggest_float("x", -5, 5), trial.suggest_int("count", 1, 20)
        return (x - 1) ** 2 + abs(count - 7) + (trial.suggest_categorical("kind", [None, 2, "c"]) != 2)

    own = optuna.create_study(sampler=critload.Sampler(seed=1))
    own.optimize(bowl, 400)
    assert own.best_params == {"x": approx(1, abs=0.02), "count": 7, "kind": 2}


def test_numpy_numbers_serve_as_a_budget():
    assert critload.run(lightest(), trials=np.int64(5), time=np.float32(60)).trials == 5
    with opened("lightest", None) as stored:
        assert stored.design(np.int64(3)).trial == 3
    with pytest.raises(critload.InputError, match="trials: must be a whole number"):
        critload.run(lightest(), trials=7.5)
