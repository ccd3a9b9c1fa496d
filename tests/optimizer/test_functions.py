"""[responses] as Python functions."""

import json
import sys

import pytest
import tomli_w
from fastapi.testclient import TestClient
from own_responses import FREE, LIGHTEST, girder, run
from pytest import approx

import critload
from critload.db.store import Store
from critload.models import cases
from critload.search.evaluation.evaluator import Evaluator
from critload.search.evaluation.measurements import measure
from critload.service import limits
from critload.service.app import create_app
from critload.service.dispatcher import Resources

CHECKS = """
from pathlib import Path

Path(__file__).with_name("imported").touch()

def margin(design):
    return design.load_factor - {demand}
"""
AIMS = {"goal": {"minimize": "mass"}, "limits": {"margin": {"min": 0}}}


@pytest.fixture
def file(tmp_path):
    folder = tmp_path / "job"
    folder.mkdir()
    (folder / "my_checks.py").write_text(CHECKS.format(demand=1))
    study = girder({"margin": {"function": "my_checks:margin"}}, **FREE, **AIMS)
    (folder / "own.toml").write_text(tomli_w.dumps(study))
    return folder / "own.toml"


def test_a_function_as_a_limit_finds_the_plain_optimum():
    plain, own = (
        run(girder({}, **FREE, **LIGHTEST)),
        run(girder({"margin": lambda d: d.load_factor - 1}, **FREE, **AIMS)),
    )
    assert own.best.mass == approx(plain.best.mass, rel=0.01) and own.best.margin == approx(own.best.load_factor - 1)


@pytest.mark.slow
def test_a_function_is_given_the_whole_analysis():
    seen = {}

    def look(design):
        assert isinstance(design, critload.Analysis)
        seen.update(design.to_dict(), sag=design.cases["snow"]["deflection"], own=dict(design.cases["snow"]))
        return design.price

    loads = [{"type": "distributed", "value": 1e3, "case": "snow"}, {"type": "axial", "value": 5e4, "case": "wind"}]
    found = critload.analyze(girder({"price": "3 * mass", "look": look, "twice": "2 * look"}, load=loads))
    assert found.twice == approx(6 * found.mass) and seen["sag"] == found.cases["snow"]["deflection"]
    assert seen["own"] == found.cases["snow"]
    assert all(seen[key] == value for key, value in found.to_dict().items() if key not in ("look", "twice", "warnings"))


def test_only_what_a_function_reads_is_worked_out(monkeypatch):
    monkeypatch.setattr(cases, "strength", None)
    study = critload.load(girder({"x": lambda d: d.load_factor * d.walls["web"]["thickness"]}, theory="plates"))
    found = measure(study, study.space.samples()[:1])
    assert found.response("x") == approx(0.004 * found.response("load_factor"))


@pytest.mark.parametrize(
    ("bad", "says"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: float("nan"), "returned nan"),
        (lambda: None, "returned None"),
        (lambda: "3", "returned '3'"),
        (lambda: sys.exit(1), "SystemExit"),
    ],
)
def test_a_function_that_fails_costs_only_its_trial(bad, says, tmp_path):
    def margin(design):
        return bad() if design.member["depth"] > 0.2 else design.load_factor - 1

    outcome = critload.run(girder({"margin": margin}, **FREE, **AIMS), tmp_path / "a.db", trials=60)
    table = critload.results("study", tmp_path / "a.db")
    lost = table[table["state"] == "fail"]
    assert (lost.index == table.index[table["member.depth"] > 0.2]).all() and outcome.best.load_factor >= 1
    (warning,) = outcome.warnings
    assert (
        warning.startswith(f"{len(lost)} trials") and f"trial {lost['number'].iloc[0]}:" in warning and says in warning
    )
    with pytest.raises(critload.InputError, match=says):
        critload.analyze(girder({"margin": lambda _: bad()}))


@pytest.mark.parametrize(
    ("name", "says"),
    [("no_such_module:f", "no module"), ("my_checks:margn", "no function"), ("broken:f", "SyntaxError")],
)
def test_a_function_that_cannot_be_found_is_refused_before_any_trial(file, name, says):
    file.with_name("broken.py").write_text("def f(:")
    file.write_text(file.read_text().replace("my_checks:margin", name))
    with pytest.raises(critload.InputError, match=rf"responses\.margin\.function.*{says}"):
        critload.run(file, file.with_name("a.db"))
    assert not file.with_name("a.db").exists()


def test_resuming_is_exact_and_says_if_the_source_has_changed(file, tmp_path):
    whole, broken = tmp_path / "whole.db", tmp_path / "broken.db"
    critload.run(file, whole, trials=200)
    critload.run(file, broken, trials=70)
    assert not critload.run(file, broken, trials=200).warnings
    assert critload.results("own", broken).equals(critload.results("own", whole))
    file.with_name("my_checks.py").write_text(CHECKS.format(demand=2))
    resumed = critload.run(file, broken, trials=210)
    assert "source has changed since the first 200 trials" in resumed.warnings[0]
    assert resumed.best.margin == approx(resumed.best.load_factor - 2)
    assert critload.outcome("own", broken).warnings == resumed.warnings


def test_reading_a_database_imports_nothing(file, tmp_path, monkeypatch):
    db = tmp_path / "a.db"
    best = critload.run(file, db, trials=60).best
    # With a changed text it would have to be imported anew, and from the path at that.
    file.with_name("my_checks.py").write_text(CHECKS.format(demand=3))
    file.with_name("imported").unlink()
    monkeypatch.syspath_prepend(file.parent)
    stored = critload.outcome(str(file), db).best
    critload.report("own", tmp_path / "own.html", db)
    assert stored.margin == best.margin == critload.analyze(stored).margin
    assert critload.results("own", db, optimal=True)["margin"].tolist() == [best.margin]
    again = critload.analyze(stored.to_study())
    assert again.margin is None and not again.limits["margin.min"]["met"]
    with Store(db) as store:
        answer = TestClient(create_app(store, Resources(searches=0)), base_url="http://localhost").get(
            "/api/studies/own"
        )
    assert answer.json()["best"]["margin"] == best.margin
    assert not file.with_name("imported").exists()


def test_the_service_takes_only_the_functions_of_allowed_modules(file, monkeypatch):
    monkeypatch.chdir(file.parent)
    with pytest.raises(critload.InputError, match="--allow-module my_checks"):
        limits.submitted(file.read_bytes())
    assert not file.with_name("imported").exists()
    monkeypatch.setenv(limits.ALLOWED_MODULES, "other my_checks")
    fixed = girder({"margin": {"function": "my_checks:margin"}})
    found = critload.analyze(limits.submitted(json.dumps(fixed).encode()))
    assert found.margin == approx(found.load_factor - 1)


@pytest.mark.slow
@pytest.mark.parametrize("workers", [None, 2])
def test_workers_call_a_file_s_function_and_a_closure(file, workers):
    demand = 2
    study = critload.load(file).replace({"theory": "plates", "responses.twice": lambda d: d.load_factor - demand})
    with Evaluator(study, workers) as evaluator:
        # As on another machine.
        file.with_name("my_checks.py").unlink()
        found = evaluator(study.space.drawn(3))
    assert found.response("margin") == approx(found.response("load_factor") - 1)
    assert found.response("twice") == approx(found.response("load_factor") - 2)


@pytest.mark.slow
def test_a_served_search_calls_an_allowed_function(file, monkeypatch):
    from critload.service import worker

    monkeypatch.chdir(file.parent)
    monkeypatch.setenv("CRITLOAD_DB", db := f"sqlite:///{file.with_name('a.db')}")
    monkeypatch.setattr(worker, "follow", lambda _: None)
    critload.run(file, db, trials=10)
    for allowed, state in (("", "failed"), ("my_checks", "finished")):
        monkeypatch.setenv(limits.ALLOWED_MODULES, allowed)
        with Store(db) as store:
            entry = store.find("own")
            store.change(entry, state="queued", budget=entry.budget | {"trials": 40})
        worker.work(str(entry.study_id), "0", "0", "")
        assert critload.outcome("own", db).state == state
    assert critload.results("own", db)["margin"].notna().sum() == 40
