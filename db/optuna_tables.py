"""All that critload knows of Optuna's schema: it writes many trials at once where Optuna writes one."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, repeat
from typing import Any

import numpy as np
import optuna
from optuna.storages._rdb.models import SCHEMA_VERSION, BaseModel
from sqlalchemy import ColumnElement, Connection, Select, Table, bindparam, delete, func, insert, inspect, select, text

from .errors import StoreError
from .trials import COMPLETE, STATES, Array, Trials

REVISION = "v3.2.0.a"
_TABLES: dict[str, Table] = dict(BaseModel.metadata.tables)
studies, trials = _TABLES["studies"], _TABLES["trials"]
_OF_STUDY = ("study_directions", "study_user_attributes", "study_system_attributes")
_OF_TRIAL = tuple(name for name, table in _TABLES.items() if name != "trials" and "trial_id" in table.c)
_COPIED_AT_ONCE = 5000


@dataclass(frozen=True)
class Columns:
    """What Optuna holds of some trials. Each parameter has its distribution's JSON and its internal values."""

    parameters: dict[str, tuple[str, Array]]
    objectives: Array
    constraints: dict[str, Array]


def revision(connection: Connection) -> str:
    return str(connection.scalar(text("SELECT version_num FROM alembic_version")))


def lookalikes(connection: Connection) -> list[str]:
    """Another program's tables and views that bear the name of one of Optuna's."""
    found = inspect(connection)
    names = [name for name in (*found.get_table_names(), *found.get_view_names()) if name.lower() in _TABLES]
    columns = {name: {column["name"] for column in found.get_columns(name)} for name in names}
    return [name for name in names if columns[name] != set(_TABLES[name.lower()].c.keys())]


def create_schema(connection: Connection) -> None:
    BaseModel.metadata.create_all(connection)
    connection.exec_driver_sql("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL PRIMARY KEY)")
    connection.execute(text("INSERT INTO alembic_version VALUES (:revision)"), {"revision": REVISION})
    if connection.scalar(select(_TABLES["version_info"])) is None:
        row = {"version_info_id": 1, "schema_version": SCHEMA_VERSION, "library_version": optuna.__version__}
        connection.execute(insert(_TABLES["version_info"]), row)


def add_study(connection: Connection, name: str) -> int:
    # Not by RETURNING, which SQLite lacks before 3.35.
    connection.execute(insert(studies).values(study_name=name))
    return int(connection.execute(select(studies.c.study_id).where(studies.c.study_name == name)).scalar_one())


def describe_study(
    connection: Connection, study_id: int, maximize: dict[str, bool], attributes: dict[str, Any]
) -> None:
    """`maximize` gives each objective's name and direction."""
    directions = [(study_id, i, "MAXIMIZE" if up else "MINIMIZE") for i, up in enumerate(maximize.values())]
    _insert_many(connection, "study_directions", ("study_id", "objective", "direction"), directions)
    named = attributes | {"study:metric_names": list(maximize)}
    rows = [(study_id, key, json.dumps(value)) for key, value in named.items()]
    _insert_many(connection, "study_system_attributes", ("study_id", "key", "value_json"), rows)


def study_attribute(connection: Connection, study_id: int, key: str) -> Any:
    table = _TABLES["study_system_attributes"]
    found = connection.scalar(select(table.c.value_json).where(table.c.study_id == study_id, table.c.key == key))
    return json.loads(found or "null")


def set_study_attribute(connection: Connection, study_id: int, key: str, value: Any) -> None:
    table = _TABLES["study_system_attributes"]
    connection.execute(delete(table).where(table.c.study_id == study_id, table.c.key == key))
    connection.execute(insert(table).values(study_id=study_id, key=key, value_json=json.dumps(value)))


def add_trials(
    connection: Connection, study_id: int, new: Trials, columns: Columns, started: datetime, finished: datetime
) -> Array:
    """Returns their numbers, which are allocated under the lock that Optuna itself takes."""
    connection.execute(select(studies.c.study_id).where(studies.c.study_id == study_id).with_for_update())
    each = {
        "trials": 1,
        "trial_params": len(columns.parameters),
        "trial_values": columns.objectives.shape[1],
        "trial_system_attributes": len(columns.constraints),
        "trial_user_attributes": max(map(len, new.notes.values()), default=0),
    }
    _require_ids(connection, {table: count * len(new) for table, count in each.items()})
    ours = select(trials.c.trial_id, trials.c.number).where(trials.c.study_id == study_id)
    last_id, last_number = connection.execute(ours.order_by(trials.c.trial_id.desc()).limit(1)).first() or (0, -1)
    numbers = last_number + 1 + np.arange(len(new))
    times = [repeat(moment.strftime("%Y-%m-%d %H:%M:%S.%f")) for moment in (started, finished)]
    rows = zip(numbers.tolist(), repeat(study_id), (STATES[state] for state in new.states.tolist()), *times)
    _insert_many(connection, "trials", ("number", "study_id", "state", "datetime_start", "datetime_complete"), rows)
    ids = np.array(connection.scalars(ours.where(trials.c.trial_id > last_id).order_by(trials.c.trial_id)).all())

    distributions, values = zip(*columns.parameters.values(), strict=True)
    parameters = zip(
        np.repeat(ids, len(values)).tolist(),
        list(columns.parameters) * len(ids),
        np.array(values).T.ravel().tolist(),
        distributions * len(ids),
        strict=True,
    )
    _insert_many(connection, "trial_params", ("trial_id", "param_name", "param_value", "distribution_json"), parameters)
    complete = new.states == COMPLETE
    complete_ids = ids[complete].tolist()
    objectives = (
        (trial, i, value, "FINITE") if abs(value) < np.inf else (trial, i, None, "INF_POS" if value > 0 else "INF_NEG")
        for trial, row in zip(complete_ids, columns.objectives[complete].tolist(), strict=True)
        for i, value in enumerate(row)
    )
    _insert_many(connection, "trial_values", ("trial_id", "objective", "value", "value_type"), objectives)
    constraints = chain.from_iterable(
        zip(complete_ids, repeat(f"constraints:{name}"), map(repr, found[complete].tolist()))
        for name, found in columns.constraints.items()
    )
    _insert_many(connection, "trial_system_attributes", ("trial_id", "key", "value_json"), constraints)
    notes = ((int(ids[row]), key, json.dumps(value)) for row, note in new.notes.items() for key, value in note.items())
    _insert_many(connection, "trial_user_attributes", ("trial_id", "key", "value_json"), notes)
    return np.asarray(numbers)


def count_complete(connection: Connection, study_id: int, first: int) -> int:
    """Among the study's `first` trials."""
    own = trials.c.study_id == study_id, trials.c.number < first, trials.c.state == STATES[COMPLETE]
    return int(connection.scalar(select(func.count()).where(*own)) or 0)


def user_attributes(connection: Connection, study_id: int, key: str, numbers: Sequence[int] | None) -> dict[int, Any]:
    """By trial number, for the given trials or for all."""
    table = _TABLES["trial_user_attributes"]
    query = select(trials.c.number, table.c.value_json).join_from(table, trials)
    query = query.where(trials.c.study_id == study_id, table.c.key == key)
    query = query if numbers is None else query.where(_among(trials.c.number, numbers))
    return {number: json.loads(value) for number, value in connection.execute(query)}


def delete_study(connection: Connection, study_id: int) -> None:
    own = select(trials.c.trial_id).where(trials.c.study_id == study_id)
    for table in map(_TABLES.__getitem__, _OF_TRIAL):
        connection.execute(delete(table).where(table.c.trial_id.in_(own)))
    for table in map(_TABLES.__getitem__, ("trials", *_OF_STUDY, "studies")):
        connection.execute(delete(table).where(table.c.study_id == study_id))


def copy_study(source: Connection, source_id: int, target: Connection, target_id: int) -> None:
    """Every row of a study, under new ids."""
    for table in map(_TABLES.__getitem__, _OF_STUDY):
        _copy(source, target, table, _without_id(table).where(table.c.study_id == source_id), {source_id: target_id})
    ids = source.scalars(
        select(trials.c.trial_id).where(trials.c.study_id == source_id).order_by(trials.c.trial_id)
    ).all()
    for start in range(0, len(ids), _COPIED_AT_ONCE):
        chunk = ids[start : start + _COPIED_AT_ONCE]
        last = target.scalar(select(func.coalesce(func.max(trials.c.trial_id), 0)))
        _copy(
            source, target, trials, _without_id(trials).where(_among(trials.c.trial_id, chunk)), {source_id: target_id}
        )
        added = select(trials.c.trial_id).where(trials.c.study_id == target_id, trials.c.trial_id > last)
        renamed = dict(zip(chunk, target.scalars(added.order_by(trials.c.trial_id)), strict=True))
        for table in map(_TABLES.__getitem__, _OF_TRIAL):
            _copy(source, target, table, _without_id(table).where(_among(table.c.trial_id, chunk)), renamed)


def _among(column: ColumnElement[int], numbers: Sequence[int]) -> ColumnElement[bool]:
    """The numbers go into the statement's text, since SQLite before 3.32 takes only 999 parameters."""
    return column.in_(bindparam(None, [int(number) for number in numbers], expanding=True, literal_execute=True))


def _without_id(table: Table) -> Select[Any]:
    return select(*(column for column in table.c if not column.primary_key)).order_by(*table.primary_key)


def _copy(source: Connection, target: Connection, table: Table, query: Select[Any], renamed: dict[int, int]) -> None:
    parent = "study_id" if "study_id" in table.c else "trial_id"
    if rows := [dict(row) | {parent: renamed[row[parent]]} for row in source.execute(query).mappings()]:
        _require_ids(target, {table.name: len(rows)})
        target.execute(insert(table), rows)


def _require_ids(connection: Connection, rows: dict[str, int]) -> None:
    """Refuses so many more rows, by table, if an id would run out. On PostgreSQL, Optuna's ids have 32 bits."""
    if connection.dialect.name == "sqlite":
        return
    query = text(
        "SELECT seqmax, coalesce(pg_sequence_last_value(seqrelid), 0), name, id "
        "FROM unnest(CAST(:names AS text[]), CAST(:ids AS text[])) AS wanted (name, id) "
        "JOIN pg_sequence ON seqrelid = CAST(pg_get_serial_sequence(name, id) AS regclass)"
    )
    ids = [column.name for name in rows for column in _TABLES[name].primary_key]
    for ceiling, used, name, column in connection.execute(query, {"names": list(rows), "ids": ids}):
        if used + rows[name] > ceiling:
            raise StoreError(
                f"this database has used {used:,} of the {ceiling:,} values of Optuna's {name}.{column}, and deleting "
                "studies gives none back. Stored trials are safe: `critload copy` the study to a new database, "
                "and run it there"
            )


def _insert_many(connection: Connection, table: str, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Straight through the driver, as SQLAlchemy's handling of each value would take most of the time."""
    columns = ", ".join(f'"{name}"' for name in names)
    cursor: Any = connection.connection.cursor()
    try:
        if connection.dialect.name == "sqlite":
            cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({', '.join('?' * len(names))})", rows)
            return
        with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    finally:
        cursor.close()
