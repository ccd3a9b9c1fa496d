"""A search over a load table solves few of its rows, and its answer holds in all of them."""

import numpy as np
import pytest
from load_tables import beam_column, panel_rows, stiffened_panel, typed_by_hand
from pytest import approx
from samples import assert_as_unbroken, changed

import critload
from critload.case_checks import check_cases
from critload.db.store import Store
from critload.models.plates import sharing
from critload.models.solver_version import SOLVER_VERSION
from critload.search.load_cases.envelope import Envelope

FIXED = {"member.stringers.depth": "30 mm", "walls.skin.thickness": "2 mm", "walls.web.thickness": "3 mm"}
CONTINUOUS = {"member.depth.step": None, "member.width.step": None}


def working_set(name, db):
    with Store(db) as store:
        return store.checkpoint(store.find(name))["working_set"]


@pytest.mark.slow
def test_the_answer_is_that_of_the_same_cases_typed_by_hand(tmp_path):
    study = beam_column(13)
    own, twin = critload.run(study, tmp_path / "a.db"), critload.run(typed_by_hand(study), "sqlite://")
    assert own.proven and own.best.values == twin.best.values and len(working_set("column", tmp_path / "a.db")) < 6
    assert own.best.governing_cases.items() <= twin.best.governing_cases.items()
    for name, case in twin.best.cases.items():
        assert own.best.cases[name]["load_factor"] == approx(case["load_factor"])
        assert own.best.cases[name]["deflection"] == approx(case["deflection"])


@pytest.mark.parametrize("trials", [pytest.param(None, marks=pytest.mark.slow), 70])
def test_a_row_that_screening_misses_is_caught_by_the_last_check(trials, monkeypatch, tmp_path):
    study = changed(beam_column(12), CONTINUOUS if trials else {})
    monkeypatch.setattr(Envelope, "outside", lambda self, candidates, *_: (candidates[:0], candidates[:0]))
    best = critload.run(study, tmp_path / "a.db", trials=trials).best
    assert all(limit["met"] for limit in best.limits.values()) and len(best.cases) == 12
    assert critload.outcome("column", tmp_path / "a.db").best.trial == best.trial
    assert trials or best.values == critload.run(typed_by_hand(study), "sqlite://").best.values


@pytest.mark.slow
def test_it_resumes_exactly(tmp_path):
    study = changed(beam_column(12), CONTINUOUS)
    for trials in (5, 90, 200):
        critload.run(study, tmp_path / "a.db", trials=trials)
    assert_as_unbroken(study, tmp_path / "a.db", tmp_path, 200)


def test_the_envelope_clears_only_what_lies_within_safe_loads():
    sizes = [(10, 0), (0, 10), (4, 4), (6, 6), (-1, 1), (15, 0)]
    rows = [{"nx": f"{nx} N/mm", "nxy": f"{nxy} N/mm"} for nx, nxy in sizes]
    envelope = Envelope(list(critload.load(stiffened_panel(rows)).cases.values()), False)
    for reserves, outside in (([1, 1], {3, 4, 5}), ([1.6, 1], {4})):
        assert set(envelope.outside(np.arange(2, 6), np.arange(2), np.array(reserves), 4)[0]) == outside


@pytest.mark.slow
def test_a_row_has_its_own_temperature_and_factor():
    plate = {
        "member": {"section": "plate", "length": "300 mm", "width": "100 mm"},
        "walls": {"layup": "GLARE 3-3/2-0.4"},
        "theory": "published",
    }
    rows = [
        {"case": "hot", "nx": "20 N/mm", "temperature": "70 degC", "factor": 1.5},
        {"case": "cold", "nx": "30 N/mm", "temperature": "-55 degC"},
    ]
    cases = critload.analyze(plate | {"case_table": rows}).cases
    for row in rows:
        twin = plate | {"temperature": row["temperature"], "load": {"type": "in-plane", "nx": "30 N/mm"}}
        assert cases[row["case"]]["failure_load"] == approx(critload.analyze(twin).failure_load)
    assert cases["hot"]["load_factor"] == approx(cases["cold"]["load_factor"])
    assert cases["hot"]["failure_load"] != approx(cases["cold"]["failure_load"], rel=0.02)


def test_rows_go_with_other_cases_and_limits_of_their_own():
    study = changed(beam_column(5), {"member.depth": "160 mm", "member.width": "100 mm"})
    study["load"] += [{"type": "self-weight"}, {"type": "point", "value": "2 kN", "case": "walker"}]
    loaded = critload.load(study | {"cases": {"LC2": {"limits": {"deflection": {"max": "1 mm"}}}}})
    assert loaded.optional_cases == ("LC1", "LC3", "LC4", "LC5")
    assert [[load.number for load in loaded.cases[name].loads] for name in ("LC1", "walker")] == [[1, 2, 3], [3, 4]]
    assert not critload.analyze(loaded).limits["cases.LC2.deflection.max"]["met"]
    study["case_table"][3]["load[2].to"] = "5 m"
    with pytest.raises(critload.InputError, match=r"case_table, case 'LC4'.*past the member's end"):
        critload.load(study)


def test_cases_share_a_factorization_and_no_result_changes(monkeypatch):
    study, built, model = critload.load(changed(stiffened_panel(panel_rows(5)), FIXED)), [], sharing.ShellModel
    monkeypatch.setattr(sharing, "ShellModel", lambda *given: built.append(1) or model(*given))
    x, names = np.zeros((1, 0)), study.optional_cases
    together, count = check_cases(study, x, names).ratings.ravel().tolist(), len(built)
    assert together == [check_cases(study, x, [name]).ratings.item() for name in names]
    assert count < len(built) - count


@pytest.mark.slow
def test_a_panel_resumes_exactly_and_holds_in_every_row(tmp_path):
    study = changed(stiffened_panel(panel_rows(14)), {"search.solves": 3, "walls.web.thickness": "3 mm"})
    for trials in (20, 80):
        best = critload.run(study, tmp_path / "a.db", trials=trials).best
    assert_as_unbroken(study, tmp_path / "a.db", tmp_path, 80)
    again = critload.analyze(best.to_study())
    assert again.load_factor == approx(best.load_factor) and again.load_factor >= 1.2 and len(again.cases) == 14


def test_a_milder_load_governs_if_it_is_cold(tmp_path):
    rows = [{"case": f"hot {n}", "nx": f"{-100 - n} N/mm", "temperature": "80 degC"} for n in range(5)]
    study = {
        "theory": "published",
        "case_table": [*rows, {"case": "cold", "nx": "-90 N/mm", "temperature": "-55 degC"}],
        "member": {"section": "plate", "length": "300 mm", "width": "100 mm"},
        "walls": {"layup": "[0/90]s", "fiber": "glass", "cure_temperature": "120 degC"}
        | {"thickness": {"min": "0.5 mm", "max": "4 mm", "step": "0.1 mm"}},
        "goal": {"minimize": "mass"},
        "limits": {"failure_load": {"min": "150 N/mm"}},
    }
    best, every = critload.run(study, tmp_path / "a.db").best, critload.sweep(study)
    assert best.governing_cases["failure_load"] == "cold"
    assert best.mass == approx(every.mass[every.failure_load >= 150e3].min())
    with Store(tmp_path / "a.db") as store:
        assert not store.attachment(store.find("study"), f"load_table:{SOLVER_VERSION}")["missed"].size
