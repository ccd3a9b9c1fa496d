"""Two runners never write one study: on a file, on a server, or through a pooler."""

import shutil
import time
from contextlib import ExitStack

import psycopg
import pytest
from processes import pooled, started, wait_for
from samples import assert_as_unbroken, front, lightest, saved, stored_count

import critload
from critload.db.errors import BusyError
from critload.db.store import Store
from critload.search.evaluation.evaluator import Evaluator
from critload.search.termination import Budget
from critload.stored import run_watched


@pytest.fixture(params=["sqlite", "postgres", "pgbouncer"])
def db(request, tmp_path):
    if request.param == "sqlite":
        yield f"sqlite:///{tmp_path / 'studies.db'}"
        return
    cluster = request.getfixturevalue("postgres")
    with ExitStack() as stack:
        url = cluster.new_database()
        yield stack.enter_context(pooled(cluster, url)) if request.param == "pgbouncer" else url


def run(db, watch, trials=100):
    study = critload.load(lightest())
    return run_watched(study, db, Budget(trials), Evaluator(study), watch)


def break_the_lock(db):
    if db.startswith("sqlite"):
        shutil.rmtree(db.removeprefix("sqlite:///") + "-locks")
        return
    with psycopg.connect(db) as connection:
        connection.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory'")


def test_a_study_has_one_runner_and_is_free_afterwards(db):
    critload.run(lightest(), db, trials=40)
    with Store(db) as store:
        entry = store.find("lightest")
        with store.lock(entry):
            assert store.is_locked(entry)
            with pytest.raises(BusyError, match="already running"):
                critload.run(lightest(), db)
            assert critload.run(front(), db, trials=10).trials == 10
        wait_for(lambda: not store.is_locked(entry), seconds=10)
    assert critload.run(lightest(), db, trials=50).trials == 50


def test_a_runner_whose_lock_has_passed_to_another_writes_no_more(db):
    def hand_over(entry, _):
        if entry.trials and not taken_at:
            break_the_lock(db)
            other.enter_context(store.lock(entry))
            taken_at.append(entry.trials)

    taken_at = []
    with Store(db, create=True) as store, ExitStack() as other, pytest.raises(BusyError):
        run(db, hand_over)
    assert [stored_count("lightest", db)] == taken_at


def test_a_lost_lock_that_nobody_took_is_taken_again(db, tmp_path):
    def break_once(entry, _):
        if entry.trials and not broken:
            broken.append(break_the_lock(db))

    broken = []
    assert run(db, break_once).trials == 100 and broken
    assert_as_unbroken(lightest(), db, tmp_path, trials=100)


def test_the_lock_holds_up_no_vacuum_and_outlasts_the_servers_limit_on_idle_transactions(postgres):
    url = postgres.new_database()
    critload.run(lightest(), url, trials=1)
    with (
        Store(f"{url}?options=-c%20idle_in_transaction_session_timeout=300") as store,
        store.lock(store.find("lightest")) as lock,
        psycopg.connect(url) as connection,
    ):
        time.sleep(0.5)
        lock.confirm()
        query = "SELECT backend_xmin FROM pg_stat_activity JOIN pg_locks USING (pid) WHERE locktype = 'advisory'"
        assert connection.execute(query).fetchall() == [(None,)]


@pytest.mark.slow
def test_a_pooler_that_always_cuts_the_lock_off_gets_a_clear_error(postgres):
    direct = postgres.new_database()
    Store(direct, create=True).close()
    with (
        pooled(postgres, direct, idle_transaction_timeout=1) as url,
        pytest.raises(critload.StoreError, match="idle_transaction_timeout"),
    ):
        run(url, lambda *_: time.sleep(2))


@pytest.mark.slow
def test_a_killed_runner_frees_its_study_through_a_pooler(postgres, tmp_path):
    with pooled(postgres, postgres.new_database()) as url:
        with started("run", saved(lightest({"search.trials": 10**6}), tmp_path), "--db", url):
            wait_for(lambda: stored_count("lightest", url))
            with pytest.raises(BusyError):
                critload.run(lightest(), url, trials=1)
        total = stored_count("lightest", url) + 500
        assert critload.run(lightest(), url, trials=total).trials == total
