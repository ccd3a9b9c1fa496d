"""The store works on an old SQLite, and under the limits that a PostgreSQL server may set."""

import sqlite3
import time

import psycopg
import pytest
from samples import lightest, optuna_trials
from sqlalchemy import Engine, event

import critload
from critload.db.store import Store


@pytest.fixture
def old_sqlite(monkeypatch):
    """As version 3.26, of Red Hat Enterprise Linux 8: no RETURNING, and 999 parameters in a statement."""

    def limit(connection, _):
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)

    def check(connection, cursor, statement, *_):
        assert "RETURNING" not in statement

    monkeypatch.setattr(sqlite3.dbapi2, "sqlite_version_info", (3, 26, 0))
    listeners = {"connect": limit, "before_cursor_execute": check}
    for name, listener in listeners.items():
        event.listen(Engine, name, listener)
    yield
    for name, listener in listeners.items():
        event.remove(Engine, name, listener)


@pytest.mark.usefixtures("old_sqlite")
def test_an_old_sqlite_stores_reads_and_copies_a_study():
    critload.run(lightest(), trials=1100)
    with Store() as store, Store("copy.db", create=True) as target:
        entry = store.find("lightest")
        assert store.notes(entry, "error", range(1100)) == store.notes(entry, "error")
        store.copy(entry, target, "lightest")
    assert len(optuna_trials("lightest", "copy.db")) == 1100


@pytest.mark.parametrize(
    "setting", ["transaction_timeout=700", "idle_session_timeout=300", "default_transaction_isolation=serializable"]
)
def test_the_lock_outlasts_the_servers_settings_and_holds_up_no_vacuum(postgres, setting):
    url = postgres.new_database()
    Store(url, create=True).close()
    with psycopg.connect(url, autocommit=True) as connection:
        # A server older than the setting has nothing to outlast, but must not be sent its name either.
        known = connection.execute("SELECT 1 FROM pg_settings WHERE name = %s", [setting.partition("=")[0]]).fetchone()
        with Store(f"{url}?options=-c%20{setting}" if known else url) as store:
            entry = store.create("held", {}, {"mass": False}, {"trials": 1}, False)
            with store.lock(entry) as lock:
                time.sleep(1 if known and "timeout" in setting else 0)
                lock.confirm()
                assert store.is_locked(entry)
                query = "SELECT backend_xmin FROM pg_stat_activity JOIN pg_locks USING (pid) WHERE locktype='advisory'"
                assert connection.execute(query).fetchall() == [(None,)]
