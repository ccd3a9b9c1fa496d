"""One runner a study. The system frees the lock when its holder dies, however it dies."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from filelock import FileLock, Timeout
from sqlalchemy import Connection, text

from .connection import Database
from .errors import BusyError, LockLostError, StoreError

_CLASS = 0x6372_6C64
# `is_held` takes a file lock for an instant, and a server needs a moment to notice a dead client.
_PATIENCE = 1.5
_Probe = Callable[[], bool]


@dataclass(frozen=True)
class Lock:
    """The right to write the study of this name."""

    name: str
    is_ours: _Probe

    def confirm(self) -> None:
        if not self.is_ours():
            raise LockLostError(
                f"the lock on '{self.name}' was lost; see that nothing cuts off idle transactions (in PgBouncer, "
                "idle_transaction_timeout) or removes the -locks folder, then run again"
            )


@contextmanager
def hold(database: Database, study_id: int, name: str) -> Iterator[Lock]:
    deadline = time.monotonic() + _PATIENCE
    with ExitStack() as held:
        while not (probe := _take(database, study_id, held)):
            if time.monotonic() > deadline:
                raise BusyError(f"'{name}' is already running in another process; wait for it, or stop it first")
            time.sleep(0.05)
        yield Lock(name, probe)


def is_held(database: Database, study_id: int) -> bool:
    if database.is_sqlite:
        with ExitStack() as held:
            try:
                return not database.file or not _take(database, study_id, held)
            except StoreError:
                return False
    query = text(
        "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND classid = :class AND objid = :study "
        "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
    )
    with database.transaction() as connection:
        return bool(connection.scalar(query, {"class": _CLASS, "study": study_id}))


def _take(database: Database, study_id: int, held: ExitStack) -> _Probe | None:
    """None if another has it; else a test of whether it is still ours."""
    if not database.is_sqlite:
        return _take_on_server(database, study_id, held)
    # No other process can reach a database in memory.
    return _take_file(database, study_id, held) if database.file else lambda: True


def _take_file(database: Database, study_id: int, held: ExitStack) -> _Probe | None:
    path = f"{database.file}-locks/{study_id}"
    try:
        held.enter_context(FileLock(path, blocking=False))
        locked = os.stat(path)
    except Timeout:
        return None
    except OSError as error:
        raise StoreError(f"{database}: cannot write beside it ({error.strerror}); make its folder writable") from None

    def is_ours() -> bool:
        with suppress(OSError):
            return os.path.samestat(locked, os.stat(path))
        return False

    return is_ours


def _take_on_server(database: Database, study_id: int, held: ExitStack) -> _Probe | None:
    """The lock is that of a transaction, which stays open and writes nothing.

    A session's lock would not do: between transactions, a pooler lends the session to others, and the lock with it.
    """
    with ExitStack() as attempt, database.translated_errors():
        connection = attempt.enter_context(database.connect())
        # Dropping the connection frees the lock, and cannot fail as a rollback could.
        attempt.callback(connection.invalidate)
        query = text("SELECT pg_try_advisory_xact_lock(:class, :study)")
        if not connection.scalar(query, {"class": _CLASS, "study": study_id}):
            return None
        _lift_time_limits(connection)
        held.push(attempt.pop_all())

    def is_ours() -> bool:
        with suppress(StoreError), database.translated_errors():
            # Unlike a SELECT, this leaves no snapshot behind to hold up VACUUM.
            return not connection.invalidated and bool(connection.exec_driver_sql("SHOW server_version").scalar())
        return False

    return is_ours


def _lift_time_limits(connection: Connection) -> None:
    """Exempts this one transaction from the server's limits on how long it may last, or stay idle."""
    connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
    if (connection.dialect.server_version_info or ()) >= (17,):
        connection.exec_driver_sql("SET LOCAL transaction_timeout = 0")
