"""Writes the installed critload's fixtures: the same studies in SQLite and in PostgreSQL, and what they hold.

Run it once for each release, with that release's Python and test helpers, and the commit that names the fixtures:

    PYTHONPATH=RELEASE/tests RELEASE/.venv/bin/python tests/release/write_databases.py COMMIT

It refuses to write an earlier release's fixtures again.
"""

import json
import lzma
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

from fastapi.testclient import TestClient
from processes import Postgres
from stored_studies import INTERRUPTED, QUEUED, SLIPS, STOPPED

import critload
from critload.db.store import Store
from critload.service.app import create_app
from critload.service.dispatcher import Resources

DATA = Path(__file__).parent / "data"


def fill(db):
    """Returns the studies that it stored."""
    for study, trials in STOPPED:
        critload.run(study, db, trials=trials)
    for study in INTERRUPTED:
        _interrupt_after_one_generation(study, db)
    with Store(db) as store:
        client = TestClient(create_app(store, Resources(searches=0)), "http://127.0.0.1")
        client.post("/api/studies", json=QUEUED).raise_for_status()
    slips = [study for study in SLIPS if _is_accepted(study, db)]
    return [*(study for study, _ in STOPPED), *INTERRUPTED, QUEUED, *slips]


def _is_accepted(study, db):
    try:
        critload.run(study, db, trials=6)
    except critload.InputError as error:
        print(f"{study['name']} is refused: {error}")
        return False
    return True


def _interrupt_after_one_generation(study, db):
    append = Store.append

    def interrupted(*arguments):
        append(*arguments)
        raise KeyboardInterrupt

    try:
        with patch.object(Store, "append", interrupted):
            critload.run(study, db)
    except KeyboardInterrupt:
        return
    raise AssertionError("it finished")


def contents(studies, db):
    found = {}
    with Store(db) as store:
        states = {entry.name: entry.state for entry in store.entries()}
    for study in studies:
        frame = critload.results(study["name"], db)
        table = json.loads(frame.to_json(orient="split", index=False, double_precision=15))
        found[study["name"]] = {"file": study, "state": states[study["name"]], "table": table}
    return found


def dump(cluster, url):
    """As plain statements, which any driver can run."""
    command = [cluster.programs / "pg_dump", "--no-owner", "--rows-per-insert=1000", url]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines(keepends=True)
    return b"".join(line for line in lines if not line.startswith(b"\\"))


def main(commit):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "critload.db")
        held = contents(fill(file), file)
        fixtures = {"db": file.read_bytes(), "json": json.dumps(held).encode()}
    cluster = Postgres()
    try:
        url = cluster.new_database()
        assert contents(fill(url), url) == held
        fixtures["sql"] = dump(cluster, url)
    finally:
        cluster.remove()
    for kind, data in fixtures.items():
        with (DATA / f"stored-{commit}.{kind}.xz").open("xb") as file:
            file.write(lzma.compress(data, preset=9 | lzma.PRESET_EXTREME))


if __name__ == "__main__":
    main(*sys.argv[1:])
