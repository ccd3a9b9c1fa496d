"""The databases that each release wrote, restored for a test. write_databases.py made them."""

import json
import lzma
from pathlib import Path

import psycopg
from sqlalchemy import text

from critload.db.store import Store

RELEASES = ("6a20a63", "46c79c4")
"""By commit, oldest first, since both call themselves 0.1.0. They wrote formats 1 and 2."""
_TRIAL_TABLES = ("trials", "trial_params", "trial_values", "trial_user_attributes", "trial_system_attributes")


def _fixture(release, kind):
    return lzma.decompress((Path(__file__).parent / "data" / f"stored-{release}.{kind}.xz").read_bytes())


STORED = {release: json.loads(_fixture(release, "json")) for release in RELEASES}
"""By release and study: its `file`, its `state`, and the `table` of trials that the release gave."""
HELD = STORED[RELEASES[0]]


def restored(db, release=RELEASES[0]):
    """Fills the empty database at this URL."""
    if db.startswith("sqlite"):
        Path(db.removeprefix("sqlite:///")).write_bytes(_fixture(release, "db"))
    else:
        with psycopg.connect(db) as connection:
            connection.execute(_fixture(release, "sql"))
    return db


def trial_rows(db):
    """Every row that holds a trial, in Optuna's tables and in ours."""
    with Store(db) as store, store.database.transaction() as connection:
        tables = (*_TRIAL_TABLES, "critload_generations")
        return {(table, *row) for table in tables for row in connection.execute(text(f"SELECT * FROM {table}"))}
