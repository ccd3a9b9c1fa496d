"""One runner a study. The system frees the lock when its holder dies, however it dies."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from filelock import FileLock, Timeout
from sqlalchemy import text

from .connection import Database
from .errors import BusyError, StoreError

_CLASS = 0x6372_6C64
# `is_held` takes a file lock for an instant, and a server needs a moment to notice a dead client.
_PATIENCE = 1.5


@contextmanager
def hold(database: Database, study_id: int, name: str) -> Iterator[None]:
    deadline = time.monotonic() + _PATIENCE
    with ExitStack() as held:
        while not _take(database, study_id, held):
            if time.monotonic() > deadline:
                raise BusyError(f"'{name}' is already running in another process; wait for it, or stop it first")
            time.sleep(0.05)
        yield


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


def _take(database: Database, study_id: int, held: ExitStack) -> bool:
    if database.file:
        try:
            held.enter_context(FileLock(f"{database.file}-locks/{study_id}", blocking=False))
        except Timeout:
            return False
        except OSError as error:
            raise StoreError(
                f"{database}: cannot write beside it ({error.strerror}); make its folder writable"
            ) from None
    if database.is_sqlite:
        return True
    with database.translated_errors():
        connection = database.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
        taken = connection.scalar(
            text("SELECT pg_try_advisory_lock(:class, :study)"), {"class": _CLASS, "study": study_id}
        )
    if taken:
        # Dropping the connection, rather than pooling it, frees the lock.
        held.callback(connection.close)
        held.callback(connection.invalidate)
    else:
        connection.close()
    return bool(taken)
