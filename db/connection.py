"""Connects to SQLite or PostgreSQL, and keeps passwords out of every message."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from urllib.parse import quote, unquote

from sqlalchemy import URL, Connection, Engine, StaticPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from .errors import AddressError, ConnectionLostError, StoreError

_BUSY_SECONDS = 120
_FORMS = "write it like sqlite:///critload.db or postgresql://user:password@host/name"


def parse_url(given: str | os.PathLike[str] | None) -> URL:
    """A URL or a file's path; by default CRITLOAD_DB, else critload.db in the working folder."""
    text = os.fspath(given or os.environ.get("CRITLOAD_DB") or "critload.db")
    if "\0" in unquote(text):
        raise AddressError(f"--db: holds a null character; {_FORMS}")
    if "://" not in text:
        if re.search(r"password\s*=|:.*@|^(sqlite|postgres\w*):", text):
            raise AddressError(f"--db: not a database URL; {_FORMS}")
        return URL.create("sqlite", database=os.path.join(os.getcwd(), os.path.expanduser(text)))
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise AddressError(f"--db: not a database URL; {_FORMS}") from None
    if url.get_backend_name() == "sqlite" and not (url.host or url.username):
        return url.set(drivername="sqlite")
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise AddressError(f"--db: only SQLite and PostgreSQL are supported; {_FORMS}")
    if "@" in f"{url.host}{url.database}":
        raise AddressError("--db: write an @ in the password as %40")
    return url.set(drivername="postgresql+psycopg")


class Database:
    def __init__(self, url: URL) -> None:
        self.url, self.is_sqlite = url, url.drivername == "sqlite"
        in_memory = url.database in (None, "", ":memory:")
        with self._blaming_the_address():
            is_file = self.is_sqlite and not in_memory
            self.file = Path(os.path.realpath(str(url.database).removeprefix("file:"))) if is_file else None
            self.engine = _sqlite_engine(url, in_memory) if self.is_sqlite else _postgresql_engine(url)

    def __str__(self) -> str:
        if self.is_sqlite:
            return str(self.url.database or "the in-memory database")
        return self.url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)

    def connect(self) -> Connection:
        with self._blaming_the_address(), self.translated_errors():
            return self.engine.connect()

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[Connection]:
        """A reader sees one snapshot and blocks nobody. On SQLite a writer takes the write lock at once."""
        with self.translated_errors(), self.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
            elif not write:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection
            connection.commit()

    @contextmanager
    def translated_errors(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, self.engine.dialect.loaded_dbapi.Error) as error:
            cause = getattr(error, "orig", error)
            message = f"{self}: {self._told(cause)}"
            if isinstance(cause, sqlite3.Error):
                cramped = re.search("full|I/O|readonly|unable to open", message)
                advice = (
                    ". Stored trials are safe: see that the folder exists, is writable and has room, then run again"
                )
                raise StoreError(message + (advice if cramped else "")) from None
            # The driver's own failures have no SQLSTATE; classes 08 and 57 are connections and shutdowns.
            lost = (getattr(cause, "sqlstate", None) or "08")[:2] in ("08", "57")
            raise (ConnectionLostError if lost else StoreError)(message) from None

    @contextmanager
    def _blaming_the_address(self) -> Iterator[None]:
        """A URL's parts go unchecked to SQLAlchemy and the driver, which fail on odd ones in many ways."""
        try:
            yield
        except (SQLAlchemyError, ValueError, TypeError, LookupError, AttributeError, OverflowError, OSError) as error:
            options = f"; check its options ({', '.join(self.url.query)})" if self.url.query else f"; {_FORMS}"
            raise AddressError(f"--db: cannot be used ({self._told(error)}){self._masked(options)}") from None

    def _told(self, error: BaseException) -> str:
        return self._masked(str(error)).strip().partition("\n")[0] or type(error).__name__

    def _masked(self, text: str) -> str:
        given = (values for key, values in self.url.normalized_query.items() if "password" in key)
        secrets = [self.url.password, *chain.from_iterable(given)]
        for secret in map(str, filter(None, secrets)):
            text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
        return text


def _sqlite_engine(url: URL, in_memory: bool) -> Engine:
    # With isolation_level None the driver starts no transaction of its own; `transaction` does.
    arguments = {"timeout": _BUSY_SECONDS, "isolation_level": None, "check_same_thread": False}
    return create_engine(url, connect_args=arguments, **({"poolclass": StaticPool} if in_memory else {}))


def _postgresql_engine(url: URL) -> Engine:
    # A prepared statement belongs to one session, which a pooler may swap between transactions.
    arguments = {"connect_timeout": 15, "prepare_threshold": None, "autocommit": False}
    try:
        # Whatever the server's default: at a stricter level, a runner's lock would hold up VACUUM.
        return create_engine(url, pool_pre_ping=True, connect_args=arguments, isolation_level="READ COMMITTED")
    except ImportError:
        raise StoreError('PostgreSQL needs its driver: pip install "critload[postgres]"') from None
