"""One contract, for SQLite and PostgreSQL alike."""

import sys
from contextlib import ExitStack

import optuna
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from processes import started, wait_for
from samples import assert_as_unbroken, front, lightest, optuna_study, optuna_trials, saved, stored_count
from sqlalchemy import NullPool, create_engine, inspect, text

import critload
from critload.db import tables
from critload.db.connection import parse_url
from critload.db.errors import NameTakenError
from critload.db.store import Store


def execute(db, statement):
    with Store(db) as store, store.database.transaction(write=True) as connection:
        connection.execute(text(statement))


def contents(store):
    with store.database.transaction() as connection:
        names = inspect(connection).get_table_names()
        return {name: connection.execute(text(f"SELECT * FROM {name}")).all() for name in names}


def test_plain_optuna_reads_every_trial_and_constraint(db):
    best = critload.run(lightest(), db).best
    frame, plain = critload.results("lightest", db), optuna_study("lightest", db)
    assert [trial.number for trial in plain.trials] == list(range(300))
    assert [trial.value for trial in plain.trials] == list(frame["mass"])
    for name in ("member.depth", "flange.ply_1"):
        assert [trial.params[name] for trial in plain.trials] == list(frame[name])
    assert [max(trial.constraints.values()) <= 0 for trial in plain.trials] == list(frame["feasible"])
    assert 0 < frame["feasible"].sum() < 300
    assert plain.best_trial.number == best.trial


def test_plain_optuna_finds_the_same_front(db):
    found = critload.run(front(), db)
    assert {trial.number for trial in optuna_study("front", db).best_trials} == {d.trial for d in found.front}


def test_plain_optuna_can_add_trials_and_delete_the_study(db):
    critload.run(lightest(), db, trials=40)
    optuna_study("lightest", db).optimize(critload.objective(lightest()), 3)
    critload.run(lightest(), db, trials=80)
    assert [trial[0] for trial in optuna_trials("lightest", db)] == list(range(83))
    optuna.delete_study(study_name="lightest", storage=optuna_study("lightest", db)._storage)
    assert critload.run(front({"name": "lightest"}), db, trials=10).trials == 10


def test_it_shares_a_database_that_plain_optuna_made(db):
    url = db.replace("postgresql:", "postgresql+psycopg:")
    optuna.create_study(study_name="lightest", storage=url).optimize(lambda t: t.suggest_float("x", 0, 1), 2)
    with pytest.raises(critload.InputError, match="another name"):
        critload.run(lightest(), db)
    assert critload.run(front(), db, trials=40).trials == 40
    assert len(optuna_trials("lightest", db)) == 2


def test_a_changed_problem_is_refused_with_the_difference_and_nothing_is_touched(db):
    critload.run(lightest(), db, trials=40)
    with Store(db) as store:
        before = contents(store)
        with pytest.raises(critload.InputError, match=r"member\.length: was 3 m, is 4 m"):
            critload.run(lightest({"member.length": "4 m"}), db)
        assert contents(store) == before


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE TABLE studies (id INTEGER PRIMARY KEY, title TEXT)",
        "CREATE TABLE Trials (patient TEXT)",
        "CREATE VIEW studies AS SELECT 1 AS study_id",
        "CREATE TABLE critload_generations (mine TEXT)",
    ],
)
def test_another_programs_database_is_refused_and_left_as_it_was(cli, db, statement, tmp_path):
    def held():
        with engine.connect() as connection:
            return inspect(connection).get_table_names(), {file: file.read_bytes() for file in tmp_path.iterdir()}

    engine = create_engine(parse_url(db), poolclass=NullPool)
    with engine.begin() as connection:
        connection.execute(text(statement))
    before = held()
    done = cli("run", "fml-layup", "--db", db)
    assert done.status == 1 and done.err.count("\n") == 1
    assert held() == before


def test_a_database_whose_other_tables_are_not_in_the_way_is_shared(db):
    with create_engine(parse_url(db), poolclass=NullPool).begin() as connection:
        connection.execute(text("CREATE TABLE invoices (total INTEGER)"))
    assert critload.run(lightest(), db, trials=5).trials == 5


@pytest.mark.parametrize("sequence", ["trial_params_param_id_seq", "trials_trial_id_seq"])
def test_a_run_stops_short_of_postgresqls_last_id_and_goes_on_in_a_copy(cli, postgres, sequence, tmp_path):
    full, roomy = postgres.new_database(), postgres.new_database()
    critload.run(lightest(), full, trials=40)
    execute(full, f"SELECT setval('{sequence}', {2**31 - 10})")
    with pytest.raises(critload.StoreError, match=r"of the 2,147,483,647 values of .*`critload copy`"):
        critload.run(lightest(), full)
    assert stored_count("lightest", full) == 40
    assert "2,147,483,647" in cli("copy", "lightest", "--db", full, "--to", full, "--as", "twin").err
    assert cli("copy", "lightest", "--db", full, "--to", roomy).status == 0
    assert critload.run(lightest(), roomy, trials=50).trials == 50


@pytest.mark.parametrize("name", ["x'); DROP TABLE trials; --", "<b>{%s}</b> \\ :name é/梁"])
def test_a_name_stays_text(db, name):
    critload.run(lightest({"name": name}), db, trials=10)
    assert len(critload.results(name, db)) == len(optuna_trials(name, db)) == 10


def test_a_copy_resumes_like_the_original(db, tmp_path):
    def copy(source, target):
        with Store(source) as first, Store(target, create=True) as second:
            first.copy(first.find("lightest"), second, "lightest")

    critload.run(front(), db, trials=20)
    critload.run(lightest(), tmp_path / "first.db", trials=70)
    copy(tmp_path / "first.db", db)
    with pytest.raises(NameTakenError):
        copy(tmp_path / "first.db", db)
    critload.run(lightest(), db, trials=150)
    copy(db, tmp_path / "last.db")
    critload.run(lightest(), tmp_path / "last.db")
    assert_as_unbroken(lightest(), tmp_path / "last.db", tmp_path)


def test_deleting_leaves_the_others_and_nothing_else(db):
    critload.run(front(), db, trials=40)
    with Store(db) as store:
        before = contents(store)
        critload.run(lightest(), db, trials=40)
        store.delete(store.find("lightest"))
        assert contents(store) == before


@pytest.mark.parametrize("table", ["critload_version", "alembic_version"])
def test_a_newer_database_is_refused_untouched(db, table):
    critload.run(lightest(), db, trials=10)
    with Store(db) as store:
        execute(db, f"UPDATE {table} SET version_num = '9999'")
        before = contents(store)
        with pytest.raises(critload.StoreError, match="left untouched; upgrade critload"):
            critload.run(lightest(), db)
        assert contents(store) == before


def test_a_study_of_a_newer_format_is_refused(db):
    critload.run(lightest(), db, trials=10)
    execute(
        db, """UPDATE study_system_attributes SET value_json = replace(value_json, '"format": 2', '"format": 99')"""
    )
    with pytest.raises(critload.StoreError, match="newer critload"):
        critload.run(lightest(), db)


def test_the_migrations_give_the_tables_that_the_code_uses(db):
    with Store(db, create=True) as store, store.database.transaction() as connection:
        ours = {"include_name": lambda name, kind, _: kind != "table" or name in tables.metadata.tables}
        assert compare_metadata(MigrationContext.configure(connection, opts=ours), tables.metadata) == []


OPENER = """
import pathlib, sys, time
import alembic.command, optuna.storages
from critload.db.store import Store
pathlib.Path(f"ready-{sys.argv[2]}").touch()
while not pathlib.Path("go").exists():
    time.sleep(0.002)
Store(sys.argv[1], create=True).create(sys.argv[2], {}, {"mass": False}, {"trials": 1}, False)
"""


@pytest.mark.slow
def test_eight_processes_open_a_new_database_at_once(db, tmp_path):
    with ExitStack() as stack:
        openers = [stack.enter_context(started(OPENER, db, i, command=[sys.executable, "-c"])) for i in range(8)]
        wait_for(lambda: len(list(tmp_path.glob("ready-*"))) == 8)
        (tmp_path / "go").touch()
        assert [(opener.wait(), opener.log.read_text()) for opener in openers] == [(0, "")] * 8
    with Store(db) as store:
        assert len(store.entries()) == 8


@pytest.mark.slow
def test_a_reader_neither_blocks_a_search_nor_sees_half_a_generation(db, tmp_path):
    study = front({"search.trials": 1500})
    critload.run(study, db, trials=10)
    with Store(db) as store, store.database.transaction() as reader:
        assert reader.scalar(text("SELECT count(*) FROM trials")) == 10
        with started("run", saved(study, tmp_path), "--db", db) as runner:
            while runner.poll() is None:
                frame = critload.results("front", db)
                assert list(frame["number"]) == list(range(len(frame)))
            assert runner.returncode == 0
        assert reader.scalar(text("SELECT count(*) FROM trials")) == 10
    assert stored_count("front", db) == 1500
