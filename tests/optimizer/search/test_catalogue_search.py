"""The search of a catalogue, and a schedule of members."""

import csv
import io
import json

import numpy as np
import pytest
from catalogues import floor_beam, random_problem, section_rows
from pytest import approx
from samples import assert_as_unbroken, changed, optuna_study, saved

import critload
from critload.analysis import describe

pytestmark = pytest.mark.usefixtures("no_unasked_strength")

ROWS = section_rows(24, np.random.default_rng(1))


def every_row(study):
    """Each row typed into a study of its own, from the lightest up: its label, its mass and the limits it misses."""
    found = []
    for row in study["catalogue"]:
        (design,) = describe(critload.load(changed(study, row | {"catalogue": None})), np.zeros((1, 0)), brief=True)
        found.append((row["name"], design.mass, {name for name, limit in design.limits.items() if not limit["met"]}))
    return sorted(found, key=lambda row: row[1])


def assert_is_lightest(best, study):
    rows = every_row(study)
    place = next(place for place, (*_, missed) in enumerate(rows) if not missed)
    assert (best["values"]["catalogue"], best["mass"]) == (rows[place][0], approx(rows[place][1]))
    lighter = best["catalogue"]["next_lighter"]
    assert (lighter and (lighter["row"], set(lighter["missed"]))) == (rows[place - 1][::2] if place else None)


@pytest.mark.parametrize("seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 20))])
def test_the_answer_is_that_of_trying_every_row(seed, tmp_path):
    by_plates = seed == 9
    study = random_problem(seed, 12 if by_plates else 20, "plates" if by_plates else "beam")
    outcome = critload.run(study | {"search": {"solves": 3}}, tmp_path / "own.db")
    assert outcome.proven
    assert_is_lightest(outcome.best.to_dict(), study)


def test_it_stops_at_the_proof_and_resumes_without_its_file(cli, tmp_path):
    study = floor_beam(ROWS) | {"search": {"solves": 2}}
    text = "\n".join(",".join(row) for row in (ROWS[0], *(row.values() for row in ROWS)))
    (tmp_path / "sections.csv").write_text(text, "utf-8")
    assert (
        cli("run", saved(study | {"catalogue": "sections.csv"}, tmp_path), "--trials", "3", "--db", "a.db").status == 3
    )
    (tmp_path / "sections.csv").unlink()
    outcome = critload.run(study, "a.db")
    assert outcome.proven and 3 < outcome.trials < len(ROWS)
    assert_as_unbroken(study, "a.db", tmp_path)
    sentence = f"The next lighter row, {outcome.best.catalogue['next_lighter']['row']} ("
    assert sentence in cli("results", "floor", "--db", "a.db").out
    assert optuna_study("floor", "a.db").best_params == outcome.best.values


def test_other_choices_go_with_the_rows(tmp_path):
    study = floor_beam(ROWS[:12]) | {"brace": {"at": {"choices": [0.1, 0.5]}}, "goal": {"minimize": "cost"}}
    best = critload.run(study, tmp_path / "own.db").best
    masses = [mass for at in (0.1, 0.5) for _, mass, missed in every_row(study | {"brace": {"at": at}}) if not missed]
    assert best.cost == approx(2 * min(masses)) and "next better row" in best.catalogue["summary"]


def test_a_row_that_cannot_be_built_is_named_and_none_that_holds_is_said(tmp_path):
    rows = [*ROWS, ROWS[0] | {"name": "solid", "flange.thickness": "2 m"}]
    assert any("solid" in text for text in critload.run(floor_beam(rows), tmp_path / "a.db").best.warnings)
    outcome = critload.run(changed(floor_beam(rows), {"limits.load_factor.min": 1e6}), tmp_path / "b.db")
    assert (outcome.best, outcome.stopped, outcome.trials) == (None, "impossible", len(rows))


@pytest.mark.slow
def test_a_long_catalogue_is_searched_to_its_end_and_stays_small(tmp_path):
    study = changed(floor_beam(section_rows(12_000, np.random.default_rng(2))), {"load[1].value": "100 kN/m"})
    outcome = critload.run(study, tmp_path / "long.db")
    assert outcome.proven and outcome.trials > 5000 and (tmp_path / "long.db").stat().st_size < 30e6
    assert not outcome.best.catalogue["next_lighter"]["meets_limits"]


@pytest.mark.slow
def test_a_schedule_loses_only_its_bad_rows_and_takes_edits(cli, tmp_path):
    base, members = saved(floor_beam(ROWS[:12]), tmp_path), tmp_path / "members.csv"
    members.write_text("Mark;Span (m);load.value (kN/m)\nB1;4,5;10\nB2;six;10\nB3;7;9000\nB1;6;", "utf-8")
    done = cli("run", base, members)
    first, bad, impossible, last = csv.DictReader(io.StringIO(done.out), delimiter=";")
    assert done.status == 2 and "line 3" in done.err and "member.length" in bad["error"]
    assert (impossible["result"], impossible["catalogue"]) == ("no design meets the limits", "")
    assert [(row["study"], row["result"]) for row in (first, last)] == [
        ("floor-B1", "proven"),
        ("floor-B1-5", "proven"),
    ]
    members.write_text("Mark;Span (m)\nB1;5", "utf-8")
    (edited,) = map(json.loads, cli("run", base, members, "--json").out.splitlines())
    assert_is_lightest(edited["best"], changed(floor_beam(ROWS[:12]), {"member.length": "5 m"}))
    assert critload.outcome("floor-B1").best.values["catalogue"] == first["catalogue"]
