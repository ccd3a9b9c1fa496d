"""What a release stored opens whole in every later one. Add a fixture for each format; never regenerate one."""

import json
import lzma
from pathlib import Path

import pytest
from pytest import approx
from samples import optuna_trials

import critload

DATA = Path(__file__).parent / "data"


@pytest.mark.slow
def test_a_stored_database_opens_and_resumes(tmp_path):
    (tmp_path / "critload.db").write_bytes(lzma.decompress((DATA / "format-1.db.xz").read_bytes()))
    for name, stored in json.loads((DATA / "format-1.json").read_text("utf-8")).items():
        found, frame, before = critload.outcome(name), critload.results(name), optuna_trials(name, None)
        assert found.trials == len(frame) == len(before) == stored["trials"]
        assert (frame["state"] == "complete").sum() == stored["solved"]
        assert frame["mass"].sum() == approx(stored["total_mass"])
        if stored["file"]["theory"] == "beam":
            assert {str(d.trial): d.mass for d in found.front or [found.best]} == approx(stored["optimal"])
        resumed = critload.run(stored["file"], trials=stored["trials"] + 90)
        assert resumed.proven or resumed.trials == stored["trials"] + 90
        assert optuna_trials(name, None)[: len(before)] == before
