"""Reads and writes studies. Each method is one transaction."""

import base64
import json
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, Literal, Self

from sqlalchemy import Connection, delete, insert, select, update
from sqlalchemy.exc import IntegrityError

from . import locks, migrations, optuna_tables
from .connection import Database, parse_url
from .errors import NameTakenError, StoreError
from .generation import Generation
from .locks import Lock
from .optuna_tables import Columns
from .tables import generations, studies
from .trials import Array, pack, unpack

FORMAT = 2
State = Literal["queued", "running", "paused", "finished", "failed"]
Address = str | os.PathLike[str] | None
_DEFINITION = "critload:study"


@dataclass(frozen=True)
class Entry:
    """A stored study. The service goes on with a `served` one; `reason` says why it last stopped."""

    study_id: int
    name: str
    state: State
    served: bool
    trials: int
    budget: dict[str, Any]
    reason: str

    def summary(self) -> dict[str, Any]:
        """What a list of studies shows."""
        progress = {"trials": self.trials, "target": self.budget["trials"], "stopped": self.reason or None}
        return {"name": self.name, "state": self.state} | progress


class Store:
    """Without `create`, a database that is not there yet reads as empty and is not made."""

    def __init__(self, address: Address = None, create: bool = False) -> None:
        self.database = Database(parse_url(address))
        try:
            self._ready = migrations.prepare(self.database, create)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.engine.dispose()

    def entries(self, name: str | None = None) -> list[Entry]:
        """In the order of the queue. A study whose runner has died is paused, or queued if it is served."""
        if not self._ready:
            return []
        theirs = optuna_tables.studies
        query = select(*(column for column in studies.c if column.name not in ("checkpoint", "queued_at")))
        query = query.join(theirs, (theirs.c.study_id == studies.c.study_id) & (theirs.c.study_name == studies.c.name))
        query = query if name is None else query.where(studies.c.name == name)

        def read() -> list[Entry]:
            with self.database.transaction() as connection:
                rows = connection.execute(query.order_by(studies.c.queued_at)).mappings().all()
            return [Entry(**dict(row) | {"budget": json.loads(row["budget"])}) for row in rows]

        found = read()
        dead = [entry for entry in found if entry.state == "running" and not self.is_locked(entry)]
        # Read again, since a runner may just have finished.
        return (
            [replace(e, state="queued" if e.served else "paused") if e in dead else e for e in read()]
            if dead
            else found
        )

    def find(self, name: str) -> Entry | None:
        return next(iter(self.entries(name)), None) if name.isprintable() else None

    def create(
        self, name: str, document: dict[str, Any], maximize: dict[str, bool], budget: dict[str, Any], served: bool
    ) -> Entry:
        entry = Entry(0, name, "queued" if served else "paused", served, 0, budget, "")
        with self._new_study(entry, None) as (connection, study_id):
            attributes = {_DEFINITION: {"format": FORMAT, "study": document}}
            optuna_tables.describe_study(connection, study_id, maximize, attributes)
        return replace(entry, study_id=study_id)

    def document(self, entry: Entry) -> dict[str, Any]:
        with self.database.transaction() as connection:
            stored = optuna_tables.study_attribute(connection, entry.study_id, _DEFINITION)
        if stored is None:
            raise StoreError(f"'{entry.name}' has been deleted")
        if stored["format"] > FORMAT:
            raise StoreError(f"'{entry.name}' is from a newer critload and was left untouched; upgrade critload")
        return dict(stored["study"])

    def change(self, entry: Entry, only_from: Sequence[State] = (), **values: Any) -> bool:
        """Sets some of an entry's fields, unless its stored state is not one of `only_from`."""
        if "budget" in values:
            values["budget"] = json.dumps(values["budget"])
        if values.get("state") == "queued":
            values["queued_at"] = time.time()
        query = update(studies).where(studies.c.study_id == entry.study_id, studies.c.name == entry.name).values(values)
        with self.database.transaction(write=True) as connection:
            return bool(
                connection.execute(query.where(studies.c.state.in_(only_from)) if only_from else query).rowcount
            )

    def append(
        self,
        entry: Entry,
        lock: Lock,
        generation: Generation,
        columns: Columns,
        records: Array,
        checkpoint: dict[str, Array],
        started: datetime,
    ) -> Array | None:
        """Commits trials with the search's state after them, and returns their numbers.

        `records` marks the trials that were best, or on the front, when they were found. Nothing is stored if the
        study has been paused, or advanced by another process, since `entry` was read.
        """
        new = generation.trials
        stop = entry.trials + len(new)
        advance = update(studies).where(studies.c.study_id == entry.study_id, studies.c.trials == entry.trials)
        advance = advance.where(studies.c.state == "running").values(trials=stop, checkpoint=pack(checkpoint))
        with self.database.transaction(write=True) as connection:
            if not connection.execute(advance).rowcount:
                return None
            # From here on the study's row is ours, so a runner that takes the lock over waits for this commit.
            lock.confirm()
            _raise_format(connection, entry.study_id)
            numbers = optuna_tables.add_trials(connection, entry.study_id, new, columns, started, datetime.now(UTC))
            new = replace(new, numbers=numbers, notes={})
            packed = {
                name: pack(replace(generation, trials=part).arrays()) if len(part) else None
                for name, part in (("trials", new), ("records", new[records]))
            }
            connection.execute(
                insert(generations), {"study_id": entry.study_id, "start": entry.trials, "stop": stop} | packed
            )
        return numbers

    def checkpoint(self, entry: Entry) -> dict[str, Array]:
        with self.database.transaction() as connection:
            packed = connection.scalar(select(studies.c.checkpoint).where(studies.c.study_id == entry.study_id))
        return unpack(packed) if packed else {}

    def stored_generations(self, entry: Entry, start: int = 0, stop: int | None = None) -> Iterator[Generation]:
        """The trials from place `start` to `stop`, a generation at a time."""
        stop = entry.trials if stop is None else min(stop, entry.trials)
        query = select(generations.c.start, generations.c.trials).where(generations.c.study_id == entry.study_id)
        while start < stop:
            with self.database.transaction() as connection:
                ahead = query.where(generations.c.stop > start, generations.c.start < stop)
                rows = connection.execute(ahead.order_by(generations.c.start).limit(32)).all()
            if not rows:
                raise StoreError(f"'{entry.name}' has been deleted")
            for first, packed in rows:
                whole = Generation.from_arrays(unpack(packed))
                part = whole.trials[start - first : stop - first]
                start += len(part)
                yield replace(whole, trials=part)

    def records(self, entry: Entry) -> list[Generation]:
        """Of each generation, the trials that led when they were found."""
        query = select(generations.c.records).where(generations.c.study_id == entry.study_id)
        query = query.where(generations.c.records.is_not(None), generations.c.stop <= entry.trials)
        with self.database.transaction() as connection:
            found = connection.scalars(query.order_by(generations.c.start))
            return [Generation.from_arrays(unpack(packed)) for packed in found]

    def attach(self, entry: Entry, key: str, arrays: dict[str, Array]) -> None:
        """Keeps what can be worked out again beside a study, in place of any such before."""
        text = base64.b64encode(pack(arrays)).decode()
        with self.database.transaction(write=True) as connection:
            optuna_tables.set_study_attribute(connection, entry.study_id, f"critload:{key}", text)

    def attachment(self, entry: Entry, key: str) -> dict[str, Array]:
        with self.database.transaction() as connection:
            text = optuna_tables.study_attribute(connection, entry.study_id, f"critload:{key}")
        return unpack(base64.b64decode(text)) if text else {}

    def count_complete(self, entry: Entry) -> int:
        with self.database.transaction() as connection:
            return optuna_tables.count_complete(connection, entry.study_id, entry.trials)

    def notes(self, entry: Entry, key: str, numbers: Sequence[int] | None = None) -> dict[int, Any]:
        with self.database.transaction() as connection:
            return optuna_tables.user_attributes(connection, entry.study_id, key, numbers)

    def lock(self, entry: Entry) -> AbstractContextManager[Lock]:
        return locks.hold(self.database, entry.study_id, entry.name)

    def is_locked(self, entry: Entry) -> bool:
        return locks.is_held(self.database, entry.study_id)

    def delete(self, entry: Entry) -> None:
        with self.lock(entry), self.database.transaction(write=True) as connection:
            _delete_own_rows(connection, entry.study_id)
            optuna_tables.delete_study(connection, entry.study_id)

    def copy(self, entry: Entry, target: "Store", name: str) -> None:
        """A snapshot, which may be taken while the study runs. The copy does not start by itself."""
        with self.database.transaction() as source:
            row = source.execute(select(studies).where(studies.c.study_id == entry.study_id)).one()
            state: State = row.state if row.state in ("finished", "failed") else "paused"
            copied = Entry(0, name, state, False, row.trials, json.loads(row.budget), row.reason)
            with target._new_study(copied, row.checkpoint) as (connection, study_id):
                optuna_tables.copy_study(source, entry.study_id, connection, study_id)
                own = select(generations).where(generations.c.study_id == entry.study_id)
                for generation in source.execute(own.execution_options(yield_per=8)).mappings():
                    connection.execute(insert(generations), dict(generation) | {"study_id": study_id})

    @contextmanager
    def _new_study(self, entry: Entry, checkpoint: bytes | None) -> Iterator[tuple[Connection, int]]:
        with self.database.transaction(write=True) as connection:
            try:
                study_id = optuna_tables.add_study(connection, entry.name)
            except IntegrityError:
                raise NameTakenError(
                    f"{self.database} has a study named '{entry.name}' already; use another name"
                ) from None
            # SQLite reuses the id of a study that plain Optuna deleted.
            _delete_own_rows(connection, study_id)
            stored = {"study_id": study_id, "budget": json.dumps(entry.budget), "queued_at": time.time()}
            connection.execute(insert(studies), vars(entry) | stored | {"checkpoint": checkpoint})
            yield connection, study_id


def _raise_format(connection: Connection, study_id: int) -> None:
    """So that an earlier release refuses a study that it can no longer read whole."""
    stored = optuna_tables.study_attribute(connection, study_id, _DEFINITION)
    if stored["format"] < FORMAT:
        optuna_tables.set_study_attribute(connection, study_id, _DEFINITION, stored | {"format": FORMAT})


def _delete_own_rows(connection: Connection, study_id: int) -> None:
    for table in (generations, studies):
        connection.execute(delete(table).where(table.c.study_id == study_id))
