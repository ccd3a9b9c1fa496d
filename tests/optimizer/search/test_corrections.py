"""When the mechanics are corrected, stored trials stay, and the answer is today's."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from release.databases import HELD, restored, trial_rows
from samples import front, girder, lightest

import critload
from critload.db.generation import Generation
from critload.db.store import FORMAT, Store
from critload.db.trials import Trials
from critload.search import runner
from critload.search.archive import history, reassessment

TOLD = "mechanics have been corrected"


def stored_by_faulty_mechanics(study, error, db=None, trials=None):
    """Its stored loads are `error(trials)` times the true ones. Returns the answer that the true ones give."""

    def faulty(study, trials):
        generation = history.as_generation(study, trials)
        values = trials.values.copy()
        values[:, generation.columns.index("critical_load")] *= error(trials)
        return Generation(replace(trials, values=values), generation.columns, 1)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "as_generation", faulty)
        patch.setattr("critload.search.records.SOLVER_VERSION", 1)
        patch.setattr("critload.stored.Stored.outcome", lambda *_, **__: None)
        critload.run(study, db, trials=trials)
    return critload.run(study, "true.db", trials=trials)


def overstated(trials):
    """By up to 30 %, and by another share for each design."""
    return 1 + 0.3 * (trials.fingerprints % 101) / 100


@pytest.fixture
def solves(monkeypatch):
    """Counts what is solved again, with no shortcut for a small study."""
    counts, solved_again = [], reassessment.solved_again

    def counted(*arguments):
        counts.append(len(found := solved_again(*arguments)))
        return found

    monkeypatch.setattr(reassessment, "_FEW", dict.fromkeys(reassessment._FEW, 0))
    monkeypatch.setattr(history, "solved_again", counted)
    return counts


def leaders(outcome):
    return {design.trial: design.critical_load for design in outcome.front or [outcome.best or outcome.nearest]}


@pytest.mark.parametrize("error", [overstated, lambda _: 0.8], ids=["overstated", "understated"])
@pytest.mark.parametrize(
    "study",
    [lightest(), front(), lightest({"limits.critical_load.min": "900 kN/m"})],
    ids=["best", "front", "nearest"],
)
def test_the_answer_is_the_one_that_true_figures_give(study, error, solves):
    true = stored_by_faulty_mechanics(study, error, trials=150)
    found = critload.outcome(study["name"])
    assert leaders(found) == approx(leaders(true))
    assert TOLD in (found.best or found.nearest or found.front[0]).warnings[0]
    assert solves[0] < 150


def test_the_user_is_told_what_changed_and_the_trials_stay(cli, db):
    true = stored_by_faulty_mechanics(lightest(), lambda _: 1.25, db, trials=100)
    before = trial_rows(db)
    text = cli("results", "lightest", "--db", db).out
    for expected in ("critical load changed by -20.00 %", "no longer meets the limits", f"now {true.best.trial}"):
        assert expected in text
    for command in (["export"], ["export", "--trial", 3], ["results", "--csv"]):
        assert TOLD in cli(command[0], "lightest", "--db", db, *command[1:]).err
    assert critload.results("lightest", db, optimal=True)["critical_load"][0] == approx(true.best.critical_load)
    assert trial_rows(db) == before


def test_a_design_that_only_seemed_feasible_is_not_called_best():
    study = girder({"web.layup": "[al/?]s", "limits.critical_load.min": "90 kN/m"})
    stored_by_faulty_mechanics(study, lambda _: 1000)
    found = critload.outcome("girder")
    assert found.best is None and found.nearest and not found.proven


def test_a_proof_is_made_again_from_every_design(solves):
    study = girder({"web.layup": "[al/?_2]s"})
    true = stored_by_faulty_mechanics(study, lambda trials: 1 / overstated(trials))
    found = critload.outcome("girder")
    assert found.proven and leaders(found) == approx(leaders(true)) and solves == [found.trials]


def test_a_study_that_the_correction_leaves_alone_costs_one_solve_once_and_no_word(solves):
    stored_by_faulty_mechanics(lightest(), lambda _: 1, trials=60)
    for _ in range(2):
        assert not any(TOLD in text for text in critload.outcome("lightest").best.warnings)
    assert solves == [1]


def test_a_resumed_search_is_led_by_true_figures_alone():
    stored_by_faulty_mechanics(lightest(), lambda _: 3, trials=70)
    best = critload.run(lightest(), trials=400).best
    later = critload.results("lightest").query("number >= 70 and feasible")
    assert best.limits["critical_load.min"]["met"] and best.mass == later["mass"].min()


def test_a_database_that_cannot_be_written_is_corrected_all_the_same(tmp_path):
    true = stored_by_faulty_mechanics(lightest(), overstated, trials=60)
    found = critload.outcome("lightest", f"sqlite:///file:{tmp_path}/critload.db?mode=ro&uri=true")
    assert leaders(found) == approx(leaders(true))


@pytest.mark.parametrize("name", ["panel", pytest.param("screening", marks=pytest.mark.slow)])
def test_a_released_study_shows_what_its_design_gives_today(cli, name, tmp_path):
    db = restored(f"sqlite:///{tmp_path / 'critload.db'}")
    shown = cli("results", name, "--db", db, "--json").objects[0]["best"]
    today = critload.analyze(tomllib.loads(cli("export", name).out))
    assert shown["critical_load"] == approx(today.critical_load, rel=1e-6)
    table = HELD[name]["table"]
    stored = table["data"][shown["trial"]][table["columns"].index("critical_load")]
    assert stored == approx(today.critical_load, rel=1e-4) or TOLD in shown["warnings"][0]


def test_a_resumed_study_is_marked_so_that_the_release_refuses_it(tmp_path):
    def formats():
        with Store(db) as store, store.database.transaction() as connection:
            query = "SELECT value_json FROM study_system_attributes WHERE key = 'critload:study'"
            return [text.startswith(f'{{"format": {FORMAT}') for text in connection.exec_driver_sql(query).scalars()]

    db = restored(f"sqlite:///{tmp_path / 'critload.db'}")
    critload.outcome("evolving")
    assert sum(formats()) == 0
    critload.run(HELD["evolving"]["file"], trials=50)
    assert sum(formats()) == 1


def test_columns_are_found_by_name():
    blank = np.zeros(1, dtype=int)
    stored = Generation(Trials(np.zeros((1, 1)), np.array([[1.0, 2.0]]), blank, blank, blank), ("mass", "cost"), 2)
    found = Generation.from_arrays(stored.arrays()).with_columns(["cost", "strength", "mass"])
    assert found.values[0] == approx([2, np.nan, 1], nan_ok=True)
